//! The entry points for `find_clusters()`, its weights and its predictions.

use crate::convert::{field, integers, matrix_of_points, numbers, one_based, optional};
use crate::reply::{Outcome, reply};
use crate::session::run;
use crate::space::{Source, in_space, in_two_spaces, to_settings};
use crate::tree::{from_merge_matrix, to_merge_matrix};
use crate::weights::to_keys_and_values;
use clustrust_core::automatic::{Clustering, Settings, clusters_of_tree, find_clusters};
use clustrust_core::data::{Filling, Space, principal_coordinates};
use clustrust_core::graph::neighbours::{Accuracy, NeighbourSearch};
use clustrust_core::graph::{DEFAULT_NEIGHBOURS, adaptive_weights, with_unlinked_pairs};
use clustrust_core::run::memory;
use extendr_api::prelude::*;

fn to_list(found: Clustering) -> Outcome<List> {
    let number = |value: &f64| if value.is_nan() { Rfloat::na() } else { Rfloat::from(*value) };
    Ok(list!(
        labels = one_based(found.labels)?,
        n_clusters = found.separation.len() as i32,
        min_size = found.min_size as i32,
        neighbours = found.neighbours as i32,
        merge = to_merge_matrix(&found.tree)?,
        height = found.heights,
        order = one_based(found.tree.leaf_order())?,
        groups = found.split_separation.len() as i32 + 1,
        split_separation = found.split_separation,
        separation = Doubles::from_values(found.separation.iter().map(number)),
        outlier_score = found.outliers.scores,
        outlier = found.outliers.is_outlier,
        sample = one_based(found.distinct_rows)?,
        approximate = found.accuracy == Accuracy::Approximate,
        node = one_based(found.distinct_of_row)?,
        // The padding becomes 0.
        nearest = memory::collect(found.nearest.iter().map(|row| row.wrapping_add(1) as i32))?,
        plane = matrix_of_points(&found.plane)?,
        coordinates = found
            .coordinates
            .as_ref()
            .map(matrix_of_points)
            .transpose()?
            .map_or_else(Robj::default, Robj::from),
        levels = integers(found.levels.into_iter())?,
        offers = integers(found.offers.into_iter())?
    ))
}

#[extendr]
fn rust_find_clusters(rows: List, settings: List, session: List) -> List {
    reply(|| {
        let chosen = to_settings(&settings)?;
        to_list(in_space(&rows, &settings, Filling::Draw, &session, |space, lists, run| {
            let mut found = find_clusters(space, &Settings { lists, ..chosen }, run)?;
            if let (Some(points), Space::Precomputed { unit, .. }) = (&mut found.coordinates, space)
            {
                points.flat_mut().iter_mut().for_each(|cell| *cell *= unit);
            }
            Ok(found)
        })?)
    })
}

#[extendr]
fn rust_clusters_of_tree(rows: List, settings: List, session: List) -> List {
    reply(|| {
        let tree = from_merge_matrix(field(&settings, "merge")?, field(&rows, "n")?)?;
        let chosen = to_settings(&settings)?;
        let labels = in_space(&rows, &settings, Filling::Draw, &session, |space, _, run| {
            clusters_of_tree(space, &tree, &chosen, run)
        })?;
        Ok(list!(labels = one_based(labels)?))
    })
}

#[extendr]
fn rust_adaptive_weights(rows: List, settings: List, session: List) -> List {
    reply(|| {
        let k = optional(&settings, "neighbours")?.unwrap_or(DEFAULT_NEIGHBOURS);
        let choose = |flag| if flag { Accuracy::Approximate } else { Accuracy::Exact };
        let accuracy = optional(&settings, "approximate")?.map(choose);
        let found = in_space(&rows, &settings, Filling::Median, &session, |space, lists, run| {
            adaptive_weights(space, k, lists.as_ref(), accuracy, run)
        })?;
        let entries = to_keys_and_values(&found.weights)?;
        Ok(list!(
            keys = entries.elt(0)?,
            values = entries.elt(1)?,
            neighbours = found.neighbours as i32,
            approximate = found.accuracy == Accuracy::Approximate
        ))
    })
}

#[extendr]
fn rust_nearest_rows(queries: List, targets: List, count: i32, draws: bool, session: List) -> List {
    reply(|| {
        let (count, filling) =
            (count as usize, if draws { Filling::Draw } else { Filling::Median });
        let (found, factors) =
            in_two_spaces([&queries, &targets], filling, &session, |queries, targets, run| {
                let accuracy = Accuracy::for_size(queries, targets);
                NeighbourSearch::new(targets, accuracy, run)?.nearest(queries, count, run)
            })?;
        let distances =
            found.iter().enumerate().map(|(at, near)| near.distance * factors[at / count]);
        Ok(list!(
            row = one_based(found.iter().map(|near| near.row))?,
            distance = memory::collect(distances)?
        ))
    })
}

#[extendr]
fn rust_principal_coordinates(rows: List, settings: List, session: List) -> List {
    reply(|| {
        let most = field(&settings, "count")?;
        matrix_of_points(&in_space(
            &rows,
            &settings,
            Filling::Median,
            &session,
            |space, _, run| {
                principal_coordinates(space, &memory::collect(0..space.rows() as u32)?, most, run)
            },
        )?)
    })
}

#[extendr]
fn rust_unlinked_pairs(rows: List, session: List) -> List {
    reply(|| {
        let source = Source::new(&rows)?;
        let (triangle, size) = (numbers(&source.x)?, source.size);
        Ok(list!(values = run(&session, |run| with_unlinked_pairs(triangle, size, run))?))
    })
}

extendr_module! {
    mod groups;
    fn rust_find_clusters;
    fn rust_clusters_of_tree;
    fn rust_adaptive_weights;
    fn rust_nearest_rows;
    fn rust_principal_coordinates;
    fn rust_unlinked_pairs;
}
