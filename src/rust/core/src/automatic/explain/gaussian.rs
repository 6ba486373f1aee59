//! One Gaussian of a mixture, with a covariance that is no freer than its rows can show.

use super::super::covariance::scatter;
use crate::Result;
use crate::data::Points;
use crate::data::sums::{add_scaled, apart, dot};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Mat, Par, Scale, Side};

/// This much of the target keeps a covariance invertible, even if columns depend on each other.
const LEAST_SHRINKAGE: f64 = 1e-3;

/// Some rows or Gaussians, by number, each with a value.
pub type Listed = Vec<(u32, f64)>;

/// The weighted mean and scatter of some rows.
pub struct Moments {
    pub mass: f64,
    /// How many rows of equal weight would say as much.
    pub rows: f64,
    pub mean: Vec<f64>,
    pub scatter: Mat<f64>,
}

impl Moments {
    /// `members` are rows of `points`, each with a positive weight.
    pub fn new(points: &Points, members: &[(u32, f64)]) -> Result<Self> {
        let (rows, weights): (Vec<u32>, Vec<f64>) = members.iter().copied().unzip();
        let (points, mass) = (points.select(&rows)?, weights.iter().sum::<f64>());
        let mut mean = vec![0.0; points.columns()];
        for (row, weight) in weights.iter().enumerate() {
            add_scaled(&mut mean, weight / mass, points.row(row));
        }
        let scatter = scatter(&points, &weights, &Vec::from_iter(0..rows.len() as u32), &mean);
        // A row that is shared counts by its share, and one that is heavy no more than once.
        let rows = mass * mass / dot(&weights, &weights);
        Ok(Self { mass, rows, mean, scatter })
    }
}

/// A covariance, with the matrix that turns it into a sphere of unit variance.
pub struct Shape {
    covariance: Mat<f64>,
    /// Lower triangular.
    whitening: Mat<f64>,
}

impl Shape {
    pub fn sphere(width: usize, variance: f64) -> Self {
        let unit = Mat::<f64>::identity(width, width);
        Self { covariance: &unit * Scale(variance), whitening: unit * Scale(variance.powf(-0.5)) }
    }

    /// The covariance of a sample of this many `rows`, drawn towards this shape as far as chance
    /// explains their difference (the oracle shrinkage of Chen and others, 2010).
    pub fn adapted_to(&self, sample: &Mat<f64>, rows: f64) -> Self {
        let width = sample.nrows() as f64;
        let relative = &self.whitening * sample * self.whitening.transpose();
        let (trace, squares) =
            (relative.diagonal().column_vector().sum(), relative.squared_norm_l2());
        let difference = (rows + 1.0) * (squares - trace * trace / width);
        let share = match difference > 0.0 {
            true => ((squares + trace * trace) / difference).clamp(LEAST_SHRINKAGE, 1.0),
            false => 1.0,
        };
        // The target's size speaks as one row does, so that a single row has a spread.
        let size = (trace / width * rows + 1.0) / (rows + 1.0);
        let covariance = sample * Scale(1.0 - share) + &self.covariance * Scale(share * size);
        let mut whitening = self.whitening.clone();
        let Ok(factor) = covariance.llt(Side::Lower) else {
            return Self { covariance: self.covariance.clone(), whitening };
        };
        invert_lower_triangular(whitening.as_mut(), factor.L(), Par::Seq);
        Self { covariance, whitening }
    }

    /// The shape that all `parts` share, where this one is the prior.
    pub fn pooled<'a>(&self, parts: impl Iterator<Item = &'a Moments>) -> Self {
        let (mut sum, mut mass, mut rows) = (&self.covariance * Scale(0.0), 0.0, 0.0);
        for part in parts {
            sum += &part.scatter;
            (mass, rows) = (mass + part.mass, rows + part.rows - 1.0);
        }
        self.adapted_to(&(sum * Scale(1.0 / mass)), rows.max(0.0))
    }
}

/// A Gaussian density times its mass.
pub struct Gaussian {
    mean: Vec<f64>,
    /// The rows of the whitening matrix.
    whitening: Vec<f64>,
    /// The logarithm of the density at the mean.
    pub peak: f64,
    /// The same, and the variance, for the sphere that is as wide.
    sphere: (f64, f64),
}

impl Gaussian {
    pub fn new(moments: &Moments, target: &Shape) -> Self {
        let sample = &moments.scatter * Scale(1.0 / moments.mass);
        let Shape { covariance, whitening } = target.adapted_to(&sample, moments.rows - 1.0);
        let width = moments.mean.len();
        let narrowness: f64 = (0..width).map(|axis| whitening[(axis, axis)].ln()).sum();
        let variance = covariance.diagonal().column_vector().sum() / width as f64;
        Self {
            mean: moments.mean.clone(),
            whitening: (0..width * width).map(|at| whitening[(at / width, at % width)]).collect(),
            peak: moments.mass.ln() + narrowness,
            sphere: (moments.mass.ln() - 0.5 * width as f64 * variance.ln(), variance),
        }
    }

    /// The logarithm of the density, but for a constant. `residual` is scratch space.
    #[inline(always)]
    pub fn log_density(&self, point: &[f64], residual: &mut [f64]) -> f64 {
        residual.iter_mut().zip(point).zip(&self.mean).for_each(|((out, x), m)| *out = x - m);
        let mut square = 0.0;
        for (axis, row) in self.whitening.chunks_exact(point.len()).enumerate() {
            // The zeros of the upper triangle fill the last vector.
            let length = (axis + 1).next_multiple_of(8).min(point.len());
            square += dot(&row[..length], &residual[..length]).powi(2);
        }
        self.peak - 0.5 * square
    }

    /// A quick guess at the same.
    #[inline(always)]
    pub fn rough_log_density(&self, point: &[f64]) -> f64 {
        self.sphere.0 - 0.5 * apart(point, &self.mean) / self.sphere.1
    }
}
