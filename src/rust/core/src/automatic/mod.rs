//! Finds clusters, and how many there are, with nothing to choose.
//!
//! Each stage is a type that later stages read and do not change.
//!
//! 1. [`distinct`] pools copies and orders the rows, [`survey`] measures them, and [`rows`]
//!    links them by [`edges`].
//! 2. [`modes`] merges neighbours unless there is [`evidence`] of a valley between them. In large
//!    data, the [`judge`] takes most of it from a [`sample`].
//! 3. [`levels`] gives clusterings of the [`cells`] at every resolution.
//! 4. [`choice`] takes the one of these with the best [`score`], if there are valleys or the rows
//!    stand out from a [`cloud`]. Gaussians then redraw its [`borders`].
//! 5. [`hierarchy`] builds a tree through it, from which [`offers`] picks other counts.
//!
//! [`stages`] runs 2 to 4. [`explain`] describes a finished clustering.

mod borders;
mod branches;
mod cells;
mod choice;
mod cloud;
mod constants;
mod copula;
mod covariance;
mod discriminant;
mod distinct;
mod edges;
mod evidence;
pub mod explain;
mod geometry;
mod graph;
mod grid;
mod hierarchy;
mod judge;
mod levels;
mod linkage;
mod modes;
mod offers;
mod outliers;
mod partition;
mod projection;
mod row_tree;
mod rows;
mod sample;
mod score;
mod separation;
mod settings;
mod stages;
mod survey;
mod sweep;
#[cfg(test)]
mod tests;
mod valley;

use crate::data::{Points, Space};
use crate::graph::neighbours::Accuracy;
use crate::run::{Run, memory};
use crate::tree::MergeList;
use crate::{Error, Result};
pub use branches::clusters_of_tree;
use distinct::Distinct;
pub use outliers::Outliers;
use partition::Partition;
use rows::Rows;
use sample::Sample;
pub use settings::Settings;
use stages::Stages;

/// Covers any one stage's lists by row, which cannot report a failed allocation.
const BYTES_PER_ROW: usize = 256;

/// The clusters, the tree through them, and the evidence for them.
pub struct Clustering {
    /// By row: its cluster, numbered from 0 for the largest.
    pub labels: Vec<u32>,
    /// By cluster: its separation from its closest neighbour, where 1 is the threshold. It is NaN
    /// for a single cluster.
    pub separation: Vec<f64>,
    /// Cut after all but `separation.len() - 1` merges, it gives the clusters.
    pub tree: MergeList,
    /// At each merge, the share of the sum of squares that lies within clusters.
    pub heights: Vec<f64>,
    /// The separation at each of the last merges, as far down as the finest of `offers`.
    pub split_separation: Vec<f64>,
    /// The counts at which the tree follows a level, descending.
    pub levels: Vec<usize>,
    /// Other counts that are worth a look, best first.
    pub offers: Vec<usize>,
    pub outliers: Outliers,
    /// The row that stands for each set of copies.
    pub distinct_rows: Vec<u32>,
    /// By row: its distinct row.
    pub distinct_of_row: Vec<u32>,
    /// distinct rows x [`explain::MAP_NEIGHBOURS`]: the distinct rows that each is linked to first.
    pub nearest: Vec<u32>,
    /// distinct rows x up to two principal coordinates
    pub plane: Points,
    /// distinct rows x principal coordinates, if the rows are known only by their distances
    pub coordinates: Option<Points>,
    pub min_size: usize,
    pub neighbours: usize,
    pub accuracy: Accuracy,
}

/// Clusters the rows of `space`, by the stages above.
pub fn find_clusters(space: &Space, settings: &Settings, run: &Run) -> Result<Clustering> {
    run.stage("Pooling copies");
    memory::ensure(BYTES_PER_ROW * space.rows())?;
    let distinct =
        Distinct::new(space, settings.lists.is_some())?.weighted(settings.weights.as_deref());
    check_count(settings, &distinct)?;
    let rows = Rows::new(space, &distinct, settings, run)?;
    let sample = Sample::draw(space, &distinct, &rows, settings, run)?;
    let stages = Stages::new(&rows, sample.as_ref(), settings, run)?;
    let tree = stages.tree(run)?;
    let Stages { cells, mut joins, judge, chosen, least, .. } = stages;

    run.stage("Weighing the evidence");
    let offers = offers::offers(&cells, &judge, &tree, chosen.count)?;
    let groups = offers.iter().copied().fold(chosen.count, usize::max);
    let separation = separation::of_clusters(&cells, &judge, &chosen)?;
    let split_separation =
        separation::of_splits(&cells, &judge, &tree, groups, (&chosen, &separation))?;
    let names = cells.of_row.firsts();
    joins.extend(tree.joins.iter().map(|&(a, b)| (names[a as usize], names[b as usize])));
    let (row_tree, heights) = row_tree::row_tree(&distinct, &rows, &joins)?;
    let (clusters, order) = numbered_by_size(&cells.of_row.then(&chosen), &distinct);
    Ok(Clustering {
        labels: distinct.of_row.then(&clusters).labels,
        separation: order.iter().map(|&cluster| separation[cluster]).collect(),
        outliers: Outliers::find(&rows, &clusters, &distinct.of_row)?,
        tree: row_tree,
        levels: tree.counts,
        distinct_rows: distinct.rows,
        min_size: least.size as usize,
        neighbours: rows.neighbours,
        accuracy: rows.accuracy,
        distinct_of_row: distinct.of_row.labels,
        nearest: rows.nearest,
        plane: rows.plane,
        coordinates: matches!(space, Space::Precomputed { .. }).then_some(rows.points),
        heights,
        split_separation,
        offers,
    })
}

/// Refuses a count of clusters above the number of distinct rows.
fn check_count(settings: &Settings, distinct: &Distinct) -> Result<()> {
    match (settings.count, distinct.rows.len()) {
        (Some(count), rows) if count > rows => {
            let plural = if rows == 1 { "" } else { "s" };
            let text = format!(
                "Cannot make {count} clusters: the data has only {rows} distinct row{plural}."
            );
            Err(Error::Invalid(text))
        }
        _ => Ok(()),
    }
}

/// Numbers `clusters` of the distinct rows from the largest down, and gives their old numbers in
/// that order. A tie goes to the one that comes first in the data.
fn numbered_by_size(clusters: &Partition, distinct: &Distinct) -> (Partition, Vec<usize>) {
    let (sizes, firsts) =
        (clusters.totals(&distinct.sizes), distinct.of_row.then(clusters).firsts());
    let mut order: Vec<usize> = (0..clusters.count).collect();
    order.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]).then(firsts[a].cmp(&firsts[b])));
    let mut numbers = Partition::singletons(clusters.count);
    (0..).zip(&order).for_each(|(new, &old)| numbers.labels[old] = new);
    (clusters.then(&numbers), order)
}
