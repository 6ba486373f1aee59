//! ADMM against a plain version on whole matrices, and the properties of its paths.

use super::solver::Partition;
use super::*;
use crate::data::Points;
use crate::graph::{Connection, GaussianSettings, Weights, gaussian_weights};
use crate::testing::{assert_close, blobs, lattice, on_threads};
use ndarray::{Array2, Axis};

const SETTINGS: CarpSettings = CarpSettings {
    epsilon: 1e-6,
    burn_in: 50,
    growth: 1.05,
    back_track: false,
    initial_growth: 1.1,
    small_growth: 1.01,
    max_bisections: 15,
    exact: false,
    tolerance: 1e-10,
    max_inner_iterations: 2500,
    max_iterations: 1_000_000,
    keep_every: 10,
    keep_v_sizes: false,
    budget_bytes: 1 << 26,
};

fn problem(points: &Points, norm: Norm, solver: LinearSolver) -> Problem {
    let settings = GaussianSettings {
        neighbours: 4,
        phi: 1.0,
        scale: true,
        connection: Connection::SpanningTree,
    };
    let weights = on_threads(1, |run| gaussian_weights(points.clone(), settings, run));
    Problem {
        points: points.clone(),
        missing: Vec::new(),
        weights,
        column_weights: None,
        norm,
        rho: 1.0,
        solver,
    }
}

fn path(problem: Problem, settings: CarpSettings, threads: usize) -> CarpPath {
    on_threads(threads, |run| carp(Admm::new(problem, run)?, settings))
}

fn with_column_penalty(points: &Points, norm: Norm) -> Problem {
    let transposed = Points::new(points.view().t().as_standard_layout().into_owned());
    let column_weights = Some(problem(&transposed, norm, LinearSolver::Cheaper).weights);
    Problem { column_weights, ..problem(points, norm, LinearSolver::Cheaper) }
}

fn in_row_order(admm: &Admm) -> crate::Result<Vec<f64>> {
    let rows = Partition { labels: admm.sides[0].edges.row.clone(), count: admm.rows() };
    let mut values = admm.block_means(&admm.u, &[rows])?;
    admm.to_users_units(&mut values);
    Ok(values)
}

/// The matrix D, and the weight of each of its rows.
fn differences(weights: &Weights) -> (Array2<f64>, Vec<f64>) {
    let edges: Vec<_> = weights.entries().filter(|(a, b, _)| a < b).collect();
    let d = Array2::from_shape_fn((edges.len(), weights.rows()), |(edge, row)| {
        f64::from(edges[edge].0 as usize == row) - f64::from(edges[edge].1 as usize == row)
    });
    (d, edges.iter().map(|edge| edge.2).collect())
}

fn shrink(mut v: Array2<f64>, weights: &[f64], radius: f64, norm: Norm) -> Array2<f64> {
    for (mut row, weight) in v.rows_mut().into_iter().zip(weights) {
        let length = row.dot(&row).sqrt();
        row.mapv_inplace(|value| match norm {
            Norm::L1 => value.signum() * (value.abs() - radius * weight).max(0.0),
            Norm::L2 => value * (1.0 - radius * weight / length).max(0.0),
        });
    }
    v
}

/// The ADMM steps as the paper states them. The linear system is solved by Jacobi sweeps.
fn plain_steps(problem: &Problem, gammas: &[f64]) -> Array2<f64> {
    let (mut x, rho) = (problem.points.view().to_owned(), problem.rho);
    let (d, weights) = differences(&problem.weights);
    let system = Array2::<f64>::eye(x.nrows()) + rho * d.t().dot(&d);
    let (mut u, mut v, mut z) = (x.clone(), d.dot(&x), d.dot(&x));
    for gamma in gammas {
        let right = &x + rho * d.t().dot(&(&v - &z));
        for _ in 0..600 {
            u = &u + (&right - system.dot(&u)) / system.diag().insert_axis(Axis(1));
        }
        for &(row, column) in &problem.missing {
            x[[row as usize, column as usize]] = u[[row as usize, column as usize]];
        }
        v = shrink(d.dot(&u) + &z, &weights, gamma / rho, problem.norm);
        z = z + d.dot(&u) - &v;
    }
    u
}

