use super::stability::best_overlaps;
use super::*;
use crate::automatic::{Clustering, Settings, find_clusters};
use crate::data::select::median;
use crate::data::{Distance, Points};
use crate::graph::neighbours::nearest;
use crate::testing::{assert_close, clouds, compressed, dense, normal, on_threads, sparse, table};
use fastrand::Rng;

fn found(points: &Points) -> Clustering {
    on_threads(2, |run| find_clusters(&dense(points), &Settings::default(), run))
}

fn in_turn(rows: usize, groups: usize) -> Vec<u32> {
    (0..rows).map(|row| (row % groups) as u32).collect()
}

/// Each group stands out in a column of its own, so no plane shows them all.
fn corners(rows: usize, groups: usize) -> Points {
    let mut random = Rng::with_seed(1);
    table(rows, groups, |row, column| 9.0 * f64::from(row % groups == column) + normal(&mut random))
}

#[test]
fn the_map_parts_groups_that_the_plane_overlays_on_any_number_of_threads() {
    let fit = found(&corners(1500, 25));
    let on = |threads| on_threads(threads, |run| map(&fit.nearest, &fit.plane, run));
    let purity = |places: &Points| {
        let near = on_threads(2, |run| nearest(places, places, 6, run));
        let group = |node: usize| fit.distinct_rows[node] % 25;
        let same = near.iter().enumerate().filter(|(at, n)| group(at / 6) == group(n.row as usize));
        same.count() as f64 / near.len() as f64
    };
    assert!(purity(&fit.plane) < 0.7 && purity(&on(1)) > 0.99);
    assert_eq!(on(1), on(3));
}

#[test]
fn rows_without_edges_or_spread_get_places_of_their_own() {
    for rows in [1, 2, 70] {
        let (nearest, plane) = (vec![NO_ROW; rows * MAP_NEIGHBOURS], table(rows, 1, |_, _| 0.0));
        let places = on_threads(1, |run| map(&nearest, &plane, run));
        assert!(places.flat().iter().all(|x| x.abs() < 1e3));
        assert!((1..rows).all(|row| places.squared_distance(0, row) > 0.01));
    }
}

#[test]
fn overlaps_are_jaccard_indices() {
    let ours = Partition { labels: vec![0, 0, 0, 2, 2], count: 3 };
    let overlaps =
        best_overlaps(&ours, &Partition::new(vec![0, 0, 1, 1, 1]), &[1.0, 3.0, 1.0, 1.0, 1.0]);
    assert_eq!([overlaps[0], overlaps[2]], [4.0 / 5.0, 2.0 / 3.0]);
    assert!(overlaps[1].is_nan());
}

#[test]
fn groups_are_stable_and_cuts_through_a_cloud_are_not() {
    let measure = |points: &Points, count, threads| {
        on_threads(threads, |run| {
            let (space, settings) = (dense(points), Settings { count, ..Settings::default() });
            let labels = find_clusters(&space, &settings, run)?.labels;
            stability(&space, &labels, &settings, &Resampling { resamples: 8, level: None }, run)
        })
    };
    assert_eq!(measure(&corners(400, 4), None, 2), [1.0; 4]);
    let mut random = Rng::with_seed(2);
    let cloud = table(400, 8, |_, _| normal(&mut random));
    assert!(measure(&cloud, Some(4), 1).iter().all(|&overlap| overlap < 0.7));
    assert_eq!(measure(&cloud, Some(4), 1), measure(&cloud, Some(4), 3));
}

fn all_probabilities(
    points: &Points,
    labels: &[u32],
    queries: &Points,
    threads: usize,
) -> Vec<f64> {
    let (masses, sure) = (vec![1.0; labels.len()], vec![NO_ROW; queries.rows()]);
    on_threads(threads, |run| {
        probabilities((&dense(points), labels, &masses), &dense(queries), &sure, &Wanted::All, run)
    })
}

#[test]
fn probabilities_grow_back_the_tails_that_a_hard_border_cuts_off() {
    let points = clouds(4000, &[[-1.25, 0.0], [1.25, 0.0]], 3);
    let labels = Vec::from_iter((0..4000).map(|row| u32::from(points.row(row)[0] > 0.0)));
    let queries = table(21, 2, |row, column| [0.2 * row as f64 - 2.0, 0.0][column]);
    let found = all_probabilities(&points, &labels, &queries, 1);
    for (row, shares) in found.chunks(2).enumerate() {
        let truth = 1.0 / (1.0 + (-2.5 * queries.row(row)[0]).exp());
        assert!((shares[1] - truth).abs() < 0.05, "{shares:?} against {truth}");
        assert_close(shares[0] + shares[1], 1.0, 1e-12);
    }
    assert_eq!(found, all_probabilities(&points, &labels, &queries, 3));
}

#[test]
fn rings_round_each_other_are_told_apart() {
    let mut random = Rng::with_seed(4);
    let points = table(1200, 2, |row, column| {
        let angle = row as f64 + column as f64 * std::f64::consts::FRAC_PI_2;
        (3.0 + (row % 2) as f64) * angle.sin() + 0.1 * normal(&mut random)
    });
    let found = all_probabilities(&points, &in_turn(1200, 2), &points, 2);
    assert!((0..1200).filter(|row| found[2 * row + row % 2] > 0.9).count() > 1150);
}

