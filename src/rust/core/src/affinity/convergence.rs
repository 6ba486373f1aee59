//! The recent history of the set of exemplars: has it settled, or does it swing?

/// A window lasts this many times `1 / (1 - damping)`, the time that a message takes to fade.
const WINDOW_SPAN: f64 = 10.0;
/// A row that changes this often in one window is oscillating.
const QUICK_SWINGS: u32 = 6;
/// Rows change a few times while the first exemplars emerge, so slow swings count only after this
/// many windows.
const SETTLING_WINDOWS: usize = 3;
/// Swings can also be slower than a window, or pass from row to row. Then the set has changed in
/// this many windows running.
const RESTLESS_WINDOWS: usize = 4;

#[derive(Clone, Default)]
struct RowChanges {
    /// The iteration, from 1, at which it last changed; 0 if it never did.
    last_change: usize,
    /// In this window, and in the last.
    changes: [u32; 2],
}

pub(super) struct ExemplarHistory {
    is_exemplar: Vec<bool>,
    rows: Vec<RowChanges>,
    pub iterations: usize,
    /// The iterations that have had the present set.
    pub stable_for: usize,
    window_start: usize,
    windows: usize,
    restless: usize,
}

impl ExemplarHistory {
    pub fn new(rows: usize) -> Self {
        Self {
            is_exemplar: vec![false; rows],
            rows: vec![RowChanges::default(); rows],
            iterations: 0,
            stable_for: 0,
            window_start: 0,
            windows: 0,
            restless: 0,
        }
    }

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

    pub fn changed_within(&self, iterations: usize) -> usize {
        let since = self.iterations.saturating_sub(iterations);
        self.rows.iter().filter(|row| row.last_change > since).count()
    }

    /// True at the end of a window in which some row kept changing its mind.
    pub fn finds_oscillation(&mut self, damping: f64) -> bool {
        if ((self.iterations - self.window_start) as f64) < WINDOW_SPAN / (1.0 - damping) {
            return false;
        }
        (self.window_start, self.windows) = (self.iterations, self.windows + 1);
        let changed = self.rows.iter().any(|row| row.changes[0] > 0);
        self.restless = if changed { self.restless + 1 } else { 0 };
        let mut found = self.restless >= RESTLESS_WINDOWS;
        for row in &mut self.rows {
            let [now, before] = row.changes;
            found |=
                now >= QUICK_SWINGS || (self.windows >= SETTLING_WINDOWS && now.min(before) >= 2);
            row.changes = [0, now];
        }
        if found {
            self.restless = 0;
        }
        found
    }
}