#[test]
fn the_steps_are_the_plain_ones() {
    let gammas: Vec<f64> = (0..12).map(|step| 0.01 * 1.6_f64.powi(step)).collect();
    for (seed, columns) in (0..).zip([1, 3, 7, 20, 70]) {
        for norm in [Norm::L1, Norm::L2] {
            for (solver, tolerance) in
                [(LinearSolver::Cholesky, 1e-9), (LinearSolver::ConjugateGradient, 1e-3)]
            {
                let mut problem = problem(&blobs(20, columns, seed), norm, solver);
                (problem.rho, problem.missing) = (0.7, vec![(3, 0), (11, columns as u32 - 1)]);
                let want = plain_steps(&problem, &gammas);
                on_threads(1, |run| {
                    let mut admm = Admm::new(problem, run)?;
                    for &gamma in &gammas {
                        admm.step(false)?;
                        admm.set_gamma(gamma);
                    }
                    let got = in_row_order(&admm)?;
                    assert!(got.iter().zip(&want).all(|(a, b)| (a - b).abs() < tolerance));
                    Ok(())
                });
            }
        }
    }
}

#[test]
fn every_variant_ends_in_one_cluster_at_the_mean() {
    for (seed, points) in (0..).zip([blobs(60, 3, 1), lattice(60, 2, 2)]) {
        for (exact, back_track) in [(false, false), (false, true), (true, false), (true, true)] {
            let norm = if seed == 0 { Norm::L2 } else { Norm::L1 };
            let settings = CarpSettings { exact, back_track, ..SETTINGS };
            let path = path(problem(&points, norm, LinearSolver::Cheaper), settings, 1);
            assert!(path.finished && path.gammas.is_sorted() && path.trees[0].steps.is_sorted());
            assert_eq!(path.trees[0].tree.merges().len(), 59);
            for (got, want) in
                path.snapshots.last().unwrap().centroids.iter().zip(points.column_means())
            {
                assert_close(*got, want, 1e-9);
            }
        }
    }
}

#[test]
fn back_tracking_gives_most_merges_their_own_step() {
    let steps = |back_track| {
        let problem = problem(&blobs(150, 3, 1), Norm::L2, LinearSolver::Cheaper);
        path(problem, CarpSettings { back_track, ..SETTINGS }, 1).trees[0]
            .steps
            .chunk_by(u32::eq)
            .count()
    };
    assert!(steps(true) > 120 && steps(false) < 100);
}

#[test]
fn passes_that_are_long_enough_to_share_give_the_same_bits() {
    let points = blobs(2000, 160, 1);
    let settings = CarpSettings { max_iterations: 3, ..SETTINGS };
    let fit = |threads| {
        let iterative = problem(&points, Norm::L2, LinearSolver::ConjugateGradient);
        [iterative, with_column_penalty(&points, Norm::L1)].map(|one| path(one, settings, threads))
    };
    assert!(fit(1) == fit(3));
}

#[test]
fn both_solvers_and_any_thread_count_give_one_tree() {
    let fit =
        |solver, threads| path(problem(&blobs(1500, 9, 1), Norm::L2, solver), SETTINGS, threads);
    let (factored, iterative) =
        (fit(LinearSolver::Cholesky, 1), fit(LinearSolver::ConjugateGradient, 1));
    assert!(
        factored == fit(LinearSolver::Cholesky, 3)
            && iterative == fit(LinearSolver::ConjugateGradient, 3)
    );
    assert_eq!(
        factored.trees[0].tree.labels_after(1496),
        iterative.trees[0].tree.labels_after(1496)
    );
    assert!(
        factored.trees[0]
            .steps
            .iter()
            .zip(iterative.trees[0].steps.clone())
            .all(|(a, b)| a.abs_diff(b) <= 1)
    );
}

#[test]
fn shared_passes_give_the_same_bits() {
    let settings = CarpSettings { max_iterations: 8, ..SETTINGS };
    let fit = |threads| {
        path(
            problem(&blobs(4000, 64, 1), Norm::L2, LinearSolver::ConjugateGradient),
            settings,
            threads,
        )
    };
    assert!(fit(1) == fit(3));
}

#[test]
fn a_tiny_weight_is_overcome_in_few_steps() {
    let points = Points::from_columns(&[0.0, 1.0, 50.0], 3, 1).unwrap();
    let mut problem = problem(&blobs(5, 1, 1), Norm::L2, LinearSolver::Cheaper);
    let weigh = |a, b| if a + b == 1 { 1.0 } else { 1e-150 };
    (problem.points, problem.weights) =
        (points, Weights::from_edges(3, [(0, 1), (1, 2)].into_iter(), weigh).unwrap());
    let path = path(problem, SETTINGS, 1);
    assert!(path.finished && path.gammas.len() < 800);
    assert_close(*path.gammas.last().unwrap(), 33e150, 0.3);
}

