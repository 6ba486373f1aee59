//! Alternates assignment and medians, from each of several starts.

use super::buckets::{BucketCounts, Buckets};
use super::centres::Centres;
use super::start::{Start, farthest, too_few_rows};
use super::table::{Assignment, Move, ROWS_PER_TASK, Table};
use crate::run::simd::sum_in_lanes;
use crate::run::{Run, memory};
use crate::{Error, Result};
use ndarray::ArrayViewMut1;
use rayon::prelude::*;

/// Covers an iteration's lists of moves, distances and levels, which cannot report a failed
/// allocation.
const BYTES_PER_ROW: usize = 32;

/// The number of clusters, and when a run ends.
#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub clusters: usize,
    pub max_iterations: usize,
    /// The run ends when every centre moves by less than this.
    pub tolerance: f64,
}

/// Why a run ended.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ending {
    Settled,
    /// Medians do not minimise every distance, so the centres can come round again.
    Cycled,
    OutOfIterations,
}

/// The result of a run. Every row is at its nearest centre, and no cluster is empty.
#[derive(Debug, PartialEq)]
pub struct Fit {
    pub centres: Centres,
    pub assignment: Assignment,
    pub total: f64,
    pub iterations: usize,
    pub ending: Ending,
}

/// The fit with the least total distance, the first on a tie. There is at least one start.
pub fn best_of(table: &Table, starts: Vec<Start>, settings: Settings, run: &Run) -> Result<Fit> {
    let (mut best, tally): (Option<Fit>, _) = (None, run.tally(starts.len()));
    let buckets = Buckets::of_each_column(table, settings.clusters, run)?;
    for start in starts {
        let centres = start.centres(table, settings.clusters, run)?;
        let fit = iterate(table, &buckets, centres, settings, run)?;
        best = best.filter(|best| best.total <= fit.total).or(Some(fit));
        tally();
    }
    best.ok_or_else(|| Error::Internal("there was no start".into()))
}

fn iterate(
    table: &Table,
    buckets: &[Buckets],
    mut centres: Centres,
    settings: Settings,
    run: &Run,
) -> Result<Fit> {
    let mut assignment = table.assign(&centres, run)?;
    fill_empty(table, &mut centres, &mut assignment, run)?;
    let mut counts = BucketCounts::new(buckets, &assignment.labels, centres.len(), run)?;
    memory::ensure(BYTES_PER_ROW * table.rows)?;
    let mut stale = vec![true; centres.len()];
    let mut history = vec![(total(&assignment), centres.clone())];
    let (ending, kept_from) = loop {
        if history.len() > settings.max_iterations {
            break (Ending::OutOfIterations, 0);
        }
        let (labels, min_len) = (&assignment.labels, table.min_len(centres.len()));
        counts.write_medians(labels, &stale, &mut centres.numbers, min_len, run)?;
        let categories =
            (&table.codes, Vec::from_iter(centres.codes.columns_mut())).into_par_iter();
        categories.with_min_len(min_len).try_for_each(|(column, out)| {
            write_modes(column, labels, &stale, out);
            run.check()
        })?;
        let medians = centres.clone();
        let mut moves = table.reassign(&centres, &mut assignment, run)?;
        moves.extend(fill_empty(table, &mut centres, &mut assignment, run)?);
        for (centre, stale) in stale.iter_mut().enumerate() {
            *stale = centres.differs(&medians, centre);
        }
        counts.apply(&moves, min_len);
        for Move { from, to, .. } in moves {
            (stale[from as usize], stale[to as usize]) = (true, true);
        }
        let settled = !stale.contains(&true)
            || centres.is_near(&history[history.len() - 1].1, settings.tolerance);
        let repeats = history.iter().position(|(_, earlier)| *earlier == centres);
        memory::push(&mut history, (total(&assignment), centres.clone()))?;
        match repeats {
            _ if settled => break (Ending::Settled, history.len() - 1),
            Some(first) => break (Ending::Cycled, first),
            None => {}
        }
    };

    let iterations = history.len() - 1;
    let states = history.drain(kept_from..).rev();
    let (total, best) = states.min_by(|a, b| a.0.total_cmp(&b.0)).expect("the last state is kept");
    if best != centres {
        table.reassign(&best, &mut assignment, run)?;
    }
    Ok(Fit { centres: best, assignment, total, iterations, ending })
}

/// Writes the most frequent level of each stale cluster to `out`, and the lowest on a tie.
fn write_modes(column: &[i32], labels: &[u32], stale: &[bool], mut out: ArrayViewMut1<i32>) {
    let mut groups = vec![Vec::new(); stale.len()];
    for (&code, &label) in column.iter().zip(labels).filter(|&(_, &label)| stale[label as usize]) {
        groups[label as usize].push(code);
    }
    for (mode, mut codes) in out.iter_mut().zip(groups) {
        codes.sort_unstable();
        let longest = codes.chunk_by(i32::eq).rev().max_by_key(|run| run.len());
        *mode = longest.map_or(*mode, |run| run[0]);
    }
}

/// Restarts each empty cluster at the row that is farthest from its centre, and returns the moves
/// in order. The cluster then holds that row for good, so this ends.
fn fill_empty(
    table: &Table,
    centres: &mut Centres,
    assignment: &mut Assignment,
    run: &Run,
) -> Result<Vec<Move>> {
    let mut moves = Vec::new();
    loop {
        let mut used = vec![false; centres.len()];
        for labels in assignment.labels.chunks(ROWS_PER_TASK) {
            labels.iter().for_each(|&label| used[label as usize] = true);
            if !used.contains(&false) {
                return Ok(moves);
            }
        }
        let mut nearest = memory::collect(assignment.distances.iter().copied())?;
        let mut moved = false;
        for empty in (0..used.len()).filter(|&centre| !used[centre]) {
            let Some(row) = farthest(&nearest) else { break };
            let new = table.centres_at(&[row]);
            centres.numbers.row_mut(empty).assign(&new.numbers.row(0));
            centres.codes.row_mut(empty).assign(&new.codes.row(0));
            let to_new = table.assign(&new, run)?.distances;
            nearest.iter_mut().zip(to_new).for_each(|(nearest, new)| *nearest = nearest.min(new));
            moved |= nearest[row as usize] == 0.0;
        }
        if !moved {
            return Err(too_few_rows(used.iter().filter(|&&used| used).count(), used.len()));
        }
        moves.extend(table.reassign(centres, assignment, run)?);
    }
}

fn total(assignment: &Assignment) -> f64 {
    sum_in_lanes(&assignment.distances)
}
