//! Rows of any storage, with a distance between them.

use super::sparse_rows::{self, row};
use super::{
    CompressedColumns, Copies, Metric, PackedRows, Points, SparsePairs, magnitude, spatial_order,
};
use crate::Result;
use crate::run::{Run, memory, stop_if_cancelled};
use rayon::prelude::*;
use sprs::CsMatI;
use std::cmp::Ordering;

const QUERIES_PER_TASK: usize = 8;
/// Directions are rounded to this many steps, so that multiples of one row are copies.
const DIRECTION_STEPS: f64 = (1_u64 << 36) as f64;

/// The distances that a [`Space`] offers. Cosine and correlation are measured as the Euclidean
/// distance between rows of length 1, which ranks the rows as the angle does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Distance {
    Euclidean,
    Manhattan,
    Cosine,
    Correlation,
}

impl Distance {
    fn metric(self) -> Metric {
        if self == Self::Manhattan { Metric::Manhattan } else { Metric::Euclidean }
    }

    /// Whether it depends only on the directions of the rows.
    pub fn is_angular(self) -> bool {
        matches!(self, Self::Cosine | Self::Correlation)
    }

    /// The mean to take from a row, and the length that is left. `values` may omit zeros.
    fn centre_and_length(self, values: &[f64], columns: usize) -> (f64, f64) {
        let unit = magnitude(values);
        let scaled = values.iter().map(|x| x / unit);
        let is_centred = self == Self::Correlation;
        let mean = if is_centred { scaled.clone().sum::<f64>() / columns as f64 } else { 0.0 };
        let omitted = (columns - values.len()) as f64 * mean * mean;
        let squares = scaled.map(|x| (x - mean) * (x - mean)).sum::<f64>() + omitted;
        // What centring leaves of a constant row is rounding error.
        (mean * unit, if squares > 1e-24 { squares.sqrt() * unit } else { 0.0 })
    }
}

/// A metric space of dense rows, of sparse rows, or of rows known only by their distances.
pub enum Space<'a> {
    Dense(Points, Metric),
    Sparse {
        /// rows x columns, compressed by row
        rows: CsMatI<f64, i32>,
        metric: Metric,
        /// The length of the part of each row that centring would remove, with its sign.
        offsets: Vec<f64>,
    },
    Precomputed {
        /// The lower triangle of the distances between `size` rows, column by column.
        triangle: &'a [f64],
        size: usize,
        unit: f64,
        /// Which of those rows are in this space.
        rows: Vec<u32>,
    },
}

impl<'a> Space<'a> {
    /// Makes a space of dense rows, whose squared distances must not overflow.
    ///
    /// Under an angular distance, a row without a direction gets one of its own, in an added
    /// column. Left at the origin, it would be nearer to each row than unrelated rows are.
    pub fn dense(points: Points, distance: Distance) -> Result<Self> {
        if !distance.is_angular() {
            return Ok(Self::Dense(points, distance.metric()));
        }
        let columns = points.columns();
        let mut values = memory::filled(0.0, points.rows() * (columns + 1))?;
        values.par_chunks_mut(columns + 1).enumerate().for_each(|(row, out)| {
            stop_if_cancelled(row);
            match distance.centre_and_length(points.row(row), columns) {
                (_, 0.0) => out[columns] = 1.0,
                (mean, length) => {
                    let cells = out.iter_mut().zip(points.row(row));
                    cells.for_each(|(o, x)| *o = rounded((x - mean) / length));
                }
            }
        });
        Ok(Self::Dense(Points::from_rows(values, columns + 1), Metric::Euclidean))
    }

    /// Makes a space of sparse rows divided by `unit`, as [`dense`](Self::dense) does. Centring
    /// would fill the zeros in, so it is left to `offsets`.
    pub fn sparse(matrix: CompressedColumns, distance: Distance, unit: f64) -> Result<Self> {
        memory::ensure(32 * (matrix.nnz() + matrix.rows()))?;
        let columns = matrix.cols();
        let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        let mut offsets = Vec::new();
        for row in matrix.to_csr().outer_iterator() {
            stop_if_cancelled(offsets.len());
            let (mean, length) = match distance.is_angular() {
                true => distance.centre_and_length(row.data(), columns),
                false => (0.0, unit),
            };
            if length > 0.0 {
                for (column, x) in row.iter().filter(|&(_, &x)| x != 0.0) {
                    indices.push(column as i32);
                    let is_cosine = distance == Distance::Cosine;
                    values.push(if is_cosine { rounded(x / length) } else { x / length });
                }
                offsets.push(mean / length * (columns as f64).sqrt());
            } else {
                indices.push(columns as i32);
                values.push(1.0);
                offsets.push(0.0);
            }
            starts.push(indices.len() as i32);
        }
        let rows = CsMatI::new((matrix.rows(), columns + 1), starts, indices, values);
        Ok(Self::Sparse { rows, metric: distance.metric(), offsets })
    }

