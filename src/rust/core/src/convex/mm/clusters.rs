//! The current clusters: their sizes, means, centroids and the edges between them.

use super::adjacency::Adjacency;
use crate::Result;
use crate::convex::padded::PaddedRows;
use crate::data::{Points, spatial_order, squared_distance};
use crate::graph::{Components, Weights};
use crate::run::simd::sum_in_lanes;
use crate::run::stop_if_cancelled;

/// Smaller weights, as a share of the largest, are raised to this, so that a finite penalty fuses
/// every edge.
const LEAST_WEIGHT: f64 = 1e-200;

/// The contracted graph. Each cluster lives in a slot; a slot whose cluster fused into another is
/// empty until the next packing.
#[derive(Clone)]
pub(super) struct Clusters {
    /// The number of rows in each slot. An empty slot has 0.
    pub size: Vec<f64>,
    /// One row of each slot's cluster.
    pub row: Vec<u32>,
    /// slots x columns: the mean of each cluster's rows
    pub mean: PaddedRows,
    /// slots x columns
    pub centroid: PaddedRows,
    /// Summed weights, as shares of the largest weight between two rows.
    pub edges: Adjacency,
    pub penalty: Penalty,
    /// The squared distances of the rows from their cluster's mean, summed.
    pub scatter: f64,
    /// The squared distances of the centroids from their means, times the sizes, summed.
    pub displacement: f64,
    pub count: usize,
}

/// Each slot's part of the penalty, at the present centroids. With `t = weight / distance`, each is
/// a sum over the slot's edges. None depends on lambda, so they carry over to the next one.
#[derive(Clone)]
pub(super) struct Penalty {
    /// slots x columns: the sum of `t * (own centroid - other centroid)`
    pub gradient: PaddedRows,
    /// The sum of `t`, which is the diagonal of the majorizing Laplacian.
    pub diagonal: Vec<f64>,
    /// The sum of `weight * distance`.
    pub value: Vec<f64>,
}

impl Clusters {
    /// Makes each row a cluster, with itself as the centroid. The penalty is not yet evaluated.
    pub fn singletons(points: &Points, weights: &Weights, largest_weight: f64) -> Result<Self> {
        let (rows, columns) = (points.rows(), points.columns());
        let order = spatial_order(points);
        let mut slot_of = vec![0; rows];
        for (slot, &row) in (0..).zip(&order) {
            slot_of[row as usize] = slot;
        }
        let mut mean = PaddedRows::zeros(rows, columns)?;
        let entries = weights.values().len();
        let mut edges = Adjacency::with_capacity(rows, entries + entries / 2)?;
        for (slot, &row) in order.iter().enumerate() {
            stop_if_cancelled(slot);
            mean.row_mut(slot)[..columns].copy_from_slice(points.row(row as usize));
            let (others, values) = weights.edges_of(row as usize);
            edges.push(
                others.iter().map(|&other| slot_of[other as usize]),
                values.iter().map(|w| (w / largest_weight).max(LEAST_WEIGHT)),
            );
        }
        Ok(Self {
            size: vec![1.0; rows],
            row: order,
            centroid: mean.clone(),
            mean,
            edges,
            penalty: Penalty {
                gradient: PaddedRows::zeros(rows, columns)?,
                diagonal: vec![0.0; rows],
                value: vec![0.0; rows],
            },
            scatter: 0.0,
            displacement: 0.0,
            count: rows,
        })
    }

    pub fn slots(&self) -> usize {
        self.size.len()
    }

    /// About how long a step takes on one thread.
    pub fn step_nanoseconds(&self) -> usize {
        self.edges.entries() * self.centroid.stride().max(8) / 2
    }

    pub fn occupied(&self) -> impl Iterator<Item = usize> {
        (0..self.slots()).filter(|&slot| self.size[slot] > 0.0)
    }

    /// The number of clusters that are left when every edge has fused.
    pub fn components(&self) -> usize {
        let mut sets = Components::singletons(self.slots());
        for slot in self.occupied() {
            for &other in self.edges.others(slot) {
                sets.join(other, slot as u32);
            }
        }
        sets.count() - (self.slots() - self.count)
    }

    /// The loss at this strength of the penalty: half the squared error, plus `strength` times the
    /// weighted distances.
    pub fn loss(&self, strength: f64) -> f64 {
        let both_directions = sum_in_lanes(&self.penalty.value);
        0.5 * (self.scatter + self.displacement + strength * both_directions)
    }

    /// A strength of the penalty below which no pair that is now apart can fuse; infinite without
    /// edges. At the optimum, a centroid is within `strength * summed weights / size` of its mean.
    pub fn earliest_fusion(&self, fusion_distance: f64) -> f64 {
        let speed = |slot| self.edges.weights(slot).iter().sum::<f64>() / self.size[slot];
        let speeds: Vec<f64> = (0..self.slots()).map(speed).collect();
        let mut earliest = f64::INFINITY;
        for slot in self.occupied() {
            stop_if_cancelled(slot);
            for other in self.edges.others(slot).iter().map(|&other| other as usize) {
                let apart = squared_distance(self.mean.row(slot), self.mean.row(other)).sqrt();
                let gap = (apart - fusion_distance).max(fusion_distance);
                earliest = earliest.min(gap / (speeds[slot] + speeds[other]));
            }
        }
        earliest
    }

    /// Removes the empty slots and the holes in the edge lists, once there are enough of them.
    pub fn pack_if_sparse(&mut self) -> Result<()> {
        if self.count * 6 > self.slots() * 5 && self.edges.holes() * 2 < self.edges.entries() {
            return Ok(());
        }
        let kept: Vec<u32> = self.occupied().map(|slot| slot as u32).collect();
        let Penalty { gradient, diagonal, value } = &mut self.penalty;
        for rows in [&mut self.mean, &mut self.centroid, gradient] {
            rows.keep(&kept);
        }
        for values in [&mut self.size, diagonal, value] {
            keep(values, &kept);
        }
        keep(&mut self.row, &kept);
        self.edges.keep(&kept)
    }
}

fn keep<T: Copy>(values: &mut Vec<T>, kept: &[u32]) {
    for (to, &from) in kept.iter().enumerate() {
        values[to] = values[from as usize];
    }
    values.truncate(kept.len());
}
