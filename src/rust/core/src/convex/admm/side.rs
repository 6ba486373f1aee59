//! One fusion penalty: on the rows, or in biclustering on the columns.
//!
//! Only `A = D U + Z`, the argument of the proximal step, is stored for each edge. Given gamma, `Z`
//! is its projection on a ball and `V` is the rest. So gamma can be chosen after the step, and
//! trying another costs nothing.

use super::edges::Edges;
use super::passes::{EdgeUpdate, RightHandSide};
use super::projection::{Coefficient, EdgeNorms, Norm, Projection};
use crate::Result;
use crate::convex::padded::{PaddedRows, Tiling, with_tiling};
use crate::run::simd::vectorized;
use crate::run::{memory, min_len_for, stop_if_cancelled};
use rayon::prelude::*;

/// The state of ADMM on the edges of one penalty.
pub(super) struct Side {
    pub edges: Edges,
    /// edges x columns on the row side, and edges x rows on the column side
    pub a: PaddedRows,
    pub sizes: Vec<EdgeNorms>,
    /// Each edge's [`Projection::coefficient`], at the last radius.
    coefficients: Vec<Coefficient>,
    pub projection: Projection,
}

impl Side {
    /// Starts at `V = D X`, with `Z` equal to it if `start_z_at_v`, and otherwise 0.
    pub fn new(edges: Edges, x: &PaddedRows, norm: Norm, start_z_at_v: bool) -> Result<Self> {
        let (factor, radius) = if start_z_at_v { (2.0, None) } else { (1.0, Some(0.0)) };
        let (mut a, mut sizes) =
            (PaddedRows::zeros(edges.len(), x.stride())?, memory::reserved(edges.len())?);
        for (edge, &[low, high]) in edges.ends.iter().enumerate() {
            stop_if_cancelled(edge);
            let ends = x.row(low as usize).iter().zip(x.row(high as usize));
            a.row_mut(edge)
                .iter_mut()
                .zip(ends)
                .for_each(|(a, (low, high))| *a = factor * (low - high));
            sizes.push(EdgeNorms {
                dual_norm: norm.dual_of(a.row(edge).iter().copied()),
                previous_v_squared: 0.0,
            });
        }
        let (coefficients, projection) =
            (memory::filled(0.0, edges.len())?, Projection { norm, radius });
        let mut side = Self { edges, a, sizes, coefficients, projection };
        side.project();
        Ok(side)
    }

    /// Writes `X + rho D'(V - Z)`. With `U`, it subtracts `(I + rho D'D) U`.
    pub fn rhs(&self, x: &PaddedRows, u: Option<&PaddedRows>, rho: f64, out: &mut PaddedRows) {
        let (Self { edges, coefficients, .. }, effective_norm) =
            (self, self.projection.effective_norm());
        out.sum_tasks(edges.pass_nanoseconds(x.stride()), |first, out| {
            let (stride, x, u, a) = (x.stride(), x.flat(), u.map(PaddedRows::flat), self.a.flat());
            let pass =
                RightHandSide { edges, x, u, a, coefficients, effective_norm, rho, first, out };
            with_tiling!(stride, |tiling| pass.run(tiling));
            0.0
        });
    }

    /// Sets `A` to `D U + Z`. Returns the squared change if it is tracked, and otherwise 0.
    pub fn update_edges(&mut self, u: &PaddedRows, track_change: bool) -> f64 {
        let (projection, Self { edges, a, sizes, coefficients, .. }) = (self.projection, self);
        let (stride, u) = (a.stride(), u.flat());
        let per_task = a.rows_per_task();
        let update = |(task, (a, sizes)): (usize, (&mut [f64], &mut [EdgeNorms]))| {
            let (ends, coefficients) =
                (&edges.ends[task * per_task..], &coefficients[task * per_task..]);
            let pass = EdgeUpdate { ends, coefficients, u, projection, track_change, a, sizes };
            with_tiling!(stride, |tiling| pass.run(tiling))
        };
        let tasks =
            a.flat_mut().par_chunks_mut(per_task * stride).zip(sizes.par_chunks_mut(per_task));
        let tasks = tasks.enumerate().with_min_len(min_len_for(edges.pass_nanoseconds(stride)));
        let changes: Vec<f64> = tasks.map(update).collect();
        changes.into_iter().sum()
    }

    /// Splits each `A` into `V` and `Z`. The radius is `gamma / rho`.
    pub fn set_radius(&mut self, radius: f64) {
        self.projection.radius = Some(radius);
        self.project();
    }

    fn project(&mut self) {
        let (projection, edges) = (self.projection, self.edges.weight.iter().zip(&self.sizes));
        vectorized!(
            for (coefficient, (&weight, size)) in self.coefficients.iter_mut().zip(edges) {
                *coefficient = projection.coefficient(weight, size.dual_norm);
            }
        );
    }

    /// Whether this radius makes the edge's `V` 0.
    pub fn is_fused(&self, edge: usize, radius: f64) -> bool {
        self.sizes[edge].dual_norm <= radius * self.edges.weight[edge]
    }

    /// Splits `row`, an edge's `A` with the dual norm `size`, into `V` and `Z` for each column.
    pub fn split<'r>(
        &self,
        edge: usize,
        row: &'r [f64],
        size: f64,
    ) -> impl Iterator<Item = (f64, f64)> + use<'r> {
        let (coefficient, effective_norm) = (
            self.projection.coefficient(self.edges.weight[edge], size),
            self.projection.effective_norm(),
        );
        row.iter().map(move |&a| {
            let z = if effective_norm == Norm::L1 {
                a.min(coefficient).max(-coefficient)
            } else {
                a * coefficient
            };
            (a - z, z)
        })
    }

    pub fn v_and_z(&self, edge: usize) -> impl Iterator<Item = (f64, f64)> {
        self.split(edge, self.a.row(edge), self.sizes[edge].dual_norm)
    }

    /// Multiplies `Z` by `factor`, and keeps `V`. The caller must then scale the radius to match.
    pub fn scale_dual(&mut self, factor: f64) {
        let mut row = Vec::new();
        for edge in 0..self.edges.len() {
            row.clear();
            row.extend(self.v_and_z(edge).map(|(v, z)| v + z * factor));
            self.a.row_mut(edge).copy_from_slice(&row);
            self.sizes[edge].dual_norm = self.projection.norm.dual_of(row.iter().copied());
        }
    }

    /// The norm of each edge's `V`, with the edges sorted by the data rows that they join.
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
