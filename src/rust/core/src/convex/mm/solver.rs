//! Minimises the loss at one lambda.

use super::fusion::Fuser;
use super::penalty::{Scratch, evaluate};
use super::problem::{LossSettings, Problem};
use super::solution::{Join, Outcome, Snapshot, Solution};
use super::step::advance;
use crate::Result;
use crate::data::{Points, squared_distance};
use crate::graph::Weights;
use crate::run::{Run, memory, use_threads};

/// If a doubled step gains under this share of a plain step's sure gain, the next step is plain.
const OVERSHOOT_SHARE: f64 = 0.1;

#[derive(Debug, Clone, Copy)]
pub struct StepSettings {
    /// The solve at a lambda ends when a step lowers the loss by at most this share of it.
    pub tolerance: f64,
    /// The number of steps at each lambda before their length is doubled.
    pub burn_in: usize,
    pub max_iterations: usize,
    pub trace_losses: bool,
    pub trace_norms: bool,
}

struct StepResult {
    /// The least that a step of length 1 would have lowered the loss.
    sure_gain: f64,
    fused: bool,
}

pub struct Solver<'a> {
    pub(super) problem: Problem,
    pub(super) run: &'a Run,
    settings: StepSettings,
    fuser: Fuser,
    scratch: Scratch,
}

impl<'a> Solver<'a> {
    /// The solver, and the solution at lambda 0.
    pub fn new(
        points: Points,
        weights: Weights,
        loss: LossSettings,
        settings: StepSettings,
        run: &'a Run,
    ) -> Result<(Self, Solution)> {
        let (problem, clusters) = Problem::new(points, &weights, loss, run)?;
        let (fuser, scratch) = (Fuser::new(problem.rows), Scratch::default());
        let mut solver = Self { problem, run, settings, fuser, scratch };
        let mut start = Solution { clusters, joins: Vec::new(), outcome: Outcome::default() };
        let distance = solver.problem.fusion_distance;
        evaluate(&mut start.clusters, None, distance, true, &mut solver.scratch);
        solver.solve(&mut start, 0.0, None)?;
        Ok((solver, start))
    }

    /// Moves `solution` to the minimum at `lambda`. With a `target` loss it stops on reaching that
    /// instead, or when no step helps any more.
    pub(super) fn solve(
        &mut self,
        solution: &mut Solution,
        lambda: f64,
        target: Option<f64>,
    ) -> Result<()> {
        let StepSettings { tolerance, burn_in, max_iterations, .. } = self.settings;
        let least_gain = if target.is_some() { f64::EPSILON } else { tolerance };
        let on_target = |loss: f64| target.is_some_and(|goal| loss - goal <= tolerance * goal);
        let strength = self.problem.strength(lambda);

        let mut loss = solution.clusters.loss(strength);
        let mut outcome = Outcome { lambda, ..Outcome::default() };
        self.note_loss(&mut outcome, loss)?;
        outcome.converged = lambda == 0.0 || on_target(outcome.loss);
        let mut overshot = false;
        let mut centroids = self.traced_centroids(solution)?;

        while !outcome.converged && outcome.iterations < max_iterations {
            self.run.check()?;
            let doubled = outcome.iterations >= burn_in && !overshot;
            let StepResult { sure_gain, fused } =
                self.step(solution, lambda, if doubled { 2.0 } else { 1.0 })?;
            let previous = std::mem::replace(&mut loss, solution.clusters.loss(strength));
            self.note_loss(&mut outcome, loss)?;
            outcome.iterations += 1;
            // Under a strong penalty, doubled steps make centroids swap places and gain nothing.
            overshot = doubled && !fused && previous - loss < OVERSHOOT_SHARE * sure_gain;
            let stalled = !fused && !overshot && previous - loss <= least_gain * loss;
            outcome.converged = stalled || on_target(outcome.loss);

            let before = std::mem::replace(&mut centroids, self.traced_centroids(solution)?);
            if let (Some(before), Some(after)) = (before, &centroids) {
                let norm = self.problem.unit * squared_distance(&before, after).sqrt();
                memory::push(&mut outcome.norms, norm)?;
            }
        }
        solution.outcome = outcome;
        Ok(())
    }

    /// One majorization step, and the fusions that it brings about.
    fn step(&mut self, solution: &mut Solution, lambda: f64, length: f64) -> Result<StepResult> {
        let Solution { clusters, joins, .. } = solution;
        let Self { problem, fuser, scratch, .. } = self;
        let (distance, parallel) =
            (problem.fusion_distance, use_threads(clusters.step_nanoseconds()));
        let sure_gain = advance(clusters, problem.strength(lambda), length, parallel);
        evaluate(clusters, None, distance, parallel, scratch);
        let fused = !scratch.close.is_empty();
        if fused {
            let record = |a, b| joins.push(Join { rows: (a, b), lambda });
            fuser.fuse(clusters, &mut scratch.close, |_, _, _| distance * distance, record)?;
            evaluate(clusters, Some(&fuser.stale), distance, parallel, scratch);
            clusters.pack_if_sparse()?;
        }
        Ok(StepResult { sure_gain, fused })
    }

    fn note_loss(&self, outcome: &mut Outcome, loss: f64) -> Result<()> {
        outcome.loss = self.problem.users_loss(loss);
        if self.settings.trace_losses {
            memory::push(&mut outcome.losses, outcome.loss)?;
        }
        Ok(())
    }

    fn traced_centroids(&self, solution: &Solution) -> Result<Option<Vec<f64>>> {
        let expand = || {
            let snapshot = Snapshot::of(solution, self.problem.origin.len())?;
            Ok(snapshot.by_row(&solution.joins, self.problem.rows))
        };
        self.settings.trace_norms.then(expand).transpose()
    }

    /// A lambda below which nothing more can fuse.
    pub(super) fn earliest_fusion(&self, solution: &Solution) -> f64 {
        let strength = solution.clusters.earliest_fusion(self.problem.fusion_distance);
        self.problem.lambda(strength).max(f64::MIN_POSITIVE)
    }

    /// Reports how far the count of clusters has come towards `goal`.
    pub(super) fn report_progress(&self, solution: &Solution, goal: usize) {
        let rows = self.problem.rows;
        let share = (rows - solution.count()) as f64 / (rows - goal).max(1) as f64;
        self.run.progress(share);
    }
}
