//! Rounds of moves. In each, the changed clusters make proposals in parallel, and these are then
//! checked again and made one at a time, the best first.

use super::affected::AffectedRows;
use super::candidates::{Alternatives, Proposal, offer, pick_candidates, propose, score};
use super::reassign::{Scope, reassign};
use super::solution::{NEAREST, Solution};
use crate::Result;
use crate::affinity::source::listing_rows;
use crate::data::select::first_highest;
use crate::run::memory;
use rayon::prelude::*;

/// Up to this many rows, a wide round scores every row on every other, and the search ends only
/// when no move gains anything.
const MOST_ROWS_EXHAUSTIVE: usize = 2000;
/// With more rows, it ends when a pass gains under a share of the objective's size. The share grows
/// with the rows, as the time of a pass does, within these bounds.
const TOLERANCE_PER_ROW: f64 = 2e-9;
const TOLERANCES: (f64, f64) = (2e-4, 2e-3);
/// The narrow rounds of a pass end when one gains under this part of that.
const ROUND_SHARE: f64 = 0.25;
const MOST_RANDOM_MOVES: u8 = 3;
/// A narrow round scores this many candidates of each cluster.
const NARROW: usize = 32;
/// A wide round takes at least this many, and more while it makes under `WIDE_PAIRS` comparisons.
const LEAST_WIDE: usize = 128;
const WIDE_PAIRS: usize = 1 << 26;

#[derive(Clone, Copy, PartialEq)]
enum Breadth {
    Narrow,
    Wide,
}

/// The state of the local search.
pub(super) struct Search<'a> {
    pub solution: Solution<'a>,
    /// Whether exemplars may be added and dropped, and not only swapped.
    count_is_free: bool,
    /// By row: its last score as a candidate.
    scores: Vec<f64>,
    /// For each column of a sparse source, the rows that list it.
    listing: Option<Vec<Vec<u32>>>,
    random: fastrand::Rng,
}

impl<'a> Search<'a> {
    pub fn new(solution: Solution<'a>, count_is_free: bool, seed: u64) -> Result<Self> {
        Ok(Self {
            scores: memory::filled(f64::NEG_INFINITY, solution.objective.rows())?,
            listing: listing_rows(solution.objective.source, |_| true, solution.objective.run)?,
            random: fastrand::Rng::with_seed(seed),
            solution,
            count_is_free,
        })
    }

    /// Passes over all clusters until one gains too little. Each is a wide round, and then narrow
    /// ones where that changed something.
    pub fn descend(&mut self) -> Result<()> {
        loop {
            self.solution.changed.fill(true);
            let wide = self.round(Breadth::Wide)?;
            if wide == 0.0 || wide + self.settle()? <= self.negligible_gain() {
                return Ok(());
            }
        }
    }

    /// Makes random moves, and lets the other exemplars adapt by swaps. Keeps the outcome only if
    /// it is better. Single moves cannot leave a local optimum.
    pub fn perturb(&mut self) -> Result<()> {
        self.solution.changed.fill(false);
        let (before, count_is_free) = (self.solution.clone(), self.count_is_free);
        for _ in 0..self.random.u8(1..=MOST_RANDOM_MOVES) {
            self.move_at_random()?;
        }
        // With a free count, the first move would undo the perturbation.
        self.count_is_free = false;
        self.settle()?;
        self.count_is_free = count_is_free;
        let changes = self.solution.values().zip(before.values()).map(|(new, old)| new - old);
        if changes.sum::<f64>() <= 0.0 {
            self.solution = before;
        }
        Ok(())
    }

    /// Swaps a random row for a random exemplar, or with a free count perhaps only adds or drops.
    fn move_at_random(&mut self) -> Result<()> {
        self.solution.regroup();
        let Self { solution, random, count_is_free, .. } = self;
        let row = random.u32(..solution.nearest.len() as u32);
        let dropped = solution.exemplars()[random.u32(..solution.count as u32) as usize];
        let kind = if *count_is_free { random.u8(..3) } else { 0 };
        let (adds, drops) = (kind != 1, kind != 2);
        if (adds && solution.is_exemplar[row as usize]) || (!adds && solution.count == 1) {
            return Ok(());
        }
        if adds {
            self.add_rows(&[row], |_, _| true)?;
        }
        if drops {
            self.solution.drop(dropped);
        }
        Ok(())
    }

