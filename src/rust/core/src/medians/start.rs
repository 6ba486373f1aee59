//! The first centres of a run.

use super::centres::Centres;
use super::table::Table;
use crate::run::Run;
use crate::run::simd::sum_in_lanes;
use crate::{Error, Result};

/// A way to pick the first centres.
#[derive(Debug, Clone)]
pub enum Start {
    Rows(Vec<u32>),
    /// This row, and then again and again the row that is farthest from those taken.
    FarthestFrom(u32),
    /// Uniform numbers from 0 to 1: one for the first row, and equally many for each later centre.
    /// Each of those draws a row by its distance from the centres so far, and the row that lowers
    /// the total most is taken. An outlier is thus taken only as often as it is worth a centre.
    Drawn(Vec<f64>),
    Centres(Centres),
}

impl Start {
    pub(super) fn centres(self, table: &Table, count: usize, run: &Run) -> Result<Centres> {
        match self {
            Self::Rows(rows) => Ok(table.centres_at(&rows)),
            Self::FarthestFrom(first) => choose_greedily(table, first, count, run, |_, nearest| {
                Vec::from_iter(farthest(nearest))
            }),
            Self::Drawn(draws) => {
                let first = ((draws[0] * table.rows as f64) as usize).min(table.rows - 1);
                let tries = (draws.len() - 1) / (count - 1).max(1);
                choose_greedily(table, first as u32, count, run, |taken, nearest| {
                    let shares = &draws[1 + (taken - 1) * tries..][..tries];
                    shares.iter().filter_map(|&share| row_at_share(nearest, share)).collect()
                })
            }
            Self::Centres(centres) => Ok(centres),
        }
    }
}

/// Takes rows one by one. `propose` is given the number taken and each row's distance from the
/// nearest of them, and the proposal that leaves the least total distance is taken next.
fn choose_greedily(
    table: &Table,
    first: u32,
    count: usize,
    run: &Run,
    propose: impl Fn(usize, &[f64]) -> Vec<u32>,
) -> Result<Centres> {
    let distances_to =
        |row| table.assign(&table.centres_at(&[row]), run).map(|found| found.distances);
    let (mut rows, mut nearest) = (vec![first], distances_to(first)?);
    while rows.len() < count {
        let mut best: Option<(f64, u32, Vec<f64>)> = None;
        for row in propose(rows.len(), &nearest) {
            let mut after = distances_to(row)?;
            after.iter_mut().zip(&nearest).for_each(|(new, old)| *new = old.min(*new));
            let total = sum_in_lanes(&after);
            best = best.filter(|best| best.0 <= total).or(Some((total, row, after)));
        }
        let (_, row, after) = best.ok_or_else(|| too_few_rows(rows.len(), count))?;
        rows.push(row);
        nearest = after;
    }
    Ok(table.centres_at(&rows))
}

/// The row at which the running sum of the distances passes this share of their total. If rounding
/// or overflow keeps it from passing, the farthest.
fn row_at_share(distances: &[f64], share: f64) -> Option<u32> {
    let mut left = share * sum_in_lanes(distances);
    let passes = |distance: &f64| {
        left -= distance;
        left < 0.0
    };
    distances.iter().position(passes).map(|row| row as u32).or_else(|| farthest(distances))
}

/// The first row at the greatest distance, if that is not 0.
pub(super) fn farthest(distances: &[f64]) -> Option<u32> {
    let further = |best: (u32, f64), (row, &distance): (u32, &f64)| {
        if distance > best.1 { (row, distance) } else { best }
    };
    let (row, distance) = (0..).zip(distances).fold((0, 0.0), further);
    (distance > 0.0).then_some(row)
}

/// The error for more clusters than there are distinct rows.
pub(super) fn too_few_rows(distinct: usize, wanted: usize) -> Error {
    Error::Invalid(format!(
        "`n_clusters` is {wanted}, but the number of rows that are distinct under this distance is \
         only {distinct}."
    ))
}
