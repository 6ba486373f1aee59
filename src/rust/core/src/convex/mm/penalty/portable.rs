//! The penalty, on any processor and for any number of columns.

use super::block::{Block, ClosePair, Graph, Scratch};
use crate::convex::mm::adjacency::Adjacency;
use crate::convex::padded::{Tile, Tiling, tiles, tiles_mut};
use crate::run::simd::{Lanes, inverse_sqrt};
use pulp::Simd;
use std::ops::Range;

/// Evaluates the penalty in batches of slots whose neighbours fit the first-level cache. The
/// square roots of a batch are taken in one loop, which fills the vectors whatever the degrees are.
#[inline(always)]
pub(super) fn evaluate<S: Simd, const L: usize, const V: usize>(
    tiling: Tiling<S, L, V>,
    graph: &Graph,
    mut block: Block,
    scratch: &mut Scratch,
) {
    let (edges, centroid) = (graph.edges, tiles::<L, V>(graph.centroid));
    let (limit, guard) = graph.squared_limits();
    let batch_slots = (256 / graph.stride).clamp(1, 32);
    let end = block.first + block.diagonal.len();

    for start in (block.first..end).step_by(batch_slots) {
        let batch = start..end.min(start + batch_slots);
        let entries: usize = batch.clone().map(|slot| edges.degree(slot)).sum();
        let padded = entries.next_multiple_of(8);
        if scratch.squared.len() < padded {
            scratch.squared.resize(padded, 0.0);
            scratch.inverse.resize(padded, 0.0);
        }
        let (squared, inverse) = (&mut scratch.squared[..padded], &mut scratch.inverse[..padded]);
        square_distances(tiling, centroid, edges, batch.clone(), squared);
        squared[entries..].fill(f64::MAX);

        let mut any_close = false;
        for (out, &squared) in inverse.iter_mut().zip(squared.iter()) {
            any_close |= squared <= limit;
            *out = inverse_sqrt(if squared > guard { squared } else { guard });
        }
        sum_terms(tiling, centroid, edges, batch.clone(), (squared, inverse), &mut block);
        if any_close {
            list_close_pairs(edges, batch, squared, limit, &mut scratch.close);
        }
    }
}

#[inline(always)]
fn square_distances<S: Simd, const L: usize, const V: usize>(
    Tiling { simd, width }: Tiling<S, L, V>,
    centroid: &[Tile<L, V>],
    edges: &Adjacency,
    batch: Range<usize>,
    out: &mut [f64],
) {
    let mut at = 0;
    for slot in batch {
        let others = edges.others(slot);
        for tile in 0..width {
            let own = centroid[slot * width + tile];
            for (out, &other) in out[at..].iter_mut().zip(others) {
                let theirs = &centroid[other as usize * width + tile];
                let mut sums = Lanes::splat(simd, 0.0);
                for vector in 0..V {
                    let gap = Lanes(simd, own[vector]) - Lanes(simd, theirs[vector]);
                    sums = if vector == 0 { gap * gap } else { gap.mul_add(gap, sums) };
                }
                *out = if tile == 0 { sums.sum() } else { *out + sums.sum() };
            }
        }
        at += others.len();
    }
}

#[inline(always)]
fn sum_terms<S: Simd, const L: usize, const V: usize>(
    Tiling { simd, width }: Tiling<S, L, V>,
    centroid: &[Tile<L, V>],
    edges: &Adjacency,
    batch: Range<usize>,
    (squared, inverse): (&[f64], &[f64]),
    block: &mut Block,
) {
    let gradient = tiles_mut::<L, V>(block.gradient);
    let mut at = 0;
    for slot in batch {
        let (others, weights) = (edges.others(slot), edges.weights(slot));
        let place = slot - block.first;
        for tile in 0..width {
            let (mut sums, mut diagonal, mut value) = ([Lanes::splat(simd, 0.0); V], 0.0, 0.0);
            let distances = inverse[at..].iter().zip(&squared[at..]);
            for ((&other, weight), (inverse, squared)) in others.iter().zip(weights).zip(distances)
            {
                let t = weight * inverse;
                for (sum, theirs) in sums.iter_mut().zip(&centroid[other as usize * width + tile]) {
                    *sum = Lanes(simd, *theirs).mul_add(Lanes::splat(simd, t), *sum);
                }
                diagonal += t;
                value += t * squared;
            }
            let own = centroid[slot * width + tile];
            for (vector, gradient) in gradient[place * width + tile].iter_mut().enumerate() {
                *gradient =
                    (Lanes::splat(simd, diagonal) * Lanes(simd, own[vector]) - sums[vector]).1;
            }
            (block.diagonal[place], block.value[place]) = (diagonal, value);
        }
        at += others.len();
    }
}

fn list_close_pairs(
    edges: &Adjacency,
    batch: Range<usize>,
    squared: &[f64],
    limit: f64,
    close: &mut Vec<ClosePair>,
) {
    let mut squared = squared.iter();
    for slot in batch {
        for (&other, &squared) in edges.others(slot).iter().zip(&mut squared) {
            if squared <= limit && other as usize > slot {
                close.push(ClosePair { squared, slots: [slot as u32, other] });
            }
        }
    }
}
