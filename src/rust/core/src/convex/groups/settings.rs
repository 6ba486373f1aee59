//! What the user may choose, and the size of a group that follows from it.

use crate::graph::ListedNeighbours;
use crate::tree::MergeList;

/// With a count, a group may be this many times smaller than the mean cluster.
const GROUPS_PER_CLUSTER: usize = 4;

/// The user's choices. What is `None` is chosen from the data.
#[derive(Default)]
pub struct Settings {
    pub count: Option<usize>,
    pub min_size: Option<usize>,
    pub neighbours: Option<usize>,
    pub seed: u64,
    /// By row, if any: whether so many cells were imputed that it should shape no cluster.
    pub is_incomplete: Vec<bool>,
    /// A neighbour graph to use in place of a search.
    pub lists: Option<ListedNeighbours>,
    /// A whole tree of the rows, used in place of a new path.
    pub tree: Option<MergeList>,
}

/// The usual size of the smallest group. Large data can have more groups, but the size of a chance
/// clump grows with it too.
pub fn default_group_size(rows: usize) -> usize {
    ((0.35 * (rows as f64).sqrt()) as usize).max(4)
}

/// The fewest rows of a group.
pub fn group_size(settings: &Settings, rows: usize) -> usize {
    let for_count = rows / (GROUPS_PER_CLUSTER * settings.count.unwrap_or(1));
    settings.min_size.unwrap_or(default_group_size(rows).min(for_count.max(2)))
}
