//! Chooses the clusters: the best of a few candidates, with or without a count.

use super::cells::Cells;
use super::constants::{HEAD_START, LOOSEST_SEGMENTS};
use super::geometry::{lloyd, sum_of_squares};
use super::hierarchy::inside;
use super::judge::Judge;
use super::levels::moved;
use super::modes::{Merging, Parting};
use super::partition::Partition;
use super::score::{Draft, Score};
use super::settings::LeastCluster;
use super::{borders, cloud};
use crate::data::select::first_highest;
use crate::run::Run;
use crate::{Error, Result};
use rayon::prelude::*;

/// Ward's merges start from a level of about this many clusters, and cost the square of that.
const WARD_CLUSTERS: usize = 500;

/// What the candidates are made from, and judged by. All partitions are of the cells.
pub struct Chooser<'a> {
    pub cells: &'a Cells,
    pub judge: &'a Judge<'a>,
    /// From fine to coarse.
    pub levels: &'a [Partition],
    pub modes: Partition,
    /// The parts that plain gaps divide.
    pub parts: Partition,
    pub least: LeastCluster,
    pub run: &'a Run,
}

impl Chooser<'_> {
    /// The best clustering, or one cluster if nothing shows groups. None spans a plain gap.
    pub fn found(&self) -> Result<Partition> {
        let Self { cells, least, .. } = *self;
        let modes = moved(&cells.graph, &self.modes, 0.0);
        let levels = self.levels.iter().rev().take_while(|level| cells.can_score(level.count));
        let admitted =
            |level: &Partition| cells.without_small(inside(cells, level, &self.parts)?, least);
        let candidates: Vec<_> = [&modes].into_iter().chain(levels).collect();
        let mut candidates: Vec<_> =
            candidates.into_par_iter().map(admitted).collect::<Result<_>>()?;
        candidates.dedup();
        let Some(best) = self.best_count(&candidates)? else {
            return Ok(Partition::whole(cells.count()));
        };
        // The valleys elsewhere in a level must not carry a cut that is shown to have none.
        let chosen = candidates.swap_remove(best);
        let mut merging =
            Merging::new(self.judge, &cells.graph, chosen, least, Parting::ValleyOrDoubt)?;
        merging.down_to(1, self.run)?;
        self.redrawn(merging.clusters)
    }

    /// Which of the `candidates` is best, if anything shows groups. The first is the modes.
    fn best_count(&self, candidates: &[Partition]) -> Result<Option<usize>> {
        let Self { cells, judge, run, .. } = *self;
        let draft = |clusters| Draft::new(cells, clusters);
        let drafts: Vec<_> = candidates.par_iter().map(draft).collect::<Result<_>>()?;
        let mut order = Vec::from_iter(0..drafts.len());
        let hope = |at: usize| drafts[at].at_best.of_count();
        order.sort_by(|&a, &b| hope(b).total_cmp(&hope(a)));
        // Most candidates need no test, since they could not win with a valley at each boundary.
        let best = |is_eligible: &dyn Fn(usize, &Score) -> bool| {
            let (mut best, mut highest) = (None, f64::NEG_INFINITY);
            for (done, &at) in order.iter().enumerate() {
                run.check()?;
                run.progress(done as f64 / order.len() as f64);
                let wins = |score: &Score| is_eligible(at, score) && score.of_count() > highest;
                if let Some(score) = drafts[at].tested(judge, &candidates[at], wins)? {
                    (best, highest) = (Some(at), score.of_count());
                }
            }
            Ok::<_, Error>(best)
        };
        let (has_modes, observations) = (candidates[0].count > 1, cells.masses.iter().sum());
        let is_flat = judge.rows.is_flat();
        if has_modes || best(&|_, score| score.beats_chance(observations, is_flat))?.is_some() {
            let supported = best(&|at, score| score.is_supported() || (at == 0 && has_modes))?;
            if supported.is_some() {
                return Ok(supported);
            }
        }
        if cloud::stand_out(judge.rows, run)? { best(&|_, _| true) } else { Ok(None) }
    }

    /// The best clustering with this `count`, if any has clusters of the least size. `cut` is that
    /// of the tree through the clusters that were found, if the data `has_groups`.
    pub fn with_count(
        &self,
        count: usize,
        cut: Partition,
        has_groups: bool,
    ) -> Result<Option<Partition>> {
        let mut candidates = vec![cut.clone()];
        for rival in self.rivals(&cut, has_groups)? {
            if rival.count == count && !candidates.contains(&rival) {
                candidates.push(rival);
            }
        }
        candidates.retain(|clusters| self.is_admitted(clusters));
        if !has_groups {
            // With no gap to follow, a segment is of use if it is compact.
            let Cells { centres, masses, .. } = self.cells;
            let squares = |clusters| sum_of_squares(centres, masses, clusters);
            let squares = candidates.iter().map(squares).collect::<Result<Vec<_>>>()?;
            let most = LOOSEST_SEGMENTS * squares.iter().copied().fold(f64::INFINITY, f64::min);
            let mut squares = squares.into_iter();
            candidates.retain(|_| squares.next() <= Some(most));
        }
        let total = |(clusters, score): (Partition, Score)| {
            let start = if clusters == cut { HEAD_START * score.doubt() } else { 0.0 };
            ((clusters, score), score.of_borders() + start)
        };
        let scores = self.scores(&candidates)?;
        let Some(((best, score), _)) = first_highest(candidates.into_iter().zip(scores).map(total))
        else {
            return Ok(None);
        };
        // Pieces of one population are no Gaussians, and new borders would only drift.
        Ok(Some(if has_groups && score.is_above_chance() { self.redrawn(best)? } else { best }))
    }

    /// Other ways to make as many clusters as the `cut` has: from a level, and by k-means in the
    /// data and in the layout.
    fn rivals(&self, cut: &Partition, has_groups: bool) -> Result<Vec<Partition>> {
        let (cells, count, mut rivals) = (self.cells, cut.count, Vec::new());
        for level in self.levels.iter().rev().filter(|level| level.count >= count) {
            let level = cells.without_small(level.clone(), self.least)?;
            if level.count >= count {
                rivals.push(cells.merged_to(&level, count)?);
                break;
            }
        }
        let is_start = |level: &&Partition| level.count >= WARD_CLUSTERS.max(count);
        let start = self.levels.iter().rev().find(is_start).unwrap_or(&self.levels[0]);
        for points in [&cells.centres, &cells.layout] {
            if !has_groups {
                rivals.push(lloyd(points, &cells.masses, cut.clone())?);
            }
            if count <= WARD_CLUSTERS {
                let merged = cells.merged_by_ward(points, start, count)?;
                let compact = lloyd(points, &cells.masses, merged)?;
                // A straight border clips the groups that it passes, and the graph mends them.
                rivals.push(if has_groups { moved(&cells.graph, &compact, 0.0) } else { compact });
            }
        }
        Ok(rivals)
    }

    /// The clusters with their [borders] redrawn, unless that loses one or leaves it too small.
    fn redrawn(&self, clusters: Partition) -> Result<Partition> {
        let new = borders::redrawn(self.cells, &clusters, &self.parts, self.run)?;
        Ok(if new.count == clusters.count && self.is_admitted(&new) { new } else { clusters })
    }

    fn is_admitted(&self, clusters: &Partition) -> bool {
        clusters.count == 1 || !self.cells.are_small(clusters, self.least).contains(&true)
    }

    fn scores(&self, candidates: &[Partition]) -> Result<Vec<Score>> {
        let tally = self.run.tally(candidates.len());
        let score = |clusters| {
            let score = Score::new(self.cells, self.judge, clusters)?;
            tally();
            self.run.check().map(|()| score)
        };
        candidates.par_iter().map(score).collect()
    }
}
