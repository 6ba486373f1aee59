//! Distances and products from a few rows to many at once.
//!
//! The columns are added up in order, with no fused multiply-add, so the results are those of
//! [`Metric::between`] to the bit.

use super::{Metric, Points, raise};
use crate::Result;
use crate::run::memory;
use crate::run::simd::vectorized;

/// This many rows are packed together, and measured at once.
pub const TILE: usize = 32;

/// Rows laid out so that one query meets many of them in each vector instruction.
#[derive(Default)]
pub struct PackedRows {
    rows: usize,
    columns: usize,
    /// tiles x columns, each the values of `TILE` rows
    tiles: Vec<[f64; TILE]>,
    has_missing: bool,
}

impl PackedRows {
    pub fn new(points: &Points) -> Result<Self> {
        let columns = points.columns();
        let mut tiles = memory::filled([0.0; TILE], points.rows().div_ceil(TILE) * columns)?;
        for row in 0..points.rows() {
            for (tile, &value) in tiles[row / TILE * columns..].iter_mut().zip(points.row(row)) {
                tile[row % TILE] = value;
            }
        }
        Ok(Self { rows: points.rows(), columns, tiles, has_missing: has_missing(points.flat()) })
    }

    /// Whether any cell is NaN.
    pub fn has_missing(&self) -> bool {
        self.has_missing
    }

    /// Replaces the rows with those of these columns, times `scale`. They have no NaN.
    pub fn refill<'a>(&mut self, columns: impl ExactSizeIterator<Item = &'a [f64]>, scale: f64) {
        (self.columns, self.has_missing) = (columns.len(), false);
        vectorized!(for (column, values) in columns.enumerate() {
            self.rows = values.len();
            self.tiles.resize(self.rows.div_ceil(TILE) * self.columns, [0.0; TILE]);
            let mut tiles = self.tiles[column..].iter_mut().step_by(self.columns);
            let (whole, rest) = values.as_chunks::<TILE>();
            for (values, tile) in whole.iter().zip(&mut tiles) {
                for lane in 0..TILE {
                    tile[lane] = values[lane] * scale;
                }
            }
            tiles.flatten().zip(rest).for_each(|(out, value)| *out = value * scale);
        });
    }

    /// Writes the metric from each query to each target: queries x targets.
    pub fn measure(&self, metric: Metric, queries: &[&[f64]], out: &mut [f64]) {
        if self.has_missing || queries.iter().any(|query| has_missing(query)) {
            return self.measure_pairwise(metric, queries, out);
        }
        macro_rules! fold {
            ($add:expr, $finish:expr) => {
                vectorized!(self.fold_tiles(queries, out, $add, $finish))
            };
        }
        let add_square = |sum: f64, x: f64, y: f64| sum + (x - y) * (x - y);
        match metric {
            Metric::Euclidean => fold!(add_square, f64::sqrt),
            Metric::SquaredEuclidean => fold!(add_square, |sum| sum),
            Metric::Manhattan => fold!(|sum, x, y| sum + (x - y).abs(), |sum| sum),
            Metric::Product => fold!(|sum, x, y| sum + x * y, |sum| sum),
            Metric::Maximum => {
                fold!(|top, x, y| if (x - y).abs() > top { (x - y).abs() } else { top }, |top| top);
            }
            Metric::Minkowski(3.0) => {
                fold!(|sum, x, y| sum + raise((x - y).abs(), 3.0), |sum| sum.powf(1.0 / 3.0));
            }
            _ => self.measure_pairwise(metric, queries, out),
        }
    }

    fn measure_pairwise(&self, metric: Metric, queries: &[&[f64]], out: &mut [f64]) {
        let mut row = vec![0.0; self.columns];
        for target in 0..self.rows {
            let tile = &self.tiles[target / TILE * self.columns..];
            row.iter_mut().zip(tile).for_each(|(value, column)| *value = column[target % TILE]);
            for (query, out) in queries.iter().zip(out.chunks_exact_mut(self.rows)) {
                out[target] = metric.between(query, &row);
            }
        }
    }

    #[inline(always)]
    fn fold_tiles(
        &self,
        queries: &[&[f64]],
        out: &mut [f64],
        add: impl Fn(f64, f64, f64) -> f64,
        finish: impl Fn(f64) -> f64,
    ) {
        let targets = self.rows;
        let tiles = self.tiles.chunks_exact(self.columns);
        for (first, tile) in (0..).step_by(TILE).zip(tiles) {
            for (query, out) in queries.iter().zip(out.chunks_exact_mut(targets)) {
                let mut sums = [0.0; TILE];
                for (&x, column) in query.iter().zip(tile) {
                    for lane in 0..TILE {
                        sums[lane] = add(sums[lane], x, column[lane]);
                    }
                }
                if let Some(whole) = out[first..].first_chunk_mut::<TILE>() {
                    whole.iter_mut().zip(sums).for_each(|(out, sum)| *out = finish(sum));
                } else {
                    out[first..].iter_mut().zip(sums).for_each(|(out, sum)| *out = finish(sum));
                }
            }
        }
    }
}

fn has_missing(values: &[f64]) -> bool {
    values.iter().any(|value| value.is_nan())
}

#[cfg(test)]
mod tests {
    use super::Metric::*;
    use super::*;
    use crate::testing::blobs;

    #[test]
    fn tiles_agree_with_pairs_to_the_bit() {
        let points = blobs(75, 7, 1);
        let targets = PackedRows::new(&points).unwrap();
        for metric in [Euclidean, SquaredEuclidean, Maximum, Manhattan, Minkowski(3.0), Product] {
            let queries = [points.row(3), points.row(74)];
            let (mut fast, mut plain) = ([0.0; 150], [0.0; 150]);
            targets.measure(metric, &queries, &mut fast);
            targets.measure_pairwise(metric, &queries, &mut plain);
            assert_eq!(fast, plain);
        }
    }
}
