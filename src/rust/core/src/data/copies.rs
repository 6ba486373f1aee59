//! Finds the rows that are exact copies of each other.

use super::Points;
use crate::Result;
use crate::run::{memory, stop_if_cancelled};
use rayon::prelude::*;
use std::cmp::Ordering;

/// Covers the groups, and the lists by which callers order them. None can report a failed
/// allocation.
const BYTES_PER_ROW: usize = 56;

/// The rows of a data set, grouped with their exact copies.
pub struct Copies {
    /// Each group's rows are adjacent and ascending.
    rows: Vec<u32>,
    /// Each group's range in `rows`.
    groups: Vec<(u32, u32)>,
}

impl Copies {
    /// Groups the equal rows, and orders the groups by their first row.
    pub fn find(points: &Points) -> Result<Self> {
        let mut copies = Self::sorted(points)?;
        copies.groups.par_sort_unstable_by_key(|&(start, _)| copies.rows[start as usize]);
        Ok(copies)
    }

    /// Groups the equal rows, and orders the groups by their first column that differs.
    pub fn sorted(points: &Points) -> Result<Self> {
        Self::sorted_by_key(points.rows(), |row| points.row(row)[0], |a, b| points.compare(a, b))
    }

    /// Groups the rows that `compare` calls equal, and leaves the groups in its order.
    pub fn sorted_by(
        rows: usize,
        compare: impl Fn(usize, usize) -> Ordering + Sync,
    ) -> Result<Self> {
        Self::sorted_by_key(rows, |_| 0.0, compare)
    }

    /// The same, where two rows whose `key` differs need not be read again.
    fn sorted_by_key(
        rows: usize,
        key: impl Fn(usize) -> f64,
        compare: impl Fn(usize, usize) -> Ordering + Sync,
    ) -> Result<Self> {
        memory::ensure(BYTES_PER_ROW * rows)?;
        let compare = |a: &(f64, u32), b: &(f64, u32)| {
            a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal).then_with(|| {
                stop_if_cancelled(a.1 as usize);
                compare(a.1 as usize, b.1 as usize)
            })
        };
        let mut keyed = memory::collect((0..rows).map(|row| (key(row), row as u32)))?;
        keyed.par_sort_unstable_by(|a, b| compare(a, b).then(a.1.cmp(&b.1)));
        let mut groups = Vec::new();
        let mut start = 0;
        for group in keyed.chunk_by(|a, b| compare(a, b).is_eq()) {
            groups.push((start, start + group.len() as u32));
            start += group.len() as u32;
        }
        Ok(Self { rows: keyed.iter().map(|&(_, row)| row).collect(), groups })
    }

    /// Puts every row in a group of its own.
    pub fn apart(rows: usize) -> Result<Self> {
        Self::sorted_by(rows, |a, b| a.cmp(&b))
    }

    /// Puts the groups in this order.
    pub fn reorder(&mut self, order: &[u32]) {
        self.groups = order.iter().map(|&group| self.groups[group as usize]).collect();
    }

    /// The number of distinct rows.
    pub fn distinct(&self) -> usize {
        self.groups.len()
    }

    /// The rows of one group, ascending.
    pub fn group(&self, group: usize) -> &[u32] {
        let (start, end) = self.groups[group];
        &self.rows[start as usize..end as usize]
    }

    /// The rows of each group in turn.
    pub fn groups(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.distinct()).map(|group| self.group(group))
    }

    /// The first row of each group.
    pub fn firsts(&self) -> Vec<u32> {
        self.groups().map(|group| group[0]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_rows_are_grouped_whatever_the_sign_of_zero() {
        let points = Points::from_columns(&[5.0, 0.0, 5.0, -0.0, 2.0], 5, 1).unwrap();
        let copies = Copies::find(&points).unwrap();
        assert_eq!(copies.firsts(), [0, 1, 4]);
        assert_eq!(copies.group(1), [1, 3]);
    }
}
