//! All that the method reads of the data: the distinct rows' graph, coordinates and masses.

use super::constants::{FEW_NEIGHBOURS, FLAT_DIMENSION, GAP, NEIGHBOURS};
use super::distinct::{Distinct, bounded};
use super::edges;
use super::explain::{MAP_NEIGHBOURS, NO_ROW};
use super::graph::Graph;
use super::grid::{Grid, has_scale};
use super::outliers::{Place, places};
use super::settings::Settings;
use super::survey::Survey;
use crate::Result;
use crate::data::select::median;
use crate::data::{Points, Space};
use crate::graph::neighbours::{Accuracy, Neighbour};
use crate::graph::{Neighbourhoods, drop_edges_across_gaps};
use crate::run::{Run, memory, stop_if_cancelled};
use rayon::prelude::*;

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
    /// rows x [`MAP_NEIGHBOURS`]: the first of each row's edges, padded with [`NO_ROW`].
    pub nearest: Vec<u32>,
    pub neighbours: usize,
    pub accuracy: Accuracy,
}

impl Rows {
    pub fn new(space: &Space, distinct: &Distinct, settings: &Settings, run: &Run) -> Result<Self> {
        let space = Survey::space_of(space, distinct)?;
        let (k, _) = settings.neighbour_counts(space.rows());
        let survey = Survey::new(&space, distinct, k, settings, run)?;
        Self::of_survey(&space, distinct, survey, settings)
    }

    /// `space` and `survey` are of the distinct rows.
    pub fn of_survey(
        space: &Space,
        distinct: &Distinct,
        survey: Survey,
        settings: &Settings,
    ) -> Result<Self> {
        let Survey { mut lists, accuracy, mut points, plane, has_columns } = survey;
        let (count, sizes) = (space.rows(), distinct.sizes.clone());
        let (mut k, inner) = settings.neighbour_counts(count);
        lists.shorten(k);
        let (mut radii, reaches) = (lists.radii(inner), lists.radii(k));
        let inverse = |row| inverse_dimension(lists.first(row, inner));
        let inverse_dimensions: Vec<f64> = (0..count).into_par_iter().map(inverse).collect();
        let usual = median(&mut radii.clone()).unwrap_or(0.0);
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
            && !has_scale(space, &lists);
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
        let mut nearest = memory::filled(NO_ROW, count * MAP_NEIGHBOURS)?;
        for (row, places) in nearest.chunks_mut(MAP_NEIGHBOURS).enumerate() {
            places.iter_mut().zip(lists.of(row)).for_each(|(place, near)| *place = near.row);
        }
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
            nearest,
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
