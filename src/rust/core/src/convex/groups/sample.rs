//! The rows that are clustered directly, and the one of them that stands for each other row.

use super::settings::{Settings, default_group_size};
use crate::Result;
use crate::convex::mm::Join;
use crate::data::{Copies, Space};
use crate::graph::neighbours::NeighbourSearch;
use crate::run::{Run, memory};
use crate::tree::{MergeList, joins_of_rows};

/// More rows than this add little to the clusters, and only sharpen their boundaries.
const LEAST_SAMPLE: usize = 20_000;
/// The sample grows until the smallest group has this many rows in it.
const ROWS_PER_GROUP: usize = 14;

/// The sampled rows, with their copies pooled.
pub struct Sample {
    /// The distinct rows that were drawn.
    pub rows: Vec<u32>,
    /// How often each was drawn.
    pub copies: Vec<f64>,
    /// How many of all the rows each stands for.
    pub sizes: Vec<f64>,
    /// For every row: its place in `rows`, or that of the nearest.
    pub nearest: Vec<u32>,
    /// For every row: how far that is. Empty when all rows were drawn.
    pub distances: Vec<f32>,
    /// Whether the rows were drawn at random, because there were so many.
    pub is_random: bool,
}

/// `nearest` has this for a row that was not drawn, until it is attached.
const UNATTACHED: u32 = u32::MAX;

impl Sample {
    /// Draws the rows, and pools their copies. [`attach`](Self::attach) must follow.
    pub(super) fn draw(space: &Space, settings: &Settings) -> Result<Self> {
        let all = space.rows();
        let smallest = settings.min_size.unwrap_or(usize::MAX).min(default_group_size(all));
        let groups = (all / smallest).max(settings.count.unwrap_or(0));
        let wanted = (ROWS_PER_GROUP * groups).max(LEAST_SAMPLE);
        let eligible = eligible_rows(all, groups, settings)?;
        let pool = |rows: &[u32]| match settings.lists {
            // The user's graph is on the rows as they are.
            Some(_) => Copies::apart(all),
            None if rows.len() == all => space.copies(),
            None => space.select(rows)?.copies(),
        };
        if eligible.len() <= wanted || settings.lists.is_some() {
            return Self::new(all, &eligible, &pool(&eligible)?, false);
        }
        let mut drawn = memory::collect(eligible.iter().copied())?;
        fastrand::Rng::with_seed(settings.seed).shuffle(&mut drawn);
        drawn.truncate(wanted);
        drawn.sort_unstable();
        let copies = pool(&drawn)?;
        // Where most rows are copies, all the distinct ones may fit, and a sample loses some.
        let whole = (2 * copies.distinct() < wanted).then(|| pool(&eligible)).transpose()?;
        match whole.filter(|whole| whole.distinct() <= wanted) {
            Some(whole) => Self::new(all, &eligible, &whole, false),
            None => Self::new(all, &drawn, &copies, true),
        }
    }

    /// The sample of these `drawn` rows out of `all`. `pooled` groups their places in `drawn`.
    fn new(all: usize, drawn: &[u32], pooled: &Copies, is_random: bool) -> Result<Self> {
        let mut nearest = memory::filled(UNATTACHED, all)?;
        for (place, group) in (0..).zip(pooled.groups()) {
            group.iter().for_each(|&at| nearest[drawn[at as usize] as usize] = place);
        }
        let rows = pooled.groups().map(|group| drawn[group[0] as usize]).collect();
        let copies: Vec<f64> = pooled.groups().map(|group| group.len() as f64).collect();
        Ok(Self { rows, sizes: copies.clone(), copies, nearest, distances: Vec::new(), is_random })
    }

    /// Gives each row that was not drawn to the nearest that was, which `search` finds.
    pub(super) fn attach(
        &mut self,
        space: &Space,
        search: &NeighbourSearch,
        run: &Run,
    ) -> Result<()> {
        if !self.nearest.contains(&UNATTACHED) {
            return Ok(());
        }
        run.stage("Placing rows");
        let found = search.nearest(space, 1, run)?;
        self.distances = memory::filled(0.0, space.rows())?;
        for ((place, distance), near) in self.nearest.iter_mut().zip(&mut self.distances).zip(found)
        {
            if *place == UNATTACHED {
                (*place, *distance) = (near.row, near.distance as f32);
                self.sizes[near.row as usize] += 1.0;
            }
        }
        Ok(())
    }

    /// The message for a count of clusters above the number of sampled rows.
    pub(super) fn too_few_for(&self, count: usize) -> String {
        let (distinct, what) =
            (self.rows.len(), if self.is_random { "a sample of the data" } else { "the data" });
        let plural = if distinct == 1 { "" } else { "s" };
        format!("Cannot make {count} clusters: {what} has only {distinct} distinct row{plural}.")
    }

    /// The joins that a tree of all rows makes between the sampled ones, with ranks as lambdas.
    pub(super) fn restrict(&self, tree: &MergeList) -> Result<Vec<Join>> {
        memory::ensure(32 * tree.rows())?;
        let mut place_of = vec![None; tree.rows()];
        (0..).zip(&self.rows).for_each(|(place, &row)| place_of[row as usize] = Some(place));
        let joins = joins_of_rows(place_of, tree.joins()).zip(1_u32..);
        Ok(joins.map(|((_, rows), count)| Join { rows, lambda: count.into() }).collect())
    }
}

/// The rows that may be drawn. Imputed cells line up and would look like clusters, so rows with
/// many are left out, unless fewer than half or than `least` would remain.
fn eligible_rows(all: usize, least: usize, settings: &Settings) -> Result<Vec<u32>> {
    let incomplete = settings.is_incomplete.iter().filter(|&&is_incomplete| is_incomplete).count();
    let takes_all =
        incomplete == 0 || all - incomplete < least.max(incomplete) || settings.lists.is_some();
    let is_eligible = |&row: &u32| takes_all || !settings.is_incomplete[row as usize];
    memory::collect((0..all as u32).filter(is_eligible))
}
