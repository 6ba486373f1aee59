//! One iteration of the recurrence, over all rows.

use super::ranking::Entry;
use super::row::{ALMOST_ZERO, Leaders, Round, Row};
use super::source::Similarities;
use super::store::{Batch, Storage, Store};
use crate::Result;
use crate::run::disk::SharedFile;
use crate::run::simd::vectorized;
use crate::run::{Run, Standby, memory};
use rayon::prelude::*;

/// The rows are split into a number of parts that depends on the problem alone. Each sums its own
/// support, so the rounding is the same on any number of threads.
const MOST_PARTS: usize = 32;
const LEAST_ROWS_PER_PART: usize = 256;

/// A batch that keeps every entry has about this many, so that it is cheap to hold in transit.
const ENTRIES_PER_BATCH: usize = 1 << 20;

/// A relative perturbation of each similarity, of under 1e-14, to break ties. With less, the
/// rounding of the messages can drown it. It is a hash of the pair, so it needs no storage.
#[derive(Clone, Copy)]
struct Noise(Option<u64>);

impl Noise {
    #[inline]
    fn perturb(self, row: usize, other: usize, similarity: f64) -> f64 {
        let Some(seed) = self.0 else { return similarity };
        let pair = ((row as u64) << 32 | other as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let unit = 2.0 * fastrand::Rng::with_seed(pair ^ seed).f64() - 1.0;
        similarity * (1.0 + 32.0 * f64::EPSILON * unit)
    }
}

struct Part {
    batches: Vec<Batch>,
    /// By column: the sum of these rows' positive responsibilities.
    support: Vec<f64>,
}

#[derive(Default)]
struct Scratch {
    block: Vec<f64>,
    entries: Vec<Entry>,
    bytes: Vec<u8>,
}

pub(super) struct Engine<'a> {
    similarities: &'a Similarities<'a>,
    noise: Noise,
    parts: Vec<Part>,
    weight: f64,
    total: Vec<f64>,
    shared: Vec<f64>,
    store: Store,
    standby: Standby,
}

impl<'a> Engine<'a> {
    pub fn new(
        similarities: &'a Similarities<'a>,
        preferences: &[f64],
        noise_seed: Option<u64>,
        storage: &Storage,
    ) -> Result<Self> {
        let (rows, columns) = (similarities.rows(), similarities.columns());
        let noise = Noise(noise_seed);
        // Each part costs a pass over the columns, which short rows would not pay for.
        let worthwhile = similarities.most_pairs() / columns / 4;
        let count = (rows / LEAST_ROWS_PER_PART).min(worthwhile.max(2)).clamp(1, MOST_PARTS);
        let per_part = rows.div_ceil(1 << count.ilog2());
        let per_batch = (ENTRIES_PER_BATCH / columns).clamp(32, 256);
        let fixed = rows * (size_of::<Row>() + 128) + 8 * columns * (rows.div_ceil(per_part) + 3);
        let store = Store::new(storage, fixed)?;
        let part = |first: usize| {
            let end = rows.min(first + per_part);
            let row = |row| Row::new(noise.perturb(row, row, preferences[row]));
            let batch =
                |first| Batch::new(first, (first..end.min(first + per_batch)).map(row).collect());
            let batches = (first..end).step_by(per_batch).map(batch).collect();
            Ok(Part { batches, support: memory::filled(0.0, columns)? })
        };
        Ok(Self {
            similarities,
            noise,
            parts: (0..rows).step_by(per_part).map(part).collect::<Result<_>>()?,
            weight: 0.0,
            total: vec![0.0; columns],
            shared: vec![0.0; columns],
            store,
            standby: Standby::default(),
        })
    }

    /// Updates every responsibility and then every availability.
    pub fn iterate(&mut self, damping: f64, run: &Run) -> Result<()> {
        let old_weight = self.weight;
        self.weight = damping * old_weight + (1.0 - damping);
        let round = Round {
            damping,
            old_weight,
            weight: self.weight,
            total: &self.total,
            shared: &self.shared,
        };

        let mut parts = std::mem::take(&mut self.parts);
        if parts.len() > 1 {
            self.standby.renew();
        }
        let update =
            |scratch: &mut Scratch, part: &mut Part| self.update_part(part, &round, scratch, run);
        let outcomes: Vec<_> = parts.par_iter_mut().map_init(Scratch::default, update).collect();
        outcomes.into_iter().collect::<Result<()>>()?;

        let support = sum_support(&parts);
        let round = Round { total: &[], shared: &[], ..round };
        let rows =
            parts.iter_mut().flat_map(|part| &mut part.batches).flat_map(|batch| &mut batch.rows);
        for (number, row) in rows.enumerate() {
            if let Some(column) = self.similarities.column_of(number) {
                row.own_availability = round.damp_flushing(row.own_availability, support[column]);
                self.total[column] = row.own_responsibility + support[column];
                self.shared[column] =
                    round.next_availability(self.shared[column], self.total[column], 0.0);
            }
        }
        self.parts = parts;
        Ok(())
    }

