//! Dense rows of numbers, and their scale.

use crate::Result;
use crate::run::simd::{prefetch, vectorized};
use crate::run::{memory, stop_if_cancelled};
use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;
use std::cmp::Ordering;

const ROWS_PER_BLOCK: usize = 64;
const CELLS_PER_TASK: usize = 1 << 18;

/// One row per observation, each row contiguous, with at least one column. The numbers are finite,
/// except that a [`Metric`](super::Metric) takes NaN for a missing cell.
#[derive(Debug, Clone, PartialEq)]
pub struct Points {
    /// rows x columns, in standard layout
    values: Array2<f64>,
}

impl Points {
    pub fn new(values: Array2<f64>) -> Self {
        assert!(values.is_standard_layout() && values.ncols() > 0);
        Self { values }
    }

    /// Copies a matrix that is stored column by column.
    pub fn from_columns(values: &[f64], rows: usize, columns: usize) -> Result<Self> {
        assert_eq!(values.len(), rows * columns);
        let mut flat = memory::zeroed(values.len())?;
        // A few rows at a time, so that each line of a column is read once.
        for first in (0..rows).step_by(ROWS_PER_BLOCK) {
            let block = &mut flat[first * columns..rows.min(first + ROWS_PER_BLOCK) * columns];
            for (column, cells) in values.chunks(rows).enumerate() {
                (0..ROWS_PER_BLOCK)
                    .step_by(8)
                    .for_each(|at| prefetch(values, (column + 4) * rows + first + at));
                let places = block.chunks_exact_mut(columns).zip(&cells[first..]);
                places.for_each(|(row, cell)| row[column] = *cell);
            }
        }
        Ok(Self::from_rows(flat, columns))
    }

    /// Takes values that are stored row by row.
    pub fn from_rows(values: Vec<f64>, columns: usize) -> Self {
        let shape = (values.len() / columns, columns);
        Self::new(Array2::from_shape_vec(shape, values).expect("the shape matches the values"))
    }

    pub fn rows(&self) -> usize {
        self.values.nrows()
    }

    pub fn columns(&self) -> usize {
        self.values.ncols()
    }

