//! The rows, and their distances to centres.

use super::centres::Centres;
use crate::Result;
use crate::data::{Metric, PackedRows, Points};
use crate::run::simd::{prefetch, vectorized};
use crate::run::{Run, memory, min_len_for};
use ndarray::{Array2, ArrayView1};
use rayon::prelude::*;

const BLOCK_ROWS: usize = 128;
const MOST_CENTRES_AT_ONCE: usize = 16;
pub(super) const ROWS_PER_TASK: usize = 32 * BLOCK_ROWS;
/// The label of a row before its first assignment.
const UNASSIGNED: u32 = u32::MAX;

/// The distance between rows with numeric and categorical columns.
#[derive(Debug, Clone)]
pub struct Distance {
    /// The metric between the numeric parts. `Product` stands for one minus the cosine.
    pub metric: Metric,
    /// What is added for each count of differing categories, from 0 to all of them.
    pub mismatch_costs: Vec<f64>,
}

/// Each row's cluster, and its distance from that centre.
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

/// The borrowed columns of the data, with the distance between rows.
pub struct Table<'a> {
    /// The numeric columns as they were given, one after the other.
    pub(super) by_column: &'a [f64],
    unit: f64,
    /// By categorical column: each row's level.
    pub(super) codes: Vec<&'a [i32]>,
    pub(super) rows: usize,
    /// Under the cosine: one over each row's length.
    inverse_lengths: Vec<f64>,
    distance: Distance,
}

impl<'a> Table<'a> {
    /// Borrows two column-major matrices. `numbers` has at least one column, and `unit` is a power
    /// of two near its magnitude, which keeps powers of the differences in range.
    pub fn new(
        numbers: &'a [f64],
        codes: &'a [i32],
        rows: usize,
        unit: f64,
        distance: Distance,
    ) -> Result<Self> {
        let codes = codes.chunks_exact(rows).collect();
        let scaled_row = |row| numbers[row..].iter().step_by(rows).map(|x| x / unit);
        let needed = if distance.metric == Metric::Product { rows } else { 0 };
        let inverse_lengths = memory::collect((0..needed).map(scaled_row).map(inverse_length))?;
        Ok(Self { by_column: numbers, unit, codes, rows, inverse_lengths, distance })
    }

    fn columns(&self) -> usize {
        self.by_column.len() / self.rows
    }

    /// Centres that lie on these rows.
    pub(super) fn centres_at(&self, rows: &[u32]) -> Centres {
        let number = |(centre, column)| self.by_column[column * self.rows + rows[centre] as usize];
        let code = |(centre, column): (usize, usize)| self.codes[column][rows[centre] as usize];
        Centres {
            numbers: Array2::from_shape_fn((rows.len(), self.columns()), number),
            codes: Array2::from_shape_fn((rows.len(), self.codes.len()), code),
        }
    }

    /// The fewest tasks for a thread in each pass of an iteration with this many centres. One
    /// choice serves all the passes, since the threads stay awake from one to the next.
    pub(super) fn min_len(&self, centres: usize) -> usize {
        // Sorting for a mode and raising to a power cost far more than a square does.
        let per_column = if matches!(self.distance.metric, Metric::Minkowski(_)) { 20 } else { 1 };
        let per_row = 2 + per_column * self.columns() + 10 * self.codes.len();
        min_len_for(self.rows * per_row * (centres + 4) / 5)
    }

    /// Each row's nearest centre, the first on a tie.
    pub fn assign(&self, centres: &Centres, run: &Run) -> Result<Assignment> {
        let labels = memory::filled(UNASSIGNED, self.rows)?;
        let mut assignment = Assignment { labels, distances: memory::filled(0.0, self.rows)? };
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
        let scaled = self.scale(centres);
        let scaled: Vec<&[f64]> = (0..centres.len()).map(|centre| scaled.row(centre)).collect();
        let task = |(task, (labels, distances)): (usize, (&mut [u32], &mut [f64]))| {
            let (mut scratch, mut moves) = (Scratch::default(), Vec::new());
            let blocks = labels.chunks_mut(BLOCK_ROWS).zip(distances.chunks_mut(BLOCK_ROWS));
            for (first, (labels, best)) in (task * ROWS_PER_TASK..).step_by(BLOCK_ROWS).zip(blocks)
            {
                let nearest =
                    self.nearest(first, (&scaled, &centres.codes), best, &mut scratch, run)?;
                for (row, (label, to)) in (first as u32..).zip(labels.iter_mut().zip(nearest)) {
                    if *label != to {
                        let from = std::mem::replace(label, to);
                        if from != UNASSIGNED {
                            moves.push(Move { row, from, to });
                        }
                    }
                }
            }
            Ok(moves)
        };
        let tasks =
            (out.labels.par_chunks_mut(ROWS_PER_TASK), out.distances.par_chunks_mut(ROWS_PER_TASK));
        let tasks = tasks.into_par_iter().with_min_len(self.min_len(centres.len()));
        Ok(tasks.enumerate().map(task).collect::<Result<Vec<_>>>()?.concat())
    }

    /// For the block of rows from `first`: the nearest centres, with their distances in `best`.
    fn nearest(
        &self,
        first: usize,
        (numbers, codes): (&[&[f64]], &Array2<i32>),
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
                let lines = (0..BLOCK_ROWS).step_by(8);
                lines.for_each(|row| prefetch(column, first + BLOCK_ROWS + row));
            }
            found.resize(some.len() * best.len(), 0.0);
            block.measure(metric, some, found);
            vectorized!(
                for (centre, found) in (centre..).zip(found.chunks_exact_mut(best.len())) {
                    if !by_squares {
                        self.complete(found, first, codes.row(centre));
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

    /// The numeric part of the centres in the table's unit, and under the cosine with length 1.
    fn scale(&self, Centres { numbers, .. }: &Centres) -> Points {
        let mut scaled = Array2::from_shape_fn(numbers.dim(), |cell| numbers[cell] / self.unit);
        if self.distance.metric == Metric::Product {
            for mut centre in scaled.rows_mut() {
                centre *= inverse_length(centre.iter().copied());
            }
        }
        Points::new(scaled)
    }

    /// Turns the metric of the rows from `first` into their whole distances, in the user's units.
    #[inline(always)]
    fn complete(&self, found: &mut [f64], first: usize, levels: ArrayView1<i32>) {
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
                let counts = mismatches.iter_mut().zip(&column[first..]);
                counts.for_each(|(count, code)| *count += u32::from(code != level));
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
