//! The rows that a new exemplar could serve.

use super::solution::{AHEAD, Solution};
use crate::Result;
use crate::run::memory;
use rayon::prelude::*;
use std::borrow::Cow;

/// The rows on which the candidates of a cluster are scored.
pub(super) enum AffectedRows<'a> {
    /// All rows, whatever the candidates.
    All(Vec<u32>),
    /// For each column of a sparse source, the rows that list it. No other row may join it.
    Sparse(&'a [Vec<u32>]),
    /// For each run of clusters and each given exemplar, the rows that have it among their nearest.
    Nearby(Vec<Vec<Vec<u32>>>),
}

impl<'a> AffectedRows<'a> {
    /// Prepares for candidates from the clusters of `exemplars`. A sparse source has a `listing`.
    pub fn new(
        solution: &Solution,
        exemplars: &[u32],
        listing: Option<&'a [Vec<u32>]>,
        is_exhaustive: bool,
    ) -> Result<Self> {
        match listing {
            Some(listing) => Ok(Self::Sparse(listing)),
            None if is_exhaustive => Ok(Self::All(solution.members.concat())),
            None => Self::nearby(solution, exemplars),
        }
    }

    fn nearby(solution: &Solution, exemplars: &[u32]) -> Result<Self> {
        let mut place_of = memory::filled(u32::MAX, solution.nearest.len())?;
        (0..).zip(exemplars).for_each(|(place, &exemplar)| place_of[exemplar as usize] = place);
        let list_run = |clusters: &[Vec<u32>]| {
            let mut lists = vec![Vec::new(); exemplars.len()];
            for members in clusters {
                for (at, &row) in members.iter().enumerate() {
                    members.get(at + AHEAD).into_iter().for_each(|&row| solution.prefetch(row));
                    let chosen = solution.nearest[row as usize].iter().map(|(to, _)| to);
                    let own = Some(row).filter(|&row| solution.is_exemplar[row as usize]);
                    for exemplar in chosen.chain(own) {
                        if let Some(list) = lists.get_mut(place_of[exemplar as usize] as usize) {
                            memory::push(list, row)?;
                        }
                    }
                }
            }
            Ok(lists)
        };
        let per_run = solution.members.len().div_ceil(rayon::current_num_threads().min(8));
        Ok(Self::Nearby(solution.members.par_chunks(per_run).map(list_run).collect::<Result<_>>()?))
    }

    /// The rows for candidates from the cluster at this `place` among the exemplars. They are
    /// grouped by cluster, and include the candidates.
    pub fn of(&self, solution: &Solution, place: usize, candidates: &[u32]) -> Cow<'_, [u32]> {
        match self {
            Self::All(rows) => rows.into(),
            Self::Nearby(runs) => runs.iter().flat_map(|lists| &lists[place]).copied().collect(),
            Self::Sparse(listing) => {
                let rows = candidates.iter().flat_map(|&row| &listing[row as usize]);
                let by_cluster = |&row: &u32| (solution.assignment(row).exemplar, row);
                let mut keyed: Vec<_> = rows.chain(candidates).map(by_cluster).collect();
                keyed.sort_unstable();
                keyed.dedup();
                keyed.into_iter().map(|(_, row)| row).collect()
            }
        }
    }
}
