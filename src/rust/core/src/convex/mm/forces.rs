//! The first pass of a step: the forces on each centroid.
//!
//! Each slot gathers from its neighbours and writes only to itself, so the result does not depend
//! on which thread takes it.

use super::adjacency::Adjacency;
use super::clusters::{Clusters, Forces};
use crate::convex::padded::{Kernel, Tile, dispatch, tiles, tiles_mut};
use crate::run::simd::{Lanes, inverse_root};
use pulp::Simd;
use rayon::prelude::*;
use std::ops::Range;

/// Distances are kept above this share of the fusion distance, as a guard against division by 0.
const GUARD_SHARE: f64 = 1e-9;

/// Two neighbouring slots that are within the fusion distance.
pub(super) struct ClosePair {
    pub squared: f64,
    pub slots: [u32; 2],
}

/// Per-entry values of one batch of slots, and the close pairs found so far.
#[derive(Default)]
pub(super) struct Scratch {
    squared: Vec<f64>,
    inverse: Vec<f64>,
    pub close: Vec<ClosePair>,
}

struct Field<'a> {
    edges: &'a Adjacency,
    centroid: &'a [f64],
    stride: usize,
    fusion_distance: f64,
}

/// The forces of a run of slots that starts at `first`.
struct ForceRun<'a> {
    first: usize,
    pull: &'a mut [f64],
    stiffness: &'a mut [f64],
    tension: &'a mut [f64],
}

/// Brings the forces up to date, for the `stale` slots or else for all, and lists the close pairs
/// among them in `scratch`.
pub(super) fn measure(
    clusters: &mut Clusters,
    stale: Option<&[u32]>,
    fusion_distance: f64,
    scratch: &mut Scratch,
) {
    let (stride, slots) = (clusters.centroid.stride(), clusters.slots());
    let (parallel, per_task) = (clusters.is_worth_threads(), clusters.centroid.rows_per_task());
    let (edges, centroid) = (&clusters.edges, clusters.centroid.flat());
    let field = &Field { edges, centroid, stride, fusion_distance };
    let Forces { pull, stiffness, tension } = &mut clusters.forces;
    let pull = pull.flat_mut();
    scratch.close.clear();

    if let Some(stale) = stale.filter(|stale| stale.len() * 4 < slots) {
        for first in stale.iter().map(|&slot| slot as usize) {
            let run = ForceRun {
                first,
                pull: &mut pull[first * stride..][..stride],
                stiffness: &mut stiffness[first..=first],
                tension: &mut tension[first..=first],
            };
            measure_run(field, run, scratch);
        }
    } else if parallel {
        let tasks = (
            pull.par_chunks_mut(per_task * stride),
            stiffness.par_chunks_mut(per_task),
            tension.par_chunks_mut(per_task),
        );
        let work = |mut scratch, (task, (pull, stiffness, tension))| {
            let first = task * per_task;
            measure_run(field, ForceRun { first, pull, stiffness, tension }, &mut scratch);
            scratch
        };
        let parts = tasks.into_par_iter().enumerate().fold(Scratch::default, work);
        scratch.close.par_extend(parts.flat_map_iter(|part| part.close));
    } else {
        measure_run(field, ForceRun { first: 0, pull, stiffness, tension }, scratch);
    }
}

fn measure_run(field: &Field, run: ForceRun, scratch: &mut Scratch) {
    dispatch(field.stride, Measurement { field, run, scratch });
}

struct Measurement<'a> {
    field: &'a Field<'a>,
    run: ForceRun<'a>,
    scratch: &'a mut Scratch,
}

impl Kernel for Measurement<'_> {
    type Output = ();

    /// Works in batches whose neighbours fit the first-level cache. Square roots get a loop of
    /// their own over the whole batch, where they fill the vectors whatever the degrees are.
    #[inline(always)]
    fn run<S: Simd, const L: usize, const V: usize>(self, simd: S, width: usize) {
        let Self { field, mut run, scratch } = self;
        let (edges, centroid) = (field.edges, tiles::<L, V>(field.centroid));
        let limit = field.fusion_distance.powi(2);
        let guard = (GUARD_SHARE * GUARD_SHARE * limit).max(1e-280);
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
                    sums = if vector == 0 { gap * gap } else { sums + gap * gap };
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
                    *sum = *sum + Lanes::splat(simd, t) * Lanes(simd, *theirs);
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