    pub fn view(&self) -> ArrayView2<'_, f64> {
        self.values.view()
    }

    /// All the values, row by row.
    #[inline]
    pub fn flat(&self) -> &[f64] {
        self.values.as_slice().expect("the layout is standard")
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.flat()[row * self.columns()..][..self.columns()]
    }

    /// Starts to bring a row into the cache.
    #[inline]
    pub fn prefetch(&self, row: usize) {
        let cells = self.row(row);
        (0..cells.len()).step_by(8).for_each(|at| prefetch(cells, at));
    }

    /// Starts on the row a few places after `at` among `rows`. The processor follows a long row by
    /// itself.
    #[inline]
    pub fn prefetch_after(&self, rows: &[u32], at: usize) {
        if let Some(&later) = rows.get(at + 8) {
            let cells = self.row(later as usize);
            (0..cells.len().min(64)).step_by(8).for_each(|at| prefetch(cells, at));
        }
    }

    #[inline]
    pub fn squared_distance(&self, a: usize, b: usize) -> f64 {
        squared_distance(self.row(a), self.row(b))
    }

    /// Orders two rows by their first column that differs.
    pub fn compare(&self, a: usize, b: usize) -> Ordering {
        self.row(a).partial_cmp(self.row(b)).unwrap_or(Ordering::Equal)
    }

    pub fn flat_mut(&mut self) -> &mut [f64] {
        self.values.as_slice_mut().expect("the layout is standard")
    }

    /// A copy of the given rows, in that order.
    pub fn select(&self, rows: &[u32]) -> Result<Self> {
        let mut flat = memory::zeroed(rows.len() * self.columns())?;
        let places = flat.par_chunks_mut(self.columns()).enumerate();
        places.with_min_len(CELLS_PER_TASK.div_ceil(self.columns())).for_each(|(at, place)| {
            stop_if_cancelled(at);
            self.prefetch_after(rows, at);
            place.copy_from_slice(self.row(rows[at] as usize));
        });
        Ok(Self::from_rows(flat, self.columns()))
    }

    /// The same rows without their constant columns, unless all are.
    pub fn varying(self) -> Self {
        let varies = |&column: &usize| {
            (1..self.rows()).any(|row| self.row(row)[column] != self.row(0)[column])
        };
        let kept: Vec<usize> = (0..self.columns()).filter(varies).collect();
        if kept.is_empty() || kept.len() == self.columns() {
            return self;
        }
        let width = self.columns();
        let (rows, (mut flat, _)) = (self.rows(), self.values.into_raw_vec_and_offset());
        for row in 0..rows {
            stop_if_cancelled(row);
            for (at, column) in kept.iter().enumerate() {
                flat[row * kept.len() + at] = flat[row * width + column];
            }
        }
        flat.truncate(rows * kept.len());
        Self::from_rows(flat, kept.len())
    }

    pub fn column_means(&self) -> Vec<f64> {
        // Summing offsets from the first row keeps the digits of data far from the origin, and
        // gives a constant column exactly its value.
        let first = self.row(0);
        let mut sums = vec![0.0; self.columns()];
        for row in self.flat().chunks_exact(self.columns()) {
            for ((sum, value), origin) in sums.iter_mut().zip(row).zip(first) {
                *sum += value - origin;
            }
        }
        let mean = |(sum, origin): (&f64, &f64)| origin + sum / self.rows() as f64;
        sums.iter().zip(first).map(mean).collect()
    }

    pub fn magnitude(&self) -> f64 {
        magnitude(self.flat())
    }

    pub fn divide(&mut self, unit: f64) {
        self.values /= unit;
    }

    /// Draws each row that is far beyond values of this [`magnitude`] towards them, in a straight
    /// line. From further out all their distances would round alike. Gives each row's reduction.
    pub fn draw_in(&mut self, magnitude: f64) -> Result<Vec<f64>> {
        const FURTHEST: f64 = 1e6;
        let (edge, width) = (2.0 * magnitude.min(f64::MAX / 2.0), self.columns());
        memory::collect(self.flat_mut().chunks_exact_mut(width).map(|row| {
            let largest = row.iter().fold(0.0, |largest, x| x.abs().max(largest));
            let reduction = (largest / edge / FURTHEST).clamp(1.0, 1e100);
            if reduction > 1.0 {
                for x in row {
                    let inside = x.clamp(-edge, edge);
                    *x = inside + (*x - inside) / largest * FURTHEST * edge;
                }
            }
            reduction
        }))
    }

    /// Divides by the [`magnitude`], and returns it.
    pub fn normalise(&mut self) -> f64 {
        let unit = self.magnitude();
        self.divide(unit);
        unit
    }

    /// Centres the columns, and then normalises. Returns the origin and the unit: the old values
    /// are `origin + unit * new`.
    pub fn standardise(&mut self) -> (Vec<f64>, f64) {
        // The values are normalised first too, so that centring cannot overflow.
        let outer = self.normalise();
        let means = self.column_means();
        for mut row in self.values.rows_mut() {
            row.iter_mut().zip(&means).for_each(|(x, mean)| *x -= mean);
        }
        let inner = if self.is_zero() { 1.0 } else { self.normalise() };
        (means.iter().map(|mean| mean * outer).collect(), outer * inner)
    }

    pub fn is_zero(&self) -> bool {
        self.flat().iter().all(|&x| x == 0.0)
    }

    /// The sum of the rows' squared distances from `origin`.
    pub fn sum_of_squares_about(&self, origin: &[f64]) -> f64 {
        let rows = self.flat().chunks_exact(self.columns());
        rows.map(|row| squared_distance(row, origin)).sum()
    }
}

/// The power of two just under the largest size of a value. Dividing by it is exact, so it keeps
/// ties, and afterwards squares neither overflow nor vanish.
pub fn magnitude(values: &[f64]) -> f64 {
    let exponent_bits = f64::INFINITY.to_bits();
    let exponent = |value: &f64| if value.is_nan() { 0 } else { value.to_bits() & exponent_bits };
    let largest = vectorized!(values.iter().fold(0, |top, value| exponent(value).max(top)));
    f64::from_bits(largest).max(f64::MIN_POSITIVE)
}

/// A unit for both queries and targets, from the [`magnitude`] of each. It follows the targets,
/// because overflow needs a far larger range than the loss of small distances does.
pub fn common_unit(queries: f64, targets: f64) -> f64 {
    targets.max(queries * 0.5_f64.powi(400))
}

/// The squared Euclidean distance. It is summed in column order with no fused multiply-add, so ties
/// fall the same way on every machine.
#[inline]
pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    let terms = a.iter().zip(b).map(|(x, y)| (x - y) * (x - y));
    terms.fold(0.0, |sum, term| sum + term)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_become_rows() {
        let points = Points::from_columns(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0], 3, 2).unwrap();
        assert_eq!(points.row(1), [2.0, 5.0]);
        assert_eq!(points.column_means(), [2.0, 5.0]);
    }

    #[test]
    fn normalising_is_exact_at_any_scale() {
        for scale in [1e-300, 1.0, 1e300] {
            let mut points = Points::from_columns(&[0.3 * scale, -7.0 * scale], 2, 1).unwrap();
            let unit = points.normalise();
            assert_eq!(points.row(0)[0] * unit, 0.3 * scale);
            assert!((1.0..2.0).contains(&points.row(1)[0].abs()));
        }
    }
}
