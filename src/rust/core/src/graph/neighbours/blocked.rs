//! Exact neighbours in many columns, with candidates from blocked matrix products.

use super::neighbour::{KNearest, Neighbour};
use super::rounded::Rounded;
use super::screen::Screens;
use crate::Result;
use crate::data::Points;
use crate::run::simd::vectorized;
use crate::run::{Run, can_absorb, memory};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2};
use rayon::prelude::*;

const QUERIES_PER_BLOCK: usize = 192;
const TARGETS_PER_BLOCK: usize = 384;
/// Targets that are ruled out together, by one vector comparison.
const GROUP: usize = 16;
/// faer gives each thread a buffer whose size follows the processor's cache. This allows for it.
const FAER_BUFFER_BYTES: usize = 64 << 20;

/// Writes the `k` nearest targets of each query to `found`.
pub(super) fn search(
    [queries, targets]: [&Points; 2],
    k: usize,
    found: &mut [Neighbour],
    run: &Run,
) -> Result<()> {
    if !has_room_for_faer() {
        return in_double_precision([queries, targets], k, found, run);
    }
    in_single_precision([queries, targets], k, found, run)?;
    let is_left = |&row: &u32| found[row as usize * k] == Neighbour::NONE;
    let left = memory::collect((0..queries.rows() as u32).filter(is_left))?;
    if !left.is_empty() {
        let mut lists = memory::filled(Neighbour::NONE, left.len() * k)?;
        in_double_precision([&queries.select(&left)?, targets], k, &mut lists, run)?;
        for (&row, list) in left.iter().zip(lists.chunks_exact(k)) {
            found[row as usize * k..][..k].copy_from_slice(list);
        }
    }
    Ok(())
}

pub(super) fn has_room_for_faer() -> bool {
    can_absorb(rayon::current_num_threads() * FAER_BUFFER_BYTES)
}

/// Fills the lists of the queries that a [screen](super::screen) settles.
fn in_single_precision(
    [queries, targets]: [&Points; 2],
    k: usize,
    found: &mut [Neighbour],
    run: &Run,
) -> Result<()> {
    let (origin, unit) = (targets.column_means(), queries.magnitude().max(targets.magnitude()));
    // Targets that come ever nearer would each be a candidate for a while, so they are shuffled.
    let mut order = memory::collect(0..targets.rows() as u32)?;
    fastrand::Rng::with_seed(0).shuffle(&mut order);
    let theirs = Rounded::new(targets, order, &origin, unit)?;
    let ours = Rounded::new(queries, memory::collect(0..queries.rows() as u32)?, &origin, unit)?;
    let tasks = found.par_chunks_mut(QUERIES_PER_BLOCK * k).enumerate();
    let tally = run.tally(tasks.len());
    tasks.try_for_each(|(task, lists)| {
        let (first, count) = (task * QUERIES_PER_BLOCK, lists.len() / k);
        let mut screens = Screens::new([&ours, &theirs], first..first + count, k)?;
        screens.offer(&Vec::from_iter(0..count as u32), 0..targets.rows());
        screens.finish(lists.chunks_exact_mut(k));
        tally();
        run.check()
    })
}

/// The same search for queries that single precision cannot settle.
fn in_double_precision(
    [queries, targets]: [&Points; 2],
    k: usize,
    found: &mut [Neighbour],
    run: &Run,
) -> Result<()> {
    let origin = targets.column_means();
    let (centred_queries, centred_targets) =
        (Centred::new(queries, &origin)?, Centred::new(targets, &origin)?);
    let has_room = has_room_for_faer();
    let tasks = found.par_chunks_mut(QUERIES_PER_BLOCK * k).enumerate();
    let tally = run.tally(tasks.len());
    tasks.try_for_each(|(task, lists)| {
        let (first_query, count) = (task * QUERIES_PER_BLOCK, lists.len() / k);
        let mut scratch = vec![0.0; count * TARGETS_PER_BLOCK.min(targets.rows())];
        for first in (0..targets.rows()).step_by(TARGETS_PER_BLOCK) {
            run.check()?;
            let width = TARGETS_PER_BLOCK.min(targets.rows() - first);
            let products = &mut scratch[..count * width];
            let blocks =
                [centred_queries.block(first_query, count), centred_targets.block(first, width)];
            multiply(blocks, targets.columns(), products, has_room);
            let norms = &centred_targets.low_norms[first..first + width];
            let per_query = products.chunks_exact(width).zip(lists.chunks_exact_mut(k));
            for (row, (products, best)) in (first_query..).zip(per_query) {
                let list = KNearest { query: queries.row(row), best };
                let own_norm = centred_queries.low_norms[row];
                vectorized!(offer_near(list, own_norm, products, norms, first, targets));
            }
        }
        tally();
        Ok(())
    })
}

