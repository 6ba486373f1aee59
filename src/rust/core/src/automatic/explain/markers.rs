//! The columns of a wide table in which each cluster differs most from the other rows.

use super::NO_ROW;
use crate::data::CompressedColumns;
use crate::run::{Run, memory, stop_if_cancelled};
use crate::{Error, Result};
use rayon::prelude::*;

/// The lines of a table are summed in this many runs, whatever the number of threads.
const TASKS: usize = 16;
/// This share of a column's whole variance is added to that within the two sides, which may be 0.
const LEAST_VARIANCE: f64 = 1e-3;

/// A matrix that is stored line by line. NaN is a missing cell.
#[derive(Clone, Copy)]
pub enum Table<'a> {
    /// The cells, and the length of a line.
    Dense(&'a [f64], usize),
    Sparse(CompressedColumns<'a>),
}

impl Table<'_> {
    /// The number of lines, and their length.
    pub(super) fn shape(&self) -> (usize, usize) {
        match self {
            Self::Dense(cells, length) => (cells.len() / length, *length),
            Self::Sparse(matrix) => (matrix.cols(), matrix.rows()),
        }
    }

    /// Visits the place and value of each cell of a line. Zeros may be left out.
    #[inline(always)]
    pub(super) fn each_cell(&self, line: usize, mut visit: impl FnMut(usize, f64)) {
        stop_if_cancelled(0);
        match self {
            Self::Dense(cells, length) => {
                cells[line * length..][..*length]
                    .iter()
                    .enumerate()
                    .for_each(|(at, &x)| visit(at, x));
            }
            Self::Sparse(matrix) => {
                let span = matrix.indptr().outer_inds_sz(line);
                let cells = matrix.indices()[span.clone()].iter().zip(&matrix.data()[span]);
                cells.for_each(|(&at, &x)| visit(at as usize, x));
            }
        }
    }
}

/// One column in one cluster. Each pair is inside the cluster, then outside it.
#[derive(Debug, Clone, PartialEq)]
pub struct Marker {
    pub cluster: u32,
    pub column: u32,
    pub means: [f64; 2],
    /// The shares of cells that are not 0.
    pub shares: [f64; 2],
    /// Cohen's d: the difference of the means, over the root of the mean of the two variances. By
    /// the variance of all rows, a chance cell in a small cluster would outrank its real markers.
    pub difference: f64,
}

/// Weighted sums over the cells of a column.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Sums {
    values: f64,
    squares: f64,
    stored: f64,
    missing: f64,
}

impl Sums {
    #[inline(always)]
    fn add(&mut self, x: f64, weight: f64) {
        if x.is_nan() {
            self.missing += weight;
        } else {
            self.values += weight * x;
            self.squares += weight * x * x;
            self.stored += if x == 0.0 { 0.0 } else { weight };
        }
    }

    fn plus(self, factor: f64, other: Self) -> Self {
        Self {
            values: self.values + factor * other.values,
            squares: self.squares + factor * other.squares,
            stored: self.stored + factor * other.stored,
            missing: self.missing + factor * other.missing,
        }
    }

    fn check_finite(self) -> Result<Self> {
        let text =
            "`data` has values that are infinite, or too large to square. Replace them with NA.";
        if self.squares.is_finite() { Ok(self) } else { Err(Error::Invalid(text.into())) }
    }

    /// The mean, the variance and the share that is not 0, among rows of this `mass`.
    fn describe(self, mass: f64) -> [f64; 3] {
        let mass = mass - self.missing;
        let mean = self.values / mass;
        [mean, (self.squares / mass - mean * mean).max(0.0), self.stored / mass]
    }
}

/// The best markers so far, by cluster.
struct Ranking<'a> {
    best: Vec<Vec<Marker>>,
    masses: &'a [f64],
    most: usize,
    only_high: bool,
}

impl Ranking<'_> {
    fn consider(&mut self, cluster: usize, column: usize, inside: Sums, (all, total): (Sums, f64)) {
        if self.only_high && inside.stored == 0.0 {
            return;
        }
        let mass = self.masses[cluster];
        let (ours, theirs) = (inside.describe(mass), all.plus(-1.0, inside).describe(total - mass));
        let [mean, variance, _] = all.describe(total);
        // What is left of a constant column is rounding error.
        if variance > 1e-13 * mean * mean {
            let spread = ((ours[1] + theirs[1]) / 2.0 + LEAST_VARIANCE * variance).sqrt();
            self.keep(Marker {
                cluster: cluster as u32,
                column: column as u32,
                means: [ours[0], theirs[0]],
                shares: [ours[2], theirs[2]],
                difference: (ours[0] - theirs[0]) / spread,
            });
        }
    }

    /// A tie goes to the marker that came first.
    fn keep(&mut self, marker: Marker) {
        let strength = |marker: &Marker| match self.only_high {
            true => marker.difference,
            false => marker.difference.abs(),
        };
        let (own, best) = (strength(&marker), &mut self.best[marker.cluster as usize]);
        if own.is_finite() && own > best.get(self.most - 1).map_or(0.0, strength) {
            best.insert(best.partition_point(|other| strength(other) >= own), marker);
            best.truncate(self.most);
        }
    }
}

