//! Proposes borders between clusters that overlap, where only their shapes can tell rows apart.

use super::graph::{Graph, WIDE};
use super::labels::label_count;
use super::outliers::typical_rows;
use crate::data::Points;
use crate::run::Run;
use crate::{Error, Result};
use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, Side};
use rayon::prelude::*;

const ROUNDS: usize = 10;
/// The prior is the neighbours' vote to this power, which keeps a border in its dip of density.
const VOTE_POWER: f64 = 0.2;
/// The relative kurtosis of a Gaussian is 1, and that of an even disc or a ring 0.7 or less.
const LEAST_KURTOSIS: f64 = 0.8;
/// A row whose neighbours are this many times further than usual would distort a covariance.
const FAR_OUT: f64 = 10.0;
/// At least this share of the mean variance is added, to keep a covariance invertible.
const LEAST_RIDGE: f64 = 1e-3;

/// A row's share in each of the clusters among its neighbours.
type Shares = Vec<(u32, f64)>;

struct Gaussian {
    mean: Vec<f64>,
    /// columns x columns: the inverse of the covariance
    precision: Vec<f64>,
    /// The logarithm of its size over its spread.
    log_height: f64,
}

/// Weighted sums over a cluster's rows.
struct Moments {
    size: f64,
    mean: Vec<f64>,
    /// columns x columns
    scatter: Vec<f64>,
}

/// Gives each row to the cluster, among its neighbours', under whose Gaussian it is likeliest.
pub fn by_likelihood(graph: &Graph, points: &Points, start: &[u32], run: &Run) -> Result<Vec<u32>> {
    let (mut labels, count) = (start.to_vec(), label_count(start));
    let mut shares: Vec<Shares> = labels.iter().map(|&label| vec![(label, 1.0)]).collect();
    let mut weights = vec![0.0; start.len()];
    for row in typical_rows(&graph.radii, start, FAR_OUT) {
        weights[row as usize] = graph.copies[row as usize];
    }
    let Some(gaussians) = fit(points, &shares, &weights, count)? else { return Ok(labels) };
    let is_bell = are_bell_shaped(&gaussians, points, &weights, start);
    let can_move = |row: usize, labels: &[u32]| {
        let mut others = graph.edges_of(row).iter().map(|edge| labels[edge.to as usize]);
        is_bell[labels[row] as usize]
            && others.any(|other| other != labels[row] && is_bell[other as usize])
    };
    if !(0..start.len()).any(|row| can_move(row, start)) {
        return Ok(labels);
    }
    for _ in 0..ROUNDS {
        run.check()?;
        let Some(gaussians) = fit(points, &shares, &weights, count)? else { break };
        let update = |(row, shares): (usize, &mut Shares)| {
            shares.clear();
            if can_move(row, &labels) {
                graph.count_votes(row, WIDE, &labels, shares);
                shares.retain(|share| is_bell[share.0 as usize]);
            }
            // A row that is tied more to its own copies than to others keeps its label.
            if shares.is_empty() || graph.inner_cuts[row][WIDE] > graph.degrees[row][WIDE] {
                shares.clear();
                shares.push((labels[row], 1.0));
            }
            if shares.len() > 1 {
                for (label, value) in shares.iter_mut() {
                    *value = VOTE_POWER * value.ln()
                        + gaussians[*label as usize].log_density(points.row(row));
                }
            }
            let &(best, top) =
                shares.iter().max_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a share");
            shares.iter_mut().for_each(|share| share.1 = (share.1 - top).exp());
            let total: f64 = shares.iter().map(|share| share.1).sum();
            shares.iter_mut().for_each(|share| share.1 /= total);
            best
        };
        labels = shares.par_iter_mut().enumerate().with_min_len(256).map(update).collect();
    }
    Ok(labels)
}

/// Whether each cluster thins out from its middle, by Mardia's kurtosis.
fn are_bell_shaped(
    gaussians: &[Gaussian],
    points: &Points,
    weights: &[f64],
    labels: &[u32],
) -> Vec<bool> {
    let mut sums = vec![[0.0; 3]; gaussians.len()];
    for (row, &label) in labels.iter().enumerate() {
        let squared = gaussians[label as usize].squared_distance(points.row(row));
        let terms = [1.0, squared, squared * squared];
        for (sum, term) in sums[label as usize].iter_mut().zip(terms) {
            *sum += weights[row] * term;
        }
    }
    let least = LEAST_KURTOSIS * (1.0 + 2.0 / points.columns() as f64);
    sums.into_iter().map(|[size, second, fourth]| size * fourth > least * second * second).collect()
}

