//! Neighbourhoods, and the adaptive weights on them.

use super::neighbours::Accuracy;
use super::*;
use crate::data::{Distance, Points};
use crate::testing::{assert_close, blobs, clouds, dense, lattice, listed_neighbours};
use crate::testing::{neighbourhoods, on_threads, sparse, table};
use std::collections::{BTreeMap, BTreeSet};

fn entries(lists: &Neighbourhoods, row: usize) -> Vec<(u32, f64)> {
    lists.of(row).iter().map(|other| (other.row, other.distance)).collect()
}

#[test]
fn a_search_lists_the_nearest_other_rows() {
    for (points, k) in [(blobs(60, 3, 1), 7), (lattice(90, 1, 1), 4), (blobs(5, 9, 1), 20)] {
        let lists = neighbourhoods(&points, k);
        for row in 0..points.rows() {
            let others = (0..points.rows()).filter(|&other| other != row);
            let mut want: Vec<_> = others.map(|b| points.squared_distance(row, b).sqrt()).collect();
            want.sort_by(f64::total_cmp);
            assert_eq!(lists.of(row).len(), k.min(want.len()));
            for (other, want) in lists.of(row).iter().zip(want) {
                assert_ne!(other.row as usize, row);
                assert_close(other.distance, want, 1e-12);
            }
        }
    }
}

#[test]
fn given_lists_are_sorted_and_lose_repeats_and_the_row_itself() {
    let space = dense(&Points::from_rows(vec![0.0, 1.0, 3.0, 7.0], 1));
    let mut given = listed_neighbours([vec![3, 0, 2, 1, 1], vec![1], vec![], vec![0]]);
    let lists = Neighbourhoods::from_lists(&space, &given, 2).unwrap();
    let got: Vec<_> = (0..4).map(|row| entries(&lists, row)).collect();
    assert_eq!(got, [vec![(1, 1.0), (2, 3.0)], vec![], vec![], vec![(0, 7.0)]]);
    assert!(lists.radii(2).iter().all(|&radius| radius > 0.0));

    given.distances = Some(vec![0.25, 0.0, 1.5, 1.0, 0.5, 0.0, 1.0]);
    let lists = Neighbourhoods::from_lists(&space, &given, 2).unwrap();
    assert_eq!(entries(&lists, 0), [(3, 0.25), (1, 0.5)]);
}

#[test]
fn widening_adds_the_neighbours_of_neighbours_after_the_given_ones() {
    let space = dense(&Points::from_rows(vec![0.0, 1.0, 2.0, 5.0, 9.0], 1));
    let given = listed_neighbours([vec![1, 3], vec![0, 2], vec![1], vec![4], vec![]]);
    let lists = Neighbourhoods::from_lists(&space, &given, 4).unwrap();
    let wide = lists.widen(4).unwrap();
    assert_eq!(entries(&wide, 0), [(1, 1.0), (2, 5.0), (3, 5.0), (4, 9.0)]);
    assert_eq!(entries(&wide, 2), [(1, 1.0), (0, 2.0)]);
    assert_eq!(entries(&wide, 4), []);
    assert_eq!(entries(&lists.widen(2).unwrap(), 0), entries(&lists, 0));
}

#[test]
fn the_kernel_follows_its_formula() {
    let (rows, k) = (120, 10);
    let points = blobs(rows, 3, 1);
    let lists = neighbourhoods(&points, 14);
    let (plain, shared) =
        (AdaptiveKernel::new(&lists, k), AdaptiveKernel::new(&lists, k).with_overlaps().unwrap());
    let scale = |row: usize| lists.of(row)[6].distance;
    let unit = (0..rows).map(|row| scale(row).powf(1.0 / rows as f64)).product::<f64>();
    let near = |row: usize| -> BTreeSet<usize> {
        lists.first(row, k).iter().map(|other| other.row as usize).chain([row]).collect()
    };
    let near: Vec<_> = (0..rows).map(near).collect();
    for (a, b) in (0..rows).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let ways = u8::from(near[a].contains(&b)) + u8::from(near[b].contains(&a));
        let gaussian = (-points.squared_distance(a, b) / (scale(a) * scale(b))).exp();
        let want = f64::from(ways) * gaussian * unit / scale(a).max(scale(b));
        let jaccard = (&near[a] & &near[b]).len() as f64 / (&near[a] | &near[b]).len() as f64;
        assert_close(plain.between(a, b), want, 1e-9);
        assert_close(shared.between(b, a), want * jaccard, 1e-6);
    }
    assert_eq!((plain.edges().count(), plain.weight(0, k)), (rows * k, 0.0));
}

