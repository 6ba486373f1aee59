//! Fills missing cells from the rows that are nearest in the cells that are there.

use super::Points;
use crate::Result;
use crate::run::simd::vectorized;
use crate::run::{Run, memory};
use rayon::prelude::*;

/// The median of a few donors stays inside one cluster, where a mean would fall between two.
const DONORS: usize = 5;
/// Donors are drawn from this many rows, which keeps the work linear.
const POOL: usize = 4000;

/// One column of the pool.
struct Column {
    /// The cells, with the mean in place of a missing one.
    values: Vec<f64>,
    /// The variance where the cell is missing, and else 0. Without it, rows with few cells would
    /// seem near to all others.
    missing_variance: Vec<f64>,
    is_known: Vec<bool>,
    mean: f64,
}

/// Replaces each NaN of `points`, from `donors` or from its own rows. Squares must not overflow.
pub fn impute(points: &mut Points, donors: Option<&Points>, run: &Run) -> Result<()> {
    if !points.flat().par_iter().any(|x| x.is_nan()) {
        return Ok(());
    }
    let (donors, width) = (donors.unwrap_or(points), points.columns());
    let size = donors.rows().min(POOL);
    // This covers the pool, and all the known cells of a column that the pool has none of.
    memory::ensure(17 * size * width + 8 * donors.rows())?;
    let pool: Vec<_> = (0..width).map(|column| pool_column(donors, column, size)).collect();
    let fill = |distances: &mut Vec<f64>, row: &mut [f64]| {
        if row.iter().any(|x| x.is_nan()) {
            vectorized!(expected_squared_distances(row, &pool, distances));
            for (x, column) in row.iter_mut().zip(&pool).filter(|(x, _)| x.is_nan()) {
                *x = median_of_nearest(column, distances);
            }
        }
        run.check()
    };
    points.flat_mut().par_chunks_mut(width).try_for_each_init(|| vec![0.0; size], fill)
}

/// Whether each row lacks a quarter of its cells or more.
pub fn incomplete_rows(points: &Points) -> Vec<bool> {
    let is_incomplete = |row: &[f64]| 4 * row.iter().filter(|x| x.is_nan()).count() >= row.len();
    points.flat().par_chunks(points.columns()).map(is_incomplete).collect()
}

fn pool_column(donors: &Points, column: usize, size: usize) -> Column {
    // One row from each stretch, the same for every column. A fixed step can miss all known cells.
    let (mut random, start) = (fastrand::Rng::with_seed(0), |at| at * donors.rows() / size);
    let cell = |row: usize| donors.row(row)[column];
    let draw = |at| random.u32(start(at) as u32..start(at + 1) as u32) as usize;
    let cells: Vec<f64> = (0..size).map(draw).map(cell).collect();
    let mut known: Vec<f64> = cells.iter().copied().filter(|x| !x.is_nan()).collect();
    if known.is_empty() {
        known.extend((0..donors.rows()).map(cell).filter(|x| !x.is_nan()));
    }
    let count = known.len().max(1) as f64;
    let mean = known.iter().sum::<f64>() / count;
    let variance = known.iter().map(|x| (x - mean) * (x - mean)).sum::<f64>() / count;
    Column {
        values: cells.iter().map(|&x| if x.is_nan() { mean } else { x }).collect(),
        missing_variance: cells.iter().map(|x| if x.is_nan() { variance } else { 0.0 }).collect(),
        is_known: cells.iter().map(|x| !x.is_nan()).collect(),
        mean,
    }
}

#[inline(always)]
fn expected_squared_distances(row: &[f64], pool: &[Column], out: &mut [f64]) {
    out.fill(0.0);
    for (x, column) in row.iter().zip(pool).filter(|(x, _)| !x.is_nan()) {
        for ((sum, value), missing_variance) in
            out.iter_mut().zip(&column.values).zip(&column.missing_variance)
        {
            *sum += (x - value) * (x - value) + missing_variance;
        }
    }
}

fn median_of_nearest(column: &Column, distances: &[f64]) -> f64 {
    let mut nearest = [(f64::INFINITY, column.mean); DONORS];
    for (donor, &distance) in distances.iter().enumerate() {
        if distance < nearest[DONORS - 1].0 && column.is_known[donor] {
            nearest[DONORS - 1] = (distance, column.values[donor]);
            nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
    }
    nearest.sort_by(|a, b| a.1.total_cmp(&b.1));
    nearest[DONORS / 2].1
}
