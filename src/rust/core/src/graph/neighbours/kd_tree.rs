//! Exact neighbours in few columns, from a k-d tree.
//!
//! A leaf is measured on vectors, and the nearest rows are selected only now and then. For 20
//! neighbours that is about three times as fast as the crate kiddo, which keeps them in order.

use super::neighbour::Neighbour;
use crate::Result;
use crate::data::Points;
use crate::run::simd::vectorized;
use crate::run::{Run, memory, stop_if_cancelled};
use rayon::prelude::*;
use std::array::from_fn;

const LEAF_ROWS: usize = 32;
const QUERIES_PER_TASK: usize = 128;
const PARALLEL_ROWS: usize = 4096;

/// Writes the `k` nearest targets of each query to `found`. Rows are padded with zeros to `WIDTH`.
pub(super) fn search<const WIDTH: usize>(
    [queries, targets]: [&Points; 2],
    k: usize,
    found: &mut [Neighbour],
    run: &Run,
) -> Result<()> {
    let tree = Tree::<WIDTH>::new(targets)?;
    let tasks = found.par_chunks_mut(QUERIES_PER_TASK * k).enumerate();
    let tally = run.tally(tasks.len());
    tasks.try_for_each(|(task, lists)| {
        let (mut nearest, mut waiting) = (Nearest::new(k)?, Vec::new());
        for (row, list) in (task * QUERIES_PER_TASK..).zip(lists.chunks_exact_mut(k)) {
            run.check()?;
            vectorized!(tree.visit(&pad(queries.row(row)), &mut nearest, &mut waiting));
            nearest.finish(list);
        }
        tally();
        Ok(())
    })
}

fn pad<const WIDTH: usize>(row: &[f64]) -> [f64; WIDTH] {
    from_fn(|column| row.get(column).copied().unwrap_or(0.0))
}

/// A branch of `n` leaves has the first `n / 2` in its first half. Each branch's box comes before
/// those of its halves.
struct Tree<const WIDTH: usize> {
    leaves: Vec<Leaf<WIDTH>>,
    boxes: Vec<Bounds<WIDTH>>,
}

struct Leaf<const WIDTH: usize> {
    /// The places beyond the last row hold NaN, which is within no distance.
    columns: [[f64; LEAF_ROWS]; WIDTH],
    rows: [u32; LEAF_ROWS],
}

/// The lowest and the highest value of each column.
type Bounds<const WIDTH: usize> = [[f64; WIDTH]; 2];

#[derive(Clone, Copy)]
struct Branch {
    node: usize,
    first_leaf: usize,
    leaves: usize,
    /// No row of the branch has a lower squared distance from the query.
    square: f64,
}

impl<const WIDTH: usize> Tree<WIDTH> {
    fn new(points: &Points) -> Result<Self> {
        let item = |row: usize| (pad::<WIDTH>(points.row(row)), row as u32);
        let mut items = memory::collect((0..points.rows()).map(item))?;
        let nodes = 2 * items.len().div_ceil(LEAF_ROWS) - 1;
        let mut boxes = memory::filled([[0.0; WIDTH]; 2], nodes)?;
        split(&mut items, &mut boxes);
        let leaf = |items: &[([f64; WIDTH], u32)]| Leaf {
            columns: from_fn(|column| {
                from_fn(|at| items.get(at).map_or(f64::NAN, |x| x.0[column]))
            }),
            rows: from_fn(|at| items.get(at).map_or(0, |item| item.1)),
        };
        Ok(Self { leaves: memory::collect(items.chunks(LEAF_ROWS).map(leaf))?, boxes })
    }

    /// Offers each leaf that could hold one of the `nearest`, the nearer half of a branch first.
    #[inline(always)]
    fn visit(&self, query: &[f64; WIDTH], nearest: &mut Nearest, waiting: &mut Vec<Branch>) {
        waiting.push(Branch { node: 0, first_leaf: 0, leaves: self.leaves.len(), square: 0.0 });
        while let Some(mut branch) = waiting.pop() {
            while branch.square <= nearest.reach {
                let Branch { node, first_leaf, leaves, .. } = branch;
                if leaves == 1 {
                    nearest.offer(query, &self.leaves[first_leaf]);
                    break;
                }
                let half = leaves / 2;
                let low = self.branch(query, node + 1, first_leaf, half);
                let high = self.branch(query, node + 2 * half, first_leaf + half, leaves - half);
                let (near, far) = if low.square <= high.square { (low, high) } else { (high, low) };
                waiting.push(far);
                branch = near;
            }
        }
    }

