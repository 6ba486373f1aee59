//! Converts between merge lists and the `merge` matrix of an `hclust`, and walks them for R.

use crate::convert::{matrix, matrix_of_rows, one_based};
use crate::reply::{Outcome, reply};
use clustrust_core::run::memory;
use clustrust_core::tree::{MergeList, Node};
use extendr_api::prelude::*;

/// The `merge` matrix of an `hclust`: rows are negative, and earlier merges positive.
pub fn to_merge_matrix(tree: &MergeList) -> Outcome<RMatrix<i32>> {
    let code = |node| match node {
        Node::Row(row) => -(row as i32) - 1,
        Node::Merge(step) => step as i32 + 1,
    };
    matrix_of_rows((tree.merges().len(), 2), tree.merges().iter().map(|pair| pair.map(code)))
}

/// Reads and checks the `merge` matrix of a tree with this many rows.
pub fn from_merge_matrix(merge: Robj, rows: i32) -> Outcome<MergeList> {
    let merge = matrix(&merge)?;
    if merge.ncols() != 2 {
        return Err(clustrust_core::Error::Invalid("`merge` must have two columns.".into()).into());
    }
    // This covers the list, and what a walk of the tree needs.
    memory::ensure(64 * rows as usize)?;
    // 0 and NA become numbers that no tree has.
    let node = |&code: &i32| match code {
        ..0 => Node::Row(code.unsigned_abs() - 1),
        _ => Node::Merge((code as u32).wrapping_sub(1)),
    };
    let merges = merge.outer_iter().map(|pair| [node(&pair[0]), node(&pair[1])]);
    Ok(MergeList::new(rows as usize, merges.collect())?)
}

#[extendr]
fn rust_tree_labels(merge: Robj, rows: i32, steps: i32) -> List {
    reply(|| one_based(from_merge_matrix(merge, rows)?.labels_after(steps as usize)))
}

#[extendr]
fn rust_tree_order(merge: Robj, rows: i32) -> List {
    reply(|| one_based(from_merge_matrix(merge, rows)?.leaf_order()))
}

extendr_module! {
    mod tree;
    fn rust_tree_labels;
    fn rust_tree_order;
}
