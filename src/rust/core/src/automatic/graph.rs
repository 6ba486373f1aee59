//! The weighted graph of the rows, or of clusters of them.

use super::constants::{GAP, NEIGHBOURS};
use super::grid::are_tied;
use super::partition::Partition;
use crate::Result;
use crate::graph::neighbours::Neighbour;
use crate::graph::{Neighbourhoods, group_by_row};
use crate::run::simd::prefetch;
use crate::run::{memory, stop_if_cancelled};
use rayon::prelude::*;

/// A pass over the nodes has this many tasks at most, since each needs a table as long as they.
const TASKS: usize = 8;
const LEAST_EDGES_PER_TASK: usize = 20_000;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Edge {
    pub to: u32,
    pub weight: f32,
}

/// Both directions of each edge. No edge joins a node to itself.
#[derive(Clone)]
pub struct Graph {
    bounds: Vec<usize>,
    edges: Vec<Edge>,
    /// The weight of all the edges of each node's rows, those between them included.
    pub volumes: Vec<f64>,
}

/// Sums of weights by label, of which only a few are in use at a time.
pub struct Votes {
    sums: Vec<f64>,
    /// The first `used` have a sum. There is one spare place.
    labels: Vec<u32>,
    used: usize,
}

impl Votes {
    pub fn new(labels: usize) -> Self {
        Self { sums: vec![0.0; labels], labels: vec![0; labels + 1], used: 0 }
    }

    /// Adds each weight, which is positive, to the sum of its label.
    #[inline(always)]
    pub fn add(&mut self, votes: impl Iterator<Item = (u32, f32)>) {
        let (sums, labels, mut used) = (&mut self.sums[..], &mut self.labels[..], self.used);
        for (label, weight) in votes {
            // Whether a label is new cannot be predicted, so no branch depends on it.
            let sum = &mut sums[label as usize];
            labels[used] = label;
            used += usize::from(sum.to_bits() == 0);
            *sum += f64::from(weight);
        }
        self.used = used;
    }

    pub fn get(&self, label: usize) -> f64 {
        self.sums[label]
    }

    /// Yields each label and its sum, and leaves none.
    pub fn drain(&mut self) -> impl Iterator<Item = (u32, f64)> {
        let labels = self.labels[..std::mem::take(&mut self.used)].iter();
        labels.map(|&label| (label, std::mem::take(&mut self.sums[label as usize])))
    }
}

impl Graph {
    /// Weighs an edge by its ranks in the two rows' lists, by the overlap of those lists, and by
    /// the rows' `masses`. Ranks make a sparse cluster hold together as well as a dense one.
    pub fn new(lists: &Neighbourhoods, masses: &[f64]) -> Result<Self> {
        let rows = lists.rows();
        let by_rank = Self::from_lists(
            rows,
            rows * lists.of(0).len(),
            || (),
            |(), row, edges| {
                weigh_ranks(lists.of(row), lists.of(row).len() + 1 == rows, edges);
            },
        )?;
        let near = |row: usize| {
            by_rank.edges_of(row).iter().take(NEIGHBOURS).map(|edge| edge.to as usize).chain([row])
        };
        let marks = || vec![u32::MAX; rows];
        let directed =
            Self::from_lists(rows, 8 * by_rank.edges.len(), marks, |marks, row, edges| {
                near(row).for_each(|other| marks[other] = row as u32);
                let own = near(row).count();
                edges.extend(by_rank.edges_of(row).iter().map(|&Edge { to, weight }| {
                    let both = near(to as usize)
                        .filter(|&other| marks[other] == row as u32)
                        .count()
                        .max(1);
                    let overlap = both as f64 / (own + near(to as usize).count() - both) as f64;
                    let factor = overlap.sqrt() * masses[row] * masses[to as usize];
                    Edge { to, weight: weight * factor as f32 }
                }));
            })?;
        drop(by_rank);
        let reversed = (0..rows).flat_map(|row| {
            directed
                .edges_of(row)
                .iter()
                .map(move |edge| (edge.to, Edge { to: row as u32, ..*edge }))
        });
        let (bounds, edges) = group_by_row(rows, reversed)?;
        let mut graph = Self::from_lists(
            rows,
            2 * edges.len(),
            || Votes::new(rows),
            |votes, row, out| {
                votes.add(directed.edges_of(row).iter().map(|edge| (edge.to, edge.weight)));
                let back = edges[bounds[row]..bounds[row + 1]].iter();
                votes.add(back.map(|edge| (edge.to, edge.weight)));
                out.extend(votes.drain().map(|(to, sum)| Edge { to, weight: sum as f32 }));
            },
        )?;
        graph.volumes = (0..rows).map(|row| graph.degree(row).max(1e-30)).collect();
        Ok(graph)
    }

