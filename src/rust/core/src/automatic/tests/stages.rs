//! Each stage against a plain version of its maths, or on a case whose answer is known.

use crate::automatic::cells::Cells;
use crate::automatic::distinct::Distinct;
use crate::automatic::edges;
use crate::automatic::evidence::{Evidence, Tester};
use crate::automatic::geometry::{Centres, silhouette};
use crate::automatic::graph::Graph;
use crate::automatic::grid::are_tied;
use crate::automatic::judge::Judge;
use crate::automatic::levels::{levels, moved};
use crate::automatic::linkage::{hasty_pairs, merges, mutual_pairs};
use crate::automatic::partition::Partition;
use crate::automatic::rows::Rows;
use crate::automatic::score::{Draft, Score};
use crate::automatic::{Settings, borders, cloud, copula, covariance, discriminant, projection};
use crate::data::Points;
use crate::testing::{assert_close, blobs, clouds, dense, neighbourhoods};
use crate::testing::{normal, on_threads, table};
use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Scale, Side};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

fn rows_of(points: &Points) -> Rows {
    let space = dense(points);
    on_threads(1, |run| {
        Rows::new(&space, &Distinct::new(&space, false)?, &Settings::default(), run)
    })
}

/// The rows under this value of a column, and the others.
fn sides_at(rows: &Rows, column: usize, cut: f64) -> [Vec<u32>; 2] {
    let is_under = |&row: &u32| rows.points.row(row as usize)[column] < cut;
    <(_, _)>::into((0..rows.masses.len() as u32).partition(is_under))
}

/// The evidence for a cut at this value of the first column.
fn evidence_at(points: &Points, cut: f64) -> Evidence {
    let rows = rows_of(points);
    let [left, right] = sides_at(&rows, 0, cut);
    Tester::new(&rows).unwrap().above(0.0, [&left, &right])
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
    edges::graph(neighbourhoods(&blobs(rows, 3, seed), 8), &masses).unwrap()
}

/// The weight between the nodes of two labels.
fn weight_between(graph: &Graph, labels: &[u32], a: u32, b: u32) -> f64 {
    let edges =
        (0..labels.len()).filter(|&node| labels[node] == a).flat_map(|node| graph.edges_of(node));
    edges.filter(|edge| labels[edge.to as usize] == b).map(|edge| f64::from(edge.weight)).sum()
}

#[test]
fn edges_have_the_weights_of_their_formula() {
    let (points, mut random) = (blobs(300, 5, 1), Rng::with_seed(1));
    let masses: Vec<f64> = (0..300).map(|_| 1.0 + random.f64()).collect();
    for k in [4, 20, 45] {
        let lists = neighbourhoods(&points, k);
        // The last place could be tied with one beyond the list.
        let kept = |row: usize| {
            let last = lists.of(row)[k - 1].distance;
            lists.of(row).iter().filter(move |near| !are_tied(near.distance, last))
        };
        let near = |row: usize| -> BTreeSet<usize> {
            kept(row).take(30).map(|near| near.row as usize).chain([row]).collect()
        };
        let mut plain = BTreeMap::new();
        for row in 0..300 {
            for other in kept(row) {
                let to = other.row as usize;
                let tied =
                    (1..).zip(kept(row)).filter(|(_, x)| are_tied(x.distance, other.distance));
                let inverses = Vec::from_iter(tied.map(|(rank, _)| 1.0 / f64::from(rank)));
                let by_rank = inverses.iter().sum::<f64>() / inverses.len() as f64;
                let nearness = (4.0 * lists.of(row)[2].distance / other.distance).min(1.0);
                let both = (&near(row) & &near(to)).len().max(1) as f64;
                let overlap = both / ((near(row).len() + near(to).len()) as f64 - both);
                let weight = nearness.powi(2) * by_rank * overlap.sqrt();
                for ends in [(row, to), (to, row)] {
                    *plain.entry(ends).or_insert(0.0) += weight * masses[row] * masses[to];
                }
            }
        }
        let graph = edges::graph(neighbourhoods(&points, k), &masses).unwrap();
        for row in 0..300 {
            for edge in graph.edges_of(row) {
                let weight = plain.remove(&(row, edge.to as usize)).unwrap();
                assert_close(f64::from(edge.weight), weight, 1e-5);
            }
        }
        assert!(plain.is_empty());
    }
}

