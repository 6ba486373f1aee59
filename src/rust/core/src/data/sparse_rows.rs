//! Metrics between rows that are mostly zeros, without ever filling those in.

use super::{Metric, raise};
use crate::run::memory;
use crate::{Error, Result};
use sprs::{CsMatI, CsMatViewI, CsVecViewI};

/// A borrowed sparse matrix, laid out as R's `dgCMatrix` is.
pub type CompressedColumns<'a> = CsMatViewI<'a, f64, i32>;

/// Reads compressed columns: each column's entries are between two of `starts`.
pub fn compressed_columns<'a>(
    height: usize,
    starts: &'a [i32],
    rows: &'a [i32],
    values: &'a [f64],
) -> Result<CompressedColumns<'a>> {
    CsMatViewI::try_new_csc((height, starts.len().saturating_sub(1)), starts, rows, values)
        .map_err(|(.., cause)| Error::Invalid(format!("The sparse matrix is damaged: {cause}.")))
}

type Row<'a> = CsVecViewI<'a, f64, i32>;

/// Each query against each target, under the product, the maximum, or a sum of powers.
///
/// A sum of powers is what both rows have alone, corrected where they overlap. An index by column
/// finds the overlaps of one query with all targets, so the zeros cost nothing.
pub struct SparsePairs {
    queries: CsMatI<f64, i32>,
    targets: CsMatI<f64, i32>,
    targets_by_column: CsMatI<f64, i32>,
    metric: Metric,
    /// Each row's sum of powers.
    query_sums: Vec<f64>,
    target_sums: Vec<f64>,
}

impl SparsePairs {
    pub fn new(
        queries: CompressedColumns,
        targets: CompressedColumns,
        metric: Metric,
    ) -> Result<Self> {
        // sprs cannot report a failed allocation. It keeps an index and a value for each entry.
        let (entries, rows) = (queries.nnz() + 2 * targets.nnz(), queries.rows() + targets.rows());
        memory::ensure(12 * entries + 16 * rows + 4 * targets.cols())?;
        let (targets_by_column, queries, targets) =
            (targets.to_csc(), queries.to_csr(), targets.to_csr());
        let sum = |row: Row| row.data().iter().fold(0.0, |sum, &x| sum + term(metric, x));
        let [query_sums, target_sums] =
            [&queries, &targets].map(|rows| rows.outer_iterator().map(sum).collect());
        Ok(Self { queries, targets, targets_by_column, metric, query_sums, target_sums })
    }

    pub fn shape(&self) -> (usize, usize) {
        (self.queries.rows(), self.targets.rows())
    }

    /// Measures one query against one target.
    pub fn between(&self, query: usize, target: usize) -> f64 {
        let pairs = merged(row(&self.queries, query), row(&self.targets, target));
        let both = pairs.filter(|&(x, y)| x != 0.0 && y != 0.0);
        self.finish(query, target, both.fold(0.0, |sum, (x, y)| sum + self.overlap(x, y)))
    }

    /// Measures one query against all targets, with the very bits of [`between`](Self::between).
    pub fn measure(&self, query: usize, out: &mut [f64]) {
        out.fill(0.0);
        for (column, &x) in row(&self.queries, query).iter() {
            for (target, &y) in row(&self.targets_by_column, column).iter() {
                out[target] += self.overlap(x, y);
            }
        }
        for (target, out) in out.iter_mut().enumerate() {
            *out = self.finish(query, target, *out);
        }
    }

    /// A function like [`measure`](Self::measure), for these targets only.
    pub fn measure_among(&self, targets: &[u32]) -> Result<impl Fn(usize, &mut [f64])> {
        // Each is a column, a place among `targets`, and a value.
        let mut entries = Vec::new();
        for (place, &target) in targets.iter().enumerate() {
            let target = row(&self.targets, target as usize);
            memory::reserve(&mut entries, target.nnz())?;
            entries.extend(target.iter().map(|(column, &y)| (column as u32, place as u32, y)));
        }
        entries.sort_unstable_by_key(|&(column, place, _)| (column, place));
        Ok(move |query: usize, out: &mut [f64]| {
            out.fill(0.0);
            for (column, &x) in row(&self.queries, query).iter() {
                let first = entries.partition_point(|entry| (entry.0 as usize) < column);
                let sharing =
                    entries[first..].iter().take_while(|entry| entry.0 as usize == column);
                sharing.for_each(|&(_, place, y)| out[place as usize] += self.overlap(x, y));
            }
            for (out, &target) in out.iter_mut().zip(targets) {
                *out = self.finish(query, target as usize, *out);
            }
        })
    }

