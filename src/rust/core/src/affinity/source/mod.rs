//! Where similarities come from.

mod file;
mod formula;
mod matrix;
mod sparse;
mod tiles;
mod transform;

pub use file::FileMatrix;
pub use formula::Formula;
pub use matrix::{DenseMatrix, is_symmetric};
pub use sparse::SparseMatrix;
pub(super) use sparse::listing_rows;
pub use tiles::Tiles;
pub use transform::Transform;

use crate::run::simd::vectorized;
use crate::run::{Run, memory};
use crate::{Error, Result};
use rayon::prelude::*;

/// Similarities are within this of 0, so that no sum of messages overflows. A lower one, like NaN,
/// forbids its pair.
pub const LIMIT: f64 = 1e290;
/// Rows that are read together, to share the pass over the data or the file.
pub const BLOCK_ROWS: usize = 8;
/// [`Similarities::fold_rows`] splits the rows into at most this many runs.
pub(super) const MOST_FOLDS: usize = 64;

/// Whether a row may join an exemplar of this similarity.
#[inline(always)]
pub fn is_permitted(similarity: f64) -> bool {
    similarity > -LIMIT
}

/// Whether any value is above [`LIMIT`].
pub(super) fn exceeds_limit(values: &[f64]) -> bool {
    vectorized!(values.iter().fold(false, |any, &value| any | (value > LIMIT)))
}

/// A matrix of how well each column suits each row as its exemplar.
pub trait Source: Sync {
    /// The numbers of rows and of columns.
    fn shape(&self) -> (usize, usize);

    fn value(&self, row: usize, column: usize) -> f64;

    /// Writes these rows, at most [`BLOCK_ROWS`], to `out`: rows x columns.
    fn read(&self, rows: &[u32], out: &mut [f64]) -> Result<()> {
        for (&row, out) in rows.iter().zip(out.chunks_exact_mut(self.shape().1)) {
            for (column, out) in out.iter_mut().enumerate() {
                *out = self.value(row as usize, column);
            }
        }
        Ok(())
    }

    /// Calls `visit` with a few of `rows` at a time, and their values at `columns`, row by row.
    fn read_block(&self, rows: &[u32], columns: &[u32], visit: &mut BlockVisitor) -> Result<()> {
        let read = |row, out: &mut [f64]| {
            out.iter_mut().zip(columns).for_each(|(out, &to)| *out = self.value(row, to as usize));
            Ok(())
        };
        read_block_by_row(rows, columns.len(), read, visit)
    }

    /// A lower bound on the similarity at twice the distance of this one. It exists only if the
    /// similarities fall with a distance that obeys the triangle inequality.
    fn at_twice_the_distance(&self, _similarity: f64) -> Option<f64> {
        None
    }

    /// Whether it is square and its own transpose, and a block of it is quick to read.
    fn is_symmetric_formula(&self) -> bool {
        false
    }

    /// The same similarities in a k-d tree, if the data has few enough columns and at least the
    /// `least_rows` for that many.
    fn tiles(&self, _least_rows: [usize; tiles::MOST_COLUMNS]) -> Result<Option<Tiles>> {
        Ok(None)
    }

    /// For a sparse source: the columns and values of a row's permitted pairs off the diagonal.
    fn sparse_row(&self, _row: usize) -> Option<(&[u32], &[f64])> {
        None
    }

    /// Whether the source lists its permitted pairs.
    fn is_sparse(&self) -> bool {
        self.sparse_row(0).is_some()
    }
}

/// A function that takes some rows, and their values row by row.
pub type BlockVisitor<'a> = dyn FnMut(&[u32], &mut [f64]) -> Result<()> + 'a;

/// A [`Source::read_block`] in which `read` writes the `width` values of one row.
fn read_block_by_row(
    rows: &[u32],
    width: usize,
    mut read: impl FnMut(usize, &mut [f64]) -> Result<()>,
    visit: &mut BlockVisitor,
) -> Result<()> {
    let mut values = memory::filled(0.0, BLOCK_ROWS * width)?;
    rows.chunks(BLOCK_ROWS).try_for_each(|rows| {
        let values = &mut values[..rows.len() * width];
        let mut outs = rows.iter().zip(values.chunks_exact_mut(width));
        outs.try_for_each(|(&row, out)| read(row as usize, out))?;
        visit(rows, values)
    })
}

/// The similarities of one row to the others.
#[derive(Clone, Copy)]
pub enum RowView<'a> {
    /// A value for each column; the row's own is `-inf`.
    Dense(&'a [f64]),
    Sparse(&'a [u32], &'a [f64]),
}

impl<'a> RowView<'a> {
    /// All the values, the forbidden ones too.
    pub fn values(self) -> &'a [f64] {
        let (Self::Dense(values) | Self::Sparse(_, values)) = self;
        values
    }

    /// Each permitted column, with its value.
    pub fn entries(self) -> impl Iterator<Item = (u32, f64)> + 'a {
        let permitted = (0..).zip(self.values()).filter(|&(_, &value)| is_permitted(value));
        permitted.map(move |(at, &value)| match self {
            Self::Dense(_) => (at, value),
            Self::Sparse(columns, _) => (columns[at as usize], value),
        })
    }
}

