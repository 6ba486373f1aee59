//! Convex clustering by majorization-minimization (Touw, Groenen and Terada, arXiv:2211.01877).
//!
//! A [`Solver`] minimises the loss at one lambda. Three drivers choose the lambdas: [`given_path`],
//! [`whole_path`] and [`find_targets`].

mod adjacency;
mod bracket;
mod clusters;
mod fit;
mod fusion;
mod path;
mod penalty;
mod problem;
mod search;
mod solution;
mod solver;
mod step;
#[cfg(test)]
mod tests;

pub use fit::{Fit, Record};
pub use path::{given_path, whole_path};
pub use problem::LossSettings;
pub use search::{SearchReport, SearchSettings, find_targets};
pub use solution::{Join, Outcome, Solution};
pub use solver::{Solver, StepSettings};
