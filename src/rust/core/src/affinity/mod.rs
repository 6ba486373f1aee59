//! Affinity propagation (Frey and Dueck, Science 315, 2007), and agglomeration of its clusters.
//!
//! [`Similarities`] hides where the values come from. [`propagate`] passes the messages, and turns
//! the exemplars into clusters. [`refine`] improves them by a local search.

mod agglomerate;
mod assign;
mod availabilities;
mod convergence;
mod duplicates;
mod engine;
mod iteration;
mod most_similar;
mod propagate;
mod quantile;
mod range;
mod refine;
mod row;
pub mod source;
mod spill;
mod stored;
#[cfg(test)]
mod tests;
mod tiled;
mod top_two;

pub use agglomerate::{Merge, agglomerate};
pub use assign::Clustering;
pub use propagate::{Propagation, Settings, propagate};
pub use quantile::{mean, quantile};
pub use range::{PreferenceRange, preference_range};
pub use refine::{RefineSettings, Refinement, refine};
pub use source::Similarities;
pub use spill::Storage;
