//! Bisection on lambda, towards a number of clusters.

use super::solution::Solution;
use crate::Result;

/// Two solutions whose lambdas enclose the one at which the number of clusters reaches a target.
pub(super) struct Bracket {
    /// This one has more clusters than the target.
    pub lower: Solution,
    /// This one has no more clusters than the target.
    pub upper: Solution,
}

impl Bracket {
    /// The gap between the lambdas, as a share of the upper one.
    pub fn width(&self) -> f64 {
        1.0 - self.lower.lambda() / self.upper.lambda()
    }

    /// Halves the bracket. A fusion is never undone, so the trial starts from the lower end.
    pub fn bisect(
        &mut self,
        target: usize,
        solve: impl FnOnce(&mut Solution, f64) -> Result<()>,
    ) -> Result<()> {
        let mut trial = self.lower.clone();
        solve(&mut trial, self.lower.lambda().midpoint(self.upper.lambda()))?;
        if trial.count() > target {
            self.lower = trial;
        } else {
            self.upper = trial;
        }
        Ok(())
    }
}
