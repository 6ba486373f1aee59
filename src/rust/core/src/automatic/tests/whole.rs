//! The properties of the whole method on generated inputs.

use crate::automatic::distinct::Distinct;
use crate::automatic::stages::MOST_CELLS;
use crate::automatic::{Clustering, Settings, clusters_of_tree, find_clusters};
use crate::data::{Distance, Points, Space};
use crate::testing::{DISTANCES, blobs, clouds, dense, lattice, listed_neighbours};
use crate::testing::{neighbourhoods, normal, on_threads, partition, sparse, table, triangle};
use crate::tree::MergeList;
use crate::{Error, Result};
use fastrand::Rng;

const CORNERS: [[f64; 2]; 3] = [[0.0, 0.0], [14.0, 0.0], [0.0, 14.0]];

/// How many rows have each label.
fn sizes_of(labels: &[u32]) -> Vec<usize> {
    let count = labels.iter().max().map_or(0, |last| last + 1);
    (0..count).map(|own| labels.iter().filter(|&&label| label == own).count()).collect()
}

fn distinct_rows(space: &Space) -> usize {
    Distinct::new(space, false).unwrap().rows.len()
}

pub(super) fn cluster(threads: usize, space: &Space, settings: &Settings) -> Result<Clustering> {
    on_threads(threads, |run| Ok(find_clusters(space, settings, run)))
}

/// What holds for any result.
pub(super) fn assert_sound(found: &Clustering, rows: usize, settings: &Settings) {
    let sizes = sizes_of(&found.labels);
    let count = sizes.len();
    assert_eq!((found.labels.len(), found.separation.len()), (rows, count));
    assert_eq!(count, settings.count.unwrap_or(count));
    assert!(sizes.is_sorted_by(|a, b| a >= b));
    assert!(sizes[count - 1] >= settings.min_size.unwrap_or(1).min(rows));

    assert_eq!([found.tree.merges().len(), found.heights.len()], [rows - 1; 2]);
    assert!(found.heights.is_sorted());
    assert!(partition(found.tree.labels_after(rows - count)) == partition(&found.labels));
    assert!(found.split_separation.len() + 1 >= count);

    let is_valid = |values: &[f64]| values.iter().all(|&value| value.is_finite() && value >= 0.0);
    assert!(is_valid(&found.heights));
    assert!(is_valid(&found.split_separation));
    assert!(if count == 1 { found.separation[0].is_nan() } else { is_valid(&found.separation) });
    assert!(is_valid(&found.outliers.scores) && found.outliers.scores.len() == rows);
    assert!(
        found
            .offers
            .iter()
            .all(|&offer| offer != count && offer <= found.split_separation.len() + 1)
    );
    assert!(found.plane.flat().iter().all(|x| x.is_finite()));
}

pub(super) fn assert_same(a: &Clustering, b: &Clustering) {
    assert!(a.labels == b.labels && a.tree == b.tree && a.heights == b.heights);
    assert!(a.split_separation == b.split_separation && a.outliers.scores == b.outliers.scores);
}

/// Blobs, a lattice, piles of copies, a cloud with outliers, or rows on very different scales.
fn odd_points(random: &mut Rng) -> Points {
    let most = [4, 12, 40, 40, 120, 400][random.usize(..6)];
    let (rows, columns) = (random.usize(1..=most), [1, 2, 2, 3, 7, 20][random.usize(..6)]);
    let base = blobs(rows, columns, random.u64(..));
    let mut points = match random.u8(..6) {
        0 => base,
        1 => lattice(rows, columns, random.u64(..)),
        2 => {
            let piles = random.usize(1..=rows.min(14));
            table(rows, columns, |row, column| base.row(row % piles)[column])
        }
        3 => table(rows, columns, |row, column| base.row(row * (row % 2))[column]),
        4 => {
            let far = 10_f64.powi(random.i32(1..40));
            table(rows, columns, |row, _| normal(random) * if row % 50 == 1 { far } else { 1.0 })
        }
        _ => table(rows, columns, |row, _| normal(random) * 0.01_f64.powi(row as i32 % 9)),
    };
    points.normalise();
    points
}

fn odd_settings(distinct: usize, random: &mut Rng) -> Settings {
    let mut perhaps = |least: usize, mosts: [usize; 2]| {
        let most = mosts[random.usize(..2)];
        random.bool().then(|| random.usize(least..=most))
    };
    Settings {
        count: perhaps(1, [distinct.min(5), distinct]),
        min_size: perhaps(1, [4, distinct + 2]),
        neighbours: perhaps(2, [6, distinct + 5]),
        ..Settings::default()
    }
}

/// Runs one input, and checks that it gives a sound result on any number of threads. Only a count
/// together with a size may be refused.
fn check(space: &Space, settings: &Settings) -> Option<Clustering> {
    match cluster(1, space, settings) {
        Ok(found) => {
            assert_sound(&found, space.rows(), settings);
            assert_same(&found, &cluster(3, space, settings).unwrap());
            Some(found)
        }
        Err(error) => {
            assert!(matches!(error, Error::Invalid(_)), "{error}");
            assert!(settings.count > Some(1) && settings.min_size > Some(1), "{error}");
            None
        }
    }
}

