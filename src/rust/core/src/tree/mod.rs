//! Trees as lists of merges. Nothing here recurses, since a tree can be as deep as it has rows.

use crate::graph::Components;
use crate::{Error, Result};

/// One side of a merge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Node {
    Row(u32),
    /// The cluster made by an earlier merge.
    Merge(u32),
}

/// A forest over the rows. It is one tree when it has `rows - 1` merges.
#[derive(Debug, Clone, PartialEq)]
pub struct MergeList {
    rows: usize,
    merges: Vec<[Node; 2]>,
}

impl MergeList {
    /// Builds the list from pairs of rows whose clusters join, in order. A pair within one cluster
    /// is passed over. Each merge lists a row before a cluster, and the lower number first.
    pub fn from_joins(rows: usize, joins: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut sets = Components::singletons(rows);
        let mut node_of_root: Vec<_> = (0..rows as u32).map(Node::Row).collect();
        let mut merges = Vec::new();
        for (a, b) in joins {
            let (a, b) = (sets.root(a), sets.root(b));
            if sets.join(a, b) {
                let (left, right) = (node_of_root[a as usize], node_of_root[b as usize]);
                node_of_root[a as usize] = Node::Merge(merges.len() as u32);
                merges.push([left.min(right), left.max(right)]);
            }
        }
        Self { rows, merges }
    }

    /// Checks a list from outside: each node exists before its merge, and merges once.
    pub fn new(rows: usize, merges: Vec<[Node; 2]>) -> Result<Self> {
        let list = Self { rows, merges };
        let mut used = vec![false; rows + list.merges.len()];
        for (step, pair) in list.merges.iter().enumerate() {
            for &node in pair {
                let exists = match node {
                    Node::Row(row) => (row as usize) < rows,
                    Node::Merge(earlier) => (earlier as usize) < step,
                };
                if !exists || std::mem::replace(&mut used[list.index(node)], true) {
                    return Err(Error::Invalid(format!(
                        "The merge table is damaged: its row {} joins a cluster that is not there.",
                        step + 1
                    )));
                }
            }
        }
        Ok(list)
    }

