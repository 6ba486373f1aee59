//! Similarities that are computed from dense or sparse rows as they are needed.

use super::tiles::{MOST_COLUMNS, Tiles};
use super::{BLOCK_ROWS, BlockVisitor, Source, Transform, read_block_by_row};
use crate::Result;
use crate::data::{Metric, PackedRows, Points, SparsePairs};
use crate::run::simd::{prefetch, vectorized};
use crate::run::{Run, memory};
use rayon::prelude::*;

/// A metric between rows, followed by a [`Transform`].
pub struct Formula {
    pairs: Pairs,
    transform: Transform,
    /// What each row's similarities are multiplied by; empty for 1.
    row_weights: Vec<f64>,
}

enum Pairs {
    Dense { queries: Points, targets: Points, packed: PackedRows, metric: Metric },
    Sparse(Box<SparsePairs>),
}

impl Formula {
    /// Makes a source with a row for each of `queries`, and a column for each of `targets`.
    pub fn new(
        queries: Points,
        targets: Points,
        metric: Metric,
        transform: Transform,
    ) -> Result<Self> {
        let pairs = Pairs::Dense { queries, packed: PackedRows::new(&targets)?, targets, metric };
        Ok(Self { pairs, transform, row_weights: Vec::new() })
    }

    /// Makes a source from the queries and targets of `pairs`.
    pub fn of_sparse_rows(pairs: SparsePairs, transform: Transform) -> Self {
        Self { pairs: Pairs::Sparse(Box::new(pairs)), transform, row_weights: Vec::new() }
    }

    /// Weighs each row's similarities, so that a row that stands for several counts as much.
    pub fn weighted(self, row_weights: Vec<f64>) -> Self {
        Self { row_weights, ..self }
    }

    /// Turns the distances or products of these rows into similarities.
    fn finish(&self, rows: &[u32], values: &mut [f64]) {
        vectorized!(self.transform.apply(values));
        let width = values.len() / rows.len();
        for (&row, values) in rows.iter().zip(values.chunks_exact_mut(width)) {
            if let Some(weight) = self.row_weights.get(row as usize) {
                values.iter_mut().for_each(|value| *value *= weight);
            }
        }
    }

    /// Writes the whole matrix, row by row.
    pub fn write_rows(&self, out: &mut [f64], run: &Run) -> Result<()> {
        let rows: Vec<u32> = (0..self.shape().0 as u32).collect();
        let blocks =
            out.par_chunks_mut(BLOCK_ROWS * self.shape().1).zip(rows.par_chunks(BLOCK_ROWS));
        let tally = run.tally(blocks.len());
        blocks.try_for_each(|(out, rows)| {
            self.read(rows, out)?;
            tally();
            run.check()
        })
    }
}

impl Source for Formula {
    fn shape(&self) -> (usize, usize) {
        match &self.pairs {
            Pairs::Dense { queries, targets, .. } => (queries.rows(), targets.rows()),
            Pairs::Sparse(pairs) => pairs.shape(),
        }
    }

    fn value(&self, row: usize, column: usize) -> f64 {
        let mut value = [match &self.pairs {
            Pairs::Dense { queries, targets, metric, .. } => {
                metric.between(queries.row(row), targets.row(column))
            }
            Pairs::Sparse(pairs) => pairs.between(row, column),
        }];
        self.transform.apply(&mut value);
        value[0] * self.row_weights.get(row).unwrap_or(&1.0)
    }

    fn read(&self, rows: &[u32], out: &mut [f64]) -> Result<()> {
        let numbers = rows.iter().map(|&row| row as usize);
        match &self.pairs {
            Pairs::Dense { queries, packed, metric, .. } => {
                let block: Vec<_> = numbers.map(|row| queries.row(row)).collect();
                packed.measure(*metric, &block, out);
            }
            Pairs::Sparse(pairs) => {
                let outs = out.chunks_exact_mut(pairs.shape().1);
                numbers.zip(outs).for_each(|(row, out)| pairs.measure(row, out));
            }
        }
        self.finish(rows, out);
        Ok(())
    }

    fn read_block(&self, rows: &[u32], columns: &[u32], visit: &mut BlockVisitor) -> Result<()> {
        let (queries, targets, metric) = match &self.pairs {
            Pairs::Dense { queries, targets, metric, .. } => (queries, targets, metric),
            Pairs::Sparse(pairs) => {
                let measure = pairs.measure_among(columns)?;
                let read = |row, out: &mut [f64]| {
                    measure(row, out);
                    self.finish(&[row as u32], out);
                    Ok(())
                };
                return read_block_by_row(rows, columns.len(), read, visit);
            }
        };
        let (packed, mut block) = (PackedRows::new(&targets.select(columns)?)?, Vec::new());
        let mut values = memory::filled(0.0, 2 * BLOCK_ROWS * columns.len())?;
        let mut later = rows.iter().skip(2 * BLOCK_ROWS);
        rows.chunks(2 * BLOCK_ROWS).try_for_each(|rows| {
            for cells in later.by_ref().take(rows.len()).map(|&row| queries.row(row as usize)) {
                prefetch(cells, 0);
                prefetch(cells, cells.len().min(12) - 1);
            }
            block.clear();
            block.extend(rows.iter().map(|&row| queries.row(row as usize)));
            let values = &mut values[..rows.len() * columns.len()];
            packed.measure(*metric, &block, values);
            self.finish(rows, values);
            visit(rows, values)
        })
    }

    fn is_symmetric_formula(&self) -> bool {
        // NaN differs from itself, so data with missing cells does not count.
        let is_square =
            matches!(&self.pairs, Pairs::Dense { queries, targets, .. } if queries == targets);
        is_square && self.row_weights.is_empty()
    }

    fn tiles(&self, least_rows: [usize; MOST_COLUMNS]) -> Result<Option<Tiles>> {
        use Metric::{Euclidean, Manhattan, Maximum, SquaredEuclidean};
        let Pairs::Dense { queries, metric, .. } = &self.pairs else { return Ok(None) };
        // These are quick enough to compute again in each iteration.
        let is_quick = matches!(metric, Euclidean | SquaredEuclidean | Manhattan | Maximum)
            && matches!(self.transform, Transform::Negated { power: 1.0 | 2.0 });
        let least = least_rows.get(queries.columns() - 1).unwrap_or(&usize::MAX);
        let is_suited = is_quick && queries.rows() >= *least && self.is_symmetric_formula();
        is_suited.then(|| Tiles::new(queries, *metric, self.transform)).transpose()
    }

    fn at_twice_the_distance(&self, similarity: f64) -> Option<f64> {
        /// Far more than the rounding of any distance.
        const MARGIN: f64 = 1.0 + 1e-9;
        let Pairs::Dense { metric, packed, .. } = &self.pairs else { return None };
        let Transform::Negated { power } = self.transform else { return None };
        let is_plain = self.row_weights.is_empty() && !packed.has_missing();
        let degree = metric.degree().filter(|_| is_plain)?;
        Some(similarity * (degree * power).exp2() * MARGIN)
    }
}