    /// Makes exemplars of the rows that prefer themselves to their exemplar. Returns whether there
    /// were any.
    pub fn release_stranded(&mut self) -> Result<bool> {
        let is_stranded = |solution: &Solution, row: u32| {
            solution.assignment(row).value < solution.objective.preference(row)
        };
        let rows = 0..self.solution.nearest.len() as u32;
        let stranded: Vec<u32> = rows.filter(|&row| is_stranded(&self.solution, row)).collect();
        if !stranded.is_empty() {
            self.solution.regroup();
            self.add_rows(&stranded, is_stranded)?;
        }
        Ok(!stranded.is_empty())
    }

    /// Drops the exemplars that are missed least, or adds the rows that gain most.
    pub fn reach_count(&mut self, wanted: usize) -> Result<()> {
        while self.solution.count != wanted {
            self.solution.changed.fill(true);
            reassign(&mut self.solution, Scope::Nearby)?;
            let count = self.solution.count;
            if count < wanted {
                let alternatives = Alternatives { losses: None, least_loss: 0.0 };
                let proposals =
                    self.proposals(Breadth::Narrow, &alternatives, f64::NEG_INFINITY)?;
                let batch = (wanted - count).min(count.div_ceil(2));
                proposals.iter().take(batch).for_each(|best| self.solution.add(&best.offer));
                self.add_runners_up(count + batch - self.solution.count)?;
                continue;
            }
            let (losses, cheapest) = self.losses();
            let batch = &cheapest[..(count - wanted).min(count.div_ceil(3))];
            // Dropping an exemplar makes its neighbours dearer.
            let dearest = losses[batch[batch.len() - 1] as usize];
            for &exemplar in batch {
                if self.solution.loss(exemplar) <= dearest {
                    self.solution.drop(exemplar);
                }
            }
        }
        Ok(())
    }

    /// Adds the `count` rows that scored best. One proposal from each cluster is too slow when a
    /// few clusters hold nearly all rows.
    fn add_runners_up(&mut self, count: usize) -> Result<()> {
        if count == 0 {
            return Ok(());
        }
        self.solution.regroup();
        let all = 0..self.scores.len() as u32;
        let mut rows: Vec<u32> =
            all.filter(|&row| !self.solution.is_exemplar[row as usize]).collect();
        rows.sort_by(|&a, &b| self.scores[b as usize].total_cmp(&self.scores[a as usize]));
        self.add_rows(&rows[..count], |_, _| true)
    }

    /// Makes narrow rounds until one gains too little, and returns their gain.
    fn settle(&mut self) -> Result<f64> {
        let (mut total, negligible) = (0.0, ROUND_SHARE * self.negligible_gain());
        loop {
            let gain = self.round(Breadth::Narrow)?;
            total += gain;
            if gain <= negligible {
                return Ok(total);
            }
        }
    }

    fn is_exhaustive(&self) -> bool {
        self.solution.nearest.len() <= MOST_ROWS_EXHAUSTIVE
    }

    /// The gain of a pass at which the search ends. A fixed count leaves the preferences out.
    fn negligible_gain(&self) -> f64 {
        let Self { solution, count_is_free, .. } = self;
        if self.is_exhaustive() {
            return 0.0;
        }
        let counts = |&(value, &is_exemplar): &(f64, &bool)| {
            value > solution.objective.floor && (*count_is_free || !is_exemplar)
        };
        let counted = solution.values().zip(&solution.is_exemplar).filter(counts);
        let share = TOLERANCE_PER_ROW * solution.nearest.len() as f64;
        share.clamp(TOLERANCES.0, TOLERANCES.1) * counted.map(|(value, _)| value.abs()).sum::<f64>()
    }

