//! Picks clusters from a convex clusterpath, with nothing to choose.
//!
//! 1. [`sample`] pools copies, and fuses each row of large data with its nearest sampled row.
//! 2. The path is followed on adaptive weights, and [`branches`] takes its smallest real branches.
//! 3. [`merging`] replays their fusions, and keeps each unless it crosses a [`bottleneck`].
//! 4. [`levels`] picks a level of that tree, and [`boundaries`] reassigns the rows at its borders.
//! 5. [`row_tree`] builds one tree of all rows that passes through the result.

mod bottleneck;
mod boundaries;
mod branches;
mod gaussians;
mod graph;
mod labels;
mod levels;
mod merging;
mod outliers;
mod row_tree;
mod sample;
mod settings;
#[cfg(test)]
mod tests;

use super::mm::{CoarsePath, coarse_path};
use crate::data::{Points, Space, principal_coordinates};
use crate::graph::neighbours::{Accuracy, NeighbourSearch};
use crate::graph::{DEFAULT_NEIGHBOURS, Neighbourhoods};
use crate::run::{Run, memory};
use crate::tree::MergeList;
use crate::{Error, Result};
use branches::Branches;
use graph::Graph;
use labels::{renumber_by_size, totals_by_label};
use levels::GroupTree;
pub use outliers::Outliers;
pub use sample::Sample;
pub use settings::Settings;

/// The path and the boundaries use this many principal coordinates. The neighbours use all columns.
const COORDINATES: usize = 12;
/// A row whose neighbours are this many times further than usual would take an axis for itself.
const FAR_OUT: f64 = 100.0;
/// The result holds this much for each row.
const BYTES_PER_ROW: usize = 56;
/// Covers any one step's lists of the sampled rows, which cannot report a failed allocation.
const BYTES_PER_SAMPLED_ROW: usize = 256;

/// The clusters, the tree through them, and the evidence for them.
pub struct Clustering {
    /// By row: its cluster, numbered from 0 for the largest.
    pub labels: Vec<u32>,
    /// By cluster: its separation from its closest neighbour, where 1 is the threshold. It is NaN
    /// for a single cluster.
    pub separation: Vec<f64>,
    /// Cut after all but `separation.len() - 1` merges, it gives the clusters.
    pub tree: MergeList,
    pub heights: Vec<f64>,
    /// The separation at each of the last merges, which are those between groups.
    pub split_separation: Vec<f64>,
    pub outliers: Outliers,
    pub sample: Sample,
    /// sampled rows x principal coordinates
    pub coordinates: Points,
    pub path: CoarsePath,
    pub min_size: usize,
    pub neighbours: usize,
    pub accuracy: Accuracy,
}

