//! A best-first search of the neighbour graph, for one query at a time.

use super::compact::{CompactRows, Query};
use crate::Result;
use crate::run::memory;

/// A row and its key. Keys are not negative, so these sort by key and then by row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Found(u64);

impl Found {
    const EXPANDED: u64 = 1;

    #[inline(always)]
    fn new(row: u32, key: f32) -> Self {
        Self(u64::from(key.to_bits()) << 33 | u64::from(row) << 1)
    }

    pub fn row(self) -> u32 {
        (self.0 >> 1) as u32
    }

    pub fn key(self) -> f32 {
        f32::from_bits((self.0 >> 33) as u32)
    }
}

/// The state of one search. A thread reuses it for all its queries.
#[derive(Default)]
pub struct Beam {
    pub query: Query,
    /// The nearest rows so far, nearest first.
    best: Vec<Found>,
    width: usize,
    /// All of `best` before this place have been expanded.
    next: usize,
    /// A row has been measured if its stamp is the present one.
    stamps: Vec<u16>,
    stamp: u16,
    fresh: Vec<u32>,
}

impl Beam {
    pub fn new(rows: usize) -> Result<Self> {
        Ok(Self { stamps: memory::filled(0, rows)?, ..Self::default() })
    }

    /// Starts a search that keeps the `width` nearest rows.
    pub fn start(&mut self, width: usize) {
        if self.stamp == u16::MAX {
            self.stamps.fill(0);
            self.stamp = 0;
        }
        (self.width, self.next, self.stamp) = (width, 0, self.stamp + 1);
        self.best.clear();
    }

    /// Measures those of `rows` that are new to this search, and keeps the nearest.
    pub fn offer(&mut self, compact: &CompactRows, rows: &[u32]) {
        let Self { query, best, width, next, stamps, stamp, fresh } = self;
        // Whether a row has been seen cannot be predicted, so no branch depends on it.
        fresh.resize(fresh.len().max(rows.len()), 0);
        let mut count = 0;
        for &row in rows {
            fresh[count] = row;
            count += usize::from(std::mem::replace(&mut stamps[row as usize], *stamp) != *stamp);
        }
        compact.measure(
            query,
            &fresh[..count],
            #[inline(always)]
            |row, key| {
                let found = Found::new(row, key);
                if best.len() < *width || found < best[*width - 1] {
                    best.truncate(*width - 1);
                    let place = best.partition_point(|&other| other < found);
                    best.insert(place, found);
                    *next = place.min(*next);
                }
            },
        );
    }

    /// Offers the links of each kept row, nearest first, until none is left to try.
    pub fn descend<'a>(&mut self, compact: &CompactRows, links: impl Fn(u32) -> &'a [u32]) {
        while let Some(found) = self.best.get_mut(self.next) {
            self.next += 1;
            if found.0 & Found::EXPANDED == 0 {
                found.0 |= Found::EXPANDED;
                let row = found.row();
                self.offer(compact, links(row));
            }
        }
    }

    /// The `count` nearest. If the graph led to fewer, other rows make them up.
    pub fn nearest(&mut self, compact: &CompactRows, count: usize) -> &[Found] {
        let mut rows = 0..self.stamps.len() as u32;
        while self.best.len() < count {
            self.offer(compact, &[rows.next().expect("the table has enough rows")]);
        }
        &self.best[..count]
    }
}
