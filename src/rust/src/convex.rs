//! The entry points for convex clustering by majorization.

use crate::convert::{field, integers, new_matrix, one_based, optional_doubles, points};
use crate::reply::{Outcome, reply};
use crate::session::run;
use crate::tree::to_merge_matrix;
use crate::weights::weights_reader;
use clustrust_core::convex::mm::{
    Fit, LossSettings, Record, SearchSettings, Solution, Solver, StepSettings, find_targets,
    given_path, whole_path,
};
use clustrust_core::run::memory;
use extendr_api::prelude::*;

/// Sets up the solver for `problem`, a list of the data, the weights and their settings, and hands
/// it to `driver`.
fn drive<T: Send>(
    problem: &List,
    session: &List,
    driver: impl FnOnce(Solver, Solution) -> clustrust_core::Result<T> + Send,
) -> Outcome<T> {
    let loss = LossSettings {
        center: field(problem, "center")?,
        scale: field(problem, "scale")?,
        tau: field(problem, "tau")?,
    };
    let steps = StepSettings {
        tolerance: field(problem, "eps_conv")?,
        burn_in: field(problem, "burnin_iter")?,
        max_iterations: field(problem, "max_iter_conv")?,
        trace_losses: field(problem, "save_losses")?,
        trace_norms: field(problem, "save_convergence_norms")?,
    };
    let points = points(&field(problem, "X")?)?;
    let (keys, values) = (field(problem, "keys")?, field(problem, "values")?);
    let read_weights = weights_reader(&keys, &values)?;
    run(session, |run| {
        let weights = read_weights(points.rows())?;
        let (solver, start) = Solver::new(points, weights, loss, steps, run)?;
        driver(solver, start)
    })
}

/// The fields of a fit. The losses and the norms of the steps are returned only if `problem` asks.
fn to_list(fit: &Fit, problem: &List, session: &List) -> Outcome<List> {
    fn per_record<T>(fit: &Fit, value: impl Fn(&Record) -> T) -> Vec<T> {
        fit.records.iter().map(value).collect()
    }
    // Even an empty R vector for each lambda takes time.
    let traced =
        |flag| field(problem, flag).map(|is_on| if is_on { &fit.records[..] } else { &[] });
    let losses = traced("save_losses")?.iter().map(|record| &record.outcome.losses[..]);
    let norms = traced("save_convergence_norms")?.iter().map(|record| &record.outcome.norms[..]);
    let (rows, columns) = fit.centroid_shape();
    let mut coordinates = new_matrix::<f64>(rows, columns)?;
    if rows > 0 {
        let out = coordinates.data_mut();
        run(session, |run| fit.write_centroids(out, run))?;
    }
    // The tree and the lists below cannot report a failed allocation.
    let traces = losses.clone().chain(norms.clone());
    let trace_bytes: usize = traces.map(|trace| size_of_val(trace) + 200).sum();
    memory::ensure(64 * (fit.heights().len() + fit.records.len()) + trace_bytes)?;
    let tree = fit.tree();
    Ok(list!(
        lambda = per_record(fit, |record| record.outcome.lambda),
        clusters = per_record(fit, |record| record.clusters as i32),
        loss = per_record(fit, |record| record.outcome.loss),
        iterations = per_record(fit, |record| record.outcome.iterations as i32),
        converged = per_record(fit, |record| record.outcome.converged),
        losses = List::from_values(losses),
        norms = List::from_values(norms),
        merge = to_merge_matrix(&tree)?,
        height = fit.heights().collect::<Vec<_>>(),
        order = one_based(tree.leaf_order())?,
        coordinates = coordinates,
        coordinate_steps = one_based(fit.records_with_centroids().map(|record| record as u32))?,
        eps_fusions = fit.fusion_distance
    ))
}

#[extendr]
fn rust_convex_path(problem: List, path: List, session: List) -> List {
    reply(|| {
        let lambdas = optional_doubles(&path, "lambdas")?;
        let targets = optional_doubles(&path, "target_losses")?;
        let limit = field(&path, "max_saved")?;
        let fit = drive(&problem, &session, |solver, start| match lambdas {
            Some(lambdas) => given_path(solver, start, &lambdas, targets.as_deref(), limit),
            None => whole_path(solver, start, limit),
        })?;
        to_list(&fit, &problem, &session)
    })
}

#[extendr]
fn rust_convex_search(problem: List, search: List, session: List) -> List {
    reply(|| {
        let settings = SearchSettings {
            target_low: field(&search, "target_low")?,
            target_high: field(&search, "target_high")?,
            max_phase_1: field(&search, "max_iter_phase_1")?,
            max_phase_2: field(&search, "max_iter_phase_2")?,
            lambda_init: field(&search, "lambda_init")?,
            factor: field(&search, "factor")?,
            verbose: field(&search, "verbose")?,
            keep_centroids: field(&search, "save_clusterpath")?,
        };
        let (fit, report) =
            drive(&problem, &session, |solver, start| find_targets(solver, start, settings))?;
        let nearest = report.nearest_above.into_iter().chain(report.nearest_below);
        Ok(list!(
            fit = to_list(&fit, &problem, &session)?,
            phase_1_instances = report.phase_1_instances as i32,
            phase_2_instances = report.phase_2_instances as i32,
            nearest = integers(nearest)?,
            exhausted = report.exhausted,
            components = report.components as i32
        ))
    })
}

extendr_module! {
    mod convex;
    fn rust_convex_path;
    fn rust_convex_search;
}