#[test]
fn a_small_budget_keeps_the_ends_and_the_top() {
    let fit = |budget_bytes| {
        let problem = problem(&blobs(500, 2, 1), Norm::L2, LinearSolver::Cheaper);
        path(problem, CarpSettings { budget_bytes, ..SETTINGS }, 1).snapshots
    };
    let (whole, thinned) = (fit(1 << 26), fit(60_000));
    assert!(thinned.iter().map(|snapshot| 8 * snapshot.centroids.len()).sum::<usize>() <= 60_000);
    assert!(thinned.iter().all(|snapshot| whole.contains(snapshot)) && thinned[0].step == 0);
    assert_eq!(thinned[thinned.len() - 5..], whole[whole.len() - 5..]);
}

#[test]
fn the_gap_bounds_the_distance_from_the_minimum() {
    for norm in [Norm::L1, Norm::L2] {
        for missing in [vec![], vec![(0, 0), (7, 2)]] {
            let solve = |tolerance, iterations| {
                let problem = Problem {
                    missing: missing.clone(),
                    ..problem(&blobs(40, 3, 1), norm, LinearSolver::Cheaper)
                };
                on_threads(1, |run| {
                    solve_grid(
                        Admm::new(problem, run)?,
                        &[0.1, 1.0, 1e9],
                        tolerance,
                        iterations,
                        &mut [0.0; 360],
                    )
                })
            };
            for (tight, loose) in solve(1e-10, 50_000).into_iter().zip(solve(1e-10, 7)) {
                assert!(tight.converged && !loose.converged);
                assert!(
                    loose.loss - loose.gap <= tight.loss && tight.loss - tight.gap <= loose.loss
                );
            }
        }
    }
}

#[test]
fn the_linearised_steps_are_the_plain_ones() {
    for norm in [Norm::L1, Norm::L2] {
        let problem = with_column_penalty(&blobs(14, 9, 1), norm);
        let x = problem.points.view().to_owned();
        let sides = [&problem.weights, problem.column_weights.as_ref().unwrap()].map(differences);
        let degree = |side: usize| {
            sides[side].0.mapv(f64::abs).sum_axis(Axis(0)).fold(0.0, |top, d| d.max(top))
        };
        let alpha = 2.0 * degree(0) * degree(1);
        let facing =
            |side: usize, u: &Array2<f64>| if side == 0 { u.clone() } else { u.t().to_owned() };
        let (mut u, mut v) = (x.clone(), [0, 1].map(|side| sides[side].0.dot(&facing(side, &x))));
        let mut z = v.clone().map(|v| 0.0 * v);
        on_threads(1, |run| {
            let mut admm = Admm::new(problem, run)?;
            for gamma in (0..40).map(|step| 0.01 * 1.2_f64.powi(step)) {
                let pull = |side: usize| {
                    let d = &sides[side].0;
                    facing(side, &d.t().dot(&(&v[side] - &z[side] - d.dot(&facing(side, &u)))))
                };
                u = (&x + alpha * &u + pull(0) + pull(1)) / (1.0 + alpha);
                for (side, (d, weights)) in sides.iter().enumerate() {
                    let a = d.dot(&facing(side, &u)) + &z[side];
                    v[side] = shrink(a.clone(), weights, gamma, norm);
                    z[side] = a - &v[side];
                }
                admm.step(false)?;
                admm.set_gamma(gamma);
            }
            assert!(in_row_order(&admm)?.iter().zip(&u).all(|(a, b)| (a - b).abs() < 1e-10));
            Ok(())
        });
    }
}

#[test]
fn biclustering_ends_in_one_block_at_the_grand_mean() {
    let points = blobs(30, 12, 1);
    for (exact, back_track) in [(false, false), (false, true), (true, false)] {
        let path = path(
            with_column_penalty(&points, Norm::L2),
            CarpSettings { exact, back_track, ..SETTINGS },
            2,
        );
        assert!(path.trees.iter().map(|side| side.steps.len()).eq([29, 11]));
        assert_close(
            path.snapshots.last().unwrap().centroids[0],
            points.view().mean().unwrap(),
            1e-9,
        );
    }
}

#[test]
fn the_biclustering_gap_bounds_the_distance_from_the_minimum() {
    let solve = |iterations| {
        let problem =
            Problem { missing: vec![(2, 3)], ..with_column_penalty(&blobs(16, 8, 1), Norm::L2) };
        on_threads(1, |run| {
            solve_grid(Admm::new(problem, run)?, &[0.2, 3.0], 1e-9, iterations, &mut [0.0; 256])
        })
    };
    for (tight, loose) in solve(100_000).into_iter().zip(solve(20)) {
        assert!(
            tight.converged
                && loose.loss - loose.gap <= tight.loss
                && tight.loss - tight.gap <= loose.loss
        );
    }
}