/// Up to `most` markers of each cluster, the strongest first. The lines of the `table` are its
/// columns, or else its rows if it `is_transposed`. A row whose label is [`NO_ROW`] does not count.
pub fn markers(
    (table, is_transposed): (Table, bool),
    labels: &[u32],
    weights: &[f64],
    most: usize,
    only_high: bool,
    run: &Run,
) -> Result<Vec<Marker>> {
    let count = labels.iter().filter(|&&label| label != NO_ROW).max().map_or(0, |&last| last + 1);
    // The rows without a label go to a last cluster, with no weight.
    let rows = labels.iter().zip(weights);
    let rows = memory::collect(rows.map(|(&label, &weight)| match label {
        NO_ROW => (count, 0.0),
        _ => (label, weight),
    }))?;
    let mut masses = vec![0.0; count as usize + 1];
    rows.iter().for_each(|&(label, weight)| masses[label as usize] += weight);
    let ranking =
        || Ranking { best: vec![Vec::new(); masses.len()], masses: &masses, most, only_high };
    let rankings = match is_transposed {
        true => rank_by_rows(&table, &rows, ranking, run)?,
        false => rank_by_columns(&table, &rows, ranking, run)?,
    };
    let mut all = ranking();
    rankings.into_iter().flat_map(|part| part.best.concat()).for_each(|marker| all.keep(marker));
    Ok(all.best.concat())
}

/// The lines that one of the tasks takes.
fn lines_of(task: usize, lines: usize) -> std::ops::Range<usize> {
    task * lines / TASKS..(task + 1) * lines / TASKS
}

/// One pass, in which each line is a column.
fn rank_by_columns<'a>(
    table: &Table,
    rows: &[(u32, f64)],
    new_ranking: impl Fn() -> Ranking<'a> + Sync,
    run: &Run,
) -> Result<Vec<Ranking<'a>>> {
    let tally = run.tally(TASKS);
    let rank = |task| {
        let mut ranking = new_ranking();
        let (mut sums, total) =
            (vec![Sums::default(); ranking.masses.len()], ranking.masses.iter().sum());
        for column in lines_of(task, table.shape().0) {
            sums.fill(Sums::default());
            table.each_cell(column, |row, x| sums[rows[row].0 as usize].add(x, rows[row].1));
            let all =
                sums.iter().fold(Sums::default(), |all, &own| all.plus(1.0, own)).check_finite()?;
            for (cluster, &own) in sums.iter().enumerate() {
                ranking.consider(cluster, column, own, (all, total));
            }
        }
        tally();
        run.check().map(|()| ranking)
    };
    (0..TASKS).into_par_iter().map(rank).collect()
}

/// Each line is a row. One pass sums all rows, and a second each cluster's, so that no table of
/// clusters by columns is needed.
fn rank_by_rows<'a>(
    table: &Table,
    rows: &[(u32, f64)],
    new_ranking: impl Fn() -> Ranking<'a> + Sync,
    run: &Run,
) -> Result<Vec<Ranking<'a>>> {
    let columns = table.shape().1;
    let sums_of = |chosen: &[u32]| {
        let of_task = |task| {
            let mut sums = memory::filled(Sums::default(), columns)?;
            for &row in &chosen[lines_of(task, chosen.len())] {
                let weight = rows[row as usize].1;
                table.each_cell(row as usize, |column, x| sums[column].add(x, weight));
            }
            run.check().map(|()| sums)
        };
        let parts: Vec<_> = (0..TASKS).into_par_iter().map(of_task).collect::<Result<_>>()?;
        let total = |column: usize| {
            parts.iter().fold(Sums::default(), |all, part| all.plus(1.0, part[column]))
        };
        memory::collect((0..columns).map(total))
    };
    let clusters = super::labelled(&Vec::from_iter(rows.iter().map(|row| row.0)));
    let (members, mut ranking) = (clusters.members()?, new_ranking());
    let (all, total) =
        (sums_of(&Vec::from_iter(0..rows.len() as u32))?, ranking.masses.iter().sum());
    for cluster in 0..clusters.count {
        run.progress(cluster as f64 / clusters.count as f64);
        for (column, own) in sums_of(members.of(cluster))?.into_iter().enumerate() {
            ranking.consider(cluster, column, own, (all[column].check_finite()?, total));
        }
    }
    Ok(vec![ranking])
}