#[test]
fn many_wide_clusters_get_the_same_probabilities_dense_or_sparse() {
    let (points, labels) = (corners(1400, 70), in_turn(1400, 70));
    let own = |space: crate::data::Space| {
        let (masses, sure, wanted) = ([1.0; 1400], [NO_ROW; 1400], Wanted::Own(labels.clone()));
        on_threads(2, |run| probabilities((&space, &labels, &masses), &space, &sure, &wanted, run))
    };
    let (plain, thin) = (own(dense(&points)), own(sparse(&points, Distance::Euclidean)));
    assert!(plain.iter().sum::<f64>() > 0.98 * 1400.0);
    plain.iter().zip(thin).for_each(|(a, b)| assert!((a - b).abs() < 1e-4));
}

#[test]
fn exemplars_start_in_the_middle_and_spread_out() {
    let points = clouds(300, &[[0.0, 0.0], [-9.0, 0.0], [9.0, 0.0]], 5);
    let rows = on_threads(2, |run| exemplars(&dense(&points), &[0; 300], &[1.0; 300], 3, run));
    assert_eq!(rows[0] % 3, 0);
    assert_eq!((rows[1] % 3) * (rows[2] % 3), 2);
}

/// Counts with many zeros, labels with gaps, and weights.
fn counts(seed: u64) -> (Points, Vec<u32>, Vec<f64>) {
    let mut random = Rng::with_seed(seed);
    let points = table(90, 40, |_, _| f64::from(random.i32(-6..5).max(0)));
    let labels = (0..90).map(|row| if row % 11 == 0 { NO_ROW } else { row % 4 }).collect();
    (points, labels, (0..90).map(|_| f64::from(random.u8(1..4))).collect())
}

/// The cells of a column in the chosen rows, each as often as its weight.
fn repeated(
    points: &Points,
    column: usize,
    weights: &[f64],
    has: impl Fn(usize) -> bool,
) -> Vec<f64> {
    let cells = |row: usize| vec![points.row(row)[column]; weights[row] as usize];
    (0..points.rows()).filter(|&row| has(row)).flat_map(cells).collect()
}

#[test]
fn markers_have_the_highest_cohens_d_in_every_layout() {
    let moments = |cells: Vec<f64>| {
        let mean = cells.iter().sum::<f64>() / cells.len() as f64;
        (mean, cells.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / cells.len() as f64)
    };
    for seed in 0..5 {
        let (points, labels, weights) = counts(seed);
        let plain = |cluster: u32, column: usize| {
            let of = |has: &dyn Fn(u32) -> bool| {
                moments(repeated(&points, column, &weights, |row| {
                    labels[row] != NO_ROW && has(labels[row])
                }))
            };
            let (ours, theirs) = (of(&|own| own == cluster), of(&|own| own != cluster));
            (ours.0 - theirs.0) / ((ours.1 + theirs.1) / 2.0 + 1e-3 * of(&|_| true).1).sqrt()
        };
        let by_column = Vec::from_iter(points.view().t().iter().copied());
        let thin =
            [points.view(), points.view().reversed_axes()].map(|x| compressed(x, |x| x != 0.0));
        for layout in [
            (Table::Dense(&by_column, 90), false),
            (Table::Dense(points.flat(), 40), true),
            (Table::Sparse(thin[0].view()), false),
            (Table::Sparse(thin[1].view()), true),
        ] {
            let on = |threads| {
                on_threads(threads, |run| markers(layout, &labels, &weights, 3, true, run))
            };
            assert_eq!((on(1).len(), on(1)), (12, on(3)));
            for (at, marker) in on(1).iter().enumerate() {
                let mut all = Vec::from_iter((0..40).map(|column| plain(marker.cluster, column)));
                assert_close(marker.difference, all[marker.column as usize], 1e-9);
                all.sort_by(|a, b| b.total_cmp(a));
                assert_close(marker.difference, all[at % 3], 1e-9);
            }
        }
    }
}

#[test]
fn a_weight_in_a_median_is_like_repeating_the_row() {
    let (points, labels, weights) = counts(6);
    let thin = compressed(points.view(), |x| x != 0.0);
    for (given, counted) in [(Some(&weights[..]), &weights[..]), (None, &[1.0; 90])] {
        let found =
            on_threads(2, |run| medians(Table::Sparse(thin.view()), (&labels, 4), given, run));
        for (at, found) in found.into_iter().enumerate() {
            let mut cells =
                repeated(&points, at / 4, counted, |row| labels[row] as usize == at % 4);
            assert_eq!(Some(found), median(&mut cells));
        }
    }
}

#[test]
fn a_target_has_the_stretch_that_it_would_have_as_a_query() {
    let mut random = Rng::with_seed(7);
    let points = table(200, 30, |_, column| normal(&mut random) / (1.0 + column as f64).sqrt());
    let [_, own] = on_threads(2, |run| stretches(&points, &points, run));
    let others = points.select(&Vec::from_iter(1..200)).unwrap();
    let [alone, _] = on_threads(2, |run| stretches(&points.select(&[0])?, &others, run));
    // The ridge follows the scatter, which loses the row.
    assert_close(own[0], alone[0], 1e-3);
}
