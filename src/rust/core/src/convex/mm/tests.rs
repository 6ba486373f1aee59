//! The solver against a plain version of the same maths, and the properties of its results.

use super::*;
use crate::data::{Points, squared_distance};
use crate::graph::{Connection, GaussianSettings, Weights, gaussian_weights};
use crate::testing::{assert_close, blobs, lattice, on_threads};
use ndarray::Array2;

const RAW: LossSettings = LossSettings { center: false, scale: false, tau: 1e-3 };
const SCALED: LossSettings = LossSettings { center: true, scale: true, tau: 1e-3 };
const STEPS: StepSettings = StepSettings {
    tolerance: 1e-6,
    burn_in: 25,
    max_iterations: 5000,
    trace_losses: true,
    trace_norms: false,
};
const SEARCH: SearchSettings = SearchSettings {
    target_low: 2,
    target_high: 4,
    max_phase_1: 2000,
    max_phase_2: 20,
    lambda_init: 0.01,
    factor: 0.025,
    verbose: false,
    keep_centroids: false,
};

fn weights_for(points: &Points, connection: Connection) -> Weights {
    let settings = GaussianSettings { neighbours: 5, phi: 1.0, scale: true, connection };
    on_threads(1, |run| gaussian_weights(points.clone(), settings, run))
}

fn drive<T: Send>(
    threads: usize,
    (points, weights): (&Points, &Weights),
    (loss, steps): (LossSettings, StepSettings),
    driver: impl FnOnce(Solver, Solution) -> crate::Result<T> + Send,
) -> T {
    on_threads(threads, |run| {
        let (solver, start) = Solver::new(points.clone(), weights.clone(), loss, steps, run)?;
        driver(solver, start)
    })
}

/// The centroids at each record: rows x columns.
fn centroids(fit: &Fit, points: &Points) -> Vec<Points> {
    let (rows, records) = (points.rows(), fit.records_with_centroids().len());
    let mut flat = vec![0.0; records * points.flat().len()];
    on_threads(1, |run| fit.write_centroids(&mut flat, run));
    let at = |record| {
        let value = |(row, column)| flat[(column * records + record) * rows + row];
        Points::new(Array2::from_shape_fn(points.view().dim(), value))
    };
    (0..records).map(at).collect()
}

fn plain_loss(points: &Points, weights: &Weights, centroids: &Points, lambda: f64) -> f64 {
    let term = |(a, b, w)| w * centroids.squared_distance(a as usize, b as usize).sqrt();
    let penalty = weights.entries().map(term).sum::<f64>() / 2.0;
    squared_distance(points.flat(), centroids.flat()) / 2.0 + lambda * penalty
}

/// One step over the rows, where those with equal centroids are a cluster.
fn plain_step(
    points: &Points,
    weights: &Weights,
    old: &Points,
    lambda: f64,
    length: f64,
) -> Points {
    Points::new(Array2::from_shape_fn(points.view().dim(), |(row, column)| {
        let own = old.row(row)[column];
        let (mut top, mut bottom) = (0.0, 0.0);
        for member in (0..points.rows()).filter(|&other| old.row(other) == old.row(row)) {
            (top, bottom) = (top + points.row(member)[column], bottom + 1.0);
            let (others, values) = weights.edges_of(member);
            for (&other, weight) in others.iter().zip(values) {
                let distance = old.squared_distance(row, other as usize).sqrt();
                let t = if distance > 0.0 { lambda * weight / distance } else { 0.0 };
                (top, bottom) =
                    (top + t * (own + old.row(other as usize)[column]), bottom + 2.0 * t);
            }
        }
        own + length * (top / bottom - own)
    }))
}

#[test]
fn each_step_is_the_plain_step_followed_by_fusions() {
    for (seed, columns) in (0..).zip([1, 2, 3, 4, 7, 9, 20, 36, 70]) {
        let points = blobs(50, columns, seed);
        let weights = weights_for(&points, Connection::Ring);
        let burn_in = seed as usize % 2;
        let steps = StepSettings { max_iterations: 1, burn_in, ..STEPS };
        let lambdas: Vec<f64> = (0..60).map(|step| 0.01 * 1.15_f64.powi(step)).collect();
        let fit = drive(1, (&points, &weights), (RAW, steps), |solver, start| {
            given_path(solver, start, &lambdas, None, usize::MAX)
        });
        assert!(fit.records[59].clusters < 40);
        let path = centroids(&fit, &points);
        for step in 1..60 {
            let length = 2.0 - burn_in as f64;
            let moved = plain_step(&points, &weights, &path[step - 1], lambdas[step], length);
            for row in 0..50 {
                let mates = (0..50).filter(|&other| path[step].row(other) == path[step].row(row));
                let want = moved.select(&mates.map(|r| r as u32).collect::<Vec<_>>()).unwrap();
                assert!(squared_distance(path[step].row(row), &want.column_means()) < 1e-20);
            }
        }
    }
}

