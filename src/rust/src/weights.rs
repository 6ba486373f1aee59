//! The entry points for weights and neighbours, and the conversion of weights from and to R.

use crate::convert::{Matrix, field, metric, new_doubles, new_matrix, numbers, one_based, points};
use crate::reply::{Outcome, reply};
use crate::session::run;
use clustrust_core::data::Copies;
use clustrust_core::graph::neighbours::closest_rows;
use clustrust_core::graph::{
    Components, Connection, GaussianSettings, Sparsity, Weights, are_mirrored, gaussian_weights,
    rbf_weights,
};
use extendr_api::prelude::*;

/// The entries of a weight matrix as R holds them. R has checked that the keys are in range.
pub struct Entries<'a> {
    /// entries x 2, column-major
    keys: &'a [i32],
    values: &'a [f64],
}

impl<'a> Entries<'a> {
    pub fn new(keys: &'a Matrix<i32>, values: &'a [f64]) -> Self {
        Self { keys: keys.data(), values }
    }

    /// Checks the entries, and makes them the weights of this many rows.
    pub fn read(&self, rows: usize) -> clustrust_core::Result<Weights> {
        // The second column is the sorted one, and the weights are symmetric.
        let (first, second) = self.keys.split_at(self.values.len());
        let entries = second.iter().zip(first).zip(self.values);
        Weights::from_entries(rows, entries.map(|((&a, &b), &w)| (a as u32 - 1, b as u32 - 1, w)))
    }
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
        let points = points(&x.try_into()?)?;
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
        let (points, metric, phi) =
            (points(&x.try_into()?)?, metric(&settings)?, field(&settings, "phi")?);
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
        let keys = keys.try_into()?;
        let entries = Entries::new(&keys, numbers(&values)?);
        let (components, weights) = run(&session, |_| {
            let weights = entries.read(rows as usize)?;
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
        let (queries, targets) = (points(&queries.try_into()?)?, points(&targets.try_into()?)?);
        one_based(run(&session, |run| closest_rows(queries, targets, run))?)
    })
}

#[extendr]
fn rust_distinct_rows(x: Robj, session: List) -> List {
    reply(|| {
        let points = points(&x.try_into()?)?;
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
