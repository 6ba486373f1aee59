//! Fills missing cells from the rows that are nearest in the cells that are there.

use super::remoteness::winsorised_means;
use super::{Copies, Points};
use crate::Result;
use crate::run::simd::vectorized;
use crate::run::{Run, memory};
use rayon::prelude::*;

/// The median of a few donors stays inside one cluster, where a mean would fall between two.
const DONORS: usize = 5;
/// Donors are drawn from this many rows, which keeps the work linear.
const POOL: usize = 4000;

/// One column of the pool.
struct Column {
    /// The cells, with the mean in place of a missing one.
    values: Vec<f64>,
    /// The variance where the cell is missing, and else 0. Without it, rows with few cells would
    /// seem near to all others.
    missing_variance: Vec<f64>,
    is_known: Vec<bool>,
    mean: f64,
}

/// Which value a missing cell takes from the rows that are nearest in the other cells.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Filling {
    /// The median of a few, which is the best guess at one row.
    Median,
    /// The value of one of them. Best guesses line up and look like clusters, and draws do not.
    Draw,
}

/// Replaces each NaN of `points`, from `donors` or from its own rows. Squares must not overflow.
pub fn impute(
    points: &mut Points,
    donors: Option<&Points>,
    filling: Filling,
    run: &Run,
) -> Result<()> {
    if !points.flat().par_iter().any(|x| x.is_nan()) {
        return Ok(());
    }
    let (donors, width) = (donors.unwrap_or(points), points.columns());
    let ordered = (filling == Filling::Draw).then(|| distinct_in_order(donors)).transpose()?;
    let donors = ordered.as_ref().unwrap_or(donors);
    let size = donors.rows().min(POOL);
    // This covers the pool, and all the known cells of a column that the pool has none of.
    memory::ensure(17 * size * width + 8 * donors.rows())?;
    let pool: Vec<_> = (0..width).map(|column| pool_column(donors, column, size)).collect();
    let fill = |distances: &mut Vec<f64>, row: &mut [f64]| {
        if row.iter().any(|x| x.is_nan()) {
            vectorized!(expected_squared_distances(row, &pool, distances));
            let nearest = (filling == Filling::Draw).then(|| {
                let known = row.iter().filter(|x| !x.is_nan()).count() as f64;
                // Few cells say little, and the very nearest by them would be all but copied.
                let donors = ((size as f64).powf(2.0 / (2.0 + known)) as usize).max(DONORS);
                (donors, nearest_donors(distances, 3 * donors))
            });
            for (x, column) in row.iter_mut().zip(&pool).filter(|(x, _)| x.is_nan()) {
                *x = match &nearest {
                    Some((donors, nearest)) => draw(column, nearest, *donors),
                    None => median_of_nearest(column, distances),
                };
            }
        }
        run.check()
    };
    points.flat_mut().par_chunks_mut(width).try_for_each_init(|| vec![0.0; size], fill)
}

/// The distinct rows from the middle outwards, an order that that of the data does not change.
fn distinct_in_order(points: &Points) -> Result<Points> {
    let compare = |a: usize, b: usize| {
        let cells = |row| points.row(row).iter().map(|x| (!x.is_nan()).then_some(*x));
        cells(a).partial_cmp(cells(b)).expect("no cell is NaN")
    };
    let rows = Copies::sorted_by(points.rows(), compare)?.firsts();
    let middle = winsorised_means(points, &rows);
    let keyed = |&row: &u32| {
        let squares =
            points.row(row as usize).iter().zip(&middle).map(|(x, mean)| (x - mean).powi(2));
        (squares.filter(|square| !square.is_nan()).sum::<f64>(), row)
    };
    let mut keyed = memory::collect(rows.iter().map(keyed))?;
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.select(&memory::collect(keyed.into_iter().map(|(_, row)| row))?)
}

/// The nearest rows of the pool, nearest first. Distances that differ by rounding are tied.
fn nearest_donors(distances: &[f64], count: usize) -> Vec<usize> {
    let rounded = |distance: &f64| (distance.to_bits() + (1 << 35)) >> 36;
    let mut keyed: Vec<_> = distances.iter().map(rounded).zip(0..).collect();
    let count = keyed.len().min(count);
    keyed.select_nth_unstable(count - 1);
    keyed[..count].sort_unstable();
    keyed[..count].iter().map(|&(_, donor)| donor).collect()
}

/// The cell of one of the first `donors` of the `nearest` that have it. If none has, a whole group
/// lacks the column, and takes its mean: the cells of other groups would pull it apart.
fn draw(column: &Column, nearest: &[usize], donors: usize) -> f64 {
    let known = || nearest.iter().filter(|&&donor| column.is_known[donor]).take(donors);
    let drawn = fastrand::Rng::with_seed(nearest[0] as u64).usize(..known().count().max(1));
    known().nth(drawn).map_or(column.mean, |&donor| column.values[donor])
}

fn pool_column(donors: &Points, column: usize, size: usize) -> Column {
    // One row from each stretch, the same for every column. A fixed step can miss all known cells.
    let (mut random, start) = (fastrand::Rng::with_seed(0), |at| at * donors.rows() / size);
    let cell = |row: usize| donors.row(row)[column];
    let draw = |at| random.u32(start(at) as u32..start(at + 1) as u32) as usize;
    let cells: Vec<f64> = (0..size).map(draw).map(cell).collect();
    let mut known: Vec<f64> = cells.iter().copied().filter(|x| !x.is_nan()).collect();
    if known.is_empty() {
        known.extend((0..donors.rows()).map(cell).filter(|x| !x.is_nan()));
    }
    let count = known.len().max(1) as f64;
    let mean = known.iter().sum::<f64>() / count;
    let variance = known.iter().map(|x| (x - mean) * (x - mean)).sum::<f64>() / count;
    Column {
        values: cells.iter().map(|&x| if x.is_nan() { mean } else { x }).collect(),
        missing_variance: cells.iter().map(|x| if x.is_nan() { variance } else { 0.0 }).collect(),
        is_known: cells.iter().map(|x| !x.is_nan()).collect(),
        mean,
    }
}

#[inline(always)]
fn expected_squared_distances(row: &[f64], pool: &[Column], out: &mut [f64]) {
    out.fill(0.0);
    for (x, column) in row.iter().zip(pool).filter(|(x, _)| !x.is_nan()) {
        for ((sum, value), missing_variance) in
            out.iter_mut().zip(&column.values).zip(&column.missing_variance)
        {
            *sum += (x - value) * (x - value) + missing_variance;
        }
    }
}

fn median_of_nearest(column: &Column, distances: &[f64]) -> f64 {
    let mut nearest = [(f64::INFINITY, column.mean); DONORS];
    for (donor, &distance) in distances.iter().enumerate() {
        if distance < nearest[DONORS - 1].0 && column.is_known[donor] {
            nearest[DONORS - 1] = (distance, column.values[donor]);
            nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
    }
    nearest.sort_by(|a, b| a.1.total_cmp(&b.1));
    nearest[DONORS / 2].1
}
