//! The rows, and their distances to centres.

use super::centres::Centres;
use crate::Result;
use crate::data::{Metric, PackedRows};
use crate::run::simd::{prefetch, vectorized};
use crate::run::{Run, memory};
use rayon::prelude::*;

const BLOCK_ROWS: usize = 128;
const MOST_CENTRES_AT_ONCE: usize = 16;
pub(super) const ROWS_PER_TASK: usize = 32 * BLOCK_ROWS;

#[derive(Debug, Clone)]
pub struct Distance {
    /// Between the numeric parts. `Product` stands for one minus the cosine.
    pub metric: Metric,
    /// What is added for each count of differing categories, from 0 to all of them.
    pub mismatch_costs: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Assignment {
    pub labels: Vec<u32>,
    pub distances: Vec<f64>,
}

/// A row that has changed cluster.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub row: u32,
    pub from: u32,
    pub to: u32,
}

#[derive(Default)]
struct Scratch {
    block: PackedRows,
    /// centres x rows of the block
    found: Vec<f64>,
}

pub struct Table<'a> {
    /// The numeric columns as they were given, one after the other.
    pub(super) by_column: &'a [f64],
    unit: f64,
    /// By categorical column: each row's level.
    pub(super) codes: Vec<Vec<u32>>,
    pub(super) rows: usize,
    /// Under the cosine: one over each row's length.
    inverse_lengths: Vec<f64>,
    distance: Distance,
}

impl<'a> Table<'a> {
    /// `numbers` is column-major, with at least one column. `unit` is a power of two near its
    /// magnitude, which keeps powers of the differences in range.
    pub fn new(
        numbers: &'a [f64],
        rows: usize,
        unit: f64,
        codes: Vec<Vec<u32>>,
        distance: Distance,
    ) -> Self {
        let mut table =
            Self { by_column: numbers, unit, codes, rows, inverse_lengths: Vec::new(), distance };
        if table.distance.metric == Metric::Product {
            let inside = |row| table.numbers(row).map(|x| x / unit);
            table.inverse_lengths = (0..rows).map(|row| inverse_length(inside(row))).collect();
        }
        table
    }

    pub(super) fn numbers(&self, row: usize) -> impl Iterator<Item = f64> {
        self.by_column[row..].iter().step_by(self.rows).copied()
    }

    /// Each row's nearest centre, the first on a tie.
    pub fn assign(&self, centres: &Centres, run: &Run) -> Result<Assignment> {
        let (labels, distances) = (memory::filled(0, self.rows)?, memory::filled(0.0, self.rows)?);
        let mut assignment = Assignment { labels, distances };
        self.reassign(centres, &mut assignment, run)?;
        Ok(assignment)
    }

    /// Overwrites an assignment, and lists the rows whose label changed.
    pub(super) fn reassign(
        &self,
        centres: &Centres,
        out: &mut Assignment,
        run: &Run,
    ) -> Result<Vec<Move>> {
        let scaled: Vec<Vec<f64>> =
            centres.numbers.iter().map(|centre| self.prepare(centre)).collect();
        let scaled: Vec<&[f64]> = scaled.iter().map(Vec::as_slice).collect();
        let task = |(task, (labels, distances)): (usize, (&mut [u32], &mut [f64]))| {
            let (mut scratch, mut moves) = (Scratch::default(), Vec::new());
            let blocks = labels.chunks_mut(BLOCK_ROWS).zip(distances.chunks_mut(BLOCK_ROWS));
            for (first, (labels, best)) in (task * ROWS_PER_TASK..).step_by(BLOCK_ROWS).zip(blocks)
            {
                let nearest =
                    self.nearest(first, (&scaled, &centres.codes), best, &mut scratch, run)?;
                for (row, (label, to)) in (first as u32..).zip(labels.iter_mut().zip(nearest)) {
                    if *label != to {
                        moves.push(Move { row, from: std::mem::replace(label, to), to });
                    }
                }
            }
            Ok(moves)
        };
        let tasks =
            (out.labels.par_chunks_mut(ROWS_PER_TASK), out.distances.par_chunks_mut(ROWS_PER_TASK));
        Ok(tasks.into_par_iter().enumerate().map(task).collect::<Result<Vec<_>>>()?.concat())
    }

