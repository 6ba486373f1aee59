//! Clusters of points by their means: silhouettes, Ward's merges and Lloyd's steps.

use super::graph::Graph;
use super::partition::Partition;
use crate::Result;
use crate::data::Points;
use crate::data::select::first_highest;
use crate::data::sums::{add_scaled, apart};
use crate::run::simd::vectorized;
use crate::run::{memory, stop_if_cancelled};
use rayon::prelude::*;

/// This many points give a mean silhouette to two digits.
const PROBES: usize = 2000;
const FEW_CLUSTERS: usize = 32;
/// Later steps of Lloyd's move few points.
const MOST_STEPS: usize = 20;

/// The mean of each cluster.
pub fn means(points: &Points, masses: &[f64], clusters: &Partition) -> Result<Points> {
    let (width, totals) = (points.columns(), clusters.totals(masses));
    let mut means = memory::filled(0.0, clusters.count * width)?;
    vectorized!(for (item, mass) in masses.iter().enumerate() {
        stop_if_cancelled(item);
        let own = clusters.of(item);
        add_scaled(&mut means[own * width..][..width], mass / totals[own], points.row(item));
    });
    Ok(Points::from_rows(means, width))
}

/// Each cluster's sum of squared distances to its mean among `centres`.
fn scatters(points: &Points, masses: &[f64], clusters: &Partition, centres: &Points) -> Vec<f64> {
    let mut squares = vec![0.0; clusters.count];
    vectorized!(for (item, mass) in masses.iter().enumerate() {
        let own = clusters.of(item);
        squares[own] += mass * apart(points.row(item), centres.row(own));
    });
    squares
}

/// The sum of squares within the clusters.
pub fn sum_of_squares(points: &Points, masses: &[f64], clusters: &Partition) -> Result<f64> {
    Ok(scatters(points, masses, clusters, &means(points, masses, clusters)?).iter().sum())
}

/// The mean silhouette, with the root mean square for the mean of the distances to a cluster.
///
/// Of many clusters, only those that touch a point's own in their `graph` are tried as its nearest.
pub fn silhouette(
    points: &Points,
    masses: &[f64],
    clusters: &Partition,
    graph: &Graph,
) -> Result<f64> {
    let (centres, totals) = (means(points, masses, clusters)?, clusters.totals(masses));
    let squares = scatters(points, masses, clusters, &centres);
    let variances: Vec<f64> = squares.iter().zip(&totals).map(|(sum, all)| sum / all).collect();
    let width = |&item: &usize| {
        stop_if_cancelled(item);
        let (own, point, mut nearest) = (clusters.of(item), points.row(item), f64::INFINITY);
        let touching = if clusters.count > FEW_CLUSTERS { graph.edges_of(own) } else { &[] };
        let count = if touching.is_empty() { clusters.count } else { touching.len() };
        vectorized!(for at in 0..count {
            let other = touching.get(at).map_or(at, |edge| edge.to as usize);
            if other != own {
                nearest = nearest.min(apart(point, centres.row(other)) + variances[other]);
            }
        });
        let within = apart(point, centres.row(own)) + variances[own];
        let (inner, outer) = ((within * totals[own] / (totals[own] - 1.0)).sqrt(), nearest.sqrt());
        let width = (outer - inner) / outer.max(inner);
        if width.is_finite() { masses[item] * width } else { 0.0 }
    };
    let probes: Vec<usize> = (0..masses.len()).step_by(masses.len().div_ceil(PROBES)).collect();
    let widths: Vec<f64> = probes.par_iter().with_min_len(256).map(width).collect();
    Ok(widths.iter().sum::<f64>() / probes.iter().map(|&item| masses[item]).sum::<f64>())
}

/// Points that merge, each at the mean of those that it has taken in.
pub struct Centres {
    points: Points,
    masses: Vec<f64>,
}

impl Centres {
    pub fn new(points: Points, masses: Vec<f64>) -> Self {
        Self { points, masses }
    }

    /// What merging two would add to the sum of squares.
    pub fn cost(&self, a: usize, b: usize) -> f64 {
        let (ours, theirs) = (self.masses[a], self.masses[b]);
        apart(self.points.row(a), self.points.row(b)) * (ours * theirs / (ours + theirs))
    }

    /// The other point that is cheapest to merge with.
    pub fn nearest(&self, own: usize) -> Option<u32> {
        stop_if_cancelled(0);
        let others = (0..self.masses.len()).filter(|&other| other != own);
        first_highest(others.map(|other| (other as u32, -self.cost(own, other)))).map(|best| best.0)
    }

    pub fn merge(&mut self, keeper: usize, other: usize) {
        self.masses[keeper] += self.masses[other];
        let (share, width) = (self.masses[other] / self.masses[keeper], self.points.columns());
        let cells = self.points.flat_mut();
        for column in 0..width {
            let step = cells[other * width + column] - cells[keeper * width + column];
            cells[keeper * width + column] += share * step;
        }
    }

    /// Ward's merges of these `items`, the cheapest first, by a chain of nearest neighbours.
    pub fn ward(&mut self, items: &[u32]) -> Vec<(u32, u32)> {
        let (mut left, mut chain, mut merges) = (items.to_vec(), Vec::new(), Vec::new());
        while left.len() + chain.len() > 1 {
            stop_if_cancelled(0);
            let tip: u32 = chain.pop().or_else(|| left.pop()).expect("two items are left");
            let cost = |other: u32| self.cost(tip as usize, other as usize);
            let back = chain.last().map(|&before| (cost(before), before));
            let ahead =
                left.iter().map(|&other| cost(other)).zip(0..).min_by(|a, b| a.0.total_cmp(&b.0));
            match (back, ahead) {
                (Some((cost, before)), _) if ahead.is_none_or(|ahead| cost <= ahead.0) => {
                    self.merge(before as usize, tip as usize);
                    merges.push((cost, (before, tip)));
                    left.extend(chain.pop());
                }
                (_, ahead) => chain.extend([tip, left.swap_remove(ahead.expect("one is left").1)]),
            }
        }
        merges.sort_by(|a, b| a.0.total_cmp(&b.0));
        merges.into_iter().map(|(_, pair)| pair).collect()
    }
}

/// Lloyd's steps of k-means, from `clusters`. It stops before a step that would empty one.
pub fn lloyd(points: &Points, masses: &[f64], mut clusters: Partition) -> Result<Partition> {
    for _ in 0..MOST_STEPS {
        let centres = means(points, masses, &clusters)?;
        let nearest = |item: usize| {
            stop_if_cancelled(item);
            let distances = (0..clusters.count).map(|at| apart(points.row(item), centres.row(at)));
            distances.zip(0..).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, label)| label)
        };
        let moved = Partition::new(
            (0..masses.len()).into_par_iter().with_min_len(256).map(nearest).collect(),
        );
        if moved.count < clusters.count || moved == clusters {
            break;
        }
        clusters = moved;
    }
    Ok(clusters)
}
