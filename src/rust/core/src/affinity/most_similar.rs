//! Picks the next most similar columns of a row.

use super::iteration::{greater, lesser};
use super::source::{LIMIT, RowView};
use crate::run::simd::{for_each_match, vectorized};

/// One similarity of a row.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub similarity: f64,
    pub column: u32,
}

impl Entry {
    /// This comes before every entry of a row.
    pub const START: Self = Self { similarity: f64::INFINITY, column: 0 };

    /// A key that sorts by falling similarity and then by column, and compares without a branch.
    #[inline(always)]
    fn rank(&self) -> u128 {
        let bits = (self.similarity + 0.0).to_bits();
        let descending = if self.similarity < 0.0 { bits } else { !bits & (u64::MAX >> 1) };
        u128::from(descending) << 64 | u128::from(self.column)
    }
}

/// Leaves in `out` about `count` of the permitted entries that rank next after `last`, in order,
/// and returns whether there may be more. A sparse row is short, and comes whole.
pub(super) fn next_entries(view: RowView, last: Entry, count: usize, out: &mut Vec<Entry>) -> bool {
    out.clear();
    let more = match view {
        RowView::Dense(values) => {
            let floor = guess_floor(values, last, count);
            vectorized!(gather_above(floor, values, last, count, out)) > -LIMIT
        }
        RowView::Sparse(..) => {
            out.extend(view.entries().map(|(column, similarity)| Entry { similarity, column }));
            false
        }
    };
    out.sort_unstable_by_key(Entry::rank);
    more
}

/// Guesses from a sample a value that about `count` of the entries after `last` are above. At least
/// one of them is.
fn guess_floor(values: &[f64], last: Entry, count: usize) -> f64 {
    const RANK: usize = 12;
    let mut highest = [-LIMIT; RANK];
    for &value in values.iter().step_by((count / RANK) | 1) {
        if (value > highest[RANK - 1]) & (value < last.similarity) {
            let mut carried = value;
            for kept in &mut highest {
                (*kept, carried) = (greater(*kept, carried), lesser(*kept, carried));
            }
        }
    }
    highest[RANK - 1].next_down().max(-LIMIT)
}

/// Gathers what beats the floor, and raises it whenever twice enough has been gathered. Returns
/// the last floor.
#[inline(always)]
fn gather_above(
    mut floor: f64,
    values: &[f64],
    last: Entry,
    count: usize,
    out: &mut Vec<Entry>,
) -> f64 {
    const STRETCH: usize = 256;
    for (first, values) in (0..).step_by(STRETCH).zip(values.chunks(STRETCH)) {
        let wanted = |value| (value > floor) & (value <= last.similarity);
        for_each_match(values, wanted, |at, similarity| {
            let column = first + at as u32;
            if similarity < last.similarity || column > last.column {
                out.push(Entry { similarity, column });
            }
        });
        if out.len() >= 2 * count {
            floor = out.select_nth_unstable_by_key(count - 1, Entry::rank).1.similarity;
            out.truncate(count);
        }
    }
    floor
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn readings_go_through_a_row_in_order() {
        let mut random = fastrand::Rng::with_seed(1);
        for levels in [1, 3, 100_000] {
            let mut draw = |_| match random.u8(..10) {
                0 => f64::NAN,
                _ => f64::from(random.i32(-levels..levels)),
            };
            let values: Vec<f64> = (0..3000).map(&mut draw).collect();
            let (view, mut found, mut reading) = (RowView::Dense(&values), Vec::new(), Vec::new());
            let (mut last, mut more) = (Entry::START, true);
            while more {
                more = next_entries(view, last, 100, &mut reading) && !reading.is_empty();
                last = *reading.last().unwrap_or(&last);
                found.extend(reading.iter().map(|entry| (entry.column, entry.similarity)));
            }
            let mut want: Vec<_> = view.entries().collect();
            want.sort_by(|a, b| b.1.total_cmp(&a.1));
            assert_eq!(found, want);
        }
    }
}
