//! The modes: the clusters that are left when neighbours merge unless a valley parts them.

use super::constants::{NEAR_MISS, THIN_BOUNDARY};
use super::evidence::Evidence;
use super::graph::Graph;
use super::judge::Judge;
use super::linkage::{Merge, hasty_pairs, mutual_pairs};
use super::partition::Partition;
use super::settings::LeastCluster;
use crate::Result;
use crate::run::Run;
use rayon::prelude::*;
use std::borrow::Cow;
use std::collections::HashMap;

/// In many dimensions each cluster touches all others. Two that have this many valleys, with those
/// to which they are tied most, are taken to be apart.
const MOST_VALLEYS: u32 = 16;

/// What keeps two clusters apart.
#[derive(Clone, Copy)]
pub enum Parting {
    Valley,
    /// Also a boundary that the test cannot settle, or that it only just fails.
    ValleyOrDoubt,
}

impl Parting {
    /// The evidence that parts the `sides`, if any does.
    fn of(self, judge: &Judge, sides: [&[u32]; 2], is_thin: bool) -> Option<Evidence> {
        match self {
            Self::Valley => judge.valley(sides, is_thin),
            Self::ValleyOrDoubt => Some(judge.closely(sides))
                .filter(|found| found.separation > NEAR_MISS || !found.is_conclusive),
        }
    }
}

/// Clusters of cells that are being merged.
pub struct Merging<'a> {
    judge: &'a Judge<'a>,
    least: LeastCluster,
    parting: Parting,
    pub clusters: Partition,
    pub graph: Cow<'a, Graph>,
    /// The merges so far, by a cell of each side.
    pub joins: Vec<(u32, u32)>,
    /// By cluster: the most weight that any of its merges has joined, or 0 without one.
    pub widths: Vec<f32>,
    /// By the two clusters, the lower first. When one grows, its boundaries are tested again.
    valleys: HashMap<(u32, u32), Evidence>,
    /// By cluster: how many of the `valleys` it has.
    counts: Vec<u32>,
}

impl<'a> Merging<'a> {
    /// Starts from these `clusters` of the judge's cells, which have this graph.
    pub fn new(
        judge: &'a Judge<'a>,
        cells: &'a Graph,
        clusters: Partition,
        least: LeastCluster,
        parting: Parting,
    ) -> Result<Self> {
        let (count, is_by_cell) = (clusters.count, clusters.count == cells.nodes());
        let graph =
            if is_by_cell { Cow::Borrowed(cells) } else { Cow::Owned(cells.contract(&clusters)?) };
        Ok(Self {
            judge,
            least,
            parting,
            clusters,
            graph,
            joins: Vec::new(),
            widths: vec![0.0; count],
            valleys: HashMap::new(),
            counts: vec![0; count],
        })
    }

    /// Merges until no more than `count` clusters are left, or a valley parts each two that touch.
    pub fn down_to(&mut self, count: usize, run: &Run) -> Result<()> {
        self.in_rounds(count, run, |own| mutual_pairs(&own.graph, |a, b| own.is_open(a, b)))
    }

    /// The same in fewer rounds, in which a cluster may take a neighbour that is nearly its best.
    pub fn hastily_down_to(&mut self, count: usize, run: &Run) -> Result<()> {
        self.in_rounds(count, run, |own| hasty_pairs(&own.graph, |a, b| own.is_open(a, b)))
    }

    /// Whether the boundary between two clusters is still to be tested.
    fn is_open(&self, a: u32, b: u32) -> bool {
        match self.counts[a as usize].min(self.counts[b as usize]) {
            0 => true,
            MOST_VALLEYS.. => false,
            _ => !self.valleys.contains_key(&(a.min(b), a.max(b))),
        }
    }

