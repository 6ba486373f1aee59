//! Tells copies of one row from rows that only look alike, by their similarities alone.

use super::source::{Similarities, is_permitted};
use crate::Result;
use crate::run::{Run, memory};

pub(super) struct Copies<'a> {
    similarities: &'a Similarities<'a>,
    /// For a sparse source, by column: the rows that list it, if the column can be asked about.
    listed_by: Vec<Option<Vec<u32>>>,
}

impl<'a> Copies<'a> {
    /// Only these `columns` can be asked about.
    pub fn new(similarities: &'a Similarities<'a>, columns: &[usize], run: &Run) -> Result<Self> {
        let mut listed_by = Vec::new();
        if similarities.sparse_row(0).is_some() {
            listed_by = memory::filled(None, similarities.columns())?;
            columns.iter().for_each(|&column| listed_by[column] = Some(Vec::new()));
            for row in 0..similarities.rows() {
                run.check()?;
                for &column in similarities.sparse_row(row).unwrap_or_default().0 {
                    if let Some(rows) = &mut listed_by[column as usize] {
                        memory::reserve(rows, 1)?;
                        rows.push(row as u32);
                    }
                }
            }
        }
        Ok(Self { similarities, listed_by })
    }

    /// Whether the rows of two columns are as alike as a row and itself, and swapping them changes
    /// no other similarity.
    pub fn are_copies(&self, a: usize, b: usize) -> bool {
        let similarities = self.similarities;
        let (row_a, row_b) = (similarities.row_of(a), similarities.row_of(b));
        let (itself, between) = (similarities.value(row_a, a), similarities.value(row_a, b));
        // A matrix may hold anything on its diagonal, or nothing, and distances make copies 0
        // apart.
        let as_itself = if is_permitted(itself) {
            (between - itself).abs() <= 1e-12 * itself.abs()
        } else {
            between > 0.0
        };
        (as_itself || between == 0.0)
            && between == similarities.value(row_b, a)
            && self.have_equal_rows(a, b, between)
            && self.have_equal_columns(a, b)
    }

    /// Only an inner product can make a row more like another than like its own copy, and that is
    /// positive between copies. So two nodes of a graph with no edge between them are no copies.
    fn have_equal_rows(&self, a: usize, b: usize, between: f64) -> bool {
        let similarities = self.similarities;
        let (row_a, row_b) = (similarities.row_of(a), similarities.row_of(b));
        let agree = |column: usize| {
            let value = similarities.value(row_a, column);
            let is_equal = value == similarities.value(row_b, column);
            column == a || column == b || (is_equal && (between > 0.0 || value <= between))
        };
        match (similarities.sparse_row(row_a), similarities.sparse_row(row_b)) {
            (Some((x, _)), Some((y, _))) => x.iter().chain(y).all(|&column| agree(column as usize)),
            _ => (0..similarities.columns()).all(agree),
        }
    }

    /// The hubs of a directed graph can have equal rows, and differ in who points to them.
    fn have_equal_columns(&self, a: usize, b: usize) -> bool {
        let similarities = self.similarities;
        let own_rows = [a, b].map(|column| similarities.row_of(column));
        let agree = |row: usize| {
            own_rows.contains(&row) || similarities.value(row, a) == similarities.value(row, b)
        };
        match (self.listed_by.get(a), self.listed_by.get(b)) {
            (Some(Some(x)), Some(Some(y))) => x.iter().chain(y).all(|&row| agree(row as usize)),
            _ => (0..similarities.rows()).all(agree),
        }
    }
}
