//! The rows that are clustered directly, and the one of them that stands for each other row.

use super::Settings;
use crate::Result;
use crate::convex::mm::Join;
use crate::data::{Copies, Space, spatial_order};
use crate::graph::Components;
use crate::graph::neighbours::{Accuracy, nearest_in};
use crate::run::{Run, memory};
use crate::tree::MergeList;

/// More rows than this add little to the clusters, and only sharpen their boundaries.
const LEAST_SAMPLE: usize = 20_000;
/// The sample grows until the smallest group has this many rows in it.
const ROWS_PER_GROUP: usize = 20;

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
    pub accuracy: Accuracy,
}

/// Large data can have more groups, but the size of a chance clump grows with it too.
pub fn default_min_size(rows: usize) -> usize {
    ((0.35_f64 * (rows as f64).sqrt()) as usize).max(4.0_f64 as usize)
}

impl Sample {
    /// The sample, and its own space.
    pub fn draw<'a>(
        space: &Space<'a>,
        settings: &Settings,
        run: &Run,
    ) -> Result<(Self, Space<'a>)> {
        let all = space.rows();
        let smallest = settings.min_size.unwrap_or(usize::MAX).min(default_min_size(all));
        let wanted =
            (ROWS_PER_GROUP * (all / smallest).max(settings.count.unwrap_or(0))).max(LEAST_SAMPLE);
        let mut drawn: Vec<u32> = memory::reserved(all)?;
        drawn.extend(0..all as u32);
        let copies = if settings.lists.is_some() {
            // The user's graph is on the rows as they are.
            Copies::sorted_by(all, |a, b| a.cmp(&b))
        } else if wanted < all {
            fastrand::Rng::with_seed(settings.seed).shuffle(&mut drawn);
            drawn.truncate(wanted);
            drawn.sort_unstable();
            space.select(&drawn)?.copies()
        } else {
            space.copies()
        };

        let first = |group: u32| drawn[copies.group(group as usize)[0] as usize];
        let mut groups: Vec<u32> = (0..copies.distinct() as u32).collect();
        if let (Space::Dense(points, _), None) = (space, &settings.lists) {
            groups = spatial_order(
                &points.select(&groups.iter().map(|&g| first(g)).collect::<Vec<_>>())?,
            );
        }
        let rows: Vec<u32> = groups.iter().map(|&group| first(group)).collect();
        let sampled = space.select(&rows)?;

        let (mut nearest, mut distances) = (memory::filled(0, all)?, Vec::new());
        let mut accuracy = Accuracy::Exact;
        if drawn.len() < all {
            accuracy = Accuracy::for_size(space, &sampled);
            let found = nearest_in(space, &sampled, 1, accuracy, run)?;
            nearest.iter_mut().zip(&found).for_each(|(place, near)| *place = near.row);
            distances = memory::reserved(all)?;
            distances.extend(found.iter().map(|near| near.distance as f32));
        }
        for (place, &group) in (0..).zip(&groups) {
            for &at in copies.group(group as usize) {
                nearest[drawn[at as usize] as usize] = place;
            }
        }
        let mut sizes = vec![0.0; rows.len()];
        nearest.iter().for_each(|&place| sizes[place as usize] += 1.0);
        let copies =
            groups.iter().map(|&group| copies.group(group as usize).len() as f64).collect();
        Ok((Self { rows, copies, sizes, nearest, distances, accuracy }, sampled))
    }

    pub fn is_partial(&self) -> bool {
        !self.distances.is_empty()
    }

    pub(super) fn too_few_for(&self, count: usize) -> String {
        let (distinct, what) =
            (self.rows.len(), if self.is_partial() { "a sample of the data" } else { "the data" });
        let plural = if distinct == 1 { "" } else { "s" };
        format!("Cannot make {count} clusters: {what} has only {distinct} distinct row{plural}.")
    }

    /// The joins that a tree of all rows makes between the sampled ones, with their number as lambda.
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