#[test]
fn the_reported_loss_is_that_of_the_centroids() {
    for (seed, columns) in (0..).zip([2, 3, 8, 30]) {
        for points in [blobs(400, columns, seed), lattice(400, columns, seed)] {
            let weights = weights_for(&points, Connection::SpanningTree);
            let fit = drive(2, (&points, &weights), (RAW, STEPS), |solver, start| {
                whole_path(solver, start, usize::MAX)
            });
            assert_eq!(fit.records.last().unwrap().clusters, 1);
            assert!(fit.heights().is_sorted());
            for (record, centroids) in fit.records.iter().zip(centroids(&fit, &points)) {
                let want = plain_loss(&points, &weights, &centroids, record.outcome.lambda);
                assert_close(record.outcome.loss, want, 1e-9);
            }
        }
    }
}

#[test]
fn without_fusions_the_loss_never_rises() {
    let points = blobs(200, 3, 1);
    let weights = weights_for(&points, Connection::Ring);
    let loss = LossSettings { tau: 1e-12, ..SCALED };
    let fit = drive(1, (&points, &weights), (loss, STEPS), |solver, start| {
        given_path(solver, start, &[0.5, 5.0, 50.0], None, 0)
    });
    for record in fit.records {
        assert!(record.outcome.losses.is_sorted_by(|a, b| *b <= a * (1.0 + 1e-10)));
    }
}

#[test]
fn two_rows_meet_where_the_closed_form_says() {
    let points = Points::from_columns(&[0.0, 4.0], 2, 1).unwrap();
    let weights = Weights::from_edges(2, [(0, 1)].into_iter(), |_, _| 0.5).unwrap();
    let steps = StepSettings { tolerance: 1e-14, ..STEPS };
    let fit = drive(1, (&points, &weights), (RAW, steps), |solver, start| {
        given_path(solver, start, &[2.0, 4.1, 1e308], None, usize::MAX)
    });
    let path = centroids(&fit, &points);
    assert_close(path[0].row(0)[0], 1.0, 1e-6);
    assert_eq!([path[1].flat(), path[2].flat()], [[2.0; 2]; 2]);
}

#[test]
fn any_thread_count_gives_the_same_bits() {
    let points = blobs(6000, 5, 1);
    let weights = weights_for(&points, Connection::Ring);
    let fit = |threads| {
        drive(threads, (&points, &weights), (SCALED, STEPS), |solver, start| {
            given_path(solver, start, &[1.0, 100.0], None, usize::MAX)
        })
    };
    assert!(fit(1) == fit(2) && fit(1) == fit(5));
}

#[test]
fn a_snapshot_limit_keeps_an_even_spread_and_the_last() {
    let points = blobs(30, 2, 1);
    let weights = weights_for(&points, Connection::Ring);
    let lambdas: Vec<f64> = (0..19).map(f64::from).collect();
    let kept = |limit| {
        let fit = drive(1, (&points, &weights), (SCALED, STEPS), |solver, start| {
            given_path(solver, start, &lambdas, None, limit)
        });
        fit.records_with_centroids().collect::<Vec<_>>()
    };
    assert_eq!(kept(19).len(), 19);
    assert_eq!(kept(6), [0, 4, 8, 12, 16, 18]);
    assert_eq!([kept(2), kept(1), kept(0)], [vec![0, 18], vec![18], vec![]]);
}

#[test]
fn the_search_agrees_with_the_path_from_any_start() {
    let points = blobs(600, 2, 3);
    let weights = weights_for(&points, Connection::SpanningTree);
    let (input, settings) = ((&points, &weights), (SCALED, STEPS));
    let path = drive(1, input, settings, |solver, start| whole_path(solver, start, 0));
    for lambda_init in [1e-30, 0.01, 1e30] {
        let search = SearchSettings { lambda_init, ..SEARCH };
        let (fit, _) =
            drive(1, input, settings, |solver, start| find_targets(solver, start, search));
        assert!(fit.records.iter().map(|record| record.clusters).eq([4, 3, 2]));
        assert_eq!(fit.tree().labels_after(598), path.tree().labels_after(598));
        assert_close(fit.heights().last().unwrap(), path.heights().nth(597).unwrap(), 0.1);
    }
}

#[test]
fn leaps_far_from_the_target_find_what_every_lambda_finds() {
    for columns in [2, 7] {
        let points = blobs(2500, columns, 3);
        let weights = weights_for(&points, Connection::SpanningTree);
        let (input, settings) = ((&points, &weights), (SCALED, STEPS));
        let (fit, report) =
            drive(1, input, settings, |solver, start| find_targets(solver, start, SEARCH));
        let last = fit.heights().last().unwrap();
        let lambdas = (0..).map(|step| 0.01 * 1.025_f64.powi(step));
        let lambdas: Vec<f64> = lambdas.take_while(|&lambda| lambda < 1.1 * last).collect();
        let path =
            drive(1, input, settings, |solver, start| given_path(solver, start, &lambdas, None, 0));
        assert!(report.phase_1_instances < lambdas.len() - 200);
        assert_eq!(fit.tree().labels_after(2498), path.tree().labels_after(2498));
        assert_close(last, path.heights().nth(2497).unwrap(), 0.05);
    }
}