    fn in_rounds(
        &mut self,
        count: usize,
        run: &Run,
        propose: impl Fn(&Self) -> Vec<Merge>,
    ) -> Result<()> {
        let judge = self.judge;
        while self.clusters.count > count {
            run.check()?;
            run.progress(1.0 - (self.clusters.count as f64).log(judge.rows.masses.len() as f64));
            let pairs = propose(self);
            if pairs.is_empty() {
                break;
            }
            let members = self.clusters.members()?;
            let (sizes, masses) =
                (self.clusters.totals(&judge.sizes), self.clusters.totals(&judge.masses));
            let valley = |merge: &Merge| {
                let sides = [merge.nodes.0 as usize, merge.nodes.1 as usize];
                if !sides.iter().all(|&side| self.least.admits(sizes[side], masses[side])) {
                    return None;
                }
                let width = self.widths[sides[0]].min(self.widths[sides[1]]);
                let is_thin = width == 0.0 || self.weight(merge) < THIN_BOUNDARY * width;
                self.parting.of(judge, sides.map(|side| members.of(side)), is_thin)
            };
            let found: Vec<_> = pairs.par_iter().map(valley).collect();
            let mut made = Vec::new();
            for (merge, valley) in pairs.iter().zip(found) {
                let (a, b) = merge.nodes;
                if let Some(evidence) = valley {
                    self.valleys.insert((a.min(b), a.max(b)), evidence);
                    [a, b].into_iter().for_each(|side| self.counts[side as usize] += 1);
                } else {
                    made.push(*merge);
                    self.joins.push((members.of(a as usize)[0], members.of(b as usize)[0]));
                }
            }
            if !made.is_empty() {
                self.merge(&made)?;
            }
        }
        Ok(())
    }

    fn merge(&mut self, made: &[Merge]) -> Result<()> {
        let merged = Partition::of_joins(self.clusters.count, made.iter().map(|merge| merge.nodes));
        let (mut widths, mut has_grown) = (vec![0.0_f32; merged.count], vec![false; merged.count]);
        for (&new, &width) in merged.labels.iter().zip(&self.widths) {
            widths[new as usize] = width.max(widths[new as usize]);
        }
        for merge in made {
            let new = merged.of(merge.nodes.0 as usize);
            (widths[new], has_grown[new]) = (self.weight(merge).max(widths[new]), true);
        }
        (self.widths, self.counts) = (widths, vec![0; merged.count]);
        for ((a, b), evidence) in std::mem::take(&mut self.valleys) {
            let [a, b] = [a, b].map(|old| merged.labels[old as usize]);
            if !has_grown[a as usize] && !has_grown[b as usize] {
                self.valleys.insert((a.min(b), a.max(b)), evidence);
                [a, b].into_iter().for_each(|side| self.counts[side as usize] += 1);
            }
        }
        self.graph = Cow::Owned(self.graph.contract(&merged)?);
        self.clusters = self.clusters.then(&merged);
        Ok(())
    }

    /// The weight of the edges that a merge joins.
    fn weight(&self, &Merge { nodes: (a, b), linkage }: &Merge) -> f32 {
        (linkage * self.graph.volumes[a as usize] * self.graph.volumes[b as usize]) as f32
    }

    /// The cells in the parts that only plain gaps divide.
    pub fn plain_parts(&self) -> Partition {
        let pairs = (0..self.clusters.count as u32)
            .flat_map(|a| self.graph.edges_of(a as usize).iter().map(move |edge| (a, edge.to)));
        let mut are_plain = vec![true; self.clusters.count];
        for (&(a, b), valley) in &self.valleys {
            [a, b].into_iter().for_each(|side| are_plain[side as usize] &= valley.is_plain);
        }
        // A boundary that was not tested is weaker than all those that were.
        let is_plain = |a: u32, b: u32| match self.valleys.get(&(a.min(b), a.max(b))) {
            Some(valley) => valley.is_plain,
            None => are_plain[a as usize] && are_plain[b as usize],
        };
        let touching = pairs.filter(|&(a, b)| !is_plain(a, b));
        self.clusters.then(&Partition::of_joins(self.clusters.count, touching))
    }
}