/// A source, and the row that each of its columns stands for. Only those rows can be exemplars of
/// others; a leveraged run has fewer of them than rows.
pub struct Similarities<'a> {
    pub source: &'a dyn Source,
    candidates: Vec<u32>,
    column_of: Vec<Option<u32>>,
}

impl<'a> Similarities<'a> {
    /// `candidates` are distinct rows, one for each column. Without them, the source is square.
    pub fn new(source: &'a dyn Source, candidates: Option<Vec<u32>>) -> Self {
        let (rows, columns) = source.shape();
        let candidates = candidates.unwrap_or_else(|| (0..rows as u32).collect());
        assert_eq!(candidates.len(), columns);
        let mut column_of = vec![None; rows];
        for (column, &row) in (0..).zip(&candidates) {
            column_of[row as usize] = Some(column);
        }
        Self { source, candidates, column_of }
    }

    pub fn rows(&self) -> usize {
        self.column_of.len()
    }

    pub fn columns(&self) -> usize {
        self.candidates.len()
    }

    /// The row that a column stands for.
    pub(super) fn row_of(&self, column: usize) -> usize {
        self.candidates[column] as usize
    }

    /// The column of a row, if it can be an exemplar.
    pub fn column_of(&self, row: usize) -> Option<usize> {
        self.column_of[row].map(|column| column as usize)
    }

    pub(super) fn sparse_row(&self, row: usize) -> Option<(&[u32], &[f64])> {
        self.source.sparse_row(row)
    }

    /// The most pairs off the diagonal that can be permitted.
    pub(super) fn most_pairs(&self) -> usize {
        let in_row =
            |row| self.sparse_row(row).map_or(self.columns(), |(columns, _)| columns.len());
        (0..self.rows()).map(in_row).sum()
    }

    /// The source's value, on the diagonal too; `-inf` if it forbids the pair.
    pub fn value(&self, row: usize, column: usize) -> f64 {
        let value = self.source.value(row, column);
        if is_permitted(value) { value } else { f64::NEG_INFINITY }
    }

    /// The source's own values on the diagonal, where it has permitted ones.
    pub(super) fn diagonal(&self) -> Vec<f64> {
        let values = (0..self.columns()).map(|column| self.value(self.row_of(column), column));
        values.filter(|&value| is_permitted(value)).collect()
    }

    /// Calls `visit` with each of `rows` in turn. `buffer` is scratch space.
    pub(super) fn visit(
        &self,
        rows: &[u32],
        buffer: &mut Vec<f64>,
        run: &Run,
        mut visit: impl FnMut(usize, RowView) -> Result<()>,
    ) -> Result<()> {
        for block in rows.chunks(BLOCK_ROWS) {
            run.check()?;
            if !self.source.is_sparse() {
                let len = block.len() * self.columns();
                memory::reserve(buffer, len.saturating_sub(buffer.len()))?;
                buffer.resize(len.max(buffer.len()), 0.0);
                self.source.read(block, &mut buffer[..len])?;
            }
            for (place, row) in block.iter().map(|&row| row as usize).enumerate() {
                if let Some((columns, values)) = self.sparse_row(row) {
                    visit(row, RowView::Sparse(columns, values))?;
                    continue;
                }
                let values = &mut buffer[place * self.columns()..][..self.columns()];
                if let Some(own) = self.column_of(row) {
                    values[own] = f64::NEG_INFINITY;
                }
                visit(row, RowView::Dense(values))?;
            }
        }
        Ok(())
    }

    /// Folds the rows in parallel, into one value for each of a fixed number of runs of rows.
    pub(super) fn fold_rows<T: Send>(
        &self,
        run: &Run,
        start: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, usize, RowView) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        let rows: Vec<u32> = (0..self.rows() as u32).collect();
        let per_part = rows.len().div_ceil(MOST_FOLDS).next_multiple_of(BLOCK_ROWS);
        let fold = |buffer: &mut Vec<f64>, rows: &[u32]| {
            let mut part = start();
            self.visit(rows, buffer, run, |row, view| add(&mut part, row, view))?;
            Ok(part)
        };
        let parts: Vec<_> = rows.par_chunks(per_part).map_init(Vec::new, fold).collect();
        // Collected whole first, so that the error is the first one whatever the threads did.
        parts.into_iter().collect()
    }

    /// Refuses a similarity above the limit.
    pub(super) fn check_row(&self, row: usize, view: RowView) -> Result<()> {
        if !exceeds_limit(view.values()) {
            return Ok(());
        }
        let (column, value) = view.entries().find(|&(_, value)| value > LIMIT).unwrap_or_default();
        let value = if value.is_finite() { format!("{value:e}") } else { "+Inf".into() };
        Err(Error::Invalid(format!(
            "The similarity of row {} to row {} is {value}, but it must be finite and at most \
             {LIMIT:e}.",
            row + 1,
            self.row_of(column as usize) + 1
        )))
    }
}
