//! The tree of all the rows of the data, with its heights.

use super::distinct::Distinct;
use super::geometry::Centres;
use super::rows::Rows;
use crate::Result;
use crate::graph::Components;
use crate::run::memory;
use crate::tree::MergeList;

/// Keeps the merges apart in height, so that a cut by height can reach each count.
const LEAST_COST: f64 = 1e-12;

/// The tree, and at each merge the share of the rows' sum of squares that lies within clusters.
/// Copies merge first. `joins` are the merges of the distinct rows.
pub fn row_tree(
    distinct: &Distinct,
    rows: &Rows,
    joins: &[(u32, u32)],
) -> Result<(MergeList, Vec<f64>)> {
    let (all, count) = (distinct.of_row.labels.len(), distinct.rows.len());
    memory::ensure(48 * all + 8 * rows.points.flat().len())?;
    let mut centres = Centres::new(rows.points.clone(), rows.sizes.clone());
    let mut sets = Components::singletons(count);
    let cost = |&(a, b): &(u32, u32)| {
        let (a, b) = (sets.root(a), sets.root(b));
        sets.join(a, b);
        let cost = centres.cost(a as usize, b as usize);
        centres.merge(a as usize, b as usize);
        cost
    };
    let costs: Vec<f64> = joins.iter().map(cost).collect();
    let total = costs.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let mut heights = vec![0.0; all - count];
    heights.extend(costs.iter().scan(0.0, |share, cost| {
        *share += (cost / total).max(LEAST_COST);
        Some(*share)
    }));
    let row = |place: u32| distinct.rows[place as usize];
    let copies = distinct.of_row.labels.iter().map(|&place| row(place)).zip(0..);
    let between = joins.iter().map(|&(a, b)| (row(a), row(b)));
    Ok((MergeList::from_joins(all, copies.chain(between)), heights))
}
