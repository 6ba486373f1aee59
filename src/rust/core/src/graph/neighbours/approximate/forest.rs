//! Random projection trees, which lead a query to a few rows near it.
//!
//! Each node halves its rows by how much nearer they are to one of two of them than to the other.
//! Under the Euclidean distance that is a hyperplane, and it serves any other distance too.

use super::compact::{CompactRows, Query};
use crate::Result;
use crate::run::{memory, stop_if_cancelled};

/// A leaf has between half of this and this many rows.
const LEAF_ROWS: usize = 24;
/// In a blurred tree, half of this many rows on each side of a split change sides.
const BLURRED_ROWS: usize = 4;
const PARALLEL_ROWS: usize = 8192;

#[derive(Clone, Copy, Default)]
struct Split {
    pivots: [u32; 2],
    threshold: f32,
}

/// A node is a run of `rows`, and its children are the halves of that. Its split is the one at the
/// middle of its run of `splits`.
pub struct Tree {
    /// The rows, leaf by leaf.
    pub rows: Vec<u32>,
    splits: Vec<Split>,
    is_blurred: bool,
}

impl Tree {
    /// Grows a tree over all the targets. If it `is_blurred`, rows near a split go to either side:
    /// on a line all sharp trees agree, and no leaf would span a split.
    pub fn new(compact: &CompactRows, seed: u64, is_blurred: bool) -> Result<Self> {
        let count = compact.space.rows();
        let leaves = count.div_ceil(LEAF_ROWS).next_power_of_two();
        let mut splits = memory::filled(Split::default(), leaves - 1)?;
        let mut keyed = memory::collect((0..count as u32).map(|row| (0.0, row)))?;
        let random = fastrand::Rng::with_seed(seed);
        grow(compact, &mut keyed, &mut splits, random, is_blurred, &mut Query::default());
        Ok(Self { rows: memory::collect(keyed.iter().map(|&(_, row)| row))?, splits, is_blurred })
    }

    /// The place in the tree's order at which the query's leaf starts, and the rows of that leaf.
    pub fn leaf(&self, compact: &CompactRows, query: &Query) -> (usize, &[u32]) {
        let (mut start, mut rows, mut splits) = (0, &self.rows[..], &self.splits[..]);
        while !splits.is_empty() {
            let (half, middle) = (rows.len() / 2, splits.len() / 2);
            let mut margin = 0.0;
            compact.measure(query, &splits[middle].pivots, |_, key| {
                margin = term(compact, key, self.is_blurred) - margin
            });
            (start, rows, splits) = match margin < splits[middle].threshold {
                true => (start, &rows[..half], &splits[..middle]),
                false => (start + half, &rows[half..], &splits[middle + 1..]),
            };
        }
        (start, rows)
    }
}

/// A pivot's term in a margin. On a line, plain Manhattan margins tie outside the two pivots.
#[inline]
fn term(compact: &CompactRows, key: f32, is_blurred: bool) -> f32 {
    if is_blurred { compact.distance(key).powi(2) as f32 } else { key }
}

/// Splits the rows, and then each half, so the recursion is shallow.
fn grow(
    compact: &CompactRows,
    keyed: &mut [(f32, u32)],
    splits: &mut [Split],
    mut random: fastrand::Rng,
    is_blurred: bool,
    query: &mut Query,
) {
    if splits.is_empty() {
        return;
    }
    let first = random.usize(..keyed.len());
    let second = (first + random.usize(1..keyed.len())) % keyed.len();
    let pivots = [keyed[first].1, keyed[second].1];
    keyed.iter_mut().for_each(|entry| entry.0 = 0.0);
    for pivot in pivots {
        compact.load(compact.space, pivot as usize, query);
        for batch in keyed.chunks_mut(32) {
            stop_if_cancelled(0);
            let rows: [u32; 32] =
                std::array::from_fn(|at| batch.get(at).map_or(0, |entry| entry.1));
            let count = batch.len();
            let mut entries = batch.iter_mut();
            compact.measure(query, &rows[..count], |_, key| {
                let margin = &mut entries.next().expect("each row has an entry").0;
                *margin = term(compact, key, is_blurred) - *margin;
            });
        }
    }
    let (half, is_large) = (keyed.len() / 2, keyed.len() >= PARALLEL_ROWS);
    let threshold = keyed.select_nth_unstable_by(half, |a, b| a.0.total_cmp(&b.0)).1.0;
    let (low, high) = keyed.split_at_mut(half);
    let (low_splits, rest) = splits.split_at_mut(splits.len() / 2);
    let (own, high_splits) = rest.split_first_mut().expect("there is a split");
    *own = Split { pivots, threshold };
    if is_blurred {
        // The rows nearest to the split change sides by turns.
        let count = BLURRED_ROWS.min(low.len() / 4);
        let by_margin = |a: &(f32, u32), b: &(f32, u32)| a.0.total_cmp(&b.0);
        low.select_nth_unstable_by(count, |a, b| by_margin(b, a));
        high.select_nth_unstable_by(count, by_margin);
        low[..count]
            .iter_mut()
            .zip(high.iter_mut())
            .step_by(2)
            .for_each(|(a, b)| std::mem::swap(a, b));
    }
    let other = random.fork();
    if is_large {
        rayon::join(
            || grow(compact, low, low_splits, random, is_blurred, query),
            || grow(compact, high, high_splits, other, is_blurred, &mut Query::default()),
        );
    } else {
        grow(compact, low, low_splits, random, is_blurred, query);
        grow(compact, high, high_splits, other, is_blurred, query);
    }
}
