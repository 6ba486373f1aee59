//! Finds the member of a cluster that would do the most good as a new exemplar.
//!
//! All swaps of a candidate are scored in one pass over the rows, as Whitaker did (INFOR 21, 1983):
//! the gain of adding it, less what an exemplar would lose, plus what the candidate wins back.

use super::solution::{AHEAD, Assignment, NewExemplar, Solution};
use crate::Result;
use crate::affinity::iteration::{greater, lesser};
use crate::data::select::first_highest;
use crate::run::simd::vectorized;

/// What else may happen when a candidate is added.
pub(super) struct Alternatives<'a> {
    /// By exemplar: what dropping it would lose. `None` if none may be dropped.
    pub losses: Option<&'a [f64]>,
    /// The least that must be paid elsewhere: 0 if the count is free, or else the least loss.
    pub least_loss: f64,
}

/// The best move that one cluster has found.
pub(super) struct Proposal {
    pub offer: NewExemplar,
    /// The exemplar that the candidate replaces best.
    pub replaces: Option<u32>,
    pub score: f64,
}

/// Picks at most `most` members, ascending: those that scored best before, those with the highest
/// similarity to the exemplar plus preference, and random ones.
pub(super) fn pick_candidates(
    solution: &Solution,
    exemplar: u32,
    scores: &[f64],
    most: usize,
    random: &mut fastrand::Rng,
) -> Vec<u32> {
    let members = solution.members[exemplar as usize].iter();
    let mut rows: Vec<u32> = members.copied().filter(|&row| row != exemplar).collect();
    if rows.len() > most {
        let mut bring_forward = |from: usize, count: usize, key: &dyn Fn(u32) -> f64| {
            let mut keyed: Vec<_> = rows[from..].iter().map(|&row| (key(row), row)).collect();
            keyed.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            rows[from..].iter_mut().zip(keyed).for_each(|(row, keyed)| *row = keyed.1);
        };
        bring_forward(0, most / 2, &|row| scores[row as usize]);
        bring_forward(most / 2, most / 4, &|row| {
            solution.assignment(row).value + solution.objective.preference(row)
        });
        for place in most / 2 + most / 4..most {
            // Drawn in 32 bits, which give the same numbers on every platform.
            let other = random.u32(place as u32..rows.len() as u32);
            rows.swap(place, other as usize);
        }
        rows.truncate(most);
    }
    rows.sort_unstable();
    rows
}

/// Scores `candidates`, which ascend and share a cluster, on the rows of `affected`, which are
/// grouped by cluster and include the candidates. Returns each one's score, and the exemplar that
/// it replaces.
pub(super) fn score(
    solution: &Solution,
    candidates: &[u32],
    affected: &[u32],
    alternatives: &Alternatives,
) -> Result<Vec<(f64, Option<u32>)>> {
    let objective = solution.objective;
    let own: Vec<_> = candidates.iter().map(|&row| solution.assignment(row)).collect();
    let own_gain = |(&row, now): (&u32, &Assignment)| objective.preference(row) - now.value;
    let mut gains: Vec<f64> = candidates.iter().zip(&own).map(own_gain).collect();
    let mut won_back = vec![0.0; candidates.len()];
    let mut best = vec![(f64::NEG_INFINITY, None); candidates.len()];
    let mut close_cluster = |exemplar: u32, won_back: &mut [f64]| {
        let Some(losses) = alternatives.losses else { return };
        for ((best, won_back), own) in best.iter_mut().zip(won_back).zip(&own) {
            // A candidate does not suffer the loss of its own exemplar.
            let spared = if own.exemplar == exemplar { own.value - own.fallback } else { 0.0 };
            let net = std::mem::take(won_back) + spared - losses[exemplar as usize];
            if net > best.0 {
                *best = (net, Some(exemplar));
            }
        }
    };

    let mut cluster = solution.assignment(affected[0]).exemplar;
    let (mut assignments, mut later) = (Vec::new(), affected.iter().skip(AHEAD));
    objective.visit(affected, candidates, |rows, values| {
        later.by_ref().take(rows.len()).for_each(|&row| solution.prefetch(row));
        assignments.clear();
        assignments.extend(rows.iter().map(|&row| (row, solution.assignment(row))));
        vectorized!(for (&(row, now), values) in
            assignments.iter().zip(values.chunks_exact_mut(candidates.len()))
        {
            if now.exemplar != cluster {
                close_cluster(std::mem::replace(&mut cluster, now.exemplar), &mut won_back);
            }
            if now.exemplar == own[0].exemplar
                && let Ok(place) = candidates.binary_search(&row)
            {
                values[place] = objective.floor;
            }
            // An exemplar stays its own, however similar another is.
            let ceiling = if now.exemplar == row { f64::INFINITY } else { now.value };
            for ((gain, won_back), &value) in gains.iter_mut().zip(&mut won_back).zip(&*values) {
                *gain += greater(value - ceiling, 0.0);
                *won_back += greater(lesser(value, ceiling) - now.fallback, 0.0);
            }
        });
    })?;
    close_cluster(cluster, &mut won_back);
    let total = |(gain, (net, replaces)): (f64, (f64, _))| {
        (gain + net.max(-alternatives.least_loss), replaces)
    };
    Ok(gains.into_iter().zip(best).map(total).collect())
}

/// The best of the scored candidates, if it scores above `least`.
pub(super) fn propose(
    solution: &Solution,
    (candidates, scores): (&[u32], &[(f64, Option<u32>)]),
    affected: &[u32],
    least: f64,
) -> Option<Proposal> {
    let (best, score) = first_highest(scores.iter().map(|&(score, _)| score).enumerate())?;
    let offer = || offer(solution, candidates[best], affected);
    (score > least).then(|| Proposal { offer: offer(), replaces: scores[best].1, score })
}

/// Offers `candidate` to those of `affected` that would remember it.
pub(super) fn offer(solution: &Solution, candidate: u32, affected: &[u32]) -> NewExemplar {
    let others = affected.iter().filter(|&&row| row != candidate);
    let all = others.map(|&row| (row, solution.objective.similarity(row, candidate)));
    let is_wanted = |&(row, similarity): &(u32, f64)| {
        similarity > solution.objective.floor.max(solution.nearest[row as usize].least())
    };
    let mut similarities: Vec<_> = all.filter(is_wanted).collect();
    similarities.sort_unstable_by_key(|&(row, _)| row);
    NewExemplar { candidate, similarities }
}
