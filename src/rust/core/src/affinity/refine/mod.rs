//! A local search on the net similarity: it swaps, adds and drops exemplars.
//!
//! Each row remembers its few nearest exemplars, and a candidate is scored only on the rows that
//! remember the exemplar of its cluster. So no step compares all rows with all others.

mod affected;
mod candidates;
mod objective;
mod reassign;
mod search;
mod solution;
#[cfg(test)]
mod tests;

use super::Clustering;
use super::source::{Source, is_permitted};
use crate::Result;
use crate::run::{Run, memory};
use objective::Objective;
use reassign::{Scope, reassign};
use search::Search;
use solution::Solution;

/// Each perturbation costs a few passes over the rows, so larger data gets fewer.
const MOST_PERTURBATIONS: usize = 64;
const PERTURBED_ROWS: usize = 600_000;
/// Among more exemplars than this, a perturbation changes too little to be worth its passes.
const MOST_EXEMPLARS_PERTURBED: usize = 256;
/// Covers the lists of a round, which cannot report a failed allocation.
const BYTES_PER_ROW: usize = 400;

/// What the search may change.
#[derive(Debug, Clone, Copy)]
pub struct RefineSettings {
    /// Without the search, each row only joins its most similar exemplar.
    pub search: bool,
    /// The number of exemplars, if it is fixed. It is at most the number of rows.
    pub count: Option<usize>,
    /// Whether a row leaves an exemplar that is less similar than its own preference, if the count
    /// is free.
    pub release_stranded: bool,
    pub seed: u64,
}

/// The result of the search.
#[derive(Debug, PartialEq)]
pub struct Refinement {
    /// With a fixed count, a row may have had to join an exemplar that it forbids.
    pub clustering: Clustering,
    /// The rise in net similarity since the first clustering with a permitted count.
    pub gain: f64,
}

/// Improves the clustering `exemplar_of`, in which each exemplar is its own. `source` is square.
pub fn refine(
    source: &dyn Source,
    preferences: &[f64],
    exemplar_of: &[u32],
    settings: RefineSettings,
    run: &Run,
) -> Result<Refinement> {
    memory::ensure(BYTES_PER_ROW * exemplar_of.len())?;
    let count_is_free = settings.count.is_none();
    let objective = Objective::new(source, preferences, exemplar_of, count_is_free, run)?;
    let solution = Solution::new(&objective, exemplar_of)?;
    let mut search = Search::new(solution, count_is_free, settings.seed)?;
    let assign = |search: &mut Search| -> Result<Clustering> {
        run.stage("Assigning rows");
        reassign(&mut search.solution, Scope::Exact)?;
        if settings.release_stranded && count_is_free && search.release_stranded()? {
            reassign(&mut search.solution, Scope::Exact)?;
        }
        Ok(clustering(&search.solution, count_is_free))
    };
    if let Some(count) = settings.count {
        search.reach_count(count)?;
    }
    let first = assign(&mut search)?;
    if !settings.search {
        return Ok(Refinement { clustering: first, gain: 0.0 });
    }

    run.stage("Moving exemplars");
    search.descend()?;
    let affordable = MOST_PERTURBATIONS.min(PERTURBED_ROWS / objective.rows());
    let perturbations =
        if search.solution.count > MOST_EXEMPLARS_PERTURBED { 0 } else { affordable };
    let tally = run.tally(perturbations);
    for _ in 0..perturbations {
        search.perturb()?;
        tally();
    }
    if perturbations > 0 {
        search.descend()?;
    }
    let last = assign(&mut search)?;
    let gain = (last.similarity - first.similarity) + (last.preference - first.preference);
    // Two infinite sums have no difference, and equal ones may differ by rounding.
    Ok(Refinement { clustering: if gain < 0.0 { first } else { last }, gain: gain.max(0.0) })
}

/// Scores a solution by the source's own values, which have no floor. If the count is free, a row
/// stays alone rather than join an exemplar that it forbids.
fn clustering(solution: &Solution, count_is_free: bool) -> Clustering {
    let Objective { source, preferences, .. } = *solution.objective;
    let choose = |row: usize| {
        let exemplar = solution.assignment(row as u32).exemplar as usize;
        match source.value(row, exemplar) {
            _ if exemplar == row => None,
            value if is_permitted(value) => Some((exemplar, value)),
            _ => (!count_is_free).then_some((exemplar, f64::NEG_INFINITY)),
        }
    };
    Clustering::new((0..preferences.len()).map(choose), preferences)
}
