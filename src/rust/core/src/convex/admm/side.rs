//! One fusion penalty: on the rows, or in biclustering on the columns.
//!
//! Only `A = D U + Z`, the argument of the proximal step, is stored for each edge. Given gamma, `Z`
//! is its projection on a ball and `V` is the rest. So gamma can be chosen after the step, and
//! trying another costs nothing.

use super::edges::Edges;
use crate::Result;
use crate::convex::padded::{Kernel, PaddedRows, dispatch, tiles, tiles_mut};
use crate::run::memory;
use crate::run::simd::Lanes;
use pulp::Simd;
use rayon::prelude::*;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Norm {
    L1,
    L2,
}

impl Norm {
    pub(super) fn of(self, values: impl Iterator<Item = f64>) -> f64 {
        match self {
            Self::L1 => values.map(f64::abs).sum(),
            Self::L2 => values.map(|value| value * value).sum::<f64>().sqrt(),
        }
    }

    pub(super) fn dual_of(self, values: impl Iterator<Item = f64>) -> f64 {
        match self {
            Self::L1 => values.map(f64::abs).fold(0.0, f64::max),
            Self::L2 => self.of(values),
        }
    }
}

/// How `Z` follows from `A`.
#[derive(Clone, Copy)]
pub(super) struct Projection {
    pub norm: Norm,
    /// The radius of an edge's ball over its weight. `None` at CARP's start: `V = Z = A / 2`.
    radius: Option<f64>,
}

impl Projection {
    /// `Z` is `A` times the first number, clamped to the second either side of 0.
    #[inline(always)]
    pub fn of(self, weight: f64, size: f64) -> (f64, f64) {
        match (self.radius, self.norm) {
            (None, _) => (0.5, f64::INFINITY),
            (Some(radius), Norm::L1) => (1.0, radius * weight),
            (Some(radius), Norm::L2) if size > radius * weight => {
                (radius * weight / size, f64::INFINITY)
            }
            _ => (1.0, f64::INFINITY),
        }
    }

    #[inline(always)]
    fn apply<S: Simd, const L: usize>(
        self,
        a: Lanes<S, L>,
        (share, bound): (f64, f64),
    ) -> Lanes<S, L> {
        let z = a * Lanes::splat(a.0, share);
        if self.norm == Norm::L1 {
            z.min(Lanes::splat(a.0, bound)).max(Lanes::splat(a.0, -bound))
        } else {
            z
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct EdgeSize {
    /// The dual norm of `A`: `V` is 0 when this is within the radius.
    pub now: f64,
    /// The square of `V` before the last step.
    pub earlier_v: f64,
}

pub(super) struct Side {
    pub edges: Edges,
    /// edges x the length of what is fused
    pub a: PaddedRows,
    pub sizes: Vec<EdgeSize>,
    pub projection: Projection,
}

impl Side {
    /// Starts at `V = D X`, with `Z` equal to it if `dual_follows`, and otherwise 0.
    pub fn new(edges: Edges, x: &PaddedRows, norm: Norm, dual_follows: bool) -> Result<Self> {
        let (factor, radius) = if dual_follows { (2.0, None) } else { (1.0, Some(0.0)) };
        let (mut a, mut sizes) =
            (PaddedRows::zeros(edges.len(), x.stride())?, memory::reserved(edges.len())?);
        for (edge, &[low, high]) in edges.ends.iter().enumerate() {
            let ends = x.row(low as usize).iter().zip(x.row(high as usize));
            a.row_mut(edge)
                .iter_mut()
                .zip(ends)
                .for_each(|(a, (low, high))| *a = factor * (low - high));
            sizes.push(EdgeSize { now: norm.dual_of(a.row(edge).iter().copied()), earlier_v: 0.0 });
        }
        Ok(Self { edges, a, sizes, projection: Projection { norm, radius } })
    }

    /// Writes `X + rho D'(V - Z)`.
    pub fn right_side(&self, x: &PaddedRows, rho: f64, out: &mut PaddedRows) {
        let (Self { edges, sizes, .. }, projection) = (self, self.projection);
        out.sum_tasks(edges.is_worth_threads(x.stride()), |first, out| {
            let (stride, x, a) = (x.stride(), x.flat(), self.a.flat());
            dispatch(stride, RightSide { edges, x, a, sizes, projection, rho, first, out });
            0.0
        });
    }

    /// `A <- D U + Z`. Returns the squared change.
    pub fn follow(&mut self, u: &PaddedRows) -> f64 {
        let (projection, Self { edges, a, sizes, .. }) = (self.projection, self);
        let (stride, per_task) = (a.stride(), a.rows_per_task());
        let least = if edges.is_worth_threads(stride) { 1 } else { usize::MAX };
        let tasks =
            (a.flat_mut().par_chunks_mut(per_task * stride), sizes.par_chunks_mut(per_task));
        let update = |(task, (a, sizes))| {
            dispatch(
                stride,
                EdgeUpdate { edges, u: u.flat(), projection, first: task * per_task, a, sizes },
            )
        };
        let changes: Vec<f64> =
            tasks.into_par_iter().with_min_len(least).enumerate().map(update).collect();
        changes.into_iter().sum()
    }

    /// Settles `V` and `Z`. The radius is `gamma / rho`.
    pub fn set_radius(&mut self, radius: f64) {
        self.projection.radius = Some(radius);
    }

    /// Whether this radius makes the edge's `V` 0.
    pub fn is_fused(&self, edge: usize, radius: f64) -> bool {
        self.sizes[edge].now <= radius * self.edges.weight[edge]
    }

    /// The `V` and `Z` of each column of an edge, when its `A` is `row` and has this `size`.
    pub fn split<'r>(
        &self,
        edge: usize,
        row: &'r [f64],
        size: f64,
    ) -> impl Iterator<Item = (f64, f64)> + use<'r> {
        let (share, bound) = self.projection.of(self.edges.weight[edge], size);
        row.iter()
            .map(move |&a| (a * share).min(bound).max(-bound))
            .zip(row)
            .map(|(z, a)| (a - z, z))
    }

    pub fn v_and_z(&self, edge: usize) -> impl Iterator<Item = (f64, f64)> {
        self.split(edge, self.a.row(edge), self.sizes[edge].now)
    }

    /// Multiplies `Z`, and keeps `V`. The radius must then be multiplied too.
    pub fn scale_dual(&mut self, factor: f64) {
        let mut row = Vec::new();
        for edge in 0..self.edges.len() {
            row.clear();
            row.extend(self.v_and_z(edge).map(|(v, z)| v + z * factor));
            self.a.row_mut(edge).copy_from_slice(&row);
            self.sizes[edge].now = self.projection.norm.dual_of(row.iter().copied());
        }
    }

    /// The size of each edge's `V`, in the order of the edges' rows.
    pub fn v_sizes(&self) -> Vec<f64> {
        let mut edges: Vec<usize> = (0..self.edges.len()).collect();
        edges.sort_by_cached_key(|&edge| {
            let [a, b] = self.edges.ends[edge].map(|slot| self.edges.row[slot as usize]);
            (a.min(b), a.max(b))
        });
        edges
            .into_iter()
            .map(|edge| self.projection.norm.of(self.v_and_z(edge).map(|(v, _)| v)))
            .collect()
    }
}

/// `X + rho D'(V - Z)`, for a run of slots.
struct RightSide<'a> {
    edges: &'a Edges,
    x: &'a [f64],
    a: &'a [f64],
    sizes: &'a [EdgeSize],
    projection: Projection,
    rho: f64,
    first: usize,
    out: &'a mut [f64],
}

