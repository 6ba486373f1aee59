//! All that the method reads of the data: the distinct rows' graph, coordinates and masses.

use super::constants::{FEW_NEIGHBOURS, FLAT_DIMENSION, GAP, LARGE_ROWS, NEIGHBOURS};
use super::distinct::{Distinct, bounded};
use super::edges;
use super::graph::Graph;
use super::grid::{Grid, has_scale};
use super::outliers::{Place, places};
use super::settings::Settings;
use crate::data::select::median;
use crate::data::{Points, Space, principal_coordinates};
use crate::graph::neighbours::{Accuracy, Neighbour, nearest_within};
use crate::graph::{ListedNeighbours, Neighbourhoods, drop_edges_across_gaps};
use crate::run::{Run, memory, stop_if_cancelled};
use crate::{Error, Result};
use rayon::prelude::*;

/// Wider data is reduced to this many principal coordinates. The neighbours use all columns.
const COORDINATES: usize = 64;
/// A row whose neighbours are this many times further than usual would take an axis for itself.
const FAR_OUT: f64 = 100.0;
/// One row is a point, and any two are a line. It takes three to show a group.
pub const LEAST_GROUP: f64 = 3.0;

/// The distinct rows. No later stage measures the data.
pub struct Rows {
    pub graph: Graph,
    /// rows x coordinates
    pub points: Points,
    /// rows x up to two principal coordinates
    pub plane: Points,
    pub grid: Grid,
    /// How many observations each row counts as.
    pub masses: Vec<f64>,
    /// How many rows of the data each stands for.
    pub sizes: Vec<f64>,
    /// The inverse of the intrinsic dimension round each row, as Levina and Bickel estimate it.
    pub inverse_dimensions: Vec<f64>,
    /// The reach of each row's nearest third of its neighbours.
    pub radii: Vec<f64>,
    pub places: Vec<Place>,
    pub neighbours: usize,
    pub accuracy: Accuracy,
}

impl Rows {
    pub fn new(space: &Space, distinct: &Distinct, settings: &Settings, run: &Run) -> Result<Self> {
        let space = match space.select(&distinct.rows)? {
            // A constant column would count as a dimension.
            Space::Dense(points, metric) => Space::Dense(points.varying(), metric),
            other => other,
        };
        let (count, sizes) = (space.rows(), distinct.sizes.clone());
        let mut k = settings.neighbours.unwrap_or(NEIGHBOURS).min(count - 1);
        // A small group is still most of the nearest third, even in a small table.
        let inner = k.div_ceil(3);
        if settings.neighbours.is_none() && count >= LARGE_ROWS {
            k = FEW_NEIGHBOURS;
        }
        let (mut lists, accuracy) = neighbourhoods(&space, distinct, k, settings, run)?;

        run.stage("Weighing edges");
        memory::ensure(super::BYTES_PER_ROW * count)?;
        let (mut radii, reaches) = (lists.radii(inner), lists.radii(k));
        let inverse = |row| inverse_dimension(lists.first(row, inner));
        let inverse_dimensions: Vec<f64> = (0..count).into_par_iter().map(inverse).collect();
        let usual = median(&mut radii.clone()).unwrap_or(0.0);
        let typical = (0..count as u32).filter(|&row| radii[row as usize] <= FAR_OUT * usual);
        let (mut points, plane, has_columns) =
            coordinates(&space, &memory::collect(typical)?, run)?;
        let grid = match has_columns {
            true => Grid::of_columns(&points, &reaches),
            false => Grid::of_distances(&lists, &sizes, points.columns()),
        };

        let frequencies = distinct.frequencies();
        let mut masses =
            if grid.is_filled(&lists, &sizes) { frequencies.clone() } else { vec![1.0; count] };
        // A few values that recur, and form no scale, are categories.
        let are_categories = 2 * count <= NEIGHBOURS
            && sizes.iter().sum::<f64>() >= LEAST_GROUP * count as f64
            && !has_scale(&space, &lists);
        let copies = if are_categories { bounded(sizes.clone()) } else { frequencies };
        // Copies make no cluster inside a cloud, but far from any they are an island.
        let mut is_island = vec![false; count];
        let hosts = (0..count).into_par_iter().map(|row| host_of_stray(&lists, &reaches, row));
        for (row, host) in hosts.collect::<Vec<_>>().into_iter().enumerate() {
            stop_if_cancelled(row);
            let copies = copies[row];
            if (are_categories || host.is_some()) && copies >= LEAST_GROUP {
                (is_island[row], masses[row], radii[row]) = (true, copies, usual);
            } else if let Some(host) = host {
                let width = points.columns();
                points.flat_mut().copy_within(host * width..(host + 1) * width, row * width);
            }
        }
        let places = places(&lists, &radii);
        if settings.neighbours.is_none() && is_flat(inverse_dimensions.iter().copied()) {
            k = k.min(FEW_NEIGHBOURS);
            lists.shorten(k);
        }
        if is_island.contains(&true) {
            lists.retain(|a, b| !is_island[a] && !is_island[b]);
        }
        drop_edges_across_gaps(&mut lists, (3 * inner / 2).max(2));
        let graph = edges::graph(lists, &masses)?;
        Ok(Self {
            graph,
            points,
            plane,
            grid,
            masses,
            sizes,
            inverse_dimensions,
            radii,
            places,
            neighbours: k,
            accuracy,
        })
    }

    /// Whether the rows as a whole lie on a curve or a surface.
    pub fn is_flat(&self) -> bool {
        is_flat(self.inverse_dimensions.iter().copied())
    }

    /// Whether these rows lie on a curve or a surface.
    pub fn are_flat(&self, rows: &[u32]) -> bool {
        is_flat(rows.iter().map(|&row| self.inverse_dimensions[row as usize]))
    }
}

fn is_flat(inverse_dimensions: impl ExactSizeIterator<Item = f64>) -> bool {
    inverse_dimensions.len() as f64 <= FLAT_DIMENSION * inverse_dimensions.sum::<f64>()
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

/// The mean logarithm of how much nearer the neighbours are than the last of them.
fn inverse_dimension(list: &[Neighbour]) -> f64 {
    match list {
        [nearer @ .., last] if nearer.first().is_some_and(|first| first.distance > 0.0) => {
            let logs = nearer.iter().map(|near| (last.distance / near.distance).ln());
            (logs.sum::<f64>() / nearer.len() as f64).min(1.0)
        }
        _ => 1.0,
    }
}

/// The neighbour that a row strays from, if the row is alone and far outside its reach. A stray
/// takes the coordinates of that host, so that it moves no mean.
fn host_of_stray(lists: &Neighbourhoods, reaches: &[f64], row: usize) -> Option<usize> {
    let second = lists.of(row).get(1)?.distance;
    let near = lists.of(row).iter().take_while(|near| near.distance <= 2.0 * second);
    near.map(|near| near.row as usize).find(|&host| GAP * reaches[host] < second)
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
