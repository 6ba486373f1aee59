//! The ADMM step: update `U`, and then each penalty's edges.

use super::cholesky::{self, Factor};
use super::conjugate_gradient::ConjugateGradient;
use super::edges::Edges;
use super::linearised::Linearised;
use super::projection::Norm;
use super::side::Side;
use crate::Result;
use crate::convex::padded::PaddedRows;
use crate::data::{Points, spatial_order};
use crate::graph::Weights;
use crate::run::{Run, memory};

/// How the linear system for `U` is solved.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LinearSolver {
    /// Picks one of the other two, from the estimated cost of the Cholesky factor.
    Cheaper,
    Cholesky,
    ConjugateGradient,
}

/// The data and the penalties, in the user's units.
pub struct Problem {
    /// A missing cell holds its first guess.
    pub points: Points,
    /// The row and column of each missing cell.
    pub missing: Vec<(u32, u32)>,
    pub weights: Weights,
    /// With these, the columns fuse too, and the step for `U` is linearised.
    pub column_weights: Option<Weights>,
    pub norm: Norm,
    pub rho: f64,
    pub solver: LinearSolver,
}

enum System {
    Factored(Factor),
    Iterative(ConjugateGradient),
    Linearised(Box<Linearised>),
}

/// A cluster for each slot of one side.
pub(super) struct Partition {
    pub labels: Vec<u32>,
    pub count: usize,
}

/// The state of the solver, in which the data is centred and of magnitude 1. Gamma and all results
/// are in the user's units.
pub struct Admm<'a> {
    /// The penalty on the rows, and perhaps the one on the columns.
    pub(super) sides: Vec<Side>,
    /// slots x columns: the data, in which each step copies the missing cells from `u`
    pub(super) x: PaddedRows,
    pub(super) u: PaddedRows,
    /// The places of the missing cells in `x`.
    pub(super) missing: Vec<usize>,
    pub(super) rho: f64,
    pub(super) origin: Vec<f64>,
    pub(super) unit: f64,
    pub(super) run: &'a Run,
    rhs: PaddedRows,
    system: System,
}

impl<'a> Admm<'a> {
    pub fn new(problem: Problem, run: &'a Run) -> Result<Self> {
        let Problem { mut points, missing, weights, column_weights, norm, rho, solver } = problem;
        let (slots, columns) = (points.rows(), points.columns());
        // Centring each column would change the differences between columns.
        let (origin, unit) = match column_weights {
            Some(_) => (vec![0.0; columns], points.normalise()),
            None => points.standardise(),
        };
        let order =
            if column_weights.is_none() { factoring_order(&weights, solver)? } else { None };
        let factored = order.is_some();
        run.check()?;
        let edges = Edges::new(&weights, order.unwrap_or_else(|| spatial_order(&points)))?;
        drop(weights);

        let mut x = PaddedRows::zeros(slots, columns)?;
        let mut slot_of = vec![0; slots];
        for (slot, &row) in edges.row.iter().enumerate() {
            x.row_mut(slot)[..columns].copy_from_slice(points.row(row as usize));
            slot_of[row as usize] = slot;
        }
        let place =
            |(row, column): (u32, u32)| slot_of[row as usize] * x.stride() + column as usize;
        let mut sides = vec![Side::new(edges, &x, norm, column_weights.is_none())?];
        let system = match column_weights {
            Some(weights) => {
                let step = Linearised::new(&x, slots, columns)?;
                let edges = Edges::new(&weights, (0..columns as u32).collect())?;
                sides.push(Side::new(edges, step.transposed(), norm, false)?);
                System::Linearised(Box::new(step))
            }
            None if factored => System::Factored(Factor::new(&sides[0].edges, rho)?),
            None => System::Iterative(ConjugateGradient::new(slots, columns)?),
        };
        Ok(Self {
            missing: missing.into_iter().map(place).collect(),
            rhs: PaddedRows::zeros(slots, columns)?,
            u: x.clone(),
            sides,
            x,
            rho,
            origin,
            unit,
            run,
            system,
        })
    }

    pub(super) fn rows(&self) -> usize {
        self.sides[0].edges.slots()
    }

    pub(super) fn columns(&self) -> usize {
        self.origin.len()
    }

