//! The two passes that an ADMM step makes over the edges.
//!
//! Each kernel is compiled once for each of its options, which keeps them out of the inner loops.

use super::edges::Edges;
use super::projection::{Coefficient, EdgeNorms, Norm, Projection};
use crate::convex::padded::{Tiling, tiles, tiles_mut};
use crate::run::simd::Lanes;
use pulp::Simd;

#[inline(always)]
fn clamp<S: Simd, const L: usize>(a: Lanes<S, L>, bound: f64) -> Lanes<S, L> {
    a.min(Lanes::splat(a.0, bound)).max(Lanes::splat(a.0, -bound))
}

/// Computes `X + rho D'(V - Z)` for a block of slots. Given `U`, it subtracts `(I + rho D'D) U`.
pub(super) struct RightHandSide<'a> {
    pub edges: &'a Edges,
    pub x: &'a [f64],
    pub u: Option<&'a [f64]>,
    pub a: &'a [f64],
    pub coefficients: &'a [Coefficient],
    pub effective_norm: Norm,
    pub rho: f64,
    pub first: usize,
    pub out: &'a mut [f64],
}

impl RightHandSide<'_> {
    #[inline(always)]
    pub fn run<S: Simd, const L: usize, const V: usize>(self, tiling: Tiling<S, L, V>) {
        match (self.effective_norm, self.u) {
            (Norm::L2, None) => self.gather(tiling, Norm::L2, None),
            (Norm::L2, Some(u)) => self.gather(tiling, Norm::L2, Some(u)),
            (Norm::L1, u) => self.gather(tiling, Norm::L1, u),
        }
    }

    #[inline(always)]
    fn gather<S: Simd, const L: usize, const V: usize>(
        self,
        Tiling { simd, width }: Tiling<S, L, V>,
        effective_norm: Norm,
        u: Option<&[f64]>,
    ) {
        let (x, a, u) = (tiles::<L, V>(self.x), tiles::<L, V>(self.a), u.map(tiles::<L, V>));
        let rho = Lanes::splat(simd, self.rho);
        for (slot, out) in (self.first..).zip(tiles_mut::<L, V>(self.out).chunks_exact_mut(width)) {
            let (others, edge_ids) = (self.edges.others(slot), self.edges.edge_ids(slot));
            for (tile, out) in out.iter_mut().enumerate() {
                let mut sums = [Lanes::splat(simd, 0.0); V];
                for (&other, &edge) in others.iter().zip(edge_ids) {
                    let (other, edge) = (other as usize, edge as usize);
                    let sign = 1.0_f64.copysign(other as i64 as f64 - slot as i64 as f64);
                    let coefficient = self.coefficients[edge];
                    for (sum, &a) in sums.iter_mut().zip(&a[edge * width + tile]) {
                        let a = Lanes(simd, a);
                        *sum = match effective_norm {
                            Norm::L2 => a.mul_add(
                                Lanes::splat(simd, sign * (1.0 - 2.0 * coefficient)),
                                *sum,
                            ),
                            Norm::L1 => (a - clamp(a, coefficient) - clamp(a, coefficient))
                                .mul_add(Lanes::splat(simd, sign), *sum),
                        };
                    }
                    if let Some(u) = u {
                        for (sum, &theirs) in sums.iter_mut().zip(&u[other * width + tile]) {
                            *sum = *sum + Lanes(simd, theirs);
                        }
                    }
                }
                for (vector, out) in out.iter_mut().enumerate() {
                    let (mut base, mut sum) =
                        (Lanes(simd, x[slot * width + tile][vector]), sums[vector]);
                    if let Some(u) = u {
                        let own = Lanes(simd, u[slot * width + tile][vector]);
                        (base, sum) =
                            (base - own, sum - own * Lanes::splat(simd, others.len() as f64));
                    }
                    *out = sum.mul_add(rho, base).1;
                }
            }
        }
    }
}

/// Sets `A` to `D U + Z` for a block of edges.
pub(super) struct EdgeUpdate<'a> {
    pub ends: &'a [[u32; 2]],
    pub coefficients: &'a [Coefficient],
    pub u: &'a [f64],
    pub projection: Projection,
    pub track_change: bool,
    pub a: &'a mut [f64],
    pub sizes: &'a mut [EdgeNorms],
}

impl EdgeUpdate<'_> {
    /// Returns the squared change, if it is tracked.
    #[inline(always)]
    pub fn run<S: Simd, const L: usize, const V: usize>(self, tiling: Tiling<S, L, V>) -> f64 {
        match (self.projection.norm, self.track_change) {
            (Norm::L2, false) => self.update(tiling, Norm::L2, false),
            (Norm::L2, true) => self.update(tiling, Norm::L2, true),
            (Norm::L1, track_change) => self.update(tiling, Norm::L1, track_change),
        }
    }

    #[inline(always)]
    fn update<S: Simd, const L: usize, const V: usize>(
        self,
        Tiling { simd, width }: Tiling<S, L, V>,
        norm: Norm,
        track_change: bool,
    ) -> f64 {
        let (u, zero) = (tiles::<L, V>(self.u), Lanes::splat(simd, 0.0));
        let clamps = norm == Norm::L1 && self.projection.effective_norm() == Norm::L1;
        let mut change = zero;
        let rows = tiles_mut::<L, V>(self.a).chunks_exact_mut(width).zip(self.sizes.iter_mut());
        for ((row, size), (ends, &coefficient)) in rows.zip(self.ends.iter().zip(self.coefficients))
        {
            let (low, high) = (ends[0] as usize * width, ends[1] as usize * width);
            let (mut squares, mut previous_v_squared) = (zero, zero);
            for (tile, row) in row.iter_mut().enumerate() {
                for (a, (&low, &high)) in
                    row.iter_mut().zip(u[low + tile].iter().zip(&u[high + tile]))
                {
                    let (old, gap) = (Lanes(simd, *a), Lanes(simd, low) - Lanes(simd, high));
                    let new = if norm == Norm::L2 {
                        let new = old.mul_add(Lanes::splat(simd, coefficient), gap);
                        squares = new.mul_add(new, squares);
                        new
                    } else {
                        let z = if clamps {
                            clamp(old, coefficient)
                        } else {
                            old * Lanes::splat(simd, coefficient)
                        };
                        previous_v_squared = (old - z).mul_add(old - z, previous_v_squared);
                        squares = squares.max((gap + z) * (gap + z));
                        gap + z
                    };
                    if track_change {
                        change = (new - old).mul_add(new - old, change);
                    }
                    *a = new.1;
                }
            }
            let (square, previous_v_squared) = match norm {
                Norm::L1 => (squares.1.into_iter().fold(0.0, f64::max), previous_v_squared.sum()),
                Norm::L2 => (squares.sum(), (size.dual_norm * (1.0 - coefficient)).powi(2)),
            };
            *size = EdgeNorms { dual_norm: square.sqrt(), previous_v_squared };
        }
        change.sum()
    }
}
