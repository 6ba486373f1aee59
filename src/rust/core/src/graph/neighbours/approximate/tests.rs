//! The approximate search against the exact one.

use super::super::{Accuracy, Neighbour, NeighbourSearch};
use crate::data::{Distance, Points, Space};
use crate::testing::{DISTANCES, blobs, dense, lattice, low_rank, on_threads, sparse, table};

const K: usize = 10;

fn search([queries, targets]: [&Space; 2], k: usize, accuracy: Accuracy) -> Vec<Neighbour> {
    on_threads(2, |run| NeighbourSearch::new(targets, accuracy, run)?.nearest(queries, k, run))
}

/// The share of the rows found that are no farther than the true `k`th. Also checks each list.
fn recall(queries: &Space, targets: &Space, k: usize) -> f64 {
    let [found, exact] = [Accuracy::Approximate, Accuracy::Exact]
        .map(|accuracy| search([queries, targets], k, accuracy));
    let mut hits = 0;
    for (query, (found, exact)) in found.chunks(k).zip(exact.chunks(k)).enumerate() {
        assert!(found.is_sorted_by_key(|near| near.distance));
        for (rank, near) in found.iter().enumerate() {
            assert!(near.distance.is_finite());
            assert!(found[..rank].iter().all(|other| other.row != near.row));
            let distance = queries.to_other(query, targets, near.row as usize);
            hits += usize::from(distance <= exact[k - 1].distance * (1.0 + 1e-6) + 1e-7);
        }
    }
    hits as f64 / found.len() as f64
}

/// The last 200 rows are the other queries.
fn assert_recall(all: &Space) {
    let rows: Vec<u32> = (0..all.rows() as u32).collect();
    let (targets, others) = rows.split_at(rows.len() - 200);
    let [targets, others] = [targets, others].map(|rows| all.select(rows).unwrap());
    let shares =
        [recall(&targets, &targets, K), recall(&others, &targets, K), recall(&others, &targets, 1)];
    assert!(shares.iter().all(|&share| share > 0.95), "{shares:?}");
}

/// Low-rank blobs with about half of the cells zero.
fn clipped(rows: usize) -> Points {
    let points = low_rank(rows, 6, 45, 1);
    table(rows, 45, |row, column| points.row(row)[column].max(0.0))
}

#[test]
fn it_finds_nearly_all_neighbours_under_every_distance() {
    let points = clipped(1200);
    for distance in DISTANCES {
        assert_recall(&Space::dense(points.clone(), distance).unwrap());
        assert_recall(&sparse(&points, distance));
    }
}

#[test]
fn the_distances_are_those_of_the_rows_found() {
    let points = clipped(200);
    for distance in DISTANCES {
        for space in [Space::dense(points.clone(), distance).unwrap(), sparse(&points, distance)] {
            for (at, near) in search([&space; 2], K, Accuracy::Approximate).iter().enumerate() {
                let want = space.between(at / K, near.row as usize);
                assert!(want == 0.0 || (near.distance / want - 1.0).abs() < 1e-2);
            }
        }
    }
}

#[test]
fn dense_rows_may_be_far_from_the_origin() {
    let points = clipped(800);
    assert_recall(&dense(&table(800, 45, |row, column| 1e9 + points.row(row)[column])));
}

#[test]
fn a_huge_outlier_does_not_blur_the_other_rows() {
    let mut points = clipped(800);
    points.flat_mut()[..45].fill(1e12);
    assert_recall(&dense(&points));
    assert_recall(&sparse(&points, Distance::Euclidean));
}

#[test]
fn tiny_tables_and_copies_are_searched_in_full() {
    for rows in [1, 2, 3, 16, 17, 24, 25, 49, 100] {
        for points in [blobs(rows, 9, 1), lattice(rows, 1, 1), table(rows, 3, |_, _| 0.0)] {
            for space in [dense(&points), sparse(&points, Distance::Manhattan)] {
                let first = space.select(&[0]).unwrap();
                assert_eq!([recall(&space, &space, rows), recall(&first, &space, rows)], [1.0; 2]);
            }
        }
    }
}

#[test]
fn any_thread_count_gives_the_same_neighbours() {
    // Enough dense rows that a tree grows in parallel.
    for space in [dense(&blobs(8200, 7, 1)), sparse(&clipped(600), Distance::Correlation)] {
        let others = space.select(&(0..300).collect::<Vec<_>>()).unwrap();
        let found = |threads| {
            on_threads(threads, |run| {
                let search = NeighbourSearch::new(&space, Accuracy::Approximate, run)?;
                Ok([search.nearest(&space, 3, run)?, search.nearest(&others, 3, run)?])
            })
        };
        assert!(found(1) == found(3));
    }
}

#[test]
fn a_sparse_column_may_be_far_from_the_origin() {
    let points = low_rank(800, 6, 45, 1);
    let shifted = table(800, 45, |i, j| points.row(i)[j] + if j == 0 { 1e5 } else { 0.0 });
    assert_recall(&sparse(&shifted, Distance::Euclidean));
}

#[test]
fn sparse_rows_may_be_tiny_beside_an_outlier() {
    let mut points = clipped(600);
    points.flat_mut()[0] = 1e30;
    points.normalise();
    let space = sparse(&points, Distance::Euclidean);
    let [found, exact] =
        [Accuracy::Approximate, Accuracy::Exact].map(|how| search([&space; 2], K, how));
    assert!(found.iter().zip(&exact).filter(|(a, b)| a.row == b.row).count() > 570 * K);
}
