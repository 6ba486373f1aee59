//! Rows of numbers, and what can be said about them without a graph.

mod copies;
mod embedding;
mod impute;
mod locality;
mod metric;
mod points;
pub mod select;
mod space;
mod sparse_rows;
mod spread;
mod targets;
#[cfg(test)]
mod tests;

pub use copies::Copies;
pub use embedding::principal_coordinates;
pub use impute::{impute, sketchy_rows};
pub use locality::{aligned_half, aligned_spatial_order, spatial_order};
pub use metric::{Metric, raise};
pub use points::{Points, magnitude, squared_distance};
pub use space::{Distance, Space};
pub(crate) use space::{sparse_row, without_offset};
pub use sparse_rows::{CompressedColumns, SparsePairs, compressed_columns};
pub use spread::{median_distance, pair_distances};
pub use targets::{TILE, Targets};