    /// Makes a space from the distances between `size` rows, which are divided by `unit`.
    pub fn precomputed(triangle: &'a [f64], size: usize, unit: f64) -> Self {
        assert_eq!(triangle.len(), size * (size - 1) / 2);
        Self::Precomputed { triangle, size, unit, rows: (0..size as u32).collect() }
    }

    pub fn rows(&self) -> usize {
        match self {
            Self::Dense(points, _) => points.rows(),
            Self::Sparse { rows, .. } => rows.rows(),
            Self::Precomputed { rows, .. } => rows.len(),
        }
    }

    /// The space of the given rows, in that order.
    pub fn select(&self, chosen: &[u32]) -> Result<Self> {
        Ok(match self {
            Self::Dense(points, metric) => Self::Dense(points.select(chosen)?, *metric),
            Self::Sparse { rows, metric, offsets } => {
                let parts = chosen.iter().map(|&row| sparse_row(rows, row as usize));
                let entries = parts.clone().map(|(columns, _)| columns.len()).sum();
                let (mut indices, mut values) =
                    (memory::reserved(entries)?, memory::reserved(entries)?);
                let mut starts = memory::filled(0, chosen.len() + 1)?;
                for ((columns, cells), end) in parts.zip(&mut starts[1..]) {
                    indices.extend_from_slice(columns);
                    values.extend_from_slice(cells);
                    *end = indices.len() as i32;
                }
                let rows = CsMatI::new((chosen.len(), rows.cols()), starts, indices, values);
                let offsets = memory::collect(chosen.iter().map(|&row| offsets[row as usize]))?;
                Self::Sparse { rows, metric: *metric, offsets }
            }
            &Self::Precomputed { triangle, size, unit, ref rows } => {
                let rows = chosen.iter().map(|&row| rows[row as usize]).collect();
                Self::Precomputed { triangle, size, unit, rows }
            }
        })
    }

    /// Groups the equal rows. Where rows have values, those decide the order of the groups, so
    /// nothing later depends on the order of the rows. Near dense rows come together.
    pub fn copies(&self) -> Result<Copies> {
        let mut copies = self.sorted_copies()?;
        if let Self::Dense(points, _) = self {
            copies.reorder(&spatial_order(&points.select(&copies.firsts())?));
        }
        Ok(copies)
    }

    /// The same groups, in the plain order of their values.
    pub fn sorted_copies(&self) -> Result<Copies> {
        match self {
            Self::Dense(points, _) => Copies::sorted(points),
            Self::Sparse { rows, .. } => Copies::sorted_by(self.rows(), |a, b| {
                sparse_row(rows, a).partial_cmp(&sparse_row(rows, b)).unwrap_or(Ordering::Equal)
            }),
            Self::Precomputed { .. } => {
                let last_copy = |row| {
                    stop_if_cancelled(0);
                    (row..self.rows()).rfind(|&other| self.between(row, other) == 0.0)
                };
                let last: Vec<_> = (0..self.rows()).into_par_iter().map(last_copy).collect();
                Copies::sorted_by(self.rows(), |a, b| last[a].cmp(&last[b]))
            }
        }
    }

    /// Starts to bring the row a few places after `at` among `rows` into the cache.
    #[inline]
    pub fn prefetch_after(&self, rows: &[u32], at: usize) {
        if let Self::Dense(points, _) = self {
            points.prefetch_after(rows, at);
        }
    }

    pub fn between(&self, a: usize, b: usize) -> f64 {
        self.to_other(a, self, b)
    }