    /// Lengthens the linearised step. This suits runs to convergence, whose result it cannot alter.
    pub(super) fn take_long_steps(&mut self) {
        if let System::Linearised(step) = &mut self.system {
            step.long_steps = true;
        }
    }

    /// A linearised step shrinks as rho grows, so a large rho soon does more harm than good.
    pub(super) fn greatest_useful_rho(&self) -> f64 {
        if matches!(self.system, System::Linearised(_)) { 0.5 } else { 1e4 }
    }

    /// Takes one ADMM step. Returns the squared change in `A` if it is tracked, and otherwise 0.
    pub(super) fn step(&mut self, track_change: bool) -> Result<f64> {
        self.run.check()?;
        let Self { sides, x, u, rhs, rho, .. } = self;
        let mut change = 0.0;
        match &mut self.system {
            System::Factored(factor) => {
                sides[0].rhs(x, None, *rho, rhs);
                factor.solve(rhs);
                std::mem::swap(u, rhs);
            }
            System::Iterative(gradient) => {
                sides[0].rhs(x, None, *rho, rhs);
                gradient.solve(&sides[0].edges, *rho, rhs, u, self.run)?
            }
            System::Linearised(step) => {
                step.advance(sides, *rho, x, rhs, u);
                change = sides[1].update_edges(step.transposed(), track_change);
            }
        }
        for &cell in &self.missing {
            x.flat_mut()[cell] = u.flat()[cell];
        }
        Ok(change + sides[0].update_edges(u, track_change))
    }

    /// Splits each edge's `A` into `V` and `Z`, for this gamma.
    pub(super) fn set_gamma(&mut self, gamma: f64) {
        let radius = self.radius(gamma);
        self.sides.iter_mut().for_each(|side| side.set_radius(radius));
    }

    pub(super) fn radius(&self, gamma: f64) -> f64 {
        gamma / self.unit / self.rho
    }

    /// Changes the penalty of the augmented Lagrangian, and keeps `V` and the dual `rho * Z`.
    pub(super) fn set_rho(&mut self, rho: f64, gamma: f64) -> Result<()> {
        self.sides.iter_mut().for_each(|side| side.scale_dual(self.rho / rho));
        self.rho = rho;
        self.set_gamma(gamma);
        match &mut self.system {
            System::Factored(factor) => factor.refactor(&self.sides[0].edges, rho),
            _ => Ok(()),
        }
    }

    /// The mean of `values` over each block of one row cluster and one column cluster, row by row.
    /// There is a partition for each side. With only one side, each column is its own cluster.
    pub(super) fn block_means(
        &self,
        values: &PaddedRows,
        partitions: &[Partition],
    ) -> Result<Vec<f64>> {
        let alone =
            Partition { labels: (0..self.columns() as u32).collect(), count: self.columns() };
        let (rows, columns) = (&partitions[0], partitions.get(1).unwrap_or(&alone));
        let mut means = memory::filled(0.0, rows.count * columns.count)?;
        for (slot, &label) in rows.labels.iter().enumerate() {
            let sums = &mut means[label as usize * columns.count..][..columns.count];
            for (&column, value) in columns.labels.iter().zip(values.row(slot)) {
                sums[column as usize] += value;
            }
        }
        let widths = columns.sizes();
        for (sums, height) in means.chunks_exact_mut(columns.count).zip(rows.sizes()) {
            sums.iter_mut().zip(&widths).for_each(|(sum, width)| *sum /= height * width);
        }
        Ok(means)
    }

    pub(super) fn to_users_units(&self, rows: &mut [f64]) {
        for (value, origin) in rows.iter_mut().zip(self.origin.iter().cycle()) {
            *value = origin + self.unit * *value;
        }
    }
}

impl Partition {
    pub fn sizes(&self) -> Vec<f64> {
        let mut sizes = vec![0.0; self.count];
        self.labels.iter().for_each(|&label| sizes[label as usize] += 1.0);
        sizes
    }
}

/// The order for a Cholesky factor, or `None` if conjugate gradients would be cheaper.
fn factoring_order(weights: &Weights, solver: LinearSolver) -> Result<Option<Vec<u32>>> {
    // Conjugate gradients take about twenty products with the graph, shared between threads.
    const ENTRIES_PER_PRODUCT: f64 = 10.0;
    // Ctrl-C cannot stop the factorisation, so it is limited to about a second of work.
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
