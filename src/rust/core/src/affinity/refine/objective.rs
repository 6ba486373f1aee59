//! The net similarity, in a form that is always finite.

use crate::Result;
use crate::affinity::iteration::greater;
use crate::affinity::source::{LIMIT, Similarities, Source, is_permitted};
use crate::data::select;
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
    /// This is taken off every preference. Under a fixed count only their differences matter, and a
    /// huge common part would drown the similarities.
    offset: f64,
    pub run: &'a Run,
}

impl<'a> Objective<'a> {
    /// Sets the floor from the size of the similarities, and of the clustering `exemplar_of`.
    pub fn new(
        source: &'a dyn Source,
        preferences: &'a [f64],
        exemplar_of: &[u32],
        count_is_free: bool,
        run: &'a Run,
    ) -> Result<Self> {
        let highest = preferences.iter().copied().filter(|&p| is_permitted(p)).reduce(f64::max);
        let offset = highest.filter(|_| !count_is_free).unwrap_or(0.0);
        let values = (0..).zip(exemplar_of).map(|(row, &to)| source.value(row, to as usize));
        let sizes = values.chain(preferences.iter().map(|p| p - offset)).map(f64::abs);
        let start: f64 = sizes.filter(|&size| size < LIMIT).sum();
        // Tight clusters at the start say nothing of what a few large ones will cost.
        let size = start + preferences.len() as f64 * usual_size(source, run)?;
        let floor = -(FLOOR_FACTOR * if size > 0.0 { size } else { 1.0 }).min(LIMIT);
        Ok(Self { source, preferences, floor, offset, run })
    }

    pub fn rows(&self) -> usize {
        self.preferences.len()
    }

    /// A row's preference. At twice the floor, it would rather have no exemplar than be one.
    pub fn preference(&self, row: u32) -> f64 {
        greater(self.preferences[row as usize] - self.offset, 2.0 * self.floor)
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
            // `greater()` would become a masked store here, which is slow on AMD processors.
            vectorized!(values.iter_mut().for_each(|value| *value = value.max(floor)));
            visit(rows, values);
            self.run.check()
        })
    }
}

/// The median size of the permitted similarities of a few rows, zeros left out.
fn usual_size(source: &dyn Source, run: &Run) -> Result<f64> {
    let similarities = Similarities::new(source, None);
    let rows = similarities.rows();
    let mut sizes = Vec::new();
    for probe in (0..rows as u32).step_by(rows.div_ceil(8)) {
        similarities.visit(&[probe], &mut Vec::new(), run, |_, view| {
            let all = view.entries().map(|(_, value)| value.abs()).filter(|&size| size > 0.0);
            sizes.extend(all.step_by(1 + view.values().len() / 1000));
            Ok(())
        })?;
    }
    Ok(select::median(&mut sizes).unwrap_or(0.0))
}
