//! Exemplar-based agglomeration.
//!
//! The joint exemplar of two clusters is the member with the largest column sum over both. Their
//! score is the mean of each cluster's mean similarity to it, and the best pair merges next.

use super::assign::first_highest;
use super::source::{RowView, Similarities};
use crate::Result;
use crate::run::{Run, memory};
use rayon::prelude::*;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Merge {
    /// The older cluster first. The starting clusters are numbered from 0, and each merge makes
    /// the next number.
    pub clusters: [usize; 2],
    pub exemplar: u32,
    /// `-inf` if no member is permitted to all the others.
    pub score: f64,
}

struct Cluster {
    members: Vec<u32>,
    /// The columns of the members that have one.
    columns: Vec<u32>,
    /// By column: the similarities of the members to it, summed.
    sums: Vec<f64>,
    /// The score with each older cluster, by that cluster's slot.
    scores: Vec<f64>,
    /// The best merge with an older cluster; `None` for the oldest.
    best: Option<(usize, f64)>,
    slot: usize,
}

/// Merges `clusters`, each a non-empty list of rows, down to one. Ties go to the oldest clusters.
pub fn agglomerate(
    similarities: &Similarities,
    clusters: Vec<Vec<u32>>,
    run: &Run,
) -> Result<Vec<Merge>> {
    let count = clusters.len();
    let start = |buffer: &mut Vec<f64>, (slot, members)| {
        Cluster::new(similarities, members, slot, buffer, run).map(Some)
    };
    let mut all: Vec<_> =
        clusters.into_par_iter().enumerate().map_init(Vec::new, start).collect::<Result<_>>()?;
    for number in 0..count {
        run.check()?;
        score_against_older(&mut all, number, count)?;
    }

    let mut merges = Vec::new();
    while let Some(pair) = best_pair(&all) {
        run.check()?;
        run.progress(merges.len() as f64 / count as f64);
        let [Some(older), Some(newer)] = pair.map(|number| all[number].take()) else {
            unreachable!("the best pair is of live clusters")
        };
        let (column, score) = older.meet(&newer);
        let exemplar = column.map_or(older.members[0], |column| similarities.row_of(column) as u32);
        merges.push(Merge { clusters: pair, exemplar, score });
        all.push(Some(older.absorb(newer)));
        for number in 0..all.len() - 1 {
            let lost_partner =
                |cluster: &Cluster| cluster.best.is_some_and(|(other, _)| pair.contains(&other));
            if all[number].as_ref().is_some_and(lost_partner) {
                choose_partner(&mut all, number);
            }
        }
        score_against_older(&mut all, count + merges.len() - 1, count)?;
    }
    Ok(merges)
}

impl Cluster {
    fn new(
        similarities: &Similarities,
        members: Vec<u32>,
        slot: usize,
        buffer: &mut Vec<f64>,
        run: &Run,
    ) -> Result<Self> {
        let mut sums = memory::filled(0.0, similarities.columns())?;
        let mut permitted = memory::filled(0, similarities.columns())?;
        similarities.visit(&members, buffer, run, |row, view: RowView| {
            similarities.check_row(row, view)?;
            // A row always permits itself; a diagonal that says otherwise counts as 0.
            let itself = |own| {
                (
                    own as u32,
                    Some(similarities.value(row, own)).filter(|s| s.is_finite()).unwrap_or(0.0),
                )
            };
            for (column, value) in view.entries().chain(similarities.column_of(row).map(itself)) {
                sums[column as usize] += value;
                permitted[column as usize] += 1;
            }
            Ok(())
        })?;
        for (sum, _) in sums.iter_mut().zip(permitted).filter(|&(_, rows)| rows < members.len()) {
            *sum = f64::NEG_INFINITY;
        }
        let columns = members.iter().filter_map(|&row| similarities.column_of(row as usize));
        let columns = columns.map(|column| column as u32).collect();
        Ok(Self { members, columns, sums, scores: Vec::new(), best: None, slot })
    }

    /// The column of the joint exemplar, and the score.
    fn meet(&self, newer: &Self) -> (Option<usize>, f64) {
        let columns = self.columns.iter().chain(&newer.columns).map(|&column| column as usize);
        let joint =
            first_highest(columns.map(|column| (column, self.sums[column] + newer.sums[column])));
        let mean =
            |cluster: &Self, column: usize| cluster.sums[column] / cluster.members.len() as f64;
        (
            joint,
            joint.map_or(f64::NEG_INFINITY, |column| {
                (mean(self, column) + mean(newer, column)) / 2.0
            }),
        )
    }

    fn absorb(mut self, newer: Self) -> Self {
        self.members.extend(newer.members);
        self.columns.extend(newer.columns);
        self.sums.iter_mut().zip(newer.sums).for_each(|(sum, term)| *sum += term);
        self
    }
}

fn live(all: &[Option<Cluster>]) -> impl Iterator<Item = (usize, &Cluster)> {
    all.iter().enumerate().filter_map(|(number, cluster)| Some((number, cluster.as_ref()?)))
}

fn score_against_older(all: &mut [Option<Cluster>], number: usize, slots: usize) -> Result<()> {
    let (older, [Some(cluster), ..]) = all.split_at_mut(number) else { return Ok(()) };
    let score = |other: &Cluster| (other.slot, other.meet(cluster).1);
    let scores: Vec<_> = older.par_iter().with_min_len(512).flatten().map(score).collect();
    cluster.scores = memory::filled(0.0, number.min(slots))?;
    for (slot, score) in scores {
        cluster.scores[slot] = score;
    }
    choose_partner(all, number);
    Ok(())
}

fn choose_partner(all: &mut [Option<Cluster>], number: usize) {
    if let (older, [Some(cluster), ..]) = all.split_at_mut(number) {
        let scored = live(older).map(|(number, other)| (number, cluster.scores[other.slot]));
        cluster.best = first_highest(scored.map(|option| (option, option.1)));
    }
}

fn best_pair(all: &[Option<Cluster>]) -> Option<[usize; 2]> {
    let options = live(all)
        .filter_map(|(newer, cluster)| cluster.best.map(|(older, score)| ([older, newer], score)));
    let better = |best: ([usize; 2], f64), next: ([usize; 2], f64)| {
        if next.1 > best.1 || (next.1 == best.1 && next.0 < best.0) { next } else { best }
    };
    options.reduce(better).map(|(pair, _)| pair)
}
