//! Chooses clusters from a tree that another method has built.

use super::cells::Cells;
use super::choice::Chooser;
use super::distinct::Distinct;
use super::graph::Votes;
use super::judge::Judge;
use super::levels::coarser_count;
use super::modes::{Merging, Parting};
use super::partition::Partition;
use super::rows::Rows;
use super::sample::Sample;
use super::settings::{LeastCluster, Settings};
use crate::data::Space;
use crate::data::select::first_highest;
use crate::run::{Run, memory, stop_if_cancelled};
use crate::tree::{MergeList, joins_of_rows};
use crate::{Error, Result};

/// The labels of the rows of `space`, from 0 for the largest cluster. The clusters are made of the
/// smallest branches of `tree` that are large enough to be one.
pub fn clusters_of_tree(
    space: &Space,
    tree: &MergeList,
    settings: &Settings,
    run: &Run,
) -> Result<Vec<u32>> {
    let distinct = Distinct::new(space, false)?;
    super::check_count(settings, &distinct)?;
    let rows = Rows::new(space, &distinct, settings, run)?;
    let least = LeastCluster::new(settings, distinct.rows.len());
    memory::ensure(super::BYTES_PER_ROW * space.rows())?;
    let mut place_of = vec![None; tree.rows()];
    (0..).zip(&distinct.rows).for_each(|(place, &row)| place_of[row as usize] = Some(place));
    let joins = joins_of_rows(place_of, tree.joins()).map(|(_, places)| places);
    let tree = MergeList::from_joins(distinct.rows.len(), joins);

    let (branches, splits) = branches(&tree, &rows, least, settings.count.unwrap_or(usize::MAX));
    let branches = with_other_rows(&rows, branches, &tree);
    let clusters = match settings.count {
        Some(count) if branches.count < count => return Err(too_few(count, least)),
        Some(_) => branches,
        None => {
            let sample = Sample::draw(space, &distinct, &rows, settings, run)?;
            best_level(&rows, sample.as_ref(), branches, &splits, least, run)?
        }
    };
    Ok(distinct.of_row.then(&super::numbered_by_size(&clusters, &distinct).0).labels)
}

pub(super) fn too_few(count: usize, least: LeastCluster) -> Error {
    let size = least.size;
    Error::Invalid(format!(
        "Cannot make {count} clusters of {size} rows or more. Lower `min_size`, or ask for fewer."
    ))
}

/// Undoes the merges of two large sides, from the top, until there are `most` branches. Returns the
/// branch of each row that is in one, and the undone merges from the lowest, by a row of each side.
fn branches(
    tree: &MergeList,
    rows: &Rows,
    least: LeastCluster,
    most: usize,
) -> (Vec<Option<u32>>, Vec<(u32, u32)>) {
    let (sizes, masses, count) = (tree.totals(&rows.sizes), tree.totals(&rows.masses), tree.rows());
    let children: Vec<_> = tree.children().collect();
    let is_split =
        |&step: &usize| children[step].iter().all(|&side| least.admits(sizes[side], masses[side]));
    let mut undone: Vec<usize> =
        (0..children.len()).rev().filter(is_split).take(most - 1).collect();
    undone.reverse();
    // A node has a row of one of its branches, and is open if it holds more than one.
    let mut nodes: Vec<(u32, bool)> = (0..count as u32).map(|row| (row, false)).collect();
    for (step, &[a, b]) in children.iter().enumerate() {
        let bulk = if nodes[a].1 || (!nodes[b].1 && sizes[a] >= sizes[b]) { a } else { b };
        nodes.push((nodes[bulk].0, nodes[bulk].1 || undone.binary_search(&step).is_ok()));
    }
    let mut labels = vec![None; nodes.len()];
    labels[nodes.len() - 1] =
        Some(nodes[nodes.len() - 1]).filter(|root| !root.1).map(|root| root.0);
    for (step, sides) in children.iter().enumerate().rev() {
        for &side in sides {
            let starts_branch = !nodes[side].1 && undone.binary_search(&step).is_ok();
            labels[side] = if starts_branch { Some(nodes[side].0) } else { labels[count + step] };
        }
    }
    labels.truncate(count);
    (labels, undone.iter().map(|&step| children[step].map(|side| nodes[side].0).into()).collect())
}

/// Gives each row that is in no branch to the one that it is tied to most, or else to one that it
/// merges with.
fn with_other_rows(rows: &Rows, mut labels: Vec<Option<u32>>, tree: &MergeList) -> Partition {
    let mut votes = Votes::new(labels.len());
    let mut left: Vec<usize> = (0..labels.len()).filter(|&row| labels[row].is_none()).collect();
    loop {
        let vote = |&row: &usize| {
            stop_if_cancelled(row);
            let edges = rows.graph.edges_of(row).iter();
            votes.add(edges.filter_map(|edge| Some((labels[edge.to as usize]?, edge.weight))));
            first_highest(votes.drain())
                .map(|(label, weight)| (row, label, weight / rows.graph.volumes[row]))
        };
        let placed: Vec<_> = left.iter().filter_map(vote).collect();
        // The surest go first, so that a weak edge over a gap does not claim a row.
        let least = placed.iter().map(|vote| vote.2).fold(0.0, f64::max) / 4.0;
        if placed.is_empty() {
            break;
        }
        placed
            .into_iter()
            .filter(|vote| vote.2 >= least)
            .for_each(|(row, label, _)| labels[row] = Some(label));
        left.retain(|&row| labels[row].is_none());
    }
    let children: Vec<_> = tree.children().collect();
    children.iter().for_each(|&[a, b]| labels.push(labels[a].or(labels[b])));
    for (step, sides) in children.iter().enumerate().rev() {
        sides.iter().for_each(|&side| labels[side] = labels[side].or(labels[tree.rows() + step]));
    }
    Partition::new(labels[..tree.rows()].iter().map(|label| label.unwrap_or(0)).collect())
}

/// The best of the modes of the `branches` and the cuts of their tree, whose merges are `splits`.
fn best_level(
    rows: &Rows,
    sample: Option<&Sample>,
    branches: Partition,
    splits: &[(u32, u32)],
    least: LeastCluster,
    run: &Run,
) -> Result<Partition> {
    let cells = Cells::new(rows, Partition::singletons(branches.labels.len()))?;
    let judge = Judge::new(rows, sample, &cells.of_row)?;
    let mut merging = Merging::new(&judge, &rows.graph, branches.clone(), least, Parting::Valley)?;
    merging.down_to(1, run)?;
    let cut = |count: usize| {
        let made = splits[..branches.count - count].iter();
        let made = made.map(|&(a, b)| (branches.labels[a as usize], branches.labels[b as usize]));
        branches.then(&Partition::of_joins(branches.count, made))
    };
    let next = |&count: &usize| Some(count).filter(|&count| count > 2).map(coarser_count);
    let levels: Vec<_> = std::iter::successors(Some(branches.count), next).map(cut).collect();
    let (parts, modes) = (merging.plain_parts(), merging.clusters);
    Chooser { cells: &cells, judge: &judge, levels: &levels, modes, parts, least, run }.found()
}
