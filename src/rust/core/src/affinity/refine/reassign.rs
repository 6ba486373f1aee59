//! Lets rows choose again among the exemplars.

use super::solution::{NearestExemplars, Solution};
use crate::Result;
use crate::run::simd::{for_each_match, vectorized};
use rayon::prelude::*;

/// A row looks at the exemplars that are most similar to its own: at least this many, and more
/// while all rows together make no more than `CHEAP_PAIRS` comparisons.
const LEAST_NEARBY: usize = 64;
const CHEAP_PAIRS: usize = 1 << 21;
const ROWS_PER_TASK: usize = 1024;
/// Rows are written back in batches, so that their nearest exemplars are never all held twice.
const CLUSTERS_PER_BATCH: usize = 512;

/// Which rows look for better exemplars, and how far.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// In the clusters that changed, rows that know of few exemplars look at nearby ones.
    Depleted,
    /// Every row looks at nearby exemplars.
    Nearby,
    /// Every row finds its most similar exemplar of all.
    Exact,
}

/// Updates the rows' nearest exemplars. No row's value falls, and the members end in order.
pub(super) fn reassign(solution: &mut Solution, scope: Scope) -> Result<()> {
    solution.regroup();
    let exemplars = solution.exemplars();
    let is_due = |&exemplar: &u32| scope != Scope::Depleted || solution.changed[exemplar as usize];
    let due: Vec<u32> = exemplars.iter().copied().filter(is_due).collect();
    for batch in due.chunks(CLUSTERS_PER_BATCH) {
        let frozen = &*solution;
        let per_task = batch.len().div_ceil(2 * rayon::current_num_threads());
        let lists = batch.par_chunks(per_task).map(|own| nearby(frozen, own, &exemplars, scope));
        let lists: Vec<_> = lists.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        let tasks = batch.par_iter().zip(&lists).flat_map(|(&exemplar, nearby)| {
            let runs = frozen.members[exemplar as usize].par_chunks(ROWS_PER_TASK);
            runs.map(move |rows| choose(frozen, rows, nearby, scope))
        });
        for (row, nearest) in tasks.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            solution.nearest[row as usize] = nearest;
        }
    }
    solution.regroup();
    Ok(())
}

/// For each of the exemplars `own`: those that its rows should look at, ascending.
fn nearby(solution: &Solution, own: &[u32], all: &[u32], scope: Scope) -> Result<Vec<Vec<u32>>> {
    let objective = solution.objective;
    if objective.source.is_sparse() {
        return Ok(own.iter().map(|&exemplar| vec![exemplar]).collect());
    }
    let count = LEAST_NEARBY.max(CHEAP_PAIRS / objective.rows());
    if all.len() <= count {
        return Ok(vec![all.to_vec(); own.len()]);
    }
    let (mut found, mut sorted) = (Vec::new(), Vec::new());
    objective.visit(own, all, |own, values| {
        for (&exemplar, values) in own.iter().zip(values.chunks_exact(all.len())) {
            let least = if scope == Scope::Exact {
                let members = solution.members[exemplar as usize].iter();
                let others = members.filter(|&&row| row != exemplar);
                let values = others.map(|&row| solution.assignment(row).value);
                let lowest = values.fold(f64::INFINITY, f64::min);
                // A clamped value says nothing of the distance.
                let known = Some(lowest).filter(|&lowest| lowest > objective.floor);
                known.and_then(|lowest| objective.source.at_twice_the_distance(lowest))
            } else {
                values.clone_into(&mut sorted);
                Some(*sorted.select_nth_unstable_by(count - 1, |a, b| b.total_cmp(a)).1)
            };
            let is_near = |value: f64| least.is_none_or(|least| value >= least);
            let near = all.iter().zip(values).filter(|&(&e, &s)| e == exemplar || is_near(s));
            found.push(near.map(|(&other, _)| other).collect());
        }
    })?;
    Ok(found)
}

/// The best of `nearby` for each row. The row of a sparse source also looks at all that it lists.
fn choose(
    solution: &Solution,
    rows: &[u32],
    nearby: &[u32],
    scope: Scope,
) -> Result<Vec<(u32, NearestExemplars)>> {
    let objective = solution.objective;
    let known = rows.iter().map(|&row| (row, solution.nearest[row as usize]));
    let mut chosen: Vec<_> =
        known.filter(|(_, nearest)| scope != Scope::Depleted || nearest.is_depleted()).collect();
    let rows: Vec<u32> = chosen.iter().map(|&(row, _)| row).collect();
    let mut pending = chosen.iter_mut();
    objective.visit(&rows, nearby, |_, values| {
        vectorized!(for (values, (row, nearest)) in
            values.chunks_exact(nearby.len()).zip(&mut pending)
        {
            let (listed, similarities) =
                objective.source.sparse_row(*row as usize).unwrap_or_default();
            for (&other, &similarity) in listed.iter().zip(similarities) {
                if solution.is_exemplar[other as usize] {
                    nearest.insert(other, similarity.max(objective.floor));
                }
            }
            for (nearby, values) in nearby.chunks(64).zip(values.chunks(64)) {
                let least = nearest.least();
                for_each_match(
                    values,
                    |value| value >= least,
                    |at, similarity| {
                        if nearby[at] != *row && similarity >= nearest.least() {
                            nearest.insert(nearby[at], similarity);
                        }
                    },
                );
            }
        });
    })?;
    Ok(chosen)
}
