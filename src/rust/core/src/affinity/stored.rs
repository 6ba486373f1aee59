//! The rows' messages for any source, with each row's highest similarities stored.

use super::engine::{Engine, Messages, Noise, Part, part_size};
use super::iteration::Iteration;
use super::most_similar::Entry;
use super::row::{Row, Scan};
use super::source::Similarities;
use super::spill::{Batch, Spill, Storage};
use crate::Result;
use crate::run::disk::SharedFile;
use crate::run::simd::{prefetch, vectorized};
use crate::run::{Run, memory};
use pulp::Simd;
use rayon::prelude::*;
use std::ops::Range;

/// A batch that keeps every entry has about this many, so that it is cheap to hold in transit.
const ENTRIES_PER_BATCH: usize = 1 << 20;

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Scratch {
    block: Vec<f64>,
    entries: Vec<Entry>,
    bytes: Vec<u8>,
}

/// The [`Messages`] in which each [`Row`] stores its most similar entries.
pub(super) struct StoredMessages<'a> {
    similarities: &'a Similarities<'a>,
    preferences: &'a [f64],
    noise: Noise,
    spill: Spill,
}

impl<'a> StoredMessages<'a> {
    pub fn new(
        similarities: &'a Similarities<'a>,
        preferences: &'a [f64],
        noise: Noise,
        storage: &Storage,
    ) -> Result<Self> {
        let (rows, columns) = (similarities.rows(), similarities.columns());
        let parts = rows.div_ceil(part_size(similarities));
        let fixed = rows * (size_of::<Row>() + 128) + 8 * columns * (parts + 3);
        Ok(Self { similarities, preferences, noise, spill: Spill::new(storage, fixed)? })
    }
}

impl Messages for StoredMessages<'_> {
    type Rows = Vec<Batch>;
    type Scratch = Scratch;
    const ALIGNMENT: usize = 1;

    fn rows(&self, rows: Range<usize>) -> Self::Rows {
        let per_batch = (ENTRIES_PER_BATCH / self.similarities.columns()).clamp(32, 256);
        let row = |row| Row::new(self.noise.perturb(row, row, self.preferences[row]));
        let batch =
            |first| Batch::new(first, (first..rows.end.min(first + per_batch)).map(row).collect());
        rows.clone().step_by(per_batch).map(batch).collect()
    }

    fn update(
        &self,
        part: &mut Part<Self::Rows>,
        iteration: &Iteration,
        own_availability: &[f64],
        scratch: &mut Scratch,
        run: &Run,
    ) -> Result<()> {
        let Part { first: first_of_part, rows: batches, own_responsibility, support } = part;
        let Scratch { block, entries, bytes } = scratch;
        if support.len() < 32 * own_responsibility.len() {
            // Another core wrote these. One sweep fetches them far sooner than scattered reads do.
            for column in (0..support.len()).step_by(8) {
                prefetch(iteration.total, column);
                prefetch(iteration.shared, column);
            }
        }
        batches.iter_mut().try_for_each(|batch| {
            run.check()?;
            let first = batch.first;
            let own_r = &mut own_responsibility[first - *first_of_part..];
            let own_a = &own_availability[first..];
            self.spill.with_rows(batch, bytes, |rows| {
                let deferred =
                    vectorized!(|simd| update_rows(simd, rows, iteration, own_a, own_r, support))?;
                let waiting: Vec<u32> = deferred.iter().map(|row| (first + row.0) as u32).collect();
                let mut pending = deferred.into_iter();
                self.similarities.visit(&waiting, block, run, |number, view| {
                    let row = &mut rows[number - first];
                    let (_, mut scan) = pending.next().expect("each waiting row has a scan");
                    if iteration.old_weight == 0.0 {
                        self.similarities.check_row(number, view)?;
                    }
                    let other = |column: u32| self.similarities.row_of(column as usize);
                    let perturb = |column, s| self.noise.perturb(number, other(column), s);
                    row.read_more(view, iteration, &mut scan, perturb, entries)?;
                    row.send(iteration, &scan.top, &mut own_r[number - first], support)
                })
            })
        })
    }
}

impl Engine<'_, StoredMessages<'_>> {
    /// Writes all responsibilities to the first file and all availabilities to the second, as
    /// little-endian 4-byte floats, row by row. `damping` is that of the last iteration.
    pub fn write_messages(self, damping: f64, files: &[SharedFile; 2], run: &Run) -> Result<()> {
        let Self { messages, mut parts, weight, total, shared, own_availability, .. } = self;
        let StoredMessages { similarities, spill, .. } = messages;
        let own_responsibility: Vec<f64> =
            parts.iter().flat_map(|part| &part.own_responsibility).copied().collect();
        let iteration =
            Iteration { damping, old_weight: weight, weight, total: &total, shared: &shared };
        // Each thread holds one row of each kind of message, and its bytes.
        memory::ensure(16 * total.len() * rayon::current_num_threads())?;
        let batches = parts.par_iter_mut().flat_map(|part| &mut part.rows);
        batches.try_for_each_init(Scratch::default, |Scratch { block, bytes, .. }, batch| {
            let first = batch.first;
            let numbers: Vec<u32> = (first as u32..).take(batch.rows.len()).collect();
            let mut messages = [vec![0.0; total.len()], vec![0.0; total.len()]];
            spill.with_rows(batch, bytes, |rows| {
                similarities.visit(&numbers, block, run, |number, view| {
                    rows[number - first].write_messages(view, &iteration, &mut messages);
                    if let Some(own) = similarities.column_of(number) {
                        messages[0][own] = own_responsibility[number] as f32;
                        messages[1][own] = own_availability[number] as f32;
                    }
                    files.iter().zip(&messages).try_for_each(|(file, values)| {
                        let bytes: Vec<u8> =
                            values.iter().flat_map(|value| value.to_le_bytes()).collect();
                        file.write((number * bytes.len()) as u64, &bytes)
                    })
                })
            })
        })
    }
}

/// Updates the rows whose stored entries suffice. Returns the place of each row that must read
/// more, and how far it has come.
#[inline(always)]
fn update_rows<S: Simd>(
    simd: S,
    rows: &mut [Row],
    iteration: &Iteration,
    own_availability: &[f64],
    own_responsibility: &mut [f64],
    support: &mut [f64],
) -> Result<Vec<(usize, Scan)>> {
    let mut waiting = Vec::new();
    for place in 0..rows.len() {
        if let Some(later) = rows.get(place + 2) {
            later.prefetch();
        }
        let row = &mut rows[place];
        let scan = row.receive(simd, iteration, own_availability[place]);
        if row.must_read(&scan.top) {
            waiting.push((place, scan));
        } else {
            row.send(iteration, &scan.top, &mut own_responsibility[place], support)?;
        }
    }
    Ok(waiting)
}
