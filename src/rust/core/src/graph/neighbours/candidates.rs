//! The targets that may be among the nearest of one query, by bounds on their distances.
//!
//! Each bound is on a squared distance, less the query's own norm.

use super::neighbour::Neighbour;
use super::rounded::Rounded;
use crate::Result;
use crate::run::memory;
use crate::run::simd::sums_within;
use std::array::from_fn;

/// The most targets that are offered at once.
pub(super) const MOST_TARGETS: usize = 1024;
/// Targets that are ruled out together, by one vector comparison.
const GROUP: usize = 32;
/// A query is given up if the bounds leave this many targets more than twice those wanted.
const SPARE: usize = 64;

pub(super) struct Candidates {
    k: usize,
    /// Each has its lower bound above its place, and so sorts by that bound without a branch.
    keys: Vec<i64>,
    /// The targets are dealt into lanes, each of which keeps its lowest upper bound. The `k`th of
    /// those rules out nearly as much as the `k`th of all, and takes no branch to keep.
    lowest: Vec<[f32; GROUP]>,
    /// The groups that have been dealt, and their number at which the limit is next lowered.
    dealt: usize,
    due: usize,
    /// No target with a higher lower bound is among the nearest.
    limit: f32,
    slack: f32,
}

impl Candidates {
    /// `slack` is that of the query.
    pub fn new(k: usize, slack: f32) -> Result<Self> {
        let lowest = memory::filled([f32::INFINITY; GROUP], (2 * k).div_ceil(GROUP))?;
        let keys = memory::reserved(room(k) + GROUP)?;
        Ok(Self { k, keys, due: lowest.len(), lowest, dealt: 0, limit: f32::INFINITY, slack })
    }

    pub fn is_given_up(&self) -> bool {
        self.limit == f32::NEG_INFINITY
    }

    /// Considers the targets from the `first`, which have these `products` with the query.
    #[inline(always)]
    pub fn offer(&mut self, products: &[f32], first: usize, targets: &Rounded) {
        let (groups, rest) = products.as_chunks::<GROUP>();
        self.deal(groups, targets.high_norms[first..].as_chunks().0);
        let norms = &targets.low_norms[first..][..products.len()];
        // Which groups have a candidate cannot be predicted, so they are listed without a branch.
        let (mut hits, mut count) = ([(0, 0); MOST_TARGETS / GROUP], 0);
        for (at, (products, norms)) in (0_u32..).zip(groups.iter().zip(norms.as_chunks().0)) {
            let mask = sums_within(products, norms, self.limit);
            hits[count] = (at, mask);
            count += usize::from(mask != 0);
        }
        for &(at, mask) in &hits[..count] {
            let start = at as usize * GROUP;
            self.take(&groups[at as usize], &norms.as_chunks().0[at as usize], first + start, mask);
        }
        match (products.last_chunk(), norms.last_chunk()) {
            _ if rest.is_empty() => {}
            // The last group overlaps the one before, whose lanes are left out.
            (Some(last), Some(norms)) => {
                let (start, lanes) = (first + products.len() - GROUP, !(u32::MAX >> rest.len()));
                self.take(last, norms, start, lanes & sums_within(last, norms, self.limit));
            }
            _ => {
                let padded = |cells: &[f32]| from_fn(|at| cells.get(at).copied().unwrap_or(0.0));
                let (products, norms) = (&padded(products), &padded(norms));
                let mask = !(u32::MAX << rest.len()) & sums_within(products, norms, self.limit);
                self.take(products, norms, first, mask);
            }
        }
        if self.keys.len() > room(self.k) {
            self.tighten(targets);
        }
    }

    /// Deals upper bounds into the lanes, and lowers the limit each time their number has tripled.
    #[inline(always)]
    fn deal(&mut self, products: &[[f32; GROUP]], norms: &[[f32; GROUP]]) {
        let hands = self.lowest.len();
        for (hand, kept) in self.lowest.iter_mut().enumerate() {
            let (mut lowest, mut at) = (*kept, hand);
            // `step_by()` would begin with a division, which takes as long as the loop.
            while at < products.len() {
                let (products, norms) = (&products[at], &norms[at]);
                for lane in 0..GROUP {
                    let upper = products[lane] + norms[lane];
                    lowest[lane] = if upper < lowest[lane] { upper } else { lowest[lane] };
                }
                at += hands;
            }
            *kept = lowest;
        }
        self.dealt += products.len();
        if self.dealt >= self.due {
            self.due = 3 * self.dealt;
            self.lower_limit();
        }
    }

