use super::solver::Solution;
use crate::Result;

/// Two solutions, with the lambda at which the count falls to some target between theirs.
pub(super) struct Bracket {
    /// Has more clusters than the target.
    pub lower: Solution,
    /// Has at most the target.
    pub upper: Solution,
}

impl Bracket {
    /// The gap between the lambdas, as a share of the upper one.
    pub fn width(&self) -> f64 {
        1.0 - self.lower.lambda() / self.upper.lambda()
    }

    /// Halves the bracket. Fusions are for good, so the trial starts from the lower end.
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
