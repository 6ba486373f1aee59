use super::table::Table;
use crate::Result;
use crate::data::{select, squared_distance};
use crate::run::{Run, memory};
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
        let numbers =
            |&row: &u32| table.numbers(row as usize).iter().map(|x| x * table.unit).collect();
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
        labels: &[u32],
        stale: &[bool],
        run: &Run,
    ) -> Result<()> {
        let groups = Groups::new(labels, stale)?;
        let median = |values: &mut [f64]| select::median(values).unwrap_or(0.0);
        let medians =
            groups.summarise(table.by_column.par_chunks_exact(table.rows), median, run)?;
        let modes =
            groups.summarise(table.codes.par_iter().map(Vec::as_slice), most_frequent, run)?;
        for (group, centre) in (0..stale.len()).filter(|&centre| stale[centre]).enumerate() {
            self.numbers[centre] = medians.iter().map(|column| column[group]).collect();
            self.codes[centre] = modes.iter().map(|column| column[group]).collect();
        }
        Ok(())
    }
}

/// Where each row goes, so that the rows of each stale cluster are adjacent. It is worked out once,
/// for all columns.
struct Groups {
    /// Rows of other clusters all go to one spare place at the end.
    place: Vec<u32>,
    sizes: Vec<usize>,
}

impl Groups {
    fn new(labels: &[u32], stale: &[bool]) -> Result<Self> {
        let mut sizes = vec![0; stale.len()];
        labels.iter().for_each(|&label| sizes[label as usize] += 1);
        let spare: usize =
            sizes.iter().zip(stale).filter(|(_, stale)| **stale).map(|(size, _)| size).sum();
        let (mut next, mut start) = (vec![spare as u32; stale.len()], 0);
        for centre in (0..stale.len()).filter(|&centre| stale[centre]) {
            (next[centre], start) = (start, start + sizes[centre] as u32);
        }
        let mut place = memory::reserved(labels.len())?;
        place.extend(labels.iter().map(|&label| {
            let at = next[label as usize];
            next[label as usize] += u32::from(stale[label as usize]);
            at
        }));
        let sizes = sizes.into_iter().zip(stale).filter_map(|(size, stale)| stale.then_some(size));
        Ok(Self { place, sizes: sizes.collect() })
    }

    /// The `summary` of each group's values: columns x groups.
    fn summarise<'a, T: Copy + Default + Send + Sync + 'a>(
        &self,
        columns: impl IndexedParallelIterator<Item = &'a [T]>,
        summary: impl Fn(&mut [T]) -> T + Sync,
        run: &Run,
    ) -> Result<Vec<Vec<T>>> {
        let len = self.sizes.iter().sum::<usize>() + 1;
        let of_column = |grouped: &mut Vec<T>, column: &[T]| {
            run.check()?;
            for (&value, &place) in column.iter().zip(&self.place) {
                grouped[place as usize] = value;
            }
            let mut rest = grouped.as_mut_slice();
            Ok(self
                .sizes
                .iter()
                .filter_map(|&size| rest.split_off_mut(..size))
                .map(&summary)
                .collect())
        };
        // One buffer for each thread: a fresh one costs as much as a column does.
        let share = columns.len() / rayon::current_num_threads();
        columns.with_min_len(share).map_init(|| vec![T::default(); len], of_column).collect()
    }
}

/// The lowest level, on a tie.
fn most_frequent(codes: &mut [u32]) -> u32 {
    codes.sort_unstable();
    codes.chunk_by(u32::eq).rev().max_by_key(|run| run.len()).map_or(0, |run| run[0])
}
