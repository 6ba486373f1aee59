//! Passes messages until the exemplars stop changing.

use super::assign::{Assigner, Clustering};
use super::convergence::ExemplarHistory;
use super::engine::{Engine, Messages, Noise};
use super::source::{Similarities, SparseMatrix};
use super::spill::Storage;
use super::stored::StoredMessages;
use super::tiled::{LEAST_ROWS, TiledMessages};
use crate::run::disk::SharedFile;
use crate::run::{Run, memory};
use crate::{Error, Result};
use std::path::PathBuf;

/// Adaptive damping goes no higher, since each rise doubles the iterations that a run needs.
const GREATEST_DAMPING: f64 = 0.98;
const MOST_ROWS_IN_CACHE: usize = 2000;

/// How a run iterates, ends and is finished.
#[derive(Debug, Clone)]
pub struct Settings {
    /// The share of its old value that a message keeps, between 0 and 1.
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
    /// The seed of the noise that breaks ties, or `None` for no noise.
    pub noise_seed: Option<u64>,
    /// Whether the clustering of each iteration is kept.
    pub trace: bool,
    pub storage: Storage,
    /// Files for the final responsibilities and availabilities: little-endian 4-byte floats, row
    /// by row.
    pub message_files: Option<[PathBuf; 2]>,
}

/// The result of a run.
#[derive(Debug, Default, PartialEq)]
pub struct Propagation {
    /// `None` if the run ended without an exemplar.
    pub clustering: Option<Clustering>,
    pub iterations: usize,
    pub converged: bool,
    /// The damping at the end of the run.
    pub damping: f64,
    /// The rows that became or ceased to be exemplars in the last `stable_iterations`.
    pub unsettled: usize,
    /// When traced: each iteration (from 0) at which the clustering changed, and the new one.
    pub trace: Vec<(usize, Option<Clustering>)>,
}

/// Runs affinity propagation. `preferences` has a value for each row, which may be `-inf`.
pub fn propagate(
    similarities: &Similarities,
    preferences: &[f64],
    settings: &Settings,
    run: &Run,
) -> Result<Propagation> {
    let assigner = Assigner { similarities, preferences, run };
    let (rows, source) = (similarities.rows(), similarities.source);
    let (noise, limit) = (Noise(settings.noise_seed), settings.storage.limit);
    let may_reorder = settings.message_files.is_none();
    // Without noise, the order of the rows decides ties.
    if may_reorder
        && noise.0.is_some()
        && TiledMessages::bytes(rows, settings.damping, settings.max_iterations) <= limit
        && let Some(tiles) = source.tiles(LEAST_ROWS)?
    {
        let engine =
            Engine::new(similarities, TiledMessages::new(&tiles, preferences, noise, limit))?;
        match iterate_until_stable(engine, |_, _| Ok(()), Some(&tiles.order), &assigner, settings) {
            // The run starts again with stored entries, which can spill to a file.
            Err(Error::OverBudget { .. }) => {}
            outcome => return outcome,
        }
    }

    let with_stored = |similarities: &Similarities, preferences: &[f64], order: Option<&[u32]>| {
        let messages = StoredMessages::new(similarities, preferences, noise, &settings.storage)?;
        let finish = |engine: Engine<StoredMessages>, damping| {
            let Some([first, second]) = &settings.message_files else { return Ok(()) };
            let files = [SharedFile::create(first)?, SharedFile::create(second)?];
            engine.write_messages(damping, &files, run)
        };
        let engine = Engine::new(similarities, messages)?;
        iterate_until_stable(engine, finish, order, &assigner, settings)
    };
    // Messages gather from their columns, which for a large sparse source must be near in memory.
    if may_reorder && source.is_sparse() && rows > MOST_ROWS_IN_CACHE {
        let (matrix, order) = SparseMatrix::in_local_order(similarities)?;
        let preferences = memory::collect(order.iter().map(|&row| preferences[row as usize]))?;
        return with_stored(&Similarities::new(&matrix, None), &preferences, Some(&order));
    }
    with_stored(similarities, preferences, None)
}

/// Runs the engine, and assigns the rows. `order` is the row in each of the engine's places, if
/// they differ. `finish` gets the engine and its last damping, and frees the messages.
fn iterate_until_stable<'a, M: Messages>(
    mut engine: Engine<'a, M>,
    finish: impl FnOnce(Engine<'a, M>, f64) -> Result<()>,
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
    let mut damping = settings.damping;
    if let clustering @ Some(_) = release(assigner.solve_if_all_equal()?)? {
        finish(engine, damping)?;
        return Ok(Propagation { clustering, converged: true, damping, ..Propagation::default() });
    }

    let mut history = ExemplarHistory::new(similarities.rows());
    let mut is_exemplar = vec![false; similarities.rows()];
    let (mut trace, mut converged) = (Vec::new(), false);
    while !converged && history.iterations < settings.max_iterations {
        engine.iterate(damping, run)?;
        is_exemplar = engine.exemplars();
        history.observe(&is_exemplar);
        if settings.trace && history.stable_for == 1 {
            let clustering = assigner.join(&by_row(&is_exemplar))?;
            memory::push(&mut trace, (history.iterations - 1, clustering))?;
        }
        converged = history.stable_for >= settings.stable_iterations
            && history.iterations >= settings.min_iterations
            && is_exemplar.contains(&true);
        let goes_on = !converged && history.iterations < settings.max_iterations;
        if settings.adapt_damping && goes_on && history.finds_oscillation(damping) {
            damping = damping.midpoint(1.0).min(GREATEST_DAMPING.max(damping));
        }
        if settings.verbose && (converged || history.iterations.is_multiple_of(10)) {
            let count = is_exemplar.iter().filter(|&&is| is).count();
            run.log(format!(
                "Iteration {}: {count} exemplars, held for {}, damping {damping}",
                history.iterations, history.stable_for
            ));
        }
        // Most runs settle long before the limit, and then only have to hold.
        let holding = history.stable_for as f64 / settings.stable_iterations as f64;
        run.progress(holding.max(history.iterations as f64 / settings.max_iterations as f64));
    }
    finish(engine, damping)?;

    let clustering = release(assigner.finish(&by_row(&is_exemplar), settings.re_elect)?)?;
    let iterations = history.iterations;
    if settings.trace && iterations > 0 {
        trace.push((iterations - 1, clustering.clone()));
    }
    let unsettled = history.changed_within(settings.stable_iterations);
    Ok(Propagation { clustering, iterations, converged, damping, unsettled, trace })
}
