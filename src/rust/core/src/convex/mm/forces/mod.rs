//! The first pass of a step: the forces on each centroid.
//!
//! Each slot gathers from its neighbours and writes only to itself, so the result does not depend
//! on which thread takes it.

#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

use super::adjacency::Adjacency;
use super::clusters::{Clusters, Forces};
use crate::convex::padded::dispatch;
use portable::Measurement;
use rayon::prelude::*;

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

impl Field<'_> {
    /// The squares of the fusion distance, and of the least distance.
    #[inline(always)]
    fn squared_limits(&self) -> (f64, f64) {
        let limit = self.fusion_distance.powi(2);
        (limit, (GUARD_SHARE * GUARD_SHARE * limit).max(1e-280))
    }
}

/// The forces of a run of slots that starts at `first`.
struct ForceRun<'a> {
    first: usize,
    pull: &'a mut [f64],
    stiffness: &'a mut [f64],
    tension: &'a mut [f64],
}

/// Brings the forces up to date, for the slots that are `stale` or else for all, and lists the close
/// pairs among them in `scratch`. `stale` is ascending.
pub(super) fn measure(
    clusters: &mut Clusters,
    stale: Option<&[u32]>,
    fusion_distance: f64,
    parallel: bool,
    scratch: &mut Scratch,
) {
    let (stride, slots) = (clusters.centroid.stride(), clusters.slots());
    let per_task = clusters.centroid.rows_per_task();
    let (edges, centroid) = (&clusters.edges, clusters.centroid.flat());
    let field = &Field { edges, centroid, stride, fusion_distance };
    let Forces { pull, stiffness, tension } = &mut clusters.forces;
    let pull = pull.flat_mut();
    scratch.close.clear();

    let stale = stale.filter(|stale| stale.len() * 3 < slots);
    let update = |run: ForceRun, scratch: &mut Scratch| match stale {
        Some(stale) => measure_stale(field, run, stale, scratch),
        None => measure_run(field, run, scratch),
    };
    if !parallel || stale.is_some_and(|stale| stale.len() < per_task) {
        return update(ForceRun { first: 0, pull, stiffness, tension }, scratch);
    }
    let tasks = (
        pull.par_chunks_mut(per_task * stride),
        stiffness.par_chunks_mut(per_task),
        tension.par_chunks_mut(per_task),
    );
    let work = |mut scratch, (task, (pull, stiffness, tension))| {
        update(ForceRun { first: task * per_task, pull, stiffness, tension }, &mut scratch);
        scratch
    };
    // Two runs for each thread can still be balanced, and each split costs a new scratch space.
    let least = slots / per_task / (2 * rayon::current_num_threads());
    let parts = tasks.into_par_iter().enumerate().with_min_len(least).fold(Scratch::default, work);
    for part in parts.collect::<Vec<_>>() {
        scratch.close.extend(part.close);
    }
}

fn measure_stale(field: &Field, run: ForceRun, stale: &[u32], scratch: &mut Scratch) {
    let place = |slot: usize| stale.partition_point(|&stale| (stale as usize) < slot);
    let stale = &stale[place(run.first)..place(run.first + run.stiffness.len())];
    for adjacent in stale.chunk_by(|a, b| a + 1 == *b) {
        let (first, count) = (adjacent[0] as usize, adjacent.len());
        let at = first - run.first;
        let part = ForceRun {
            first,
            pull: &mut run.pull[at * field.stride..][..count * field.stride],
            stiffness: &mut run.stiffness[at..][..count],
            tension: &mut run.tension[at..][..count],
        };
        measure_run(field, part, scratch);
    }
}

fn measure_run(field: &Field, run: ForceRun, scratch: &mut Scratch) {
    #[cfg(target_arch = "x86_64")]
    if let Some(kernel) = avx512::kernel_for(field.stride) {
        // SAFETY: `kernel_for` has checked that this processor has the instructions.
        return unsafe { kernel(field, run, &mut scratch.close) };
    }
    dispatch(field.stride, Measurement { field, run, scratch });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Connection, GaussianSettings, gaussian_weights};
    use crate::testing::{blobs, on_threads};

    /// The forces and the close pairs, from their definitions.
    fn plain_forces(clusters: &Clusters, fusion_distance: f64) -> (Forces, Vec<[u32; 2]>) {
        let Clusters { edges, centroid, .. } = clusters;
        let (mut forces, mut close) = (clusters.forces.clone(), Vec::new());
        for slot in 0..clusters.slots() {
            let pull = forces.pull.row_mut(slot);
            pull.fill(0.0);
            let (mut stiffness, mut tension) = (0.0, 0.0);
            for (&other, weight) in edges.others(slot).iter().zip(edges.weights(slot)) {
                let (own, theirs) = (centroid.row(slot), centroid.row(other as usize));
                let gaps = own.iter().zip(theirs).map(|(own, theirs)| own - theirs);
                let distance = gaps.clone().map(|gap| gap * gap).sum::<f64>().sqrt();
                pull.iter_mut().zip(gaps).for_each(|(pull, gap)| *pull += weight * gap / distance);
                stiffness += weight / distance;
                tension += weight * distance;
                if distance <= fusion_distance && other as usize > slot {
                    close.push([slot as u32, other]);
                }
            }
            (forces.stiffness[slot], forces.tension[slot]) = (stiffness, tension);
        }
        (forces, close)
    }

    #[test]
    fn the_chosen_kernel_gives_the_forces_of_their_definition() {
        for columns in [1, 2, 3, 4, 7, 12, 20, 30, 36, 45, 60, 75] {
            let points = blobs(200, columns, 1);
            let connection = Connection::Ring;
            let settings = GaussianSettings { neighbours: 6, phi: 1.0, scale: true, connection };
            let weights = on_threads(1, |run| gaussian_weights(points.clone(), settings, run));
            let mut clusters = Clusters::singletons(&points, &weights, 1.0).unwrap();
            let (mut found, fusion_distance) = (Scratch::default(), (columns as f64).sqrt());
            measure(&mut clusters, None, fusion_distance, false, &mut found);

            let (want, close) = plain_forces(&clusters, fusion_distance);
            let all = |f: &Forces| [f.pull.flat(), &f.stiffness, &f.tension].concat();
            for (got, want) in all(&clusters.forces).into_iter().zip(all(&want)) {
                assert!((got - want).abs() < 1e-9 * want.abs().max(1.0), "{got} is not {want}");
            }
            assert!(!close.is_empty() && found.close.iter().map(|pair| pair.slots).eq(close));
        }
    }
}
