//! ADMM against a plain version on whole matrices, and the properties of its paths.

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
    Problem { points: points.clone(), missing: Vec::new(), weights, norm, rho: 1.0, solver }
}

fn path(problem: Problem, settings: CarpSettings, threads: usize) -> CarpPath {
    on_threads(threads, |run| carp(Admm::new(problem, run)?, settings))
}

/// The steps as they are printed; the system is solved by Jacobi sweeps.
fn plain_steps(problem: &Problem, gammas: &[f64]) -> Array2<f64> {
    let (mut x, rho) = (problem.points.view().to_owned(), problem.rho);
    let edges: Vec<_> = problem.weights.entries().filter(|(a, b, _)| a < b).collect();
    let d = Array2::from_shape_fn((edges.len(), x.nrows()), |(edge, row)| {
        f64::from(edges[edge].0 as usize == row) - f64::from(edges[edge].1 as usize == row)
    });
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
        v = d.dot(&u) + &z;
        for (mut row, edge) in v.rows_mut().into_iter().zip(&edges) {
            let (radius, length) = (gamma * edge.2 / rho, row.dot(&row).sqrt());
            row.mapv_inplace(|value| match problem.norm {
                Norm::L1 => value.signum() * (value.abs() - radius).max(0.0),
                Norm::L2 => value * (1.0 - radius / length).max(0.0),
            });
        }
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
                        admm.step()?;
                        admm.set_gamma(gamma);
                    }
                    let mut got = admm.cluster_means(&admm.u, &admm.edges.row, 20)?;
                    admm.to_users_units(&mut got);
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
            assert!(path.finished && path.gammas.is_sorted() && path.merge_steps.is_sorted());
            assert_eq!(path.tree.merges().len(), 59);
            for (got, want) in
                path.stops.last().unwrap().centroids.iter().zip(points.column_means())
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
        path(problem, CarpSettings { back_track, ..SETTINGS }, 1)
            .merge_steps
            .chunk_by(u32::eq)
            .count()
    };
    assert!(steps(true) > 120 && steps(false) < 100);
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
    assert_eq!(factored.tree.labels_after(1496), iterative.tree.labels_after(1496));
    assert!(
        factored.merge_steps.iter().zip(iterative.merge_steps).all(|(a, b)| a.abs_diff(b) <= 1)
    );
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
        path(problem, CarpSettings { budget_bytes, ..SETTINGS }, 1).stops
    };
    let (whole, thinned) = (fit(1 << 26), fit(60_000));
    assert!(thinned.iter().map(|stop| 8 * stop.centroids.len()).sum::<usize>() <= 60_000);
    assert!(thinned.iter().all(|stop| whole.contains(stop)) && thinned[0].step == 0);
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
