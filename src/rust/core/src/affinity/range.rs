//! The preferences between which the number of clusters can change.

use super::source::{MOST_FOLDS, Similarities};
use crate::Result;
use crate::run::{Run, memory};
use rayon::prelude::*;

/// The ends of the range. Forbidden pairs add nothing to any sum, and the diagonal counts as 0.
#[derive(Debug, PartialEq)]
pub struct PreferenceRange {
    /// Below this, one cluster beats two.
    pub low: f64,
    /// The largest similarity: above it every row is best alone. `-inf` if no pair is permitted.
    pub high: f64,
    pub has_forbidden: bool,
}

/// Finds the range for square similarities. Unless `exact`, the score of two clusters is replaced
/// by a bound, which takes one pass and not one for each row.
pub fn preference_range(
    similarities: &Similarities,
    exact: bool,
    run: &Run,
) -> Result<PreferenceRange> {
    let rows = similarities.rows();
    // Each of the parts sums all columns, in a list that cannot report a failed allocation.
    memory::ensure(8 * (MOST_FOLDS + 4) * rows)?;
    let start = || (vec![0.0; rows], Vec::new(), 0);
    let parts = similarities.fold_rows(run, start, |(sums, bests, pairs), row, view| {
        similarities.check_row(row, view)?;
        let mut best = f64::NEG_INFINITY;
        for (column, value) in view.entries() {
            sums[column as usize] += value;
            (best, *pairs) = (best.max(value), *pairs + 1);
        }
        bests.extend(best.is_finite().then_some(best));
        Ok(())
    })?;
    let (mut sums, mut bests, mut pairs) = start();
    for part in parts {
        sums.iter_mut().zip(part.0).for_each(|(sum, term)| *sum += term);
        bests.extend(part.1);
        pairs += part.2;
    }
    bests.sort_unstable_by(f64::total_cmp);

    let one_cluster = sums.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    // At best, every row but the two exemplars joins the row that it likes most.
    let two_clusters =
        if exact { best_two(similarities, &sums, run)? } else { bests.iter().skip(2).sum() };
    Ok(PreferenceRange {
        low: one_cluster - two_clusters,
        high: bests.last().copied().unwrap_or(f64::NEG_INFINITY),
        has_forbidden: pairs < rows * (rows - 1),
    })
}

/// The best score of two exemplars: both column sums, less the worse value of each row with both.
fn best_two(similarities: &Similarities, sums: &[f64], run: &Run) -> Result<f64> {
    let parts = similarities.fold_rows(run, Vec::new, |rows, row, view| {
        let mut entries = memory::reserved(view.values().len() + 1)?;
        entries.extend(view.entries());
        let diagonal = entries.partition_point(|&(column, _)| column < row as u32);
        entries.insert(diagonal, (row as u32, 0.0));
        rows.push(entries);
        Ok(())
    })?;
    let rows: Vec<Vec<(u32, f64)>> = parts.into_iter().flatten().collect();
    let best_with = |first: usize| {
        run.check()?;
        let mut scores = memory::collect(sums.iter().copied())?;
        for entries in &rows {
            if let Ok(place) = entries.binary_search_by_key(&(first as u32), |&(column, _)| column)
            {
                let own = entries[place].1;
                for &(column, value) in &entries[place + 1..] {
                    scores[column as usize] -= if value < own { value } else { own };
                }
            }
        }
        Ok(sums[first] + scores[first + 1..].iter().copied().fold(f64::NEG_INFINITY, f64::max))
    };
    let scores = (0..rows.len()).into_par_iter().map(best_with);
    scores.try_reduce(|| f64::NEG_INFINITY, |a, b| Ok(a.max(b)))
}
