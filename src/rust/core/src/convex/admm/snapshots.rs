//! The centroids that a path keeps, within a budget.

/// The state after one step.
#[derive(Debug, PartialEq)]
pub struct Snapshot {
    /// The steps taken; 0 is the start.
    pub step: usize,
    /// The number of clusters on each side.
    pub clusters: Vec<usize>,
    /// row clusters x columns (or column clusters), numbered as `MergeList::labels_after` does
    pub centroids: Vec<f64>,
    /// For each side, the norm of each edge's `V`. It is empty unless `keep_v_sizes` is set.
    pub v_sizes: Vec<Vec<f64>>,
}

impl Snapshot {
    fn numbers(&self) -> usize {
        self.centroids.len() + self.v_sizes.iter().map(Vec::len).sum::<usize>()
    }

    fn bytes(&self) -> usize {
        8 * self.numbers() + 64
    }
}

/// Thins the snapshots as the budget fills. The larger a snapshot is, the more steps must pass
/// before it is kept. Those near the top of the tree are small and matter most, so they all stay.
pub(super) struct Snapshots {
    pub kept: Vec<Snapshot>,
    budget: usize,
    bytes: usize,
    /// A snapshot may take this many bytes for each step since the last one that was kept.
    allowance: usize,
}

impl Snapshots {
    pub fn new(budget: usize) -> Self {
        Self { kept: Vec::new(), budget, bytes: 0, allowance: budget }
    }

    /// Whether a snapshot of this many numbers would be kept at `step`.
    pub fn is_due(&self, step: usize, numbers: usize) -> bool {
        let earned = |last: &Snapshot| (step - last.step).saturating_mul(self.allowance);
        self.kept.last().is_none_or(|last| earned(last) >= 8 * numbers + 64)
    }

    /// Adds a snapshot, and thins the others to fit the budget. The first always stays.
    pub fn push(&mut self, snapshot: Snapshot) {
        self.bytes += snapshot.bytes();
        while self.bytes > self.budget && self.kept.len() > 1 && self.allowance > 0 {
            self.allowance = self.allowance * 2 / 3;
            for old in std::mem::take(&mut self.kept) {
                if self.is_due(old.step, old.numbers()) {
                    self.kept.push(old);
                } else {
                    self.bytes -= old.bytes();
                }
            }
        }
        self.kept.push(snapshot);
    }
}
