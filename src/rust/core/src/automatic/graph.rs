//! The weighted graph of the rows, or of clusters of them.

use super::partition::Partition;
use crate::Result;
use crate::run::simd::prefetch;
use crate::run::{memory, stop_if_cancelled};
use bytemuck::Zeroable;
use rayon::prelude::*;
use std::ops::Range;

/// A pass over the nodes has this many tasks at most, since each needs a table as long as they.
const TASKS: usize = 8;
const BATCH: usize = 64;
const LEAST_EDGES_PER_TASK: usize = 20_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Zeroable)]
pub struct Edge {
    pub to: u32,
    pub weight: f32,
}

/// Both directions of each edge. No edge joins a node to itself.
#[derive(Clone)]
pub struct Graph {
    /// Where the edges of each node are. Room that a task did not need lies between them.
    spans: Vec<Range<usize>>,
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

    /// Adds the weight of each edge to the label at its far end, unless that is the `own` one.
    #[inline(always)]
    pub fn add_except(&mut self, own: u32, edges: &[Edge], labels: &[u32]) {
        // Most edges stay in their cluster, and each addition to one sum would wait for the last.
        for edges in edges.chunks(BATCH) {
            let (mut others, mut count) = ([(0, 0.0); BATCH], 0);
            for edge in edges {
                let label = labels[edge.to as usize];
                others[count % BATCH] = (label, edge.weight);
                count += usize::from(label != own);
            }
            self.add(others[..count].iter().copied());
        }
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
    /// Lets `fill` append the edges of each node, which are no more than its `room`, with a
    /// `scratch` table for each task. The volumes are left empty.
    pub fn from_lists<S>(
        nodes: usize,
        room: impl Fn(usize) -> usize,
        scratch: impl Fn() -> S + Sync,
        fill: impl Fn(&mut S, usize, &mut Vec<Edge>) + Sync,
    ) -> Result<Self> {
        let mut spans = memory::reserved(nodes)?;
        let mut all = 0;
        spans.extend((0..nodes).map(|node| {
            let start = all;
            all += room(node);
            start..all
        }));
        let mut edges = memory::zeroed(all)?;
        let share = nodes.div_ceil((all / LEAST_EDGES_PER_TASK).clamp(1, TASKS));
        let mut rest = &mut edges[..];
        let with_room = spans.chunks_mut(share).map(|spans| {
            let length = spans[spans.len() - 1].end - spans[0].start;
            (spans, rest.split_off_mut(..length).expect("the room adds up"))
        });
        let tasks = Vec::from_iter(with_room).into_par_iter().enumerate();
        tasks.try_for_each(|(task, (spans, edges))| {
            memory::ensure(12 * nodes)?;
            let (mut scratch, mut own, first, mut used) =
                (scratch(), Vec::new(), spans[0].start, 0);
            for (node, span) in (task * share..).zip(spans) {
                stop_if_cancelled(node);
                own.clear();
                fill(&mut scratch, node, &mut own);
                edges[used..][..own.len()].copy_from_slice(&own);
                *span = first + used..first + used + own.len();
                used += own.len();
            }
            Ok::<_, crate::Error>(())
        })?;
        Ok(Self { spans, edges, volumes: Vec::new() })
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
        let members = clusters.members()?;
        let nodes = |own| if own < clusters.count && wanted(own) { members.of(own) } else { &[] };
        let room =
            |own| nodes(own).iter().map(|&node| self.spans[node as usize].len()).sum::<usize>();
        let fill = |votes: &mut Votes, own: usize, out: &mut Vec<Edge>| {
            nodes(own + 2).iter().take(4).for_each(|&node| self.prefetch_edges(node as usize));
            for &node in nodes(own) {
                stop_if_cancelled(node as usize);
                votes.add_except(own as u32, self.edges_of(node as usize), &clusters.labels);
            }
            out.extend(votes.drain().map(|(to, sum)| Edge { to, weight: sum as f32 }));
        };
        let graph = Self::from_lists(clusters.count, room, || Votes::new(clusters.count), fill)?;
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
        let graph = Self::from_lists(self.nodes(), |node| self.spans[node].len(), || (), thin)?;
        let volume =
            |node| (self.volumes[node] - self.degree(node)).max(1e-30) + graph.degree(node);
        Ok(Self { volumes: memory::collect((0..self.nodes()).map(volume))?, ..graph })
    }

    /// The same graph without the edges between `parts`.
    pub fn within(&self, parts: &Partition) -> Result<Self> {
        let graph = Self::from_lists(
            self.nodes(),
            |node| self.spans[node].len(),
            || (),
            |(), node, out| {
                let is_inside = |edge: &&Edge| parts.of(edge.to as usize) == parts.of(node);
                out.extend(self.edges_of(node).iter().filter(is_inside));
            },
        )?;
        Ok(Self { volumes: self.volumes.clone(), ..graph })
    }

    pub fn nodes(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub fn edges_of(&self, node: usize) -> &[Edge] {
        &self.edges[self.spans[node].clone()]
    }

    /// Starts to bring a node's first edges into the cache.
    #[inline]
    pub fn prefetch_edges(&self, node: usize) {
        (0..5).for_each(|line| prefetch(&self.edges, self.spans[node].start + 8 * line));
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
