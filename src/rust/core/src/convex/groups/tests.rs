//! The parts against plain versions, and the properties of the whole on generated inputs.

use super::bottleneck::Sweeper;
use super::graph::{Graph, MIDDLE, WIDE, narrow_radii, widths};
use super::labels::members_by_label;
use super::levels::GroupTree;
use super::merging::Merge;
use super::{Clustering, Settings, find_clusters};
use crate::data::{Distance, Points, Space};
use crate::graph::DEFAULT_NEIGHBOURS;
use crate::testing::{DISTANCES, assert_close, blobs, clouds, dense, lattice, listed_neighbours};
use crate::testing::{neighbourhoods, normal, on_threads, partition, sparse, table, triangle};
use crate::tree::MergeList;
use crate::{Error, Result};
use fastrand::Rng;

const CORNERS: [[f64; 2]; 3] = [[0.0, 0.0], [14.0, 0.0], [0.0, 14.0]];

fn graph_of(points: &Points) -> Graph {
    let lists = neighbourhoods(points, widths(DEFAULT_NEIGHBOURS)[WIDE]);
    let radii = narrow_radii(&lists, DEFAULT_NEIGHBOURS);
    Graph::new(lists, radii, &vec![1.0; points.rows()], DEFAULT_NEIGHBOURS).unwrap()
}

/// The rows on each side of a value of the first column.
fn sides(points: &Points, cut: f64) -> (Vec<u32>, Vec<u32>) {
    (0..points.rows() as u32).partition(|&row| points.row(row as usize)[0] < cut)
}

fn separation_at(points: &Points, cut: f64) -> f64 {
    let (left, right) = sides(points, cut);
    Sweeper::new(&graph_of(points)).separation(&left, &right)
}

#[test]
fn a_gap_is_a_bottleneck_and_a_cut_through_one_shape_is_not() {
    for seed in 0..4 {
        let mut random = Rng::with_seed(seed);
        let strip = table(400, 2, |_, column| [10.0, 1.0][column] * random.f64());
        assert!(separation_at(&clouds(400, &[[-3.5, 0.0], [3.5, 0.0]], seed), 0.0) > 1.0);
        assert!(separation_at(&clouds(400, &[[0.0; 2]], seed), 0.0) < 1.0);
        assert!(separation_at(&strip, 5.0) < 1.0);
    }
}

#[test]
fn a_separation_depends_on_neither_the_order_of_the_sides_nor_earlier_calls() {
    let points = clouds(301, &[[-3.0, 0.0], [3.0, 0.0]], 1);
    let graph = graph_of(&points);
    let mut used = Sweeper::new(&graph);
    for cut in [-4.0, -1.5, 0.0, 2.0, 4.5] {
        let (left, mut right) = sides(&points, cut);
        right.retain(|&row| points.row(row as usize)[1] < 1.0);
        let want = Sweeper::new(&graph).separation(&left, &right);
        assert_eq!([used.separation(&left, &right), used.separation(&right, &left)], [want; 2]);
        assert_eq!(used.isolation(&left), Sweeper::new(&graph).isolation(&left));
    }
}

fn random_joins(items: usize, random: &mut Rng) -> Vec<(u32, u32)> {
    let mut joins: Vec<_> = (1..items as u32).map(|item| (random.u32(..item), item)).collect();
    random.shuffle(&mut joins);
    joins
}

/// The normalised cut, with each term raised for a cluster that is small.
fn plain_cost(graph: &Graph, labels: &[usize], count: usize) -> f64 {
    let mut sums = vec![[0.0; 3]; labels.len()];
    for (row, &label) in labels.iter().enumerate() {
        let [size, volume, cut] = &mut sums[label];
        *size += 1.0;
        for edge in graph.edges_of(row) {
            *volume += edge.weight(MIDDLE);
            *cut += if labels[edge.to as usize] == label { 0.0 } else { edge.weight(MIDDLE) };
        }
    }
    let mean = labels.len() as f64 / count as f64;
    let term = |&[size, volume, cut]: &[f64; 3]| cut / volume * (1.0 + 0.1 * mean / size);
    sums.iter().filter(|sums| sums[0] > 0.0).map(term).sum()
}

