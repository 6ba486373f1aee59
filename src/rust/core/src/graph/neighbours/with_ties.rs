//! Nearest neighbours under any metric, with all that tie for the last place.

use super::{Neighbour, of_each_row};
use crate::data::{Metric, PackedRows, Points};
use crate::run::simd::{for_each_match, vectorized};
use crate::run::{Run, memory, stop_if_cancelled};
use crate::{Error, Result};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// For each row, nearest first: its `k` nearest other rows, and those `tied` with the last of them.
/// A distance that is not defined counts as 0. Fails if that is over `most` entries in all.
pub fn with_ties(
    points: &Points,
    metric: Metric,
    k: usize,
    tied: impl Fn(f64, f64) -> bool + Sync,
    most: usize,
    run: &Run,
) -> Result<Vec<Vec<Neighbour>>> {
    let rows = points.rows();
    let cut = |list: &mut Vec<Neighbour>| {
        let last = list[k - 1].distance;
        list.truncate(k + list[k..].iter().take_while(|other| tied(last, other.distance)).count());
    };
    let mut lists = memory::filled(Vec::new(), rows)?;
    if metric == Metric::Euclidean {
        // A few more are asked for, so that most ties end within the list.
        let asked = (k + 8).min(rows - 1);
        let nearest = of_each_row(points, asked, run)?;
        memory::ensure(nearest.len() * size_of::<Neighbour>())?;
        let each_row = lists.par_iter_mut().zip(nearest.par_chunks(asked)).enumerate();
        each_row.for_each(|(own, (list, nearest))| {
            stop_if_cancelled(own);
            let distance = |row: u32| points.squared_distance(own, row as usize).sqrt();
            list.extend(nearest.iter().map(|&row| Neighbour { distance: distance(row), row }));
            cut(list);
            if list.len() == asked && asked < rows - 1 {
                list.clear();
            }
        });
    }

    let unsettled =
        memory::collect(lists.iter_mut().enumerate().filter(|(_, list)| list.is_empty()))?;
    if unsettled.is_empty() {
        return Ok(lists);
    }
    let (targets, entries) = (PackedRows::new(points)?, AtomicUsize::new(0));
    let scan = |distances: &mut Vec<f64>, (own, list): (usize, &mut Vec<Neighbour>)| {
        targets.measure(metric, &[points.row(own)], distances);
        distances.iter_mut().for_each(|distance| *distance = distance.max(0.0));
        distances[own] = f64::NAN;
        vectorized!(gather_nearest(distances, k, list));
        list.sort_unstable();
        cut(list);
        list.shrink_to_fit();
        if entries.fetch_add(list.len(), Relaxed) > most {
            return Err(Error::OverBudget { bytes: most * size_of::<Neighbour>() });
        }
        run.check()
    };
    // Each list has at least `k` entries, and each thread a distance to every row.
    memory::ensure(16 * k * unsettled.len() + 8 * rows * rayon::current_num_threads())?;
    unsettled.into_par_iter().try_for_each_init(|| vec![0.0; rows], scan)?;
    Ok(lists)
}

/// Leaves in `list` the `k` nearest, and at least all that could tie with them.
#[inline(always)]
pub(super) fn gather_nearest(distances: &[f64], k: usize, list: &mut Vec<Neighbour>) {
    const STRETCH: usize = 512;
    let (mut reach, mut room) = (f64::INFINITY, 2 * k);
    for (first, distances) in (0..).step_by(STRETCH).zip(distances.chunks(STRETCH)) {
        let keep = |at, distance| list.push(Neighbour { distance, row: first + at as u32 });
        for_each_match(distances, |distance| distance <= reach, keep);
        if list.len() >= room {
            reach = list.select_nth_unstable(k - 1).1.distance * (1.0 + 1e-6);
            list.retain(|other| other.distance <= reach);
            room = 2 * list.len();
        }
    }
}
