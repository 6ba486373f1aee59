//! The forces, on any processor and for any number of columns.

use super::{Adjacency, ClosePair, Field, ForceRun, Scratch};
use crate::convex::padded::{Kernel, Tile, tiles, tiles_mut};
use crate::run::simd::{Lanes, inverse_root};
use pulp::Simd;
use std::ops::Range;

pub(super) struct Measurement<'a> {
    pub field: &'a Field<'a>,
    pub run: ForceRun<'a>,
    pub scratch: &'a mut Scratch,
}

impl Kernel for Measurement<'_> {
    type Output = ();

    /// Works in batches whose neighbours fit the first-level cache. Square roots get a loop of
    /// their own over the whole batch, where they fill the vectors whatever the degrees are.
    #[inline(always)]
    fn run<S: Simd, const L: usize, const V: usize>(self, simd: S, width: usize) {
        let Self { field, mut run, scratch } = self;
        let (edges, centroid) = (field.edges, tiles::<L, V>(field.centroid));
        let (limit, guard) = field.squared_limits();
        let batch_slots = (256 / field.stride).clamp(1, 32);
        let end = run.first + run.stiffness.len();

        for start in (run.first..end).step_by(batch_slots) {
            let batch = start..end.min(start + batch_slots);
            let entries: usize = batch.clone().map(|slot| edges.degree(slot)).sum();
            let padded = entries.next_multiple_of(8);
            if scratch.squared.len() < padded {
                scratch.squared.resize(padded, 0.0);
                scratch.inverse.resize(padded, 0.0);
            }
            let (squared, inverse) =
                (&mut scratch.squared[..padded], &mut scratch.inverse[..padded]);
            square_distances(simd, width, centroid, edges, batch.clone(), squared);
            squared[entries..].fill(f64::MAX);

            let mut any_close = false;
            for (out, &squared) in inverse.iter_mut().zip(squared.iter()) {
                any_close |= squared <= limit;
                *out = inverse_root(if squared > guard { squared } else { guard });
            }
            sum_forces(simd, width, centroid, edges, batch.clone(), (squared, inverse), &mut run);
            if any_close {
                list_close_pairs(edges, batch, squared, limit, &mut scratch.close);
            }
        }
    }
}

#[inline(always)]
fn square_distances<S: Simd, const L: usize, const V: usize>(
    simd: S,
    width: usize,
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
fn sum_forces<S: Simd, const L: usize, const V: usize>(
    simd: S,
    width: usize,
    centroid: &[Tile<L, V>],
    edges: &Adjacency,
    batch: Range<usize>,
    (squared, inverse): (&[f64], &[f64]),
    run: &mut ForceRun,
) {
    let pull = tiles_mut::<L, V>(run.pull);
    let mut at = 0;
    for slot in batch {
        let (others, weights) = (edges.others(slot), edges.weights(slot));
        let place = slot - run.first;
        for tile in 0..width {
            let (mut sums, mut stiffness, mut tension) = ([Lanes::splat(simd, 0.0); V], 0.0, 0.0);
            let distances = inverse[at..].iter().zip(&squared[at..]);
            for ((&other, weight), (inverse, squared)) in others.iter().zip(weights).zip(distances)
            {
                let t = weight * inverse;
                for (sum, theirs) in sums.iter_mut().zip(&centroid[other as usize * width + tile]) {
                    *sum = Lanes(simd, *theirs).mul_add(Lanes::splat(simd, t), *sum);
                }
                stiffness += t;
                tension += t * squared;
            }
            let own = centroid[slot * width + tile];
            for (vector, pull) in pull[place * width + tile].iter_mut().enumerate() {
                *pull = (Lanes::splat(simd, stiffness) * Lanes(simd, own[vector]) - sums[vector]).1;
            }
            (run.stiffness[place], run.tension[place]) = (stiffness, tension);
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
