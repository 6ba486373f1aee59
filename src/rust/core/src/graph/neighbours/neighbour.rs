//! A neighbour, and the list of the nearest ones that an exact search keeps.

use crate::data::squared_distance;
use std::cmp::Ordering;

/// A row and its distance from a query, ordered by distance and then by row.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Neighbour {
    pub distance: f64,
    pub row: u32,
}

impl Neighbour {
    /// This fills an unused place, and sorts after every real neighbour.
    pub(crate) const NONE: Self = Self { distance: f64::INFINITY, row: u32::MAX };

    /// A whole number that sorts as neighbours do, and without a branch.
    #[inline]
    pub(super) fn key(self) -> u128 {
        u128::from(self.distance.to_bits()) << 64 | u128::from(self.row)
    }

    #[inline]
    pub(super) fn of_key(key: u128) -> Self {
        Self { distance: f64::from_bits((key >> 64) as u64), row: key as u32 }
    }

    /// No row at a larger squared distance is as near, however that distance was rounded.
    #[inline]
    pub(super) fn reach(&self) -> f64 {
        self.distance * self.distance * (1.0 + 1e-13) + f64::MIN_POSITIVE
    }
}

impl Eq for Neighbour {}

impl Ord for Neighbour {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_distance = self.distance.total_cmp(&other.distance);
        by_distance.then(self.row.cmp(&other.row))
    }
}

impl PartialOrd for Neighbour {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The best neighbours of one query so far, nearest first. Unused places hold `Neighbour::NONE`.
pub(super) struct KNearest<'a> {
    pub query: &'a [f64],
    pub best: &'a mut [Neighbour],
}

impl KNearest<'_> {
    /// Considers a row; each row may be offered once.
    #[inline]
    pub fn offer(&mut self, row: u32, values: &[f64]) {
        let distance = squared_distance(self.query, values).sqrt();
        let candidate = Neighbour { distance, row };
        let mut place = self.best.len();
        while place > 0 && candidate < self.best[place - 1] {
            place -= 1;
            if let Some(pair) = self.best.get_mut(place..place + 2) {
                pair[1] = pair[0];
            }
            self.best[place] = candidate;
        }
    }

    /// No row at a larger squared distance can enter.
    #[inline]
    pub fn reach(&self) -> f64 {
        self.best[self.best.len() - 1].reach()
    }
}
