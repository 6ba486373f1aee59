//! Iterates until the exemplars hold still.

use super::assign::{Assigner, Clustering};
use super::engine::Engine;
use super::source::Similarities;
use crate::Result;
use crate::run::Run;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// Between 0 and 1.
    pub damping: f64,
    pub max_iterations: usize,
    /// The run ends when a non-empty set of exemplars has held for this many iterations.
    pub stable_iterations: usize,
    /// `None` for no noise.
    pub noise_seed: Option<u64>,
    /// Whether the clustering of each iteration is kept.
    pub trace: bool,
    /// The most bytes of messages.
    pub memory_limit: usize,
}

#[derive(Debug, PartialEq)]
pub struct Propagation {
    /// `None` if the run ended without an exemplar.
    pub clustering: Option<Clustering>,
    pub iterations: usize,
    pub converged: bool,
    /// The rows that became or ceased to be exemplars in the last `stable_iterations`.
    pub unsettled: usize,
    /// When traced: each iteration (from 0) at which the clustering changed, and the new one.
    pub trace: Vec<(usize, Option<Clustering>)>,
}

/// `preferences` has a value for each row; `-inf` is allowed.
pub fn propagate(
    similarities: &Similarities,
    preferences: &[f64],
    settings: Settings,
    run: &Run,
) -> Result<Propagation> {
    let assigner = Assigner { similarities, preferences, run };
    if let Some(clustering) = assigner.solve_if_all_equal()? {
        let clustering = Some(clustering);
        return Ok(Propagation {
            clustering,
            iterations: 0,
            converged: true,
            unsettled: 0,
            trace: Vec::new(),
        });
    }

    let mut engine =
        Engine::new(similarities, preferences, settings.noise_seed, settings.memory_limit)?;
    let mut watch = Watch::new(similarities.rows());
    let mut is_exemplar = vec![false; similarities.rows()];
    let mut trace = Vec::new();
    let mut converged = false;
    while !converged && watch.iterations < settings.max_iterations {
        engine.iterate(settings.damping, run)?;
        is_exemplar = engine.exemplars();
        watch.observe(&is_exemplar);
        if settings.trace && watch.held == 1 {
            trace.push((watch.iterations - 1, assigner.join(&is_exemplar)?));
        }
        converged = watch.held >= settings.stable_iterations && is_exemplar.contains(&true);
        // Most runs settle long before the limit, and then only have to hold.
        let holding = watch.held as f64 / settings.stable_iterations as f64;
        run.progress(holding.max(watch.iterations as f64 / settings.max_iterations as f64));
    }
    drop(engine);

    let clustering = assigner.finish(&is_exemplar)?;
    if settings.trace && watch.iterations > 0 {
        trace.push((watch.iterations - 1, clustering.clone()));
    }
    let unsettled = watch.changed_within(settings.stable_iterations);
    Ok(Propagation { clustering, iterations: watch.iterations, converged, unsettled, trace })
}

/// The recent history of the set of exemplars.
struct Watch {
    was_exemplar: Vec<bool>,
    /// By row: the iteration, from 1, at which it last changed; 0 if it never did.
    last_change: Vec<usize>,
    iterations: usize,
    /// The iterations that have had the present set.
    held: usize,
}

impl Watch {
    fn new(rows: usize) -> Self {
        Self { was_exemplar: vec![false; rows], last_change: vec![0; rows], iterations: 0, held: 0 }
    }

    fn observe(&mut self, is_exemplar: &[bool]) {
        self.iterations += 1;
        self.held += 1;
        if self.was_exemplar != is_exemplar {
            self.held = 1;
            for ((was, &is), change) in
                self.was_exemplar.iter_mut().zip(is_exemplar).zip(&mut self.last_change)
            {
                if std::mem::replace(was, is) != is {
                    *change = self.iterations;
                }
            }
        }
    }

    fn changed_within(&self, iterations: usize) -> usize {
        let since = self.iterations.saturating_sub(iterations);
        self.last_change.iter().filter(|&&change| change > since).count()
    }
}
