//! The rows' messages for data of few columns, with no stored similarities.
//!
//! In a dense cloud, thousands of a row's responsibilities are positive for a while. Here they are
//! computed afresh in each iteration, from the nearby tiles. Their availabilities are not stored
//! either. Each is at most its column's shared one, which rules nearly all out of the top two. For
//! the rest it is replayed from a log of the past iterations, and tracked while it is in reach.

use super::engine::{Messages, Noise, Part};
use super::iteration::{Iteration, greater, lesser};
use super::source::{LIMIT, Tiles};
use super::top_two::{TopTwo, TrackedEntry};
use crate::data::TILE;
use crate::run::simd::{for_each_match, vectorized};
use crate::run::{Run, memory};
use crate::{Error, Result};
use std::collections::VecDeque;
use std::ops::Range;

/// The fewest rows that gain from tiles, for one, two and three columns.
pub(super) const LEAST_ROWS: [usize; 3] = [25_000, 25_000, 100_000];
/// A negative similarity times this is above whatever the noise makes of it.
const WITHOUT_NOISE: f64 = 1.0 - 64.0 * f64::EPSILON;
/// An entry is no longer tracked once its bound is this many times the row's negative second-best.
const OUT_OF_REACH: f64 = 2.0;

/// The little that one row stores.
pub(super) struct TiledRow {
    tracked: Vec<TrackedEntry>,
    history: f64,
    preference: f64,
}

/// What one iteration applied to the availabilities.
struct Logged {
    damping: f64,
    weight: f64,
    total: Vec<f64>,
    history: Vec<f64>,
    /// The share of it that the damping has left since.
    remaining: f64,
}

/// The [`Messages`] that are computed again from [`Tiles`] in each iteration.
pub(super) struct TiledMessages<'a> {
    tiles: &'a Tiles,
    /// These are in the source's order of the rows, and not in the tree's.
    preferences: &'a [f64],
    noise: Noise,
    log: VecDeque<Logged>,
    /// By node of the tree: the highest shared availability of its columns.
    highest_shared: Vec<f64>,
    memory_limit: usize,
}

type Block = [[f64; TILE]; TILE];

impl<'a> TiledMessages<'a> {
    pub fn new(tiles: &'a Tiles, preferences: &'a [f64], noise: Noise, limit: usize) -> Self {
        let (log, highest_shared) = (VecDeque::new(), Vec::new());
        Self { tiles, preferences, noise, log, highest_shared, memory_limit: limit }
    }

    /// The memory of a run with this much damping, once its log is full.
    pub fn bytes(rows: usize, damping: f64, iterations: usize) -> usize {
        let logged = iterations.min((f64::EPSILON.ln() / damping.ln()) as usize + 1);
        rows * (16 * logged + 2000)
    }

    /// The availability of an entry that has no bonus, as its difference from its column's.
    fn replay(&self, row: usize, column: usize, similarity: f64) -> f64 {
        self.log.iter().fold(0.0, |difference, past| {
            let responsibility = past.weight * similarity - past.history[row];
            let mut difference = past.damping * difference;
            if responsibility > 0.0 {
                let total = past.total[column];
                let update = lesser(total - responsibility, 0.0) - lesser(total, 0.0);
                difference += (1.0 - past.damping) * update;
            }
            difference
        })
    }

    /// Tracks every entry that could be one of its row's top two.
    fn find_top_two(
        &self,
        tile: usize,
        (rows, top): (&mut [TiledRow], &mut [TopTwo]),
        iteration: &Iteration,
        block: &mut Block,
    ) -> Result<()> {
        let mut seconds = [f64::INFINITY; TILE];
        seconds.iter_mut().zip(&*top).for_each(|(second, top)| *second = top.second);
        let (mut least, mut columns) = (lowest(&seconds), Vec::with_capacity(TILE));
        self.tiles.walk(tile, |node, bound, leaf| {
            let is_in_reach = |shared: f64| bound * WITHOUT_NOISE + shared > least;
            let enters = is_in_reach(self.highest_shared[node]);
            let Some(leaf) = leaf.filter(|_| enters) else { return Ok(enters) };
            columns.clear();
            columns.extend(leaf.filter(|&column| is_in_reach(iteration.shared[column])));
            let values = self.tiles.read(tile, columns.iter().copied(), block);
            vectorized!(columns.iter().zip(values).try_for_each(|(&column, values)| {
                let shared = iteration.shared[column];
                let margins: [f64; TILE] =
                    std::array::from_fn(|at| values[at] * WITHOUT_NOISE + shared - seconds[at]);
                let mut outcome = Ok(());
                for_each_match(
                    &margins,
                    |margin| margin > 0.0,
                    |at, _| {
                        let (tracked, row) = (&mut rows[at].tracked, tile * TILE + at);
                        if tracked.iter().all(|known| known.column as usize != column) {
                            let new = self.track(row, column, values[at], shared);
                            top[at].consider(new.availability + new.similarity, column);
                            seconds[at] = top[at].second;
                            outcome = outcome.clone().and(memory::push(tracked, new));
                        }
                    },
                );
                outcome
            }))?;
            least = lowest(&seconds);
            Ok(false)
        })
    }

