//! The stages against plain versions, and the properties of the whole on generated inputs.

use super::distinct::Distinct;
use super::evidence::{Evidence, Judge};
use super::geometry::{Centres, silhouette};
use super::graph::Graph;
use super::levels::moved;
use super::linkage::merges;
use super::partition::Partition;
use super::rows::Rows;
use super::{Clustering, Settings, clusters_of_tree, find_clusters};
use crate::data::{Distance, Points, Space};
use crate::testing::{DISTANCES, assert_close, blobs, clouds, dense, lattice, listed_neighbours};
use crate::testing::{neighbourhoods, normal, on_threads, partition, sparse, table, triangle};
use crate::tree::MergeList;
use crate::{Error, Result};
use fastrand::Rng;

const CORNERS: [[f64; 2]; 3] = [[0.0, 0.0], [14.0, 0.0], [0.0, 14.0]];

/// The evidence for a cut at this value of the first column.
fn evidence_at(points: &Points, cut: f64) -> Evidence {
    let space = dense(points);
    on_threads(1, |run| {
        let rows = Rows::new(&space, &Distinct::new(&space, false)?, &Settings::default(), run)?;
        let is_left = |&row: &u32| rows.points.row(row as usize)[0] < cut;
        let (left, right): (Vec<_>, Vec<_>) = (0..rows.masses.len() as u32).partition(is_left);
        Ok(Judge::new(&rows)?.between(&left, &right))
    })
}

#[test]
fn a_dip_is_a_valley_and_a_cut_through_one_shape_is_not() {
    for seed in 0..4 {
        let mut random = Rng::with_seed(seed);
        let strip = table(400, 2, |_, column| [10.0, 1.0][column] * random.f64());
        assert!(evidence_at(&clouds(400, &[[-2.5, 0.0], [2.5, 0.0]], seed), 0.0).separation > 1.0);
        assert!(evidence_at(&clouds(12, &[[-20.0, 0.0], [20.0, 0.0]], seed), 0.0).is_plain);
        assert!(evidence_at(&clouds(400, &[[0.0; 2]], seed), 0.0).separation < 1.0);
        assert!(evidence_at(&strip, 5.0).separation < 1.0);
    }
}

/// A graph in which no two linkages tie.
fn uneven_graph(rows: usize, seed: u64) -> Graph {
    let mut random = Rng::with_seed(seed);
    let masses: Vec<f64> = (0..rows).map(|_| 1.0 + random.f64()).collect();
    Graph::new(&neighbourhoods(&blobs(rows, 3, seed), 8), &masses).unwrap()
}

/// The weight between the nodes of two labels.
fn weight_between(graph: &Graph, labels: &[u32], a: u32, b: u32) -> f64 {
    let edges =
        (0..labels.len()).filter(|&node| labels[node] == a).flat_map(|node| graph.edges_of(node));
    edges.filter(|edge| labels[edge.to as usize] == b).map(|edge| f64::from(edge.weight)).sum()
}

#[test]
fn merging_in_rounds_matches_merging_one_pair_at_a_time() {
    for seed in 0..4 {
        let (graph, mut plain) = (uneven_graph(40, seed), Partition::singletons(40));
        let found = merges(&graph).unwrap();
        for (step, merge) in found.iter().enumerate() {
            let (volumes, count) = (plain.totals(&graph.volumes), plain.count as u32);
            let linkage = |&(a, b): &(u32, u32)| {
                weight_between(&graph, &plain.labels, a, b)
                    / (volumes[a as usize] * volumes[b as usize])
            };
            let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
            let best = pairs.max_by(|a, b| linkage(a).total_cmp(&linkage(b))).unwrap();
            assert_close(merge.linkage / linkage(&best), 1.0, 1e-5);
            plain = plain.then(&Partition::of_joins(plain.count, [best].into_iter()));
            assert_eq!(
                plain,
                Partition::of_joins(40, found[..=step].iter().map(|merge| merge.nodes))
            );
        }
    }
}

#[test]
fn moves_raise_the_modularity() {
    let (graph, mut random) = (uneven_graph(120, 1), Rng::with_seed(1));
    let resolution = 1.0 / graph.volumes.iter().sum::<f64>();
    let modularity = |clusters: &Partition| -> f64 {
        let inside = |own| weight_between(&graph, &clusters.labels, own, own);
        let volumes = (0..).zip(clusters.totals(&graph.volumes));
        volumes.map(|(own, volume)| inside(own) - resolution * volume * volume).sum()
    };
    let start = Partition::new((0..120).map(|_| random.u32(..5)).collect());
    let end = moved(&graph, &start, resolution);
    assert!(modularity(&end) > modularity(&start) + 0.3 / resolution);
}

#[test]
fn silhouettes_match_those_from_all_pairs() {
    let (points, graph) = (blobs(60, 5, 1), uneven_graph(60, 1));
    let clusters = Partition::new((0..60).map(|row| row % 4 % 3).collect());
    let width = |row: usize| {
        let distance_to = |cluster: usize| {
            let others = (0..60).filter(|&other| other != row && clusters.of(other) == cluster);
            let squares: Vec<f64> =
                others.map(|other| points.squared_distance(row, other)).collect();
            (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
        };
        let own = clusters.of(row);
        let (inner, outer) =
            (distance_to(own), distance_to((own + 1) % 3).min(distance_to((own + 2) % 3)));
        (outer - inner) / outer.max(inner)
    };
    let found = silhouette(&points, &[1.0; 60], &clusters, &graph.contract(&clusters).unwrap());
    assert_close(found.unwrap(), (0..60).map(width).sum::<f64>() / 60.0, 1e-12);
}

#[test]
fn a_chain_gives_the_merges_of_ward() {
    let centres = || Centres::new(blobs(30, 3, 1), vec![1.0; 30]);
    let (mut plain, mut left) = (centres(), (0..30).collect::<Vec<u32>>());
    let (found, mut joins) = (centres().ward(&left), Vec::new());
    for step in 0..29 {
        let pairs =
            left.iter().flat_map(|&a| left.iter().filter(move |&&b| b > a).map(move |&b| (a, b)));
        let cost = |&(a, b): &(u32, u32)| plain.cost(a as usize, b as usize);
        let (a, b) = pairs.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap();
        plain.merge(a as usize, b as usize);
        left.retain(|&item| item != b);
        joins.push((a, b));
        let cut = |joins: &[(u32, u32)]| Partition::of_joins(30, joins[..=step].iter().copied());
        assert_eq!(cut(&found), cut(&joins));
    }
}

/// How many rows have each label.
fn sizes_of(labels: &[u32]) -> Vec<usize> {
    let count = labels.iter().max().map_or(0, |last| last + 1);
    (0..count).map(|own| labels.iter().filter(|&&label| label == own).count()).collect()
}

fn distinct_rows(space: &Space) -> usize {
    Distinct::new(space, false).unwrap().rows.len()
}

fn cluster(threads: usize, space: &Space, settings: &Settings) -> Result<Clustering> {
    on_threads(threads, |run| Ok(find_clusters(space, settings, run)))
}

/// What holds for any result.
fn assert_sound(found: &Clustering, rows: usize, settings: &Settings) {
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
fn a_few_rows_are_found_beside_more_than_there_are_cells() {
    let (rows, mut random) = (super::MOST_CELLS + 4000, Rng::with_seed(1));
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