    /// By row: its own availability plus its own responsibility.
    pub fn evidence(&self) -> impl Iterator<Item = f64> {
        let rows = self.parts.iter().flat_map(|part| &part.batches).flat_map(|batch| &batch.rows);
        rows.map(|row| row.own_availability + row.own_responsibility)
    }

    pub fn exemplars(&self) -> Vec<bool> {
        // The margin only undoes the floor under the availabilities.
        self.evidence().map(|evidence| evidence > 1e6 * ALMOST_ZERO).collect()
    }

    fn update_part(
        &self,
        part: &mut Part,
        round: &Round,
        scratch: &mut Scratch,
        run: &Run,
    ) -> Result<()> {
        let (Part { batches, support }, Scratch { block, entries, bytes }) = (part, scratch);
        support.fill(0.0);
        batches.iter_mut().try_for_each(|batch| {
            run.check()?;
            let first = batch.first;
            self.store.lend(batch, bytes, |rows| {
                let (mut waiting, mut leaders_so_far) = (Vec::new(), Vec::new());
                let defer = |place: usize, leaders| {
                    waiting.push((first + place) as u32);
                    leaders_so_far.push(leaders);
                };
                vectorized!(update_stored(rows, round, support, defer))?;

                let mut pending = leaders_so_far.into_iter();
                self.similarities.visit(&waiting, block, run, |number, view| {
                    let row = &mut rows[number - first];
                    let mut leaders = pending.next().expect("each waiting row has leaders");
                    if round.old_weight == 0.0 {
                        self.similarities.check_row(number, view)?;
                    }
                    let other = |column: u32| self.similarities.row_of(column as usize);
                    let perturb = |column, s| self.noise.perturb(number, other(column), s);
                    row.read_more(view, round, &mut leaders, perturb, entries)?;
                    row.send(round, &leaders, support)
                })
            })
        })
    }

    /// Writes all responsibilities to the first file and all availabilities to the second, as
    /// little-endian 4-byte floats, row by row. `damping` is that of the last iteration.
    pub fn write_messages(self, damping: f64, files: &[SharedFile; 2], run: &Run) -> Result<()> {
        let Self { similarities, mut parts, weight, total, shared, store, .. } = self;
        let round = Round { damping, old_weight: weight, weight, total: &total, shared: &shared };
        let batches = parts.par_iter_mut().flat_map(|part| &mut part.batches);
        batches.try_for_each_init(Scratch::default, |Scratch { block, bytes, .. }, batch| {
            let first = batch.first;
            let numbers: Vec<u32> = (first as u32..).take(batch.rows.len()).collect();
            let mut messages = [vec![0.0; total.len()], vec![0.0; total.len()]];
            store.lend(batch, bytes, |rows| {
                similarities.visit(&numbers, block, run, |number, view| {
                    let own = similarities.column_of(number);
                    rows[number - first].spell_out(view, &round, own, &mut messages);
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

/// Updates the rows whose stored entries suffice, and hands the others to `defer`.
#[inline(always)]
fn update_stored(
    rows: &mut [Row],
    round: &Round,
    support: &mut [f64],
    mut defer: impl FnMut(usize, Leaders),
) -> Result<()> {
    for (place, row) in rows.iter_mut().enumerate() {
        let leaders = row.receive(round);
        if row.must_read(&leaders) {
            defer(place, leaders);
        } else {
            row.send(round, &leaders, support)?;
        }
    }
    Ok(())
}

fn sum_support(parts: &[Part]) -> Vec<f64> {
    const COLUMNS_PER_TASK: usize = 2048;
    let mut sums = vec![0.0; parts[0].support.len()];
    sums.par_chunks_mut(COLUMNS_PER_TASK).enumerate().for_each(|(task, sums)| {
        for part in parts {
            let terms = &part.support[task * COLUMNS_PER_TASK..];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
    });
    sums
}
