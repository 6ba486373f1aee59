//! The entry points for weights and neighbours, and the conversion of weights from and to R.

use crate::convert::{field, metric, new_doubles, new_matrix, numbers, one_based, points};
use crate::reply::{Outcome, reply};
use crate::session::run;
use clustrust_core::data::Copies;
use clustrust_core::graph::neighbours::closest_rows;
use clustrust_core::graph::{
    Components, Connection, GaussianSettings, Sparsity, Weights, are_mirrored, gaussian_weights,
    rbf_weights,
};
use extendr_api::prelude::*;

/// A function that any thread may call with the number of rows, to check R's `keys` and `values`
/// and make weights of them. R has checked that the keys are in range.
pub fn weights_reader<'a>(
    keys: &'a Robj,
    values: &'a Robj,
) -> Outcome<impl Fn(usize) -> clustrust_core::Result<Weights> + Sync + 'a> {
    let values = numbers::<f64>(values)?;
    // The second column is the sorted one, and the weights are symmetric.
    let (first, second) = numbers::<i32>(keys)?.split_at(values.len());
    let entries = second.iter().zip(first).zip(values);
    let entries = entries.map(|((&a, &b), &weight)| (a as u32 - 1, b as u32 - 1, weight));
    Ok(move |rows| Weights::from_entries(rows, entries.clone()))
}

/// The weights as R holds them: a matrix `keys` of pairs of rows, and their `values`.
pub fn to_keys_and_values(weights: &Weights) -> Outcome<List> {
    let len = weights.values().len();
    let (mut keys, mut values) = (new_matrix::<i32>(len, 2)?, new_doubles(len)?);
    let (first, second) = keys.data_mut().split_at_mut(len);
    weights.entries().enumerate().for_each(|(entry, (row, other, _))| {
        (first[entry], second[entry]) = (other as i32 + 1, row as i32 + 1);
    });
    <&mut [f64]>::try_from(&mut values)?.copy_from_slice(weights.values());
    Ok(list!(keys = keys, values = values))
}

#[extendr]
fn rust_gaussian_weights(x: Robj, settings: List, session: List) -> List {
    reply(|| {
        let settings = GaussianSettings {
            neighbours: field(&settings, "k")?,
            phi: field(&settings, "phi")?,
            scale: field(&settings, "scale")?,
            connection: match field::<String>(&settings, "connection")?.as_str() {
                "SC" => Connection::Ring,
                "MST" => Connection::SpanningTree,
                _ => Connection::None,
            },
        };
        let points = points(&x)?;
        to_keys_and_values(&run(&session, |run| gaussian_weights(points, settings, run))?)
    })
}

#[extendr]
fn rust_rbf_weights(x: Robj, settings: List, session: List) -> List {
    reply(|| {
        let sparsity = match field(&settings, "k")? {
            _ if !field::<bool>(&settings, "sparse")? => Sparsity::Dense,
            Some(k) => Sparsity::Nearest(k),
            None => Sparsity::Connected,
        };
        let (points, metric, phi) = (points(&x)?, metric(&settings)?, field(&settings, "phi")?);
        let most = field::<f64>(&settings, "most_edges")? as usize;
        let found = run(&session, |run| rbf_weights(points, metric, phi, sparsity, most, run))?;
        Ok(list!(
            entries = to_keys_and_values(&found.weights)?,
            phi = found.phi,
            k = found.neighbours as f64,
            components = found.components as i32,
            bridges = found.bridges as i32
        ))
    })
}

// Checks and orders the entries, drops zeros and the diagonal, and counts the components.
#[extendr]
fn rust_tidy_weights(keys: Robj, values: Robj, rows: i32, session: List) -> List {
    reply(|| {
        let read_weights = weights_reader(&keys, &values)?;
        let (components, weights) = run(&session, |_| {
            let weights = read_weights(rows as usize)?;
            let edges = weights.entries().map(|(a, b, _)| (a, b));
            Ok((Components::of_edges(rows as usize, edges).count(), weights))
        })?;
        Ok(list!(entries = to_keys_and_values(&weights)?, components = components as i32))
    })
}

#[extendr]
fn rust_are_mirrored(keys: Robj, values: Robj) -> List {
    reply(|| {
        let values = numbers(&values)?;
        let (first, second) = numbers(&keys)?.split_at(values.len());
        Ok(are_mirrored(second, first, values)?)
    })
}

#[extendr]
fn rust_closest_rows(queries: Robj, targets: Robj, session: List) -> List {
    reply(|| {
        let (queries, targets) = (points(&queries)?, points(&targets)?);
        one_based(run(&session, |run| closest_rows(queries, targets, run))?)
    })
}

#[extendr]
fn rust_distinct_rows(x: Robj, session: List) -> List {
    reply(|| {
        let points = points(&x)?;
        run(&session, |_| Ok(Copies::find(&points)?.distinct() as i32))
    })
}

extendr_module! {
    mod weights;
    fn rust_gaussian_weights;
    fn rust_rbf_weights;
    fn rust_tidy_weights;
    fn rust_are_mirrored;
    fn rust_closest_rows;
    fn rust_distinct_rows;
}
