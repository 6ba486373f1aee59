//! Nearest neighbours, with ties broken by row number. [`NeighbourSearch`] takes any distance, and
//! can be approximate. The rest is exact.

mod approximate;
mod blocked;
mod candidates;
mod exact;
mod kd_tree;
mod neighbour;
mod partitioned;
mod rounded;
mod screen;
mod search;
mod with_ties;

pub use exact::{closest_rows, nearest, of_each_row};
pub use neighbour::Neighbour;
pub use search::{Accuracy, NeighbourSearch, nearest_within};
pub use with_ties::with_ties;
