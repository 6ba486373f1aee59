//! The typical distance between rows.

use super::{Metric, Points, select};
use crate::Result;
use crate::run::{Run, memory};
use rayon::prelude::*;

const EXACT_UP_TO_ROWS: usize = 2000;
const SAMPLE_BATCHES: u64 = 128;
const PAIRS_PER_BATCH: usize = 1024;

/// The distances of all pairs of rows up to 2,000 rows, and of a fixed sample of pairs above. One
/// that is not defined counts as 0.
pub fn pair_distances(points: &Points, metric: Metric, run: &Run) -> Result<Vec<f64>> {
    let measure = |a: usize, b: usize| match metric {
        Metric::Euclidean => points.squared_distance(a, b).sqrt(),
        _ => metric.between(points.row(a), points.row(b)).max(0.0),
    };
    if points.rows() <= EXACT_UP_TO_ROWS {
        all_distances(points.rows(), measure, run)
    } else {
        sampled_distances(points.rows() as u64, measure, run)
    }
}

/// The median of the Euclidean [`pair_distances`].
/// When most pairs are copies, it is the median of the non-zero distances. It is 0 only
/// when all rows are equal.
pub fn median_distance(points: &Points, run: &Run) -> Result<f64> {
    let mut distances = pair_distances(points, Metric::Euclidean, run)?;
    if let Some(median) = select::median(&mut distances).filter(|&median| median > 0.0) {
        return Ok(median);
    }
    distances.retain(|&distance| distance > 0.0);
    if distances.is_empty() {
        // A sample can miss the few rows that differ; each of them differs from the first or is it.
        let from_first = (1..points.rows()).map(|row| points.squared_distance(0, row).sqrt());
        distances = memory::collect(from_first.filter(|&distance| distance > 0.0))?;
    }
    Ok(select::median(&mut distances).unwrap_or(0.0))
}

fn all_distances(
    rows: usize,
    measure: impl Fn(usize, usize) -> f64 + Sync,
    run: &Run,
) -> Result<Vec<f64>> {
    let mut distances = memory::filled(0.0, rows * (rows - 1) / 2)?;
    let mut rest = distances.as_mut_slice();
    let triangle: Vec<_> = (0..rows).filter_map(|row| rest.split_off_mut(..row)).collect();
    triangle.into_par_iter().enumerate().try_for_each(|(a, row)| {
        for (b, distance) in row.iter_mut().enumerate() {
            *distance = measure(a, b);
        }
        run.check()
    })?;
    Ok(distances)
}

fn sampled_distances(
    rows: u64,
    measure: impl Fn(usize, usize) -> f64 + Sync,
    run: &Run,
) -> Result<Vec<f64>> {
    let mut distances = vec![0.0; SAMPLE_BATCHES as usize * PAIRS_PER_BATCH];
    let batches = distances.par_chunks_mut(PAIRS_PER_BATCH).enumerate();
    batches.try_for_each(|(seed, batch)| {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        for distance in batch {
            let a = random.u64(..rows);
            let b = (a + random.u64(1..rows)) % rows;
            *distance = measure(a as usize, b as usize);
        }
        run.check()
    })?;
    Ok(distances)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, blobs, on_threads};

    fn median_of(column: &[f64]) -> f64 {
        let points = Points::from_columns(column, column.len(), 1).unwrap();
        on_threads(2, |run| median_distance(&points, run))
    }

    #[test]
    fn few_rows_give_the_exact_median() {
        assert_eq!(median_of(&[0.0, 1.0, 4.0, 10.0]), 5.0);
        assert_eq!(median_of(&[3.0]), 0.0);
    }

    #[test]
    fn copies_do_not_make_the_median_zero() {
        for rows in [20, 1_000_000] {
            let mut column = vec![1.0; rows];
            assert_eq!(median_of(&column), 0.0);
            column[7] = 4.0;
            assert_eq!(median_of(&column), 3.0);
        }
    }

    #[test]
    fn the_sample_is_close_to_all_pairs() {
        let points = blobs(2500, 3, 1);
        let mut all = on_threads(2, |run| {
            all_distances(2500, |a, b| points.squared_distance(a, b).sqrt(), run)
        });
        let sampled = on_threads(2, |run| median_distance(&points, run));
        assert_close(sampled, select::median(&mut all).unwrap(), 0.01);
    }
}
