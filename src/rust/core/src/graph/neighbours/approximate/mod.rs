//! Approximate nearest neighbours, for dense or sparse rows under any distance.
//!
//! A [`forest`] gives each query a few rows near it, and a [`beam`] search goes on from there along
//! a graph of the targets' own neighbours. That graph is built by the same search, round by round.
//! Each round reads only the one before, so the result does not depend on the threads.

mod beam;
mod compact;
mod forest;
#[cfg(test)]
mod tests;

use super::Neighbour;
use crate::Result;
use crate::data::Space;
use crate::run::{Run, memory, stop_if_cancelled};
use beam::Beam;
use compact::CompactRows;
use forest::Tree;
use rayon::prelude::*;
use std::sync::{Mutex, PoisonError};

const TREES: u64 = 3;
/// A row links to this many of its nearest, itself included, and to as many that have it as one.
const DEGREE: usize = 16;
/// The graph is ready when a round replaces less than this share of its links.
const SETTLED_SHARE: f64 = 0.1;
const MOST_ROUNDS: usize = 6;
/// A search keeps this many rows more than it is asked for, to get past a local minimum.
const SPARE_WIDTH: usize = 7;
const QUERIES_PER_TASK: usize = 64;

/// The forest and the neighbour graph of some targets.
pub struct Index<'a> {
    compact: CompactRows<'a>,
    trees: Vec<Tree>,
    links: Links,
    /// Each thread has one.
    beams: Vec<Mutex<Beam>>,
}

/// rows x (2 x `degree`): each row's nearest rows, and then some of those that it is nearest to.
/// The row itself fills the places that are left.
#[derive(Default)]
struct Links {
    rows: Vec<u32>,
    degree: usize,
}

impl Links {
    /// `nearest` is rows x `degree`.
    fn new(nearest: &[u32], degree: usize) -> Result<Self> {
        let count = nearest.len() / degree;
        let mut rows = memory::reserved(2 * nearest.len())?;
        for (row, own) in (0..).zip(nearest.chunks(degree)) {
            rows.extend(own.iter().copied().chain(std::iter::repeat_n(row, degree)));
        }
        // Nearer ranks go first, so that a hub keeps the rows that depend on it most.
        let mut lengths = memory::filled(0_u8, count)?;
        for rank in 0..degree {
            for (row, own) in (0..).zip(nearest.chunks(degree)) {
                stop_if_cancelled(row as usize);
                let other = own[rank] as usize;
                let (list, length) =
                    (&mut rows[2 * degree * other..][..2 * degree], &mut lengths[other]);
                if usize::from(*length) < degree && !list[..degree].contains(&row) {
                    list[degree + usize::from(*length)] = row;
                    *length += 1;
                }
            }
        }
        Ok(Self { rows, degree })
    }

    fn of(&self, row: u32) -> &[u32] {
        &self.rows[2 * self.degree * row as usize..][..2 * self.degree]
    }
}

impl<'a> Index<'a> {
    pub fn new(targets: &'a Space<'a>, seed: Option<u64>, run: &Run) -> Result<Self> {
        run.stage("Indexing rows");
        let (compact, count) = (CompactRows::new(targets)?, targets.rows());
        let trees = (0..TREES).into_par_iter().map(|tree| {
            Tree::new(&compact, seed.unwrap_or(0) * TREES + tree, seed.is_some() && tree > 0)
        });
        let trees = trees.collect::<Result<_>>()?;
        let beams = (0..rayon::current_num_threads()).map(|_| Beam::new(count).map(Mutex::new));
        let mut index =
            Self { compact, trees, links: Links::default(), beams: beams.collect::<Result<_>>()? };

        let degree = DEGREE.min(count);
        let order = index.order_of(targets, run)?;
        let mut nearest = memory::filled(0, count * degree)?;
        for round in 0..=MOST_ROUNDS {
            let search = |beam: &mut Beam, row: u32, out: &mut [u32]| {
                index.search(beam, targets, row, degree);
                let found = beam.nearest(&index.compact, degree);
                out.iter_mut().zip(found).for_each(|(out, found)| *out = found.row());
            };
            index.for_each_query(&order, &mut nearest, search, run)?;
            let new_links = |(row, list): (usize, &[u32])| {
                let old = &index.links.of(row as u32)[..index.links.degree];
                list.iter().filter(|other| !old.contains(other)).count()
            };
            let changed: usize = nearest.par_chunks(degree).enumerate().map(new_links).sum();
            index.links = Links::new(&nearest, degree)?;
            if round > 0 && (changed as f64) < SETTLED_SHARE * nearest.len() as f64 {
                break;
            }
        }
        Ok(index)
    }

