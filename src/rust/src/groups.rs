//! The entry points for `find_clusters()`, its weights and its predictions.

use crate::convert::{Compressed, field, numbers, one_based, optional, zero_based};
use crate::convert::{integers, matrix_of_rows, optional_doubles, points};
use crate::reply::{Outcome, reply};
use crate::session::run;
use crate::tree::{from_merge_matrix, to_merge_matrix};
use crate::weights::to_keys_and_values;
use clustrust_core::Result as CoreResult;
use clustrust_core::automatic::{Clustering, Settings, clusters_of_tree, find_clusters};
use clustrust_core::data::{
    CompressedColumns, Distance, Filling, Points, Space, common_unit, impute, magnitude,
};
use clustrust_core::graph::neighbours::{Accuracy, NeighbourSearch};
use clustrust_core::graph::{
    DEFAULT_NEIGHBOURS, ListedNeighbours, adaptive_weights, with_unlinked_pairs,
};
use clustrust_core::run::{Run, memory};
use extendr_api::prelude::*;

/// The R list of `x`, `n` and `distance`. It keeps R's objects alive for [`Rows`] to borrow.
struct Source {
    x: Robj,
    compressed: Option<Compressed>,
    size: usize,
    distance: Distance,
}

/// Rows that other threads may read.
enum Rows<'a> {
    Dense(Points),
    Sparse(CompressedColumns<'a>),
    Precomputed(&'a [f64], usize),
}

impl Source {
    fn new(rows: &List) -> Outcome<Self> {
        let x: Robj = field(rows, "x")?;
        let distance = match optional::<String>(rows, "distance")?.as_deref() {
            Some("manhattan") => Distance::Manhattan,
            Some("cosine") => Distance::Cosine,
            Some("correlation") => Distance::Correlation,
            _ => Distance::Euclidean,
        };
        let compressed = x.is_s4().then(|| Compressed::of(&x));
        Ok(Self { x, compressed, size: field(rows, "n")?, distance })
    }

    fn rows(&self) -> Outcome<Rows<'_>> {
        Ok(match &self.compressed {
            Some(compressed) => Rows::Sparse(compressed.view()?),
            None if self.x.is_matrix() => Rows::Dense(points(&self.x)?),
            None => Rows::Precomputed(numbers(&self.x)?, self.size),
        })
    }
}

impl<'a> Rows<'a> {
    fn magnitude(&self) -> f64 {
        match self {
            Self::Dense(points) => points.magnitude(),
            Self::Sparse(matrix) => magnitude(matrix.data()),
            Self::Precomputed(triangle, _) => magnitude(triangle),
        }
    }

    fn divide(&mut self, unit: f64) {
        if let Self::Dense(points) = self {
            points.divide(unit);
        }
    }

    /// Fills missing cells from `donors`, or else from the other rows.
    fn complete(&mut self, donors: Option<&Self>, filling: Filling, run: &Run) -> CoreResult<()> {
        let Self::Dense(points) = self else { return Ok(()) };
        let donors = if let Some(Self::Dense(donors)) = donors { Some(donors) } else { None };
        impute(points, donors, filling, run)
    }

    /// Makes the rows a space. Dense ones must be [complete](Self::complete).
    fn into_space(self, distance: Distance, unit: f64) -> CoreResult<Space<'a>> {
        match self {
            Self::Dense(points) => Space::dense(points, distance),
            Self::Sparse(matrix) => Space::sparse(matrix, distance, unit),
            Self::Precomputed(triangle, size) => Ok(Space::precomputed(triangle, size, unit)),
        }
    }
}

/// Runs `work` on the space of the R list `rows`, with the user's neighbour graph if there is one.
fn in_space<T: Send>(
    rows: &List,
    settings: &List,
    filling: Filling,
    session: &List,
    work: impl FnOnce(&Space, Option<ListedNeighbours>, &Run) -> CoreResult<T> + Send,
) -> Outcome<T> {
    let source = Source::new(rows)?;
    let (mut rows, distance) = (source.rows()?, source.distance);
    let graph = optional::<List>(settings, "graph")?;
    let lists = graph.as_ref().map(listed_neighbours).transpose()?;
    run(session, |run| {
        let unit = rows.magnitude();
        rows.divide(unit);
        rows.complete(None, filling, run)?;
        work(&rows.into_space(distance, unit)?, lists, run)
    })
}

fn listed_neighbours(graph: &List) -> Outcome<ListedNeighbours> {
    let starts = field(graph, "starts")?;
    Ok(ListedNeighbours {
        starts: memory::collect(numbers::<i32>(&starts)?.iter().map(|&at| at as usize))?,
        rows: zero_based(&field(graph, "rows")?)?,
        distances: optional_doubles(graph, "distances")?,
    })
}

fn to_list(found: Clustering) -> Outcome<List> {
    let shape = (found.plane.rows(), found.plane.columns());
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
        plane = matrix_of_rows(shape, (0..shape.0).map(|row| found.plane.row(row)))?,
        levels = integers(found.levels.into_iter())?,
        offers = integers(found.offers.into_iter())?
    ))
}

fn to_settings(settings: &List) -> Outcome<Settings> {
    Ok(Settings {
        count: optional(settings, "n_clusters")?,
        min_size: optional(settings, "min_size")?,
        neighbours: optional(settings, "neighbours")?,
        seed: u64::from(optional::<i32>(settings, "seed")?.unwrap_or(0).cast_unsigned()),
        lists: None,
        weights: optional_doubles(settings, "weights")?,
    })
}

#[extendr]
fn rust_find_clusters(rows: List, settings: List, session: List) -> List {
    reply(|| {
        let chosen = to_settings(&settings)?;
        to_list(in_space(&rows, &settings, Filling::Draw, &session, |space, lists, run| {
            find_clusters(space, &Settings { lists, ..chosen }, run)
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
fn rust_nearest_rows(queries: List, targets: List, draws: bool, session: List) -> List {
    reply(|| {
        let sources = [Source::new(&queries)?, Source::new(&targets)?];
        let (mut queries, mut targets) = (sources[0].rows()?, sources[1].rows()?);
        let distance = sources[1].distance;
        let reductions = match &mut queries {
            Rows::Dense(points) if !distance.is_angular() => {
                points.draw_in(targets.magnitude().max(f64::EPSILON))?
            }
            _ => memory::filled(1.0, sources[0].size)?,
        };
        let unit = common_unit(queries.magnitude(), targets.magnitude());
        let found = run(&session, |run| {
            targets.divide(unit);
            queries.divide(unit);
            if draws {
                // A row of the fit draws from the same donors again, and so finds itself.
                queries.complete(Some(&targets), Filling::Draw, run)?;
                targets.complete(None, Filling::Draw, run)?;
            } else {
                targets.complete(None, Filling::Median, run)?;
                queries.complete(Some(&targets), Filling::Median, run)?;
            }
            let (queries, targets) =
                (queries.into_space(distance, unit)?, targets.into_space(distance, unit)?);
            let accuracy = Accuracy::for_size(&queries, &targets);
            NeighbourSearch::new(&targets, accuracy, run)?.nearest(&queries, 1, run)
        })?;
        let unit = if distance.is_angular() { 1.0 } else { unit };
        let distances = found.iter().zip(reductions).map(|(near, by)| near.distance * unit * by);
        Ok(list!(
            row = one_based(found.iter().map(|near| near.row))?,
            distance = memory::collect(distances)?
        ))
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
    fn rust_unlinked_pairs;
}
