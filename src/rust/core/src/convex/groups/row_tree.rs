//! One tree of all rows: the path's fusions inside each group, and then the merges of the groups.

use super::merging::Merge;
use super::sample::Sample;
use crate::Result;
use crate::convex::mm::Join;
use crate::graph::Components;
use crate::run::memory;
use crate::tree::joins_of_rows;
use std::collections::BTreeMap;

/// Keeps the merges of groups apart in height, so that a cut by height can reach each level.
const LEAST_RISE: f64 = 1.000_1;

/// The joins, and the separation of those between groups. A merge of groups has the lambda at which
/// the path fuses them, raised where an earlier merge is higher.
pub fn joins(
    sample: &Sample,
    path: &[Join],
    groups: &[u32],
    merges: &[Merge],
) -> Result<(Vec<Join>, Vec<f64>)> {
    let top = path.last().map_or(1.0, |join| join.lambda);
    // Reassigning rows can empty a group, so a set goes by any row that it has.
    let mut row_of = vec![None; merges.len() + 1];
    groups.iter().zip(&sample.rows).for_each(|(&group, &row)| row_of[group as usize] = Some(row));
    let (mut between, mut separation) = (Vec::<Join>::new(), Vec::new());
    for (number, rows) in joins_of_rows(row_of, merges.iter().map(|merge| merge.groups)) {
        let floor = between.last().map_or(0.0, |last| last.lambda * LEAST_RISE);
        let lambda = path.get(merges[number].rank).map_or(2.0 * top, |join| join.lambda);
        between.push(Join { rows, lambda: lambda.max(floor) });
        separation.push(merges[number].separation);
    }

    let mut joins = memory::reserved(sample.nearest.len())?;
    let representatives = sample.nearest.iter().map(|&place| sample.rows[place as usize]);
    joins.extend(
        representatives.zip(0..).filter(|(a, b)| a != b).map(|rows| Join { rows, lambda: 0.0 }),
    );
    let ceiling = between.first().map_or(top, |first| first.lambda / LEAST_RISE);
    within_groups(path, groups, |(a, b), lambda| {
        let rows = (sample.rows[a as usize], sample.rows[b as usize]);
        joins.push(Join { rows, lambda: lambda.min(ceiling) });
    });
    joins.extend(between);
    Ok((joins, separation))
}

/// Reports a join whenever the path brings together two parts of one group.
fn within_groups(path: &[Join], groups: &[u32], mut report: impl FnMut((u32, u32), f64)) {
    let rows = groups.len() as u32;
    // For each cluster of the path: a row of each group that has some in it.
    let mut parts: Vec<_> =
        (0..).zip(groups).map(|(row, &group)| BTreeMap::from([(group, row)])).collect();
    let mut sets = Components::singletons(groups.len());
    let components = (1..rows).map(|row| Join { rows: (0, row), lambda: f64::INFINITY });
    for Join { rows: (a, b), lambda } in path.iter().copied().chain(components) {
        let (a, b) = (sets.root(a), sets.root(b));
        let (keeper, other) =
            if parts[a as usize].len() >= parts[b as usize].len() { (a, b) } else { (b, a) };
        if sets.join(keeper, other) {
            for (group, row) in std::mem::take(&mut parts[other as usize]) {
                if let Some(earlier) = parts[keeper as usize].insert(group, row) {
                    report((earlier, row), lambda);
                }
            }
        }
    }
}
