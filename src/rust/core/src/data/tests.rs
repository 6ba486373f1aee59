//! Spaces, coordinates and imputation against plain versions of the same maths.

use super::*;
use crate::testing::{DISTANCES, assert_close, blobs, clouds, dense, lattice, low_rank};
use crate::testing::{on_threads, partition, sparse, table, triangle};
use fastrand::Rng;

/// The chord between two directions is `sqrt(2 - 2 cos)`. Rows without one are alike, and at a
/// right angle to all others.
fn plain_distance(distance: Distance, a: &[f64], b: &[f64]) -> f64 {
    let gaps = a.iter().zip(b).map(|(x, y)| (x - y).abs());
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x * y).sum::<f64>();
    let centred = |row: &[f64]| -> Vec<f64> {
        let mean = row.iter().sum::<f64>() / row.len() as f64;
        row.iter().map(|x| x - mean).collect()
    };
    let (a, b) = match distance {
        Distance::Euclidean => return gaps.map(|gap| gap * gap).sum::<f64>().sqrt(),
        Distance::Manhattan => return gaps.sum(),
        Distance::Cosine => (a.to_vec(), b.to_vec()),
        Distance::Correlation => (centred(a), centred(b)),
    };
    let cosine = match [dot(&a, &a), dot(&b, &b)].map(|squares| squares < 1e-20) {
        [true, true] => 1.0,
        [false, false] => dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt(),
        _ => 0.0,
    };
    (2.0 - 2.0 * cosine).max(0.0).sqrt()
}

/// Half of the cells are zero. The first row is all zero, and the second is constant.
fn patchy(rows: usize, columns: usize, seed: u64) -> Points {
    let mut random = Rng::with_seed(seed);
    table(rows, columns, |row, _| match row {
        0 => 0.0,
        1 => 0.1,
        _ => f64::from(random.u8(..2)) * (random.f64() - 0.3),
    })
}

#[test]
fn every_space_measures_the_textbook_distances() {
    let chosen = [20, 1, 0, 7, 7, 3, 12, 19, 5, 2, 11];
    for (seed, columns) in (0..).zip([1, 2, 3, 9, 40]) {
        let points = patchy(21, columns, seed);
        for distance in DISTANCES {
            let full = Space::dense(points.clone(), distance).unwrap();
            let doubled: Vec<f64> = triangle(&full).iter().map(|length| 2.0 * length).collect();
            for space in [full, sparse(&points, distance), Space::precomputed(&doubled, 21, 2.0)] {
                let targets = space.select(&chosen).unwrap();
                let mut scanned = vec![0.0; 21 * chosen.len()];
                let keep = |found: &[f64], out: &mut [f64]| out.copy_from_slice(found);
                on_threads(2, |run| space.scan(&targets, &mut scanned, keep, run));
                for (at, scanned) in scanned.into_iter().enumerate() {
                    let (a, place) = (at / chosen.len(), at % chosen.len());
                    let b = chosen[place] as usize;
                    let want = plain_distance(distance, points.row(a), points.row(b));
                    for got in [scanned, space.between(a, b), space.to_other(a, &targets, place)] {
                        assert!((got - want).abs() < 1e-6, "{distance:?}: {got}, not {want}");
                    }
                }
            }
        }
    }
}

#[test]
fn angles_do_not_depend_on_the_size_of_a_row() {
    let points = patchy(12, 6, 1);
    let scaled =
        table(12, 6, |row, column| points.row(row)[column] * [1e-200, 1.0, 1e200][row % 3]);
    for distance in [Distance::Cosine, Distance::Correlation] {
        let want = triangle(&Space::dense(points.clone(), distance).unwrap());
        for space in [Space::dense(scaled.clone(), distance).unwrap(), sparse(&scaled, distance)] {
            assert!(squared_distance(&triangle(&space), &want) < 1e-12);
        }
    }
}

#[test]
fn every_space_finds_the_same_copies() {
    let points = lattice(150, 2, 1);
    let want = partition((0..150).map(|row| format!("{:?}", points.row(row))));
    let lengths = triangle(&dense(&points));
    for space in [
        dense(&points),
        sparse(&points, Distance::Euclidean),
        Space::precomputed(&lengths, 150, 1.0),
    ] {
        let (copies, mut firsts) = (space.copies().unwrap(), vec![0; 150]);
        for group in copies.groups() {
            group.iter().for_each(|&row| firsts[row as usize] = group[0] as usize);
        }
        assert_eq!(firsts, want);
    }
}

#[test]
fn principal_coordinates_keep_the_distances_of_low_rank_data() {
    for (rows, rank, columns) in [(2, 1, 5), (60, 1, 1), (300, 3, 3), (90, 5, 30), (450, 4, 20)] {
        let points = low_rank(rows, rank, columns, 1);
        let want = triangle(&dense(&points));
        for space in [
            dense(&points),
            sparse(&points, Distance::Euclidean),
            Space::precomputed(&want, rows, 1.0),
        ] {
            let found = coordinates_of(&space, 12);
            assert_eq!(found.columns(), rank);
            let got = triangle(&dense(&found));
            got.iter().zip(&want).for_each(|(&got, &want)| assert_close(got, want, 1e-6));
        }
    }
}

