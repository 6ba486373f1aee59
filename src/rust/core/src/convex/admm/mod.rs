//! Convex clustering by ADMM (Weylandt, Nagorski and Allen, arXiv:1901.01477).
//!
//! The loss is `||X - U||^2 / 2 + gamma * sum(w * norm(u_i - u_j))`. [`carp`] takes one step for
//! each of a rising series of gammas. [`solve_grid`] solves given ones, and proves how well.

mod carp;
mod certificate;
mod cholesky;
mod edges;
mod gradient;
mod grid;
mod state;
#[cfg(test)]
mod tests;
mod trail;

pub use carp::{CarpPath, CarpSettings, carp};
pub use grid::{GridPoint, solve_grid};
pub use state::{Admm, LinearSolver, Norm, Problem};
pub use trail::Stop;
