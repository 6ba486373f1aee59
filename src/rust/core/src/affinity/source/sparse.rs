use super::{Source, is_permitted};
use crate::Result;
use crate::run::memory;
use sprs::{CsMatI, CsMatViewI};

/// A square matrix whose absent entries forbid their pair. A stored 0 is a value.
pub struct SparseMatrix {
    /// The permitted entries off the diagonal, by row.
    by_row: CsMatI<f64, u32, usize>,
    /// `-inf` where it is absent.
    diagonal: Vec<f64>,
}

impl SparseMatrix {
    pub fn new(given: CsMatViewI<f64, i32>) -> Result<Self> {
        let (size, values) = (given.rows(), given.data());
        let mut diagonal = vec![f64::NEG_INFINITY; size];
        let mut starts = vec![0];
        let (mut columns, mut kept) =
            (memory::reserved(values.len())?, memory::reserved(values.len())?);
        for (row, entries) in given.to_csr().outer_iterator().enumerate() {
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
}

impl Source for SparseMatrix {
    fn shape(&self) -> (usize, usize) {
        self.by_row.shape()
    }

    fn value(&self, row: usize, column: usize) -> f64 {
        let absent = if row == column { self.diagonal[row] } else { f64::NEG_INFINITY };
        self.by_row.get(row, column).copied().unwrap_or(absent)
    }

    fn listed(&self, row: usize) -> Option<(&[u32], &[f64])> {
        let range = self.by_row.indptr().outer_inds_sz(row);
        Some((&self.by_row.indices()[range.clone()], &self.by_row.data()[range]))
    }
}
