//! The centroids that a path keeps, within a budget.

/// The state after one step.
#[derive(Debug, PartialEq)]
pub struct Stop {
    /// The steps taken; 0 is the start.
    pub step: usize,
    /// For each side.
    pub clusters: Vec<usize>,
    /// row clusters x columns or column clusters, in
    /// the order of [`MergeList::labels_after`](crate::tree::MergeList)
    pub centroids: Vec<f64>,
    /// When asked for, for each side: the size of each edge's `V`, in the order of the edges' rows.
    pub v_sizes: Vec<Vec<f64>>,
}

impl Stop {
    fn numbers(&self) -> usize {
        self.centroids.len() + self.v_sizes.iter().map(Vec::len).sum::<usize>()
    }

    fn bytes(&self) -> usize {
        8 * self.numbers() + 64
    }
}

/// Thins the stops as the budget fills. A stop is due once enough steps have passed to pay for its
/// size, so the top of the tree, which is small and matters most, stays whole.
pub(super) struct Trail {
    pub stops: Vec<Stop>,
    budget: usize,
    bytes: usize,
    /// The bytes that each step earns.
    allowance: usize,
}

impl Trail {
    pub fn new(budget: usize) -> Self {
        Self { stops: Vec::new(), budget, bytes: 0, allowance: budget }
    }

    /// Whether a stop of this many numbers would be kept at `step`.
    pub fn is_due(&self, step: usize, numbers: usize) -> bool {
        let earned = |last: &Stop| (step - last.step).saturating_mul(self.allowance);
        self.stops.last().is_none_or(|last| earned(last) >= 8 * numbers + 64)
    }

    /// The first stop and the latest always stay.
    pub fn push(&mut self, stop: Stop) {
        self.bytes += stop.bytes();
        while self.bytes > self.budget && self.stops.len() > 1 && self.allowance > 0 {
            self.allowance = self.allowance * 2 / 3;
            for old in std::mem::take(&mut self.stops) {
                if self.is_due(old.step, old.numbers()) {
                    self.stops.push(old);
                } else {
                    self.bytes -= old.bytes();
                }
            }
        }
        self.stops.push(stop);
    }
}
