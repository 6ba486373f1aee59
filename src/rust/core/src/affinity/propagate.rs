//! Iterates until the exemplars hold still.

use super::assign::{Assigner, Clustering};
use super::engine::Engine;
use super::source::{Similarities, SparseMatrix};
use super::store::Storage;
use super::watch::Watch;
use crate::Result;
use crate::run::Run;
use crate::run::disk::SharedFile;
use std::path::PathBuf;

/// Adaptive damping goes no higher, since each rise doubles the iterations that a run needs.
const GREATEST_DAMPING: f64 = 0.98;
const MOST_ROWS_IN_CACHE: usize = 2000;

#[derive(Debug, Clone)]
pub struct Settings {
    /// Between 0 and 1.
    pub damping: f64,
    /// Whether the damping goes half way to 1 whenever the exemplars oscillate.
    pub adapt_damping: bool,
    pub min_iterations: usize,
    pub max_iterations: usize,
    /// The run ends when a non-empty set of exemplars has held for this many iterations.
    pub stable_iterations: usize,
    /// Whether each cluster ends by electing its best member as its exemplar.
    pub re_elect: bool,
    /// Whether a row leaves an exemplar that is less similar than its own preference.
    pub release_stranded: bool,
    pub verbose: bool,
    /// `None` for no noise.
    pub noise_seed: Option<u64>,
    /// Whether the clustering of each iteration is kept.
    pub trace: bool,
    pub storage: Storage,
    /// Files for the final responsibilities and availabilities: little-endian 4-byte floats, row
    /// by row.
    pub message_files: Option<[PathBuf; 2]>,
}

#[derive(Debug, PartialEq)]
pub struct Propagation {
    /// `None` if the run ended without an exemplar.
    pub clustering: Option<Clustering>,
    pub iterations: usize,
    pub converged: bool,
    /// At the end of the run.
    pub damping: f64,
    /// The rows that became or ceased to be exemplars in the last `stable_iterations`.
    pub unsettled: usize,
    /// When traced: each iteration (from 0) at which the clustering changed, and the new one.
    pub trace: Vec<(usize, Option<Clustering>)>,
}

/// `preferences` has a value for each row; `-inf` is allowed.
pub fn propagate(
    similarities: &Similarities,
    preferences: &[f64],
    settings: &Settings,
    run: &Run,
) -> Result<Propagation> {
    // Messages gather from their columns, which for a large sparse source must be near in memory.
    let is_scattered = similarities.listed(0).is_some()
        && similarities.rows() > MOST_ROWS_IN_CACHE
        && settings.message_files.is_none();
    let assigner = Assigner { similarities, preferences, run };
    if !is_scattered {
        let engine =
            Engine::new(similarities, preferences, settings.noise_seed, &settings.storage)?;
        return settle(engine, None, &assigner, settings);
    }
    let (matrix, order) = SparseMatrix::in_local_order(similarities)?;
    let preferences: Vec<f64> = order.iter().map(|&row| preferences[row as usize]).collect();
    let ordered = Similarities::new(&matrix, None);
    let engine = Engine::new(&ordered, &preferences, settings.noise_seed, &settings.storage)?;
    settle(engine, Some(&order), &assigner, settings)
}

/// `order` is the row in each of the engine's places, if they differ.
fn settle(
    mut engine: Engine,
    order: Option<&[u32]>,
    assigner: &Assigner,
    settings: &Settings,
) -> Result<Propagation> {
    let Assigner { similarities, run, .. } = *assigner;
    let by_row = |by_place: &[bool]| {
        let mut by_row = by_place.to_vec();
        for (&row, &is) in order.unwrap_or_default().iter().zip(by_place) {
            by_row[row as usize] = is;
        }
        by_row
    };
    let release = |clustering: Option<Clustering>| match clustering {
        Some(found) if settings.release_stranded => assigner.release_stranded(found).map(Some),
        other => Ok(other),
    };
    let direct = release(assigner.solve_if_all_equal()?)?;
    if direct.is_some() {
        finish_messages(engine, settings.damping, settings, run)?;
        return Ok(Propagation {
            clustering: direct,
            iterations: 0,
            converged: true,
            damping: settings.damping,
            unsettled: 0,
            trace: Vec::new(),
        });
    }

    let mut watch = Watch::new(similarities.rows());
    let mut is_exemplar = vec![false; similarities.rows()];
    let mut trace = Vec::new();
    let (mut converged, mut damping) = (false, settings.damping);
    while !converged && watch.iterations < settings.max_iterations {
        engine.iterate(damping, run)?;
        is_exemplar = engine.exemplars();
        watch.observe(&is_exemplar);
        if settings.trace && watch.held == 1 {
            trace.push((watch.iterations - 1, assigner.join(&by_row(&is_exemplar))?));
        }
        converged = watch.held >= settings.stable_iterations
            && watch.iterations >= settings.min_iterations
            && is_exemplar.contains(&true);
        let goes_on = !converged && watch.iterations < settings.max_iterations;
        if settings.adapt_damping && goes_on && watch.finds_oscillation(damping) {
            damping = damping.midpoint(1.0).min(GREATEST_DAMPING.max(damping));
        }
        if settings.verbose && (converged || watch.iterations.is_multiple_of(10)) {
            let count = is_exemplar.iter().filter(|&&is| is).count();
            run.log(format!(
                "Iteration {}: {count} exemplars, held for {}, damping {damping}",
                watch.iterations, watch.held
            ));
        }
        // Most runs settle long before the limit, and then only have to hold.
        let holding = watch.held as f64 / settings.stable_iterations as f64;
        run.progress(holding.max(watch.iterations as f64 / settings.max_iterations as f64));
    }
    finish_messages(engine, damping, settings, run)?;

    let clustering = release(assigner.finish(&by_row(&is_exemplar), settings.re_elect)?)?;
    if settings.trace && watch.iterations > 0 {
        trace.push((watch.iterations - 1, clustering.clone()));
    }
    let unsettled = watch.changed_within(settings.stable_iterations);
    Ok(Propagation {
        clustering,
        iterations: watch.iterations,
        converged,
        damping,
        unsettled,
        trace,
    })
}

/// Writes the messages if they were asked for, and frees them.
fn finish_messages(engine: Engine, damping: f64, settings: &Settings, run: &Run) -> Result<()> {
    let Some([first, second]) = &settings.message_files else { return Ok(()) };
    engine.write_messages(damping, &[SharedFile::create(first)?, SharedFile::create(second)?], run)
}
