//! One iteration of the recurrence, over all rows.

use super::ranking::Entry;
use super::round::{ALMOST_ZERO, Round};
use super::row::{Leaders, Row};
use super::source::Similarities;
use super::store::{Batch, Storage, Store};
use crate::Result;
use crate::run::disk::SharedFile;
use crate::run::simd::{prefetch, vectorized};
use crate::run::{Run, Sharing, memory};
use rayon::prelude::*;
use std::mem::take;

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
    /// By row of the part. It is kept apart from the rows, which no other thread then touches.
    own_responsibility: Vec<f64>,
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
    /// By row.
    own_availability: Vec<f64>,
    store: Store,
    sharing: Sharing,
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
            Ok(Part {
                batches,
                own_responsibility: vec![0.0; end - first],
                support: memory::filled(0.0, columns)?,
            })
        };
        Ok(Self {
            similarities,
            noise,
            parts: (0..rows).step_by(per_part).map(part).collect::<Result<_>>()?,
            weight: 0.0,
            total: vec![0.0; columns],
            shared: vec![0.0; columns],
            own_availability: vec![0.0; rows],
            store,
            sharing: Sharing::default(),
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

        let (mut parts, mut sharing) = (take(&mut self.parts), take(&mut self.sharing));
        let update =
            |scratch: &mut Scratch, part: &mut Part| self.update_part(part, &round, scratch, run);
        let mut pass = |parallel: bool| {
            let least = if parallel { 1 } else { usize::MAX };
            let tasks = parts.par_iter_mut().with_min_len(least);
            let outcomes: Vec<_> = tasks.map_init(Scratch::default, update).collect();
            outcomes.into_iter().collect::<Result<()>>().map(|()| sum_support(&parts, least))
        };
        let is_small = self.similarities.rows() < 2 * LEAST_ROWS_PER_PART;
        let support = if is_small { pass(false) } else { sharing.run(1, pass) }?;

        let round = Round { total: &[], shared: &[], ..round };
        let responsibilities = parts.iter().flat_map(|part| &part.own_responsibility);
        responsibilities.enumerate().for_each(|(row, responsibility)| {
            if let Some(column) = self.similarities.column_of(row) {
                let own = &mut self.own_availability[row];
                *own = round.damp_flushing(*own, support[column]);
                self.total[column] = responsibility + support[column];
                self.shared[column] =
                    round.next_availability(self.shared[column], self.total[column], 0.0);
            }
        });
        (self.parts, self.sharing) = (parts, sharing);
        Ok(())
    }

    /// By row: its own availability plus its own responsibility.
    pub fn evidence(&self) -> Vec<f64> {
        let mut sums = self.own_availability.clone();
        for part in &self.parts {
            let sums = sums[part.batches[0].first..].iter_mut();
            sums.zip(&part.own_responsibility).for_each(|(sum, term)| *sum += term);
        }
        sums
    }

    pub fn exemplars(&self) -> Vec<bool> {
        // The margin only undoes the floor under the availabilities.
        self.evidence().iter().map(|&evidence| evidence > 1e6 * ALMOST_ZERO).collect()
    }

    fn update_part(
        &self,
        part: &mut Part,
        round: &Round,
        scratch: &mut Scratch,
        run: &Run,
    ) -> Result<()> {
        let (Part { batches, own_responsibility, support }, Scratch { block, entries, bytes }) =
            (part, scratch);
        let first_of_part = batches[0].first;
        support.fill(0.0);
        if support.len() < 32 * own_responsibility.len() {
            // Another core wrote these. One sweep fetches them far sooner than scattered reads do.
            for column in (0..support.len()).step_by(8) {
                prefetch(round.total, column);
                prefetch(round.shared, column);
            }
        }
        batches.iter_mut().try_for_each(|batch| {
            run.check()?;
            let first = batch.first;
            let own_r = &mut own_responsibility[first - first_of_part..];
            let own_a = &self.own_availability[first..];
            self.store.lend(batch, bytes, |rows| {
                let (mut waiting, mut leaders_so_far) = (Vec::new(), Vec::new());
                let defer = |place: usize, leaders| {
                    waiting.push((first + place) as u32);
                    leaders_so_far.push(leaders);
                };
                vectorized!(update_stored(rows, round, (own_a, own_r), support, defer))?;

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
                    row.send(round, &leaders, &mut own_r[number - first], support)
                })
            })
        })
    }

    /// Writes all responsibilities to the first file and all availabilities to the second, as
    /// little-endian 4-byte floats, row by row. `damping` is that of the last iteration.
    pub fn write_messages(self, damping: f64, files: &[SharedFile; 2], run: &Run) -> Result<()> {
        let Self {
            similarities, mut parts, weight, total, shared, own_availability, store, ..
        } = self;
        let own_responsibility: Vec<f64> =
            parts.iter().flat_map(|part| &part.own_responsibility).copied().collect();
        let round = Round { damping, old_weight: weight, weight, total: &total, shared: &shared };
        let batches = parts.par_iter_mut().flat_map(|part| &mut part.batches);
        batches.try_for_each_init(Scratch::default, |Scratch { block, bytes, .. }, batch| {
            let first = batch.first;
            let numbers: Vec<u32> = (first as u32..).take(batch.rows.len()).collect();
            let mut messages = [vec![0.0; total.len()], vec![0.0; total.len()]];
            store.lend(batch, bytes, |rows| {
                similarities.visit(&numbers, block, run, |number, view| {
                    rows[number - first].spell_out(view, &round, &mut messages);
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

/// Updates the rows whose stored entries suffice, and hands the others to `defer`.
#[inline(always)]
fn update_stored(
    rows: &mut [Row],
    round: &Round,
    (own_availability, own_responsibility): (&[f64], &mut [f64]),
    support: &mut [f64],
    mut defer: impl FnMut(usize, Leaders),
) -> Result<()> {
    for place in 0..rows.len() {
        if let Some(later) = rows.get(place + 2) {
            later.prefetch();
        }
        let row = &mut rows[place];
        let leaders = row.receive(round, own_availability[place]);
        if row.must_read(&leaders) {
            defer(place, leaders);
        } else {
            row.send(round, &leaders, &mut own_responsibility[place], support)?;
        }
    }
    Ok(())
}

/// A thread takes at least `least` runs of columns.
fn sum_support(parts: &[Part], least: usize) -> Vec<f64> {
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
