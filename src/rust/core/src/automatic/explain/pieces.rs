//! Cuts a bent cluster into pieces that Gaussians can follow.

use super::super::constants::ROWS_PER_COLUMN;
use super::gaussian::{Gaussian, Listed, Moments, Shape};
use crate::Result;
use crate::data::Points;
use crate::data::sums::dot;
use crate::run::stop_if_cancelled;
use faer::Side;

/// A cluster is halved this many times at most.
pub const DEPTH: usize = 6;

/// Halves the rows again and again along their widest axis, and keeps the halvings that pay for
/// their parameters. Half a Gaussian never does. Also gives the log likelihood, less that price.
pub fn straight_pieces(
    points: &Points,
    rows: Listed,
    target: &Shape,
    depth: usize,
) -> Result<(Vec<Listed>, f64)> {
    stop_if_cancelled(0);
    let (moments, width) = (Moments::new(points, &rows)?, points.columns() as f64);
    let price = (width + 1.0) * (width + 2.0) / 4.0 * moments.rows.ln() / moments.rows;
    let whole = moments.mass * (Gaussian::new(&moments, target).peak - price);
    let least = 2.0 * ROWS_PER_COLUMN * (width + 1.0);
    let may_halve = depth > 0 && moments.rows >= 2.0 * least;
    if let Some(Ok(eigen)) = may_halve.then(|| moments.scatter.self_adjoint_eigen(Side::Lower)) {
        let axis = Vec::from_iter(eigen.U().col(points.columns() - 1).iter().copied());
        let middle = dot(&axis, &moments.mean);
        let (low, high): (Listed, Listed) =
            rows.iter().partition(|entry| dot(&axis, points.row(entry.0 as usize)) < middle);
        if low.len().min(high.len()) as f64 >= least / 2.0 {
            let low = straight_pieces(points, low, target, depth - 1)?;
            let high = straight_pieces(points, high, target, depth - 1)?;
            if low.1 + high.1 > whole {
                return Ok(([low.0, high.0].concat(), low.1 + high.1));
            }
        }
    }
    Ok((vec![rows], whole))
}