/// Runs `case` with each of some seeds. A failure shows its seed as the last line of the output.
fn for_seeds(count: u64, case: impl Fn(&mut Rng)) {
    for seed in 0..count {
        println!("seed {seed}");
        case(&mut Rng::with_seed(seed));
    }
}

#[test]
fn odd_inputs_give_sound_results_in_any_order_of_the_rows() {
    for_seeds(120, |random| {
        let (points, distance) = (odd_points(random), DISTANCES[random.usize(..7) % 4]);
        let space = match random.u8(..3) {
            0 => sparse(&points, distance),
            _ => Space::dense(points, distance).unwrap(),
        };
        let settings = odd_settings(distinct_rows(&space), random);
        let Some(found) = check(&space, &settings) else { return };
        let mut order: Vec<u32> = (0..space.rows() as u32).collect();
        random.shuffle(&mut order);
        let shuffled = cluster(1, &space.select(&order).unwrap(), &settings).unwrap();
        assert_eq!(
            partition(order.iter().map(|&row| found.labels[row as usize])),
            partition(shuffled.labels)
        );
    });
}

#[test]
fn listed_distances_give_sound_results() {
    for_seeds(40, |random| {
        let points = odd_points(random);
        let mut lengths = triangle(&dense(&points));
        if random.bool() {
            // These break the triangle inequality, and tie often.
            lengths.iter_mut().for_each(|length| *length = f64::from(random.u8(..40)) / 32.0);
        }
        let space = Space::precomputed(&lengths, points.rows(), 1.0);
        check(&space, &odd_settings(distinct_rows(&space), random));
    });
}

#[test]
fn any_given_lists_give_sound_results() {
    for_seeds(80, |random| {
        let points = odd_points(random);
        let (rows, kind, k) = (points.rows(), random.u8(..6), random.usize(1..20));
        let near = neighbourhoods(&points, k);
        let mut lists = listed_neighbours((0..rows).map(|row| match kind {
            0 => vec![],
            1 => vec![row as u32],
            2 => vec![0],
            3 => (0..random.usize(..=k)).map(|_| random.u32(..rows as u32)).collect(),
            _ => near.of(row).iter().map(|other| other.row).collect(),
        }));
        let given = lists.rows.iter().map(|_| f64::from(random.u8(..4))).collect();
        lists.distances = (random.u8(..3) == 0).then_some(given);
        check(&dense(&points), &Settings { lists: Some(lists), ..odd_settings(rows, random) });
    });
}

#[test]
fn any_given_tree_gives_sound_results() {
    for_seeds(80, |random| {
        let space = dense(&odd_points(random));
        let rows = space.rows();
        let mut join = |row: u32| (if row.is_multiple_of(3) { 0 } else { random.u32(..row) }, row);
        let tree = MergeList::from_joins(rows, (1..rows as u32).map(&mut join));
        let settings = odd_settings(distinct_rows(&space), random);
        match on_threads(2, |run| Ok(clusters_of_tree(&space, &tree, &settings, run))) {
            Ok(labels) => {
                let sizes = sizes_of(&labels);
                assert_eq!(
                    (labels.len(), sizes.len()),
                    (rows, settings.count.unwrap_or(sizes.len()))
                );
                assert!(sizes[sizes.len() - 1] >= settings.min_size.unwrap_or(1).min(rows));
            }
            Err(error) => assert!(matches!(error, Error::Invalid(_)) && settings.count > Some(1)),
        }
    });
}

#[test]
fn the_count_can_reach_the_distinct_rows_and_no_further() {
    let space = dense(&lattice(80, 2, 1));
    let distinct = distinct_rows(&space);
    let with = |count| Settings { count: Some(count), ..Settings::default() };
    (1..=distinct).for_each(|count| assert!(check(&space, &with(count)).is_some()));
    assert!(matches!(cluster(1, &space, &with(distinct + 1)), Err(Error::Invalid(_))));
}

#[test]
fn clear_clouds_are_found_in_every_kind_of_space() {
    let points = clouds(300, &CORNERS, 1);
    let lengths = triangle(&dense(&points));
    for space in [
        dense(&points),
        sparse(&points, Distance::Manhattan),
        Space::precomputed(&lengths, 300, 1.0),
    ] {
        for count in [None, Some(3)] {
            let found = check(&space, &Settings { count, ..Settings::default() }).unwrap();
            assert_eq!(partition(found.labels), partition((0..300).map(|row| row % 3)));
            assert!(found.separation.iter().all(|&separation| separation > 1.0));
        }
    }
}

