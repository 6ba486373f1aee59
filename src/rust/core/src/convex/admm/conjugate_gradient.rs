//! Solves `(I + rho D'D) U = B` by conjugate gradients, for graphs whose factor would be too full.

use super::edges::Edges;
use crate::Result;
use crate::convex::padded::{PaddedRows, Tiling, tiles, tiles_mut, with_tiling};
use crate::run::simd::Lanes;
use crate::run::{Run, min_len_for};
use pulp::Simd;
use rayon::prelude::*;

/// A solve cuts the warm start's residual by this factor, so its error shrinks as ADMM converges.
const REDUCTION: f64 = 1e-4;
/// A residual under this share of the right-hand side counts as zero.
const NEGLIGIBLE: f64 = 1e-13;
const MAX_ITERATIONS: usize = 1000;

pub(super) struct ConjugateGradient {
    direction: PaddedRows,
    product: PaddedRows,
}

impl ConjugateGradient {
    pub fn new(slots: usize, columns: usize) -> Result<Self> {
        Ok(Self {
            direction: PaddedRows::zeros(slots, columns)?,
            product: PaddedRows::zeros(slots, columns)?,
        })
    }

    /// Improves `solution`, and overwrites the right-hand sides in `residual`. The diagonal is the
    /// preconditioner, and all columns share one step length.
    pub fn solve(
        &mut self,
        edges: &Edges,
        rho: f64,
        residual: &mut PaddedRows,
        solution: &mut PaddedRows,
        run: &Run,
    ) -> Result<()> {
        let Self { direction, product } = self;
        let (stride, per_task) = (solution.stride(), solution.rows_per_task());
        let inverse_diagonal = |slot: usize| 1.0 / (1.0 + rho * edges.others(slot).len() as f64);
        // Subtracts `alpha * other` from the residual, and returns its preconditioned square.
        let reduce = |residual: &mut PaddedRows, alpha: f64, other: &PaddedRows| {
            residual.sum_tasks(edges.pass_nanoseconds(stride), |first, rows| {
                let rows = (first..).zip(rows.chunks_exact_mut(stride));
                let square = |(slot, row): (usize, &mut [f64])| {
                    row.iter_mut().zip(other.row(slot)).for_each(|(r, o)| *r -= alpha * o);
                    inverse_diagonal(slot) * square_norm(row)
                };
                rows.map(square).sum()
            })
        };

        multiply(edges, rho, solution, product);
        let floor = NEGLIGIBLE.powi(2) * reduce(residual, 0.0, product);
        let mut square = reduce(residual, 1.0, product);
        let goal = floor.max(REDUCTION.powi(2) * square);
        let (mut alpha, mut beta) = (0.0, 0.0);
        for iteration in 0.. {
            run.check()?;
            let tasks = (
                solution.flat_mut().par_chunks_mut(per_task * stride),
                direction.flat_mut().par_chunks_mut(per_task * stride),
            );
            let least = min_len_for(edges.pass_nanoseconds(stride));
            tasks.into_par_iter().enumerate().with_min_len(least).for_each(
                |(task, (solutions, directions))| {
                    let rows =
                        solutions.chunks_exact_mut(stride).zip(directions.chunks_exact_mut(stride));
                    for (slot, (solution, direction)) in (task * per_task..).zip(rows) {
                        let scale = inverse_diagonal(slot);
                        for ((u, d), r) in
                            solution.iter_mut().zip(direction).zip(residual.row(slot))
                        {
                            *u += alpha * *d;
                            *d = scale * r + beta * *d;
                        }
                    }
                },
            );
            if square <= goal || iteration == MAX_ITERATIONS {
                break;
            }
            alpha = square / multiply(edges, rho, direction, product);
            let new = reduce(residual, alpha, product);
            beta = new / std::mem::replace(&mut square, new);
        }
        Ok(())
    }
}

/// The squared length of a padded row, in two sums that run side by side.
fn square_norm(row: &[f64]) -> f64 {
    let add = |sums: [f64; 2], pair: &[f64; 2]| {
        [sums[0] + pair[0] * pair[0], sums[1] + pair[1] * pair[1]]
    };
    row.as_chunks().0.iter().fold([0.0; 2], add).iter().sum()
}

/// Writes `(I + rho D'D) input`, and returns its inner product with the input.
fn multiply(edges: &Edges, rho: f64, input: &PaddedRows, output: &mut PaddedRows) -> f64 {
    let (stride, input) = (input.stride(), input.flat());
    output.sum_tasks(edges.pass_nanoseconds(stride), |first, output| {
        with_tiling!(stride, |tiling| multiply_block(tiling, edges, rho, input, first, output))
    })
}

/// Does the work of [`multiply`] for the block of slots that starts at `first`.
#[inline(always)]
fn multiply_block<S: Simd, const L: usize, const V: usize>(
    Tiling { simd, width }: Tiling<S, L, V>,
    edges: &Edges,
    rho: f64,
    input: &[f64],
    first: usize,
    output: &mut [f64],
) -> f64 {
    let input = tiles::<L, V>(input);
    let mut inner = Lanes::splat(simd, 0.0);
    for (slot, output) in (first..).zip(tiles_mut::<L, V>(output).chunks_exact_mut(width)) {
        let others = edges.others(slot);
        let diagonal = Lanes::splat(simd, 1.0 + rho * others.len() as f64);
        for (tile, output) in output.iter_mut().enumerate() {
            let mut sums = [Lanes::splat(simd, 0.0); V];
            for &other in others {
                for (sum, theirs) in sums.iter_mut().zip(&input[other as usize * width + tile]) {
                    *sum = *sum + Lanes(simd, *theirs);
                }
            }
            for (vector, output) in output.iter_mut().enumerate() {
                let own = Lanes(simd, input[slot * width + tile][vector]);
                let value = diagonal * own - Lanes::splat(simd, rho) * sums[vector];
                (*output, inner) = (value.1, inner + value * own);
            }
        }
    }
    inner.sum()
}
