//! Exemplar-based agglomeration.
//!
//! The joint exemplar of two clusters is the member with the largest column sum over both. Their
//! score is the mean of its mean similarity to each of them, and the best pair merges next.

use super::source::{RowView, Similarities};
use crate::Result;
use crate::data::select::first_highest;
use crate::run::{Run, memory};
use rayon::prelude::*;

/// One step of the agglomeration.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Merge {
    /// The older cluster first. The starting clusters are numbered from 0, and each merge makes
    /// the next number.
    pub clusters: [usize; 2],
    pub exemplar: u32,
    /// It is `-inf` if the exemplar is forbidden a member.
    pub score: f64,
}

#[derive(Default)]
struct Cluster {
    members: Vec<u32>,
    /// The columns of the members that have one.
    columns: Vec<u32>,
    /// By column: the similarities of the members to it, summed.
    sums: Vec<f64>,
    /// By column: the similarities of its row to the members that have a column, summed.
    row_sums: Vec<f64>,
    /// The score with each older cluster, by that cluster's slot.
    scores: Vec<f64>,
    /// The older cluster that it merges with best, and their score. The oldest has none.
    best: Option<(usize, f64)>,
    /// The number of one of its starting clusters, which indexes the others' `scores`.
    slot: usize,
}

/// Merges `clusters`, each a non-empty list of rows, down to one. Of tied pairs, the one that
/// was complete first wins.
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
    sum_rows_by_cluster(similarities, &mut all, run)?;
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
        let (column, score) = older.joint_exemplar(&newer);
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
            for (column, value) in entries_with_diagonal(similarities, row, view) {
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
        Ok(Self { members, columns, sums, slot, ..Self::default() })
    }

    /// The column of the exemplar that the two clusters would share, and the score of their merge.
    fn joint_exemplar(&self, newer: &Self) -> (Option<usize>, f64) {
        let columns = self.columns.iter().chain(&newer.columns).map(|&column| column as usize);
        let sums = columns.map(|column| (column, self.sums[column] + newer.sums[column]));
        let Some((joint, _)) = first_highest(sums) else { return (None, f64::NEG_INFINITY) };
        let mean = |cluster: &Self| cluster.row_sums[joint] / cluster.columns.len().max(1) as f64;
        (Some(joint), (mean(self) + mean(newer)) / 2.0)
    }

    fn absorb(mut self, newer: Self) -> Self {
        self.members.extend(newer.members);
        self.columns.extend(newer.columns);
        for (sums, terms) in [(&mut self.sums, newer.sums), (&mut self.row_sums, newer.row_sums)] {
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
        self
    }
}

/// A row always permits itself; a diagonal that says otherwise counts as 0.
fn entries_with_diagonal(
    similarities: &Similarities,
    row: usize,
    view: RowView,
) -> impl Iterator<Item = (u32, f64)> {
    let itself = |own| (own as u32, similarities.value(row, own));
    let diagonal = similarities.column_of(row).map(itself);
    view.entries().chain(diagonal.map(|(own, s)| (own, if s.is_finite() { s } else { 0.0 })))
}

fn sum_rows_by_cluster(
    similarities: &Similarities,
    all: &mut [Option<Cluster>],
    run: &Run,
) -> Result<()> {
    let mut cluster_of = vec![0; similarities.columns()];
    let mut sizes = Vec::new();
    for (number, cluster) in live(all) {
        cluster.columns.iter().for_each(|&column| cluster_of[column as usize] = number);
        sizes.push(cluster.columns.len());
    }
    let parts = similarities.fold_rows(run, Vec::new, |found, row, view| {
        let Some(own) = similarities.column_of(row) else { return Ok(()) };
        let (mut sums, mut unseen) = (memory::filled(0.0, sizes.len())?, sizes.clone());
        for (column, value) in entries_with_diagonal(similarities, row, view) {
            sums[cluster_of[column as usize]] += value;
            unseen[cluster_of[column as usize]] -= 1;
        }
        for (sum, _) in sums.iter_mut().zip(unseen).filter(|&(_, forbidden)| forbidden > 0) {
            *sum = f64::NEG_INFINITY;
        }
        found.push((own, sums));
        Ok(())
    })?;
    all.par_iter_mut().flatten().try_for_each(|cluster| {
        cluster.row_sums = memory::filled(0.0, similarities.columns())?;
        for (column, sums) in parts.iter().flatten() {
            cluster.row_sums[*column] = sums[cluster.slot];
        }
        run.check()
    })
}

fn live(all: &[Option<Cluster>]) -> impl Iterator<Item = (usize, &Cluster)> {
    all.iter().enumerate().filter_map(|(number, cluster)| Some((number, cluster.as_ref()?)))
}

fn score_against_older(all: &mut [Option<Cluster>], number: usize, slots: usize) -> Result<()> {
    let (older, [Some(cluster), ..]) = all.split_at_mut(number) else { return Ok(()) };
    let score = |other: &Cluster| (other.slot, other.joint_exemplar(cluster).1);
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
        cluster.best = first_highest(scored);
    }
}

fn best_pair(all: &[Option<Cluster>]) -> Option<[usize; 2]> {
    let option = |(newer, cluster): (usize, &Cluster)| {
        cluster.best.map(|(older, score)| ([older, newer], score))
    };
    first_highest(live(all).filter_map(option)).map(|(pair, _)| pair)
}
