//! The entry points for affinity propagation, its refinement and its agglomeration.

use crate::convert::{field, integers, one_based, optional, zero_based};
use crate::reply::{Outcome, reply};
use crate::similarity::with_similarities;
use clustrust_core::affinity::{self, Clustering, RefineSettings, Settings, Storage};
use clustrust_core::run::memory;
use extendr_api::prelude::*;
use std::path::PathBuf;

/// The fields of an `APResult` that a clustering gives, or `NULL` without one.
fn clustering_to_list(clustering: Option<Clustering>) -> Outcome<Robj> {
    let Some(found) = clustering else { return Ok(Robj::default()) };
    let idx = one_based(found.exemplar_of)?;
    Ok(list!(idx = idx, dpsim = found.similarity, expref = found.preference).into())
}

#[extendr]
fn rust_ap_propagate(source: List, preferences: &[f64], settings: List, session: List) -> List {
    reply(|| {
        let settings = Settings {
            damping: field(&settings, "damping")?,
            adapt_damping: field(&settings, "adapt_damping")?,
            min_iterations: field(&settings, "min_iterations")?,
            re_elect: field(&settings, "re_elect")?,
            release_stranded: field(&settings, "release_stranded")?,
            verbose: field(&settings, "verbose")?,
            max_iterations: field(&settings, "max_iterations")?,
            stable_iterations: field(&settings, "stable_iterations")?,
            noise_seed: field::<Option<f64>>(&settings, "noise_seed")?.map(f64::to_bits),
            trace: field(&settings, "trace")?,
            storage: Storage {
                limit: field::<f64>(&settings, "memory_limit")? as usize,
                spill_to: optional::<String>(&settings, "spill_file")?.map(PathBuf::from),
            },
            message_files: optional::<Vec<String>>(&settings, "message_files")?
                .map(|paths| [0, 1].map(|file| PathBuf::from(&paths[file]))),
        };
        let result = with_similarities(&source, &session, |similarities, run| {
            affinity::propagate(similarities, preferences, &settings, run)
        })?;
        let changes = integers(result.trace.iter().map(|(iteration, _)| iteration + 1))?;
        let traced = result.trace.into_iter().map(|(_, clustering)| clustering_to_list(clustering));
        Ok(list!(
            clustering = clustering_to_list(result.clustering)?,
            iterations = result.iterations as f64,
            damping = result.damping,
            converged = result.converged,
            unsettled = result.unsettled as f64,
            changes = changes,
            traced = List::from_values(traced.collect::<Outcome<Vec<_>>>()?)
        ))
    })
}

#[extendr]
fn rust_ap_refine(source: List, preferences: &[f64], settings: List, session: List) -> List {
    reply(|| {
        let exemplar_of = zero_based(&field(&settings, "idx")?)?;
        let settings = RefineSettings {
            search: field(&settings, "search")?,
            count: optional(&settings, "count")?,
            release_stranded: field(&settings, "release_stranded")?,
            seed: field::<f64>(&settings, "seed")?.to_bits(),
        };
        let result = with_similarities(&source, &session, |similarities, run| {
            affinity::refine(similarities.source, preferences, &exemplar_of, settings, run)
        })?;
        Ok(list!(clustering = clustering_to_list(Some(result.clustering))?, gain = result.gain))
    })
}

// A quantile, or without a probability the mean.
#[extendr]
fn rust_ap_summary(source: List, probability: Option<f64>, diagonal: bool, session: List) -> List {
    reply(|| {
        with_similarities(&source, &session, |similarities, run| match probability {
            Some(probability) => affinity::quantile(similarities, probability, diagonal, run),
            None => affinity::mean(similarities, diagonal, run),
        })
    })
}

// Each row's similarity to its exemplar; 0 for an exemplar.
#[extendr]
fn rust_ap_values(source: List, exemplars: Robj, session: List) -> List {
    reply(|| {
        let exemplars = zero_based(&exemplars)?;
        with_similarities(&source, &session, |similarities, _| {
            let value = |(row, exemplar)| match similarities.column_of(exemplar) {
                _ if row == exemplar => 0.0,
                Some(column) => similarities.value(row, column),
                None => f64::NEG_INFINITY,
            };
            memory::collect(exemplars.iter().map(|&row| row as usize).enumerate().map(value))
        })
    })
}

#[extendr]
fn rust_ap_range(source: List, exact: bool, session: List) -> List {
    reply(|| {
        let range = with_similarities(&source, &session, |similarities, run| {
            affinity::preference_range(similarities, exact, run)
        })?;
        Ok(list!(range = vec![range.low, range.high], has_forbidden = range.has_forbidden))
    })
}

#[extendr]
fn rust_ap_agglomerate(source: List, clusters: List, session: List) -> List {
    reply(|| {
        let clusters =
            clusters.values().map(|rows| zero_based(&rows)).collect::<Outcome<Vec<_>>>()?;
        let merges = with_similarities(&source, &session, |similarities, run| {
            affinity::agglomerate(similarities, clusters, run)
        })?;
        let side = |side: usize| integers(merges.iter().map(|merge| merge.clusters[side] + 1));
        Ok(list!(
            older = side(0)?,
            newer = side(1)?,
            exemplar = one_based(merges.iter().map(|merge| merge.exemplar))?,
            score = merges.iter().map(|merge| merge.score).collect::<Vec<_>>()
        ))
    })
}

extendr_module! {
    mod ap;
    fn rust_ap_propagate;
    fn rust_ap_refine;
    fn rust_ap_summary;
    fn rust_ap_values;
    fn rust_ap_range;
    fn rust_ap_agglomerate;
}
