//! Finds the smallest lambda that gives each of a range of cluster counts.

use super::bracket::Bracket;
use super::fit::Fit;
use super::path::MANY_CLUSTERS;
use super::solution::Solution;
use super::solver::Solver;
use crate::Result;

/// Bisection ends at this relative width; the solver cannot tell closer lambdas apart.
const RESOLUTION: f64 = 1e-7;
/// If the search jumps over a count, it tries again with at most this `factor`.
const FINE_FACTOR: f64 = 2e-4;
/// Far from the target, lambda grows by up to this factor at once.
const LEAP: f64 = 1.5;
/// After this many lambdas without a fusion, phase 1 skips to where one is possible.
const IDLE_LAMBDAS: usize = 100;

#[derive(Debug, Clone, Copy)]
pub struct SearchSettings {
    /// `1 <= target_low <= target_high <= rows`
    pub target_low: usize,
    pub target_high: usize,
    /// The most lambdas that each phase tries for one target.
    pub max_phase_1: usize,
    pub max_phase_2: usize,
    pub lambda_init: f64,
    /// Phase 1 multiplies lambda by one plus this.
    pub factor: f64,
    pub verbose: bool,
    pub keep_centroids: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct SearchReport {
    pub phase_1_instances: usize,
    pub phase_2_instances: usize,
    /// Of the counts reached, the lowest above the range and the highest below it.
    pub nearest_above: Option<usize>,
    pub nearest_below: Option<usize>,
    /// Whether phase 1 ran out of lambdas while clusters could still fuse.
    pub exhausted: bool,
    /// The number of components of the graph: the fewest clusters that any lambda gives.
    pub components: usize,
}

/// Searches from the highest target down. The fit has a record for each target that was found.
pub fn find_targets(
    solver: Solver,
    start: Solution,
    settings: SearchSettings,
) -> Result<(Fit, SearchReport)> {
    let snapshot_limit = if settings.keep_centroids { usize::MAX } else { 0 };
    let mut fit = Fit::new(&solver.problem, snapshot_limit);
    let components = start.clusters.components();
    let report = SearchReport { components, ..SearchReport::default() };
    let mut search = Search { solver, settings, report };
    search.note_count(start.count());

    let mut bracket = Bracket { lower: start.clone(), upper: start };
    // A target under the components is out of reach, and there is no use in walking towards it.
    for target in (settings.target_low.max(components)..=settings.target_high).rev() {
        search.log(|| format!("Target: {target} clusters"));
        if bracket.upper.count() > target {
            let Some(found) = search.bracket_target(bracket.upper, target, settings.factor)? else {
                search.report.exhausted = true;
                break;
            };
            bracket = found;
        }
        search.bisect(&mut bracket, target)?;
        if bracket.upper.count() < target && settings.max_phase_2 > 0 {
            // One long step can run merges together that short steps keep apart.
            let factor = settings.factor.min(FINE_FACTOR);
            if let Some(finer) = search.bracket_target(bracket.lower.clone(), target, factor)? {
                bracket = finer;
            }
        }
        if bracket.upper.count() == target {
            fit.record(&bracket.upper)?;
        }
    }
    Ok((fit, search.report))
}

struct Search<'a> {
    solver: Solver<'a>,
    settings: SearchSettings,
    report: SearchReport,
}

impl Search<'_> {
    /// Phase 1: raises lambda until there are at most `target` clusters.
    fn bracket_target(
        &mut self,
        mut solution: Solution,
        target: usize,
        factor: f64,
    ) -> Result<Option<Bracket>> {
        let growth = 1.0 + factor;
        let far = MANY_CLUSTERS + 4 * target;
        // Far from the target, a step leaps over some of the lambdas.
        let mut leap = (LEAP.ln() / growth.ln()).floor().max(1.0) as usize;
        let mut lambda = match solution.lambda() {
            0.0 => self.settings.lambda_init,
            last => last * growth,
        };
        let (mut left, mut idle) = (self.settings.max_phase_1, 0);
        while left > 0 && lambda.is_finite() {
            let (lower, from_zero) = (solution.clone(), solution.lambda() == 0.0);
            let steps = if lower.count() > far && !from_zero { leap.min(left) } else { 1 };
            self.report.phase_1_instances += 1;
            self.attempt(&mut solution, lambda * growth.powf((steps - 1) as f64), 1)?;
            if steps > 1 && solution.count() < far / 4 + target {
                // The merges near the target need their short steps.
                (solution, leap) = (lower, (leap / 4).max(1));
                continue;
            }
            left -= steps;
            if solution.count() <= target {
                // Bisection from 0 is too slow if the first lambda is orders of magnitude too high.
                let restart = from_zero.then(|| self.solver.earliest_fusion(&lower));
                if let Some(restart) = restart.filter(|&restart| restart < lambda) {
                    (solution, lambda) = (lower, restart);
                    continue;
                }
                return Ok(Some(Bracket { lower, upper: solution }));
            }
            lambda = solution.lambda() * growth;
            idle = if solution.count() == lower.count() { idle + steps } else { 0 };
            if idle >= IDLE_LAMBDAS {
                (lambda, idle) = (lambda.max(self.solver.earliest_fusion(&solution)), 0);
            }
        }
        Ok(None)
    }

    /// Phase 2: bisects towards the smallest lambda with at most `target` clusters.
    fn bisect(&mut self, bracket: &mut Bracket, target: usize) -> Result<()> {
        for _ in 0..self.settings.max_phase_2 {
            if bracket.upper.lambda() == 0.0 || bracket.width() < RESOLUTION {
                break;
            }
            self.report.phase_2_instances += 1;
            bracket.bisect(target, |trial, lambda| self.attempt(trial, lambda, 2))?;
        }
        Ok(())
    }

    fn attempt(&mut self, solution: &mut Solution, lambda: f64, phase: u8) -> Result<()> {
        self.solver.run.check()?;
        self.solver.solve(solution, lambda, None)?;
        let count = solution.count();
        self.note_count(count);
        self.solver.report_progress(solution, self.settings.target_low);
        self.log(|| format!("  phase {phase}: lambda = {}, {count} clusters", readable(lambda)));
        Ok(())
    }

    fn note_count(&mut self, count: usize) {
        let SearchReport { nearest_above, nearest_below, .. } = &mut self.report;
        if count > self.settings.target_high {
            *nearest_above = Some(nearest_above.map_or(count, |nearest| nearest.min(count)));
        } else if count < self.settings.target_low {
            *nearest_below = (*nearest_below).max(Some(count));
        }
    }

    fn log(&self, line: impl FnOnce() -> String) {
        if self.settings.verbose {
            self.solver.run.log(line());
        }
    }
}

fn readable(number: f64) -> String {
    if (1e-2..1e9).contains(&number) { format!("{number:.6}") } else { format!("{number:.6e}") }
}
