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

    /// No row at a larger squared distance can enter, however that distance was rounded.
    #[inline]
    pub fn reach(&self) -> f64 {
        let last = self.best[self.best.len() - 1].distance;
        last * last * (1.0 + 1e-13) + f64::MIN_POSITIVE
    }
}
