//! Chooses the clusters: the best of a few candidates, with or without a count.

use super::cells::Cells;
use super::constants::HEAD_START;
use super::evidence::Judge;
use super::geometry::{lloyd, sum_of_squares};
use super::levels::moved;
use super::modes::{Merging, Parting};
use super::partition::Partition;
use super::score::Score;
use super::settings::LeastCluster;
use crate::Result;
use crate::data::select::first_highest;
use crate::run::Run;
use rayon::prelude::*;

/// Ward's merges start from a level of about this many clusters, and cost the square of that.
const WARD_CLUSTERS: usize = 500;
/// Segments of one population may have this many times the least sum of squares that was found.
const LOOSEST_SEGMENTS: f64 = 1.04;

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
    /// The best clustering whose boundaries are valleys, or one cluster. None spans a plain gap.
    pub fn found(&self) -> Result<Partition> {
        let Self { cells, least, .. } = *self;
        let modes = moved(&cells.graph, &self.modes, 0.0);
        let levels = self.levels.iter().rev().take_while(|level| cells.can_score(level.count));
        let admitted = |level: &Partition| cells.without_small(level.meet(&self.parts), least);
        let mut candidates: Vec<_> =
            [&modes].into_iter().chain(levels).map(admitted).collect::<Result<_>>()?;
        candidates.dedup();
        let (has_modes, scores) = (candidates[0].count > 1, self.scores(&candidates)?);
        let is_real = has_modes || scores.iter().any(Score::beats_chance);
        let is_eligible =
            |&at: &usize| is_real && (scores[at].is_supported() || (at == 0 && has_modes));
        let eligible = (0..scores.len()).filter(is_eligible).map(|at| (at, scores[at].of_count()));
        let Some((best, _)) = first_highest(eligible) else {
            return Ok(Partition::whole(cells.count()));
        };
        // The valleys elsewhere in a level must not carry a cut that is shown to have none.
        let of_row = cells.of_row.then(&candidates[best]);
        let mut merging = Merging::new(self.judge, of_row, least, Parting::ValleyOrDoubt)?;
        merging.down_to(1, self.run)?;
        let chosen = cells.of_row.within(&merging.clusters);
        let best = self.best_borders(self.redrawn(chosen.clone())?)?;
        Ok(best.unwrap_or(chosen))
    }

    /// The best clustering with this `count`, if any has clusters of the least size. `cut` is that
    /// of the tree through the clusters that were `found`.
    pub fn with_count(
        &self,
        count: usize,
        cut: Partition,
        found: &Partition,
    ) -> Result<Option<Partition>> {
        let cells = self.cells;
        let mut candidates = self.redrawn(cut)?;
        for level in self.levels.iter().rev().filter(|level| level.count >= count) {
            let level = cells.without_small(level.clone(), self.least)?;
            if level.count >= count {
                candidates.push(cells.merged_to(&level, count)?);
                break;
            }
        }
        if self.modes.count >= count {
            let merged = cells.merged_to(&self.modes, count)?;
            let smooth = moved(&cells.graph, &merged, 0.0);
            candidates.push(if smooth.count == count { smooth } else { merged });
        }
        let is_start = |level: &&Partition| level.count >= WARD_CLUSTERS.max(count);
        let start = self.levels.iter().rev().find(is_start).unwrap_or(&self.levels[0]);
        if count <= WARD_CLUSTERS {
            for points in [&cells.centres, &cells.layout] {
                let merged = cells.merged_by_ward(points, start, count)?;
                candidates.push(lloyd(points, &cells.masses, merged)?);
            }
        }
        candidates.retain(|clusters| self.is_admitted(clusters));
        if found.count == 1 {
            // With no gap to follow, a segment is of use if it is compact.
            let squares = |clusters| sum_of_squares(&cells.centres, &cells.masses, clusters);
            let squares = candidates.iter().map(squares).collect::<Result<Vec<_>>>()?;
            let most = LOOSEST_SEGMENTS * squares.iter().copied().fold(f64::INFINITY, f64::min);
            let mut squares = squares.into_iter();
            candidates.retain(|_| squares.next() <= Some(most));
        }
        self.best_borders(candidates)
    }

    /// The clusters as they are, and as k-means redraws them without crossing a plain gap.
    fn redrawn(&self, clusters: Partition) -> Result<Vec<Partition>> {
        let (cells, pieces) = (self.cells, clusters.meet(&self.parts).count);
        let mut all = vec![clusters];
        for points in [&cells.centres, &cells.layout] {
            let other = lloyd(points, &cells.masses, all[0].clone())?;
            all.extend((other.meet(&self.parts).count <= pieces).then_some(other));
        }
        all.retain(|clusters| self.is_admitted(clusters));
        Ok(all)
    }

    fn is_admitted(&self, clusters: &Partition) -> bool {
        clusters.count == 1 || !self.cells.are_small(clusters, self.least).contains(&true)
    }

    /// The best of some candidates of one count, of which the first has a head start.
    fn best_borders(&self, mut candidates: Vec<Partition>) -> Result<Option<Partition>> {
        let scores = self.scores(&candidates)?;
        let total = |(at, score): (usize, &Score)| {
            (at, score.of_borders() + if at == 0 { HEAD_START * score.doubt() } else { 0.0 })
        };
        let best = first_highest(scores.iter().enumerate().map(total));
        Ok(best.map(|(at, _)| candidates.swap_remove(at)))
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