    fn track(&self, row: usize, column: usize, similarity: f64, shared: f64) -> TrackedEntry {
        let [from, to] = [row, column].map(|place| self.tiles.order[place] as usize);
        let similarity = self.noise.perturb(from, to, similarity);
        let availability = shared + self.replay(row, column, similarity);
        let column = column as u32;
        TrackedEntry { place: column, column, similarity, availability, bonus: 0.0 }
    }

    /// Adds the positive parts of the closed form of the responsibilities.
    fn add_support(
        &self,
        tile: usize,
        rows: &[TiledRow],
        weight: f64,
        (support, block): (&mut [f64], &mut Block),
    ) -> Result<()> {
        let mut histories = [f64::INFINITY; TILE];
        histories.iter_mut().zip(rows).for_each(|(history, row)| *history = row.history);
        let least = lowest(&histories);
        self.tiles.walk(tile, |_, bound, leaf| {
            let enters = weight * bound > least;
            let Some(columns) = leaf.filter(|_| enters) else { return Ok(enters) };
            let values = self.tiles.read(tile, columns.clone(), block);
            vectorized!(for (support, values) in support[columns].iter_mut().zip(values) {
                let mut sums = [0.0; 4];
                for (values, histories) in
                    values.as_chunks::<4>().0.iter().zip(histories.as_chunks::<4>().0)
                {
                    for lane in 0..4 {
                        sums[lane] += greater(weight * values[lane] - histories[lane], 0.0);
                    }
                }
                *support += (sums[0] + sums[2]) + (sums[1] + sums[3]);
            });
            Ok(false)
        })
    }
}

#[inline]
fn lowest(values: &[f64; TILE]) -> f64 {
    values.iter().fold(f64::INFINITY, |a, &b| lesser(a, b))
}

impl Messages for TiledMessages<'_> {
    type Rows = Vec<TiledRow>;
    type Scratch = Box<Block>;
    const ALIGNMENT: usize = TILE;

    fn rows(&self, rows: Range<usize>) -> Self::Rows {
        let start = |&row: &u32| {
            let row = row as usize;
            let preference = self.noise.perturb(row, row, self.preferences[row]).max(-LIMIT);
            TiledRow { tracked: Vec::new(), history: 0.0, preference }
        };
        self.tiles.order[rows].iter().map(start).collect()
    }

    fn prepare(&mut self, iteration: &Iteration, parts: &[Part<Self::Rows>]) -> Result<()> {
        self.log.iter_mut().for_each(|past| past.remaining *= iteration.damping);
        while self.log.front().is_some_and(|past| past.remaining < f64::EPSILON) {
            self.log.pop_front();
        }
        let total = memory::collect(iteration.total.iter().copied())?;
        let mut history = memory::reserved(total.len())?;
        let mut bytes = 0;
        for row in parts.iter().flat_map(|part| &part.rows) {
            history.push(row.history);
            bytes += 500 + 16 * self.log.len() + size_of::<TrackedEntry>() * row.tracked.capacity();
        }
        if bytes > self.memory_limit {
            return Err(Error::OverBudget { bytes: self.memory_limit });
        }
        let (damping, weight) = (iteration.damping, iteration.old_weight);
        self.log.push_back(Logged { damping, weight, total, history, remaining: 1.0 });
        self.highest_shared = self.tiles.highest_by_node(iteration.shared);
        Ok(())
    }

    fn update(
        &self,
        part: &mut Part<Self::Rows>,
        iteration: &Iteration,
        own_availability: &[f64],
        block: &mut Self::Scratch,
        run: &Run,
    ) -> Result<()> {
        let Part { first, rows, own_responsibility, support } = part;
        let runs = rows.chunks_mut(TILE).zip(own_responsibility.chunks_mut(TILE));
        for (tile, (rows, own_responsibility)) in (*first / TILE..).zip(runs) {
            run.check()?;
            let receive = |(row, own): (&mut TiledRow, &f64)| {
                let mut top = TopTwo::of_diagonal(own + row.preference);
                for entry in &mut row.tracked {
                    entry.receive(iteration, row.history, &mut top);
                }
                top
            };
            let mut top: Vec<_> =
                rows.iter_mut().zip(&own_availability[tile * TILE..]).map(receive).collect();
            self.find_top_two(tile, (rows, &mut top), iteration, block)?;
            for ((row, top), own) in rows.iter_mut().zip(&top).zip(own_responsibility) {
                top.send(iteration, row.preference, own, &mut row.history);
                row.tracked.retain_mut(|entry| {
                    entry.send(iteration, row.history, top, support);
                    let bound = entry.similarity + iteration.shared[entry.column as usize];
                    !entry.has_decayed() || bound > OUT_OF_REACH * top.second
                });
            }
            self.add_support(tile, rows, iteration.weight, (support, block))?;
        }
        Ok(())
    }
}
