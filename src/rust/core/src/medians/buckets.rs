//! Exact medians of every cluster, without a pass over its rows.
//!
//! Each column's rows are grouped once, into buckets by value. Each cluster counts its rows by
//! bucket, and only a row that changes cluster changes the counts. They tell which bucket holds a
//! median, and only that one is read.

use super::table::{Move, Table};
use crate::Result;
use crate::data::select;
use crate::run::{Run, memory};
use ndarray::{Array2, ArrayViewMut1};
use rayon::prelude::*;

const MOST_BUCKETS: usize = 2048;
/// A bucket has this many rows of each cluster on average. Fewer cost more to count than to read.
const LEAST_ROWS_PER_BUCKET: usize = 4;
const SAMPLE_ROWS: usize = 1024;

/// One column's rows, in buckets of equal width. The outer two also take the outliers.
#[derive(Default)]
pub(super) struct Buckets<'a> {
    values: &'a [f64],
    low: f64,
    per_unit: f64,
    last: usize,
    starts: Vec<u32>,
    rows: Vec<u32>,
    /// By bucket: its value, if it has only one. Counts and codes make such buckets large.
    only_value: Vec<Option<f64>>,
}

impl<'a> Buckets<'a> {
    /// Sorts each numeric column into buckets, whose number suits this many clusters.
    pub fn of_each_column(table: &Table<'a>, clusters: usize, run: &Run) -> Result<Vec<Self>> {
        let count = (table.rows / clusters / LEAST_ROWS_PER_BUCKET).clamp(1, MOST_BUCKETS);
        let columns = table.by_column.par_chunks_exact(table.rows);
        columns.map(|values| run.check().and_then(|()| Self::new(values, count))).collect()
    }

    fn new(values: &'a [f64], count: usize) -> Result<Self> {
        let mut sample: Vec<f64> =
            values.iter().step_by(values.len().div_ceil(SAMPLE_ROWS)).copied().collect();
        let [low, high] =
            [0.01, 0.99].map(|share| select::quantile(&mut sample, share).unwrap_or(0.0));
        let per_unit = (count as f64 / (high - low)).min(f64::MAX);
        let mut buckets = Self { values, low, per_unit, last: count - 1, ..Self::default() };

        let mut starts = vec![0; count + 1];
        values.iter().for_each(|&value| starts[buckets.of(value) + 1] += 1);
        for bucket in 0..count {
            starts[bucket + 1] += starts[bucket];
        }
        let (mut next, mut rows) = (starts.clone(), memory::filled(0, values.len())?);
        for (row, &value) in (0..).zip(values) {
            let place = &mut next[buckets.of(value)];
            rows[*place as usize] = row;
            *place += 1;
        }
        (buckets.starts, buckets.rows) = (starts, rows);
        let only_value = |bucket| {
            let mut values = buckets.rows_in(bucket).iter().map(|&row| values[row as usize]);
            values.next().filter(|&first| values.all(|value| value == first))
        };
        buckets.only_value = (0..count).map(only_value).collect();
        Ok(buckets)
    }

    /// The bucket of a value, which never falls as the value rises.
    #[inline]
    fn of(&self, value: f64) -> usize {
        (((value - self.low) * self.per_unit) as u32 as usize).min(self.last)
    }

    fn rows_in(&self, bucket: usize) -> &[u32] {
        &self.rows[self.starts[bucket] as usize..self.starts[bucket + 1] as usize]
    }

    /// Writes the median of each stale cluster to `out`. `counts` is clusters x buckets.
    fn medians(&self, counts: &[u32], labels: &[u32], stale: &[bool], mut out: ArrayViewMut1<f64>) {
        let mut middles = Vec::new();
        // By cluster: the buckets to read for it.
        let mut to_read = vec![[usize::MAX; 2]; stale.len()];
        for cluster in (0..stale.len()).filter(|&cluster| stale[cluster]) {
            let middle = Middle::of(&counts[cluster * (self.last + 1)..][..=self.last]);
            if let [Some(low), Some(high)] = middle.buckets.map(|bucket| self.only_value[bucket]) {
                out[cluster] = select::interpolate(low, high, 0.5);
            } else {
                to_read[cluster] = middle.buckets;
                middles.push((cluster, middle));
            }
        }
        let mut buckets: Vec<_> = middles.iter().flat_map(|(_, middle)| middle.buckets).collect();
        buckets.sort_unstable();
        buckets.dedup();

        let mut found = vec![Vec::new(); stale.len()];
        for bucket in buckets {
            for &row in self.rows_in(bucket) {
                let cluster = labels[row as usize] as usize;
                if (to_read[cluster][0] == bucket) | (to_read[cluster][1] == bucket) {
                    found[cluster].push(self.values[row as usize]);
                }
            }
        }
        for (cluster, middle) in middles {
            out[cluster] = select::at_position(&mut found[cluster], middle.position);
        }
    }
}

