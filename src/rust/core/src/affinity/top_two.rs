//! The two highest values of `a + s` in a row, which decide its responsibilities, and the entries
//! that have been the highest.

use super::iteration::{Iteration, greater, lesser};
use super::source::LIMIT;

/// The two highest values of `a + s` in a row.
#[derive(Clone, Copy)]
pub(super) struct TopTwo {
    pub best: f64,
    pub second: f64,
    /// The place of the best; `None` for the diagonal.
    pub place: Option<usize>,
}

impl TopTwo {
    /// Starts from the row's own entry.
    pub fn of_diagonal(value: f64) -> Self {
        Self { best: value, second: -LIMIT, place: None }
    }

    /// Takes in the `a + s` of the entry at `place`.
    #[inline(always)]
    pub fn consider(&mut self, value: f64, place: usize) {
        self.place = if value > self.best { Some(place) } else { self.place };
        self.second = greater(lesser(value, self.best), self.second);
        self.best = greater(value, self.best);
    }

    /// Updates the row's own responsibility, and the damped history of its best.
    #[inline(always)]
    pub fn send(&self, iteration: &Iteration, preference: f64, own: &mut f64, history: &mut f64) {
        let rival = if self.place.is_none() { self.second } else { self.best };
        *own = iteration.damp_flushing(*own, preference - rival);
        *history = iteration.damp_flushing(*history, self.best);
    }
}

/// An entry that holds its own messages. Its responsibility is the closed form, plus a bonus for
/// the iterations in which it was the row's best.
pub(super) struct TrackedEntry {
    pub place: u32,
    pub column: u32,
    pub similarity: f64,
    pub availability: f64,
    pub bonus: f64,
}

impl TrackedEntry {
    /// Applies the last iteration's total. `history` is the row's, before this iteration.
    #[inline(always)]
    pub fn receive(&mut self, iteration: &Iteration, history: f64, top: &mut TopTwo) {
        let responsibility = iteration.old_weight * self.similarity - history + self.bonus;
        let total = iteration.total[self.column as usize];
        self.availability = iteration.next_availability(self.availability, total, responsibility);
        top.consider(self.availability + self.similarity, self.place as usize);
    }

    /// Updates the bonus, and adds to `support` what the closed form leaves out.
    #[inline(always)]
    pub fn send(&mut self, iteration: &Iteration, history: f64, top: &TopTwo, support: &mut [f64]) {
        let leads = top.place == Some(self.place as usize);
        let lead = if leads { top.best - top.second } else { 0.0 };
        self.bonus = iteration.damp_flushing(self.bonus, lead);
        let plain = iteration.weight * self.similarity - history;
        support[self.column as usize] += greater(lesser(plain, 0.0) + self.bonus, 0.0);
    }

    /// A bonus that has decayed below the rounding of its responsibility changes nothing.
    #[inline(always)]
    pub fn has_decayed(&self) -> bool {
        self.bonus <= 0.25 * f64::EPSILON * self.similarity.abs()
    }
}