#[test]
fn a_far_row_is_an_outlier_and_leaves_the_clusters_alone() {
    for (far, row) in
        [1e2, 1e6, 1e9, 1e15, 1e30, 1e100].into_iter().flat_map(|far| [(far, 0), (-far, 1)])
    {
        let mut points = clouds(301, &CORNERS, 1);
        points.flat_mut()[600 + row] = far;
        points.normalise();
        let found = check(&dense(&points), &Settings::default()).unwrap();
        let is_right = partition(&found.labels[..300]) == partition((0..300).map(|row| row % 3));
        assert!(is_right && found.separation.len() == 3 && found.outliers.is_outlier[300], "{far}");
    }
}

#[test]
fn a_remote_set_that_is_too_small_for_a_cluster_is_outliers() {
    for (seed, size) in [(1, 4), (2, 12), (3, 25)] {
        let mut points = clouds(300 + size, &CORNERS, seed);
        points.flat_mut()[600..].iter_mut().for_each(|x| *x = *x / 100.0 - 40.0);
        let settings = Settings { min_size: Some(40), ..Settings::default() };
        let flags = check(&dense(&points), &settings).unwrap().outliers.is_outlier;
        assert!(flags[300..].iter().all(|&flag| flag), "{size}");
        assert!(flags[..300].iter().filter(|&&flag| flag).count() <= 3, "{size}");
    }
}

#[test]
fn a_few_rows_are_found_beside_more_than_there_are_cells() {
    let (rows, mut random) = (MOST_CELLS + 4000, Rng::with_seed(1));
    let group = |row: usize| if row < 24 { 1 + row % 3 } else { 0 };
    let points = table(rows, 2, |row, _| 30.0 * group(row) as f64 + normal(&mut random));
    let found = cluster(3, &dense(&points), &Settings::default()).unwrap();
    assert_sound(&found, rows, &Settings::default());
    assert!(partition(found.labels) == partition((0..rows).map(group)));
}

#[test]
fn a_long_curve_of_many_rows_is_one_cluster() {
    let mut random = Rng::with_seed(1);
    let angles: Vec<f64> = (0..20_000).map(|_| 3.0 * random.f64()).collect();
    let on_arc = |row: usize, column: usize| [angles[row].cos(), angles[row].sin()][column];
    let points = table(20_000, 2, |row, column| on_arc(row, column) + 0.06 * normal(&mut random));
    assert_eq!(cluster(2, &dense(&points), &Settings::default()).unwrap().separation.len(), 1);
}

#[test]
fn an_approximate_search_leaves_a_line_in_one_piece() {
    let mut random = Rng::with_seed(1);
    let line = table(9000, 1, |_, _| normal(&mut random));
    let space = Space::dense(line, Distance::Manhattan).unwrap();
    assert_eq!(cluster(2, &space, &Settings::default()).unwrap().separation.len(), 1);
}

#[test]
fn a_few_distinct_rows_among_many_copies_all_count() {
    let space = dense(&table(100_000, 1, |row, _| if row < 8 { row as f64 } else { 0.0 }));
    assert!(check(&space, &Settings { count: Some(8), ..Settings::default() }).is_some());
}

#[test]
fn rows_with_one_direction_are_one_cluster() {
    let (directions, mut random) = (blobs(3, 4, 1), Rng::with_seed(1));
    let lengths: Vec<f64> = (0..300).map(|_| 0.5 + random.f64()).collect();
    let points = table(300, 4, |row, column| lengths[row] * directions.row(row % 3)[column]);
    let angles = |distance| Space::dense(points.clone(), distance).unwrap();
    for space in
        [angles(Distance::Cosine), angles(Distance::Correlation), sparse(&points, Distance::Cosine)]
    {
        let found = check(&space, &Settings::default()).unwrap();
        assert_eq!(found.separation.len(), 3);
        assert!(partition(found.labels) == partition((0..300).map(|row| row % 3)));
    }
}

#[test]
fn a_far_row_does_not_move_the_borders_of_clouds_that_touch() {
    for far in [1e4, -1e7, -1e9, 1e12, 1e30] {
        let mut points = clouds(901, &[[0.0, 0.0], [0.0, 6.0], [0.0, 12.0], [6.0, 6.0]], 1);
        points.flat_mut()[0] = far;
        points.normalise();
        let labels = cluster(1, &dense(&points), &Settings::default()).unwrap().labels;
        let sizes = sizes_of(&labels);
        assert!(sizes.iter().all(|size| size.abs_diff(225) < 10), "{far}: {sizes:?}");
    }
}

#[test]
fn many_rows_of_one_population_with_corners_or_arms_are_one_cluster() {
    let mut random = Rng::with_seed(1);
    let cube = table(12_000, 5, |_, _| random.f64());
    let skewed = table(4000, 20, |_, _| -(1.0 - random.f64()).ln());
    for points in [cube, skewed] {
        assert_eq!(cluster(2, &dense(&points), &Settings::default()).unwrap().separation.len(), 1);
    }
}
