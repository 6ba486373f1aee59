//! The two passes of a step: measure the forces, then move the centroids.
//!
//! Each slot gathers from its neighbours and writes only to itself, so the result does not depend
//! on which thread takes it. The loops are over fixed-size arrays, which compile to the vector
//! instructions chosen at run time.

use super::adjacency::Adjacency;
use super::clusters::{Clusters, Forces};
use rayon::prelude::*;
use std::array::from_fn;

const SLOTS_PER_TASK: usize = 256;
/// Below this many entries times lanes, waking a thread costs more than it saves.
const PARALLEL_WORK: usize = 60_000;
/// Distances are kept above this share of the fusion distance, as a guard against division by 0.
const GUARD_SHARE: f64 = 1e-9;

/// Two neighbouring slots that are within the fusion distance.
pub(super) struct ClosePair {
    pub squared: f64,
    pub slots: [u32; 2],
}

/// Calls `$kernel::<LANES>(vectors, ...)` for rows of `vectors * LANES` numbers. A literal count
/// of vectors lets the compiler unroll the loops over a row.
macro_rules! for_stride {
    ($stride:expr, $kernel:ident($($argument:expr),*)) => {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || match $stride {
                2 => $kernel::<2>(1, $($argument),*),
                4 => $kernel::<4>(1, $($argument),*),
                8 => $kernel::<8>(1, $($argument),*),
                16 => $kernel::<8>(2, $($argument),*),
                wide => $kernel::<8>(wide / 8, $($argument),*),
            },
        )
    };
}

fn is_worth_threads(clusters: &Clusters) -> bool {
    let lanes = clusters.centroid.stride().max(8) / 2;
    rayon::current_num_threads() > 1 && clusters.edges.entries() * lanes > PARALLEL_WORK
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
    let parallel = is_worth_threads(clusters);
    let (edges, centroid) = (&clusters.edges, clusters.centroid.flat());
    let field = &Field { edges, centroid, fusion_distance };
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
            measure_run(field, stride, run, scratch);
        }
    } else if parallel {
        let tasks = (
            pull.par_chunks_mut(SLOTS_PER_TASK * stride),
            stiffness.par_chunks_mut(SLOTS_PER_TASK),
            tension.par_chunks_mut(SLOTS_PER_TASK),
        );
        let work = |mut scratch, (task, (pull, stiffness, tension))| {
            let first = task * SLOTS_PER_TASK;
            measure_run(field, stride, ForceRun { first, pull, stiffness, tension }, &mut scratch);
            scratch
        };
        let parts = tasks.into_par_iter().enumerate().fold(Scratch::default, work);
        scratch.close.par_extend(parts.flat_map_iter(|part| part.close));
    } else {
        measure_run(field, stride, ForceRun { first: 0, pull, stiffness, tension }, scratch);
    }
}

fn measure_run(field: &Field, stride: usize, run: ForceRun, scratch: &mut Scratch) {
    for_stride!(stride, measure_batches(field, run, scratch));
}

/// Works in batches whose neighbours fit the first-level cache. Square roots get a loop of their
/// own over the whole batch, where they fill the vectors whatever the degrees are.
#[inline(always)]
fn measure_batches<const LANES: usize>(
    vectors: usize,
    field: &Field,
    run: ForceRun,
    scratch: &mut Scratch,
) {
    let Field { edges, fusion_distance, .. } = *field;
    let centroid = field.centroid.as_chunks::<LANES>().0;
    let row = |slot: usize| &centroid[slot * vectors..][..vectors];
    let pull = run.pull.as_chunks_mut::<LANES>().0;
    let guard = (GUARD_SHARE * fusion_distance).powi(2).max(1e-280);
    let batch_slots = (192 / (vectors * LANES)).clamp(1, 32);
    let end = run.first + run.stiffness.len();

    for start in (run.first..end).step_by(batch_slots) {
        let batch = start..end.min(start + batch_slots);
        let entries: usize = batch.clone().map(|slot| edges.degree(slot)).sum();
        let padded = entries.next_multiple_of(8);
        if scratch.squared.len() < padded {
            scratch.squared.resize(padded, 0.0);
            scratch.inverse.resize(padded, 0.0);
        }
        let (squared, inverse) = (&mut scratch.squared[..padded], &mut scratch.inverse[..padded]);

        let mut at = 0;
        for slot in batch.clone() {
            let (own, others) = (row(slot), edges.others(slot));
            for (out, &other) in squared[at..].iter_mut().zip(others) {
                *out = squared_distance(own, row(other as usize));
            }
            at += others.len();
        }
        squared[entries..].fill(f64::MAX);

        let limit = fusion_distance * fusion_distance;
        let mut any_close = false;
        for (out, &squared) in inverse.iter_mut().zip(squared.iter()) {
            any_close |= squared <= limit;
            *out = inverse_root(if squared > guard { squared } else { guard });
        }

        let mut at = 0;
        for slot in batch.clone() {
            let (others, weights) = (edges.others(slot), edges.weights(slot));
            let entries = at..at + others.len();
            let (squared, inverse) = (&squared[entries.clone()], &inverse[entries]);
            let (mut stiffness, mut tension) = (0.0, 0.0);
            for vector in 0..vectors {
                let mut sum = [0.0; LANES];
                let terms = others.iter().zip(weights).zip(inverse.iter().zip(squared));
                for ((&other, weight), (inverse, squared)) in terms {
                    let t = weight * inverse;
                    let theirs = &centroid[other as usize * vectors + vector];
                    sum = from_fn(|lane| sum[lane] + t * theirs[lane]);
                    if vector == 0 {
                        stiffness += t;
                        tension += t * squared;
                    }
                }
                let own = &row(slot)[vector];
                pull[(slot - run.first) * vectors + vector] =
                    from_fn(|lane| stiffness * own[lane] - sum[lane]);
            }
            run.stiffness[slot - run.first] = stiffness;
            run.tension[slot - run.first] = tension;
            if any_close {
                let near = others.iter().zip(squared);
                let near =
                    near.filter(|&(&other, &squared)| squared <= limit && other > slot as u32);
                scratch.close.extend(
                    near.map(|(&other, &squared)| ClosePair {
                        squared,
                        slots: [slot as u32, other],
                    }),
                );
            }
            at += others.len();
        }
    }
}

