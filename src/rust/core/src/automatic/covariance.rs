//! Covariances of sets of points, steadied where the points are few.

use super::constants::ROWS_PER_COLUMN;
use crate::data::Points;
use crate::run::stop_if_cancelled;
use faer::{Mat, MatRef, Scale};

/// Points are multiplied in blocks of this many, which fit the cache.
const BLOCK: usize = 256;
/// This much of a sphere keeps a covariance invertible, even if columns depend on each other.
const LEAST_SHRINKAGE: f64 = 1e-3;

/// Visits blocks of the `items`, with their differences from `mean` as the columns of a matrix.
pub fn each_block(
    points: &Points,
    items: &[u32],
    mean: &[f64],
    mut visit: impl FnMut(&[u32], MatRef<f64>),
) {
    let mut cells = Vec::new();
    for block in items.chunks(BLOCK) {
        stop_if_cancelled(0);
        cells.clear();
        for &item in block {
            cells.extend(points.row(item as usize).iter().zip(mean).map(|(x, mean)| x - mean));
        }
        visit(block, MatRef::from_column_major_slice(&cells, mean.len(), block.len()));
    }
}

/// The sum of the outer products of the items' differences from `mean`, each times its mass.
pub fn scatter(points: &Points, masses: &[f64], items: &[u32], mean: &[f64]) -> Mat<f64> {
    let mut sum = Mat::zeros(mean.len(), mean.len());
    each_block(points, items, mean, |block, residuals| {
        let weighted = |column, at| residuals[(column, at)] * masses[block[at] as usize];
        sum += Mat::from_fn(mean.len(), block.len(), weighted) * residuals.transpose();
    });
    sum
}

/// The share of a sphere in a covariance of this many `columns` from `count` observations.
pub fn shrinkage(columns: usize, count: f64) -> f64 {
    (ROWS_PER_COLUMN * columns as f64 / count).clamp(LEAST_SHRINKAGE, 1.0)
}

/// The covariance of `count` observations that have this `scatter`, drawn towards a sphere.
pub fn shrunk(scatter: Mat<f64>, count: f64) -> Mat<f64> {
    let (width, share) = (scatter.nrows(), shrinkage(scatter.nrows(), count));
    let variance = scatter.diagonal().column_vector().sum() / (width as f64 * count);
    scatter * Scale((1.0 - share) / count)
        + Mat::<f64>::identity(width, width) * Scale(share * variance)
}