    /// Lets `fill` append the edges of each node, with a `scratch` table for each task.
    fn from_lists<S>(
        nodes: usize,
        work: usize,
        scratch: impl Fn() -> S + Sync,
        fill: impl Fn(&mut S, usize, &mut Vec<Edge>) + Sync,
    ) -> Result<Self> {
        let share = nodes.div_ceil((work / LEAST_EDGES_PER_TASK).clamp(1, TASKS));
        let mut bounds = memory::filled(0, nodes + 1)?;
        let task = |(task, lengths): (usize, &mut [usize])| {
            memory::ensure(12 * nodes)?;
            let (mut scratch, mut edges, mut own) = (scratch(), Vec::new(), Vec::new());
            for (node, length) in (task * share..).zip(lengths) {
                stop_if_cancelled(node);
                fill(&mut scratch, node, &mut own);
                *length = own.len();
                memory::reserve(&mut edges, own.len())?;
                edges.append(&mut own);
            }
            Ok(edges)
        };
        let parts = bounds[1..].par_chunks_mut(share).enumerate().map(task);
        let parts = parts.collect::<Result<Vec<_>>>()?;
        (0..nodes).for_each(|node| bounds[node + 1] += bounds[node]);
        let mut edges = memory::reserved(bounds[nodes])?;
        parts.into_iter().for_each(|part| edges.extend(part));
        Ok(Self { bounds, edges, volumes: Vec::new() })
    }

    /// The graph of the clusters, with the weights between each two added up.
    pub fn contract(&self, clusters: &Partition) -> Result<Self> {
        self.contract_some(clusters, |_| true)
    }

    /// The same, but only the clusters that are `wanted` get their lists of edges.
    pub fn contract_some(
        &self,
        clusters: &Partition,
        wanted: impl Fn(usize) -> bool + Sync,
    ) -> Result<Self> {
        let (members, votes) = (clusters.members()?, || Votes::new(clusters.count));
        let graph =
            Self::from_lists(clusters.count, self.edges.len(), votes, |votes, own, out| {
                for &node in if wanted(own) { members.of(own) } else { &[] } {
                    stop_if_cancelled(node as usize);
                    votes.add(self.votes_of(node as usize, &clusters.labels));
                }
                let others = votes.drain().filter(|&(to, _)| to as usize != own);
                out.extend(others.map(|(to, sum)| Edge { to, weight: sum as f32 }));
            })?;
        Ok(Self { volumes: clusters.totals(&self.volumes), ..graph })
    }

