//! The inputs and outputs of the kernels for the penalty.

use crate::convex::mm::adjacency::Adjacency;

/// Distances are kept above this share of the fusion distance, as a guard against division by 0.
const GUARD_SHARE: f64 = 1e-9;

/// Two neighbouring slots that are within the fusion distance.
pub struct ClosePair {
    pub squared: f64,
    pub slots: [u32; 2],
}

/// The squared and inverse distances of one batch of slots, and the close pairs found so far.
#[derive(Default)]
pub struct Scratch {
    pub squared: Vec<f64>,
    pub inverse: Vec<f64>,
    pub close: Vec<ClosePair>,
}

/// What a kernel reads: the edges, and the padded centroids.
pub struct Graph<'a> {
    pub edges: &'a Adjacency,
    pub centroid: &'a [f64],
    pub stride: usize,
    pub fusion_distance: f64,
}

impl Graph<'_> {
    /// The squares of the fusion distance, and of the least distance.
    #[inline(always)]
    pub fn squared_limits(&self) -> (f64, f64) {
        let limit = self.fusion_distance.powi(2);
        (limit, (GUARD_SHARE * GUARD_SHARE * limit).max(1e-280))
    }
}

/// What a kernel writes: the penalty of the block of slots that starts at `first`.
pub struct Block<'a> {
    pub first: usize,
    pub gradient: &'a mut [f64],
    pub diagonal: &'a mut [f64],
    pub value: &'a mut [f64],
}
