//! K-medians against plain loops.

use super::*;
use crate::data::Metric::{Euclidean, Manhattan, Maximum, Minkowski, Product};
use crate::data::{Metric, Points, select};
use crate::testing::{assert_close, blobs, lattice, on_threads};

const SETTINGS: Settings = Settings { clusters: 11, max_iterations: 500, tolerance: 0.0 };

/// Two categorical columns, one after the other.
fn levels(rows: usize) -> Vec<i32> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..2 * rows).map(|_| random.i32(0..3)).collect()
}

fn fit(
    points: &Points,
    codes: &[i32],
    metric: Metric,
    start: Start,
    threads: usize,
) -> crate::Result<Fit> {
    let by_column: Vec<f64> = points.view().t().iter().copied().collect();
    let distance = Distance { metric, mismatch_costs: vec![0.0, 0.5, 0.7] };
    on_threads(threads, |run| {
        let table = Table::new(&by_column, codes, points.rows(), 4.0, distance)?;
        Ok(best_of(&table, vec![start], SETTINGS, run))
    })
}

#[test]
fn rows_are_at_their_nearest_centre_and_centres_at_their_medians() {
    let points = blobs(1100, 3, 1);
    let metrics = [Euclidean, Manhattan, Maximum, Minkowski(2.5), Product];
    let cases = metrics.map(|metric| [(metric, vec![]), (metric, levels(1100))]);
    for (metric, codes) in cases.into_iter().flatten() {
        let Fit { centres, assignment, ending, .. } =
            fit(&points, &codes, metric, Start::FarthestFrom(5), 2).unwrap();
        let distance = |row: usize, centre: usize| {
            let (a, b) = (points.row(row), &centres.numbers.row(centre).to_vec());
            let cosine =
                || metric.between(a, b) / (metric.between(a, a) * metric.between(b, b)).sqrt();
            let levels = codes.chunks(1100).zip(centres.codes.row(centre));
            let differing = levels.filter(|(column, level)| column[row] != **level);
            [0.0, 0.5, 0.7][differing.count()]
                + if metric == Product { 1.0 - cosine() } else { metric.between(a, b) }
        };
        for row in 0..1100 {
            let least = (0..11).map(|centre| distance(row, centre)).fold(f64::INFINITY, f64::min);
            assert_close(assignment.distances[row], least, 1e-9);
            assert_close(distance(row, assignment.labels[row] as usize), least, 1e-9);
        }
        assert_ne!(ending, Ending::OutOfIterations);
        for centre in (0..11).filter(|_| ending == Ending::Settled) {
            let members = (0..1100).filter(|&row| assignment.labels[row] as usize == centre);
            let mut values: Vec<f64> = members.map(|row| points.row(row)[2]).collect();
            assert_eq!(Some(centres.numbers[[centre, 2]]), select::median(&mut values));
        }
    }
}

#[test]
fn any_thread_count_gives_the_same_bits() {
    let fit = |threads| {
        fit(&blobs(5000, 4, 1), &levels(5000), Euclidean, Start::FarthestFrom(0), threads)
    };
    assert!(fit(1) == fit(3));
}

#[test]
fn equal_starts_are_moved_apart_unless_the_rows_are_too_few() {
    let found = fit(&lattice(300, 2, 1), &[], Manhattan, Start::Rows(vec![0; 11]), 1).unwrap();
    assert!((0..11).all(|label| found.assignment.labels.contains(&label)));
    for start in [Start::Rows(vec![0; 11]), Start::FarthestFrom(0), Start::Drawn(vec![0.5; 11])] {
        let refusal = fit(&lattice(300, 1, 1), &[], Manhattan, start, 1).unwrap_err();
        assert!(refusal.to_string().ends_with("only 5."));
    }
}

#[test]
fn drawn_starts_pass_over_an_outlier_that_the_farthest_rule_takes() {
    let column: Vec<f64> = [[0.0; 20], [10.0; 20]].concat().into_iter().chain([60.0]).collect();
    let second_centre = |start: Start| {
        let distance = Distance { metric: Manhattan, mismatch_costs: vec![0.0] };
        on_threads(1, |run| {
            let table = Table::new(&column, &[], 41, 1.0, distance)?;
            Ok(start.centres(&table, 2, run)?.numbers[[1, 0]])
        })
    };
    assert_eq!(second_centre(Start::FarthestFrom(0)), 60.0);
    // From row 0, the outlier holds the last 60 of a total distance of 260.
    assert_eq!(second_centre(Start::Drawn(vec![0.0, 0.99, 0.8])), 60.0);
    assert_eq!(second_centre(Start::Drawn(vec![0.0, 0.99, 0.0])), 10.0);
}