impl Kernel for RightSide<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const L: usize, const V: usize>(self, simd: S, width: usize) {
        let (x, a) = (tiles::<L, V>(self.x), tiles::<L, V>(self.a));
        for (slot, out) in (self.first..).zip(tiles_mut::<L, V>(self.out).chunks_exact_mut(width)) {
            for (tile, out) in out.iter_mut().enumerate() {
                let mut sums = x[slot * width + tile].map(|x| Lanes(simd, x));
                for (&other, &edge) in self.edges.others(slot).iter().zip(self.edges.numbers(slot))
                {
                    let edge = edge as usize;
                    let ball = self.projection.of(self.edges.weight[edge], self.sizes[edge].now);
                    let sign = Lanes::splat(
                        simd,
                        if other as usize > slot { self.rho } else { -self.rho },
                    );
                    for (sum, a) in sums.iter_mut().zip(&a[edge * width + tile]) {
                        let z = self.projection.apply(Lanes(simd, *a), ball);
                        *sum = *sum + sign * (Lanes(simd, *a) - z - z);
                    }
                }
                *out = sums.map(|sum| sum.1);
            }
        }
    }
}

/// `A <- D U + Z`, for a run of edges.
struct EdgeUpdate<'a> {
    edges: &'a Edges,
    u: &'a [f64],
    projection: Projection,
    first: usize,
    a: &'a mut [f64],
    sizes: &'a mut [EdgeSize],
}

impl Kernel for EdgeUpdate<'_> {
    /// The squared change.
    type Output = f64;

    #[inline(always)]
    fn run<S: Simd, const L: usize, const V: usize>(self, simd: S, width: usize) -> f64 {
        let (u, zero) = (tiles::<L, V>(self.u), Lanes::splat(simd, 0.0));
        let mut change = zero;
        let rows = tiles_mut::<L, V>(self.a).chunks_exact_mut(width).zip(self.sizes);
        for (edge, (row, size)) in (self.first..).zip(rows) {
            let [low, high] =
                self.edges.ends[edge].map(|slot| &u[slot as usize * width..][..width]);
            let ball = self.projection.of(self.edges.weight[edge], size.now);
            let (mut squares, mut earlier_v) = (zero, zero);
            let ends = low.as_flattened().iter().zip(high.as_flattened());
            for (a, (&low, &high)) in row.as_flattened_mut().iter_mut().zip(ends) {
                let old = Lanes(simd, *a);
                let z = self.projection.apply(old, ball);
                let new = Lanes(simd, low) - Lanes(simd, high) + z;
                earlier_v = earlier_v + (old - z) * (old - z);
                change = change + (new - old) * (new - old);
                squares = match self.projection.norm {
                    Norm::L1 => squares.max(new * new),
                    Norm::L2 => squares + new * new,
                };
                *a = new.1;
            }
            let square = match self.projection.norm {
                Norm::L1 => squares.1.into_iter().fold(0.0, f64::max),
                Norm::L2 => squares.sum(),
            };
            *size = EdgeSize { now: square.sqrt(), earlier_v: earlier_v.sum() };
        }
        change.sum()
    }
}
