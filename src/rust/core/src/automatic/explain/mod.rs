//! What a finished clustering says about itself. None of this changes the clusters.

mod exemplars;
mod gaussian;
mod map;
mod markers;
mod medians;
mod mixture;
mod pieces;
mod stability;
mod stretch;
#[cfg(test)]
mod tests;

use super::partition::Partition;
pub use exemplars::exemplars;
pub use map::{MAP_NEIGHBOURS, NO_ROW, map};
pub use markers::{Marker, Table, markers};
pub use medians::medians;
pub use mixture::{Wanted, probabilities};
pub use stability::{Resampling, stability};
pub use stretch::stretches;

/// The clusters that these labels name, under their own numbers.
fn labelled(labels: &[u32]) -> Partition {
    let count = labels.iter().max().map_or(0, |&last| last as usize + 1);
    Partition { labels: labels.to_vec(), count }
}
