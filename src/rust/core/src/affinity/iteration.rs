//! The arithmetic of one iteration.

/// Availabilities decay to this, and not to 0 through the subnormal numbers, which are very slow.
pub(super) const ALMOST_ZERO: f64 = 1e-290;

/// The values that all rows share in one iteration.
pub(super) struct Iteration<'a> {
    pub damping: f64,
    /// `1 - damping^t`, before and after this iteration.
    pub old_weight: f64,
    pub weight: f64,
    /// By column, from the last iteration: its self-responsibility plus the positive others.
    pub total: &'a [f64],
    /// By column: the availability of entries whose responsibility was never positive.
    pub shared: &'a [f64],
}

impl Iteration<'_> {
    /// Moves a message part of the way to its `update`.
    #[inline(always)]
    pub fn damp(&self, old: f64, update: f64) -> f64 {
        self.damping * old + (1.0 - self.damping) * update
    }

    /// Damps a message that may decay to 0, and skips the subnormal numbers on the way.
    #[inline(always)]
    pub fn damp_flushing(&self, old: f64, update: f64) -> f64 {
        let new = self.damp(old, update);
        if new.abs() < ALMOST_ZERO { 0.0 } else { new }
    }

    /// The damped availability of an entry off the diagonal, from its column's `total`.
    #[inline(always)]
    pub fn next_availability(&self, old: f64, total: f64, responsibility: f64) -> f64 {
        self.damp(old, lesser(total - greater(responsibility, 0.0), -ALMOST_ZERO))
    }
}

// These two compile to one instruction each, unlike `f64::max`. With a NaN they give `b`.
#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
