//! Convex clustering by ADMM (Weylandt, Nagorski and Allen, arXiv:1901.01477).
//!
//! The loss is `||X - U||^2 / 2 + gamma * sum(w * norm(u_i - u_j))`. [`carp`] takes one step for
//! each of a rising series of gammas. [`solve_grid`] solves given ones to a small duality gap.
//! Biclustering adds the same penalty on the columns, and runs through the same drivers.

mod carp;
mod certificate;
mod cholesky;
mod conjugate_gradient;
mod edges;
mod fusions;
mod grid;
mod linearised;
mod passes;
mod projection;
mod side;
mod snapshots;
mod solver;
#[cfg(test)]
mod tests;

pub use carp::{CarpPath, CarpSettings, carp};
pub use fusions::FusionTree;
pub use grid::{GridPoint, solve_grid};
pub use projection::Norm;
pub use snapshots::Snapshot;
pub use solver::{Admm, LinearSolver, Problem};
