//! Convex clustering by ADMM (Weylandt, Nagorski and Allen, arXiv:1901.01477).
//!
//! The loss is `||X - U||^2 / 2 + gamma * sum(w * norm(u_i - u_j))`. [`carp`] takes one step for
//! each of a rising series of gammas. [`solve_grid`] solves given ones, and proves how well.
//! Biclustering adds the same penalty on the columns, and runs through the same drivers.

mod carp;
mod certificate;
mod cholesky;
mod edges;
mod fusions;
mod gradient;
mod grid;
mod linearised;
mod passes;
mod side;
mod state;
#[cfg(test)]
mod tests;
mod trail;

pub use carp::{CarpPath, CarpSettings, carp};
pub use fusions::FusionTree;
pub use grid::{GridPoint, solve_grid};
pub use side::Norm;
pub use state::{Admm, LinearSolver, Problem};
pub use trail::Stop;
