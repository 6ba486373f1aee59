//! Merges clusters by average linkage on the graph (Bonald and others, 2018).
//!
//! Each round merges all the pairs that are each other's best, and contracts the graph. That gives
//! the tree of merging one pair at a time, in passes that threads can share.

use super::graph::Graph;
use super::partition::Partition;
use crate::Result;
use crate::run::{memory, stop_if_cancelled};
use rayon::prelude::*;
use std::borrow::Cow;

/// A merge of two clusters, each named by any one of its nodes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Merge {
    pub nodes: (u32, u32),
    pub linkage: f64,
}

/// A hasty merge has at least this share of the best linkage that either of its nodes has. With
/// less, more rows cross a border, and few rounds are saved.
const HASTE: f64 = 0.75;

/// The pairs of nodes that are each other's best, among those for which `is_open` is true.
pub fn mutual_pairs(graph: &Graph, is_open: impl Fn(u32, u32) -> bool + Sync) -> Vec<Merge> {
    pairs_among(&best_merges(graph, is_open))
}

/// The same pairs, and then others of nearly the best linkage. In many dimensions few pairs are
/// mutual, and each round costs a pass over all edges.
pub fn hasty_pairs(graph: &Graph, is_open: impl Fn(u32, u32) -> bool + Sync) -> Vec<Merge> {
    let bests = best_merges(graph, &is_open);
    let mut pairs = pairs_among(&bests);
    // The least linkage that each node would take, which is infinite once it has a partner.
    let least =
        |best: &Option<Merge>| best.map_or(f32::INFINITY, |best| (HASTE * best.linkage) as f32);
    let mut least: Vec<f32> = bests.iter().map(least).collect();
    for &Merge { nodes: (a, b), .. } in &pairs {
        (least[a as usize], least[b as usize]) = (f32::INFINITY, f32::INFINITY);
    }
    for node in 0..graph.nodes() {
        stop_if_cancelled(node);
        let mut best = (f64::from(least[node]), None);
        for edge in if best.0.is_finite() { graph.edges_of(node) } else { &[] } {
            let theirs = f64::from(least[edge.to as usize]);
            if theirs.is_finite() {
                let linkage = graph.linkage(node, edge);
                if linkage > best.0.max(theirs) && is_open(node as u32, edge.to) {
                    best = (linkage, Some(edge.to));
                }
            }
        }
        if let (linkage, Some(other)) = best {
            (least[node], least[other as usize]) = (f32::INFINITY, f32::INFINITY);
            pairs.push(Merge { nodes: (node as u32, other), linkage });
        }
    }
    pairs
}

/// The open merge of the highest linkage that each node has.
fn best_merges(graph: &Graph, is_open: impl Fn(u32, u32) -> bool + Sync) -> Vec<Option<Merge>> {
    // Both ends must rank an edge alike, though their sums of its weight may round apart.
    let best = |node: usize| {
        stop_if_cancelled(node);
        let edge = graph.strongest_edge(node, |to| is_open(node as u32, to))?;
        Some(Merge { nodes: (node as u32, edge.to), linkage: graph.linkage(node, edge) })
    };
    (0..graph.nodes()).into_par_iter().with_min_len(2048).map(best).collect()
}

fn pairs_among(bests: &[Option<Merge>]) -> Vec<Merge> {
    let choice = |node: u32| bests[node as usize].map(|merge| merge.nodes.1);
    let is_mutual = |&Merge { nodes: (a, b), .. }: &Merge| a < b && choice(b) == Some(a);
    let mut pairs: Vec<Merge> = bests.iter().flatten().copied().filter(is_mutual).collect();
    if pairs.is_empty() {
        // Ties can lead the choices round in a circle.
        pairs.extend(bests.iter().flatten().max_by(|a, b| a.linkage.total_cmp(&b.linkage)));
    }
    pairs
}

/// The first `most` merges, or all that the edges allow, from the highest linkage down.
pub fn merges(graph: &Graph, most: usize) -> Result<Vec<Merge>> {
    let mut all = memory::reserved(graph.nodes())?;
    let mut graph = Cow::Borrowed(graph);
    // A node of each cluster, and the linkage at which the cluster formed.
    let mut names = memory::collect((0..graph.nodes() as u32).map(|node| (node, f64::INFINITY)))?;
    loop {
        let pairs = mutual_pairs(&graph, |_, _| true);
        // No later merge has a higher linkage than the best that is open now.
        let next = pairs.iter().map(|pair| pair.linkage).fold(0.0, f64::max);
        if pairs.is_empty()
            || all.iter().filter(|made: &&Merge| made.linkage > next).count() >= most
        {
            all.sort_by(|a, b| b.linkage.total_cmp(&a.linkage));
            all.truncate(most);
            return Ok(all);
        }
        for &Merge { nodes: (a, b), linkage } in &pairs {
            let (a, b) = (a as usize, b as usize);
            let linkage = linkage.min(names[a].1).min(names[b].1);
            all.push(Merge { nodes: (names[a].0, names[b].0), linkage });
            (names[a].1, names[b].1) = (linkage, linkage);
        }
        let merged = Partition::of_joins(graph.nodes(), pairs.iter().map(|pair| pair.nodes));
        names = merged.firsts().into_iter().map(|first| names[first as usize]).collect();
        graph = Cow::Owned(graph.contract(&merged)?);
    }
}
