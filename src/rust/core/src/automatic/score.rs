//! How good a clustering is: by its geometry, by the graph, and by the valleys at its boundaries.

use super::cells::Cells;
use super::constants::{
    CHANCE_SUPPORT, CUT_COST, FEW_OBSERVATIONS, LEAST_SUPPORT, POOLED_MARGIN, SUPPORT_WEIGHT,
};
use super::geometry::silhouette;
use super::graph::Graph;
use super::judge::Judge;
use super::partition::Partition;
use crate::Result;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// This many clusters' boundaries are tested, and a large cluster is the more likely to be one.
const PROBES: usize = 32;
/// A smaller share of the weight is as good as no cut at all.
const LEAST_CUT: f64 = 1e-3;

/// The parts of the criterion, which are all 0 for one cluster.
#[derive(Debug, Clone, Copy, Default)]
pub struct Score {
    /// The mean silhouettes of the cells' centres, and of their layout.
    silhouettes: [f64; 2],
    modularity: f64,
    /// The share of the weight that lies between clusters.
    cut: f64,
    /// From 0 to 1: the mean over the rows of the evidence for their cluster's closest boundary.
    support: f64,
    /// How many boundaries that mean is worth.
    boundaries: f64,
}

/// A score whose boundaries are still to be tested, which is most of the work.
pub struct Draft {
    /// The score if each has a valley.
    pub at_best: Score,
    /// Two clusters, and the share of the rows that their boundary speaks for. The largest is first.
    probes: Vec<((usize, usize), f64)>,
}

impl Draft {
    pub fn new(cells: &Cells, clusters: &Partition) -> Result<Self> {
        if clusters.count == 1 {
            return Ok(Self { at_best: Score::default(), probes: Vec::new() });
        }
        let graph = cells.graph.contract(clusters)?;
        let volume: f64 = graph.volumes.iter().sum();
        let cut = (0..clusters.count).map(|own| graph.degree(own)).sum::<f64>() / volume;
        let by_chance: f64 = graph.volumes.iter().map(|own| (own / volume).powi(2)).sum();
        let mut probes =
            Vec::from_iter(closest_boundaries(&graph, &clusters.totals(&cells.masses)));
        probes.sort_by(|a, b| b.1.total_cmp(&a.1));
        let squares: f64 = probes.iter().map(|(_, share)| share * share).sum();
        let width = |points| silhouette(points, &cells.masses, clusters, &graph);
        let at_best = Score {
            silhouettes: [width(&cells.centres)?, width(&cells.layout)?],
            modularity: 1.0 - cut - by_chance,
            cut,
            support: 1.0,
            boundaries: (1.0 / squares).min(PROBES as f64),
        };
        Ok(Self { at_best, probes })
    }

    /// The score of the `clusters` of this draft.
    pub fn score(&self, judge: &Judge, clusters: &Partition) -> Result<Score> {
        Ok(self.tested(judge, clusters, |_| true)?.expect("any score is of use"))
    }

    /// The same, unless it falls to where it is not `of_use`.
    pub fn tested(
        &self,
        judge: &Judge,
        clusters: &Partition,
        of_use: impl Fn(&Score) -> bool,
    ) -> Result<Option<Score>> {
        if !of_use(&self.at_best) {
            return Ok(None);
        }
        let members = clusters.members()?;
        let doubt = |&((a, b), share): &((usize, usize), f64)| {
            share
                * (1.0 - judge.quickly([members.of(a), members.of(b)]).separation.min(1.0).powi(2))
        };
        let lowered = |mut score: Score, probes: &[_]| {
            let doubts: Vec<f64> = probes.par_iter().map(doubt).collect();
            doubts.iter().for_each(|doubt| score.support -= doubt);
            of_use(&score).then_some(score)
        };
        Ok(self.probes.chunks(2 * rayon::current_num_threads()).try_fold(self.at_best, lowered))
    }
}

impl Score {
    pub fn new(cells: &Cells, judge: &Judge, clusters: &Partition) -> Result<Self> {
        Draft::new(cells, clusters)?.score(judge, clusters)
    }

    /// Whether the boundaries together show more of a valley than cuts through one population do.
    pub fn beats_chance(&self, observations: f64, is_flat: bool) -> bool {
        let excess = (self.support - CHANCE_SUPPORT) * self.boundaries.sqrt();
        let fullness = observations / FEW_OBSERVATIONS;
        // In flat rows a dip must show in the density itself, so no waist passes at any size.
        (is_flat || fullness <= 1.0) && excess >= POOLED_MARGIN * (1.0 + fullness.min(1.0))
    }

    /// How well the graph holds the clusters apart. Modularity varies half as much by chance.
    pub fn distinctness(&self) -> f64 {
        self.silhouettes[1] + 2.0 * self.modularity
    }

    /// Whether the boundaries have more support than the usual cut through one population.
    pub fn is_above_chance(&self) -> bool {
        self.support > CHANCE_SUPPORT
    }

    /// Whether most rows lie by a valley.
    pub fn is_supported(&self) -> bool {
        self.support >= LEAST_SUPPORT
    }

    /// The support that the boundaries lack.
    pub fn doubt(&self) -> f64 {
        1.0 - self.support
    }

    /// The score by which counts are compared. No one of its terms chooses well alone.
    pub fn of_count(&self) -> f64 {
        self.silhouettes[0] + self.silhouettes[1] + self.modularity + SUPPORT_WEIGHT * self.support
    }

    /// The score by which borders are compared at one count. The silhouette of the centres would
    /// always side with k-means, so the cut takes its place. Modularity keeps the sizes comparable.
    pub fn of_borders(&self) -> f64 {
        let cut = CUT_COST * (self.cut + LEAST_CUT).ln();
        self.silhouettes[1] / 2.0 + 2.0 * self.modularity + SUPPORT_WEIGHT * self.support - cut
    }
}

/// Pairs of a cluster and its closest neighbour in their `graph`, with the share of the rows that
/// each pair speaks for. A cluster that no edge leaves is in none.
fn closest_boundaries(graph: &Graph, masses: &[f64]) -> BTreeMap<(usize, usize), f64> {
    let (all, mut passed) = (masses.iter().sum::<f64>(), 0.0);
    let probes_up_to = |mass: f64| match masses.len() {
        ..=PROBES => mass / all,
        _ => (mass / all * PROBES as f64).round() / PROBES as f64,
    };
    let mut pairs = BTreeMap::new();
    for (own, mass) in masses.iter().enumerate() {
        let share = probes_up_to(passed + mass) - probes_up_to(passed);
        passed += mass;
        if let Some(edge) = graph.strongest_edge(own, |_| true).filter(|_| share > 0.0) {
            let other = edge.to as usize;
            *pairs.entry((own.min(other), own.max(other))).or_default() += share;
        }
    }
    pairs
}