    fn overlap(&self, x: f64, y: f64) -> f64 {
        match self.metric {
            Metric::Product => x * y,
            metric => term(metric, x - y) - term(metric, x) - term(metric, y),
        }
    }

    fn finish(&self, query: usize, target: usize, overlap: f64) -> f64 {
        if self.metric == Metric::Product {
            return overlap;
        }
        let alone = self.query_sums[query] + self.target_sums[target];
        // Where rows are very alike, the correction has cancelled most digits.
        if self.metric != Metric::Maximum && alone + overlap > 1e-3 * alone {
            root(self.metric, alone + overlap)
        } else {
            distance(self.metric, row(&self.queries, query), row(&self.targets, target))
        }
    }
}

/// The maximum or a sum of powers, measured directly.
pub(super) fn distance(metric: Metric, a: Row, b: Row) -> f64 {
    let gaps = merged(a, b).map(|(x, y)| (x - y).abs());
    match metric {
        Metric::Maximum => gaps.fold(0.0, f64::max),
        _ => root(metric, gaps.fold(0.0, |sum, gap| sum + term(metric, gap))),
    }
}

#[inline]
fn root(metric: Metric, sum: f64) -> f64 {
    match metric {
        Metric::Euclidean => sum.sqrt(),
        Metric::Minkowski(power) => sum.powf(1.0 / power),
        _ => sum,
    }
}

/// The two rows' values, in each column where either has one.
fn merged<'a>(a: Row<'a>, b: Row<'a>) -> impl Iterator<Item = (f64, f64)> {
    let [mut a, mut b] = [a, b].map(|row| {
        let (columns, values) = row.into_raw_storage();
        columns.iter().zip(values).peekable()
    });
    std::iter::from_fn(move || {
        let column = a.peek().into_iter().chain(b.peek()).map(|entry| *entry.0).min()?;
        let value = |entry: Option<(&i32, &f64)>| entry.map_or(0.0, |entry| *entry.1);
        Some((
            value(a.next_if(|entry| *entry.0 == column)),
            value(b.next_if(|entry| *entry.0 == column)),
        ))
    })
}

pub(super) fn row(matrix: &CsMatI<f64, i32>, at: usize) -> Row<'_> {
    matrix.outer_view(at).expect("the row exists")
}

#[inline]
fn term(metric: Metric, gap: f64) -> f64 {
    match metric {
        Metric::Manhattan => gap.abs(),
        Metric::Minkowski(power) => raise(gap.abs(), power),
        _ => gap * gap,
    }
}

#[cfg(test)]
mod tests {
    use super::Metric::*;
    use super::*;
    use crate::testing::{assert_close, blobs};

    #[test]
    fn sparse_rows_measure_as_dense_ones_do() {
        let mut random = fastrand::Rng::with_seed(1);
        for offset in [0.0, 1e9] {
            let mut dense =
                blobs(30, 12, 1).view().mapv(|x| if random.f64() < 0.7 { 0.0 } else { x - 5.0 });
            dense.column_mut(3).mapv_inplace(|x| x + offset);
            let sparse = CsMatI::<f64, i32>::csc_from_dense(dense.view(), 0.0);
            for metric in [Euclidean, SquaredEuclidean, Maximum, Manhattan, Minkowski(1.5), Product]
            {
                let (pairs, mut out) =
                    (SparsePairs::new(sparse.view(), sparse.view(), metric).unwrap(), [0.0; 30]);
                pairs.measure(4, &mut out);
                for (target, &got) in out.iter().enumerate() {
                    assert_eq!(got, pairs.between(4, target));
                    let [a, b] = [4, target].map(|row| dense.row(row).to_vec());
                    assert_close(got, metric.between(&a, &b), 1e-11);
                }
            }
        }
    }
}
