//! Rows of numbers, and what can be said about them without a graph.

mod copies;
mod locality;
mod metric;
mod points;
pub mod select;
mod spread;

pub use copies::Copies;
pub use locality::spatial_order;
pub use metric::{Metric, Targets, raise};
pub use points::{Points, squared_distance};
pub use spread::{median_distance, pair_distances};
