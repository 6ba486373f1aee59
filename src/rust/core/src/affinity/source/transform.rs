//! The functions that turn a distance or an inner product into a similarity.

use crate::data::raise;

/// How a distance or product `d` becomes a similarity.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Transform {
    /// `d + offset`
    Shifted { offset: f64 },
    /// `-d^power`
    Negated { power: f64 },
    /// `exp(-(d / width)^power)`
    Exponential { power: f64, width: f64 },
    /// `max(0, 1 - d / width)`
    Linear { width: f64 },
    /// `|d|^power` for `d` within [-1, 1], with the sign of `d` if `signed`
    Correlation { power: f64, signed: bool },
}

impl Transform {
    /// Replaces each distance or product by its similarity.
    #[inline(always)]
    pub(super) fn apply(self, values: &mut [f64]) {
        #[inline(always)]
        fn map(values: &mut [f64], function: impl Fn(f64) -> f64) {
            values.iter_mut().for_each(|value| *value = function(*value));
        }
        match self {
            Self::Shifted { offset } => map(values, |d| d + offset),
            Self::Negated { power: 1.0 } => map(values, |d| 0.0 - d),
            Self::Negated { power: 2.0 } => map(values, |d| 0.0 - d * d),
            Self::Negated { power } => map(values, |d| 0.0 - d.powf(power)),
            Self::Exponential { power, width } => map(values, |d| (-raise(d / width, power)).exp()),
            // Not `max`, which would turn a NaN into 0.
            Self::Linear { width } => {
                map(values, |d| if d > width { 0.0 } else { 1.0 - d / width })
            }
            Self::Correlation { power, signed } => map(values, |d| {
                let size = raise(d.clamp(-1.0, 1.0).abs(), power);
                if signed { size.copysign(d) } else { size }
            }),
        }
    }
}
