//! The ADMM step.
//!
//! Only `A = D U + Z`, the argument of the proximal step, is stored for each edge. Given gamma, `Z`
//! is its projection on a ball and `V` is the rest. So gamma can be chosen after the step, and
//! trying another costs nothing.

use super::cholesky::{self, Factor};
use super::edges::Edges;
use super::gradient::Gradient;
use crate::Result;
use crate::convex::padded::{Kernel, PaddedRows, dispatch, tiles, tiles_mut};
use crate::data::{Points, spatial_order};
use crate::graph::Weights;
use crate::run::simd::Lanes;
use crate::run::{Run, Standby, memory};
use pulp::Simd;
use rayon::prelude::*;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Norm {
    L1,
    L2,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LinearSolver {
    /// Whichever of the others the symbolic factorisation says is cheaper.
    Cheaper,
    Cholesky,
    ConjugateGradient,
}

pub struct Problem {
    /// A missing cell holds its first guess.
    pub points: Points,
    /// The row and column of each missing cell.
    pub missing: Vec<(u32, u32)>,
    pub weights: Weights,
    pub norm: Norm,
    pub rho: f64,
    pub solver: LinearSolver,
}

enum System {
    Factored(Factor),
    Iterative(Gradient),
}

/// How `Z` follows from `A`.
#[derive(Clone, Copy)]
pub(super) struct Projection {
    pub norm: Norm,
    /// The radius of an edge's ball over its weight. `None` at the start, when `V = Z = A / 2`.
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

/// Inside, the data is centred and of magnitude 1. Gamma and all results are in the user's units.
pub struct Admm<'a> {
    pub(super) edges: Edges,
    /// slots x columns; a missing cell follows `u`
    pub(super) x: PaddedRows,
    pub(super) u: PaddedRows,
    /// edges x columns
    pub(super) a: PaddedRows,
    pub(super) sizes: Vec<EdgeSize>,
    /// Places in `x`.
    pub(super) missing: Vec<usize>,
    pub(super) projection: Projection,
    pub(super) rho: f64,
    pub(super) origin: Vec<f64>,
    pub(super) unit: f64,
    pub(super) run: &'a Run,
    right_side: PaddedRows,
    system: System,
    standby: Standby,
}

impl<'a> Admm<'a> {
    pub fn new(problem: Problem, run: &'a Run) -> Result<Self> {
        let Problem { mut points, missing, weights, norm, rho, solver } = problem;
        let (origin, unit) = points.standardise();
        let (slots, columns) = (points.rows(), points.columns());
        let order = factoring_order(&weights, solver)?;
        let factored = order.is_some();
        run.check()?;
        let edges = Edges::new(&weights, order.unwrap_or_else(|| spatial_order(&points)))?;
        drop(weights);
        let system = match factored {
            true => System::Factored(Factor::new(&edges, rho)?),
            false => System::Iterative(Gradient::new(slots, columns)?),
        };

        let mut x = PaddedRows::zeros(slots, columns)?;
        let mut slot_of = vec![0; slots];
        for (slot, &row) in edges.row.iter().enumerate() {
            x.row_mut(slot)[..columns].copy_from_slice(points.row(row as usize));
            slot_of[row as usize] = slot;
        }
        let place =
            |(row, column): (u32, u32)| slot_of[row as usize] * x.stride() + column as usize;
        let mut a = PaddedRows::zeros(edges.len(), columns)?;
        for (edge, &[low, high]) in edges.ends.iter().enumerate() {
            let ends = x.row(low as usize).iter().zip(x.row(high as usize));
            a.row_mut(edge)
                .iter_mut()
                .zip(ends)
                .for_each(|(a, (low, high))| *a = 2.0 * (low - high));
        }
        Ok(Self {
            missing: missing.into_iter().map(place).collect(),
            sizes: memory::filled(EdgeSize::default(), edges.len())?,
            projection: Projection { norm, radius: None },
            right_side: PaddedRows::zeros(slots, columns)?,
            u: x.clone(),
            standby: Standby::default(),
            edges,
            x,
            a,
            rho,
            origin,
            unit,
            run,
            system,
        })
    }

    pub(super) fn columns(&self) -> usize {
        self.origin.len()
    }

    /// Updates `U`, and then `A`. Returns the squared change in `A`.
    pub(super) fn step(&mut self) -> Result<f64> {
        self.run.check()?;
        if self.a.is_worth_threads() {
            self.standby.renew();
        }
        let Self { edges, x, u, a, sizes, right_side, .. } = self;
        let (stride, projection, rho) = (x.stride(), self.projection, self.rho);
        right_side.sum_tasks(|first, out| {
            let (x, a) = (x.flat(), a.flat());
            dispatch(stride, RightSide { edges, x, a, sizes, projection, rho, first, out });
            0.0
        });
        match &mut self.system {
            System::Factored(factor) => {
                factor.solve(right_side);
                std::mem::swap(u, right_side);
            }
            System::Iterative(gradient) => gradient.solve(edges, rho, right_side, u, self.run)?,
        }
        for &cell in &self.missing {
            x.flat_mut()[cell] = u.flat()[cell];
        }

        let (per_task, least) =
            (a.rows_per_task(), if a.is_worth_threads() { 1 } else { usize::MAX });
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
        Ok(changes.into_iter().sum())
    }

    /// Settles `V` and `Z` for this gamma.
    pub(super) fn set_gamma(&mut self, gamma: f64) {
        self.projection.radius = Some(self.radius(gamma));
    }

    fn radius(&self, gamma: f64) -> f64 {
        gamma / self.unit / self.rho
    }

    /// Whether this gamma makes the edge's `V` 0.
    pub(super) fn is_fused(&self, edge: usize, gamma: f64) -> bool {
        self.sizes[edge].now <= self.radius(gamma) * self.edges.weight[edge]
    }

    /// The `V` and `Z` of each column of an edge, when its `A` is `row` and has this `size`.
    pub(super) fn split<'r>(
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

    pub(super) fn v_and_z(&self, edge: usize) -> impl Iterator<Item = (f64, f64)> {
        self.split(edge, self.a.row(edge), self.sizes[edge].now)
    }

    /// Changes the penalty of the augmented Lagrangian, and keeps `V` and the dual `rho * Z`.
    pub(super) fn set_rho(&mut self, rho: f64, gamma: f64) -> Result<()> {
        let mut row = Vec::new();
        for edge in 0..self.edges.len() {
            row.clear();
            row.extend(self.v_and_z(edge).map(|(v, z)| v + z * self.rho / rho));
            self.a.row_mut(edge).copy_from_slice(&row);
            self.sizes[edge].now = self.projection.norm.dual_of(row.iter().copied());
        }
        self.rho = rho;
        self.set_gamma(gamma);
        match &mut self.system {
            System::Factored(factor) => factor.refactor(&self.edges, rho),
            System::Iterative(_) => Ok(()),
        }
    }

    /// The mean of `rows` over each cluster: clusters x columns. `labels` is by slot.
    pub(super) fn cluster_means(
        &self,
        rows: &PaddedRows,
        labels: &[u32],
        clusters: usize,
    ) -> Result<Vec<f64>> {
        let columns = self.columns();
        let (mut means, mut sizes) =
            (memory::filled(0.0, clusters * columns)?, vec![0.0; clusters]);
        for (slot, label) in labels.iter().map(|&label| label as usize).enumerate() {
            sizes[label] += 1.0;
            let sums = &mut means[label * columns..][..columns];
            sums.iter_mut().zip(rows.row(slot)).for_each(|(sum, value)| *sum += value);
        }
        for (sums, size) in means.chunks_exact_mut(columns).zip(sizes) {
            sums.iter_mut().for_each(|sum| *sum /= size);
        }
        Ok(means)
    }

    pub(super) fn to_users_units(&self, rows: &mut [f64]) {
        for (value, origin) in rows.iter_mut().zip(self.origin.iter().cycle()) {
            *value = origin + self.unit * *value;
        }
    }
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

/// The order for a Cholesky factor, or `None` if conjugate gradients would be cheaper.
fn factoring_order(weights: &Weights, solver: LinearSolver) -> Result<Option<Vec<u32>>> {
    // A solve by gradients takes some twenty products with the graph, shared between threads.
    const ENTRIES_PER_PRODUCT: f64 = 10.0;
    // The factor is made in one call, which Ctrl-C cannot stop; this is about a second of it.
    const MOST_OPERATIONS: f64 = 1.5e9;
    if solver == LinearSolver::ConjugateGradient {
        return Ok(None);
    }
    let analysis = cholesky::analyse(weights)?;
    let product = (weights.values().len() + 4 * weights.rows()) as f64;
    let cheaper =
        analysis.entries < ENTRIES_PER_PRODUCT * product && analysis.operations < MOST_OPERATIONS;
    Ok((cheaper || solver == LinearSolver::Cholesky).then_some(analysis.order))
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
