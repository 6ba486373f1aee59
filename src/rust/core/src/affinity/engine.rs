//! One iteration of the recurrence, over all rows.

use super::iteration::{ALMOST_ZERO, Iteration};
use super::source::Similarities;
use crate::Result;
use crate::run::{Run, memory, min_len_for};
use rayon::prelude::*;
use std::ops::Range;

/// The rows are split into a number of parts that depends on the problem alone. Each sums its own
/// support, so the rounding is the same on any number of threads.
const MOST_PARTS: usize = 32;
const LEAST_ROWS_PER_PART: usize = 256;
/// Covers a run's lists with one item for each row, which cannot report a failed allocation.
const BYTES_PER_ROW: usize = 200;
/// An iteration takes at least about this long for each row.
const NANOSECONDS_PER_ROW: usize = 300;

/// A relative perturbation of each similarity, of under 1e-14, to break ties. With less, the
/// rounding of the messages can drown it. It is a hash of the pair, so it needs no storage.
#[derive(Clone, Copy)]
pub(super) struct Noise(pub Option<u64>);

impl Noise {
    #[inline]
    pub fn perturb(self, row: usize, other: usize, similarity: f64) -> f64 {
        let Some(seed) = self.0 else { return similarity };
        let pair = ((row as u64) << 32 | other as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let unit = 2.0 * fastrand::Rng::with_seed(pair ^ seed).f64() - 1.0;
        similarity * (1.0 + 32.0 * f64::EPSILON * unit)
    }
}

/// A way to hold the messages of the rows.
pub(super) trait Messages: Sync {
    /// The messages of one part's rows.
    type Rows: Send + Sync;
    type Scratch: Default;
    /// Each part starts at a multiple of this.
    const ALIGNMENT: usize;

    /// Makes the messages of these rows, as they are before the first iteration.
    fn rows(&self, rows: Range<usize>) -> Self::Rows;

    /// Does the work of an iteration that must come before its parts are updated.
    fn prepare(&mut self, _iteration: &Iteration, _parts: &[Part<Self::Rows>]) -> Result<()> {
        Ok(())
    }

    /// Updates a part's responsibilities, and adds the positive ones to its support.
    fn update(
        &self,
        part: &mut Part<Self::Rows>,
        iteration: &Iteration,
        own_availability: &[f64],
        scratch: &mut Self::Scratch,
        run: &Run,
    ) -> Result<()>;
}

/// A run of adjacent rows that one thread updates.
pub(super) struct Part<Rows> {
    pub first: usize,
    pub rows: Rows,
    /// By row of the part. It is kept apart from the rows, which no other thread then touches.
    pub own_responsibility: Vec<f64>,
    /// By column: the sum of these rows' positive responsibilities.
    pub support: Vec<f64>,
}

/// The state of a run. [`Iteration`] explains `weight`, `total` and `shared`.
pub(super) struct Engine<'a, M: Messages> {
    similarities: &'a Similarities<'a>,
    pub messages: M,
    pub parts: Vec<Part<M::Rows>>,
    pub weight: f64,
    pub total: Vec<f64>,
    pub shared: Vec<f64>,
    /// By row: its availability to itself.
    pub own_availability: Vec<f64>,
}

/// The number of rows in each part.
pub(super) fn part_size(similarities: &Similarities) -> usize {
    let rows = similarities.rows();
    // Each part costs a pass over the columns, which short rows would not pay for.
    let worthwhile = similarities.most_pairs() / similarities.columns() / 4;
    let count = (rows / LEAST_ROWS_PER_PART).min(worthwhile.max(2)).clamp(1, MOST_PARTS);
    rows.div_ceil(1 << count.ilog2())
}

impl<'a, M: Messages> Engine<'a, M> {
    pub fn new(similarities: &'a Similarities<'a>, messages: M) -> Result<Self> {
        let (rows, columns) = (similarities.rows(), similarities.columns());
        memory::ensure(BYTES_PER_ROW * rows)?;
        let per_part = part_size(similarities).next_multiple_of(M::ALIGNMENT);
        let part = |first: usize| {
            let own = first..rows.min(first + per_part);
            Ok(Part {
                first,
                own_responsibility: vec![0.0; own.len()],
                rows: messages.rows(own),
                support: memory::filled(0.0, columns)?,
            })
        };
        Ok(Self {
            similarities,
            parts: (0..rows).step_by(per_part).map(part).collect::<Result<_>>()?,
            messages,
            weight: 0.0,
            total: vec![0.0; columns],
            shared: vec![0.0; columns],
            own_availability: vec![0.0; rows],
        })
    }

    /// Updates every responsibility and then every availability.
    pub fn iterate(&mut self, damping: f64, run: &Run) -> Result<()> {
        let (old_weight, weight) = (self.weight, damping * self.weight + (1.0 - damping));
        self.weight = weight;
        let (total, shared) = (&self.total, &self.shared);
        let iteration = Iteration { damping, old_weight, weight, total, shared };

        let Self { messages, parts, own_availability, .. } = self;
        messages.prepare(&iteration, parts)?;
        let update = |scratch: &mut M::Scratch, part: &mut Part<M::Rows>| {
            part.support.fill(0.0);
            messages.update(part, &iteration, own_availability, scratch, run)
        };
        let least = min_len_for(NANOSECONDS_PER_ROW * self.similarities.rows());
        let tasks = parts.par_iter_mut().with_min_len(least);
        let outcomes: Vec<_> = tasks.map_init(M::Scratch::default, update).collect();
        outcomes.into_iter().collect::<Result<()>>()?;
        let support = sum_support(parts, least);

        let iteration = Iteration { total: &[], shared: &[], ..iteration };
        let responsibilities = self.parts.iter().flat_map(|part| &part.own_responsibility);
        responsibilities.enumerate().for_each(|(row, responsibility)| {
            if let Some(column) = self.similarities.column_of(row) {
                let own = &mut self.own_availability[row];
                *own = iteration.damp_flushing(*own, support[column]);
                self.total[column] = responsibility + support[column];
                self.shared[column] =
                    iteration.next_availability(self.shared[column], self.total[column], 0.0);
            }
        });
        Ok(())
    }

    /// By row: its own availability plus its own responsibility.
    pub fn evidence(&self) -> Vec<f64> {
        let mut sums = self.own_availability.clone();
        for part in &self.parts {
            let sums = sums[part.first..].iter_mut();
            sums.zip(&part.own_responsibility).for_each(|(sum, term)| *sum += term);
        }
        sums
    }

    /// By row: whether the messages now make it an exemplar.
    pub fn exemplars(&self) -> Vec<bool> {
        // The margin only undoes the floor under the availabilities.
        self.evidence().iter().map(|&evidence| evidence > 1e6 * ALMOST_ZERO).collect()
    }
}

/// Adds up the parts' support. A thread takes at least `least` runs of columns.
fn sum_support<Rows: Sync>(parts: &[Part<Rows>], least: usize) -> Vec<f64> {
    const COLUMNS_PER_TASK: usize = 2048;
    let mut sums = vec![0.0; parts[0].support.len()];
    sums.par_chunks_mut(COLUMNS_PER_TASK).with_min_len(least).enumerate().for_each(
        |(task, sums)| {
            for part in parts {
                let terms = &part.support[task * COLUMNS_PER_TASK..];
                sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
            }
        },
    );
    sums
}
