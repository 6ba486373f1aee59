//! The second pass of a step: each centroid moves to the minimum of the majorizing function.

use super::clusters::Clusters;
use crate::convex::padded::{Tiling, tiles, tiles_mut, with_tiling};
use crate::run::simd::Lanes;
use pulp::Simd;
use rayon::prelude::*;

/// The step of one block of slots, with the terms scaled so that no strength overflows.
struct BlockStep<'a> {
    centroid: &'a mut [f64],
    size: &'a [f64],
    mean: &'a [f64],
    gradient: &'a [f64],
    diagonal: &'a [f64],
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
        let step = BlockStep {
            centroid,
            size: &clusters.size[first..],
            mean: &clusters.mean.flat()[first * stride..],
            gradient: &clusters.penalty.gradient.flat()[first * stride..],
            diagonal: &clusters.penalty.diagonal[first..],
            data_share: 1.0 / strength.max(1.0),
            edge_share: strength.min(1.0),
            length,
        };
        with_tiling!(stride, |tiling| step.run(tiling))
    };
    let (centroid, chunk) = (clusters.centroid.flat_mut(), per_task * stride);
    let add = |(a, b): (f64, f64), (c, d)| (a + c, b + d);
    let (displacement, moves) = if parallel {
        // Summed in task order, so that the rounding is that of one thread.
        let tasks = centroid.par_chunks_mut(chunk).enumerate();
        // With even shares, a thread tends to get the slots whose penalty is in its cache.
        let least = tasks.len() / rayon::current_num_threads();
        let parts: Vec<_> = tasks.with_min_len(least).map(task).collect();
        parts.into_iter().fold((0.0, 0.0), add)
    } else {
        centroid.chunks_mut(chunk).enumerate().map(task).fold((0.0, 0.0), add)
    };
    clusters.displacement = displacement;
    0.5 * strength.max(1.0) * moves / (length * length)
}

impl BlockStep<'_> {
    /// Returns the block's displacement, and its squared moves weighted by curvature.
    #[inline(always)]
    fn run<S: Simd, const L: usize, const V: usize>(self, tiling: Tiling<S, L, V>) -> (f64, f64) {
        let Tiling { simd, width } = tiling;
        let centroids = tiles_mut::<L, V>(self.centroid).chunks_exact_mut(width);
        let means = tiles::<L, V>(self.mean).chunks_exact(width);
        let gradients = tiles::<L, V>(self.gradient).chunks_exact(width);
        let rows = centroids.zip(means.zip(gradients));
        let [mut displacement, mut moves] = [Lanes::splat(simd, 0.0); 2];
        for ((centroid, (mean, gradient)), (&size, diagonal)) in
            rows.zip(self.size.iter().zip(self.diagonal))
        {
            // An empty slot has no gradient, so any positive divisor leaves it where it is.
            let curvature = self.data_share * size.max(1.0) + 2.0 * self.edge_share * diagonal;
            let rate = self.length / curvature;
            let to_mean = Lanes::splat(simd, rate * self.data_share * size);
            let to_others = Lanes::splat(simd, rate * self.edge_share);
            let sources = mean.as_flattened().iter().zip(gradient.as_flattened());
            for (centroid, (&mean, &gradient)) in
                centroid.as_flattened_mut().iter_mut().zip(sources)
            {
                let (old, mean) = (Lanes(simd, *centroid), Lanes(simd, mean));
                let change = to_mean * (mean - old) - to_others * Lanes(simd, gradient);
                let new = old + change;
                moves = moves + Lanes::splat(simd, curvature) * change * change;
                displacement =
                    displacement + Lanes::splat(simd, size) * (mean - new) * (mean - new);
                *centroid = new.1;
            }
        }
        (displacement.sum(), moves.sum())
    }
}
