//! The entry points that describe a result of `find_clusters()`.

use crate::convert::{Compressed, field, matrix, matrix_of_points, matrix_of_rows, numbers};
use crate::convert::{one_based, optional, optional_doubles, points, zero_based};
use crate::reply::{Outcome, reply};
use crate::session::run;
use crate::space::{in_space, in_two_spaces, to_settings};
use clustrust_core::Error as CoreError;
use clustrust_core::automatic::Settings;
use clustrust_core::automatic::explain::{self, Marker, NO_ROW, Resampling, Table, Wanted};
use clustrust_core::data::{Filling, Space};
use clustrust_core::run::{Run, memory};
use extendr_api::prelude::*;

/// The core's indices, with [`NO_ROW`] for R's 0 and `NA`.
fn indices_or_none(indices: &Robj) -> Outcome<Vec<u32>> {
    let index = |&index: &i32| if index > 0 { index as u32 - 1 } else { NO_ROW };
    Ok(memory::collect(numbers(indices)?.iter().map(index))?)
}

/// Borrows a double matrix or a `dgCMatrix`, which is never copied.
fn with_table<T>(x: &Robj, work: impl FnOnce(Table) -> Outcome<T>) -> Outcome<T> {
    match x.is_s4() {
        true => work(Table::Sparse(Compressed::of(x).view()?)),
        false => work(Table::Dense(numbers(x)?, matrix::<f64>(x)?.nrows())),
    }
}

#[extendr]
fn rust_cluster_map(nearest: Robj, plane: Robj, session: List) -> List {
    reply(|| {
        let (nearest, plane) = (indices_or_none(&nearest)?, points(&plane)?);
        matrix_of_points(&run(&session, |run| explain::map(&nearest, &plane, run))?)
    })
}

#[extendr]
fn rust_stability(rows: List, settings: List, session: List) -> List {
    reply(|| {
        let (chosen, labels) = (to_settings(&settings)?, zero_based(&field(&settings, "labels")?)?);
        let resampling = Resampling {
            resamples: field(&settings, "resamples")?,
            level: optional(&settings, "level")?,
        };
        in_space(&rows, &settings, Filling::Draw, &session, |space, lists, run| {
            explain::stability(space, &labels, &Settings { lists, ..chosen }, &resampling, run)
        })
    })
}

#[extendr]
fn rust_probabilities(queries: List, targets: List, settings: List, session: List) -> List {
    reply(|| {
        let labels = zero_based(&field(&settings, "labels")?)?;
        let masses: Robj = field(&settings, "masses")?;
        let masses = numbers(&masses)?;
        let sure = indices_or_none(&field(&settings, "sure")?)?;
        let own = optional(&settings, "own")?.as_ref().map(zero_based).transpose()?;
        let wanted = own.map_or(Wanted::All, Wanted::Own);
        let (found, _) = in_two_spaces(
            [&queries, &targets],
            Filling::Draw,
            &session,
            |queries, targets, run| {
                explain::probabilities((targets, &labels, masses), queries, &sure, &wanted, run)
            },
        )?;
        let width = found.len() / sure.len();
        matrix_of_rows((sure.len(), width), found.chunks(width))
    })
}

#[extendr]
fn rust_stretches(queries: List, targets: List, session: List) -> List {
    reply(|| {
        let work = |queries: &Space, targets: &Space, run: &Run| match (queries, targets) {
            (Space::Dense(queries, _), Space::Dense(targets, _)) => {
                explain::stretches(queries, targets, run)
            }
            _ => Err(CoreError::Internal("only dense rows have a stretch".into())),
        };
        let ([queries, targets], _) =
            in_two_spaces([&queries, &targets], Filling::Draw, &session, work)?;
        Ok(list!(queries = queries, targets = targets))
    })
}

#[extendr]
fn rust_exemplars(rows: List, settings: List, session: List) -> List {
    reply(|| {
        let labels = zero_based(&field(&settings, "labels")?)?;
        let (masses, count): (Robj, _) = (field(&settings, "masses")?, field(&settings, "count")?);
        let masses = numbers(&masses)?;
        one_based(in_space(&rows, &settings, Filling::Median, &session, |space, _, run| {
            explain::exemplars(space, &labels, masses, count, run)
        })?)
    })
}

#[extendr]
fn rust_markers(x: Robj, settings: List, session: List) -> List {
    reply(|| {
        let labels = indices_or_none(&field(&settings, "labels")?)?;
        let (weights, most): (Robj, _) = (field(&settings, "weights")?, field(&settings, "most")?);
        let weights = numbers(&weights)?;
        let (is_transposed, only_high) =
            (field(&settings, "transposed")?, field(&settings, "only_high")?);
        let found = with_table(&x, |table| {
            run(&session, |run| {
                explain::markers((table, is_transposed), &labels, weights, most, only_high, run)
            })
        })?;
        let column = |of: fn(&Marker) -> f64| memory::collect(found.iter().map(of));
        Ok(list!(
            cluster = one_based(found.iter().map(|marker| marker.cluster))?,
            column = one_based(found.iter().map(|marker| marker.column))?,
            inside = column(|marker| marker.means[0])?,
            outside = column(|marker| marker.means[1])?,
            difference = column(|marker| marker.difference)?,
            share_inside = column(|marker| marker.shares[0])?,
            share_outside = column(|marker| marker.shares[1])?
        ))
    })
}

#[extendr]
fn rust_cluster_medians(x: Robj, settings: List, session: List) -> List {
    reply(|| {
        let labels = indices_or_none(&field(&settings, "labels")?)?;
        let (count, weights) =
            (field(&settings, "count")?, optional_doubles(&settings, "weights")?);
        with_table(&x, |table| {
            run(&session, |run| explain::medians(table, (&labels, count), weights.as_deref(), run))
        })
    })
}

extendr_module! {
    mod explain;
    fn rust_cluster_map;
    fn rust_stability;
    fn rust_probabilities;
    fn rust_stretches;
    fn rust_exemplars;
    fn rust_markers;
    fn rust_cluster_medians;
}
