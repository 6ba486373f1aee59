//! Typical rows of each cluster that differ from each other.

use crate::Result;
use crate::data::Space;
use crate::data::select::{at_position, first_highest};
use crate::run::{Run, memory, stop_if_cancelled};
use rayon::prelude::*;

/// A row's density is read off its distance to the row at this share of its cluster.
const NEAR_SHARE: f64 = 0.1;

/// Up to `count` rows of each cluster, the most central first. Each later one does most to bring
/// the cluster's rows near to an exemplar. The work is the square of each cluster's size.
pub fn exemplars(
    space: &Space,
    labels: &[u32],
    masses: &[f64],
    count: usize,
    run: &Run,
) -> Result<Vec<u32>> {
    let clusters = super::labelled(labels);
    let (members, tally, quiet) = (clusters.members()?, run.tally(clusters.count), run.quiet());
    let of_cluster = |cluster: usize| {
        let rows = members.of(cluster);
        let (own, mut distances) = (space.select(rows)?, memory::filled(0.0, rows.len().pow(2))?);
        own.scan(&own, &mut distances, |found, out| out.copy_from_slice(found), &quiet)?;
        let masses = Vec::from_iter(rows.iter().map(|&row| masses[row as usize]));
        let chosen = medoids(&distances, &masses, count);
        tally();
        Ok(Vec::from_iter(chosen.into_iter().map(|at| rows[at])))
    };
    let filled = (0..clusters.count).into_par_iter().filter(|&at| !members.of(at).is_empty());
    Ok(filled.map(of_cluster).collect::<Result<Vec<_>>>()?.concat())
}

/// Greedy medoids among the denser half of the rows, so that none lies on a fringe or in a hollow.
fn medoids(distances: &[f64], masses: &[f64], count: usize) -> Vec<usize> {
    let rows = masses.len();
    let from = |row: usize| &distances[row * rows..][..rows];
    let rank = (NEAR_SHARE * (rows - 1) as f64).ceil();
    let reach = |row| at_position(&mut from(row).to_vec(), rank) / masses[row];
    let reaches: Vec<f64> = (0..rows).map(reach).collect();
    let mut candidates = Vec::from_iter(0..rows);
    candidates.sort_by(|&a, &b| reaches[a].total_cmp(&reaches[b]));
    candidates.truncate(rows.div_ceil(2).max(count));

    let (mut nearest, mut chosen) = (vec![f64::INFINITY; rows], Vec::new());
    while chosen.len() < count {
        stop_if_cancelled(0);
        let merit = |(at, &row): (usize, &usize)| {
            let left = from(row).iter().zip(&nearest).zip(masses);
            (at, -left.map(|((new, old), mass)| mass * new.min(*old)).sum::<f64>())
        };
        let Some((at, _)) = first_highest(candidates.iter().enumerate().map(merit)) else { break };
        let row = candidates.remove(at);
        nearest.iter_mut().zip(from(row)).for_each(|(old, new)| *old = new.min(*old));
        chosen.push(row);
    }
    chosen
}
