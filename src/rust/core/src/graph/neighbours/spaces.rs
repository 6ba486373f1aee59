//! Nearest neighbours in any [`Space`].

use super::ranked::gather_nearest;
use super::{Neighbour, nearest};
use crate::Result;
use crate::data::{Metric, Space};
use crate::run::simd::vectorized;
use crate::run::{Run, memory};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Accuracy {
    Exact,
    Approximate,
}

impl Accuracy {
    pub fn for_size(_queries: &Space, _targets: &Space) -> Self {
        Self::Exact
    }
}

/// The `k` nearest of `targets` to each of `queries`, nearest first: queries x k.
pub fn nearest_in(
    queries: &Space,
    targets: &Space,
    k: usize,
    _accuracy: Accuracy,
    run: &Run,
) -> Result<Vec<Neighbour>> {
    if let (Space::Dense(queries, Metric::Euclidean), Space::Dense(targets, _)) = (queries, targets)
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
    queries.scan(targets, &mut found, keep_nearest, run)?;
    Ok(found)
}