    /// The `k` nearest targets to each of `queries`, nearest first: queries x k. The distances have
    /// single precision.
    pub fn nearest(&self, queries: &Space, k: usize, run: &Run) -> Result<Vec<Neighbour>> {
        let mut found = memory::filled(Neighbour::NONE, queries.rows() * k)?;
        let search = |beam: &mut Beam, row: u32, out: &mut [Neighbour]| {
            self.search(beam, queries, row, k + SPARE_WIDTH);
            for (out, found) in out.iter_mut().zip(beam.nearest(&self.compact, k)) {
                *out = Neighbour { distance: self.compact.distance(found.key()), row: found.row() };
            }
        };
        self.for_each_query(&self.order_of(queries, run)?, &mut found, search, run)?;
        Ok(found)
    }

    /// A target starts from its own links, once there are any. Other rows start from their leaves.
    fn search(&self, beam: &mut Beam, queries: &Space, row: u32, width: usize) {
        self.compact.load(queries, row as usize, &mut beam.query);
        beam.start(width);
        if self.links.degree > 0 && std::ptr::addr_eq(queries, self.compact.space) {
            beam.offer(&self.compact, self.links.of(row));
        } else {
            for tree in &self.trees {
                let (_, leaf) = tree.leaf(&self.compact, &beam.query);
                beam.offer(&self.compact, leaf);
            }
        }
        beam.descend(&self.compact, |row| self.links.of(row));
    }

    /// The queries by their leaf in the first tree. Each then finds in the cache the targets that
    /// the one before has read.
    fn order_of(&self, queries: &Space, run: &Run) -> Result<Vec<u32>> {
        if std::ptr::addr_eq(queries, self.compact.space) {
            return memory::collect(self.trees[0].rows.iter().copied());
        }
        let mut order = memory::collect(0..queries.rows() as u32)?;
        let mut keyed = memory::filled((0, 0), queries.rows())?;
        let locate = |beam: &mut Beam, row: u32, out: &mut [(u32, u32)]| {
            self.compact.load(queries, row as usize, &mut beam.query);
            out[0] = (self.trees[0].leaf(&self.compact, &beam.query).0 as u32, row);
        };
        self.for_each_query(&order, &mut keyed, locate, run)?;
        keyed.par_sort_unstable();
        order.iter_mut().zip(keyed).for_each(|(place, (_, row))| *place = row);
        Ok(order)
    }

    /// Calls `work` for each query in this `order`, with that query's share of `out`.
    fn for_each_query<T: Send>(
        &self,
        order: &[u32],
        out: &mut [T],
        work: impl Fn(&mut Beam, u32, &mut [T]) + Sync,
        run: &Run,
    ) -> Result<()> {
        let mut by_row = memory::collect(out.chunks_mut(out.len() / order.len()))?;
        let take = |&row: &u32| std::mem::take(&mut by_row[row as usize]);
        let mut ordered = memory::collect(order.iter().map(take))?;
        drop(by_row);
        let tasks =
            ordered.par_chunks_mut(QUERIES_PER_TASK).zip(order.par_chunks(QUERIES_PER_TASK));
        let tally = run.tally(tasks.len());
        tasks.try_for_each(|(shares, rows)| {
            let beam = &self.beams[rayon::current_thread_index().unwrap_or(0)];
            let mut beam = beam.lock().unwrap_or_else(PoisonError::into_inner);
            rows.iter().zip(shares).for_each(|(&row, share)| work(&mut beam, row, share));
            tally();
            run.check()
        })
    }
}