    /// The distance from a row to one of `targets`, which is a space of the same kind.
    pub fn to_other(&self, query: usize, targets: &Self, target: usize) -> f64 {
        match (self, targets) {
            (Self::Dense(a, metric), Self::Dense(b, _)) => {
                metric.between(a.row(query), b.row(target))
            }
            (
                Self::Sparse { rows: a, metric, offsets },
                Self::Sparse { rows: b, offsets: theirs, .. },
            ) => {
                let plain = sparse_rows::distance(*metric, row(a, query), row(b, target));
                without_offset(plain, offsets[query] - theirs[target])
            }
            (
                Self::Precomputed { triangle, size, unit, rows },
                Self::Precomputed { rows: theirs, .. },
            ) => {
                let (a, b) = (rows[query] as usize, theirs[target] as usize);
                let (low, high) = (a.min(b), a.max(b));
                if a == b {
                    0.0
                } else {
                    triangle[low * (2 * size - low - 3) / 2 + high - 1] / unit
                }
            }
            _ => unreachable!("spaces of different kinds"),
        }
    }

    /// Calls `visit` with each row's distances to all of `targets`, and that row's share of `out`.
    pub fn scan<T: Send>(
        &self,
        targets: &Self,
        out: &mut [T],
        visit: impl Fn(&[f64], &mut [T]) + Sync,
        run: &Run,
    ) -> Result<()> {
        let (count, width) = (targets.rows(), out.len() / self.rows());
        let measure = self.measurer(targets)?;
        let tasks = out.par_chunks_mut(QUERIES_PER_TASK * width).enumerate();
        let tally = run.tally(tasks.len());
        memory::ensure(8 * QUERIES_PER_TASK * count * rayon::current_num_threads())?;
        let scratch = || vec![0.0; QUERIES_PER_TASK * count];
        tasks.try_for_each_init(scratch, |distances, (task, out)| {
            let distances = &mut distances[..out.len() / width * count];
            measure(task * QUERIES_PER_TASK, distances);
            for (row, out) in distances.chunks(count).zip(out.chunks_mut(width)) {
                visit(row, out);
            }
            tally();
            run.check()
        })
    }

    /// A function that fills `out` with the distances to all of `targets`, row by row from `first`.
    fn measurer<'b>(&'b self, targets: &'b Self) -> Result<Measurer<'b>> {
        let count = targets.rows();
        Ok(match (self, targets) {
            (Self::Dense(queries, metric), Self::Dense(targets, _)) => {
                let packed = PackedRows::new(targets)?;
                Box::new(move |first, out| {
                    let rows: Vec<_> =
                        (first..).take(out.len() / count).map(|row| queries.row(row)).collect();
                    packed.measure(*metric, &rows, out);
                })
            }
            (
                Self::Sparse { rows: a, metric, offsets },
                Self::Sparse { rows: b, offsets: theirs, .. },
            ) => {
                let pairs = SparsePairs::new(a.view(), b.view(), *metric)?;
                let is_centred = offsets.iter().chain(theirs).any(|&offset| offset != 0.0);
                Box::new(move |first, out| {
                    for (query, out) in (first..).zip(out.chunks_mut(count)) {
                        pairs.measure(query, out);
                        for (distance, offset) in out.iter_mut().zip(theirs).filter(|_| is_centred)
                        {
                            *distance = without_offset(*distance, offsets[query] - offset);
                        }
                    }
                })
            }
            _ => Box::new(move |first, out| {
                for (at, distance) in out.iter_mut().enumerate() {
                    *distance = self.to_other(first + at / count, targets, at % count);
                }
            }),
        })
    }
}

type Measurer<'a> = Box<dyn Fn(usize, &mut [f64]) + Sync + 'a>;

/// Rounds to the steps of a direction. Adding zero turns -0 into 0.
fn rounded(x: f64) -> f64 {
    (x * DIRECTION_STEPS).round() / DIRECTION_STEPS + 0.0
}

/// The distance after centring. That removes one direction, so Pythagoras' theorem gives it.
pub(crate) fn without_offset(distance: f64, offset: f64) -> f64 {
    if offset == 0.0 { distance } else { (distance * distance - offset * offset).max(0.0).sqrt() }
}

/// The columns and values of one row.
pub(crate) fn sparse_row(rows: &CsMatI<f64, i32>, at: usize) -> (&[i32], &[f64]) {
    row(rows, at).into_raw_storage()
}