    /// A graph with about `most` edges a node, and on average the same weight across any cut. An
    /// edge that is light for both its ends is dropped by lot, or else made heavier.
    pub fn thinned(&self, most: usize) -> Result<Self> {
        let least = |node| match self.edges_of(node).len() > most {
            true => (self.degree(node) / most as f64) as f32,
            false => 0.0,
        };
        let least = memory::collect((0..self.nodes()).map(least))?;
        let thin = |(): &mut (), node: usize, out: &mut Vec<Edge>| {
            for &Edge { to, weight } in self.edges_of(node) {
                let (a, b) = (node.min(to as usize), node.max(to as usize));
                let floor = least[a].min(least[b]);
                let lot = fastrand::Rng::with_seed((a as u64) << 32 | b as u64).f32();
                out.extend(
                    (weight >= lot * floor).then_some(Edge { to, weight: weight.max(floor) }),
                );
            }
        };
        let graph = Self::from_lists(self.nodes(), self.edges.len(), || (), thin)?;
        let volume =
            |node| (self.volumes[node] - self.degree(node)).max(1e-30) + graph.degree(node);
        Ok(Self { volumes: memory::collect((0..self.nodes()).map(volume))?, ..graph })
    }

    /// The same graph without the edges between `parts`.
    pub fn within(&self, parts: &Partition) -> Result<Self> {
        let graph = Self::from_lists(
            self.nodes(),
            self.edges.len(),
            || (),
            |(), node, out| {
                let is_inside = |edge: &&Edge| parts.of(edge.to as usize) == parts.of(node);
                out.extend(self.edges_of(node).iter().filter(is_inside));
            },
        )?;
        Ok(Self { volumes: self.volumes.clone(), ..graph })
    }

    pub fn nodes(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub fn edges_of(&self, node: usize) -> &[Edge] {
        &self.edges[self.bounds[node]..self.bounds[node + 1]]
    }

    /// Starts to bring a node's first edges into the cache.
    #[inline]
    pub fn prefetch_edges(&self, node: usize) {
        (0..5).for_each(|line| prefetch(&self.edges, self.bounds[node] + 8 * line));
    }

    /// The label at the far end of each of a node's edges, with its weight.
    #[inline]
    pub fn votes_of(&self, node: usize, labels: &[u32]) -> impl Iterator<Item = (u32, f32)> {
        self.edges_of(node).iter().map(move |edge| (labels[edge.to as usize], edge.weight))
    }

    /// The weight from a node to all others.
    pub fn degree(&self, node: usize) -> f64 {
        self.edges_of(node).iter().map(|edge| f64::from(edge.weight)).sum()
    }

    /// The weight of an edge over the volumes of its ends: the resolution under which modularity
    /// gains by merging them.
    #[inline]
    pub fn linkage(&self, node: usize, edge: &Edge) -> f64 {
        f64::from(edge.weight) / (self.volumes[node] * self.volumes[edge.to as usize])
    }

    /// The edge of the highest linkage among those that `is_open` accepts.
    pub fn strongest_edge(&self, node: usize, is_open: impl Fn(u32) -> bool) -> Option<&Edge> {
        let mut best = (0.0, None);
        for edge in self.edges_of(node) {
            let linkage = self.linkage(node, edge);
            if linkage > best.0 && is_open(edge.to) {
                best = (linkage, Some(edge));
            }
        }
        best.1
    }
}

/// Appends an edge of weight 1 / rank for each neighbour. Tied neighbours share their weights.
fn weigh_ranks(list: &[Neighbour], has_all_rows: bool, edges: &mut Vec<Edge>) {
    let Some(third) = list.get(2).or(list.last()) else { return };
    let reach = GAP * third.distance;
    let mut before = 0;
    for tied in list.chunk_by(|a, b| are_tied(a.distance, b.distance)) {
        let after = before + tied.len();
        // A tie for the last place may go on beyond the list, and rounding chose who is on it.
        if after == list.len() && !has_all_rows && 4 * before >= list.len() {
            break;
        }
        let mean =
            (before..after).map(|rank| 1.0 / (rank + 1) as f64).sum::<f64>() / tied.len() as f64;
        // Ranks cannot see a gap, and the list of a row in a small group reaches over one.
        let nearness =
            if tied[0].distance > reach && reach > 0.0 { reach / tied[0].distance } else { 1.0 };
        let weight = (mean * nearness * nearness).max(1e-12) as f32;
        edges.extend(tied.iter().map(|near| Edge { to: near.row, weight }));
        before = after;
    }
}