#[test]
fn projecting_dense_rows_matches_placing_them_by_their_distances() {
    let points = blobs(500, 30, 1);
    let want = triangle(&dense(&coordinates_of(&sparse(&points, Distance::Euclidean), 5)));
    let got = triangle(&dense(&coordinates_of(&dense(&points), 5)));
    got.iter().zip(&want).for_each(|(&got, &want)| assert_close(got, want, 1e-6));
}

#[test]
fn constant_columns_are_dropped_unless_all_are() {
    let cell = |row: usize, column: usize| (column + column % 2 * row / 4) as f64;
    let kept = table(5, 2, |row, column| cell(row, 2 * column + 1));
    assert_eq!(table(5, 5, cell).varying().view(), kept.view());
    assert_eq!(table(1, 5, cell).varying().columns(), 5);
}

#[test]
fn the_widest_coordinates_come_first() {
    let space = dense(&blobs(80, 9, 1));
    let found = coordinates_of(&space, 4);
    let spreads: Vec<f64> = found.view().columns().into_iter().map(|x| x.dot(&x)).collect();
    assert!(spreads.len() == 4 && spreads.is_sorted_by(|a, b| a > b));
}

#[test]
fn rows_that_are_all_alike_get_one_coordinate_of_zero() {
    for rows in [1, 7] {
        let space = dense(&table(rows, 3, |_, _| 0.7));
        let found = coordinates_of(&space, 12);
        assert_eq!(found.flat(), vec![0.0; rows]);
    }
}

#[test]
fn a_missing_cell_is_the_median_of_the_five_nearest_donors() {
    let (donors, whole) = (blobs(70, 4, 1), blobs(90, 4, 1));
    let is_missing = |row: usize, column: usize| (row % 15) >> column & 1 == 1;
    let mut points = table(90, 4, |i, j| if is_missing(i, j) { f64::NAN } else { whole.row(i)[j] });
    on_threads(2, |run| impute(&mut points, Some(&donors), Filling::Median, run));
    let want = table(90, 4, |row, column| {
        if !is_missing(row, column) {
            return whole.row(row)[column];
        }
        let apart = |donor: usize| -> f64 {
            let known = (0..4).filter(|&at| !is_missing(row, at));
            known.map(|at| (whole.row(row)[at] - donors.row(donor)[at]).powi(2)).sum()
        };
        let mut nearest: Vec<usize> = (0..70).collect();
        nearest.sort_by(|&a, &b| apart(a).total_cmp(&apart(b)));
        let mut values: Vec<f64> = nearest[..5].iter().map(|&at| donors.row(at)[column]).collect();
        values.sort_by(f64::total_cmp);
        values[2]
    });
    assert_eq!(points, want);
}

#[test]
fn rows_fill_each_other_from_their_own_cluster() {
    let whole = clouds(300, &[[0.0, 50.0], [50.0, 0.0], [100.0, 100.0]], 1);
    let mut points = table(300, 2, |i, j| if i % 5 == j { f64::NAN } else { whole.row(i)[j] });
    on_threads(1, |run| impute(&mut points, None, Filling::Median, run));
    assert!(points.flat().iter().zip(whole.flat()).all(|(got, want)| (got - want).abs() < 8.0));
}

#[test]
fn a_column_with_one_value_gives_it_to_every_row() {
    let mut points = Points::from_rows(vec![1.0, f64::NAN, 2.0, 7.0, 3.0, f64::NAN], 2);
    on_threads(1, |run| impute(&mut points, None, Filling::Median, run));
    assert_eq!(points.flat(), [1.0, 7.0, 2.0, 7.0, 3.0, 7.0]);
}

#[test]
fn a_long_table_has_donors_wherever_its_known_cells_are() {
    let is_known = |row: usize, column: usize| [true, row % 2 == 1, row == 3][column];
    let value = |row: usize, column: usize| [[1.0, 5.0, 9.0], [2.0, 7.0, 9.0]][row / 4000][column];
    let mut points = table(8000, 3, |i, j| if is_known(i, j) { value(i, j) } else { f64::NAN });
    on_threads(2, |run| impute(&mut points, None, Filling::Median, run));
    assert!(points == table(8000, 3, value));
}

#[test]
fn distances_whose_squares_all_but_vanish_still_give_coordinates() {
    let mut points = clouds(901, &[[0.0, 0.0], [0.0, 6.0], [0.0, 12.0], [6.0, 6.0]], 1);
    points.flat_mut()[1800] = 1e160;
    points.normalise();
    let found = coordinates_of(&dense(&points), 12);
    assert!(found.flat().iter().all(|x| x.is_finite()));
}

fn coordinates_of(space: &Space, most: usize) -> Points {
    let all: Vec<u32> = (0..space.rows() as u32).collect();
    on_threads(2, |run| principal_coordinates(space, &all, most, run))
}