#[test]
fn the_chosen_level_is_the_cheapest_of_all_cuts_of_the_tree() {
    for seed in 0..6 {
        let points = clouds(100, &[[0.0; 2]], seed);
        let graph = graph_of(&points);
        let stripe = |row| (2.0 * points.row(row)[0] + 4.0).clamp(0.0, 7.0) as u32;
        let groups: Vec<u32> = (0..100).map(stripe).collect();
        let joins = random_joins(8, &mut Rng::with_seed(seed));
        let children: Vec<_> = MergeList::from_joins(8, joins.clone()).children().collect();
        let by_row = |clusters: &[u32]| partition(groups.iter().map(|&g| clusters[g as usize]));

        let mut least = [f64::INFINITY; 9];
        for made in 0..1_u32 << 7 {
            let is_made = |merge: usize| made >> merge & 1 == 1;
            let is_ready = |merge: usize| children[merge].iter().all(|&c| c < 8 || is_made(c - 8));
            if (0..7).all(|merge| !is_made(merge) || is_ready(merge)) {
                let forest =
                    MergeList::from_joins(8, (0..7).filter(|&m| is_made(m)).map(|m| joins[m]));
                let count = 8 - forest.merges().len();
                let labels = by_row(&forest.labels_after(8 - count));
                least[count] = least[count].min(plain_cost(&graph, &labels, count));
            }
        }
        for (count, &least) in least.iter().enumerate().skip(1) {
            let merges = joins.iter().map(|&groups| Merge { groups, separation: 0.0, rank: 0 });
            let mut tree = GroupTree::new(merges.collect(), &graph, &groups, &[1.0; 100]);
            let labels = by_row(&tree.choose(Some(count), 1).unwrap());
            assert_close(plain_cost(&graph, &labels, count), least, 1e-6);
            let reordered = MergeList::from_joins(8, tree.merges.iter().map(|merge| merge.groups));
            assert_eq!(by_row(&reordered.labels_after(8 - count)), labels);
        }
    }
}

fn cluster(threads: usize, space: &Space, settings: &Settings) -> Result<Clustering> {
    on_threads(threads, |run| Ok(find_clusters(space, settings, run)))
}

/// What holds for any result.
fn assert_sound(found: &Clustering, rows: usize, settings: &Settings) {
    let sizes: Vec<usize> = members_by_label(&found.labels).iter().map(Vec::len).collect();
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
    assert!(is_valid(&found.path.losses));
    assert!(found.coordinates.flat().iter().all(|x| x.is_finite()));
}

fn assert_same(a: &Clustering, b: &Clustering) {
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
        let settings = odd_settings(space.copies().unwrap().distinct(), random);
        let Some(found) = check(&space, &settings) else { return };
        let mut order: Vec<u32> = (0..space.rows() as u32).collect();
        random.shuffle(&mut order);
        let shuffled = cluster(1, &space.select(&order).unwrap(), &settings).unwrap();
        assert!(order.iter().map(|&row| found.labels[row as usize]).eq(shuffled.labels));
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
        check(&space, &odd_settings(space.copies().unwrap().distinct(), random));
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
        let chain = (1..rows as u32).map(|row| (0, row)).collect();
        let joins = if random.bool() { chain } else { random_joins(rows, random) };
        let tree = Some(MergeList::from_joins(rows, joins));
        let distinct = space.copies().unwrap().distinct();
        check(&space, &Settings { tree, ..odd_settings(distinct, random) });
    });
}

#[test]
fn the_count_can_reach_the_distinct_rows_and_no_further() {
    let space = dense(&lattice(80, 2, 1));
    let distinct = space.copies().unwrap().distinct();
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
fn large_data_is_sampled_and_every_row_is_placed() {
    let rows = 21_000;
    let (space, settings) = (dense(&clouds(rows, &CORNERS, 1)), Settings::default());
    let found = cluster(3, &space, &settings).unwrap();
    assert_sound(&found, rows, &settings);
    assert!(found.sample.is_random && found.sample.rows.len() < rows);
    assert_eq!(found.sample.sizes.iter().sum::<f64>(), rows as f64);
    assert!(partition(found.labels) == partition((0..rows).map(|row| row % 3)));
}

#[test]
fn a_few_distinct_rows_among_many_copies_all_count() {
    let space = dense(&table(100_000, 1, |row, _| if row < 8 { row as f64 } else { 0.0 }));
    let found = check(&space, &Settings { count: Some(8), ..Settings::default() }).unwrap();
    assert!(!found.sample.is_random);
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
        let sizes: Vec<usize> = members_by_label(&labels).iter().map(Vec::len).collect();
        assert!(sizes.iter().all(|size| size.abs_diff(225) < 10), "{far}: {sizes:?}");
    }
}
