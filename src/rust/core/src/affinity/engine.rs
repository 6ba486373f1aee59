//! One iteration of the recurrence, over all rows.

use super::ranking::Entry;
use super::row::{ALMOST_ZERO, Leaders, Round, Row};
use super::source::Similarities;
use crate::run::simd::vectorized;
use crate::run::{Run, Standby, memory};
use crate::{Error, Result};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The rows are split into a number of parts that depends on the problem alone. Each sums its own
/// support, so the rounding is the same on any number of threads.
const MOST_PARTS: usize = 32;
const LEAST_ROWS_PER_PART: usize = 256;

/// A relative perturbation of each similarity, of under 1e-14, to break ties. With less, the
/// rounding of the messages can drown it.
/// It is a hash of the pair, so it needs no storage.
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
    first: usize,
    rows: Vec<Row>,
    /// By column: the sum of these rows' positive responsibilities.
    support: Vec<f64>,
}

#[derive(Default)]
struct Scratch {
    block: Vec<f64>,
    entries: Vec<Entry>,
}

pub(super) struct Engine<'a> {
    similarities: &'a Similarities<'a>,
    noise: Noise,
    parts: Vec<Part>,
    weight: f64,
    total: Vec<f64>,
    shared: Vec<f64>,
    budget: Budget,
    standby: Standby,
}

/// How many entries the rows will keep shows only as the run goes, so it is checked as it goes.
struct Budget {
    used: AtomicUsize,
    limit: usize,
}

impl Budget {
    fn spend(&self, before: usize, after: usize) -> Result<()> {
        if after <= before {
            return Ok(());
        }
        match self.used.fetch_add(after - before, Relaxed) + after - before {
            used if used > self.limit => Err(Error::OverBudget { bytes: self.limit }),
            _ => Ok(()),
        }
    }
}

impl<'a> Engine<'a> {
    pub fn new(
        similarities: &'a Similarities<'a>,
        preferences: &[f64],
        noise_seed: Option<u64>,
        memory_limit: usize,
    ) -> Result<Self> {
        let (rows, columns) = (similarities.rows(), similarities.columns());
        let noise = Noise(noise_seed);
        // Each part costs a pass over the columns, which short rows would not pay for.
        let worthwhile = similarities.most_pairs() / columns / 4;
        let count = (rows / LEAST_ROWS_PER_PART).min(worthwhile.max(2)).clamp(1, MOST_PARTS);
        let per_part = rows.div_ceil(1 << count.ilog2());
        let part = |first: usize| {
            let row = |row| Row::new(noise.perturb(row, row, preferences[row]));
            let rows = (first..rows.min(first + per_part)).map(row).collect();
            Ok(Part { first, rows, support: memory::filled(0.0, columns)? })
        };
        Ok(Self {
            similarities,
            noise,
            parts: (0..rows).step_by(per_part).map(part).collect::<Result<_>>()?,
            weight: 0.0,
            total: vec![0.0; columns],
            shared: vec![0.0; columns],
            budget: Budget { used: AtomicUsize::new(0), limit: memory_limit },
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
        let rows = parts.iter_mut().flat_map(|part| &mut part.rows);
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
        let rows = self.parts.iter().flat_map(|part| &part.rows);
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
        let Part { first, rows, support } = part;
        support.fill(0.0);
        let (mut waiting, mut leaders_so_far) = (Vec::new(), Vec::new());
        for (start, rows) in (*first as u32..).step_by(256).zip(rows.chunks_mut(256)) {
            run.check()?;
            let before = rows.iter().map(Row::bytes).sum();
            let defer = |place: usize, leaders| {
                waiting.push(start + place as u32);
                leaders_so_far.push(leaders);
            };
            vectorized!(update_stored(rows, round, support, defer))?;

            let mut pending = leaders_so_far.drain(..);
            self.similarities.visit(&waiting, &mut scratch.block, run, |number, view| {
                let row = &mut rows[number - start as usize];
                let mut leaders = pending.next().expect("each waiting row has leaders");
                if round.old_weight == 0.0 {
                    self.similarities.check_row(number, view)?;
                }
                let perturb = |column, s| {
                    self.noise.perturb(number, self.similarities.row_of(column as usize), s)
                };
                row.read_more(view, round, &mut leaders, perturb, &mut scratch.entries)?;
                row.send(round, &leaders, support)
            })?;
            waiting.clear();
            self.budget.spend(before, rows.iter().map(Row::bytes).sum())?;
        }
        Ok(())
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
