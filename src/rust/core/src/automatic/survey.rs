//! Measures the distinct rows, once: their neighbours and their coordinates.

use super::constants::NEIGHBOURS;
use super::distinct::Distinct;
use super::settings::Settings;
use crate::data::select::median;
use crate::data::{Points, Space, principal_coordinates};
use crate::graph::neighbours::{Accuracy, nearest_within};
use crate::graph::{ListedNeighbours, Neighbourhoods};
use crate::run::{Run, memory};
use crate::{Error, Result};
use rayon::prelude::*;

/// Wider data is reduced to this many principal coordinates. The neighbours use all columns.
pub const COORDINATES: usize = 64;
/// A row whose neighbours are this many times further than usual would take an axis for itself.
const FAR_OUT: f64 = 100.0;

/// What it takes a pass over the data to learn.
pub struct Survey {
    pub lists: Neighbourhoods,
    pub accuracy: Accuracy,
    /// rows x coordinates
    pub points: Points,
    /// rows x up to two principal coordinates
    pub plane: Points,
    /// Whether the coordinates are the data's own columns.
    pub has_columns: bool,
}

impl Survey {
    /// The space of the distinct rows.
    pub fn space_of<'a>(space: &Space<'a>, distinct: &Distinct) -> Result<Space<'a>> {
        Ok(match space.select(&distinct.rows)? {
            // A constant column would count as a dimension.
            Space::Dense(points, metric) => Space::Dense(points.varying(), metric),
            other => other,
        })
    }

    /// Finds `k` neighbours of each row of that `space`.
    pub fn new(
        space: &Space,
        distinct: &Distinct,
        k: usize,
        settings: &Settings,
        run: &Run,
    ) -> Result<Self> {
        let (lists, accuracy) = neighbourhoods(space, distinct, k, settings, run)?;
        run.stage("Weighing edges");
        memory::ensure(super::BYTES_PER_ROW * space.rows())?;
        let radii = lists.radii(settings.neighbour_counts(space.rows()).1);
        let usual = median(&mut radii.clone()).unwrap_or(0.0);
        let typical = (0..radii.len() as u32).filter(|&row| radii[row as usize] <= FAR_OUT * usual);
        let (points, plane, has_columns) = coordinates(space, &memory::collect(typical)?, run)?;
        Ok(Self { lists, accuracy, points, plane, has_columns })
    }

    /// What is left for some of the rows.
    pub fn select(&self, rows: &[u32]) -> Result<Self> {
        Ok(Self {
            lists: self.lists.select(rows)?,
            points: self.points.select(rows)?,
            plane: self.plane.select(rows)?,
            ..*self
        })
    }
}

/// The rows' coordinates, their plane, and whether the coordinates are the data's own columns.
fn coordinates(space: &Space, typical: &[u32], run: &Run) -> Result<(Points, Points, bool)> {
    let copy = |points: &Points, width: usize| {
        let mut cells = memory::reserved(points.rows() * width)?;
        (0..points.rows()).for_each(|row| cells.extend_from_slice(&points.row(row)[..width]));
        Ok::<_, Error>(Points::from_rows(cells, width))
    };
    match space {
        Space::Dense(points, _) if points.columns() <= COORDINATES => Ok((
            copy(points, points.columns())?,
            principal_coordinates(space, typical, 2, run)?,
            true,
        )),
        _ => {
            let points = principal_coordinates(space, typical, COORDINATES, run)?;
            let plane = copy(&points, points.columns().min(2))?;
            Ok((points, plane, false))
        }
    }
}

/// Searches for `k` neighbours of each distinct row, or takes them from the user's graph.
fn neighbourhoods(
    space: &Space,
    distinct: &Distinct,
    k: usize,
    settings: &Settings,
    run: &Run,
) -> Result<(Neighbourhoods, Accuracy)> {
    if let Some(lists) = &settings.lists {
        let given = Neighbourhoods::from_lists(space, &reordered(lists, distinct)?, k)?;
        return Ok((given.widen(k)?, Accuracy::Exact));
    }
    let accuracy = Accuracy::for_size(space, space);
    let entries = nearest_within(space, k + 1, accuracy, settings.seed, run)?;
    let found = Neighbourhoods::without_own(entries, k + 1);
    check_resolved(&found)?;
    Ok((found, accuracy))
}

/// The user's graph, with its rows in the order of the distinct rows, none of which is pooled.
fn reordered(lists: &ListedNeighbours, distinct: &Distinct) -> Result<ListedNeighbours> {
    let span = |&row: &u32| lists.starts[row as usize]..lists.starts[row as usize + 1];
    let mut starts = memory::filled(0, distinct.rows.len() + 1)?;
    let mut entries = memory::reserved(lists.rows.len())?;
    for (row, end) in distinct.rows.iter().zip(&mut starts[1..]) {
        entries.extend(span(row));
        *end = entries.len();
    }
    let place = |&at: &usize| distinct.of_row.labels[lists.rows[at] as usize];
    let distances = |given: &Vec<f64>| memory::collect(entries.iter().map(|&at| given[at]));
    Ok(ListedNeighbours {
        starts,
        rows: memory::collect(entries.iter().map(place))?,
        distances: lists.distances.as_ref().map(distances).transpose()?,
    })
}

/// Fails if most distances have underflowed. The rows are distinct, so a distance of 0 shows that.
fn check_resolved(found: &Neighbourhoods) -> Result<()> {
    let is_lost = |&row: &usize| {
        let near = found.first(row, NEIGHBOURS / 2);
        near.len() == NEIGHBOURS / 2 && near.iter().all(|other| other.distance == 0.0)
    };
    if 2 * (0..found.rows()).into_par_iter().filter(is_lost).count() > found.rows() {
        let text = "The differences between most rows vanish beside the largest value. \
                    Replace that value with NA if it is a code, or drop its row.";
        return Err(Error::Invalid(text.into()));
    }
    Ok(())
}
