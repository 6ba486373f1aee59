//! The median of each column in each cluster.

use super::{NO_ROW, Table};
use crate::Result;
use crate::data::select::{interpolate, median};
use crate::run::{Run, memory};
use rayon::prelude::*;

/// columns x `count` clusters, with NaN where a cluster has no value. The lines of the `table` are
/// its columns. A whole weight is like repeating its row, and a label of [`NO_ROW`] does not count.
pub fn medians(
    table: Table,
    (labels, count): (&[u32], usize),
    weights: Option<&[f64]>,
    run: &Run,
) -> Result<Vec<f64>> {
    let (columns, rows) = table.shape();
    let clusters = super::labelled(&Vec::from_iter(labels.iter().map(|&label| match label {
        NO_ROW => count as u32,
        _ => label,
    })));
    let (members, tally) = (clusters.members()?, run.tally(columns));
    memory::ensure(32 * rows * rayon::current_num_threads())?;
    let mut found = memory::filled(f64::NAN, columns * count)?;
    let fill = |cells: &mut Vec<f64>, (column, out): (usize, &mut [f64])| {
        cells.fill(0.0);
        table.each_cell(column, |row, x| cells[row] = x);
        for (cluster, out) in out.iter_mut().enumerate().take(clusters.count) {
            let rows = members.of(cluster).iter().map(|&row| row as usize);
            let known = rows.filter(|&row| !cells[row].is_nan());
            let middle = match weights {
                None => median(&mut Vec::from_iter(known.map(|row| cells[row]))),
                Some(weights) => {
                    weighted_median(known.map(|row| (cells[row], weights[row])).collect())
                }
            };
            *out = middle.unwrap_or(f64::NAN);
        }
        tally();
        run.check()
    };
    found.par_chunks_mut(count).enumerate().try_for_each_init(|| vec![0.0; rows], fill)?;
    Ok(found)
}

fn weighted_median(mut cells: Vec<(f64, f64)>) -> Option<f64> {
    cells.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut below = 0.0;
    for cell in &mut cells {
        below += cell.1;
        cell.1 = below;
    }
    let low = cells.iter().find(|cell| 2.0 * cell.1 >= below)?;
    let high = cells.iter().find(|cell| 2.0 * cell.1 > below)?;
    Some(interpolate(low.0, high.0, 0.5))
}