/// Fits a Gaussian to each cluster. `None` once a cluster has no rows left, or none has any spread.
fn fit(
    points: &Points,
    shares: &[Shares],
    weights: &[f64],
    count: usize,
) -> Result<Option<Vec<Gaussian>>> {
    let columns = points.columns();
    let mut members = vec![Vec::new(); count];
    for (row, shares) in shares.iter().enumerate() {
        for &(label, share) in shares.iter().filter(|share| share.1 * weights[row] > 1e-6) {
            members[label as usize].push((row, share * weights[row]));
        }
    }
    let moments: Vec<_> = members.par_iter().map(|rows| Moments::of(points, rows)).collect();
    let total: f64 = moments.iter().map(|own| own.size).sum();
    let pooled = |cell: usize| moments.iter().map(|own| own.scatter[cell]).sum::<f64>() / total;
    let mut pooled: Vec<f64> = (0..columns * columns).map(pooled).collect();
    let variance = pooled.iter().step_by(columns + 1).sum::<f64>() / columns as f64;
    if members.iter().any(Vec::is_empty) || variance < 1e-200 {
        return Ok(None);
    }
    let ridge = variance * (columns as f64 / total).max(LEAST_RIDGE);
    pooled.iter_mut().step_by(columns + 1).for_each(|cell| *cell += ridge);
    moments.into_iter().map(|own| Gaussian::new(own, &pooled)).collect::<Result<_>>().map(Some)
}

impl Moments {
    fn of(points: &Points, members: &[(usize, f64)]) -> Self {
        let columns = points.columns();
        let size: f64 = members.iter().map(|member| member.1).sum();
        let (mut mean, mut scatter) = (vec![0.0; columns], vec![0.0; columns * columns]);
        for &(row, weight) in members {
            mean.iter_mut().zip(points.row(row)).for_each(|(sum, x)| *sum += weight / size * x);
        }
        let mut offset = vec![0.0; columns];
        for &(row, weight) in members {
            let cells = points.row(row).iter().zip(&mean);
            offset.iter_mut().zip(cells).for_each(|(out, (x, mean))| *out = x - mean);
            for (sums, a) in scatter.chunks_exact_mut(columns).zip(&offset) {
                sums.iter_mut().zip(&offset).for_each(|(sum, b)| *sum += weight * a * b);
            }
        }
        Self { size, mean, scatter }
    }
}

impl Gaussian {
    /// The pooled covariance counts as one row for each column, which steadies a small cluster's.
    fn new(own: Moments, pooled: &[f64]) -> Result<Self> {
        let columns = own.mean.len();
        let prior = columns as f64;
        let cell = |at: usize| (own.scatter[at] + prior * pooled[at]) / (own.size + prior);
        let covariance = Mat::from_fn(columns, columns, |a, b| cell(a * columns + b));
        let factor =
            covariance.llt(Side::Lower).map_err(|cause| Error::Internal(cause.to_string()))?;
        let log_spread: f64 = (0..columns).map(|at| factor.L()[(at, at)].ln()).sum();
        let inverse = factor.inverse();
        let precision =
            (0..columns * columns).map(|at| inverse[(at / columns, at % columns)]).collect();
        Ok(Self { mean: own.mean, precision, log_height: own.size.ln() - log_spread })
    }

    fn log_density(&self, row: &[f64]) -> f64 {
        self.log_height - 0.5 * self.squared_distance(row)
    }

    /// The squared Mahalanobis distance from the mean.
    fn squared_distance(&self, row: &[f64]) -> f64 {
        let offset = || row.iter().zip(&self.mean).map(|(x, mean)| x - mean);
        let term = |(line, a): (&[f64], f64)| {
            a * line.iter().zip(offset()).map(|(p, b)| p * b).sum::<f64>()
        };
        self.precision.chunks_exact(row.len()).zip(offset()).map(term).sum::<f64>()
    }
}
