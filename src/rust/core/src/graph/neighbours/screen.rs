//! Rules targets out by matrix products in single precision.
//!
//! The products bound each squared distance from both sides. Only the targets that the bounds
//! cannot rule out are then measured, which is usually no more than are wanted. So the result is
//! exact, and the same on every processor.

use super::candidates::{Candidates, MOST_TARGETS};
use super::neighbour::Neighbour;
use super::rounded::Rounded;
use crate::Result;
use crate::run::simd::vectorized;
use crate::run::{memory, stop_if_cancelled};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use std::ops::Range;

const QUERIES_PER_BLOCK: usize = 192;

/// The search for a run of queries.
pub(super) struct Screens<'a> {
    queries: &'a Rounded<'a>,
    targets: &'a Rounded<'a>,
    first: usize,
    screens: Vec<Candidates>,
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
        let products = memory::filled(0.0, block * MOST_TARGETS.min(targets.order.len()))?;
        let screens = places.clone().map(|place| Candidates::new(k, queries.slack(place)));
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
            for first in places.clone().step_by(MOST_TARGETS) {
                stop_if_cancelled(0);
                if some.iter().all(|&query| self.screens[query as usize].is_given_up()) {
                    break;
                }
                let width = MOST_TARGETS.min(places.end - first);
                let theirs = self.targets.values_of(first..first + width);
                let theirs = MatRef::from_row_major_slice(theirs, width, columns);
                let products = &mut self.products[..some.len() * width];
                let out = MatMut::from_column_major_slice_mut(products, width, some.len());
                matmul(out, Accum::Replace, theirs, ours, -2.0, Par::Seq);
                let each = some.iter().zip(products.chunks_exact(width));
                vectorized!(for (&query, products) in each {
                    self.screens[query as usize].offer(products, first, self.targets);
                });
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
