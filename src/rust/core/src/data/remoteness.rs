//! How far rows are from the middle of the data, as a key by which to order them.

use super::select::quantile;
use super::{Points, Space, sparse_row, squared_distance};
use crate::Result;
use crate::run::simd::prefetch;
use crate::run::{memory, stop_if_cancelled};
use rayon::prelude::*;

/// This share of each end of a column is drawn in, so that a wild cell does not move the middle.
const TAIL: f64 = 0.1;

/// A key for each of `rows`. Two keys differ by no more than the distance between their rows.
pub fn remoteness(space: &Space, rows: &[u32]) -> Result<Vec<f64>> {
    memory::ensure(8 * rows.len() * (1 + rayon::current_num_threads()))?;
    let keys = |key: &(dyn Fn(usize) -> f64 + Sync)| {
        let checked = |(at, &row): (usize, &u32)| {
            space.prefetch_after(rows, at);
            stop_if_cancelled(row as usize);
            key(row as usize)
        };
        rows.par_iter().enumerate().map(checked).collect()
    };
    Ok(match space {
        Space::Dense(points, _) => {
            memory::ensure(
                8 * rows.len() * columns_per_pass(points) * rayon::current_num_threads(),
            )?;
            let middle = winsorised_means(points, rows);
            keys(&|row| squared_distance(points.row(row), &middle).sqrt())
        }
        Space::Sparse { rows: matrix, .. } => {
            let mut middle = memory::filled(0.0, matrix.cols())?;
            for (columns, values) in rows.iter().map(|&row| sparse_row(matrix, row as usize)) {
                let cells = columns.iter().zip(values);
                cells.for_each(|(&column, x)| middle[column as usize] += x / rows.len() as f64);
            }
            let length: f64 = middle.iter().map(|x| x * x).sum();
            keys(&|row| {
                let (columns, values) = sparse_row(matrix, row);
                let terms = columns.iter().zip(values);
                let terms = terms.map(|(&column, x)| x * (x - 2.0 * middle[column as usize]));
                (length + terms.sum::<f64>()).max(0.0).sqrt()
            })
        }
        Space::Precomputed { .. } => keys(&|row| {
            stop_if_cancelled(0);
            // Whole numbers add up to the same in any order.
            let steps = |&other: &u32| (space.between(row, other as usize) * STEPS) as u128;
            rows.iter().map(steps).sum::<u128>() as f64 / STEPS / rows.len() as f64
        }),
    })
}

/// Given distances are under 2, and are summed in this many steps to 1.
const STEPS: f64 = (1_u128 << 80) as f64;

/// The mean of the known cells of each column, in these `rows`, with its tails drawn in.
pub(super) fn winsorised_means(points: &Points, rows: &[u32]) -> Vec<f64> {
    let mean = |mut cells: Vec<f64>| {
        stop_if_cancelled(0);
        let [low, high] =
            [TAIL, 1.0 - TAIL].map(|share| quantile(&mut cells, share).unwrap_or(0.0));
        low + cells.iter().map(|x| x.max(low).min(high) - low).sum::<f64>()
            / cells.len().max(1) as f64
    };
    let share = columns_per_pass(points);
    let means = |first: usize| {
        let count = share.min(points.columns() - first);
        let mut columns: Vec<_> = (0..count).map(|_| Vec::with_capacity(rows.len())).collect();
        for (at, &row) in rows.iter().enumerate() {
            stop_if_cancelled(row as usize);
            if let Some(&later) = rows.get(at + 16) {
                let cells = points.row(later as usize);
                [first, first + count - 1].into_iter().for_each(|column| prefetch(cells, column));
            }
            let cells = columns.iter_mut().zip(&points.row(row as usize)[first..]);
            cells.filter(|(_, x)| !x.is_nan()).for_each(|(column, &x)| column.push(x));
        }
        columns.into_iter().map(mean)
    };
    (0..points.columns()).into_par_iter().step_by(share).flat_map_iter(means).collect()
}

/// In wide data, a pass over the rows takes all the columns in a line of the cache.
fn columns_per_pass(points: &Points) -> usize {
    (points.columns() / 4).clamp(1, 8)
}
