//! Exact neighbours in many columns, screened by matrix products in single precision.
//!
//! The products bound each squared distance from both sides. Only the targets that the bounds
//! cannot rule out are then measured, which is usually no more than are wanted.

use super::neighbour::Neighbour;
use crate::Result;
use crate::data::Points;
use crate::run::simd::vectorized;
use crate::run::{Run, memory, stop_if_cancelled};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;

const QUERIES_PER_BLOCK: usize = 192;
const TARGETS_PER_BLOCK: usize = 512;
/// Targets that are ruled out together, by one vector comparison.
const GROUP: usize = 16;
/// A query is given up if the bounds leave this many targets more than twice those wanted.
const SPARE_CANDIDATES: usize = 64;
/// A smaller value becomes 0, since its products would be subnormal, which is slow.
const LEAST_VALUE: f64 = 1e-15;

/// Writes the `k` nearest targets of each query to `found`. It leaves the lists alone where single
/// precision cannot tell the targets apart.
pub(super) fn search(
    [queries, targets]: [&Points; 2],
    k: usize,
    found: &mut [Neighbour],
    run: &Run,
) -> Result<()> {
    let (origin, columns) = (targets.column_means(), targets.columns());
    let unit = queries.magnitude().max(targets.magnitude());
    let short_targets = Rounded::new(targets, &origin, unit)?;
    let own = (!std::ptr::eq(queries, targets)).then(|| Rounded::new(queries, &origin, unit));
    let own = own.transpose()?;
    let short_queries = own.as_ref().unwrap_or(&short_targets);
    let tasks = found.par_chunks_mut(QUERIES_PER_BLOCK * k).enumerate();
    let tally = run.tally(tasks.len());
    tasks.try_for_each(|(task, lists)| {
        let (first_query, count) = (task * QUERIES_PER_BLOCK, lists.len() / k);
        memory::ensure(16 * count * (2 * k + SPARE_CANDIDATES + TARGETS_PER_BLOCK))?;
        let mut scratch = vec![0.0; count * TARGETS_PER_BLOCK];
        let slacks = &short_queries.slacks[first_query..][..count];
        let mut screens: Vec<_> = slacks.iter().map(|&slack| Screen::new(k, slack)).collect();
        for first in (0..targets.rows()).step_by(TARGETS_PER_BLOCK) {
            run.check()?;
            if screens.iter().all(Screen::is_given_up) {
                break;
            }
            let width = TARGETS_PER_BLOCK.min(targets.rows() - first);
            let products = &mut scratch[..count * width];
            let out = MatMut::from_column_major_slice_mut(products, width, count);
            let ours = short_queries.block(first_query, count, columns).transpose();
            let theirs = short_targets.block(first, width, columns);
            matmul(out, Accum::Replace, theirs, ours, -2.0, Par::Seq);
            for (screen, products) in screens.iter_mut().zip(products.chunks_exact(width)) {
                vectorized!(screen.offer(products, first, &short_targets));
            }
        }
        for ((row, screen), list) in (first_query..).zip(screens).zip(lists.chunks_exact_mut(k)) {
            run.check()?;
            screen.measure(queries.row(row), targets, &short_targets, list);
        }
        tally();
        Ok(())
    })
}

/// The targets that may be among the `k` nearest of one query.
struct Screen {
    k: usize,
    /// Each has a lower bound on its squared distance, less the query's own norm.
    candidates: Vec<(f32, u32)>,
    /// No target with a higher lower bound is among the nearest.
    limit: f32,
    slack: f32,
}

impl Screen {
    fn new(k: usize, slack: f32) -> Self {
        Self { k, candidates: Vec::new(), limit: f32::INFINITY, slack }
    }

    fn is_given_up(&self) -> bool {
        self.limit == f32::NEG_INFINITY
    }

    /// Considers the targets from the `first`, which have these `products` with the query.
    #[inline(always)]
    fn offer(&mut self, products: &[f32], first: usize, targets: &Rounded) {
        let (groups, rest) = products.as_chunks::<GROUP>();
        let norms = &targets.low_norms[first..][..products.len()];
        for (at, (products, norms)) in groups.iter().zip(norms.as_chunks::<GROUP>().0).enumerate() {
            let mut mask = 0_u32;
            for lane in 0..GROUP {
                mask |= u32::from(products[lane] + norms[lane] <= self.limit) << lane;
            }
            while mask != 0 {
                let lane = mask.trailing_zeros() as usize % GROUP;
                let row = first + at * GROUP + lane;
                self.candidates.push((products[lane] + norms[lane], row as u32));
                mask &= mask - 1;
            }
            if self.candidates.len() > 2 * self.k + 2 * SPARE_CANDIDATES {
                self.tighten(targets);
            }
        }
        let done = groups.len() * GROUP;
        let bounds = rest.iter().zip(&norms[done..]).map(|(product, norm)| product + norm);
        let rows = (first + done) as u32..;
        self.candidates.extend(bounds.zip(rows).filter(|&(bound, _)| bound <= self.limit));
    }

