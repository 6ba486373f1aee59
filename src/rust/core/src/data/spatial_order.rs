//! An order of the rows that keeps near ones near in memory.

use super::Points;
use crate::run::stop_if_cancelled;

const LEAF_ROWS: usize = 16;
/// This many rows are enough to tell which column is widest.
const PROBE_ROWS: usize = 32;
const PARALLEL_ROWS: usize = 4096;

/// The rows in the leaf order of a k-d tree.
pub fn spatial_order(points: &Points) -> Vec<u32> {
    aligned_spatial_order(points, 1)
}

/// The rows in the leaf order of a k-d tree that splits them at [`aligned_half`].
pub fn aligned_spatial_order(points: &Points, alignment: usize) -> Vec<u32> {
    let mut keyed: Vec<_> = (0..points.rows() as u32).map(|row| (0.0, row)).collect();
    split(points, &mut keyed, alignment);
    keyed.into_iter().map(|(_, row)| row).collect()
}

/// A multiple of `alignment` that is about half of `rows`, which must be above `alignment`.
pub fn aligned_half(rows: usize, alignment: usize) -> usize {
    (rows / 2).next_multiple_of(alignment)
}

/// Orders the rows by halving them along the widest column, so the recursion is shallow.
fn split(points: &Points, keyed: &mut [(f32, u32)], alignment: usize) {
    if keyed.len() <= LEAF_ROWS.max(alignment) {
        return;
    }
    stop_if_cancelled(0);
    let column = widest_column(points, keyed);
    let origin = points.row(keyed[0].1 as usize)[column];
    for (key, row) in keyed.iter_mut() {
        *key = (points.row(*row as usize)[column] - origin) as f32;
    }
    let half = aligned_half(keyed.len(), alignment);
    keyed.select_nth_unstable_by(half, |a, b| a.0.total_cmp(&b.0));
    let (low, high) = keyed.split_at_mut(half);
    if half >= PARALLEL_ROWS {
        rayon::join(|| split(points, low, alignment), || split(points, high, alignment));
    } else {
        split(points, low, alignment);
        split(points, high, alignment);
    }
}

fn widest_column(points: &Points, keyed: &[(f32, u32)]) -> usize {
    let first = points.row(keyed[0].1 as usize);
    let mut widths = vec![0.0; points.columns()];
    for &(_, row) in keyed.iter().step_by(keyed.len().div_ceil(PROBE_ROWS)) {
        for ((width, x), origin) in widths.iter_mut().zip(points.row(row as usize)).zip(first) {
            *width += (x - origin).abs();
        }
    }
    let by_width = |&a: &usize, &b: &usize| f64::total_cmp(&widths[a], &widths[b]);
    (0..widths.len()).max_by(by_width).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::blobs;

    #[test]
    fn the_order_is_a_permutation_with_short_steps() {
        let points = blobs(1000, 3, 1);
        let length = |order: &[u32]| -> f64 {
            let step = |pair: &[u32]| points.squared_distance(pair[0] as usize, pair[1] as usize);
            order.windows(2).map(step).sum()
        };
        let mut order = spatial_order(&points);
        let travelled = length(&order);
        order.sort_unstable();
        assert!(order.iter().copied().eq(0..1000));
        assert!(travelled < length(&order) / 10.0);
    }
}
