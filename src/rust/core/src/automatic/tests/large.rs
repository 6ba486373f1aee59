//! Data with enough rows for a sample, and data of many clusters.

use super::whole::{assert_same, assert_sound, cluster};
use crate::automatic::constants::LARGE_ROWS;
use crate::automatic::{Clustering, Settings};
use crate::data::{Distance, Points};
use crate::testing::{clouds, dense, normal, partition, sparse, table};
use fastrand::Rng;

const ROWS: usize = LARGE_ROWS + 2000;

fn found_in(points: &Points) -> Clustering {
    let found = cluster(2, &dense(points), &Settings::default()).unwrap();
    assert_sound(&found, points.rows(), &Settings::default());
    found
}

/// Groups of 8, 16, 32 and 64 rows, and then the bulk as group 0.
fn rare_group(row: usize) -> usize {
    if row < 120 { (row + 8).ilog2() as usize - 2 } else { 0 }
}

fn with_rare_groups(columns: usize) -> Points {
    let mut random = Rng::with_seed(1);
    table(ROWS, columns, |row, column| {
        let sign = if rare_group(row) > 2 { -1.0 } else { 1.0 };
        let is_shifted = rare_group(row) > 0 && column == rare_group(row) % 2;
        normal(&mut random) + if is_shifted { 25.0 * sign } else { 0.0 }
    })
}

#[test]
fn groups_too_small_for_the_sample_are_found() {
    for columns in [2, 5, 12] {
        let labels = found_in(&with_rare_groups(columns)).labels;
        assert!(partition(labels) == partition((0..ROWS).map(rare_group)), "{columns}");
    }
}

#[test]
fn sparse_rows_have_a_sample_too() {
    let space = sparse(&with_rare_groups(3), Distance::Euclidean);
    let labels = cluster(2, &space, &Settings::default()).unwrap().labels;
    assert!(partition(labels) == partition((0..ROWS).map(rare_group)));
}

#[test]
fn neither_threads_nor_the_order_of_the_rows_change_the_result() {
    let points = clouds(ROWS, &[[0.0, 0.0], [4.5, 0.0], [0.0, 6.0]], 1);
    let found = found_in(&points);
    assert_eq!(found.separation.len(), 3);
    assert_same(&found, &cluster(3, &dense(&points), &Settings::default()).unwrap());
    let backwards = points.select(&Vec::from_iter((0..ROWS as u32).rev())).unwrap();
    assert!(partition(found_in(&backwards).labels.into_iter().rev()) == partition(found.labels));
}

#[test]
fn the_chance_gaps_of_a_long_line_part_nothing() {
    for seed in 0..3 {
        let mut random = Rng::with_seed(seed);
        let line = table(3 * ROWS, 1, |_, _| random.f64());
        assert_eq!(found_in(&line).separation.len(), 1, "{seed}");
    }
}

#[test]
fn the_sample_of_a_grid_keeps_its_frequencies() {
    let mut random = Rng::with_seed(1);
    let centre = |row: usize, column| if column == 0 { 5.0 * (row % 2) as f64 } else { 0.0 };
    let grid = table(8 * ROWS, 3, |row, column| {
        (7.0 * (centre(row, column) + normal(&mut random))).round()
    });
    let found = found_in(&grid);
    assert!(found.distinct_rows.len() >= LARGE_ROWS);
    assert_eq!(found.separation.len(), 2);
}

#[test]
fn clusters_that_each_touch_all_others_are_kept_apart() {
    let mut random = Rng::with_seed(1);
    let centres = table(60, 64, |_, _| 1.5 * normal(&mut random));
    let points = table(1200, 64, |row, column| centres.row(row % 60)[column] + normal(&mut random));
    assert!(partition(found_in(&points).labels) == partition((0..1200).map(|row| row % 60)));
}

#[test]
fn a_field_of_overlapping_clouds_is_not_one_cluster() {
    let centres = Vec::from_iter((0..9).map(|at| [at % 3, at / 3].map(|x| 3.6 * f64::from(x))));
    let count = found_in(&clouds(27_000, &centres, 1)).separation.len();
    assert!((7..=9).contains(&count), "{count}");
}
