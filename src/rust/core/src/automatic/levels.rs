//! Clusterings from fine to coarse, as modularity gives them while its resolution falls.
//!
//! Each level merges a few clusters of the one before. Groups of cells, and then single cells, move
//! to a better cluster, which mends early mistakes. So the levels are only roughly nested.

use super::cells::Cells;
use super::graph::{Graph, Votes};
use super::linkage;
use super::partition::Partition;
use crate::Result;
use crate::run::{Run, stop_if_cancelled};
use std::collections::VecDeque;

/// Each level has this many times fewer clusters than the last. Closer ones hardly differ.
const COUNT_RATIO: f64 = 1.15;
/// Many clusters of a few cells each are seldom the answer, and merge in longer steps.
const MANY_CLUSTERS: usize = 200;
const FEW_CELLS: usize = 8;
/// The groups that move together are earlier levels, each with this many times fewer than the last.
const GROUP_RATIO: usize = 3;

/// The levels, from single cells to the components of the graph.
pub fn levels(cells: &Cells, run: &Run) -> Result<Vec<Partition>> {
    let mut levels = vec![Partition::singletons(cells.count())];
    let mut groups: Vec<Partition> = Vec::new();
    loop {
        run.check()?;
        let last = &levels[levels.len() - 1];
        run.progress(1.0 - (last.count as f64).log(cells.count() as f64));
        let is_hasty = last.count > (cells.count() / FEW_CELLS).max(MANY_CLUSTERS);
        let wanted = if is_hasty { last.count / 3 } else { last.count - coarser_count(last.count) };
        let made = linkage::merges(&cells.graph.contract(last)?, wanted)?;
        let Some(resolution) = made.last().map(|merge| merge.linkage) else { return Ok(levels) };
        let mut level =
            last.then(&Partition::of_joins(last.count, made.iter().map(|merge| merge.nodes)));
        for finer in groups.iter().rev() {
            let pieces = finer.meet(&level);
            level = pieces.then(&moved(
                &cells.graph.contract(&pieces)?,
                &pieces.within(&level),
                resolution,
            ));
        }
        level = moved(&cells.graph, &level, resolution);
        if GROUP_RATIO * level.count < groups.last().map_or(cells.count(), |group| group.count) {
            groups.push(level.clone());
        }
        levels.push(level);
    }
}

/// Moves single nodes for as long as that raises the modularity at this `resolution`. At 0, each
/// node ends in the cluster to which it has the most weight.
pub fn moved(graph: &Graph, clusters: &Partition, resolution: f64) -> Partition {
    let (mut labels, mut volumes) = (clusters.labels.clone(), clusters.totals(&graph.volumes));
    let mut waiting: VecDeque<usize> = (0..graph.nodes()).collect();
    let (mut is_waiting, mut votes) = (vec![true; graph.nodes()], Votes::new(clusters.count));
    while let Some(node) = waiting.pop_front() {
        stop_if_cancelled(node);
        is_waiting[node] = false;
        let (own, volume) = (labels[node], graph.volumes[node]);
        votes.add(graph.votes_of(node, &labels));
        volumes[own as usize] -= volume;
        let gain = |label: u32, weight: f64| weight - resolution * volume * volumes[label as usize];
        // The margin is above the rounding of the weights, so that no moves go round in a circle.
        let staying = (own, gain(own, votes.get(own as usize)) + 1e-6 * volume);
        let gains = votes.drain().map(|(label, weight)| (label, gain(label, weight)));
        let (best, _) = gains.fold(staying, |best, next| if next.1 > best.1 { next } else { best });
        volumes[best as usize] += volume;
        if best != own {
            labels[node] = best;
            for other in graph.edges_of(node).iter().map(|edge| edge.to as usize) {
                if labels[other] != best && !std::mem::replace(&mut is_waiting[other], true) {
                    waiting.push_back(other);
                }
            }
        }
    }
    Partition::new(labels)
}

/// The number of clusters in the level after one of `count`.
pub fn coarser_count(count: usize) -> usize {
    ((count as f64 / COUNT_RATIO).ceil() as usize).min(count - 1)
}
