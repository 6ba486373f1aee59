//! How unlike the training rows a new row is in the directions that it takes.
//!
//! In many columns a document on another subject is hardly further from its nearest row than any
//! other is. But it lies along directions in which the training rows vary little.

use super::super::covariance::{each_block, scatter};
use crate::data::Points;
use crate::run::{Run, memory};
use crate::{Error, Result};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Par, Side};
use rayon::prelude::*;

/// This share of the mean variance is added in every direction, so that none is all noise.
const RIDGE: f64 = 0.1;
const ROWS_PER_TASK: usize = 256;

/// The Mahalanobis distances of the `queries` from the `targets`, up to a factor; and those of the
/// targets, each as if it had been left out.
pub fn stretches(queries: &Points, targets: &Points, run: &Run) -> Result<[Vec<f64>; 2]> {
    let (count, width) = (targets.rows(), targets.columns());
    memory::ensure(8 * width * (3 * width + 2 * ROWS_PER_TASK * rayon::current_num_threads()))?;
    let (mean, all) = (targets.column_means(), Vec::from_iter(0..count as u32));
    let mut sum = scatter(targets, &vec![1.0; count], &all, &mean);
    let ridge = (RIDGE * sum.diagonal().column_vector().sum() / width as f64).max(1e-200);
    (0..width).for_each(|axis| sum[(axis, axis)] += ridge);
    let factor = sum.llt(Side::Lower).map_err(|error| Error::Internal(error.to_string()))?;

    let leverages = |points: &Points| {
        let rows = memory::collect(0..points.rows() as u32)?;
        let mut found = memory::filled(0.0, rows.len())?;
        let tasks = rows.par_chunks(ROWS_PER_TASK).zip(found.par_chunks_mut(ROWS_PER_TASK));
        tasks.try_for_each(|(rows, found)| {
            let mut found = found.iter_mut();
            each_block(points, rows, &mean, |_, residuals| {
                let mut solved = residuals.to_owned();
                solve_lower_triangular_in_place(factor.L(), solved.as_mut(), Par::Seq);
                solved.col_iter().zip(&mut found).for_each(|(x, out)| *out = x.squared_norm_l2());
            });
            run.check()
        })?;
        Ok::<_, Error>(found)
    };
    // Without a row, the mean moves away from it and the scatter loses it (Sherman and Morrison).
    let growth = count as f64 / (count as f64 - 1.0).max(1.0);
    let left_out = |own: f64| growth * (own / (1.0 - growth * own).max(1e-9)).sqrt();
    Ok([
        leverages(queries)?.into_iter().map(f64::sqrt).collect(),
        leverages(targets)?.into_iter().map(left_out).collect(),
    ])
}
