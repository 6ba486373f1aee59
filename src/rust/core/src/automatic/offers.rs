//! The few other counts that are worth a look: good by the criterion, and unlike each other.

use super::cells::Cells;
use super::constants::SCORE_SCALE;
use super::hierarchy::Hierarchy;
use super::judge::Judge;
use super::score::Draft;
use crate::Result;
use crate::data::select::first_highest;
use rayon::prelude::*;

const MOST_OFFERS: usize = 4;
/// A level that is this many steps of the score's scale behind the best few has a twentieth of
/// their chance at most, so its boundaries are not tested.
const HOPELESS: f64 = 3.0;

/// Counts other than the `chosen` one, best first.
///
/// Any level may be the one that the user wants, and a better or a coarser one is the likelier.
/// Each offer adds most to the expected agreement between that level and the nearest on the list.
pub fn offers(cells: &Cells, judge: &Judge, tree: &Hierarchy, chosen: usize) -> Result<Vec<usize>> {
    let mut counts: Vec<usize> = tree.counts.iter().copied().chain(2..10).collect();
    counts.retain(|&count| count > 1 && cells.can_score(count));
    counts.push(chosen);
    counts.sort_unstable();
    counts.dedup();
    let all: f64 = cells.masses.iter().sum();
    let draft = |&count: &usize| Draft::new(cells, &tree.cut(count));
    let drafts: Vec<Draft> = counts.par_iter().map(draft).collect::<Result<_>>()?;
    let mut hopes = Vec::from_iter(drafts.iter().map(|draft| draft.at_best.of_count()));
    hopes.sort_by(|a, b| b.total_cmp(a));
    let least = hopes.get(MOST_OFFERS).map_or(f64::MIN, |hope| hope - HOPELESS * SCORE_SCALE);
    let measure = |(&count, draft): (&usize, &Draft)| {
        let clusters = tree.cut(count);
        let together = clusters.totals(&cells.masses).iter().map(|mass| (mass / all).powi(2)).sum();
        let score = match draft.at_best.of_count() < least {
            true => draft.at_best,
            false => draft.score(judge, &clusters)?,
        };
        Ok((score.of_count(), together))
    };
    let levels: Vec<(f64, f64)> =
        counts.par_iter().zip(&drafts).map(measure).collect::<Result<_>>()?;
    let agreement = |a: usize, b: usize| nested_rand(levels[a].1, levels[b].1);
    let chance = |at: usize| (levels[at].0 / SCORE_SCALE).exp() / (counts[at] as f64).sqrt();
    let chances: Vec<f64> = (0..counts.len()).map(chance).collect();

    let mut listed = vec![counts.partition_point(|&count| count < chosen)];
    while listed.len() <= MOST_OFFERS {
        let expected = |next: usize| {
            let nearest = |wanted| {
                listed.iter().chain([&next]).map(|&at| agreement(wanted, at)).fold(0.0, f64::max)
            };
            (next, (0..counts.len()).map(|wanted| chances[wanted] * nearest(wanted)).sum())
        };
        let unlisted = (0..counts.len()).filter(|at| !listed.contains(at));
        let Some((next, _)) = first_highest(unlisted.map(expected)) else { break };
        listed.push(next);
    }
    listed[1..].sort_by(|&a, &b| levels[b].0.total_cmp(&levels[a].0));
    Ok(listed[1..].iter().map(|&at| counts[at]).collect())
}

/// The adjusted Rand index of two nested clusterings, from the shares of pairs that they join.
fn nested_rand(a: f64, b: f64) -> f64 {
    if a == b { 1.0 } else { (a.min(b) - a * b) / (a.midpoint(b) - a * b) }
}
