//! The second pass of a step: each centroid moves under the forces on it.

use super::clusters::Clusters;
use crate::convex::padded::{Kernel, dispatch, tiles, tiles_mut};
use crate::run::simd::Lanes;
use pulp::Simd;
use rayon::prelude::*;

/// The step of one run of slots, with the terms scaled so that no strength overflows.
struct Step<'a> {
    centroid: &'a mut [f64],
    size: &'a [f64],
    mean: &'a [f64],
    pull: &'a [f64],
    stiffness: &'a [f64],
    data_share: f64,
    edge_share: f64,
    length: f64,
}

/// Moves every centroid `length` times the way to the minimum of the majorizing function.
/// Returns the fall in the loss that a step of length 1 was sure to give.
pub(super) fn advance(clusters: &mut Clusters, strength: f64, length: f64, parallel: bool) -> f64 {
    let stride = clusters.centroid.stride();
    let per_task = clusters.centroid.rows_per_task();
    let task = |(task, centroid): (usize, &mut [f64])| {
        let first = task * per_task;
        let step = Step {
            centroid,
            size: &clusters.size[first..],
            mean: &clusters.mean.flat()[first * stride..],
            pull: &clusters.forces.pull.flat()[first * stride..],
            stiffness: &clusters.forces.stiffness[first..],
            data_share: 1.0 / strength.max(1.0),
            edge_share: strength.min(1.0),
            length,
        };
        dispatch(stride, step)
    };
    let (centroid, chunk) = (clusters.centroid.flat_mut(), per_task * stride);
    let add = |(a, b): (f64, f64), (c, d)| (a + c, b + d);
    let (shift, moves) = if parallel {
        // Summed in task order, so that the rounding is that of one thread.
        let tasks = centroid.par_chunks_mut(chunk).enumerate();
        // Even shares keep each thread to the slots whose forces it measured.
        let least = tasks.len() / rayon::current_num_threads();
        let parts: Vec<_> = tasks.with_min_len(least).map(task).collect();
        parts.into_iter().fold((0.0, 0.0), add)
    } else {
        centroid.chunks_mut(chunk).enumerate().map(task).fold((0.0, 0.0), add)
    };
    clusters.shift = shift;
    0.5 * strength.max(1.0) * moves / (length * length)
}

impl Kernel for Step<'_> {
    /// The run's parts of the new shift, and of its moves squared, weighted by curvature.
    type Output = (f64, f64);

    #[inline(always)]
    fn run<S: Simd, const L: usize, const V: usize>(self, simd: S, width: usize) -> (f64, f64) {
        let centroids = tiles_mut::<L, V>(self.centroid).chunks_exact_mut(width);
        let means = tiles::<L, V>(self.mean).chunks_exact(width);
        let pulls = tiles::<L, V>(self.pull).chunks_exact(width);
        let rows = centroids.zip(means.zip(pulls));
        let [mut shift, mut moves] = [Lanes::splat(simd, 0.0); 2];
        for ((centroid, (mean, pull)), (&size, stiffness)) in
            rows.zip(self.size.iter().zip(self.stiffness))
        {
            // An empty slot has no forces, so any positive divisor leaves it where it is.
            let curvature = self.data_share * size.max(1.0) + 2.0 * self.edge_share * stiffness;
            let rate = self.length / curvature;
            let to_mean = Lanes::splat(simd, rate * self.data_share * size);
            let to_others = Lanes::splat(simd, rate * self.edge_share);
            let sources = mean.as_flattened().iter().zip(pull.as_flattened());
            for (centroid, (&mean, &pull)) in centroid.as_flattened_mut().iter_mut().zip(sources) {
                let (old, mean) = (Lanes(simd, *centroid), Lanes(simd, mean));
                let change = to_mean * (mean - old) - to_others * Lanes(simd, pull);
                let new = old + change;
                moves = moves + Lanes::splat(simd, curvature) * change * change;
                shift = shift + Lanes::splat(simd, size) * (mean - new) * (mean - new);
                *centroid = new.1;
            }
        }
        (shift.sum(), moves.sum())
    }
}
