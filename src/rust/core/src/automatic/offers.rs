//! The few other counts that are worth a look: good by the criterion, and unlike each other.

use super::cells::Cells;
use super::constants::SCORE_SCALE;
use super::evidence::Judge;
use super::hierarchy::Hierarchy;
use super::score::Score;
use crate::Result;
use crate::data::select::first_highest;
use rayon::prelude::*;

const MOST_OFFERS: usize = 4;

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
    let measure = |&count: &usize| {
        let clusters = tree.cut(count);
        let together = clusters.totals(&cells.masses).iter().map(|mass| (mass / all).powi(2)).sum();
        Ok((Score::new(cells, judge, &clusters)?.of_count(), together))
    };
    let levels: Vec<(f64, f64)> = counts.par_iter().map(measure).collect::<Result<_>>()?;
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
