//! Picks the next most similar columns of a row.

use super::source::{LIMIT, RowView};
use crate::run::simd::{for_each_match, vectorized};
use std::cmp::Ordering;

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub similarity: f64,
    pub column: u32,
}

impl Entry {
    /// Comes before every entry of a row.
    pub const START: Self = Self { similarity: f64::INFINITY, column: 0 };

    /// The most similar first, and ties by column.
    fn rank(&self, other: &Self) -> Ordering {
        let by_value = other.similarity.partial_cmp(&self.similarity).unwrap_or(Ordering::Equal);
        by_value.then(self.column.cmp(&other.column))
    }
}

/// Leaves in `out` the `count` permitted entries that rank after `last`, in order, or as many as
/// there are. A listed row is short, and comes whole.
pub(super) fn next_entries(view: RowView, last: Entry, count: usize, out: &mut Vec<Entry>) {
    out.clear();
    match view {
        RowView::Whole(values) => vectorized!(select(values, last, count, out)),
        RowView::Listed(..) => {
            out.extend(view.entries().map(|(column, similarity)| Entry { similarity, column }));
        }
    }
    out.sort_unstable_by(Entry::rank);
}

/// Gathers what beats a floor, and raises the floor whenever twice enough has been gathered.
#[inline(always)]
fn select(values: &[f64], last: Entry, count: usize, out: &mut Vec<Entry>) {
    const STRETCH: usize = 256;
    let mut floor = -LIMIT;
    for (first, values) in (0..).step_by(STRETCH).zip(values.chunks(STRETCH)) {
        let wanted = |value| (value > floor) & (value <= last.similarity);
        for_each_match(values, wanted, |at, similarity| {
            let column = first + at as u32;
            if similarity < last.similarity || column > last.column {
                out.push(Entry { similarity, column });
            }
        });
        if out.len() >= 2 * count {
            floor = keep_first(out, count);
        }
    }
    if out.len() > count {
        keep_first(out, count);
    }
}

/// Returns the least similarity that is kept.
fn keep_first(entries: &mut Vec<Entry>, count: usize) -> f64 {
    let least = entries.select_nth_unstable_by(count - 1, Entry::rank).1.similarity;
    entries.truncate(count);
    least
}
