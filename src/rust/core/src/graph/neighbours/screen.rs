//! Rules targets out by matrix products in single precision.
//!
//! The products bound each squared distance from both sides. Only the targets that the bounds
//! cannot rule out are then measured, which is usually no more than are wanted. So the result is
//! exact, and the same on every processor.

use super::neighbour::Neighbour;
use crate::Result;
use crate::data::Points;
use crate::run::simd::vectorized;
use crate::run::{memory, stop_if_cancelled};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;
use std::ops::Range;

const QUERIES_PER_BLOCK: usize = 192;
const TARGETS_PER_BLOCK: usize = 512;
/// Targets that are ruled out together, by one vector comparison.
const GROUP: usize = 16;
/// A query is given up if the bounds leave this many targets more than twice those wanted.
const SPARE_CANDIDATES: usize = 64;
/// A smaller value becomes 0, since its products would be subnormal, which is slow.
const LEAST_VALUE: f64 = 1e-15;

/// The search for a run of queries.
pub(super) struct Screens<'a> {
    queries: &'a Rounded<'a>,
    targets: &'a Rounded<'a>,
    first: usize,
    screens: Vec<Screen>,
    gathered: Vec<f32>,
    products: Vec<f32>,
}

impl<'a> Screens<'a> {
    /// Starts to look for `k` targets for each of the queries in these `places`.
    pub fn new(
        [queries, targets]: [&'a Rounded<'a>; 2],
        places: Range<usize>,
        k: usize,
    ) -> Result<Self> {
        let block = QUERIES_PER_BLOCK.min(places.len());
        let gathered = memory::reserved(block * queries.points.columns())?;
        let products = memory::filled(0.0, block * TARGETS_PER_BLOCK)?;
        let screens = places.clone().map(|place| Screen::new(k, queries.slacks[place]));
        let screens = screens.collect::<Result<_>>()?;
        Ok(Self { queries, targets, first: places.start, screens, gathered, products })
    }

    /// Shows the targets in these `places` to `some` queries, which are numbered within the run.
    pub fn offer(&mut self, some: &[u32], places: Range<usize>) {
        let columns = self.queries.points.columns();
        for some in some.chunks(QUERIES_PER_BLOCK) {
            self.gathered.clear();
            for place in some.iter().map(|&query| self.first + query as usize) {
                self.gathered.extend_from_slice(self.queries.values_of(place..place + 1));
            }
            let ours = MatRef::from_column_major_slice(&self.gathered, columns, some.len());
            for first in places.clone().step_by(TARGETS_PER_BLOCK) {
                stop_if_cancelled(0);
                if some.iter().all(|&query| self.screens[query as usize].is_given_up()) {
                    break;
                }
                let width = TARGETS_PER_BLOCK.min(places.end - first);
                let theirs = self.targets.values_of(first..first + width);
                let theirs = MatRef::from_row_major_slice(theirs, width, columns);
                let products = &mut self.products[..some.len() * width];
                let out = MatMut::from_column_major_slice_mut(products, width, some.len());
                matmul(out, Accum::Replace, theirs, ours, -2.0, Par::Seq);
                for (&query, products) in some.iter().zip(products.chunks_exact(width)) {
                    vectorized!(self.screens[query as usize].offer(products, first, self.targets));
                }
            }
        }
    }

    /// Fills the queries' `lists`, except those whose targets single precision cannot tell apart.
    pub fn finish<'b>(self, lists: impl Iterator<Item = &'b mut [Neighbour]>) {
        for ((place, screen), list) in (self.first..).zip(self.screens).zip(lists) {
            stop_if_cancelled(0);
            screen.measure(self.queries.exact(place as u32), self.targets, list);
        }
    }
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
    fn new(k: usize, slack: f32) -> Result<Self> {
        let candidates = memory::reserved(2 * (k + SPARE_CANDIDATES + GROUP))?;
        Ok(Self { k, candidates, limit: f32::INFINITY, slack })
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
            self.make_room(targets);
        }
        let done = groups.len() * GROUP;
        let bounds = rest.iter().zip(&norms[done..]).map(|(product, norm)| product + norm);
        let rows = (first + done) as u32..;
        self.candidates.extend(bounds.zip(rows).filter(|&(bound, _)| bound <= self.limit));
        self.make_room(targets);
    }

    #[inline(always)]
    fn make_room(&mut self, targets: &Rounded) {
        if self.candidates.len() > 2 * (self.k + SPARE_CANDIDATES) {
            self.tighten(targets);
        }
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
    fn measure(mut self, query: &[f64], targets: &Rounded, list: &mut [Neighbour]) {
        if !self.is_given_up() {
            self.tighten(targets);
        }
        let mut measured = Vec::with_capacity(self.candidates.len());
        // Each sum runs in the order of the columns, so only several at once keep a processor busy.
        for some in self.candidates.chunks(4) {
            let places: [u32; 4] = std::array::from_fn(|at| some[at % some.len()].1);
            let [a, b, c, d] = places.map(|place| &targets.exact(place)[..query.len()]);
            let rows = places.map(|place| targets.order[place as usize]);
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
pub(super) struct Rounded<'a> {
    points: &'a Points,
    /// The row of `points` in each place.
    order: Vec<u32>,
    /// rows x columns
    values: Vec<f32>,
    /// Squared norms, lowered by more than any error of rounding.
    low_norms: Vec<f32>,
    /// Twice that allowance, which turns a lower bound into an upper one.
    slacks: Vec<f32>,
}

impl<'a> Rounded<'a> {
    /// No value of the `points` or the `origin` is over twice the `unit`.
    pub fn new(points: &'a Points, order: Vec<u32>, origin: &[f64], unit: f64) -> Result<Self> {
        let columns = points.columns();
        let mut values = memory::filled(0.0, points.flat().len())?;
        let mut low_norms = memory::filled(0.0, points.rows())?;
        let mut slacks = memory::filled(0.0, points.rows())?;
        let rows = values.par_chunks_mut(columns).zip(&mut low_norms).zip(&mut slacks).enumerate();
        rows.with_min_len(256).for_each(|(row, ((values, low_norm), slack))| {
            stop_if_cancelled(row);
            let row = order[row] as usize;
            vectorized!(for ((value, x), origin) in
                values.iter_mut().zip(points.row(row)).zip(origin)
            {
                let centred = (x - origin) / unit;
                *value = if centred.abs() < LEAST_VALUE { 0.0 } else { centred as f32 };
            });
            let norm: f64 = values.iter().map(|&value| f64::from(value).powi(2)).sum();
            // Squares that underflow in double precision tie there, and must tie here too.
            let lost = 32.0 * LEAST_VALUE + f64::MIN_POSITIVE / unit / unit;
            let error = (columns + 16) as f64 * (f64::from(f32::EPSILON) * norm + lost.min(64.0));
            (*low_norm, *slack) = ((norm - error) as f32, (2.0 * error) as f32);
        });
        Ok(Self { points, order, values, low_norms, slacks })
    }

    fn values_of(&self, places: Range<usize>) -> &[f32] {
        &self.values[places.start * self.points.columns()..places.end * self.points.columns()]
    }

    fn exact(&self, place: u32) -> &[f64] {
        self.points.row(self.order[place as usize] as usize)
    }
}
