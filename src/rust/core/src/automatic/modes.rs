//! The modes: the clusters that are left when neighbours merge unless a valley parts them.

use super::constants::NEAR_MISS;
use super::evidence::{Evidence, Judge};
use super::graph::Graph;
use super::linkage::{Merge, mutual_pairs};
use super::partition::Partition;
use super::settings::LeastCluster;
use crate::Result;
use crate::run::Run;
use rayon::prelude::*;
use std::borrow::Cow;
use std::collections::HashMap;

/// What keeps two clusters apart.
#[derive(Clone, Copy)]
pub enum Parting {
    Valley,
    /// Also a boundary that the test cannot settle, or that it only just fails.
    ValleyOrDoubt,
}

impl Parting {
    fn least_separation(self) -> f64 {
        match self {
            Self::Valley => 1.0,
            Self::ValleyOrDoubt => NEAR_MISS,
        }
    }

    fn parts(self, evidence: &Evidence) -> bool {
        evidence.separation > self.least_separation()
            || (matches!(self, Self::ValleyOrDoubt) && !evidence.is_conclusive)
    }
}

/// Clusters of rows that are being merged.
pub struct Merging<'a> {
    judge: &'a Judge<'a>,
    least: LeastCluster,
    parting: Parting,
    pub clusters: Partition,
    pub graph: Cow<'a, Graph>,
    /// The merges so far, by a row of each side.
    pub joins: Vec<(u32, u32)>,
    /// A cluster gets a new name when it grows, so that its boundaries are then tested again.
    names: Vec<u32>,
    next_name: u32,
    valleys: HashMap<(u32, u32), Evidence>,
}

impl<'a> Merging<'a> {
    /// Starts from these `clusters` of the rows.
    pub fn new(
        judge: &'a Judge<'a>,
        clusters: Partition,
        least: LeastCluster,
        parting: Parting,
    ) -> Result<Self> {
        let (rows, count) = (&judge.rows.graph, clusters.count as u32);
        let is_by_row = clusters.count == rows.nodes();
        let graph =
            if is_by_row { Cow::Borrowed(rows) } else { Cow::Owned(rows.contract(&clusters)?) };
        let (names, valleys) = ((0..count).collect(), HashMap::new());
        Ok(Self {
            judge,
            least,
            parting,
            clusters,
            graph,
            joins: Vec::new(),
            names,
            next_name: count,
            valleys,
        })
    }

    fn key(&self, a: u32, b: u32) -> (u32, u32) {
        let (a, b) = (self.names[a as usize], self.names[b as usize]);
        (a.min(b), a.max(b))
    }

    /// Merges until no more than `count` clusters are left, or a valley parts each two that touch.
    pub fn down_to(&mut self, count: usize, run: &Run) -> Result<()> {
        let rows = self.judge.rows;
        while self.clusters.count > count {
            run.check()?;
            run.progress(1.0 - (self.clusters.count as f64).log(rows.masses.len() as f64));
            let members = self.clusters.members()?;
            let (sizes, masses) =
                (self.clusters.totals(&rows.sizes), self.clusters.totals(&rows.masses));
            let valley = |&Merge { nodes: (a, b), .. }: &Merge| {
                let sides = [a as usize, b as usize];
                let is_large =
                    sides.iter().all(|&side| self.least.admits(sizes[side], masses[side]));
                let [first, second] = sides.map(|side| members.of(side));
                let least = self.parting.least_separation();
                let evidence = is_large.then(|| self.judge.above(least, first, second));
                evidence.filter(|evidence| self.parting.parts(evidence))
            };
            let pairs =
                mutual_pairs(&self.graph, |a, b| !self.valleys.contains_key(&self.key(a, b)));
            if pairs.is_empty() {
                break;
            }
            let found: Vec<_> = pairs.par_iter().map(valley).collect();
            let mut made = Vec::new();
            for (&Merge { nodes: (a, b), .. }, valley) in pairs.iter().zip(found) {
                if let Some(evidence) = valley {
                    self.valleys.insert(self.key(a, b), evidence);
                } else {
                    made.push((a, b));
                    self.joins.push((members.of(a as usize)[0], members.of(b as usize)[0]));
                    self.names[a.min(b) as usize] = self.next_name;
                    self.next_name += 1;
                }
            }
            if !made.is_empty() {
                let merged = Partition::of_joins(self.clusters.count, made.into_iter());
                self.names =
                    merged.firsts().iter().map(|&first| self.names[first as usize]).collect();
                self.graph = Cow::Owned(self.graph.contract(&merged)?);
                self.clusters = self.clusters.then(&merged);
            }
        }
        Ok(())
    }

    /// The rows in the parts that only plain gaps divide.
    pub fn plain_parts(&self) -> Partition {
        let pairs = (0..self.clusters.count as u32)
            .flat_map(|a| self.graph.edges_of(a as usize).iter().map(move |edge| (a, edge.to)));
        let is_plain =
            |a, b| self.valleys.get(&self.key(a, b)).is_some_and(|valley| valley.is_plain);
        let touching = pairs.filter(|&(a, b)| !is_plain(a, b));
        self.clusters.then(&Partition::of_joins(self.clusters.count, touching))
    }
}
