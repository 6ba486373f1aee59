//! Follows the set of exemplars over the iterations, to tell convergence from oscillation.

/// A window lasts this many times `1 / (1 - damping)`, the time that a message takes to fade.
const WINDOW_SPAN: f64 = 10.0;
/// A row that changes this often in one window is oscillating.
const OSCILLATING_CHANGES: u32 = 6;
/// Rows change a few times while the first exemplars emerge, so slow oscillations count only after
/// this many windows.
const SETTLING_WINDOWS: usize = 3;
/// An oscillation can also be slower than a window, or pass from row to row. It shows when the set
/// has changed in this many windows running.
const CHANGING_WINDOWS: usize = 4;

#[derive(Clone, Default)]
struct RowChanges {
    /// The iteration, from 1, at which it last changed; 0 if it never did.
    last_change: usize,
    /// How often it changed in this window, and in the last.
    changes: [u32; 2],
}

/// The present exemplars, and when each row became or ceased to be one.
#[derive(Default)]
pub(super) struct ExemplarHistory {
    is_exemplar: Vec<bool>,
    rows: Vec<RowChanges>,
    pub iterations: usize,
    /// The number of iterations that have had the present set.
    pub stable_for: usize,
    window_start: usize,
    windows: usize,
    changing_windows: usize,
}

impl ExemplarHistory {
    pub fn new(rows: usize) -> Self {
        let (is_exemplar, rows) = (vec![false; rows], vec![RowChanges::default(); rows]);
        Self { is_exemplar, rows, ..Self::default() }
    }

    /// Records the exemplars of one more iteration.
    pub fn observe(&mut self, is_exemplar: &[bool]) {
        self.iterations += 1;
        self.stable_for += 1;
        if self.is_exemplar == is_exemplar {
            return;
        }
        for (row, (was, is)) in self.rows.iter_mut().zip(self.is_exemplar.iter().zip(is_exemplar)) {
            if was != is {
                (row.last_change, row.changes[0]) = (self.iterations, row.changes[0] + 1);
            }
        }
        self.is_exemplar.copy_from_slice(is_exemplar);
        self.stable_for = 1;
    }

    /// The number of rows that changed in this many of the last iterations.
    pub fn changed_within(&self, iterations: usize) -> usize {
        let since = self.iterations.saturating_sub(iterations);
        self.rows.iter().filter(|row| row.last_change > since).count()
    }

    /// Whether a window has just ended in which the exemplars oscillated.
    pub fn finds_oscillation(&mut self, damping: f64) -> bool {
        if ((self.iterations - self.window_start) as f64) < WINDOW_SPAN / (1.0 - damping) {
            return false;
        }
        (self.window_start, self.windows) = (self.iterations, self.windows + 1);
        let changed = self.rows.iter().any(|row| row.changes[0] > 0);
        self.changing_windows = if changed { self.changing_windows + 1 } else { 0 };
        let mut found = self.changing_windows >= CHANGING_WINDOWS;
        for row in &mut self.rows {
            let [now, before] = row.changes;
            found |= now >= OSCILLATING_CHANGES
                || (self.windows >= SETTLING_WINDOWS && now.min(before) >= 2);
            row.changes = [0, now];
        }
        if found {
            self.changing_windows = 0;
        }
        found
    }
}
