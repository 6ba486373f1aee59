//! A few coordinates for the rows of any space, by landmark multidimensional scaling (de Silva and
//! Tenenbaum, 2004). Under the Euclidean distance they are principal components.

use super::{Metric, PackedRows, Points, Space};
use crate::run::{Run, memory};
use crate::{Error, Result};
use faer::{Mat, Side};
use ndarray::Array2;
use rayon::prelude::*;

/// This many landmarks settle a dozen axes, and their eigenvectors take only milliseconds.
const LANDMARKS: usize = 400;
/// An axis with a smaller share of the first one's variance is rounding error.
const LEAST_VARIANCE: f64 = 1e-12;
/// No row is placed further out than this many times the typical rows. Beside a further one, they
/// would lose all their digits when the coordinates are centred.
const FURTHEST: f64 = 1e8;
const ROWS_PER_TASK: usize = 16;

/// Finds up to `most` coordinates, the widest first. Evenly spaced rows of `typical` are landmarks.
pub fn principal_coordinates(
    space: &Space,
    typical: &[u32],
    most: usize,
    run: &Run,
) -> Result<Points> {
    let mut placed = Axes::new(space, typical, most, run)?.place(space, run)?;
    let of_typical = typical.iter().flat_map(|&row| placed.row(row as usize));
    let limit = FURTHEST * of_typical.fold(0.0, |extent, value| value.abs().max(extent));
    if limit > 0.0 {
        placed.flat_mut().iter_mut().for_each(|value| *value = value.clamp(-limit, limit));
    }
    Ok(placed)
}

/// Principal axes, on which any row is placed by its distances to the landmarks.
pub struct Axes<'a> {
    landmarks: Space<'a>,
    /// Each landmark's mean squared distance to the others.
    means: Vec<f64>,
    /// axes x landmarks
    weights: Array2<f64>,
}

impl<'a> Axes<'a> {
    /// Finds the axes of [`principal_coordinates`].
    pub fn new(space: &Space<'a>, typical: &[u32], most: usize, run: &Run) -> Result<Self> {
        // Rows with no more columns than are wanted lose nothing to a small set of landmarks.
        let is_narrow = matches!(space, Space::Dense(points, _) if points.columns() <= most);
        let count = typical.len().min(if is_narrow { LANDMARKS / 4 } else { LANDMARKS });
        let chosen: Vec<u32> = (0..count).map(|at| typical[at * typical.len() / count]).collect();
        let landmarks = space.select(&chosen)?;

        let mut squares = vec![0.0; count * count];
        let square = |distances: &[f64], out: &mut [f64]| {
            out.iter_mut().zip(distances).for_each(|(out, distance)| *out = distance * distance);
        };
        landmarks.scan(&landmarks, &mut squares, square, run)?;
        let means: Vec<f64> = squares.chunks(count).map(mean).collect();
        let overall = mean(&means);
        let products = Mat::from_fn(count, count, |a, b| {
            let product = 0.5 * (means[a] + means[b] - overall - squares[a * count + b]);
            // The solver does not converge on numbers that are about to underflow.
            if overall > 1e-290 { product } else { 0.0 }
        });
        let failed = |_| Error::Internal("The principal coordinates did not converge.".into());
        let eigen = products.self_adjoint_eigen(Side::Lower).map_err(failed)?;

        let variance = |axis: usize| eigen.S().column_vector()[axis];
        let least = (LEAST_VARIANCE * variance(count - 1)).max(f64::MIN_POSITIVE);
        let kept: Vec<_> = (0..count).rev().take(most).filter(|&at| variance(at) > least).collect();
        let weights = Array2::from_shape_fn((kept.len(), count), |(axis, landmark)| {
            0.5 * eigen.U()[(landmark, kept[axis])] / variance(kept[axis]).sqrt()
        });
        Ok(Self { landmarks, means, weights })
    }

    /// The coordinates of the rows of a `space` of the same kind. There is at least one.
    pub fn place(&self, space: &Space, run: &Run) -> Result<Points> {
        let (columns, count) = (self.weights.nrows().max(1), self.means.len());
        let axes = self.weights.as_slice().expect("the layout is standard");
        let mut coordinates = memory::filled(0.0, space.rows() * columns)?;
        let place = |distances: &[f64], out: &mut [f64]| {
            for (out, axis) in out.iter_mut().zip(axes.chunks_exact(count)) {
                let terms = axis.iter().zip(&self.means).zip(distances);
                *out = terms.map(|((u, mean), distance)| u * (mean - distance * distance)).sum();
            }
        };
        match (space, &self.landmarks) {
            (Space::Dense(points, Metric::Euclidean), Space::Dense(landmarks, _)) => {
                project(points, landmarks, axes, &mut coordinates, run)?;
            }
            _ => space.scan(&self.landmarks, &mut coordinates, place, run)?,
        }
        Ok(Points::from_rows(coordinates, columns))
    }
}

/// Under the Euclidean distance, each of the `axes` is a direction among the columns. So a row is
/// placed without its distances to the `landmarks`.
fn project(
    points: &Points,
    landmarks: &Points,
    axes: &[f64],
    coordinates: &mut [f64],
    run: &Run,
) -> Result<()> {
    if axes.is_empty() {
        return Ok(());
    }
    let (origin, width) = (landmarks.column_means(), points.columns());
    let centre = |row: &[f64], out: &mut [f64]| {
        out.iter_mut().zip(row).zip(&origin).for_each(|((out, x), mean)| *out = x - mean);
    };
    let count = axes.len() / landmarks.rows();
    let (mut directions, mut centred) = (memory::filled(0.0, count * width)?, vec![0.0; width]);
    for landmark in 0..landmarks.rows() {
        run.check()?;
        centre(landmarks.row(landmark), &mut centred);
        for (direction, axis) in directions.chunks_mut(width).zip(axes.chunks(landmarks.rows())) {
            direction
                .iter_mut()
                .zip(&centred)
                .for_each(|(sum, x)| *sum += 2.0 * axis[landmark] * x);
        }
    }
    let directions = PackedRows::new(&Points::from_rows(directions, width))?;
    let place = |centred: &mut Vec<f64>, (rows, out): (&[f64], &mut [f64])| {
        rows.chunks(width).zip(centred.chunks_mut(width)).for_each(|(row, out)| centre(row, out));
        let rows: Vec<_> = centred[..rows.len()].chunks(width).collect();
        directions.measure(Metric::Product, &rows, out);
        run.check()
    };
    let tasks = points.flat().par_chunks(ROWS_PER_TASK * width);
    let tasks = tasks.zip(coordinates.par_chunks_mut(ROWS_PER_TASK * count));
    tasks.try_for_each_init(|| vec![0.0; ROWS_PER_TASK * width], place)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