    pub fn merges(&self) -> &[[Node; 2]] {
        &self.merges
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The two sides of each merge, with the rows numbered first and then the merges.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = [usize; 2]> + ExactSizeIterator {
        self.merges.iter().map(|pair| pair.map(|node| self.index(node)))
    }

    /// The node that each node merges into, numbered as in [`children`](Self::children).
    pub fn parents(&self) -> Vec<Option<usize>> {
        let mut parents = vec![None; self.rows + self.merges.len()];
        for (node, [a, b]) in (self.rows..).zip(self.children()) {
            (parents[a], parents[b]) = (Some(node), Some(node));
        }
        parents
    }

    /// A row from each side of each merge.
    pub fn joins(&self) -> Vec<(u32, u32)> {
        let mut row_of: Vec<u32> = (0..self.rows as u32).collect();
        let join = |[a, b]: [usize; 2]| {
            row_of.push(row_of[a]);
            (row_of[a], row_of[b])
        };
        self.children().map(join).collect()
    }

    /// The sum of the rows' `values` in each node, numbered as in [`children`](Self::children).
    pub fn totals(&self, values: &[f64]) -> Vec<f64> {
        let mut totals = values.to_vec();
        for [a, b] in self.children() {
            totals.push(totals[a] + totals[b]);
        }
        totals
    }

    /// The rows from left to right, so that no branches cross.
    pub fn leaf_order(&self) -> Vec<u32> {
        let mut pending = self.roots(self.merges.len());
        pending.reverse();
        let mut order = Vec::with_capacity(self.rows);
        while let Some(node) = pending.pop() {
            match node {
                Node::Row(row) => order.push(row),
                Node::Merge(step) => pending.extend(self.merges[step as usize].iter().rev()),
            }
        }
        order
    }

    /// Each row's cluster after the first `steps` merges. Single rows are numbered first, by row,
    /// then merged clusters in the order of their last merge.
    pub fn labels_after(&self, steps: usize) -> Vec<u32> {
        let mut labels = vec![0; self.rows + steps];
        for (label, root) in (0..).zip(self.roots(steps)) {
            labels[self.index(root)] = label;
        }
        for (step, pair) in self.merges[..steps].iter().enumerate().rev() {
            for &node in pair {
                labels[self.index(node)] = labels[self.rows + step];
            }
        }
        labels.truncate(self.rows);
        labels
    }

    /// The clusters that exist after `steps` merges, ascending.
    fn roots(&self, steps: usize) -> Vec<Node> {
        let mut merged = vec![false; self.rows + steps];
        for &node in self.merges[..steps].as_flattened() {
            merged[self.index(node)] = true;
        }
        let rows = (0..self.rows as u32).map(Node::Row);
        let nodes = rows.chain((0..steps as u32).map(Node::Merge));
        nodes.filter(|&node| !merged[self.index(node)]).collect()
    }

    fn index(&self, node: Node) -> usize {
        match node {
            Node::Row(row) => row as usize,
            Node::Merge(step) => self.rows + step as usize,
        }
    }
}

/// Follows `joins` between items, of which only some have a `row`. For each join whose two sides
/// both hold a row, it yields the number of the join and a row from each side.
pub fn joins_of_rows(
    mut row: Vec<Option<u32>>,
    joins: impl IntoIterator<Item = (u32, u32)>,
) -> impl Iterator<Item = (usize, (u32, u32))> {
    let mut sets = Components::singletons(row.len());
    joins.into_iter().enumerate().filter_map(move |(number, (a, b))| {
        let (a, b) = (sets.root(a), sets.root(b));
        sets.join(a, b);
        let (ours, theirs) = (row[a as usize], row[b as usize]);
        row[a as usize] = ours.or(theirs);
        Some((number, ours.zip(theirs)?))
    })
}

#[cfg(test)]
mod tests {
    use super::Node::{Merge, Row};
    use super::*;

    #[test]
    fn single_rows_are_numbered_before_merged_clusters() {
        let list = MergeList::from_joins(6, [(4, 0), (1, 2), (0, 5)]);
        assert_eq!(list.merges()[2], [Row(5), Merge(0)]);
        assert_eq!(list.labels_after(2), [2, 3, 3, 0, 2, 1]);
        assert_eq!(list.labels_after(3), [2, 1, 1, 0, 2, 2]);
        assert_eq!(list.leaf_order(), [3, 1, 2, 5, 0, 4]);
    }

    #[test]
    fn every_cluster_is_contiguous_in_the_leaf_order() {
        let mut random = fastrand::Rng::with_seed(1);
        let joins = std::iter::repeat_with(|| (random.u32(..80), random.u32(..80)));
        let list = MergeList::from_joins(80, joins.take(150));
        let order = list.leaf_order();
        for steps in 0..=list.merges().len() {
            let labels = list.labels_after(steps);
            let runs = order.chunk_by(|&a, &b| labels[a as usize] == labels[b as usize]);
            assert_eq!(runs.count(), 80 - steps);
        }
    }

    #[test]
    fn a_chain_of_a_million_rows_needs_no_stack() {
        let rows = 1_000_000;
        let list = MergeList::from_joins(rows, (1..rows as u32).map(|row| (row, 0)));
        assert_eq!(list.leaf_order().len(), rows);
        assert_eq!(list.labels_after(rows - 2)[rows - 2..], [1, 0]);
    }

    #[test]
    fn damaged_lists_are_refused() {
        let first = [Row(0), Row(1)];
        assert!(MergeList::new(3, vec![first, [Row(2), Merge(0)]]).is_ok());
        for second in [[Row(3), Merge(0)], [Row(2), Merge(1)], [Row(1), Row(2)]] {
            assert!(MergeList::new(3, vec![first, second]).is_err());
        }
    }
}
