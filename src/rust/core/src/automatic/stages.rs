//! The stages from the graph of the rows to the chosen clusters.

use super::cells::Cells;
use super::choice::Chooser;
use super::hierarchy::Hierarchy;
use super::judge::Judge;
use super::modes::{Merging, Parting};
use super::partition::Partition;
use super::rows::Rows;
use super::sample::Sample;
use super::settings::{LeastCluster, Settings};
use super::{branches, levels};
use crate::Result;
use crate::run::{Run, memory};

/// More distinct rows than this are merged into as many cells, which bounds the later stages.
pub const MOST_CELLS: usize = 20_000;

/// The chosen clusters, and what they were chosen from.
pub struct Stages<'a> {
    pub cells: Cells,
    /// The merges of rows that made the cells.
    pub joins: Vec<(u32, u32)>,
    pub judge: Judge<'a>,
    levels: Vec<Partition>,
    /// Of the cells.
    pub chosen: Partition,
    pub least: LeastCluster,
}

impl<'a> Stages<'a> {
    pub fn new(
        rows: &'a Rows,
        sample: Option<&'a Sample>,
        settings: &Settings,
        run: &Run,
    ) -> Result<Self> {
        let count = rows.sizes.len();
        let least = LeastCluster::new(settings, count);

        run.stage("Finding valleys");
        memory::ensure(super::BYTES_PER_ROW * count)?;
        let by_row = Partition::singletons(count);
        let judge = Judge::new(rows, sample, &by_row)?;
        let mut merging = Merging::new(&judge, &rows.graph, by_row, least, Parting::Valley)?;
        merging.hastily_down_to(MOST_CELLS.max(8 * settings.count.unwrap_or(0)), run)?;
        let Merging { clusters, graph, joins, widths, .. } = merging;
        let cells = Cells::linked_by(rows, clusters, graph)?;
        drop(judge);

        run.stage("Finding levels");
        let judge = Judge::new(rows, sample, &cells.of_row)?;
        let by_cell = Partition::singletons(cells.count());
        let mut merging = Merging::new(&judge, &cells.graph, by_cell, least, Parting::Valley)?;
        merging.widths = widths;
        // Each of these has steps that only one thread can take.
        let (merged, levels) =
            rayon::join(|| merging.down_to(1, run), || levels::levels(&cells, run));
        let levels = merged.and(levels)?;
        let (parts, modes) = (merging.plain_parts(), merging.clusters);

        run.stage("Choosing clusters");
        let chooser =
            Chooser { cells: &cells, judge: &judge, levels: &levels, modes, parts, least, run };
        let mut chosen = chooser.found()?;
        if let Some(count) = settings.count.filter(|&count| count != chosen.count) {
            let cut = Hierarchy::new(&cells, &levels, &chosen, run)?.cut(count);
            let best = chooser.with_count(count, cut, chosen.count > 1)?;
            chosen = best.ok_or_else(|| branches::too_few(count, least))?;
        }
        Ok(Self { cells, joins, judge, levels, chosen, least })
    }

    /// The tree of the cells through the chosen clusters.
    pub fn tree(&self, run: &Run) -> Result<Hierarchy> {
        Hierarchy::new(&self.cells, &self.levels, &self.chosen, run)
    }
}
