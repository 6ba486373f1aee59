//! Similarities from a sparse matrix in memory.

use super::{RowView, Similarities, Source, is_permitted};
use crate::Result;
use crate::run::{Run, memory, stop_if_cancelled};
use sprs::{CsMatI, CsMatViewI};

/// A square matrix whose absent entries forbid their pair. A stored 0 is a value.
pub struct SparseMatrix {
    /// The permitted entries off the diagonal, by row.
    by_row: CsMatI<f64, u32, usize>,
    /// The diagonal, with `-inf` where it is absent.
    diagonal: Vec<f64>,
}

impl SparseMatrix {
    /// Copies the permitted entries of a matrix that is compressed by column.
    pub fn new(given: CsMatViewI<f64, i32>) -> Result<Self> {
        let (size, values) = (given.rows(), given.data());
        // The entries are copied twice, and once by sprs, which cannot report a failed allocation.
        memory::ensure(24 * values.len() + 32 * size)?;
        let mut diagonal = vec![f64::NEG_INFINITY; size];
        let mut starts = vec![0];
        let (mut columns, mut kept) =
            (memory::reserved(values.len())?, memory::reserved(values.len())?);
        for (row, entries) in given.to_csr().outer_iterator().enumerate() {
            stop_if_cancelled(row);
            for (column, &value) in entries.iter().filter(|&(_, &value)| is_permitted(value)) {
                if column == row {
                    diagonal[row] = value;
                } else {
                    columns.push(column as u32);
                    kept.push(value);
                }
            }
            starts.push(columns.len());
        }
        Ok(Self { by_row: CsMatI::new((size, size), starts, columns, kept), diagonal })
    }

    /// A copy of a sparse source in which rows that list each other are near, and the row that is
    /// in each of its places.
    pub fn in_local_order(given: &Similarities) -> Result<(Self, Vec<u32>)> {
        let size = given.rows();
        memory::ensure(32 * size)?;
        let sparse_row = |row: u32| given.sparse_row(row as usize).unwrap_or_default();
        let order = breadth_first(size, |row| sparse_row(row).0);
        let mut place = vec![0; size];
        (0..).zip(&order).for_each(|(at, &row)| place[row as usize] = at);

        let (mut starts, mut entries) = (vec![0], Vec::new());
        let mut lists =
            (memory::reserved(given.most_pairs())?, memory::reserved(given.most_pairs())?);
        for &row in &order {
            stop_if_cancelled(row as usize);
            let (columns, values) = sparse_row(row);
            given.check_row(row as usize, RowView::Sparse(columns, values))?;
            let places = columns.iter().map(|&column| place[column as usize]);
            entries.extend(places.zip(values.iter().copied()));
            entries.sort_unstable_by_key(|&(column, _)| column);
            lists.extend(entries.drain(..));
            starts.push(lists.0.len());
        }
        let diagonal = order.iter().map(|&row| given.value(row as usize, row as usize)).collect();
        Ok((Self { by_row: CsMatI::new((size, size), starts, lists.0, lists.1), diagonal }, order))
    }
}

/// For each `wanted` column of a sparse source, the rows that list it. `None` for other sources.
pub fn listing_rows(
    source: &dyn Source,
    wanted: impl Fn(usize) -> bool,
    run: &Run,
) -> Result<Option<Vec<Vec<u32>>>> {
    if !source.is_sparse() {
        return Ok(None);
    }
    let mut listing = memory::filled(Vec::new(), source.shape().1)?;
    for row in 0..source.shape().0 {
        run.check()?;
        let (columns, _) = source.sparse_row(row).unwrap_or_default();
        for &column in columns.iter().filter(|&&column| wanted(column as usize)) {
            memory::push(&mut listing[column as usize], row as u32)?;
        }
    }
    Ok(Some(listing))
}

fn breadth_first<'a>(size: usize, neighbours: impl Fn(u32) -> &'a [u32]) -> Vec<u32> {
    let (mut order, mut seen) = (Vec::new(), vec![false; size]);
    let mut next = 0;
    for root in 0..size as u32 {
        let mut found: &[u32] = &[root];
        loop {
            let is_new = |&&row: &&u32| !std::mem::replace(&mut seen[row as usize], true);
            order.extend(found.iter().filter(is_new));
            let Some(&row) = order.get(next) else { break };
            stop_if_cancelled(next);
            (found, next) = (neighbours(row), next + 1);
        }
    }
    order
}

impl Source for SparseMatrix {
    fn shape(&self) -> (usize, usize) {
        self.by_row.shape()
    }

    fn value(&self, row: usize, column: usize) -> f64 {
        let absent = if row == column { self.diagonal[row] } else { f64::NEG_INFINITY };
        self.by_row.get(row, column).copied().unwrap_or(absent)
    }

    fn sparse_row(&self, row: usize) -> Option<(&[u32], &[f64])> {
        let range = self.by_row.indptr().outer_inds_sz(row);
        Some((&self.by_row.indices()[range.clone()], &self.by_row.data()[range]))
    }
}
