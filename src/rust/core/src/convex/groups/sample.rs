//! The rows that are clustered directly, and the one of them that stands for each other row.

use super::Settings;
use super::branches::default_group_size;
use crate::Result;
use crate::convex::mm::Join;
use crate::data::{Copies, Space};
use crate::graph::Components;
use crate::graph::neighbours::NeighbourSearch;
use crate::run::{Run, memory};
use crate::tree::MergeList;

/// More rows than this add little to the clusters, and only sharpen their boundaries.
const LEAST_SAMPLE: usize = 20_000;
/// The sample grows until the smallest group has this many rows in it.
const ROWS_PER_GROUP: usize = 14;

pub struct Sample {
    /// Distinct rows.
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
        let mut drawn = eligible_rows(all, groups, settings)?;
        let pool = |rows: &[u32]| match settings.lists {
            // The user's graph is on the rows as they are.
            Some(_) => Ok(Copies::apart(all)),
            None if rows.len() == all => space.copies(),
            None => space.select(rows)?.copies(),
        };
        let (mut copies, mut is_random) = (None, false);
        if wanted < drawn.len() && settings.lists.is_none() {
            let mut chosen = drawn.clone();
            fastrand::Rng::with_seed(settings.seed).shuffle(&mut chosen);
            chosen.truncate(wanted);
            chosen.sort_unstable();
            let pooled = pool(&chosen)?;
            // Where most rows are copies, all the distinct ones may fit, and a sample loses some.
            copies = (2 * pooled.distinct() < wanted).then(|| pool(&drawn)).transpose()?;
            if copies.as_ref().is_none_or(|whole| whole.distinct() > wanted) {
                (drawn, copies, is_random) = (chosen, Some(pooled), true);
            }
        }
        let copies = copies.map_or_else(|| pool(&drawn), Ok)?;

        let groups = || (0..copies.distinct()).map(|group| copies.group(group));
        let mut nearest = memory::filled(UNATTACHED, all)?;
        for (place, group) in (0..).zip(groups()) {
            group.iter().for_each(|&at| nearest[drawn[at as usize] as usize] = place);
        }
        let counts: Vec<f64> = groups().map(|group| group.len() as f64).collect();
        Ok(Self {
            rows: groups().map(|group| drawn[group[0] as usize]).collect(),
            sizes: counts.clone(),
            copies: counts,
            nearest,
            distances: Vec::new(),
            is_random,
        })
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

    pub(super) fn too_few_for(&self, count: usize) -> String {
        let (distinct, what) =
            (self.rows.len(), if self.is_random { "a sample of the data" } else { "the data" });
        let plural = if distinct == 1 { "" } else { "s" };
        format!("Cannot make {count} clusters: {what} has only {distinct} distinct row{plural}.")
    }

    /// The joins that a tree of all rows makes between the sampled ones. Lambda counts them.
    pub(super) fn restrict(&self, tree: &MergeList) -> Vec<Join> {
        let mut place_of = vec![None; tree.rows()];
        (0..).zip(&self.rows).for_each(|(place, &row)| place_of[row as usize] = Some(place));
        let mut sets = Components::singletons(tree.rows());
        let mut joins = Vec::new();
        for (a, b) in tree.joins() {
            let (a, b) = (sets.root(a), sets.root(b));
            sets.join(a, b);
            let (ours, theirs) = (place_of[a as usize], place_of[b as usize]);
            joins.extend(
                ours.zip(theirs).map(|rows| Join { rows, lambda: joins.len() as f64 + 1.0 }),
            );
            place_of[a as usize] = ours.or(theirs);
        }
        joins
    }
}

/// The rows that may be drawn. Imputed cells line up and would look like clusters, so rows with
/// many are left out, unless fewer than half or than `least` would remain.
fn eligible_rows(all: usize, least: usize, settings: &Settings) -> Result<Vec<u32>> {
    let incomplete = settings.is_incomplete.iter().filter(|&&is_incomplete| is_incomplete).count();
    let takes_all =
        incomplete == 0 || all - incomplete < least.max(incomplete) || settings.lists.is_some();
    let mut rows = memory::reserved(all)?;
    rows.extend((0..all as u32).filter(|&row| takes_all || !settings.is_incomplete[row as usize]));
    Ok(rows)
}
