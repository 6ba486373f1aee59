//! The search against brute force.

use super::*;
use crate::affinity::source::DenseMatrix;
use crate::affinity::tests::{by_column, formula, matrix_of, negated, random_matrix, sparse};
use crate::data::{Metric, select};
use crate::testing::{assert_close, blobs, lattice, on_threads, table};
use ndarray::Array2;

const FREE: RefineSettings =
    RefineSettings { search: true, count: None, release_stranded: true, seed: 1 };

/// The rows that have no permitted exemplar, and the net similarity of the rest.
fn plain_score(matrix: &Array2<f64>, preferences: &[f64], exemplars: &[usize]) -> (usize, f64) {
    let best = |row: usize| exemplars.iter().map(|&to| matrix[[row, to]]).fold(f64::MIN, f64::max);
    let value = |row: usize| if exemplars.contains(&row) { preferences[row] } else { best(row) };
    let (served, unserved): (Vec<_>, Vec<_>) =
        (0..matrix.nrows()).map(value).partition(|&value| value > f64::MIN);
    (unserved.len(), served.iter().sum())
}

fn beats(a: (usize, f64), b: (usize, f64)) -> bool {
    a.0 < b.0 || (a.0 == b.0 && a.1 > b.1 + 1e-7 * b.1.abs())
}

fn exemplars(found: &Refinement) -> Vec<usize> {
    let all = found.clustering.exemplar_of.iter().enumerate();
    all.filter(|&(row, &to)| row == to as usize).map(|(row, _)| row).collect()
}

fn net(found: &Refinement) -> f64 {
    found.clustering.similarity + found.clustering.preference
}

fn from_singletons(
    source: &dyn Source,
    preferences: &[f64],
    settings: RefineSettings,
) -> Refinement {
    let alone: Vec<u32> = (0..preferences.len() as u32).collect();
    on_threads(2, |run| refine(source, preferences, &alone, settings, run))
}

fn random_preferences(random: &mut fastrand::Rng, rows: usize) -> Vec<f64> {
    let (level, spread) = (-(10_f64.powf(4.0 * random.f64() - 2.0)), f64::from(random.u8(..2)));
    (0..rows).map(|_| level * (1.0 + spread * random.f64())).collect()
}

#[test]
fn no_single_move_improves_a_small_result() {
    let mut random = fastrand::Rng::with_seed(1);
    for case in 0..120 {
        let rows = random.usize(1..45);
        let matrix = random_matrix(&mut random, rows);
        let preferences = random_preferences(&mut random, rows);
        let count = (case % 2 == 0).then(|| random.usize(1..=rows));
        let (values, listed) = (by_column(&matrix), sparse(&matrix));
        let dense = DenseMatrix::new(&values, rows, false);
        let source: &dyn Source = if case % 3 == 0 { &listed } else { &dense };
        let start: Vec<u32> = (0..rows as u32).map(|row| row * (case / 2 % 2)).collect();
        let settings = RefineSettings { count, ..FREE };
        let found = on_threads(2, |run| refine(source, &preferences, &start, settings, run));

        let chosen = exemplars(&found);
        let score = plain_score(&matrix, &preferences, &chosen);
        assert!(count.map_or(score.0 == 0, |count| count == chosen.len()) && found.gain >= 0.0);
        if score.0 == 0 {
            assert_close(net(&found), score.1, 1e-9);
        }
        let others = (0..rows).filter(|row| !chosen.contains(row));
        for added in others.map(Some).chain([None]) {
            for dropped in chosen.iter().map(Some).chain([None]) {
                let kept = chosen.iter().filter(|&row| Some(row) != dropped);
                let moved: Vec<usize> = kept.copied().chain(added).collect();
                let is_permitted = count.is_none_or(|count| count == moved.len());
                let is_better = beats(plain_score(&matrix, &preferences, &moved), score);
                assert!(!(is_permitted && is_better), "case {case}: {added:?} for {dropped:?}");
            }
        }
    }
}

