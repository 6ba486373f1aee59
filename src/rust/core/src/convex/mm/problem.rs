//! The user's loss, restated in units where no number overflows.

use super::clusters::Clusters;
use crate::Result;
use crate::data::{Points, median_distance};
use crate::graph::Weights;
use crate::run::Run;

/// This is far more than it takes to fuse the lightest edge, and far from overflow.
const GREATEST_STRENGTH: f64 = 1e250;
/// Rounding can keep centroids this far apart for ever, in data of magnitude 1.
const LEAST_FUSION_DISTANCE: f64 = 16.0 * f64::EPSILON;

#[derive(Debug, Clone, Copy)]
pub struct LossSettings {
    /// Whether the columns are centred first.
    pub center: bool,
    /// Whether the loss is divided by the size of the data and of the weights.
    pub scale: bool,
    /// The fusion distance, as a share of the median distance between rows.
    pub tau: f64,
}

/// The solver's units: the data is centred and of magnitude 1, and the largest weight is 1. The
/// strength is lambda in these units, that is, the penalty's factor beside half the squared error.
pub(super) struct Problem {
    pub rows: usize,
    /// The user's coordinates are `origin + unit * ours`.
    pub origin: Vec<f64>,
    pub unit: f64,
    pub fusion_distance: f64,
    strength_per_lambda: f64,
    /// The user's loss is ours times the square of this.
    loss_root: f64,
}

impl Problem {
    pub fn new(
        mut points: Points,
        weights: &Weights,
        settings: LossSettings,
        run: &Run,
    ) -> Result<(Self, Clusters)> {
        let (mut origin, unit) = points.standardise();
        if settings.center {
            origin.fill(0.0);
        }

        let largest = weights.values().iter().fold(f64::MIN_POSITIVE, |top, w| w.max(top));
        let (strength_per_lambda, loss_root) = if settings.scale {
            let zero: Vec<f64> = origin.iter().map(|x| -x / unit).collect();
            let norm =
                if points.is_zero() { 1.0 } else { points.sum_of_squares_about(&zero).sqrt() };
            let total = weights.values().iter().map(|w| w / largest).sum::<f64>() / 2.0;
            (norm / total.max(1.0), 1.0 / norm)
        } else {
            (largest / unit, unit)
        };

        let (median, clusters) = rayon::join(
            || median_distance(&points, run),
            || Clusters::singletons(&points, weights, largest),
        );
        let problem = Self {
            rows: points.rows(),
            origin,
            unit,
            fusion_distance: (settings.tau * median?).max(LEAST_FUSION_DISTANCE),
            strength_per_lambda: strength_per_lambda.clamp(f64::MIN_POSITIVE, f64::MAX),
            loss_root,
        };
        Ok((problem, clusters?))
    }

    pub fn strength(&self, lambda: f64) -> f64 {
        (lambda * self.strength_per_lambda).min(GREATEST_STRENGTH)
    }

    pub fn lambda(&self, strength: f64) -> f64 {
        strength / self.strength_per_lambda
    }

    pub fn users_loss(&self, loss: f64) -> f64 {
        loss * self.loss_root * self.loss_root
    }
}
