//! One fusion penalty: on the rows, or in biclustering on the columns.
//!
//! Only `A = D U + Z`, the argument of the proximal step, is stored for each edge. Given gamma, `Z`
//! is its projection on a ball and `V` is the rest. So gamma can be chosen after the step, and
//! trying another costs nothing.

use super::edges::Edges;
use super::passes::{EdgeUpdate, RightSide};
use crate::Result;
use crate::convex::padded::{PaddedRows, dispatch};
use crate::run::simd::vectorized;
use crate::run::{memory, stop_if_cancelled};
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

/// Under the L2 norm, `Z` is `A` times this. Under L1, it is `A` clamped to this either side of 0.
pub(super) type Ball = f64;

impl Projection {
    /// The norm whose rule applies. At CARP's start `Z` is a share of `A` under either.
    pub fn rule(self) -> Norm {
        if self.radius.is_some() { self.norm } else { Norm::L2 }
    }

    #[inline(always)]
    fn of(self, weight: f64, size: f64) -> Ball {
        match (self.radius, self.norm) {
            (None, _) => 0.5,
            (Some(radius), Norm::L1) => radius * weight,
            (Some(radius), Norm::L2) if size > radius * weight => radius * weight / size,
            _ => 1.0,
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
    /// Each edge's [`Projection::of`], as the last radius settled it.
    balls: Vec<Ball>,
    pub projection: Projection,
}

impl Side {
    /// Starts at `V = D X`, with `Z` equal to it if `dual_follows`, and otherwise 0.
    pub fn new(edges: Edges, x: &PaddedRows, norm: Norm, dual_follows: bool) -> Result<Self> {
        let (factor, radius) = if dual_follows { (2.0, None) } else { (1.0, Some(0.0)) };
        let (mut a, mut sizes) =
            (PaddedRows::zeros(edges.len(), x.stride())?, memory::reserved(edges.len())?);
        for (edge, &[low, high]) in edges.ends.iter().enumerate() {
            stop_if_cancelled(edge);
            let ends = x.row(low as usize).iter().zip(x.row(high as usize));
            a.row_mut(edge)
                .iter_mut()
                .zip(ends)
                .for_each(|(a, (low, high))| *a = factor * (low - high));
            sizes.push(EdgeSize { now: norm.dual_of(a.row(edge).iter().copied()), earlier_v: 0.0 });
        }
        let (balls, projection) = (memory::filled(0.0, edges.len())?, Projection { norm, radius });
        let mut side = Self { edges, a, sizes, balls, projection };
        side.settle();
        Ok(side)
    }

    /// Writes `X + rho D'(V - Z)`. With `U`, it subtracts `(I + rho D'D) U`.
    pub fn right_side(
        &self,
        x: &PaddedRows,
        u: Option<&PaddedRows>,
        rho: f64,
        out: &mut PaddedRows,
    ) {
        let (Self { edges, balls, .. }, rule) = (self, self.projection.rule());
        out.sum_tasks(edges.is_worth_threads(x.stride()), |first, out| {
            let (stride, x, u, a) = (x.stride(), x.flat(), u.map(PaddedRows::flat), self.a.flat());
            dispatch(stride, RightSide { edges, x, u, a, balls, rule, rho, first, out });
            0.0
        });
    }

    /// `A <- D U + Z`. Returns the squared change if it is `measured`, and otherwise 0.
    pub fn follow(&mut self, u: &PaddedRows, measured: bool) -> f64 {
        let (projection, Self { edges, a, sizes, balls, .. }) = (self.projection, self);
        let (stride, u) = (a.stride(), u.flat());
        let update = |first: usize, a: &mut [f64], sizes: &mut [EdgeSize]| {
            let (ends, balls) = (&edges.ends[first..], &balls[first..]);
            dispatch(stride, EdgeUpdate { ends, balls, u, projection, measured, a, sizes })
        };
        if !edges.is_worth_threads(stride) {
            return update(0, a.flat_mut(), sizes);
        }
        let per_task = a.rows_per_task();
        let tasks =
            (a.flat_mut().par_chunks_mut(per_task * stride), sizes.par_chunks_mut(per_task));
        let tasks = tasks.into_par_iter().enumerate();
        let changes: Vec<f64> =
            tasks.map(|(task, (a, sizes))| update(task * per_task, a, sizes)).collect();
        changes.into_iter().sum()
    }

    /// Settles `V` and `Z`. The radius is `gamma / rho`.
    pub fn set_radius(&mut self, radius: f64) {
        self.projection.radius = Some(radius);
        self.settle();
    }

    fn settle(&mut self) {
        let (projection, edges) = (self.projection, self.edges.weight.iter().zip(&self.sizes));
        vectorized!(for (ball, (&weight, size)) in self.balls.iter_mut().zip(edges) {
            *ball = projection.of(weight, size.now);
        });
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
        let (ball, rule) =
            (self.projection.of(self.edges.weight[edge], size), self.projection.rule());
        row.iter().map(move |&a| {
            let z = if rule == Norm::L1 { a.min(ball).max(-ball) } else { a * ball };
            (a - z, z)
        })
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