    /// Lowers the limit to the highest upper bound among `k` of the candidates.
    fn tighten(&mut self, targets: &Rounded) {
        self.candidates.select_nth_unstable_by(self.k - 1, |a, b| a.0.total_cmp(&b.0));
        let upper = |&(lower, row): &(f32, u32)| lower + targets.slacks[row as usize] + self.slack;
        let limit = self.candidates[..self.k].iter().map(upper).fold(f32::NEG_INFINITY, f32::max);
        self.limit = self.limit.min(limit);
        self.candidates.retain(|&(lower, _)| lower <= self.limit);
        if self.candidates.len() > 2 * self.k + SPARE_CANDIDATES {
            (self.candidates, self.limit) = (Vec::new(), f32::NEG_INFINITY);
        }
    }

    /// Fills the `list` from the candidates' true distances, unless the query was given up.
    fn measure(mut self, query: &[f64], targets: &Points, short: &Rounded, list: &mut [Neighbour]) {
        if !self.is_given_up() {
            self.tighten(short);
        }
        let mut measured = Vec::with_capacity(self.candidates.len());
        // Each sum runs in the order of the columns, so only several at once keep a processor busy.
        for some in self.candidates.chunks(4) {
            let rows: [u32; 4] = std::array::from_fn(|at| some[at % some.len()].1);
            let [a, b, c, d] = rows.map(|row| &targets.row(row as usize)[..query.len()]);
            let mut sums = [0.0; 4];
            for (column, x) in query.iter().enumerate() {
                let gaps = [a[column], b[column], c[column], d[column]].map(|y| x - y);
                sums = std::array::from_fn(|at| sums[at] + gaps[at] * gaps[at]);
            }
            let each = sums.into_iter().zip(rows).take(some.len());
            measured.extend(each.map(|(sum, row)| Neighbour { distance: sum.sqrt(), row }));
        }
        measured.sort_unstable();
        list.iter_mut().zip(measured).for_each(|(place, neighbour)| *place = neighbour);
    }
}

/// Rows in single precision, about a common origin, where products lose the fewest digits.
struct Rounded {
    /// rows x columns
    values: Vec<f32>,
    /// Squared norms, lowered by more than any error of rounding.
    low_norms: Vec<f32>,
    /// Twice that allowance, which turns a lower bound into an upper one.
    slacks: Vec<f32>,
}

impl Rounded {
    /// No value of the `points` or the `origin` is over twice the `unit`.
    fn new(points: &Points, origin: &[f64], unit: f64) -> Result<Self> {
        let columns = points.columns();
        let mut values = memory::filled(0.0, points.flat().len())?;
        let mut low_norms = memory::filled(0.0, points.rows())?;
        let mut slacks = memory::filled(0.0, points.rows())?;
        let rows = values.par_chunks_mut(columns).zip(&mut low_norms).zip(&mut slacks).enumerate();
        rows.with_min_len(256).for_each(|(row, ((values, low_norm), slack))| {
            stop_if_cancelled(row);
            let mut norm = 0.0;
            for ((value, x), origin) in values.iter_mut().zip(points.row(row)).zip(origin) {
                let centred = (x - origin) / unit;
                *value = if centred.abs() < LEAST_VALUE { 0.0 } else { centred as f32 };
                norm += centred * centred;
            }
            // Squares that underflow in double precision tie there, and must tie here too.
            let lost = 32.0 * LEAST_VALUE + f64::MIN_POSITIVE / unit / unit;
            let error = (columns + 16) as f64 * (f64::from(f32::EPSILON) * norm + lost.min(64.0));
            (*low_norm, *slack) = ((norm - error) as f32, (2.0 * error) as f32);
        });
        Ok(Self { values, low_norms, slacks })
    }

    fn block(&self, first: usize, rows: usize, columns: usize) -> MatRef<'_, f32> {
        MatRef::from_row_major_slice(
            &self.values[first * columns..][..rows * columns],
            rows,
            columns,
        )
    }
}
