//! The targets in single precision, and quick distances from one query to some of them.
//!
//! Sums run in a fixed order with no fused multiply-add, so every processor gets the same bits.

use crate::Result;
use crate::data::{Metric, Points, Space, magnitude, sparse_row, without_offset};
use crate::run::simd::{prefetch, vectorized};
use crate::run::{memory, stop_if_cancelled};
use rayon::prelude::*;

const LANES: usize = 8;
type Block = [f32; LANES];
/// This many rows are enough to find the middle of the data and its usual spread.
const PROBE_ROWS: usize = 101;

/// The rows of a space, in the form that is quickest to measure approximately.
pub struct CompactRows<'a> {
    pub space: &'a Space<'a>,
    metric: Metric,
    /// Dense rows, as `(value - origin) / unit`, padded to `width` blocks.
    blocks: Vec<Block>,
    width: usize,
    origin: Vec<f64>,
    unit: f64,
}

/// A row that is being measured against the targets.
#[derive(Default)]
pub struct Query {
    /// The values of every column, also for a sparse row.
    blocks: Vec<Block>,
    /// A sparse row also has its columns that are not zero, its distance from zero, and its offset.
    filled: Vec<i32>,
    alone: f64,
    offset: f64,
}

impl<'a> CompactRows<'a> {
    pub fn new(space: &'a Space<'a>) -> Result<Self> {
        let (metric, columns) = match space {
            Space::Dense(points, metric) => (*metric, points.columns()),
            Space::Sparse { rows, metric, .. } => (*metric, rows.cols()),
            Space::Precomputed { .. } => unreachable!("precomputed distances are searched exactly"),
        };
        let width = columns.div_ceil(LANES);
        let mut compact =
            Self { space, metric, blocks: Vec::new(), width, origin: Vec::new(), unit: 1.0 };
        if let Space::Dense(points, _) = space {
            (compact.origin, compact.unit) = middle_and_spread(points);
            let mut blocks = memory::filled([0.0; LANES], points.rows() * width)?;
            blocks.par_chunks_mut(width).enumerate().for_each(|(row, out)| {
                stop_if_cancelled(row);
                compact.convert(points.row(row), out);
            });
            compact.blocks = blocks;
        } else if let Space::Sparse { rows, .. } = space {
            let probes = (0..rows.rows()).step_by(rows.rows().div_ceil(PROBE_ROWS));
            let mut sizes: Vec<f64> =
                probes.map(|row| magnitude(sparse_row(rows, row).1)).collect();
            sizes.retain(|&size| size > 1e-100);
            sizes.sort_by(f64::total_cmp);
            compact.unit = sizes.get(sizes.len() / 2).copied().unwrap_or(1.0);
        }
        Ok(compact)
    }

    fn convert(&self, row: &[f64], out: &mut [Block]) {
        // The limit is far from overflow, so that no difference is NaN.
        let (scale, limit) = (1.0 / self.unit, 1e15);
        for ((out, x), origin) in out.as_flattened_mut().iter_mut().zip(row).zip(&self.origin) {
            *out = ((x - origin) * scale).clamp(-limit, limit) as f32;
        }
    }

    /// Makes `query` a row of `source`, which is a space of the same kind as the targets'.
    pub fn load(&self, source: &Space, row: usize, query: &mut Query) {
        query.blocks.resize(self.width, [0.0; LANES]);
        match source {
            Space::Dense(..) if std::ptr::addr_eq(source, self.space) => {
                query.blocks.copy_from_slice(&self.blocks[row * self.width..][..self.width]);
            }
            Space::Dense(points, _) => self.convert(points.row(row), &mut query.blocks),
            Space::Sparse { rows, offsets, .. } => {
                let cells = query.blocks.as_flattened_mut();
                query.filled.drain(..).for_each(|column| cells[column as usize] = 0.0);
                let (columns, values) = sparse_row(rows, row);
                for (&column, &x) in columns.iter().zip(values) {
                    cells[column as usize] = x as f32;
                }
                query.filled.extend_from_slice(columns);
                let is_manhattan = self.metric == Metric::Manhattan;
                let term = |x: f64| if is_manhattan { x.abs() } else { x * x };
                // The corrections cancel only if this sum is of the rounded values too.
                let alone = values.iter().map(|&x| term(f64::from(x as f32))).sum();
                (query.alone, query.offset) = (alone, offsets[row]);
            }
            Space::Precomputed { .. } => unreachable!("precomputed distances are searched exactly"),
        }
    }

