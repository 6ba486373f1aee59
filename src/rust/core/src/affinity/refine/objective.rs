//! The net similarity, in a form that is always finite.

use crate::Result;
use crate::affinity::round::greater;
use crate::affinity::source::{LIMIT, Source};
use crate::run::Run;
use crate::run::simd::vectorized;

/// The floor is this many times the size of the whole objective, so no gain pays for reaching it.
const FLOOR_FACTOR: f64 = 1e3;

/// Square similarities and their preferences, with forbidden pairs raised to a floor. Moves can
/// then be compared by plain sums, also when a count of exemplars leaves some row without any.
pub(super) struct Objective<'a> {
    pub source: &'a dyn Source,
    pub preferences: &'a [f64],
    pub floor: f64,
    pub run: &'a Run,
}

impl<'a> Objective<'a> {
    pub fn new(
        source: &'a dyn Source,
        preferences: &'a [f64],
        exemplar_of: &[u32],
        run: &'a Run,
    ) -> Self {
        let values = (0..).zip(exemplar_of).map(|(row, &to)| source.value(row, to as usize));
        let sizes = values.chain(preferences.iter().copied()).map(f64::abs);
        let size: f64 = sizes.filter(|&size| size < LIMIT).sum();
        let floor = -(FLOOR_FACTOR * if size > 0.0 { size } else { 1.0 }).min(LIMIT);
        Self { source, preferences, floor, run }
    }

    pub fn rows(&self) -> usize {
        self.preferences.len()
    }

    /// At twice the floor, a row that must not be an exemplar would rather have none.
    pub fn preference(&self, row: u32) -> f64 {
        greater(self.preferences[row as usize], 2.0 * self.floor)
    }

    pub fn similarity(&self, row: u32, column: u32) -> f64 {
        greater(self.source.value(row as usize, column as usize), self.floor)
    }

    /// Calls `visit` with a few of `rows` at a time, and their similarities to `columns`, row by
    /// row. `columns` is not empty.
    pub fn visit(
        &self,
        rows: &[u32],
        columns: &[u32],
        mut visit: impl FnMut(&[u32], &mut [f64]),
    ) -> Result<()> {
        let floor = self.floor;
        self.source.read_block(rows, columns, &mut |rows, values| {
            vectorized!(values.iter_mut().for_each(|value| *value = greater(*value, floor)));
            visit(rows, values);
            self.run.check()
        })
    }
}
