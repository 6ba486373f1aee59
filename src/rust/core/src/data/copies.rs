//! Finds the rows that are exact copies of each other.

use super::Points;
use crate::Result;
use crate::run::{memory, stop_if_cancelled};
use rayon::prelude::*;
use std::cmp::Ordering;

/// Covers the groups, and the lists by which callers order them. None can report a failed
/// allocation.
const BYTES_PER_ROW: usize = 40;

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
        let mut copies = Self::sorted_by(points.rows(), |a, b| points.compare(a, b))?;
        copies.groups.par_sort_unstable_by_key(|&(start, _)| copies.rows[start as usize]);
        Ok(copies)
    }

    /// Groups the rows that `compare` calls equal, and leaves the groups in its order.
    pub fn sorted_by(
        rows: usize,
        compare: impl Fn(usize, usize) -> Ordering + Sync,
    ) -> Result<Self> {
        memory::ensure(BYTES_PER_ROW * rows)?;
        let compare = |a: u32, b: u32| {
            stop_if_cancelled(a as usize);
            compare(a as usize, b as usize)
        };
        let mut rows: Vec<u32> = (0..rows as u32).collect();
        rows.par_sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
        let mut groups = Vec::new();
        let mut start = 0;
        for group in rows.chunk_by(|&a, &b| compare(a, b).is_eq()) {
            groups.push((start, start + group.len() as u32));
            start += group.len() as u32;
        }
        Ok(Self { rows, groups })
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
