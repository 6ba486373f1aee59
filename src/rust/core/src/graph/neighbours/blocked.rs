//! Candidates from blocked matrix products, for many columns.

use super::{Neighbour, Search, Shortlist};
use crate::Result;
use crate::data::Points;
use crate::run::memory;
use crate::run::simd::vectorized;
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;

const QUERIES_PER_BLOCK: usize = 192;
const TARGETS_PER_BLOCK: usize = 384;
/// Targets that are ruled out together, by one vector comparison.
const GROUP: usize = 16;

pub(super) fn search(search: &Search, found: &mut [Neighbour]) -> Result<()> {
    let &Search { queries, targets, k, run } = search;
    let origin = targets.column_means();
    let (centred_queries, centred_targets) =
        (Centred::new(queries, &origin)?, Centred::new(targets, &origin)?);
    let tasks = found.par_chunks_mut(QUERIES_PER_BLOCK * k).enumerate();
    let tally = run.tally(tasks.len());
    tasks.try_for_each(|(task, lists)| {
        let (first_query, count) = (task * QUERIES_PER_BLOCK, lists.len() / k);
        let mut scratch = vec![0.0; count * TARGETS_PER_BLOCK.min(targets.rows())];
        for first in (0..targets.rows()).step_by(TARGETS_PER_BLOCK) {
            run.check()?;
            let width = TARGETS_PER_BLOCK.min(targets.rows() - first);
            let products = &mut scratch[..count * width];
            matmul(
                MatMut::from_column_major_slice_mut(products, width, count),
                Accum::Replace,
                centred_targets.block(first, width),
                centred_queries.block(first_query, count).transpose(),
                -2.0,
                Par::Seq,
            );
            let norms = &centred_targets.low_norms[first..first + width];
            let per_query = products.chunks_exact(width).zip(lists.chunks_exact_mut(k));
            for (row, (products, best)) in (first_query..).zip(per_query) {
                let list = Shortlist { query: queries.row(row), best };
                let own_norm = centred_queries.low_norms[row];
                vectorized!(sift(list, own_norm, products, norms, first, targets));
            }
        }
        tally();
        Ok(())
    })
}

/// Offers the targets whose lower bound, `own_norm + norm + product`, is within reach.
#[inline(always)]
fn sift(
    mut list: Shortlist,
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
        let mut values = memory::reserved(points.flat().len())?;
        values.extend(points.flat().iter().zip(origin.iter().cycle()).map(|(x, o)| x - o));
        let shrink = 1.0 - 4.0 * (columns + 8) as f64 * f64::EPSILON;
        let low_norm = |row: &[f64]| shrink * row.iter().map(|x| x * x).sum::<f64>();
        let low_norms = values.chunks_exact(columns).map(low_norm).collect();
        Ok(Self { values, columns, low_norms })
    }

    fn block(&self, first: usize, rows: usize) -> MatRef<'_, f64> {
        let values = &self.values[first * self.columns..][..rows * self.columns];
        MatRef::from_row_major_slice(values, rows, self.columns)
    }
}