#[test]
fn a_contracted_graph_has_the_weight_between_each_two_clusters() {
    let graph = edges::graph(neighbourhoods(&blobs(900, 4, 1), 80), &[1.0; 900]).unwrap();
    let clusters = Partition::new((0..900).map(|row| row * row % 17).collect());
    let contracted = graph.contract(&clusters).unwrap();
    for own in 0..clusters.count {
        assert_eq!(contracted.edges_of(own).len(), clusters.count - 1);
        for edge in contracted.edges_of(own) {
            let plain = weight_between(&graph, &clusters.labels, own as u32, edge.to);
            assert_close(f64::from(edge.weight), plain, 1e-6);
        }
    }
}

#[test]
fn hasty_pairs_are_open_and_nearly_the_best_of_both_their_nodes() {
    let (graph, is_open) = (uneven_graph(500, 1), |a: u32, b: u32| !(a + b).is_multiple_of(5));
    let (mutual, hasty) = (mutual_pairs(&graph, is_open), hasty_pairs(&graph, is_open));
    assert!(hasty.len() > mutual.len() && hasty.starts_with(&mutual));
    let mut taken = BTreeSet::new();
    for merge in hasty {
        assert!(is_open(merge.nodes.0, merge.nodes.1));
        for node in [merge.nodes.0, merge.nodes.1] {
            let best = graph.strongest_edge(node as usize, |to| is_open(node, to)).unwrap();
            assert!(
                merge.linkage > 0.74 * graph.linkage(node as usize, best) && taken.insert(node)
            );
        }
    }
}