    #[inline(always)]
    fn lower_limit(&mut self) {
        let mut uppers: Vec<i32> = self.lowest.as_flattened().iter().map(|&x| ordered(x)).collect();
        let last = of_ordered(*uppers.select_nth_unstable(self.k - 1).1);
        self.limit = self.limit.min(last + self.slack);
    }

    /// Takes the targets from the `first` that have a bit in the `mask`.
    #[inline(always)]
    fn take(&mut self, products: &[f32; GROUP], norms: &[f32; GROUP], first: usize, mut mask: u32) {
        self.keys.extend((0..mask.count_ones()).map(|_| {
            let lane = mask.trailing_zeros() as usize % GROUP;
            mask &= mask - 1;
            i64::from(ordered(products[lane] + norms[lane])) << 32 | (first + lane) as i64
        }));
    }

    /// Lowers the limit to the highest upper bound among `k` of the candidates.
    fn tighten(&mut self, targets: &Rounded) {
        self.drop_beyond_limit();
        if self.keys.len() <= self.k {
            return;
        }
        self.keys.select_nth_unstable(self.k - 1);
        let upper =
            |&key: &i64| of_ordered((key >> 32) as i32) + targets.slack(key as u32 as usize);
        let last = self.keys[..self.k].iter().map(upper).fold(f32::NEG_INFINITY, f32::max);
        self.limit = self.limit.min(last + self.slack);
        self.drop_beyond_limit();
        if self.keys.len() > 2 * self.k + SPARE {
            (self.keys, self.limit) = (Vec::new(), f32::NEG_INFINITY);
        }
    }

    fn drop_beyond_limit(&mut self) {
        // Adding 0 turns a negative zero into the positive one, which sorts after it.
        let (last, mut kept) = (i64::from(ordered(self.limit + 0.0)), 0);
        for at in 0..self.keys.len() {
            let key = self.keys[at];
            self.keys[kept] = key;
            kept += usize::from(key >> 32 <= last);
        }
        self.keys.truncate(kept);
    }

    /// Fills the `list` from the candidates' true distances, unless the query was given up.
    pub fn measure(mut self, query: &[f64], targets: &Rounded, list: &mut [Neighbour]) {
        if !self.is_given_up() {
            self.tighten(targets);
        }
        self.keys.iter().for_each(|&key| targets.prefetch(key as u32));
        let mut measured = Vec::with_capacity(self.keys.len());
        // Each sum runs in the order of the columns, so only several at once keep a processor busy.
        for some in self.keys.chunks(4) {
            let places: [u32; 4] = from_fn(|at| some[at.min(some.len() - 1)] as u32);
            let [a, b, c, d] = places.map(|place| &targets.exact(place)[..query.len()]);
            let rows = places.map(|place| targets.order[place as usize]);
            let mut sums = [0.0; 4];
            for (column, x) in query.iter().enumerate() {
                let gaps = [a[column], b[column], c[column], d[column]].map(|y| x - y);
                sums = from_fn(|at| sums[at] + gaps[at] * gaps[at]);
            }
            let each = sums.into_iter().zip(rows).take(some.len());
            measured.extend(each.map(|(sum, row)| Neighbour { distance: sum.sqrt(), row }.key()));
        }
        measured.sort_unstable();
        list.iter_mut().zip(measured).for_each(|(place, key)| *place = Neighbour::of_key(key));
    }
}

/// The most candidates that are kept in the search for `k`.
fn room(k: usize) -> usize {
    2 * (k + SPARE)
}

/// A whole number that sorts like the `value`. Negative floats sort against their bits.
#[inline(always)]
fn ordered(value: f32) -> i32 {
    let bits = value.to_bits().cast_signed();
    bits ^ (bits >> 31 & i32::MAX)
}

fn of_ordered(key: i32) -> f32 {
    f32::from_bits((key ^ (key >> 31 & i32::MAX)).cast_unsigned())
}
