//! Graphs over the rows: neighbours, weighted edges, components and bridges between them.

mod bridges;
mod components;
mod gaussian;
pub mod neighbours;
mod rbf;
mod weights;

pub use bridges::bridges;
pub use components::Components;
pub use gaussian::{Connection, GaussianSettings, WEIGHT_FLOOR, gaussian_weights};
pub use rbf::{RbfWeights, Sparsity, rbf_weights};
pub use weights::Weights;
