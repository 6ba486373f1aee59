//! The distinct rows, in an order that only the distances between them decide.
//!
//! Every later tie is broken by this order. So the order of the rows and columns, their units and
//! their rounding errors do not reach the result.

use super::partition::Partition;
use crate::Result;
use crate::data::select::{first_highest, median};
use crate::data::sums::apart;
use crate::data::{Metric, Space, remoteness};
use crate::run::{memory, stop_if_cancelled};
use rayon::prelude::*;

/// Rows are copies within this share of the data's spread, which covers single precision.
const ROUNDING: f64 = 1e-6;
/// A row is compared with this many before it. More are equally remote only in symmetric data.
const LOOK_BACK: usize = 32;
/// A block of this many rows fits the cache, so its inner order costs no time.
const BLOCK_ROWS: usize = 8192;
/// One of this many rows is far enough out to give a direction.
const PROBE_ROWS: usize = 256;
/// More observations than this show no further valley, and weights can add up to billions.
const MOST_OBSERVATIONS: f64 = 1e6;

/// The rows of the data, pooled with their copies.
pub struct Distinct {
    /// The row of the data that stands for each distinct row.
    pub rows: Vec<u32>,
    /// The distinct row of each row of the data.
    pub of_row: Partition,
    /// How many rows of the data each distinct row stands for.
    pub sizes: Vec<f64>,
}

impl Distinct {
    /// Pools the rows that are equal within rounding, unless they are to be `kept_apart`.
    pub fn new(space: &Space, kept_apart: bool) -> Result<Self> {
        let copies = space.sorted_copies()?;
        let firsts = copies.firsts();
        let keys = remoteness(space, &firsts)?;
        // Floats that are not negative sort like their bits.
        let mut order = memory::collect(keys.into_iter().map(f64::to_bits).zip(0_u32..))?;
        order.par_sort_unstable();
        let in_order = memory::collect(order.iter().map(|&(_, group)| firsts[group as usize]))?;
        let keys = order.iter().map(|&(bits, _)| f64::from_bits(bits));
        let leaders = pool_near_copies(space, &in_order, keys);

        let mut leader_of = memory::filled(0, space.rows())?;
        let mut rows = Vec::new();
        for (&(_, group), leader) in order.iter().zip(leaders) {
            for &row in copies.group(group as usize) {
                leader_of[row as usize] = if kept_apart { row } else { leader };
                rows.extend((leader_of[row as usize] == row).then_some(row));
            }
        }
        gather_near_rows(space, &mut rows);
        let mut place_of = memory::filled(0, space.rows())?;
        (0..).zip(&rows).for_each(|(place, &row)| place_of[row as usize] = place);
        leader_of.iter_mut().for_each(|leader| *leader = place_of[*leader as usize]);
        let of_row = Partition { labels: leader_of, count: rows.len() };
        Ok(Self { sizes: of_row.totals(&memory::filled(1.0, space.rows())?), rows, of_row })
    }

    /// Counts each row of the data as often as its weight, if there are any.
    pub fn weighted(self, weights: Option<&[f64]>) -> Self {
        Self { sizes: weights.map_or(self.sizes, |weights| self.of_row.totals(weights)), ..self }
    }

    /// The sizes in their lowest terms, which stay the same when every row is given twice.
    pub fn frequencies(&self) -> Vec<f64> {
        let common = self.sizes.iter().fold(0.0, |mut a: f64, &size| {
            let mut b = size;
            while b > 0.0 {
                (a, b) = (b, a % b);
            }
            a
        });
        bounded(self.sizes.iter().map(|size| size / common).collect())
    }
}

/// Scales down `counts` that add up to very many. A test of a valley lists every observation.
pub fn bounded(counts: Vec<f64>) -> Vec<f64> {
    let most = MOST_OBSERVATIONS.max(4.0 * counts.len() as f64);
    let share = (most / counts.iter().sum::<f64>()).min(1.0);
    counts.into_iter().map(|count| (share * count).round().max(1.0)).collect()
}

/// The first row that each is a near copy of. The rows are `ordered` by these `keys` of
/// remoteness, which near copies share.
fn pool_near_copies(space: &Space, ordered: &[u32], keys: impl Iterator<Item = f64>) -> Vec<u32> {
    let probes = ordered.iter().step_by(ordered.len().div_ceil(BLOCK_ROWS));
    let mut spreads: Vec<f64> = probes.map(|&row| between(space, ordered[0], row)).collect();
    let tolerance = ROUNDING * median(&mut spreads).unwrap_or(0.0);
    let are_copies = |a: u32, b: u32| {
        // Rows of length 1 are all about as remote, and the first column tells most of them apart.
        let is_apart = matches!(space, Space::Dense(points, _)
            if (points.row(a as usize)[0] - points.row(b as usize)[0]).abs() >= tolerance);
        !is_apart && between(space, a, b) < tolerance
    };
    let mut leaders: Vec<(f64, u32)> = Vec::new();
    let leader = |(at, key): (usize, f64)| {
        let row = ordered[at];
        space.prefetch_after(ordered, at);
        stop_if_cancelled(row as usize);
        let recent = leaders.iter().rev().take(LOOK_BACK);
        let mut alike = recent.take_while(|other| key - other.0 < tolerance).map(|other| other.1);
        alike.find(|&other| are_copies(row, other)).unwrap_or_else(|| {
            leaders.push((key, row));
            row
        })
    };
    keys.enumerate().map(leader).collect()
}

/// Halves the rows again and again between two far ones, so that neighbours are near in memory.
fn gather_near_rows(space: &Space, rows: &mut [u32]) {
    if rows.len() <= BLOCK_ROWS {
        return;
    }
    let first = rows[rows.len() - 1];
    let probes = rows.iter().step_by(rows.len() / PROBE_ROWS);
    let furthest = first_highest(probes.map(|&row| (row, between(space, first, row))));
    let (second, _) = furthest.expect("there are rows");
    let margin = |(at, &row): (usize, &u32)| {
        stop_if_cancelled(row as usize);
        space.prefetch_after(rows, at);
        between(space, first, row).powi(2) - between(space, second, row).powi(2)
    };
    let margins: Vec<f64> = rows.par_iter().enumerate().with_min_len(1024).map(margin).collect();
    // Each half keeps its order, which rounding then cannot upset.
    let (half, mut sorted) = (rows.len() / 2, margins.clone());
    let (under, &mut middle, _) = sorted.select_nth_unstable_by(half, f64::total_cmp);
    let mut ties = under.iter().filter(|&&margin| margin == middle).count();
    let mut next = [0, half];
    let before = rows.to_vec();
    for (row, margin) in before.into_iter().zip(margins) {
        let takes_tie = margin == middle && ties > 0;
        ties -= usize::from(takes_tie);
        let next = &mut next[usize::from((margin >= middle) & !takes_tie)];
        rows[*next] = row;
        *next += 1;
    }
    let (low, high) = rows.split_at_mut(half);
    rayon::join(|| gather_near_rows(space, low), || gather_near_rows(space, high));
}

/// The distance between two rows, to within rounding.
#[inline]
fn between(space: &Space, a: u32, b: u32) -> f64 {
    match space {
        Space::Dense(points, Metric::Euclidean) => {
            apart(points.row(a as usize), points.row(b as usize)).sqrt()
        }
        _ => space.between(a as usize, b as usize),
    }
}