    /// Makes one round of moves, and returns its gain.
    fn round(&mut self, breadth: Breadth) -> Result<f64> {
        let scope = if breadth == Breadth::Wide { Scope::Nearby } else { Scope::Depleted };
        reassign(&mut self.solution, scope)?;
        let (losses, cheapest) = self.losses();
        let least_loss = losses[cheapest[0] as usize];
        let alternatives = Alternatives {
            losses: Some(&losses),
            least_loss: if self.count_is_free { least_loss.min(0.0) } else { least_loss },
        };
        let proposals = self.proposals(breadth, &alternatives, 0.0)?;

        let Self { solution, count_is_free, .. } = self;
        let mut total = 0.0;
        let spare = |&&exemplar: &&u32| *count_is_free && losses[exemplar as usize] <= 0.0;
        for &exemplar in cheapest.iter().take_while(spare) {
            let gain = solution.gain(None, Some(exemplar));
            // A tie goes to fewer exemplars, so that copies of a row end in one cluster.
            if gain >= 0.0 && solution.count > 1 {
                solution.drop(exemplar);
                total += gain;
            }
        }
        let mut cheapest = cheapest.into_iter().peekable();
        for Proposal { offer, replaces, .. } in proposals {
            solution.objective.run.check()?;
            let is_gone = |exemplar: &u32| !solution.is_exemplar[*exemplar as usize];
            while cheapest.next_if(is_gone).is_some() {}
            let swaps = [replaces.filter(|exemplar| !is_gone(exemplar)), cheapest.peek().copied()];
            let options =
                swaps.into_iter().flatten().map(Some).chain(count_is_free.then_some(None));
            let gains = options.map(|dropped| (dropped, solution.gain(Some(&offer), dropped)));
            if let Some((dropped, gain)) = first_highest(gains).filter(|&(_, gain)| gain > 0.0) {
                solution.add(&offer);
                dropped.into_iter().for_each(|exemplar| solution.drop(exemplar));
                total += gain;
            }
        }
        Ok(total)
    }

    /// By exemplar, what dropping it would lose; and the exemplars in ascending order of that.
    fn losses(&self) -> (Vec<f64>, Vec<u32>) {
        let rows = (0..self.solution.nearest.len() as u32).into_par_iter().with_min_len(4096);
        let losses: Vec<f64> = rows.map(|row| self.solution.loss(row)).collect();
        let mut cheapest = self.solution.exemplars();
        // Among equals the first is dropped last, since it is the one that rows remember.
        cheapest.reverse();
        cheapest.sort_by(|&a, &b| losses[a as usize].total_cmp(&losses[b as usize]));
        (losses, cheapest)
    }

    /// Takes a proposal from each changed cluster that can score above `least`, the best first.
    fn proposals(
        &mut self,
        breadth: Breadth,
        alternatives: &Alternatives,
        least: f64,
    ) -> Result<Vec<Proposal>> {
        let (seed, solution) = (self.random.u64(..), &self.solution);
        let mut exemplars = solution.exemplars();
        exemplars.retain(|&exemplar| solution.changed[exemplar as usize]);
        let wide = LEAST_WIDE.max(WIDE_PAIRS / NEAREST / solution.nearest.len());
        let most = if breadth == Breadth::Wide { wide } else { NARROW };
        let is_exhaustive = breadth == Breadth::Wide && self.is_exhaustive();
        let affected =
            AffectedRows::new(solution, &exemplars, self.listing.as_deref(), is_exhaustive)?;
        let examine = |(place, &exemplar): (usize, &u32)| {
            let mut random = fastrand::Rng::with_seed(seed ^ (u64::from(exemplar) << 32));
            let candidates = pick_candidates(solution, exemplar, &self.scores, most, &mut random);
            if candidates.is_empty() {
                return Ok((candidates, Vec::new(), None));
            }
            let affected = affected.of(solution, place, &candidates);
            let scores = score(solution, &candidates, &affected, alternatives)?;
            let proposal = propose(solution, (&candidates, &scores), &affected, least);
            Ok((candidates, scores, proposal))
        };
        let found: Vec<_> = exemplars.par_iter().enumerate().map(examine).collect::<Result<_>>()?;

        let mut proposals = Vec::new();
        for (candidates, scores, proposal) in found {
            candidates.iter().zip(scores).for_each(|(&row, of)| self.scores[row as usize] = of.0);
            proposals.extend(proposal);
        }
        self.solution.changed.fill(false);
        proposals.sort_by(|a, b| b.score.total_cmp(&a.score));
        Ok(proposals)
    }

    /// Makes an exemplar of each of `rows` that is still `wanted` when its turn comes.
    fn add_rows(&mut self, rows: &[u32], wanted: impl Fn(&Solution, u32) -> bool) -> Result<()> {
        let homes: Vec<u32> =
            rows.iter().map(|&row| self.solution.assignment(row).exemplar).collect();
        let mut exemplars = homes.clone();
        exemplars.sort_unstable();
        exemplars.dedup();
        let affected =
            AffectedRows::new(&self.solution, &exemplars, self.listing.as_deref(), false)?;
        for (&row, home) in rows.iter().zip(homes) {
            self.solution.objective.run.check()?;
            if wanted(&self.solution, row) {
                let place = exemplars.partition_point(|&exemplar| exemplar < home);
                let affected = affected.of(&self.solution, place, &[row]);
                let offer = offer(&self.solution, row, &affected);
                self.solution.add(&offer);
            }
        }
        Ok(())
    }
}
