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
mod levels;
mod merging;
mod outliers;
mod row_tree;
mod sample;
#[cfg(test)]
mod tests;

use super::mm::{CoarsePath, Join, coarse_path};
use crate::data::{Points, Space, principal_coordinates};
use crate::graph::neighbours::Accuracy;
use crate::graph::{DEFAULT_NEIGHBOURS, ListedNeighbours};
use crate::run::Run;
use crate::tree::MergeList;
use crate::{Error, Result};
use branches::Branches;
use graph::Graph;
use levels::GroupTree;
use merging::Replay;
pub use outliers::Outliers;
pub use sample::Sample;

/// The path and the boundaries use this many principal coordinates. The neighbours use all columns.
const COORDINATES: usize = 12;

#[derive(Default)]
pub struct Settings {
    pub count: Option<usize>,
    pub min_size: Option<usize>,
    pub neighbours: Option<usize>,
    pub seed: u64,
    /// Used in place of a neighbour search.
    pub lists: Option<ListedNeighbours>,
    /// A whole tree of the rows, used in place of a new path.
    pub tree: Option<MergeList>,
}

pub struct Clustering {
    /// By row, from 0 for the largest cluster.
    pub labels: Vec<u32>,
    /// By cluster, against its closest neighbour; 1 is the threshold. NaN for a single cluster.
    pub separation: Vec<f64>,
    /// Cut after all but `separation.len() - 1` merges, it gives the clusters.
    pub tree: MergeList,
    pub heights: Vec<f64>,
    /// For each of the last merges, which are those between groups.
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

pub fn find_clusters(space: &Space, settings: &Settings, run: &Run) -> Result<Clustering> {
    let rows = space.rows();
    let (sample, sampled) = Sample::draw(space, settings, run)?;
    if let Some(count) = settings.count.filter(|&count| count > sample.rows.len()) {
        return Err(Error::Invalid(sample.too_few_for(count)));
    }
    let coordinates = principal_coordinates(&sampled, COORDINATES, run)?;
    let k = settings.neighbours.unwrap_or(DEFAULT_NEIGHBOURS);
    let graph = Graph::new(&sampled, &sample.copies, k, settings.lists.as_ref(), run)?;
    drop(sampled);

    let path = match &settings.tree {
        Some(tree) => CoarsePath { joins: sample.restrict(tree), ..CoarsePath::default() },
        None => coarse_path(coordinates.clone(), &graph.path_weights, run)?,
    };
    let path_tree =
        MergeList::from_joins(sample.rows.len(), path.joins.iter().map(|join| join.rows));
    let (mut branches, min_size) =
        Branches::for_settings(&path_tree, &sample.sizes, settings, rows)?;
    let least = min_size as f64;
    let mut groups = branches.spread(&graph, &coordinates, run)?;
    let keeps_cut = settings.tree.is_some() && settings.count.is_some();
    if !keeps_cut {
        boundaries::smooth(&graph, &sample.sizes, least, &mut groups);
    }

    let replay = Replay::new(&graph, &branches, &groups, &sample.sizes, run);
    let (merges, found) = replay.merge_all(&coordinates)?;
    let mut tree = GroupTree::new(merges, &graph, &groups, &sample.sizes);
    let cluster_of_group = tree.choose(settings.count, found);
    let mut labels: Vec<u32> =
        groups.iter().map(|&group| cluster_of_group[group as usize]).collect();
    let separation = replay.separation_of(&labels)?;
    let threshold = replay.threshold();
    drop(replay);
    if !keeps_cut {
        boundaries::redraw(&graph, &coordinates, &sample, least, &mut labels, run)?;
        branches.follow(&graph, &sample.sizes, least, &cluster_of_group, &labels, &mut groups);
    }

    let lambda_of = |rank: usize| path.joins.get(rank).map(|join: &Join| join.lambda);
    let (joins, split_separation) =
        row_tree::joins(&sample, &path.joins, &groups, &tree.merges, lambda_of)?;
    let order = order_by_size(&labels, &sample.sizes, separation.len());
    let labels: Vec<u32> = labels
        .iter()
        .map(|&label| order.iter().position(|&l| l == label).unwrap() as u32)
        .collect();
    Ok(Clustering {
        outliers: Outliers::find(&graph.radii, &sample, &labels, least),
        labels: sample.nearest.iter().map(|&place| labels[place as usize]).collect(),
        separation: order.iter().map(|&label| separation[label as usize] / threshold).collect(),
        tree: MergeList::from_joins(rows, joins.iter().map(|join| join.rows)),
        heights: joins.iter().map(|join| join.lambda).collect(),
        split_separation: split_separation.iter().map(|z| z / threshold).collect(),
        accuracy: if sample.accuracy == Accuracy::Exact { graph.accuracy } else { sample.accuracy },
        neighbours: graph.neighbours,
        sample,
        coordinates,
        path,
        min_size,
    })
}

/// The labels, from that of the largest cluster down.
fn order_by_size(labels: &[u32], sizes: &[f64], count: usize) -> Vec<u32> {
    let totals = totals_by_label(labels, sizes, count);
    let mut order: Vec<u32> = (0..count as u32).collect();
    order.sort_by(|&a, &b| totals[b as usize].total_cmp(&totals[a as usize]));
    order
}

fn totals_by_label(labels: &[u32], values: &[f64], count: usize) -> Vec<f64> {
    let mut totals = vec![0.0; count];
    labels.iter().zip(values).for_each(|(&label, value)| totals[label as usize] += value);
    totals
}

fn label_count(labels: &[u32]) -> usize {
    labels.iter().max().map_or(0, |&last| last as usize + 1)
}

fn members_by_label(labels: &[u32]) -> Vec<Vec<u32>> {
    let mut members = vec![Vec::new(); label_count(labels)];
    (0..).zip(labels).for_each(|(row, &label)| members[label as usize].push(row));
    members
}

/// The value that this share of `values` is below.
fn quantile(values: &mut [f64], share: f64) -> f64 {
    let place = (share * (values.len() - 1) as f64).round() as usize;
    *values.select_nth_unstable_by(place, f64::total_cmp).1
}
