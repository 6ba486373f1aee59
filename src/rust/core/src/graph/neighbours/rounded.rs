//! Rows in single precision, with bounds on what the rounding does to their products.

use crate::Result;
use crate::data::Points;
use crate::run::simd::{prefetch, vectorized};
use crate::run::{memory, stop_if_cancelled};
use rayon::prelude::*;
use std::ops::Range;

/// A smaller value becomes 0, since its products would be subnormal, which is slow.
const LEAST_VALUE: f64 = 1e-15;

/// Rows in single precision, about a common origin, where products lose the fewest digits.
pub(super) struct Rounded<'a> {
    pub points: &'a Points,
    /// The row of `points` in each place.
    pub order: Vec<u32>,
    /// rows x columns
    values: Vec<f32>,
    /// Squared norms, lowered by more than any error of rounding.
    pub low_norms: Vec<f32>,
    /// The same, raised by as much.
    pub high_norms: Vec<f32>,
}

impl<'a> Rounded<'a> {
    /// No value of the `points` or the `origin` is over twice the `unit`.
    pub fn new(points: &'a Points, order: Vec<u32>, origin: &[f64], unit: f64) -> Result<Self> {
        let columns = points.columns();
        let mut values: Vec<f32> = memory::zeroed(points.flat().len())?;
        let mut low_norms = memory::filled(0.0, points.rows())?;
        let mut high_norms = memory::filled(0.0, points.rows())?;
        let rows =
            values.par_chunks_mut(columns).zip(&mut low_norms).zip(&mut high_norms).enumerate();
        rows.with_min_len(256).for_each(|(row, ((values, low_norm), high_norm))| {
            stop_if_cancelled(row);
            let row = order[row] as usize;
            vectorized!(for ((value, x), origin) in
                values.iter_mut().zip(points.row(row)).zip(origin)
            {
                let centred = (x - origin) / unit;
                *value = if centred.abs() < LEAST_VALUE { 0.0 } else { centred as f32 };
            });
            let norm: f64 = values.iter().map(|&value| f64::from(value).powi(2)).sum();
            // Squares that underflow in double precision tie there, and must tie here too.
            let lost = 32.0 * LEAST_VALUE + f64::MIN_POSITIVE / unit / unit;
            let error = (columns + 16) as f64 * (f64::from(f32::EPSILON) * norm + lost.min(64.0));
            (*low_norm, *high_norm) = ((norm - error) as f32, (norm + error) as f32);
        });
        Ok(Self { points, order, values, low_norms, high_norms })
    }

    /// What turns a lower bound into an upper one.
    pub fn slack(&self, place: usize) -> f32 {
        self.high_norms[place] - self.low_norms[place]
    }

    pub fn values_of(&self, places: Range<usize>) -> &[f32] {
        &self.values[places.start * self.points.columns()..places.end * self.points.columns()]
    }

    pub fn prefetch(&self, place: u32) {
        let cells = self.exact(place);
        (0..cells.len().min(32)).step_by(8).for_each(|at| prefetch(cells, at));
    }

    pub fn exact(&self, place: u32) -> &[f64] {
        self.points.row(self.order[place as usize] as usize)
    }
}
