//! Exact neighbours in few columns, with candidates from a k-d tree.

use super::neighbour::{KNearest, Neighbour};
use crate::data::Points;
use crate::run::{Run, memory, run_uninterruptible};
use crate::{Error, Result};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use rayon::prelude::*;
use std::num::NonZero;

const QUERIES_PER_TASK: usize = 128;

/// Writes the `k` nearest targets of each query to `found`. Rows are padded with zeros to `WIDTH`.
pub(super) fn search<const WIDTH: usize>(
    [queries, targets]: [&Points; 2],
    k: usize,
    found: &mut [Neighbour],
    run: &Run,
) -> Result<()> {
    let padded = memory::collect((0..targets.rows()).map(|row| pad::<WIDTH>(targets.row(row))))?;
    // The tree's copy of the rows, and the order and the nodes that it sorts them by.
    let bytes = targets.rows() * (size_of::<[f64; WIDTH]>() + 32);
    let (tree, padded) = run_uninterruptible(targets.rows(), bytes, move || {
        let tree = ImmutableKdTree::<f64, WIDTH>::new_from_slice(&padded);
        Ok((tree.map_err(|cause| Error::Internal(cause.to_string()))?, padded))
    })?;

    let fill = |mut list: KNearest| {
        let query = pad::<WIDTH>(list.query);
        // One row more than needed shows whether the last place is tied. If so, ask for more.
        let mut asked = k + 1;
        loop {
            let count = NonZero::new(asked.min(targets.rows())).expect("there are targets");
            let near = tree.query(&query).nearest_n::<SquaredEuclidean<f64>>(count).execute();
            for candidate in &near {
                list.offer(candidate.item, &padded[candidate.item as usize]);
            }
            let complete = near.last().is_none_or(|last| last.distance > list.reach());
            if complete || asked >= targets.rows() {
                return;
            }
            list.best.fill(Neighbour::NONE);
            asked *= 2;
        }
    };
    let tasks = found.par_chunks_mut(QUERIES_PER_TASK * k).enumerate();
    let tally = run.tally(tasks.len());
    tasks.try_for_each(|(task, lists)| {
        for (row, best) in (task * QUERIES_PER_TASK..).zip(lists.chunks_exact_mut(k)) {
            run.check()?;
            fill(KNearest { query: queries.row(row), best });
        }
        tally();
        Ok(())
    })
}

fn pad<const WIDTH: usize>(row: &[f64]) -> [f64; WIDTH] {
    std::array::from_fn(|column| row.get(column).copied().unwrap_or(0.0))
}
