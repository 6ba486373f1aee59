//! How well each cluster comes back when the rows are resampled (Hennig, 2007).
//!
//! Each resample is clustered afresh, by the whole method. Only the search for neighbours and the
//! coordinates are shared: a resample's lists are what is left of longer ones.

use super::super::constants::NEIGHBOURS;
use super::super::distinct::Distinct;
use super::super::partition::Partition;
use super::super::rows::Rows;
use super::super::settings::Settings;
use super::super::stages::Stages;
use super::super::survey::Survey;
use crate::data::Space;
use crate::run::{Run, memory};
use crate::{Error, Result};
use fastrand::Rng;
use rayon::prelude::*;

/// A bootstrap sample has this share of the rows, 1 - 1/e. Its copies would add nothing.
const SHARE: f64 = 0.632;
/// The shared lists are this many times as long, so that most are still whole in a resample.
const LONGER: f64 = 1.75;

/// How the resamples are drawn and cut.
pub struct Resampling {
    pub resamples: usize,
    /// The count at which to cut each resample's tree, in place of its chosen clusters.
    pub level: Option<usize>,
}

/// For each cluster of `labels`: the mean, over resamples, of its Jaccard overlap with the most
/// similar cluster there. It is NaN for a cluster that no resample has.
pub fn stability(
    space: &Space,
    labels: &[u32],
    settings: &Settings,
    resampling: &Resampling,
    run: &Run,
) -> Result<Vec<f64>> {
    let distinct =
        Distinct::new(space, settings.lists.is_some())?.weighted(settings.weights.as_deref());
    let mut clusters = super::labelled(labels);
    clusters.labels = distinct.rows.iter().map(|&row| labels[row as usize]).collect();
    let space = Survey::space_of(space, &distinct)?;
    let longer = (LONGER * settings.neighbours.unwrap_or(NEIGHBOURS) as f64) as usize;
    let survey = Survey::new(&space, &distinct, longer.min(space.rows() - 1), settings, run)?;

    run.stage("Clustering resamples");
    let (tally, quiet) = (run.tally(resampling.resamples), run.quiet());
    let overlaps_in = |seed: usize| {
        let drawn = resample(&distinct, seed as u64)?;
        let labels = drawn.rows.iter().map(|&row| clusters.labels[row as usize]).collect();
        let own = Partition { labels, count: clusters.count };
        let mut overlaps = vec![f64::NAN; own.count];
        if !drawn.rows.is_empty() {
            let settings = settings_for(settings, &own, &drawn);
            let space = space.select(&drawn.rows)?;
            let rows = Rows::of_survey(&space, &drawn, survey.select(&drawn.rows)?, &settings)?;
            let found = clusters_of(&rows, &settings, resampling.level, &quiet)?;
            overlaps = best_overlaps(&own, &found, &drawn.sizes);
        }
        tally();
        Ok(overlaps)
    };
    let all: Vec<_> =
        (0..resampling.resamples).into_par_iter().map(overlaps_in).collect::<Result<_>>()?;
    let mean = |cluster: usize| {
        let known = all.iter().map(|overlaps| overlaps[cluster]).filter(|x| !x.is_nan());
        known.clone().sum::<f64>() / known.count() as f64
    };
    Ok((0..clusters.count).map(mean).collect())
}

/// Keeps each observation by lot.
fn resample(distinct: &Distinct, seed: u64) -> Result<Distinct> {
    let (mut random, mut rows, mut sizes) = (Rng::with_seed(seed), Vec::new(), Vec::new());
    for (row, &size) in (0..).zip(&distinct.sizes) {
        // Many copies are drawn as few, with the binomial's mean and variance.
        let lots = size.min(32.0);
        let won = (0..lots as usize).filter(|_| random.f64() < SHARE).count() as f64;
        let kept = (SHARE * size + (won - SHARE * lots) * (size / lots).sqrt()).round();
        if kept >= 1.0 {
            memory::push(&mut rows, row)?;
            memory::push(&mut sizes, kept)?;
        }
    }
    Ok(Distinct { of_row: Partition::singletons(rows.len()), rows, sizes })
}

/// The user's settings, for fewer rows. A cluster that was not drawn is not asked for.
fn settings_for(settings: &Settings, own: &Partition, drawn: &Distinct) -> Settings {
    let lost = own.totals(&drawn.sizes).iter().filter(|&&size| size == 0.0).count();
    let left = |count: usize| count.saturating_sub(lost).clamp(1, drawn.rows.len());
    Settings {
        count: settings.count.map(left),
        min_size: settings.min_size.map(|size| (SHARE * size as f64).ceil() as usize),
        neighbours: settings.neighbours,
        ..Settings::default()
    }
}

fn clusters_of(
    rows: &Rows,
    settings: &Settings,
    level: Option<usize>,
    run: &Run,
) -> Result<Partition> {
    let stages = match Stages::new(rows, None, settings, run) {
        // The count cannot be had at the least size, so the clusters have not come back.
        Err(Error::Invalid(_)) => return Ok(Partition::whole(rows.sizes.len())),
        other => other?,
    };
    let clusters = match level {
        Some(count) => stages.tree(run)?.cut(count.min(stages.cells.count())),
        None => stages.chosen,
    };
    Ok(stages.cells.of_row.then(&clusters))
}

/// The highest Jaccard overlap of each of `ours` with one of `theirs`, or NaN if it is empty.
pub(super) fn best_overlaps(ours: &Partition, theirs: &Partition, sizes: &[f64]) -> Vec<f64> {
    let (pieces, mut best) = (ours.meet(theirs), vec![f64::NAN; ours.count]);
    let (our_sizes, their_sizes) = (ours.totals(sizes), theirs.totals(sizes));
    for (row, shared) in pieces.firsts().into_iter().zip(pieces.totals(sizes)) {
        let (own, other) = (ours.of(row as usize), theirs.of(row as usize));
        best[own] = best[own].max(shared / (our_sizes[own] + their_sizes[other] - shared));
    }
    best
}
