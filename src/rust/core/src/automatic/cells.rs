//! The cells, of which every clustering is made: the rows, or small clusters of them in large data.

use super::constants::{LAYOUT_STEPS, STEPS_BY_ROOT};
use super::geometry::{Centres, means};
use super::graph::Graph;
use super::linkage;
use super::partition::Partition;
use super::rows::Rows;
use super::settings::LeastCluster;
use crate::Result;
use crate::data::Points;
use crate::run::simd::vectorized;
use crate::run::{memory, stop_if_cancelled};
use rayon::prelude::*;
use std::borrow::Cow;

/// In many dimensions, a cell of many rows touches hundreds of others. It keeps about this many.
const MOST_EDGES: usize = 32;

/// The cells, with their graph and their layout.
pub struct Cells {
    /// The cell of each distinct row.
    pub of_row: Partition,
    pub graph: Graph,
    /// cells x coordinates
    pub centres: Points,
    /// The centres after averaging over the graph, which draws each cluster together.
    pub layout: Points,
    pub masses: Vec<f64>,
    pub sizes: Vec<f64>,
}

impl Cells {
    pub fn new(rows: &Rows, of_row: Partition) -> Result<Self> {
        let graph = rows.graph.contract(&of_row)?;
        Self::linked_by(rows, of_row, Cow::Owned(graph))
    }

    /// The same, with the `graph` of the cells at hand.
    pub fn linked_by(rows: &Rows, of_row: Partition, graph: Cow<Graph>) -> Result<Self> {
        let is_by_row = of_row.count == of_row.labels.len();
        let graph = if is_by_row { graph.into_owned() } else { graph.thinned(MOST_EDGES)? };
        let centres = means(&rows.points, &rows.masses, &of_row)?;
        let mut layout = averaged(&graph, &centres)?;
        for _ in 1..LAYOUT_STEPS.min((STEPS_BY_ROOT * (of_row.count as f64).sqrt()) as usize) {
            layout = averaged(&graph, &layout)?;
        }
        let (masses, sizes) = (of_row.totals(&rows.masses), of_row.totals(&rows.sizes));
        Ok(Self { of_row, graph, centres, layout, masses, sizes })
    }

    pub fn count(&self) -> usize {
        self.masses.len()
    }

    /// The joins that merge `clusters` into `parents`, which split none of them. They go by linkage
    /// as far as the clusters' `graph` has edges, and then by Ward's criterion. Each names two of
    /// the clusters.
    pub fn joins(
        &self,
        clusters: &Partition,
        graph: &Graph,
        parents: &Partition,
    ) -> Result<Vec<(u32, u32)>> {
        let parent_of = clusters.within(parents);
        let merges = linkage::merges(&graph.within(&parent_of)?, usize::MAX)?;
        let mut joins: Vec<_> = merges.iter().map(|merge| merge.nodes).collect();
        if joins.len() < clusters.count - parents.count {
            let linked = Partition::of_joins(clusters.count, joins.iter().copied());
            let (names, siblings) = (linked.firsts(), linked.within(&parent_of).members()?);
            let mut centres = self.centres_of(&self.centres, &clusters.then(&linked))?;
            for parent in 0..parents.count {
                let merges = centres.ward(siblings.of(parent)).into_iter();
                joins.extend(merges.map(|(a, b)| (names[a as usize], names[b as usize])));
            }
        }
        Ok(joins)
    }

    /// The means of `clusters` among `points`, which are the centres or the layout.
    pub fn centres_of(&self, points: &Points, clusters: &Partition) -> Result<Centres> {
        Ok(Centres::new(means(points, &self.masses, clusters)?, clusters.totals(&self.masses)))
    }

    /// Merges `clusters` until `count` are left.
    pub fn merged_to(&self, clusters: &Partition, count: usize) -> Result<Partition> {
        let joins =
            self.joins(clusters, &self.graph.contract(clusters)?, &Partition::whole(self.count()))?;
        Ok(clusters.then(&Partition::of_joins(
            clusters.count,
            joins.into_iter().take(clusters.count - count),
        )))
    }

    /// The same by Ward's criterion among `points`, which are the centres or the layout.
    pub fn merged_by_ward(
        &self,
        points: &Points,
        clusters: &Partition,
        count: usize,
    ) -> Result<Partition> {
        let joins =
            self.centres_of(points, clusters)?.ward(&Partition::singletons(clusters.count).labels);
        Ok(clusters.then(&Partition::of_joins(
            clusters.count,
            joins.into_iter().take(clusters.count - count),
        )))
    }

    /// Whether a level of `count` clusters has the four cells a cluster that a score needs.
    pub fn can_score(&self, count: usize) -> bool {
        4 * count <= self.count()
    }

    /// Whether each cluster is under the `least` size.
    pub fn are_small(&self, clusters: &Partition, least: LeastCluster) -> Vec<bool> {
        let totals = clusters.totals(&self.sizes).into_iter().zip(clusters.totals(&self.masses));
        totals.map(|(size, mass)| !least.admits(size, mass)).collect()
    }

    /// Gives each cluster under the `least` size to the one that it is tied to most, or else to
    /// the nearest.
    pub fn without_small(&self, mut clusters: Partition, least: LeastCluster) -> Result<Partition> {
        loop {
            let is_small = self.are_small(&clusters, least);
            if clusters.count == 1 || !is_small.contains(&true) {
                return Ok(clusters);
            }
            let (graph, centres) =
                (self.graph.contract(&clusters)?, self.centres_of(&self.centres, &clusters)?);
            let host = |own: usize| {
                let nearest = || centres.nearest(own);
                let heaviest =
                    graph.edges_of(own).iter().max_by(|a, b| a.weight.total_cmp(&b.weight));
                Some((own as u32, heaviest.map(|edge| edge.to).or_else(nearest)?))
            };
            let joins = (0..clusters.count).filter(|&own| is_small[own]).filter_map(host);
            clusters = clusters.then(&Partition::of_joins(clusters.count, joins));
        }
    }
}

/// Moves each point to the mean of its neighbours. A cell's own rows are among them.
fn averaged(graph: &Graph, points: &Points) -> Result<Points> {
    let width = points.columns();
    let mut moved = memory::collect(points.flat().iter().copied())?;
    moved.par_chunks_mut(width).with_min_len(256).enumerate().for_each(|(node, out)| {
        stop_if_cancelled(node);
        vectorized!(for edge in graph.edges_of(node) {
            let share = f64::from(edge.weight) / graph.volumes[node];
            let cells = out.iter_mut().zip(points.row(edge.to as usize)).zip(points.row(node));
            for ((out, other), own) in cells {
                *out += share * (other - own);
            }
        });
    });
    Ok(Points::from_rows(moved, width))
}