    /// For the block of rows from `first`: the nearest centres, with their distances in `best`.
    fn nearest(
        &self,
        first: usize,
        (numbers, codes): (&[&[f64]], &[Vec<u32>]),
        best: &mut [f64],
        Scratch { block, found }: &mut Scratch,
        run: &Run,
    ) -> Result<[u32; BLOCK_ROWS]> {
        // Without categories to add, squares rank as well as their roots, and cost less.
        let by_squares = self.distance.metric == Metric::Euclidean && self.codes.is_empty();
        let metric = if by_squares { Metric::SquaredEuclidean } else { self.distance.metric };
        let columns = self.by_column.chunks_exact(self.rows);
        block.refill(columns.clone().map(|column| &column[first..][..best.len()]), 1.0 / self.unit);
        // The next block is fetched a little at a time, while this one is measured.
        let at_once = (numbers.len() / 4).clamp(2, MOST_CENTRES_AT_ONCE);
        let share = columns.len().div_ceil(numbers.len().div_ceil(at_once));
        let mut to_fetch = columns;
        let mut labels = [0; BLOCK_ROWS];
        best.fill(f64::INFINITY);
        for (centre, some) in (0..).step_by(at_once).zip(numbers.chunks(at_once)) {
            run.check()?;
            for column in to_fetch.by_ref().take(share) {
                (0..BLOCK_ROWS)
                    .step_by(8)
                    .for_each(|row| prefetch(column, first + BLOCK_ROWS + row));
            }
            found.resize(some.len() * best.len(), 0.0);
            block.measure(metric, some, found);
            vectorized!(
                for (centre, found) in (centre..).zip(found.chunks_exact_mut(best.len())) {
                    if !by_squares {
                        self.complete(found, first, &codes[centre]);
                    }
                    keep_nearer(centre as u32, found, &mut labels, best);
                }
            );
        }
        if by_squares {
            vectorized!(for square in best {
                *square = self.unit * square.sqrt();
            });
        }
        Ok(labels)
    }

    fn prepare(&self, centre: &[f64]) -> Vec<f64> {
        let inside: Vec<f64> = centre.iter().map(|x| x / self.unit).collect();
        let scale = if self.distance.metric == Metric::Product {
            inverse_length(inside.iter().copied())
        } else {
            1.0
        };
        inside.iter().map(|x| x * scale).collect()
    }

    /// Turns the metric of the rows from `first` into their whole distances, in the user's units.
    #[inline(always)]
    fn complete(&self, found: &mut [f64], first: usize, levels: &[u32]) {
        if self.distance.metric == Metric::Product {
            for (value, inverse) in found.iter_mut().zip(&self.inverse_lengths[first..]) {
                // Rows of one direction must tie exactly, whatever their lengths round to.
                let distance = 1.0 - *value * inverse;
                *value = if distance < 1e-14 { 0.0 } else { distance };
            }
        } else {
            found.iter_mut().for_each(|value| *value *= self.unit);
        }
        if !self.codes.is_empty() {
            let mut mismatches = [0_u32; BLOCK_ROWS];
            for (column, level) in self.codes.iter().zip(levels) {
                mismatches
                    .iter_mut()
                    .zip(&column[first..])
                    .for_each(|(count, code)| *count += u32::from(code != level));
            }
            for (value, count) in found.iter_mut().zip(mismatches) {
                *value += self.distance.mismatch_costs[count as usize];
            }
        }
    }
}

#[inline(always)]
fn keep_nearer(centre: u32, found: &[f64], labels: &mut [u32], best: &mut [f64]) {
    for ((&distance, label), best) in found.iter().zip(labels).zip(best) {
        (*label, *best) = if distance < *best { (centre, distance) } else { (*label, *best) };
    }
}

/// 0 for a row of zeros, whose cosine with anything then counts as 0.
fn inverse_length(row: impl Iterator<Item = f64>) -> f64 {
    let length = row.map(|x| x * x).sum::<f64>().sqrt();
    if length > 0.0 { 1.0 / length } else { 0.0 }
}
