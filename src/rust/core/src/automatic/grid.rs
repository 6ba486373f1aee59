//! Whether the values lie on a grid, as counts and answers do.
//!
//! A step of a grid is no gap. And where the grid is well filled, how often a row occurs is the
//! density there. Anywhere else, copies are not evidence.

use crate::data::select::median;
use crate::data::{Points, Space};
use crate::graph::Neighbourhoods;
use crate::run::stop_if_cancelled;
use rayon::prelude::*;

/// Distances that differ by less than this share are tied. It covers single precision.
const TIE: f64 = 1e-5;
/// This many rows show the step of a column.
const PROBE_ROWS: usize = 2000;

/// Whether two distances differ only by rounding.
pub fn are_tied(a: f64, b: f64) -> bool {
    (a - b).abs() <= TIE * a.max(b)
}

/// The step along each of the coordinates, which is next to nothing where values are continuous.
pub struct Grid {
    pub steps: Vec<f64>,
}

impl Grid {
    /// The smallest difference in each column. A step that neighbourhoods do not span is a gap.
    pub fn of_columns(points: &Points, radii: &[f64]) -> Self {
        let reach = median(&mut radii.to_vec()).unwrap_or(0.0);
        let step = |column: usize| {
            stop_if_cancelled(0);
            let probes = (0..points.rows()).step_by(points.rows().div_ceil(PROBE_ROWS));
            let mut cells: Vec<f64> = probes.map(|row| points.row(row)[column]).collect();
            cells.sort_unstable_by(f64::total_cmp);
            let gaps = || cells.windows(2).map(|pair| pair[1] - pair[0]);
            let rounding = TIE * gaps().fold(0.0, f64::max);
            let least = gaps().filter(|&gap| gap > rounding).fold(f64::INFINITY, f64::min);
            if least <= reach * (1.0 + TIE) { least } else { 0.0 }
        };
        Self { steps: (0..points.columns()).into_par_iter().map(step).collect() }
    }

    /// Without columns, the step is the least distance, if most rows have a neighbour there.
    pub fn of_distances(lists: &Neighbourhoods, sizes: &[f64], coordinates: usize) -> Self {
        let least = least_distance(lists);
        let mut grid = Self { steps: vec![least] };
        grid.steps = vec![if grid.is_filled(lists, sizes) { least } else { 0.0 }; coordinates];
        grid
    }

    /// Whether most rows have another one step away.
    pub fn is_filled(&self, lists: &Neighbourhoods, sizes: &[f64]) -> bool {
        // A change of category is a step in two columns at once, and no two rows differ by less.
        let steps = self.steps.iter().copied().chain([least_distance(lists)]);
        let is_step = |distance| steps.clone().any(|step| are_tied(step, distance));
        let has_next =
            |&row: &usize| lists.of(row).first().is_some_and(|near| is_step(near.distance));
        // The sizes are whole numbers, which add up to the same in any order.
        let filled: f64 =
            (0..lists.rows()).into_par_iter().filter(has_next).map(|row| sizes[row]).sum();
        2.0 * filled > sizes.iter().sum()
    }

    /// The length of a step along a `direction`, times the length of that.
    pub fn step_along(&self, direction: &[f64]) -> f64 {
        direction.iter().zip(&self.steps).map(|(x, step)| (x * step).powi(2)).sum::<f64>().sqrt()
    }
}

fn least_distance(lists: &Neighbourhoods) -> f64 {
    let nearest = (0..lists.rows()).filter_map(|row| lists.of(row).first());
    nearest.map(|near| near.distance).fold(f64::MAX, f64::min)
}

/// Whether some row is halfway between its two nearest, as on a scale.
pub fn has_scale(space: &Space, lists: &Neighbourhoods) -> bool {
    (0..lists.rows()).any(|row| {
        let list = lists.of(row);
        let nearest = || list.iter().take_while(|near| are_tied(near.distance, list[0].distance));
        nearest().any(|a| {
            nearest()
                .any(|b| are_tied(space.between(a.row as usize, b.row as usize), 2.0 * a.distance))
        })
    })
}
