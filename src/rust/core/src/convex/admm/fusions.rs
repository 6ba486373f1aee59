//! Which rows, or columns, have fused so far. An edge has fused for good once its `V` has been 0.

use super::side::Side;
use super::solver::Partition;
use crate::data::squared_distance;
use crate::graph::Components;
use crate::tree::MergeList;

#[derive(Debug, PartialEq)]
pub struct FusionTree {
    pub tree: MergeList,
    /// The step, from 1, of each merge.
    pub steps: Vec<u32>,
}

pub(super) struct Fusions {
    /// The clusters, as sets of slots.
    clusters: Components,
    /// The edges between different clusters.
    open: Vec<u32>,
    /// A row from each cluster of each merge.
    joins: Vec<(u32, u32)>,
    steps: Vec<u32>,
}

impl Fusions {
    pub fn new(side: &Side) -> Self {
        let (clusters, open) =
            (Components::singletons(side.edges.slots()), (0..side.edges.len() as u32).collect());
        Self { clusters, open, joins: Vec::new(), steps: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.clusters.count()
    }

    pub fn has_merged(&self) -> bool {
        !self.joins.is_empty()
    }

    pub fn is_finished(&self) -> bool {
        self.open.is_empty()
    }

    pub fn fused_at(&self, side: &Side, radius: f64) -> Vec<u32> {
        self.open.iter().copied().filter(|&edge| side.is_fused(edge as usize, radius)).collect()
    }

    /// Counts the merges that these edges would make, and stops counting at two.
    pub fn merges_up_to_two(&mut self, side: &Side, edges: &[u32]) -> usize {
        let mut pairs = edges.iter().map(|&edge| {
            let [a, b] = side.edges.ends[edge as usize].map(|slot| self.clusters.root(slot));
            (a.min(b), a.max(b))
        });
        pairs.next().map_or(0, |first| 1 + usize::from(pairs.any(|pair| pair != first)))
    }

    /// Merges along the `fused` edges, starting with those that were shortest before the step.
    pub fn merge(&mut self, side: &Side, fused: &mut [u32], step: usize) {
        let Side { edges, sizes, .. } = side;
        fused.sort_by(|&a, &b| {
            sizes[a as usize].previous_v_squared.total_cmp(&sizes[b as usize].previous_v_squared)
        });
        for &edge in fused.iter() {
            let [a, b] = edges.ends[edge as usize];
            if self.clusters.join(a, b) {
                self.joins.push((edges.row[a as usize], edges.row[b as usize]));
                self.steps.push(step as u32);
            }
        }
        if !fused.is_empty() {
            self.open.retain(|&edge| {
                let [a, b] = edges.ends[edge as usize];
                self.clusters.root(a) != self.clusters.root(b)
            });
        }
    }

    pub fn tree(&self) -> FusionTree {
        let tree =
            MergeList::from_joins(self.count() + self.joins.len(), self.joins.iter().copied());
        FusionTree { tree, steps: self.steps.clone() }
    }

    /// The clusters of the slots, numbered as the tree numbers them.
    pub fn partition(&self, side: &Side) -> Partition {
        let by_row = self.tree().tree.labels_after(self.joins.len());
        Partition {
            labels: side.edges.row.iter().map(|&row| by_row[row as usize]).collect(),
            count: self.count(),
        }
    }

    /// A gamma below which no clusters can meet: each coordinate of a centroid is within
    /// `gamma * summed weights / size` of the cluster's mean. `means` is clusters x coordinates.
    pub fn earliest_meeting(&self, side: &Side, partition: &Partition, means: &[f64]) -> f64 {
        let width = means.len() / partition.count;
        let mean = |label: usize| &means[label * width..][..width];
        let ends = |edge: u32| {
            side.edges.ends[edge as usize].map(|slot| partition.labels[slot as usize] as usize)
        };
        let (mut weight_sums, sizes) = (vec![0.0; partition.count], partition.sizes());
        for &edge in &self.open {
            ends(edge)
                .into_iter()
                .for_each(|label| weight_sums[label] += side.edges.weight[edge as usize]);
        }
        let meeting = |&edge: &u32| {
            let [a, b] = ends(edge);
            let gap = (squared_distance(mean(a), mean(b)) / width as f64).sqrt();
            gap / (weight_sums[a] / sizes[a] + weight_sums[b] / sizes[b])
        };
        self.open.iter().map(meeting).fold(f64::INFINITY, f64::min)
    }
}