#[test]
fn merging_in_rounds_matches_merging_one_pair_at_a_time() {
    for seed in 0..4 {
        let (graph, mut plain) = (uneven_graph(40, seed), Partition::singletons(40));
        let found = merges(&graph, usize::MAX).unwrap();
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
fn the_first_merges_are_found_without_the_rest() {
    let graph = uneven_graph(200, 1);
    let all = merges(&graph, usize::MAX).unwrap();
    for most in [1, 7, 60, 150] {
        assert_eq!(merges(&graph, most).unwrap(), all[..most]);
    }
}

#[test]
fn a_thinned_graph_has_fewer_edges_and_the_same_weight_across_cuts() {
    let graph = edges::graph(neighbourhoods(&blobs(2000, 6, 1), 60), &[1.0; 2000]).unwrap();
    let thin = graph.thinned(16).unwrap();
    let edges = |graph: &Graph| (0..2000).map(|node| graph.edges_of(node).len()).sum::<usize>();
    assert!(edges(&thin) < edges(&graph) / 3);
    let labels = Vec::from_iter((0..2000).map(|row| row % 3));
    for (a, b) in [(0, 1), (0, 2), (1, 2)] {
        let across = weight_between(&thin, &labels, a, b);
        assert_close(across, weight_between(&thin, &labels, b, a), 1e-6);
        assert_close(across, weight_between(&graph, &labels, a, b), 0.03);
    }
}

#[test]
fn a_floor_changes_no_separation_above_it() {
    let mut passed = 0;
    for (seed, columns) in (0..24).zip([2, 6].into_iter().cycle()) {
        let (mut random, shift) = (Rng::with_seed(seed), 2.0 + seed as f64 / 6.0);
        let centre = |row: usize, column| if column == 0 { shift * (row % 2) as f64 } else { 0.0 };
        let rows =
            rows_of(&table(400, columns, |row, column| centre(row, column) + normal(&mut random)));
        let ([left, right], tester) =
            (sides_at(&rows, 0, shift / 2.0), Tester::new(&rows).unwrap());
        let [whole, floored] = [0.0, 1.0].map(|least| tester.above(least, [&left, &right]));
        assert!(if whole.separation > 1.0 { floored == whole } else { floored.separation <= 1.0 });
        passed += usize::from(whole.separation > 1.0);
    }
    assert!((4..=20).contains(&passed), "{passed}");
}

#[test]
fn a_draft_is_dropped_only_if_its_whole_score_is_of_no_use() {
    let rows = rows_of(&clouds(600, &[[0.0, 0.0], [4.0, 0.0], [0.0, 6.0]], 1));
    let cells = Cells::new(&rows, Partition::singletons(600)).unwrap();
    let judge = Judge::new(&rows, None, &cells.of_row).unwrap();
    let levels = on_threads(1, |run| levels(&cells, run));
    for level in levels.iter().filter(|level| (2..40).contains(&level.count)) {
        let whole = Score::new(&cells, &judge, level).unwrap().of_count();
        let draft = Draft::new(&cells, level).unwrap();
        let from = |least: f64| {
            let score = draft.tested(&judge, level, |score| score.of_count() >= least);
            score.unwrap().map(|score| score.of_count())
        };
        assert_eq!([from(whole), from(whole + 1e-9)], [Some(whole), None]);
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

#[test]
fn the_gap_between_the_teeth_of_a_comb_is_no_valley() {
    let mut random = Rng::with_seed(1);
    let drawn = std::iter::repeat_with(|| [10.0 * random.f64(), 5.0 * random.f64()]);
    let comb = drawn.filter(|[x, y]| *y < 1.0 || x % 2.0 < 0.6).take(3000).flatten().collect();
    assert!(evidence_at(&Points::from_rows(comb, 2), 5.3).separation < 1.0);
}

#[test]
fn positions_on_fishers_line_match_a_new_fit_without_each_row() {
    let mut rows = rows_of(&blobs(60, 4, 1));
    rows.grid.steps.fill(0.0);
    let sides = [0..25, 25..60].map(Vec::from_iter);
    let point = |row: u32| Col::from_fn(4, |column| rows.points.row(row as usize)[column]);
    // The means, and the scatter within the sides.
    let fit_without = |left_out: u32| {
        let kept = |side: usize| sides[side].iter().copied().filter(move |&row| row != left_out);
        let means = [0, 1].map(|side| {
            let sum = kept(side).fold(Col::<f64>::zeros(4), |sum, row| sum + point(row));
            sum / kept(side).count() as f64
        });
        let mut scatter = Mat::<f64>::zeros(4, 4);
        for (side, row) in (0..2).flat_map(|side| kept(side).map(move |row| (side, row))) {
            let residual = point(row) - &means[side];
            scatter += &residual * residual.transpose();
        }
        (means, scatter)
    };
    let (whole, share) = (fit_without(60).1, (1.0 - covariance::shrinkage(4, 60.0)) / 60.0);
    let position = |row: u32| -> f64 {
        let ([first, second], scatter) = fit_without(row);
        let covariance =
            covariance::shrunk(whole.clone(), 60.0) + (scatter - &whole) * Scale(share);
        let direction = covariance.llt(Side::Lower).unwrap().solve(&second - &first);
        direction.transpose() * (point(row) - (first + second) / 2.0)
    };
    let mut plain: Vec<f64> = (0..60).map(position).collect();
    plain.sort_by(f64::total_cmp);
    let means = projection::through_means(&rows, [&sides[0], &sides[1]]).unwrap().means;
    let found = discriminant::positions(&rows, [&sides[0], &sides[1]], &means).unwrap();
    found.into_iter().zip(plain).for_each(|(found, plain)| assert_close(found, plain, 1e-9));
}

#[test]
fn a_copula_keeps_the_values_and_the_correlations_of_skewed_and_tied_columns() {
    let mut random = Rng::with_seed(1);
    let shared: Vec<f64> = (0..1000).map(|_| normal(&mut random)).collect();
    let data = table(1000, 3, |row, column| {
        let value = shared[row] + normal(&mut random);
        [f64::from(value > 0.0), 3.0 * (value / 2.0).exp(), 9.0 * value][column]
    });
    // The columns come back in another order, and their spreads tell them apart.
    let columns = |points: &Points| {
        let mut columns = [0, 1, 2].map(|column| {
            let cells = Col::from_fn(1000, |row| points.row(row)[column]);
            &cells - Col::full(1000, cells.sum() / 1000.0)
        });
        columns.sort_by(|a, b| a.norm_l2().total_cmp(&b.norm_l2()));
        columns
    };
    let (ours, drawn) = (columns(&data), columns(&copula::draw_like(&data, 1).unwrap()));
    for (a, b) in [(0, 1), (0, 2), (1, 2)] {
        assert_close(drawn[a].norm_max(), ours[a].norm_max(), 1e-9);
        assert_close(drawn[a].transpose() * &drawn[b], ours[a].transpose() * &ours[b], 0.05);
    }
}

#[test]
fn faint_groups_in_many_columns_stand_out_and_one_cloud_does_not() {
    for (seed, shift) in [(1, 0.0), (2, 0.0), (1, 3.5), (2, 3.5)] {
        let mut random = Rng::with_seed(seed);
        let centre = |row: usize, column: usize| if column == row % 5 { shift } else { 0.0 };
        let rows =
            rows_of(&table(200, 20, |row, column| centre(row, column) + normal(&mut random)));
        assert_eq!(on_threads(2, |run| cloud::stand_out(&rows, run)), shift > 0.0);
    }
}

/// The size of the side under a cut in a column, before and after its border is redrawn.
fn sizes_when_redrawn(points: &Points, column: usize, cut: f64) -> [f64; 2] {
    let rows = rows_of(points);
    let count = rows.masses.len();
    let cells = Cells::new(&rows, Partition::singletons(count)).unwrap();
    let is_over = |row| u32::from(rows.points.row(row)[column] >= cut);
    let before = Partition::new((0..count).map(is_over).collect());
    let parts = Partition::whole(count);
    let after = on_threads(2, |run| borders::redrawn(&cells, &before, &parts, run));
    let under = sides_at(&rows, column, cut)[0][0] as usize;
    [before, after].map(|clusters| clusters.totals(&rows.masses)[clusters.of(under)])
}

#[test]
fn a_border_moves_to_where_two_gaussians_meet() {
    let mut random = Rng::with_seed(1);
    let points = table(1000, 2, |row, column| match row % 2 {
        0 => 0.3 * normal(&mut random),
        _ => [3.0, 0.0][column] + 1.2 * normal(&mut random),
    });
    let [before, after] = sizes_when_redrawn(&points, 0, 1.5);
    assert!(before > 540.0 && (after - 500.0).abs() < 20.0, "{before}, {after}");
}

#[test]
fn a_border_between_bent_shapes_stays() {
    let mut random = Rng::with_seed(1);
    let angles: Vec<f64> = (0..300).map(|_| std::f64::consts::PI * random.f64()).collect();
    // The third column only marks the two moons.
    let points = table(300, 3, |row, column| {
        let (moon, (y, x)) = ((row % 2) as f64, angles[row].sin_cos());
        let place = [x + moon, (1.0 - 2.0 * moon) * y + moon / 2.0, 1e-3 * moon];
        place[column] + [0.1, 0.1, 0.0][column] * normal(&mut random)
    });
    let [before, after] = sizes_when_redrawn(&points, 2, 5e-4);
    assert_eq!((before, after), (150.0, 150.0));
}
