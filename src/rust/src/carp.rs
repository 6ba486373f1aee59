//! The entry points for CARP, CBASS and their exact grids.

use crate::convert::{
    field, integers, matrix_of_rows, new_doubles, numbers, one_based, optional, points,
};
use crate::reply::{Outcome, reply};
use crate::session::run;
use crate::tree::to_merge_matrix;
use crate::weights::weights_reader;
use clustrust_core::convex::admm::{
    Admm, CarpSettings, FusionTree, GridPoint, LinearSolver, Norm, Problem, Snapshot, carp,
    solve_grid,
};
use clustrust_core::run::memory;
use extendr_api::prelude::*;

/// Sets up ADMM for `problem`, a list of the data, the weights and the settings, for `driver`.
fn drive<T: Send>(
    problem: &List,
    session: &List,
    driver: impl FnOnce(Admm) -> clustrust_core::Result<T> + Send,
) -> Outcome<T> {
    let points = points(&field(problem, "X")?)?;
    let rows = points.rows();
    let cell =
        |place: f64| (((place as usize - 1) % rows) as u32, ((place as usize - 1) / rows) as u32);
    let missing = memory::collect(numbers(&field(problem, "missing")?)?.iter().copied().map(cell))?;
    let norm = if field::<f64>(problem, "norm")? == 1.0 { Norm::L1 } else { Norm::L2 };
    let (keys, values) = (field(problem, "keys")?, field(problem, "values")?);
    let (read_weights, rho) = (weights_reader(&keys, &values)?, field(problem, "rho")?);
    let by_column: Option<List> = optional(problem, "columns")?;
    let read = |list: List| -> Outcome<_> {
        Ok(weights_reader(&field(&list, "keys")?, &field(&list, "values")?)?(points.columns())?)
    };
    let column_weights = by_column.map(read).transpose()?;
    run(session, |run| {
        let (weights, solver) = (read_weights(rows)?, LinearSolver::Cheaper);
        let problem = Problem { points, missing, weights, column_weights, norm, rho, solver };
        driver(Admm::new(problem, run)?)
    })
}

/// The centroids of all snapshots, stacked.
fn stack_centroids(snapshots: &[Snapshot]) -> Outcome<RMatrix<f64>> {
    let columns = snapshots[0].centroids.len() / snapshots[0].clusters[0];
    let rows = snapshots.iter().map(|snapshot| snapshot.clusters[0]).sum();
    let centroids = snapshots.iter().flat_map(|snapshot| snapshot.centroids.chunks_exact(columns));
    matrix_of_rows((rows, columns), centroids)
}

#[extendr]
fn rust_carp_path(problem: List, session: List) -> List {
    reply(|| {
        let settings = CarpSettings {
            epsilon: field(&problem, "epsilon")?,
            burn_in: field(&problem, "burn_in")?,
            growth: field(&problem, "t")?,
            back_track: field(&problem, "back_track")?,
            initial_growth: field(&problem, "viz_initial_step")?,
            small_growth: field(&problem, "viz_small_step")?,
            max_bisections: field(&problem, "viz_max_inner_iter")?,
            exact: field(&problem, "exact")?,
            tolerance: field(&problem, "stopping_threshold")?,
            max_inner_iterations: field(&problem, "max_inner_iter")?,
            max_iterations: field(&problem, "max_iter")?,
            keep_every: field(&problem, "keep")?,
            keep_v_sizes: field(&problem, "keep_debug_info")?,
            budget_bytes: field::<f64>(&problem, "budget")? as usize,
        };
        let path = drive(&problem, &session, |admm| carp(admm, settings))?;
        let snapshots = || path.snapshots.iter();
        let side = |(number, side): (usize, &FusionTree)| {
            // A walk of the tree cannot report a failed allocation.
            memory::ensure(32 * side.tree.rows())?;
            let sizes = snapshots().filter_map(|snapshot| snapshot.v_sizes.get(number));
            Ok(list!(
                merge = to_merge_matrix(&side.tree)?,
                order = one_based(side.tree.leaf_order())?,
                merge_step = integers(side.steps.iter().map(|&step| step as usize))?,
                saved_counts = integers(snapshots().map(|snapshot| snapshot.clusters[number]))?,
                v_norms = List::from_values(sizes.map(Vec::as_slice).collect::<Vec<_>>())
            ))
        };
        let sides = path.trees.iter().enumerate().map(side).collect::<Outcome<Vec<_>>>()?;
        // Blocks differ in width, so they cannot be stacked.
        let centroids: Robj = match sides.len() {
            1 => stack_centroids(&path.snapshots)?.into(),
            _ => List::from_values(snapshots().map(|snapshot| &snapshot.centroids[..])).into(),
        };
        Ok(list!(
            sides = List::from_values(sides),
            gamma = &path.gammas[..],
            saved_steps = integers(snapshots().map(|snapshot| snapshot.step))?,
            centroids = centroids,
            finished = path.finished,
            inexact = path.inexact as f64
        ))
    })
}

#[extendr]
fn rust_convex_grid(problem: List, lambdas: &[f64], session: List) -> List {
    reply(|| {
        let x = field(&problem, "X")?;
        let x = numbers::<f64>(&x)?;
        let (tolerance, limit) =
            (field(&problem, "gap_share")?, field(&problem, "max_inner_iter")?);
        let mut centroids = new_doubles(x.len() * (lambdas.len() + 1))?;
        let (start, out) = <&mut [f64]>::try_from(&mut centroids)?.split_at_mut(x.len());
        start.copy_from_slice(x);
        let points =
            drive(&problem, &session, |admm| solve_grid(admm, lambdas, tolerance, limit, out))?;
        let each = |value: fn(&GridPoint) -> f64| points.iter().map(value).collect::<Vec<_>>();
        Ok(list!(
            U = centroids,
            loss = each(|point| point.loss),
            duality_gap = each(|point| point.gap),
            iterations = each(|point| point.iterations as f64),
            converged = points.iter().map(|point| point.converged).collect::<Vec<_>>()
        ))
    })
}

extendr_module! {
    mod carp;
    fn rust_carp_path;
    fn rust_convex_grid;
}
