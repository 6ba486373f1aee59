//! Seeded inputs shared by the tests.

use crate::data::{Distance, Points, Space};
use crate::graph::neighbours::{Accuracy, NeighbourSearch};
use crate::graph::{ListedNeighbours, Neighbourhoods};
use crate::run::{Run, supervise};
use fastrand::Rng;
use ndarray::{Array2, ArrayView2};
use sprs::{CsMatI, TriMatI};
use std::collections::BTreeMap;

pub const DISTANCES: [Distance; 4] =
    [Distance::Euclidean, Distance::Manhattan, Distance::Cosine, Distance::Correlation];

/// Rows scattered round a few centres.
pub fn blobs(rows: usize, columns: usize, seed: u64) -> Points {
    let mut random = fastrand::Rng::with_seed(seed);
    let centres = Array2::from_shape_fn((4, columns), |_| 8.0 * random.f64());
    Points::new(Array2::from_shape_fn((rows, columns), |(i, j)| {
        centres[[i % 4, j]] + random.f64() + random.f64()
    }))
}

/// Rows on a coarse lattice, so that copies and tied distances are common.
pub fn lattice(rows: usize, columns: usize, seed: u64) -> Points {
    let mut random = fastrand::Rng::with_seed(seed);
    Points::new(Array2::from_shape_fn((rows, columns), |(_, j)| {
        f64::from(random.u8(..if j < 3 { 5 } else { 2 })) * 0.1
    }))
}

pub fn on_threads<T: Send>(
    threads: usize,
    work: impl FnOnce(&Run) -> crate::Result<T> + Send,
) -> T {
    supervise(threads, work, |_| true).unwrap()
}

pub fn assert_close(got: f64, want: f64, tolerance: f64) {
    let allowed = tolerance * want.abs().max(1e-3);
    assert!((got - want).abs() <= allowed, "got {got}, want {want}");
}

pub fn table(rows: usize, columns: usize, mut cell: impl FnMut(usize, usize) -> f64) -> Points {
    Points::new(Array2::from_shape_fn((rows, columns), |(row, column)| cell(row, column)))
}

/// Close to a standard normal value, and the same on every machine.
pub fn normal(random: &mut Rng) -> f64 {
    (0..12).map(|_| random.f64()).sum::<f64>() - 6.0
}

/// Round clouds of unit spread in a plane. The rows take the `centres` in turn.
pub fn clouds(rows: usize, centres: &[[f64; 2]], seed: u64) -> Points {
    let mut random = Rng::with_seed(seed);
    table(rows, 2, |row, column| centres[row % centres.len()][column] + normal(&mut random))
}

/// Four blobs that span only `rank` dimensions.
pub fn low_rank(rows: usize, rank: usize, columns: usize, seed: u64) -> Points {
    let (scores, mut random) = (blobs(rows, rank, seed), Rng::with_seed(!seed));
    let axes = table(columns, rank, |_, _| normal(&mut random));
    table(rows, columns, |row, column| {
        scores.row(row).iter().zip(axes.row(column)).map(|(score, axis)| score * axis).sum()
    })
}

pub fn dense(points: &Points) -> Space<'static> {
    Space::dense(points.clone(), Distance::Euclidean).unwrap()
}

pub fn sparse(points: &Points, distance: Distance) -> Space<'static> {
    Space::sparse(compressed(points.view(), |x| x != 0.0).view(), distance, 1.0).unwrap()
}

/// The cells that `is_kept` accepts, compressed by column.
pub fn compressed(matrix: ArrayView2<f64>, is_kept: fn(f64) -> bool) -> CsMatI<f64, i32> {
    let mut entries = TriMatI::new(matrix.dim());
    for ((row, column), &value) in matrix.indexed_iter().filter(|&(_, &value)| is_kept(value)) {
        entries.add_triplet(row, column, value);
    }
    entries.to_csc()
}

/// The distances between all rows, as [`Space::precomputed`] takes them.
pub fn triangle(space: &Space) -> Vec<f64> {
    let rows = space.rows();
    (0..rows).flat_map(|a| (a + 1..rows).map(move |b| space.between(a, b))).collect()
}

pub fn neighbourhoods(points: &Points, k: usize) -> Neighbourhoods {
    let space = dense(points);
    on_threads(1, |run| {
        Neighbourhoods::search(&NeighbourSearch::new(&space, Accuracy::Exact, run)?, k, run)
    })
}

pub fn listed_neighbours(lists: impl IntoIterator<Item = Vec<u32>>) -> ListedNeighbours {
    let (mut starts, mut rows) = (vec![0], Vec::new());
    for list in lists {
        rows.extend(list);
        starts.push(rows.len());
    }
    ListedNeighbours { starts, rows, distances: None }
}

/// Each row's first row with the same label, which does not depend on the names of the labels.
pub fn partition<T: Ord>(labels: impl IntoIterator<Item = T>) -> Vec<usize> {
    let mut firsts = BTreeMap::new();
    (0..).zip(labels).map(|(row, label)| *firsts.entry(label).or_insert(row)).collect()
}
