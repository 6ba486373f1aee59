//! The evidence for the clusters that are returned, and for the splits at the top of their tree.

use super::cells::Cells;
use super::evidence::CLEAR;
use super::hierarchy::Hierarchy;
use super::judge::Judge;
use super::partition::Partition;
use crate::Result;
use crate::tree::MergeList;
use rayon::prelude::*;

/// A cluster is tested against this many of its neighbours, from the most strongly tied.
const RIVALS: usize = 3;
/// Below this many splits from the top, one that is known to be clear is not measured.
const TESTED_SPLITS: usize = 20;

/// Each cluster's least separation from its neighbours; NaN for a single cluster.
pub fn of_clusters(cells: &Cells, judge: &Judge, clusters: &Partition) -> Result<Vec<f64>> {
    if clusters.count == 1 {
        return Ok(vec![f64::NAN]);
    }
    let (graph, members) = (cells.graph.contract(clusters)?, clusters.members()?);
    let centres = cells.centres_of(&cells.centres, clusters)?;
    let test =
        |a: usize, b: usize| judge.closely([members.of(a.min(b)), members.of(a.max(b))]).separation;
    let rivals = |own: usize| {
        let mut edges = graph.edges_of(own).to_vec();
        edges.sort_by(|a, b| graph.linkage(own, b).total_cmp(&graph.linkage(own, a)));
        edges.truncate(RIVALS);
        edges.into_iter().map(move |edge| (own.min(edge.to as usize), own.max(edge.to as usize)))
    };
    let mut pairs: Vec<_> = (0..clusters.count).flat_map(rivals).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let found: Vec<f64> = pairs.par_iter().map(|&(a, b)| test(a, b)).collect();
    let mut least = vec![f64::NAN; clusters.count];
    for ((a, b), separation) in pairs.into_iter().zip(found) {
        (least[a], least[b]) = (separation.min(least[a]), separation.min(least[b]));
    }
    // A cluster that no edge leaves is clearly apart, whatever a line to the nearest shows.
    least.par_iter_mut().enumerate().filter(|(_, least)| least.is_nan()).for_each(
        |(own, least)| {
            *least = test(own, centres.nearest(own).expect("there are two") as usize).max(CLEAR);
        },
    );
    Ok(least)
}

/// The separation of each of the merges between the `count` groups at the top of the `tree`.
/// The `chosen` clusters, which have these `separations`, are made of those groups.
pub fn of_splits(
    cells: &Cells,
    judge: &Judge,
    tree: &Hierarchy,
    count: usize,
    (chosen, separations): (&Partition, &[f64]),
) -> Result<Vec<f64>> {
    let groups = tree.cut(count);
    let top = tree.joins[cells.count() - count..].iter();
    let top = MergeList::from_joins(
        count,
        top.map(|&(a, b)| (groups.labels[a as usize], groups.labels[b as usize])),
    );
    // In the order of the leaves, the cells of each branch are one run.
    let (members, cluster_of) = (groups.members()?, groups.within(chosen));
    let (mut leaves, mut spans) = (Vec::new(), vec![0..0; count]);
    for group in top.leaf_order().into_iter().map(|group| group as usize) {
        spans[group] = leaves.len()..leaves.len() + members.of(group).len();
        leaves.extend_from_slice(members.of(group));
    }
    let mut weakest: Vec<f64> = (0..count).map(|group| separations[cluster_of.of(group)]).collect();
    let children: Vec<_> = top.children().collect();
    for &[a, b] in &children {
        spans.push(spans[a].start..spans[b].end);
        weakest.push(weakest[a].min(weakest[b]));
    }
    let separation = |(step, &[a, b]): (usize, &[usize; 2])| {
        // A branch of whole clusters is at least as far from the rest as the weakest of them.
        let floor = if step >= count - chosen.count { weakest[a].max(weakest[b]) } else { 0.0 };
        if floor >= CLEAR && count - step > TESTED_SPLITS {
            return floor;
        }
        judge.quickly([a, b].map(|branch| &leaves[spans[branch].clone()])).separation.max(floor)
    };
    Ok(children.par_iter().enumerate().map(separation).collect())
}