    #[inline(always)]
    fn branch(
        &self,
        query: &[f64; WIDTH],
        node: usize,
        first_leaf: usize,
        leaves: usize,
    ) -> Branch {
        let ([low, high], mut square) = (&self.boxes[node], 0.0);
        for (column, &x) in query.iter().enumerate() {
            let inside = if x < low[column] { low[column] } else { x };
            let gap = x - if inside > high[column] { high[column] } else { inside };
            square += gap * gap;
        }
        Branch { node, first_leaf, leaves, square }
    }
}

/// Orders the `items` by their leaves, and fills the `boxes` of their branch.
fn split<const WIDTH: usize>(items: &mut [([f64; WIDTH], u32)], boxes: &mut [Bounds<WIDTH>]) {
    stop_if_cancelled(0);
    let [low, high] = items.iter().fold([items[0].0; 2], |[low, high], (point, _)| {
        [from_fn(|at| low[at].min(point[at])), from_fn(|at| high[at].max(point[at]))]
    });
    boxes[0] = [low, high];
    let half = items.len().div_ceil(LEAF_ROWS) / 2;
    if half == 0 {
        return;
    }
    let width = |column: &usize| high[*column] - low[*column];
    let column = (0..WIDTH).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
    items.select_nth_unstable_by(half * LEAF_ROWS, |a, b| a.0[column].total_cmp(&b.0[column]));
    let (first, second) = items.split_at_mut(half * LEAF_ROWS);
    let (first_boxes, second_boxes) = boxes[1..].split_at_mut(2 * half - 1);
    if first.len() >= PARALLEL_ROWS {
        rayon::join(|| split(first, first_boxes), || split(second, second_boxes));
    } else {
        split(first, first_boxes);
        split(second, second_boxes);
    }
}

/// The rows that may be among the `k` nearest of a query.
struct Nearest {
    k: usize,
    keys: Vec<u128>,
    /// No row at a larger squared distance can enter, however that distance was rounded.
    reach: f64,
}

impl Nearest {
    fn new(k: usize) -> Result<Self> {
        Ok(Self { k, keys: memory::reserved(2 * k + LEAF_ROWS)?, reach: f64::INFINITY })
    }

    #[inline(always)]
    fn offer<const WIDTH: usize>(&mut self, query: &[f64; WIDTH], leaf: &Leaf<WIDTH>) {
        let mut squares = [0.0; LEAF_ROWS];
        for (x, column) in query.iter().zip(&leaf.columns) {
            for at in 0..LEAF_ROWS {
                squares[at] += (x - column[at]) * (x - column[at]);
            }
        }
        let (mut mask, reach) = (0_u32, self.reach);
        for (at, &square) in squares.iter().enumerate() {
            mask |= u32::from(square <= reach) << at;
        }
        while mask != 0 {
            let at = mask.trailing_zeros() as usize % LEAF_ROWS;
            self.keys.push(Neighbour { distance: squares[at].sqrt(), row: leaf.rows[at] }.key());
            mask &= mask - 1;
        }
        if self.keys.len() >= if self.reach.is_finite() { 2 * self.k } else { self.k } {
            let last = Neighbour::of_key(*self.keys.select_nth_unstable(self.k - 1).1);
            self.keys.truncate(self.k);
            self.reach = last.reach();
        }
    }

    /// Fills the `list`, and makes ready for the next query.
    fn finish(&mut self, list: &mut [Neighbour]) {
        self.keys.sort_unstable();
        list.iter_mut()
            .zip(self.keys.drain(..))
            .for_each(|(place, key)| *place = Neighbour::of_key(key));
        self.reach = f64::INFINITY;
    }
}
