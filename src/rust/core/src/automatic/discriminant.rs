//! The positions of two sets of rows on Fisher's line.
//!
//! Where columns are correlated, the line through the means crosses a valley at a slant, and
//! blurs it. Fisher's line discounts the directions in which each set is wide.

use super::covariance::{each_block, scatter, shrinkage, shrunk};
use super::projection::spread_over_step;
use super::rows::Rows;
use crate::data::sums::dot;
use faer::linalg::solvers::DenseSolveCore;
use faer::{Col, Side};

/// The ascending positions of rows that each count once, if they are enough to show a covariance.
///
/// A line that is fitted to a cut makes a gap of it. So each row is placed by the means and the
/// covariance of the others, which the formula of Sherman and Morrison gives.
pub fn positions(rows: &Rows, sides: [&[u32]; 2], means: &[Vec<f64>; 2]) -> Option<Vec<f64>> {
    let (count, width) = ((sides[0].len() + sides[1].len()) as f64, rows.points.columns());
    let share = (1.0 - shrinkage(width, count)) / count;
    if width == 1 || share == 0.0 {
        return None;
    }
    let [first, second] =
        [0, 1].map(|at| scatter(&rows.points, &rows.masses, sides[at], &means[at]));
    let mut covariance = shrunk(first + second, count);
    for (column, step) in rows.grid.steps.iter().enumerate() {
        // This is the variance of a value that is spread over its step.
        covariance[(column, column)] += step * step / 6.0;
    }
    let inverse = covariance.llt(Side::Lower).ok()?.inverse();
    let between = Col::from_fn(width, |column| means[1][column] - means[0][column]);
    let direction: Vec<f64> = (&inverse * &between).iter().copied().collect();
    let length = dot(&direction, &means[1]) - dot(&direction, &means[0]);
    let step = rows.grid.step_along(&direction);

    let mut positions = Vec::with_capacity(count as usize);
    for ((side, mean), sign) in sides.iter().zip(means).zip([-1.0, 1.0]) {
        let pull = 1.0 / (side.len() - 1) as f64;
        let (stretch, weight) = (1.0 + pull / 2.0, share * (1.0 + pull));
        each_block(&rows.points, side, mean, |block, residuals| {
            let whitened = &inverse * residuals;
            for (at, (&row, residual)) in block.iter().zip(residuals.col_iter()).enumerate() {
                let residual = residual.try_as_col_major().expect("a point is one run").as_slice();
                let leverage = dot(whitened.col_as_slice(at), residual);
                let along = dot(&direction, residual);
                // The residual's products with the others' line, and with the row's place on it.
                let with_line = along - sign * pull * leverage;
                let with_place = stretch * leverage + sign * along / 2.0;
                let position = stretch * with_line
                    + (sign * length - pull * along) / 2.0
                    + weight * with_line * with_place / (1.0 - weight * leverage);
                positions.extend(spread_over_step(row, 1.0).map(|offset| position + step * offset));
            }
        });
    }
    positions.sort_unstable_by(f64::total_cmp);
    Some(positions)
}
