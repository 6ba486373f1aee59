//! Clusterpaths: a solution for each of a rising list of lambdas, each started from the last.

use super::bracket::Bracket;
use super::fit::Fit;
use super::solution::Solution;
use super::solver::Solver;
use crate::Result;

/// With more clusters than this, lambda grows faster. Solves cost most there, and cuts are rare.
pub(super) const MANY_CLUSTERS: usize = 1000;
const FAST_GROWTH: f64 = 1.2;
const SLOW_GROWTH: f64 = 1.05;
/// This many of the last merges each get a lambda of their own, unless they truly tie.
const RESOLVED_MERGES: usize = 50;
/// Merges whose lambdas differ by less than this share count as tied.
const RESOLUTION: f64 = 1e-4;

/// Solves at each lambda, and keeps the centroids of up to `snapshot_limit` of them.
pub fn given_path(
    mut solver: Solver,
    mut solution: Solution,
    lambdas: &[f64],
    target_losses: Option<&[f64]>,
    snapshot_limit: usize,
) -> Result<Fit> {
    let mut fit = Fit::new(&solver.problem, snapshot_limit);
    for (step, &lambda) in lambdas.iter().enumerate() {
        solver.solve(&mut solution, lambda, target_losses.map(|all| all[step]))?;
        fit.record(&solution)?;
        solver.run.progress((step + 1) as f64 / lambdas.len() as f64);
    }
    Ok(fit)
}

/// Chooses lambdas and solves at each, from 0 until each component of the graph is one cluster.
pub fn whole_path(
    mut solver: Solver,
    mut solution: Solution,
    snapshot_limit: usize,
) -> Result<Fit> {
    let mut fit = Fit::new(&solver.problem, snapshot_limit);
    let components = solution.clusters.components();
    let top = components + RESOLVED_MERGES;
    fit.record(&solution)?;
    let (mut idle, mut has_skipped) = (true, false);
    while solution.can_fuse() {
        solver.run.check()?;
        let count = solution.count();
        let growth = if count > MANY_CLUSTERS + components { FAST_GROWTH } else { SLOW_GROWTH };
        let mut lambda = solution.lambda() * growth;
        if idle && !has_skipped {
            // Tiny weights leave gaps of many orders of magnitude in which nothing happens.
            lambda = lambda.max(solver.earliest_fusion(&solution));
        }
        if !lambda.is_finite() {
            break;
        }
        // One step rarely takes the count from far above `top` to below it, so no copy is kept.
        let lower = (count <= 8 * top).then(|| solution.clone());
        solver.solve(&mut solution, lambda, None)?;
        if let Some(lower) = lower {
            let bracket = Bracket { lower, upper: solution };
            solution = isolate_merge(&mut solver, bracket, top.min(count - 1))?;
        }
        // The bound on the next fusion changes only when clusters fuse, so one skip is enough.
        (idle, has_skipped) = (solution.count() == count, idle && solution.count() == count);
        fit.record(&solution)?;
        solver.report_progress(&solution, components);
    }
    Ok(fit)
}

/// Shortens a step in lambda that left fewer than `target` clusters, until it leaves that many.
fn isolate_merge(solver: &mut Solver, mut bracket: Bracket, target: usize) -> Result<Solution> {
    // From lambda 0 the width never shrinks, so the halvings need a cap too.
    for _ in 0..20 {
        if bracket.upper.count() >= target || bracket.width() < RESOLUTION {
            break;
        }
        bracket.bisect(target, |trial, lambda| solver.solve(trial, lambda, None))?;
    }
    Ok(bracket.upper)
}
