//! Covariances of sets of points, steadied where the points are few.

use super::constants::ROWS_PER_COLUMN;
use crate::data::Points;
use crate::run::simd::vectorized;
use crate::run::stop_if_cancelled;
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par, Scale};

/// Points are multiplied in blocks of this many, which fit the cache.
const BLOCK: usize = 256;
/// This much of a sphere keeps a covariance invertible, even if columns depend on each other.
const LEAST_SHRINKAGE: f64 = 1e-3;

/// Visits blocks of the `items`, with their differences from `mean` as the columns of a matrix.
pub fn each_block(
    points: &Points,
    items: &[u32],
    mean: &[f64],
    visit: impl FnMut(&[u32], MatRef<f64>),
) {
    each_scaled_block(points, items, mean, |_| 1.0, visit);
}

/// The same, with the difference of each item times its `factor`.
fn each_scaled_block(
    points: &Points,
    items: &[u32],
    mean: &[f64],
    factor: impl Fn(usize) -> f64,
    mut visit: impl FnMut(&[u32], MatRef<f64>),
) {
    let mut cells = vec![0.0; mean.len() * items.len().min(BLOCK)];
    for block in items.chunks(BLOCK) {
        stop_if_cancelled(0);
        vectorized!(for (at, out) in cells.chunks_mut(mean.len()).take(block.len()).enumerate() {
            block.get(at + 6).inspect(|&&later| points.prefetch(later as usize));
            let (point, factor) = (points.row(block[at] as usize), factor(block[at] as usize));
            for ((out, x), mean) in out.iter_mut().zip(point).zip(mean) {
                *out = factor * (x - mean);
            }
        });
        let cells = &cells[..mean.len() * block.len()];
        visit(block, MatRef::from_column_major_slice(cells, mean.len(), block.len()));
    }
}

/// The sum of the outer products of the items' differences from `mean`, each times its mass.
pub fn scatter(points: &Points, masses: &[f64], items: &[u32], mean: &[f64]) -> Mat<f64> {
    let mut sum = Mat::zeros(mean.len(), mean.len());
    each_scaled_block(
        points,
        items,
        mean,
        |item| masses[item].sqrt(),
        |_, residuals| {
            matmul(&mut sum, Accum::Add, residuals, residuals.transpose(), 1.0, Par::Seq);
        },
    );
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