#[test]
fn only_the_edges_between_two_spirals_are_dropped() {
    // Rows are about 0.5 apart along an arm, and the arms about 3.
    let spirals = table(600, 2, |row, column| {
        let angle = (9.0 + (row / 2) as f64).sqrt();
        [1.0, -1.0][row % 2] * angle * [angle.cos(), angle.sin()][column]
    });
    let count = |lists: &Neighbourhoods, side: usize| -> usize {
        let is_on = |row: usize, other: u32| (row + other as usize) % 2 == side;
        (0..600).map(|row| lists.of(row).iter().filter(|near| is_on(row, near.row)).count()).sum()
    };
    let mut lists = neighbourhoods(&spirals, 30);
    let along = count(&lists, 0);
    assert!(count(&lists, 1) > 1000);
    drop_edges_across_gaps(&mut lists, 15);
    assert_eq!([count(&lists, 0), count(&lists, 1)], [along, 0]);
}

#[test]
fn a_cloud_has_no_gaps() {
    for seed in 0..5 {
        let mut lists = neighbourhoods(&clouds(500, &[[0.0; 2]], seed), 15);
        drop_edges_across_gaps(&mut lists, 15);
        assert!((0..500).all(|row| lists.of(row).len() == 15));
    }
}

fn assert_connected_and_symmetric(weights: &Weights) {
    let all: BTreeMap<_, _> = weights.entries().map(|(a, b, weight)| ((a, b), weight)).collect();
    for (&(a, b), &weight) in &all {
        assert!(a != b && weight > 0.0 && weight.is_finite());
        assert_eq!(all[&(b, a)], weight);
    }
    assert_eq!(Components::of_edges(weights.rows(), all.into_keys()).count(), 1);
}

#[test]
fn adaptive_weights_are_connected_and_symmetric() {
    let alike = table(9, 2, |_, _| 1.0);
    for points in [blobs(1, 2, 1), blobs(2, 1, 1), alike, blobs(200, 9, 1), lattice(200, 3, 1)] {
        let rows = points.rows() as u32;
        let pairs = listed_neighbours((0..rows).map(|row| vec![(row ^ 1) % rows]));
        let empty = listed_neighbours((0..rows).map(|_| vec![]));
        let sources = [
            (None, None),
            (None, Some(Accuracy::Approximate)),
            (Some(&pairs), None),
            (Some(&empty), None),
        ];
        for space in [dense(&points), sparse(&points, Distance::Correlation)] {
            for (k, (lists, accuracy)) in
                [2, 15, 500].into_iter().flat_map(|k| sources.map(|s| (k, s)))
            {
                let found = on_threads(2, |run| adaptive_weights(&space, k, lists, accuracy, run));
                assert_eq!(found.weights.rows(), points.rows());
                assert!(found.neighbours <= k.min(points.rows() - 1));
                assert_connected_and_symmetric(&found.weights);
            }
        }
    }
}

#[test]
fn copies_hold_each_other_more_strongly_than_any_other_row() {
    let distinct = blobs(80, 2, 1);
    let space = dense(&table(160, 2, |row, column| distinct.row(row % 80)[column]));
    let weights = on_threads(1, |run| adaptive_weights(&space, 15, None, None, run)).weights;
    for row in 0..80 {
        let (others, values) = weights.edges_of(row + 80);
        assert_eq!(others, [row as u32]);
        assert!(weights.edges_of(row).1.iter().all(|&weight| weight <= values[0]));
    }
}
