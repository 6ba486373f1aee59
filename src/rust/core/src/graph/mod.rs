//! Graphs over the rows: neighbours, weighted edges, components and bridges between them.

mod adaptive;
mod bridges;
mod components;
mod gaps;
mod gaussian;
mod neighbourhoods;
pub mod neighbours;
mod paths;
mod rbf;
#[cfg(test)]
mod tests;
mod weights;

pub use adaptive::{AdaptiveKernel, DEFAULT_NEIGHBOURS, adaptive_weights};
pub use bridges::bridges;
pub use components::Components;
pub use gaps::drop_edges_across_gaps;
pub use gaussian::{Connection, GaussianSettings, WEIGHT_FLOOR, gaussian_weights};
pub use neighbourhoods::{ListedNeighbours, Neighbourhoods};
pub use paths::with_unlinked_pairs;
pub use rbf::{RbfWeights, Sparsity, rbf_weights};
pub(crate) use weights::group_by_row;
pub use weights::{Weights, are_mirrored};