#[test]
fn tiny_problems_get_the_best_of_all_subsets() {
    let mut random = fastrand::Rng::with_seed(2);
    for case in 0..60 {
        let (rows, count) = (11, (case % 2 == 0).then(|| random.usize(1..6)));
        let matrix = random_matrix(&mut random, rows);
        let (preferences, values) = (random_preferences(&mut random, rows), by_column(&matrix));
        let source = DenseMatrix::new(&values, rows, false);
        let found = from_singletons(&source, &preferences, RefineSettings { count, ..FREE });
        let score = plain_score(&matrix, &preferences, &exemplars(&found));
        for subset in 1..1 << rows {
            let chosen: Vec<usize> = (0..rows).filter(|row| subset >> row & 1 == 1).collect();
            if count.is_none_or(|count| count == chosen.len()) {
                assert!(!beats(plain_score(&matrix, &preferences, &chosen), score), "case {case}");
            }
        }
    }
}

#[test]
fn every_row_ends_with_the_first_of_its_most_similar_exemplars() {
    for (points, metric) in [
        (blobs(6000, 2, 1), Metric::SquaredEuclidean),
        (lattice(6000, 7, 1), Metric::Manhattan),
        (blobs(6000, 3, 2), Metric::Minkowski(0.5)),
    ] {
        let source = negated(&points, &points, metric, 1.0);
        // So many exemplars that a row does not look at them all.
        let start: Vec<u32> =
            (0..6000).map(|row| if row < 500 { row } else { row % 500 }).collect();
        let settings = RefineSettings { search: false, release_stranded: false, ..FREE };
        let first = on_threads(2, |run| refine(&source, &[-1.0; 6000], &start, settings, run));
        let start = &first.clustering.exemplar_of;
        let again = on_threads(2, |run| refine(&source, &[-1.0; 6000], start, settings, run));
        for (row, &exemplar) in start.iter().enumerate().skip(500) {
            let values = (0..500).map(|to| (to, source.value(row, to as usize)));
            assert_eq!(select::first_highest(values).unwrap().0, exemplar);
        }
        assert_eq!(first, again);
    }
}

#[test]
fn a_large_search_gains_what_it_reports_on_any_number_of_threads() {
    let (source, preferences) = (formula(&blobs(2500, 3, 1)), [-3.0; 2500]);
    let start: Vec<u32> = (0..2500).map(|row| row % 4).collect();
    for count in [None, Some(300)] {
        let on = |threads, search| {
            let settings = RefineSettings { search, count, ..FREE };
            on_threads(threads, |run| refine(&source, &preferences, &start, settings, run))
        };
        let (before, after) = (on(1, false), on(1, true));
        assert!(after.gain > 0.0);
        assert_close(net(&after), net(&before) + after.gain, 1e-12);
        let plain = plain_score(&matrix_of(&source), &preferences, &exemplars(&after));
        assert_close(net(&after), plain.1, 1e-12);
        assert_eq!(after, on(3, true));
    }
}

#[test]
fn a_row_that_refuses_is_never_an_exemplar() {
    let source = formula(&blobs(200, 2, 1));
    let preference = |row| if row % 50 == 7 { -1e4 } else { f64::NEG_INFINITY };
    let preferences: Vec<f64> = (0..200).map(preference).collect();
    for count in [None, Some(3)] {
        let found = from_singletons(&source, &preferences, RefineSettings { count, ..FREE });
        assert!(exemplars(&found).iter().all(|row| row % 50 == 7) && net(&found).is_finite());
    }
}

#[test]
fn a_fixed_count_does_not_depend_on_a_common_preference() {
    let source = formula(&table(150, 2, |row, column| 1e3 * ((row * row + column) as f64).sin()));
    let settings = RefineSettings { count: Some(5), ..FREE };
    let with = |preference| exemplars(&from_singletons(&source, &[preference; 150], settings));
    assert_eq!([with(0.0), with(-1e20)], [with(-1e6), with(-1e6)]);
}

#[test]
fn copies_end_in_one_cluster_and_a_row_without_any_choice_stays_alone() {
    let copies = formula(&table(30, 1, |row, _| (row / 20) as f64));
    assert_eq!(exemplars(&from_singletons(&copies, &[0.0; 30], FREE)).len(), 2);
    let never = f64::NEG_INFINITY;
    let values = [0.0, never, never, 0.0];
    let found = from_singletons(&DenseMatrix::new(&values, 2, true), &[-1.0, never], FREE);
    assert_eq!(found.clustering.exemplar_of, [0, 1]);
}