    /// Calls `visit` with each of `rows` and a key, not negative, that rises with its distance.
    #[inline(always)]
    pub fn measure(&self, query: &Query, rows: &[u32], mut visit: impl FnMut(u32, f32)) {
        macro_rules! with_term {
            ($term:expr) => {
                vectorized!(match self.space {
                    Space::Sparse { rows: matrix, offsets, .. } => {
                        let term: fn(f64) -> f64 = $term;
                        let scale = term(1.0 / self.unit);
                        for &row in rows {
                            let sum = sparse_sum(query, sparse_row(matrix, row as usize), $term);
                            let offset = query.offset - offsets[row as usize];
                            let sum = if offset == 0.0 {
                                sum
                            } else {
                                without_offset(sum.sqrt(), offset).powi(2)
                            };
                            visit(row, (sum * scale).min(f64::from(f32::MAX)) as f32);
                        }
                    }
                    _ => {
                        rows.iter()
                            .for_each(|&row| prefetch(&self.blocks, row as usize * self.width));
                        for &row in rows {
                            let target = &self.blocks[row as usize * self.width..][..self.width];
                            visit(row, dense_sum(&query.blocks, target, $term));
                        }
                    }
                })
            };
        }
        if self.metric == Metric::Manhattan {
            with_term!(|gap| gap.abs())
        } else {
            with_term!(|gap| gap * gap)
        }
    }

    /// The distance that a key stands for.
    pub fn distance(&self, key: f32) -> f64 {
        self.unit * f64::from(if self.metric == Metric::Manhattan { key } else { key.sqrt() })
    }
}

#[inline(always)]
fn dense_sum(a: &[Block], b: &[Block], term: impl Fn(f32) -> f32) -> f32 {
    // There are four sums, so that no addition waits for the one before.
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4 * LANES];
    for (a, b) in a_fours.iter().zip(b_fours) {
        let (a, b) = (a.as_flattened(), b.as_flattened());
        for lane in 0..4 * LANES {
            sums[lane] += term(a[lane] - b[lane]);
        }
    }
    let mut sum: Block = std::array::from_fn(|lane| {
        (sums[lane] + sums[lane + LANES]) + (sums[lane + 2 * LANES] + sums[lane + 3 * LANES])
    });
    for (a, b) in a_rest.iter().zip(b_rest) {
        for lane in 0..LANES {
            sum[lane] += term(a[lane] - b[lane]);
        }
    }
    // Without this the compiler reshapes the loops above to suit the last additions.
    let sum = std::hint::black_box(sum);
    ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]))
}

/// The query's own sum of terms, corrected in the columns where the target has a value.
#[inline(always)]
fn sparse_sum(
    query: &Query,
    (columns, values): (&[i32], &[f64]),
    term: impl Fn(f64) -> f64,
) -> f64 {
    let cells = query.blocks.as_flattened();
    let correction = |column: i32, y: f64| {
        let x = f64::from(cells[column as usize]);
        term(x - y) - term(x)
    };
    let ((column_fours, columns), (value_fours, values)) =
        (columns.as_chunks::<4>(), values.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (columns, values) in column_fours.iter().zip(value_fours) {
        (0..4).for_each(|lane| sums[lane] += correction(columns[lane], values[lane]));
    }
    let rest = columns.iter().zip(values).map(|(&column, &y)| correction(column, y));
    let sum = query.alone + sums.into_iter().chain(rest).sum::<f64>();
    if sum > 0.0 { sum } else { 0.0 }
}

/// The middle and the spread of the rows. They are medians, so that an outlier cannot drag them
/// from where single precision must be fine.
fn middle_and_spread(points: &Points) -> (Vec<f64>, f64) {
    let count = points.rows().min(PROBE_ROWS);
    let probes = || (0..count).map(|at| points.row(at * points.rows() / count));
    let median = |mut values: Vec<f64>| *values.select_nth_unstable_by(count / 2, f64::total_cmp).1;
    let of_column = |column| median(probes().map(|row| row[column]).collect());
    let middle: Vec<f64> = (0..points.columns()).map(of_column).collect();
    let spread = median(probes().map(|row| Metric::Maximum.between(row, &middle)).collect());
    (middle, if spread >= f64::MIN_POSITIVE { spread } else { 1.0 })
}
