//! The positions of the observations of two sets of rows on a straight line.

use super::rows::{LEAST_GROUP, Rows};
use super::valley::spaced_by;
use crate::data::sums::{add_scaled, dot};
use crate::run::simd::vectorized;
use crate::run::stop_if_cancelled;

/// A volume is a geometric mean over this many rows, so that no row of a fringe outweighs the rest.
const ROOM_ROWS: usize = 8;

/// Two sets on the line through their means.
pub struct Projection {
    /// Ascending, from the first set to the second.
    pub positions: Vec<f64>,
    /// How many observations the first set has.
    pub first: usize,
    /// The distance between the means, over the sum of the two standard deviations.
    pub contrast: f64,
    /// The share of the variance of the two sets together that lies along the line.
    pub share: f64,
    pub means: [Vec<f64>; 2],
    /// From the first mean to the second.
    pub direction: Vec<f64>,
}

/// Projects on the line through the means, unless a side is too small to be a group.
pub fn through_means(rows: &Rows, sides: [&[u32]; 2]) -> Option<Projection> {
    let masses = sides.map(|side| each(rows, side).map(|(.., mass)| mass).sum::<f64>());
    if masses[0].min(masses[1]) < LEAST_GROUP {
        return None;
    }
    let means = sides.map(|side| mean_of(rows, side));
    let direction: Vec<f64> = means[1].iter().zip(&means[0]).map(|(b, a)| b - a).collect();
    let (length, step) = (dot(&direction, &direction), rows.grid.step_along(&direction));

    let mut positions = Vec::with_capacity((masses[0] + masses[1]) as usize);
    // The sums of squares along the line and in all, which start with that between the means.
    let mut squares = [length * masses[0] * masses[1] / (masses[0] + masses[1]); 2];
    let [(low, low_spread), (high, high_spread)] = [0, 1].map(|side| {
        // A row draws its own mean towards it, which in many columns would make a gap of any cut.
        // So each is measured against the mean of the others, without the noise of either mean.
        let (count, inwards, start) = (masses[side], [1.0, -1.0][side], positions.len());
        let pull = inwards * ((count / (count - 1.0)).powi(2) - 1.0) / 2.0;
        let mut scatter = 0.0;
        let mut residual = means[side].clone();
        vectorized!(for (row, point, mass) in each(rows, sides[side]) {
            for ((residual, x), mean) in residual.iter_mut().zip(point).zip(&means[side]) {
                *residual = x - mean;
            }
            let (along, square) = (dot(&residual, &direction), dot(&residual, &residual));
            let position = side as f64 * length + along + pull * square;
            scatter += mass * square;
            squares[0] += mass * along * along / length;
            positions.extend(spread_over_step(row, mass).map(|offset| position + step * offset));
        });
        squares[1] += scatter;
        let noise = inwards * scatter / (2.0 * count * (count - 1.0).powi(2));
        let own = &mut positions[start..];
        own.iter_mut().for_each(|position| *position -= noise);
        let mean = own.iter().sum::<f64>() / count;
        (mean, (own.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / count).sqrt())
    });
    positions.sort_unstable_by(f64::total_cmp);
    let contrast = (high - low) / (low_spread + high_spread);
    let share = squares[0] / squares[1];
    Some(Projection { positions, first: masses[0] as usize, contrast, share, means, direction })
}

/// The ascending positions along this `direction`.
pub fn along(rows: &Rows, sides: [&[u32]; 2], direction: &[f64]) -> Vec<f64> {
    let (step, mut positions) = (rows.grid.step_along(direction), Vec::new());
    for (row, point, mass) in sides.iter().flat_map(|side| each(rows, side)) {
        let position = dot(point, direction);
        positions.extend(spread_over_step(row, mass).map(|offset| position + step * offset));
    }
    positions.sort_unstable_by(f64::total_cmp);
    positions
}

/// Positions in the order of this `direction`, spaced by the volumes of the rows' neighbourhoods.
pub fn room_along(rows: &Rows, sides: [&[u32]; 2], direction: &[f64]) -> Vec<f64> {
    let all = || sides.iter().flat_map(|side| each(rows, side));
    let inverse: f64 = all().map(|(row, ..)| rows.inverse_dimensions[row as usize]).sum();
    let dimension = (sides[0].len() + sides[1].len()) as f64 / inverse;
    let log_volume = |row: u32| dimension * rows.radii[row as usize].ln();
    let mut logs: Vec<_> =
        all().map(|(row, at, _)| (dot(at, direction), log_volume(row))).collect();
    logs.sort_by(|a, b| a.0.total_cmp(&b.0));
    spaced_by((1..logs.len()).map(|at| {
        let near = &logs[at.saturating_sub(ROOM_ROWS / 2)..logs.len().min(at + ROOM_ROWS / 2)];
        (near.iter().map(|row| row.1).sum::<f64>() / near.len() as f64).exp()
    }))
}

/// The mean of the observations of a side.
fn mean_of(rows: &Rows, side: &[u32]) -> Vec<f64> {
    let (mut sums, mut all) = (vec![0.0; rows.points.columns()], 0.0);
    vectorized!(for (_, point, mass) in each(rows, side) {
        add_scaled(&mut sums, mass, point);
        all += mass;
    });
    sums.iter_mut().for_each(|sum| *sum /= all);
    sums
}

/// Each row of a side, with its coordinates and its mass.
fn each<'a>(rows: &'a Rows, side: &'a [u32]) -> impl Iterator<Item = (u32, &'a [f64], f64)> {
    side.iter().enumerate().map(|(at, &row)| {
        stop_if_cancelled(row as usize);
        side.get(at + 6).inspect(|&&later| rows.points.prefetch(later as usize));
        (row, rows.points.row(row as usize), rows.masses[row as usize])
    })
}

/// Offsets from -1 to 1 for the `mass` observations of a row. Their density is a triangle, so that
/// on a grid it runs straight from each value's frequency to the next one's.
pub fn spread_over_step(row: u32, mass: f64) -> impl Iterator<Item = f64> {
    let start = fastrand::Rng::with_seed(row.into()).f64();
    (0..mass as usize).map(move |copy| match (copy as f64 + start) / mass {
        share if share < 0.5 => (2.0 * share).sqrt() - 1.0,
        share => 1.0 - (2.0 * (1.0 - share)).sqrt(),
    })
}