#[inline(always)]
fn squared_distance<const LANES: usize>(a: &[[f64; LANES]], b: &[[f64; LANES]]) -> f64 {
    let square = |vector: usize| -> [f64; LANES] {
        from_fn(|lane| (a[vector][lane] - b[vector][lane]) * (a[vector][lane] - b[vector][lane]))
    };
    let mut sums = square(0);
    for vector in 1..a.len() {
        let terms = square(vector);
        sums = from_fn(|lane| sums[lane] + terms[lane]);
    }
    sum_lanes(sums)
}

#[inline(always)]
fn sum_lanes<const LANES: usize>(mut lanes: [f64; LANES]) -> f64 {
    let mut width = LANES / 2;
    while width > 0 {
        for lane in 0..width {
            lanes[lane] += lanes[lane + width];
        }
        width /= 2;
    }
    lanes[0]
}

/// `1 / sqrt(x)` to the last few bits, without the divider, which is far slower than the other
/// vector units. Halving the exponent gives a first guess within 4%, and each round of the series
/// for `(1 - error)^(-1/2)` quadruples the correct digits.
#[inline(always)]
fn inverse_root(x: f64) -> f64 {
    let mut root = f64::from_bits(0x5FE6_EB50_C7B5_37A9 - (x.to_bits() >> 1));
    for _ in 0..2 {
        let error = 1.0 - x * root * root;
        root += root * error * (0.5 + error * (0.375 + error * 0.3125));
    }
    root
}

/// The step of one run of slots, with the terms scaled so that no strength overflows.
struct Step<'a> {
    size: &'a [f64],
    mean: &'a [f64],
    pull: &'a [f64],
    stiffness: &'a [f64],
    data_share: f64,
    edge_share: f64,
    length: f64,
}

/// Moves every centroid `length` times the way to the minimum of the majorizing function.
pub(super) fn advance(clusters: &mut Clusters, strength: f64, length: f64) {
    let stride = clusters.centroid.stride();
    let parallel = is_worth_threads(clusters);
    let task = |(task, centroid): (usize, &mut [f64])| {
        let first = task * SLOTS_PER_TASK;
        let step = &Step {
            size: &clusters.size[first..],
            mean: &clusters.mean.flat()[first * stride..],
            pull: &clusters.forces.pull.flat()[first * stride..],
            stiffness: &clusters.forces.stiffness[first..],
            data_share: 1.0 / strength.max(1.0),
            edge_share: strength.min(1.0),
            length,
        };
        for_stride!(stride, advance_run(step, centroid))
    };
    let (centroid, chunk) = (clusters.centroid.flat_mut(), SLOTS_PER_TASK * stride);
    clusters.shift = if parallel {
        // Summed in task order, so that the rounding is that of one thread.
        let shifts: Vec<f64> = centroid.par_chunks_mut(chunk).enumerate().map(task).collect();
        shifts.into_iter().sum()
    } else {
        centroid.chunks_mut(chunk).enumerate().map(task).sum()
    };
}

/// Returns the run's part of the new shift.
#[inline(always)]
fn advance_run<const LANES: usize>(vectors: usize, step: &Step, centroid: &mut [f64]) -> f64 {
    let centroids = centroid.as_chunks_mut::<LANES>().0.chunks_exact_mut(vectors);
    let means = step.mean.as_chunks::<LANES>().0.chunks_exact(vectors);
    let pulls = step.pull.as_chunks::<LANES>().0.chunks_exact(vectors);
    let scalars = step.size.iter().zip(step.stiffness);
    let mut shift = [0.0; LANES];
    for ((centroid, (mean, pull)), (&size, stiffness)) in
        centroids.zip(means.zip(pulls)).zip(scalars)
    {
        // An empty slot has no forces, so any positive divisor leaves it where it is.
        let curvature = step.data_share * size.max(1.0) + 2.0 * step.edge_share * stiffness;
        let rate = step.length / curvature;
        let (to_mean, to_others) = (rate * step.data_share * size, rate * step.edge_share);
        for (centroid, (mean, pull)) in centroid.iter_mut().zip(mean.iter().zip(pull)) {
            let (old, mean, pull) = (*centroid, *mean, *pull);
            let new: [f64; LANES] =
                from_fn(|i| old[i] + (to_mean * (mean[i] - old[i]) - to_others * pull[i]));
            shift = from_fn(|i| shift[i] + size * (mean[i] - new[i]) * (mean[i] - new[i]));
            *centroid = new;
        }
    }
    sum_lanes(shift)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inverse_roots_are_accurate_over_the_whole_range() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let x = 10_f64.powf(560.0 * random.f64() - 280.0);
            assert!((inverse_root(x) * x.sqrt() - 1.0).abs() < 4.0 * f64::EPSILON);
        }
    }
}
