use super::buckets::BucketCounts;
use super::table::Table;
use crate::Result;
use crate::data::squared_distance;
use crate::run::Run;
use rayon::prelude::*;

/// In the user's units.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Centres {
    /// centres x numeric columns
    pub numbers: Vec<Vec<f64>>,
    /// centres x categorical columns
    pub codes: Vec<Vec<u32>>,
}

impl Centres {
    pub(super) fn at_rows(table: &Table, rows: &[u32]) -> Self {
        let numbers = |&row: &u32| table.numbers(row as usize).collect();
        let codes = |&row: &u32| table.codes.iter().map(|column| column[row as usize]).collect();
        Self {
            numbers: rows.iter().map(numbers).collect(),
            codes: rows.iter().map(codes).collect(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.numbers.len()
    }

    pub(super) fn move_to_row(&mut self, centre: usize, table: &Table, row: u32) {
        let mut new = Self::at_rows(table, &[row]);
        (self.numbers[centre], self.codes[centre]) = (new.numbers.remove(0), new.codes.remove(0));
    }

    /// Whether no category has changed, and every centre has moved by less than `tolerance`.
    pub(super) fn is_near(&self, other: &Self, tolerance: f64) -> bool {
        let stayed = |(a, b): (&Vec<f64>, &Vec<f64>)| squared_distance(a, b).sqrt() < tolerance;
        self.codes == other.codes && self.numbers.iter().zip(&other.numbers).all(stayed)
    }

    /// Moves the `stale` centres, none of them empty, to the medians and modes of their rows.
    pub(super) fn update(
        &mut self,
        table: &Table,
        counts: &BucketCounts,
        labels: &[u32],
        stale: &[bool],
        run: &Run,
    ) -> Result<()> {
        let medians = counts.medians(labels, stale, run)?;
        let modes = table.codes.par_iter().map(|column| {
            run.check()?;
            Ok(modes(column, labels, stale))
        });
        let modes: Vec<_> = modes.collect::<Result<_>>()?;
        for centre in (0..stale.len()).filter(|&centre| stale[centre]) {
            self.numbers[centre] = medians.iter().map(|column| column[centre]).collect();
            self.codes[centre] = modes.iter().map(|column| column[centre]).collect();
        }
        Ok(())
    }
}

/// By cluster: the most frequent level of each stale one, and the lowest on a tie.
fn modes(column: &[u32], labels: &[u32], stale: &[bool]) -> Vec<u32> {
    let mut groups = vec![Vec::new(); stale.len()];
    for (&code, &label) in column.iter().zip(labels).filter(|&(_, &label)| stale[label as usize]) {
        groups[label as usize].push(code);
    }
    let most_frequent = |mut codes: Vec<u32>| {
        codes.sort_unstable();
        codes.chunk_by(u32::eq).rev().max_by_key(|run| run.len()).map_or(0, |run| run[0])
    };
    groups.into_iter().map(most_frequent).collect()
}
