//! The first pass of a step: the value and the gradient of the penalty at each centroid.
//!
//! Each slot gathers from its neighbours and writes only to itself, so the result does not depend
//! on which thread takes it.

#[cfg(target_arch = "x86_64")]
mod avx512;
mod block;
mod portable;

use super::clusters::{Clusters, Penalty};
use crate::convex::padded::{Tiling, with_tiling};
use block::{Block, Graph};
pub(super) use block::{ClosePair, Scratch};
use rayon::prelude::*;

/// Updates the penalty of the `stale` slots, or of all slots if that is `None`. It lists their
/// close pairs in `scratch`. `stale` must be in ascending order.
pub(super) fn evaluate(
    clusters: &mut Clusters,
    stale: Option<&[u32]>,
    fusion_distance: f64,
    parallel: bool,
    scratch: &mut Scratch,
) {
    let (stride, slots) = (clusters.centroid.stride(), clusters.slots());
    let per_task = clusters.centroid.rows_per_task();
    let (edges, centroid) = (&clusters.edges, clusters.centroid.flat());
    let graph = &Graph { edges, centroid, stride, fusion_distance };
    let Penalty { gradient, diagonal, value } = &mut clusters.penalty;
    let gradient = gradient.flat_mut();
    scratch.close.clear();

    let stale = stale.filter(|stale| stale.len() * 3 < slots);
    let update = |block: Block, scratch: &mut Scratch| match stale {
        Some(stale) => evaluate_stale(graph, block, stale, scratch),
        None => evaluate_block(graph, block, scratch),
    };
    if !parallel || stale.is_some_and(|stale| stale.len() < per_task) {
        return update(Block { first: 0, gradient, diagonal, value }, scratch);
    }
    let tasks = (
        gradient.par_chunks_mut(per_task * stride),
        diagonal.par_chunks_mut(per_task),
        value.par_chunks_mut(per_task),
    );
    let work = |mut scratch, (task, (gradient, diagonal, value))| {
        update(Block { first: task * per_task, gradient, diagonal, value }, &mut scratch);
        scratch
    };
    // Each part needs its own scratch space. Two for each thread are enough to balance the load.
    let least = slots / per_task / (2 * rayon::current_num_threads());
    let parts = tasks.into_par_iter().enumerate().with_min_len(least).fold(Scratch::default, work);
    for part in parts.collect::<Vec<_>>() {
        scratch.close.extend(part.close);
    }
}

fn evaluate_stale(graph: &Graph, block: Block, stale: &[u32], scratch: &mut Scratch) {
    let place = |slot: usize| stale.partition_point(|&stale| (stale as usize) < slot);
    let stale = &stale[place(block.first)..place(block.first + block.diagonal.len())];
    for adjacent in stale.chunk_by(|a, b| a + 1 == *b) {
        let (first, count) = (adjacent[0] as usize, adjacent.len());
        let at = first - block.first;
        let part = Block {
            first,
            gradient: &mut block.gradient[at * graph.stride..][..count * graph.stride],
            diagonal: &mut block.diagonal[at..][..count],
            value: &mut block.value[at..][..count],
        };
        evaluate_block(graph, part, scratch);
    }
}

fn evaluate_block(graph: &Graph, block: Block, scratch: &mut Scratch) {
    #[cfg(target_arch = "x86_64")]
    if let Some(kernel) = avx512::kernel_for(graph.stride) {
        // SAFETY: `kernel_for` has checked that this processor has the instructions.
        return unsafe { kernel(graph, block, &mut scratch.close) };
    }
    with_tiling!(graph.stride, |tiling| portable::evaluate(tiling, graph, block, scratch));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Connection, GaussianSettings, gaussian_weights};
    use crate::testing::{blobs, on_threads};

    /// The penalty and the close pairs, from their definitions.
    fn plain_penalty(clusters: &Clusters, fusion_distance: f64) -> (Penalty, Vec<[u32; 2]>) {
        let Clusters { edges, centroid, .. } = clusters;
        let (mut penalty, mut close) = (clusters.penalty.clone(), Vec::new());
        for slot in 0..clusters.slots() {
            let gradient = penalty.gradient.row_mut(slot);
            gradient.fill(0.0);
            let (mut diagonal, mut value) = (0.0, 0.0);
            for (&other, weight) in edges.others(slot).iter().zip(edges.weights(slot)) {
                let (own, theirs) = (centroid.row(slot), centroid.row(other as usize));
                let gaps = own.iter().zip(theirs).map(|(own, theirs)| own - theirs);
                let distance = gaps.clone().map(|gap| gap * gap).sum::<f64>().sqrt();
                gradient
                    .iter_mut()
                    .zip(gaps)
                    .for_each(|(gradient, gap)| *gradient += weight * gap / distance);
                diagonal += weight / distance;
                value += weight * distance;
                if distance <= fusion_distance && other as usize > slot {
                    close.push([slot as u32, other]);
                }
            }
            (penalty.diagonal[slot], penalty.value[slot]) = (diagonal, value);
        }
        (penalty, close)
    }

    #[test]
    fn the_chosen_kernel_gives_the_penalty_of_its_definition() {
        for columns in [1, 2, 3, 4, 7, 12, 20, 30, 36, 45, 60, 75] {
            let points = blobs(200, columns, 1);
            let connection = Connection::Ring;
            let settings = GaussianSettings { neighbours: 6, phi: 1.0, scale: true, connection };
            let weights = on_threads(1, |run| gaussian_weights(points.clone(), settings, run));
            let mut clusters = Clusters::singletons(&points, &weights, 1.0).unwrap();
            let (mut found, fusion_distance) = (Scratch::default(), (columns as f64).sqrt());
            evaluate(&mut clusters, None, fusion_distance, false, &mut found);

            let (want, close) = plain_penalty(&clusters, fusion_distance);
            let all = |f: &Penalty| [f.gradient.flat(), &f.diagonal, &f.value].concat();
            for (got, want) in all(&clusters.penalty).into_iter().zip(all(&want)) {
                assert!((got - want).abs() < 1e-9 * want.abs().max(1.0), "{got} is not {want}");
            }
            assert!(!close.is_empty() && found.close.iter().map(|pair| pair.slots).eq(close));
        }
    }
}