/// The buckets of a cluster's two middle rows, and the median's rank among its rows in them.
struct Middle {
    buckets: [usize; 2],
    position: f64,
}

impl Middle {
    fn of(counts: &[u32]) -> Self {
        let last: u32 = counts.iter().sum::<u32>() - 1;
        let (mut bucket, mut before) = (0, 0);
        let [(low, below), (high, _)] = [last / 2, last.div_ceil(2)].map(|rank| {
            while before + counts[bucket] <= rank {
                (before, bucket) = (before + counts[bucket], bucket + 1);
            }
            (bucket, before)
        });
        Self { buckets: [low, high], position: f64::from(last) / 2.0 - f64::from(below) }
    }
}

/// How many rows each cluster has in each bucket.
pub(super) struct BucketCounts<'a> {
    columns: &'a [Buckets<'a>],
    /// For each column: clusters x buckets
    counts: Vec<Vec<u32>>,
}

impl<'a> BucketCounts<'a> {
    pub fn new(
        columns: &'a [Buckets<'a>],
        labels: &[u32],
        clusters: usize,
        run: &Run,
    ) -> Result<Self> {
        let count = |column: &Buckets| {
            run.check()?;
            let mut counts = memory::filled(0, clusters * (column.last + 1))?;
            for (&value, &label) in column.values.iter().zip(labels) {
                counts[label as usize * (column.last + 1) + column.of(value)] += 1;
            }
            Ok(counts)
        };
        Ok(Self { columns, counts: columns.par_iter().map(count).collect::<Result<_>>()? })
    }

    /// Updates the counts for rows that changed cluster. A thread takes at least `min_len` columns.
    pub fn apply(&mut self, moves: &[Move], min_len: usize) {
        let columns = self.counts.par_iter_mut().zip(self.columns);
        columns.with_min_len(min_len).for_each(|(counts, column)| {
            for Move { row, from, to } in moves {
                let bucket = column.of(column.values[*row as usize]);
                counts[*from as usize * (column.last + 1) + bucket] -= 1;
                counts[*to as usize * (column.last + 1) + bucket] += 1;
            }
        });
    }

    /// Writes the medians of the `stale` clusters, none empty, to `out`: clusters x columns.
    pub fn write_medians(
        &self,
        labels: &[u32],
        stale: &[bool],
        out: &mut Array2<f64>,
        min_len: usize,
        run: &Run,
    ) -> Result<()> {
        let columns = (self.columns, &self.counts, Vec::from_iter(out.columns_mut()));
        columns.into_par_iter().with_min_len(min_len).try_for_each(|(column, counts, out)| {
            column.medians(counts, labels, stale, out);
            run.check()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::on_threads;

    #[test]
    fn medians_are_exact_for_any_spread_and_after_moves() {
        let shapes: [fn(f64) -> f64; 5] = [
            |x| x,
            |x| (3.0 * x).floor(),
            |x| (600.0 * x).exp(),
            |x| (x - 0.5) * 1e308 * 3.0,
            |_| 1.0,
        ];
        let mut random = fastrand::Rng::with_seed(1);
        for (shape, count) in shapes.into_iter().flat_map(|shape| [1, 7, 500].map(|n| (shape, n))) {
            let values: Vec<f64> = (0..900).map(|_| shape(random.f64())).collect();
            let mut labels: Vec<u32> = (0..900).map(|_| random.u32(..4)).collect();
            let columns = [Buckets::new(&values, count).unwrap()];
            let mut counts = on_threads(1, |run| BucketCounts::new(&columns, &labels, 4, run));
            for row in 0..20 {
                let to = random.u32(..4);
                let from = std::mem::replace(&mut labels[row as usize], to);
                counts.apply(&[Move { row, from, to }], 1);
                let mut got = Array2::zeros((4, 1));
                on_threads(1, |run| counts.write_medians(&labels, &[true; 4], &mut got, 1, run));
                for (cluster, &got) in (0..).zip(&got) {
                    let members =
                        values.iter().zip(&labels).filter(|&(_, &label)| label == cluster);
                    let mut members: Vec<f64> = members.map(|(&value, _)| value).collect();
                    assert_eq!(Some(got), select::median(&mut members));
                }
            }
        }
    }
}
