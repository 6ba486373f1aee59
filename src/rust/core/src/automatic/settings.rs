//! What the user may choose.

use super::constants::{FEW_NEIGHBOURS, LARGE_ROWS, NEIGHBOURS};
use super::rows::LEAST_GROUP;
use crate::graph::ListedNeighbours;

/// The user's choices. What is `None` is chosen from the data.
#[derive(Default)]
pub struct Settings {
    pub count: Option<usize>,
    pub min_size: Option<usize>,
    pub neighbours: Option<usize>,
    /// It varies an approximate search for neighbours. Nothing else is random.
    pub seed: u64,
    /// A neighbour graph to use in place of a search.
    pub lists: Option<ListedNeighbours>,
    /// How often each row counts: whole numbers from 1.
    pub weights: Option<Vec<f64>>,
}

impl Settings {
    /// How many neighbours each of so many distinct `rows` gets, and how many of those are near.
    pub(super) fn neighbour_counts(&self, rows: usize) -> (usize, usize) {
        let all = self.neighbours.unwrap_or(NEIGHBOURS).min(rows - 1);
        let is_large = self.neighbours.is_none() && rows >= LARGE_ROWS;
        // A small group is still most of the nearest third, even in a small table.
        (if is_large { FEW_NEIGHBOURS } else { all }, all.div_ceil(3))
    }
}

/// The least that a cluster must hold.
#[derive(Clone, Copy)]
pub struct LeastCluster {
    /// Rows of the data.
    pub size: f64,
    /// Observations, among which copies count as one. It is never above `size`.
    pub mass: f64,
}

impl LeastCluster {
    /// A count that nears the number of `distinct` rows leaves room only for smaller clusters.
    pub fn new(settings: &Settings, distinct: usize) -> Self {
        let room = (distinct / (2 * settings.count.unwrap_or(0)).max(1)).max(1) as f64;
        let mass = LEAST_GROUP.min(room);
        let size = settings.min_size.map_or(mass, |size| size as f64);
        Self { size, mass: mass.min(size) }
    }

    pub fn admits(&self, size: f64, mass: f64) -> bool {
        size >= self.size && mass >= self.mass
    }
}
