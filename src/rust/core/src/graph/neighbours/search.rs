//! Nearest neighbours in any [`Space`].

use super::approximate::Index;
use super::with_ties::gather_nearest;
use super::{Neighbour, nearest, partitioned};
use crate::Result;
use crate::data::{Metric, Space};
use crate::run::simd::vectorized;
use crate::run::{Run, memory};

/// Up to this many columns, a k-d tree is exact and quicker than any approximation.
const TREE_COLUMNS: usize = 6;
/// An approximate search costs about as much for each row as this many exact distances.
const PAIRS_PER_ROW: f64 = 4000.0;
/// The distances that it measures for each row. They cost more, since it reads rows out of order.
const MEASURED_PER_ROW: f64 = 1000.0;

/// Whether a search may miss some of the true neighbours.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Accuracy {
    Exact,
    Approximate,
}

impl Accuracy {
    /// Picks the quicker of the two for these rows.
    pub fn for_size(queries: &Space, targets: &Space) -> Self {
        let rows = (queries.rows() + targets.rows()) as f64;
        let pairs = queries.rows() as f64 * targets.rows() as f64;
        let is_exact = match targets {
            _ if pairs <= PAIRS_PER_ROW * rows => true,
            Space::Dense(points, metric) => {
                *metric == Metric::Euclidean && points.columns() <= TREE_COLUMNS
            }
            // The exact search visits only the columns that two rows share.
            Space::Sparse { rows: matrix, .. } => {
                let mut counts = vec![0.0; matrix.cols()];
                matrix.indices().iter().for_each(|&column| counts[column as usize] += 1.0);
                let size = targets.rows() as f64;
                let shared: f64 = counts.iter().map(|count| (count / size).powi(2)).sum();
                pairs * (1.0 + shared) <= MEASURED_PER_ROW * rows * matrix.nnz() as f64 / size
            }
            Space::Precomputed { .. } => true,
        };
        if is_exact { Self::Exact } else { Self::Approximate }
    }
}

/// The `k` nearest rows to each row of a `space`, itself included: rows x k. The `seed` varies an
/// approximate search.
pub fn nearest_within(
    space: &Space,
    k: usize,
    accuracy: Accuracy,
    seed: u64,
    run: &Run,
) -> Result<Vec<Neighbour>> {
    if let Space::Dense(points, Metric::Euclidean) = space
        && accuracy == Accuracy::Approximate
        && let Some(found) = partitioned::of_each_row(points, k, seed, run)?
    {
        return Ok(found);
    }
    let search = NeighbourSearch::seeded(space, accuracy, Some(seed), run)?;
    run.stage("Finding neighbours");
    search.nearest(space, k, run)
}

/// A set of targets that is ready to be searched.
pub struct NeighbourSearch<'a> {
    pub targets: &'a Space<'a>,
    index: Option<Index<'a>>,
}

impl<'a> NeighbourSearch<'a> {
    /// Builds an index if the search is approximate. Precomputed distances are searched exactly.
    pub fn new(targets: &'a Space<'a>, accuracy: Accuracy, run: &Run) -> Result<Self> {
        Self::seeded(targets, accuracy, None, run)
    }

    /// As [`new`](Self::new), but with a `seed` the trees of the index differ by it, and their
    /// leaves overlap. The neighbours of the targets then connect them even on a line.
    pub fn seeded(
        targets: &'a Space<'a>,
        accuracy: Accuracy,
        seed: Option<u64>,
        run: &Run,
    ) -> Result<Self> {
        let is_exact = accuracy == Accuracy::Exact || matches!(targets, Space::Precomputed { .. });
        let index = if is_exact { None } else { Some(Index::new(targets, seed, run)?) };
        Ok(Self { targets, index })
    }

    /// The `k` nearest targets to each of `queries`, nearest first: queries x k.
    pub fn nearest(&self, queries: &Space, k: usize, run: &Run) -> Result<Vec<Neighbour>> {
        if let Some(index) = &self.index {
            return index.nearest(queries, k, run);
        }
        if let (Space::Dense(queries, Metric::Euclidean), Space::Dense(targets, _)) =
            (queries, self.targets)
        {
            return nearest(queries, targets, k, run);
        }
        let mut found = memory::filled(Neighbour::NONE, queries.rows() * k)?;
        let keep_nearest = |distances: &[f64], out: &mut [Neighbour]| {
            let mut list = Vec::new();
            vectorized!(gather_nearest(distances, k, &mut list));
            list.select_nth_unstable(k - 1);
            list[..k].sort_unstable();
            out.copy_from_slice(&list[..k]);
        };
        queries.scan(self.targets, &mut found, keep_nearest, run)?;
        Ok(found)
    }
}
