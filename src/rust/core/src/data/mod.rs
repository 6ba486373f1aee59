//! Rows of numbers, and what can be said about them without a graph.

mod copies;
mod embedding;
mod impute;
mod metric;
mod packed;
mod pair_distances;
mod points;
mod remoteness;
pub mod select;
mod space;
mod sparse_rows;
mod spatial_order;
pub(crate) mod sums;
#[cfg(test)]
mod tests;

pub use copies::Copies;
pub use embedding::{Axes, principal_coordinates};
pub use impute::{Filling, impute};
pub use metric::{Metric, raise};
pub use packed::{PackedRows, TILE};
pub use pair_distances::{median_distance, pair_distances};
pub use points::{Points, common_unit, magnitude, squared_distance};
pub use remoteness::remoteness;
pub use space::{Distance, Space};
pub(crate) use space::{sparse_row, without_offset};
pub use sparse_rows::{CompressedColumns, SparsePairs, compressed_columns};
pub use spatial_order::{aligned_half, aligned_spatial_order, spatial_order};
