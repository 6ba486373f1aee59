//! From R's rows and settings to the core's spaces.

use crate::convert::{Compressed, field, numbers, optional, optional_doubles, points, zero_based};
use crate::reply::Outcome;
use crate::session::run;
use clustrust_core::Result as CoreResult;
use clustrust_core::automatic::Settings;
use clustrust_core::data::{
    CompressedColumns, Distance, Filling, Points, Space, common_unit, impute, magnitude,
};
use clustrust_core::graph::ListedNeighbours;
use clustrust_core::run::{Run, memory};
use extendr_api::prelude::*;

/// The R list of `x`, `n` and `distance`. It keeps R's objects alive for [`Rows`] to borrow.
pub struct Source {
    pub x: Robj,
    compressed: Option<Compressed>,
    pub size: usize,
    distance: Distance,
}

/// Rows that other threads may read.
enum Rows<'a> {
    Dense(Points),
    Sparse(CompressedColumns<'a>),
    Precomputed(&'a [f64], usize),
}

impl Source {
    pub fn new(rows: &List) -> Outcome<Self> {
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
pub fn in_space<T: Send>(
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

/// Runs `work` on the spaces of the R lists `queries` and `targets`, in that order. Also gives, for
/// each query, the factor that brings its distances back to the units of the data.
pub fn in_two_spaces<T: Send>(
    [queries, targets]: [&List; 2],
    filling: Filling,
    session: &List,
    work: impl FnOnce(&Space, &Space, &Run) -> CoreResult<T> + Send,
) -> Outcome<(T, Vec<f64>)> {
    let sources = [Source::new(queries)?, Source::new(targets)?];
    let (mut queries, mut targets) = (sources[0].rows()?, sources[1].rows()?);
    let distance = sources[1].distance;
    let mut factors = match &mut queries {
        Rows::Dense(points) if !distance.is_angular() => {
            points.draw_in(targets.magnitude().max(f64::EPSILON))?
        }
        _ => memory::filled(1.0, sources[0].size)?,
    };
    let unit = common_unit(queries.magnitude(), targets.magnitude());
    let found = run(session, |run| {
        targets.divide(unit);
        queries.divide(unit);
        if filling == Filling::Draw {
            // A row of the fit draws from the same donors again, and so finds itself.
            queries.complete(Some(&targets), filling, run)?;
            targets.complete(None, filling, run)?;
        } else {
            targets.complete(None, filling, run)?;
            queries.complete(Some(&targets), filling, run)?;
        }
        work(&queries.into_space(distance, unit)?, &targets.into_space(distance, unit)?, run)
    })?;
    if !distance.is_angular() {
        factors.iter_mut().for_each(|factor| *factor *= unit);
    }
    Ok((found, factors))
}

pub fn to_settings(settings: &List) -> Outcome<Settings> {
    Ok(Settings {
        count: optional(settings, "n_clusters")?,
        min_size: optional(settings, "min_size")?,
        neighbours: optional(settings, "neighbours")?,
        seed: u64::from(optional::<i32>(settings, "seed")?.unwrap_or(0).cast_unsigned()),
        lists: None,
        weights: optional_doubles(settings, "weights")?,
    })
}