/// Clusters the rows of `space`, by the steps above.
pub fn find_clusters(space: &Space, settings: &Settings, run: &Run) -> Result<Clustering> {
    let (sample, graph, coordinates, accuracy) = build_graph(space, settings, run)?;
    let sizes = &sample.sizes;

    run.stage("Following the path");
    memory::ensure(BYTES_PER_SAMPLED_ROW * sizes.len())?;
    let path = match &settings.tree {
        Some(tree) => CoarsePath { joins: sample.restrict(tree)?, ..CoarsePath::default() },
        None => coarse_path(coordinates.clone(), &graph.path_weights, run)?,
    };
    let path_tree = MergeList::from_joins(sizes.len(), path.joins.iter().map(|join| join.rows));
    let group_size = settings::group_size(settings, space.rows());
    // Unless the user set a size, a weak group may shrink when its border is redrawn.
    let min_size = settings.min_size.unwrap_or(group_size.div_ceil(2).max(2));
    let least = min_size as f64;
    // The user's tree with the user's count is only cut.
    let redraws = settings.tree.is_none() || settings.count.is_none();
    let most = settings.count.filter(|_| !redraws).unwrap_or(usize::MAX);
    let mut branches = Branches::new(&path_tree, sizes, group_size as f64, most);
    let mut groups = branches.label_rows(&graph, &coordinates, run)?;
    branches.halve_until(settings, &coordinates, sizes, &mut groups)?;
    if redraws {
        boundaries::smooth(&graph, sizes, least, &mut groups);
    }

    run.stage("Choosing clusters");
    let (merges, found) = merging::replay(&graph, &branches, &groups, &coordinates, run)?;
    let mut tree = GroupTree::new(merges, &graph, &groups, sizes);
    let cluster_of = tree.choose(settings.count, found)?;
    let mut labels: Vec<u32> = groups.iter().map(|&group| cluster_of[group as usize]).collect();
    let separation = bottleneck::separation_of_each(&graph, &labels);
    if redraws {
        if separation.len() > 1 {
            boundaries::smooth(&graph, sizes, least, &mut labels);
            let proposed = gaussians::by_likelihood(&graph, &coordinates, &labels, run)?;
            boundaries::accept(&graph, &proposed, sizes, least, &mut labels);
        }
        branches.regroup(&graph, sizes, least, &cluster_of, &labels, &mut groups);
    }

    run.stage("Building the tree");
    let (joins, split_separation) = row_tree::joins(&sample, &path.joins, &groups, &tree.merges)?;
    let order = renumber_by_size(&mut labels, sizes);
    // A count near the number of rows leaves clusters under the default size.
    let smallest = totals_by_label(&labels, sizes, order.len())[order.len() - 1];
    let min_size = settings.min_size.unwrap_or(min_size.min(smallest as usize));
    memory::ensure(BYTES_PER_ROW * space.rows())?;
    Ok(Clustering {
        outliers: Outliers::find(&graph.radii, &sample, &labels, group_size as f64),
        labels: sample.nearest.iter().map(|&place| labels[place as usize]).collect(),
        separation: order.iter().map(|&label| separation[label]).collect(),
        tree: MergeList::from_joins(space.rows(), joins.iter().map(|join| join.rows)),
        heights: joins.iter().map(|join| join.lambda).collect(),
        neighbours: graph.neighbours,
        split_separation,
        accuracy,
        sample,
        coordinates,
        path,
        min_size,
    })
}

/// The sample, its graph and its coordinates. No later step measures the data.
fn build_graph(
    space: &Space,
    settings: &Settings,
    run: &Run,
) -> Result<(Sample, Graph, Points, Accuracy)> {
    run.stage("Sampling rows");
    let mut sample = Sample::draw(space, settings)?;
    let sampled = space.select(&sample.rows)?;
    let k = settings.neighbours.unwrap_or(DEFAULT_NEIGHBOURS);
    let wide = graph::widths(k)[graph::WIDE];
    let (neighbourhoods, accuracy) = if let Some(lists) = &settings.lists {
        let given = Neighbourhoods::from_lists(&sampled, lists, wide)?;
        (given.widen(wide)?.widen(wide)?, Accuracy::Exact)
    } else {
        let accuracy = Accuracy::for_size(space, &sampled);
        let search = NeighbourSearch::new(&sampled, accuracy, run)?;
        sample.attach(space, &search, run)?;
        run.stage("Finding neighbours");
        let found = Neighbourhoods::search(&search, wide, run)?;
        check_resolved(&found)?;
        (found, accuracy)
    };
    if let Some(count) = settings.count.filter(|&count| count > sample.rows.len()) {
        return Err(Error::Invalid(sample.too_few_for(count)));
    }
    run.stage("Weighing edges");
    memory::ensure(BYTES_PER_SAMPLED_ROW * sampled.rows())?;
    let radii = graph::narrow_radii(&neighbourhoods, k);
    let typical = outliers::typical_rows(&radii, &vec![0; radii.len()], FAR_OUT);
    let (graph, coordinates) = rayon::join(
        || Graph::new(neighbourhoods, radii, &sample.copies, k),
        || principal_coordinates(&sampled, &typical, COORDINATES, run),
    );
    Ok((sample, graph?, coordinates?, accuracy))
}

/// Fails if most distances have underflowed. The rows are distinct, so a distance of 0 shows that.
fn check_resolved(found: &Neighbourhoods) -> Result<()> {
    let is_lost = |&row: &usize| {
        let near = found.first(row, DEFAULT_NEIGHBOURS);
        near.len() == DEFAULT_NEIGHBOURS && near.iter().all(|other| other.distance == 0.0)
    };
    if 2 * (0..found.rows()).filter(is_lost).count() > found.rows() {
        let text = "The differences between most rows vanish beside the largest value. \
                    Replace that value with NA if it is a code, or drop its row.";
        return Err(Error::Invalid(text.into()));
    }
    Ok(())
}
