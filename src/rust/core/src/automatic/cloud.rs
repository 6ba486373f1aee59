//! Whether rows without a clear valley still form groups, by comparison with one cloud.
//!
//! In many directions, a line has too few rows by each boundary to show a valley. The graph then
//! still holds real groups apart much better than it holds the pieces of a cloud.

use super::cells::Cells;
use super::constants::{CLOUD_MARGIN, MANY_DIRECTIONS};
use super::distinct::Distinct;
use super::judge::Judge;
use super::partition::Partition;
use super::rows::Rows;
use super::score::Score;
use super::settings::Settings;
use super::{copula, levels};
use crate::Result;
use crate::data::select::first_highest;
use crate::data::{Distance, Points, Space};
use crate::run::Run;
use rayon::prelude::*;

/// The data is sampled down to this many rows, and the clouds have no more between them.
const MOST_ROWS: usize = 2000;
/// The score of a small cloud varies much, so up to this many are drawn.
const MOST_CLOUDS: usize = 8;
/// Among finer levels, one would stand out by chance.
const MOST_CLUSTERS: usize = 20;

/// Whether the best level of the rows is much more distinct than that level of a [copula] of them.
pub fn stand_out(rows: &Rows, run: &Run) -> Result<bool> {
    let sample = observations(rows);
    // A copula cannot bend, so any curve or surface would stand out from it.
    if rows.is_flat() || !copula::has_directions(&sample, MANY_DIRECTIONS) {
        return Ok(false);
    }
    let Some((count, ours)) = best_level(sample.clone(), None, run)? else { return Ok(false) };
    let draws = (MOST_ROWS / sample.rows()).min(MOST_CLOUDS);
    let by_chance = |seed: usize| {
        let level = best_level(copula::draw_like(&sample, seed as u64)?, Some(count), run)?;
        Ok(level.map_or(0.0, |(_, score)| score.distinctness()))
    };
    let theirs: Vec<f64> = (0..draws).into_par_iter().map(by_chance).collect::<Result<_>>()?;
    Ok(ours.distinctness() - theirs.iter().sum::<f64>() / draws as f64 >= CLOUD_MARGIN)
}

/// The coordinates of the observations, or of a few that are evenly spaced among them.
fn observations(rows: &Rows) -> Points {
    let all = rows.masses.iter().sum::<f64>() as usize;
    let (wanted, mut passed, mut cells) = (all.min(MOST_ROWS), 0, Vec::new());
    for (row, &mass) in rows.masses.iter().enumerate() {
        let before = passed * wanted / all;
        passed += mass as usize;
        (before..passed * wanted / all).for_each(|_| cells.extend(rows.points.row(row)));
    }
    Points::from_rows(cells, rows.points.columns())
}

/// The count and the score of the best level of the points, or of the one nearest to `count`.
fn best_level(points: Points, count: Option<usize>, run: &Run) -> Result<Option<(usize, Score)>> {
    let space = Space::dense(points, Distance::Euclidean)?;
    let rows = Rows::new(&space, &Distinct::new(&space, false)?, &Settings::default(), run)?;
    let cells = Cells::new(&rows, Partition::singletons(rows.masses.len()))?;
    let (judge, mut levels) =
        (Judge::new(&rows, None, &cells.of_row)?, levels::levels(&cells, run)?);
    levels
        .retain(|level| (2..=MOST_CLUSTERS).contains(&level.count) && cells.can_score(level.count));
    if let Some(count) = count {
        levels.sort_by_key(|level| level.count.abs_diff(count));
        levels.truncate(1);
    }
    let score = |level: &Partition| Ok((level.count, Score::new(&cells, &judge, level)?));
    let scores: Vec<_> = levels.par_iter().map(score).collect::<Result<_>>()?;
    Ok(first_highest(scores.into_iter().map(|level| (level, level.1.of_count())))
        .map(|best| best.0))
}
