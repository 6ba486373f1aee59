//! The smallest branches of the path that are large enough to count. They are called groups.

use super::graph::{Graph, NARROW, WIDE};
use super::labels::{members_by_label, totals_by_label};
use super::settings::Settings;
use crate::data::Points;
use crate::graph::neighbours::nearest;
use crate::run::{Run, stop_if_cancelled};
use crate::tree::MergeList;
use crate::{Error, Result};
use std::collections::BinaryHeap;

const NONE: u32 = u32::MAX;

/// The groups, as nodes of the path's tree.
pub struct Branches {
    /// By row: its group, or `NONE` if it fused only after its group had joined another.
    cores: Vec<u32>,
    /// The node of each group in the path's tree.
    nodes: Vec<usize>,
    /// For each node: the next merge above it that joins two real branches.
    next_split: Vec<usize>,
    rows: usize,
}

impl Branches {
    /// Finds the groups. A merge is a split when both of its sides have `min_size` rows. The groups
    /// are the sides that hold no split, under the last `most - 1` splits.
    pub fn new(tree: &MergeList, sizes: &[f64], min_size: f64, most: usize) -> Self {
        let (rows, totals) = (tree.rows(), tree.totals(sizes));
        let mut is_split = vec![false; totals.len()];
        let merges = || (rows..totals.len()).zip(tree.children());
        let splits =
            merges().rev().filter(|(_, sides)| sides.iter().all(|&s| totals[s] >= min_size));
        splits.take(most - 1).for_each(|(node, _)| is_split[node] = true);
        let (mut holds_split, parent) = (is_split.clone(), tree.parents());
        for (node, sides) in merges() {
            holds_split[node] |= sides.iter().any(|&side| holds_split[side]);
        }

        let (mut cores, mut nodes) = (vec![NONE; totals.len()], Vec::new());
        let mut next_split = vec![usize::MAX; totals.len()];
        for node in (0..totals.len()).rev() {
            if let Some(above) = parent[node] {
                cores[node] = cores[above];
                next_split[node] = if is_split[above] { above } else { next_split[above] };
            }
            let is_top = parent[node].is_none_or(|above| is_split[above]);
            if is_top && !holds_split[node] && totals[node] >= min_size {
                cores[node] = nodes.len() as u32;
                nodes.push(node);
            }
        }
        cores.truncate(rows);
        if nodes.is_empty() {
            cores.fill(0);
            nodes.push(0);
        }
        Self { cores, nodes, next_split, rows }
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The number of the path's merge that brings two groups together; `usize::MAX` if none does.
    pub fn rank_of_fusion(&self, a: u32, b: u32) -> usize {
        let (mut a, mut b) = (self.nodes[a as usize], self.nodes[b as usize]);
        while a != b {
            (a, b) = (self.next_split[a.min(b)], a.max(b));
        }
        if a == usize::MAX { a } else { a.saturating_sub(self.rows) }
    }

    /// Gives every row a group. A row outside them joins the group that has most weight to it, or
    /// else that of the nearest row.
    pub fn label_rows(&self, graph: &Graph, coordinates: &Points, run: &Run) -> Result<Vec<u32>> {
        let mut groups = self.cores.clone();
        propagate_labels(graph, &mut groups, |_, _| true);
        let (unreached, placed): (Vec<u32>, Vec<u32>) =
            (0..self.rows as u32).partition(|&row| groups[row as usize] == NONE);
        if !unreached.is_empty() {
            let found =
                nearest(&coordinates.select(&unreached)?, &coordinates.select(&placed)?, 1, run)?;
            for (row, near) in unreached.into_iter().zip(found) {
                groups[row as usize] = groups[placed[near.row as usize] as usize];
            }
        }
        Ok(groups)
    }

    /// Halves the largest groups until there is one for each cluster that was asked for. A cloud
    /// fuses outwards from its middle, so the path has no real branches to offer inside it.
    pub fn halve_until(
        &mut self,
        settings: &Settings,
        coordinates: &Points,
        sizes: &[f64],
        groups: &mut [u32],
    ) -> Result<()> {
        let (count, min_size) = (settings.count.unwrap_or(1), settings.min_size.unwrap_or(1));
        let total = |rows: &[u32]| rows.iter().map(|&row| sizes[row as usize]).sum::<f64>();
        let entry = |rows: Vec<u32>| (total(&rows) as usize, rows);
        let mut largest: BinaryHeap<_> = members_by_label(groups).into_iter().map(entry).collect();
        while self.count() < count {
            stop_if_cancelled(0);
            let Some((size, mut rows)) = largest.pop() else {
                return Err(Error::Invalid(format!(
                    "Cannot make {count} clusters of at least {min_size} rows: the tree has only \
                     {} that large. Lower `min_size`.",
                    self.count()
                )));
            };
            let own = coordinates.select(&rows)?;
            let spreads = own.view().var_axis(ndarray::Axis(0), 0.0);
            let widest =
                (0..own.columns()).max_by(|&a, &b| spreads[a].total_cmp(&spreads[b])).unwrap_or(0);
            let place = |row: &u32| coordinates.row(*row as usize)[widest];
            rows.sort_by(|a, b| place(a).total_cmp(&place(b)));
            let running = rows.iter().scan(0.0, |sum, &row| {
                *sum += sizes[row as usize];
                Some(*sum)
            });
            let half = running.take_while(|&sum| 2.0 * sum <= size as f64).count().max(1);
            let upper = rows.split_off(half);
            if total(&rows).min(total(&upper)) >= min_size as f64 {
                self.nodes.push(self.nodes[groups[rows[0] as usize] as usize]);
                upper.iter().for_each(|&row| groups[row as usize] = self.count() as u32 - 1);
                largest.extend([entry(rows), entry(upper)]);
            }
        }
        Ok(())
    }

    /// Moves each row that changed its cluster into a group of the new one. A group that this
    /// leaves too small is dissolved.
    pub fn regroup(
        &self,
        graph: &Graph,
        sizes: &[f64],
        min_size: f64,
        cluster_of_group: &[u32],
        labels: &[u32],
        groups: &mut [u32],
    ) {
        let stays = |row: usize| cluster_of_group[groups[row] as usize] == labels[row];
        let kept: Vec<f64> =
            (0..self.rows).map(|row| if stays(row) { sizes[row] } else { 0.0 }).collect();
        let left = totals_by_label(groups, &kept, self.count());
        let mut largest = vec![NONE; self.count()];
        for (group, &cluster) in cluster_of_group.iter().enumerate() {
            let best = &mut largest[cluster as usize];
            if *best == NONE || left[group] > left[*best as usize] {
                *best = group as u32;
            }
        }
        for (group, kept) in groups.iter_mut().zip(kept) {
            if kept == 0.0 || left[*group as usize] < min_size {
                *group = NONE;
            }
        }
        propagate_labels(graph, groups, |row, group| {
            cluster_of_group[group as usize] == labels[row]
        });
        for (group, &label) in groups.iter_mut().zip(labels).filter(|(group, _)| **group == NONE) {
            *group = largest[label as usize];
        }
    }
}

/// Labels the rows that have `NONE` by the vote of their labelled neighbours, the surest first.
fn propagate_labels(graph: &Graph, labels: &mut [u32], allows: impl Fn(usize, u32) -> bool) {
    let mut votes = Vec::new();
    for scale in [NARROW, WIDE] {
        let mut shares = vec![0.0_f64; labels.len()];
        // Numbers that are not negative sort like their bits.
        let mut queue = BinaryHeap::new();
        for row in (0..labels.len()).filter(|&row| labels[row] == NONE) {
            stop_if_cancelled(row);
            let known = graph.edges_at(row, scale).filter(|edge| labels[edge.to as usize] != NONE);
            shares[row] =
                known.fold(0.0, |sum, edge| sum + edge.weight(scale) / graph.degrees[row][scale]);
            queue.extend((shares[row] > 0.0).then_some((shares[row].to_bits(), row)));
        }
        while let Some((_, row)) = queue.pop() {
            stop_if_cancelled(row);
            if labels[row] != NONE {
                continue;
            }
            graph.count_votes(row, scale, labels, &mut votes);
            let allowed = votes.iter().filter(|&&(label, _)| label != NONE && allows(row, label));
            let Some(&(label, _)) = allowed.max_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
            labels[row] = label;
            for edge in graph.edges_at(row, scale).filter(|edge| labels[edge.to as usize] == NONE) {
                let other = edge.to as usize;
                shares[other] += edge.weight(scale) / graph.degrees[other][scale];
                queue.push((shares[other].to_bits(), other));
            }
        }
    }
}