/// Writes -2 times the product of each query with each target: queries x targets. Without room for
/// faer's buffer, a slower routine with a small one does it.
fn multiply([queries, targets]: [&[f64]; 2], columns: usize, out: &mut [f64], has_room: bool) {
    let (count, width) = (queries.len() / columns, targets.len() / columns);
    if has_room {
        let out = MatMut::from_column_major_slice_mut(out, width, count);
        let queries = MatRef::from_row_major_slice(queries, count, columns);
        let targets = MatRef::from_row_major_slice(targets, width, columns);
        matmul(out, Accum::Replace, targets, queries.transpose(), -2.0, Par::Seq);
    } else {
        let fits = "the shape matches the values";
        let mut out = ArrayViewMut2::from_shape((count, width), out).expect(fits);
        let queries = ArrayView2::from_shape((count, columns), queries).expect(fits);
        let targets = ArrayView2::from_shape((width, columns), targets).expect(fits);
        general_mat_mul(-2.0, &queries, &targets.t(), 0.0, &mut out);
    }
}

/// Offers the targets whose lower bound, `own_norm + norm + product`, is within reach.
#[inline(always)]
fn offer_near(
    mut list: KNearest,
    own_norm: f64,
    products: &[f64],
    norms: &[f64],
    first: usize,
    targets: &Points,
) {
    let mut limit = list.reach() - own_norm;
    let groups = products.chunks(GROUP).zip(norms.chunks(GROUP));
    for (start, (products, norms)) in (first..).step_by(GROUP).zip(groups) {
        if let (Some(a), Some(b)) = (products.first_chunk::<GROUP>(), norms.first_chunk::<GROUP>())
            && (0..GROUP).fold(true, |all, i| all & (a[i] + b[i] > limit))
        {
            continue;
        }
        for (row, (product, norm)) in (start..).zip(products.iter().zip(norms)) {
            if product + norm <= limit {
                list.offer(row as u32, targets.row(row));
                limit = list.reach() - own_norm;
            }
        }
    }
}

/// Rows moved to a common origin, where products lose the fewest digits.
struct Centred {
    /// rows x columns
    values: Vec<f64>,
    columns: usize,
    /// Squared norms, lowered by more than the rounding error of centring and of any product.
    low_norms: Vec<f64>,
}

impl Centred {
    fn new(points: &Points, origin: &[f64]) -> Result<Self> {
        let columns = points.columns();
        let cells = points.flat().iter().zip(origin.iter().cycle());
        let values = memory::collect(cells.map(|(x, o)| x - o))?;
        let shrink = 1.0 - 4.0 * (columns + 8) as f64 * f64::EPSILON;
        let low_norm = |row: &[f64]| shrink * row.iter().map(|x| x * x).sum::<f64>();
        let low_norms = memory::collect(values.chunks_exact(columns).map(low_norm))?;
        Ok(Self { values, columns, low_norms })
    }

    fn block(&self, first: usize, rows: usize) -> &[f64] {
        &self.values[first * self.columns..][..rows * self.columns]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_routines_give_the_products() {
        let blocks: [&[f64]; 2] = [&[1.0, 2.0, 3.0, 4.0], &[1.0, 0.0, 0.0, 1.0, 5.0, 6.0]];
        for has_room in [true, false] {
            let mut out = [f64::NAN; 6];
            multiply(blocks, 2, &mut out, has_room);
            assert_eq!(out, [-2.0, -4.0, -34.0, -6.0, -8.0, -78.0]);
        }
    }
}
