//! The probability that a row belongs to each cluster, from a mixture of Gaussians.
//!
//! A cluster is one Gaussian, or several if it is bent. Hard labels cut off the tails that overlap,
//! so steps of EM grow them back.

use super::super::partition::Partition;
use super::super::survey::COORDINATES;
use super::NO_ROW;
use super::gaussian::{Gaussian, Listed, Moments, Shape};
use super::pieces::{DEPTH, straight_pieces};
use crate::Result;
use crate::data::select::first_highest;
use crate::data::{Axes, Points, Space};
use crate::run::simd::vectorized;
use crate::run::{Run, memory, stop_if_cancelled};
use rayon::prelude::*;

/// A row is weighed against this many Gaussians, the likeliest by a rough density.
const RIVALS: usize = 16;
/// Two Gaussians that are two deviations apart settle within this many steps.
const MOST_STEPS: usize = 40;
/// EM ends when the mean probability of the rows' own labels moves by less than this.
const SETTLED: f64 = 2e-4;
/// EM ends before a cluster loses more than this share of the rows that it won at first. It would
/// then be drawing other clusters, and no longer describing these.
const MOST_DRIFT: f64 = 0.25;
/// A Gaussian with a smaller share of a row is not moved by it.
const NEGLIGIBLE: f64 = 1e-4;
/// One row in this many is held out, to see whether the mixture is too sure.
const FOLDS: usize = 5;

/// Which probabilities to give.
pub enum Wanted {
    /// queries x clusters
    All,
    /// For each query, that of this cluster.
    Own(Vec<u32>),
}

/// The probabilities of `queries`, from `targets` with these `labels` and `masses`. Where a query
/// has a `sure` cluster, and not [`NO_ROW`], that is the likeliest.
pub fn probabilities(
    (targets, labels, masses): (&Space, &[u32], &[f64]),
    queries: &Space,
    sure: &[u32],
    wanted: &Wanted,
    run: &Run,
) -> Result<Vec<f64>> {
    let placed;
    let (points, queries) = match (targets, queries) {
        (Space::Dense(points, _), Space::Dense(queries, _)) if points.columns() <= COORDINATES => {
            (points, queries)
        }
        _ => {
            let axes =
                Axes::new(targets, &Vec::from_iter(0..labels.len() as u32), COORDINATES, run)?;
            placed = (axes.place(targets, run)?, axes.place(queries, run)?);
            (&placed.0, &placed.1)
        }
    };
    let clusters = super::labelled(labels);
    let mixture = Mixture::new(&Training { points, masses, clusters: &clusters }, run)?;
    let width = if matches!(wanted, Wanted::All) { clusters.count } else { 1 };
    let mut found = memory::filled(0.0, queries.rows() * width)?;
    let fill = |shares: &mut Vec<f64>, (row, out): (usize, &mut [f64])| {
        stop_if_cancelled(row);
        shares.fill(0.0);
        let logs = mixture.rivals(queries.row(row));
        mixture.add_by_cluster(&softmax(logs, mixture.temperature), shares);
        if sure[row] != NO_ROW {
            put_first(shares, sure[row] as usize);
        }
        match wanted {
            Wanted::All => out.copy_from_slice(shares),
            Wanted::Own(labels) => out[0] = shares[labels[row] as usize],
        }
    };
    let rows = found.par_chunks_mut(width).with_min_len(64).enumerate();
    rows.for_each_init(|| vec![0.0; clusters.count], fill);
    Ok(found)
}

/// Moves the least probability to `cluster` that makes it the likeliest.
fn put_first(shares: &mut [f64], cluster: usize) {
    let others = shares.iter().enumerate().filter(|&(other, _)| other != cluster);
    let lack =
        (others.fold(0.0, |top, (_, share)| share.max(top)) + 1e-3 - shares[cluster]).max(0.0);
    shares[cluster] += lack;
    shares.iter_mut().for_each(|share| *share /= 1.0 + lack);
}

/// Turns logarithms into shares. A row too far out to be measured is shared equally.
fn softmax(mut logs: Listed, temperature: f64) -> Listed {
    let top = logs.iter().fold(f64::MIN, |top, entry| entry.1.max(top));
    logs.iter_mut().for_each(|entry| entry.1 = ((entry.1.max(f64::MIN) - top) / temperature).exp());
    let sum: f64 = logs.iter().map(|entry| entry.1).sum();
    logs.iter_mut().for_each(|entry| entry.1 /= sum);
    logs
}

struct Training<'a> {
    points: &'a Points,
    masses: &'a [f64],
    clusters: &'a Partition,
}

struct Mixture {
    gaussians: Vec<Gaussian>,
    /// The cluster of each Gaussian.
    owners: Vec<u32>,
    /// Log densities are divided by this.
    temperature: f64,
}

impl Mixture {
    fn new(training: &Training, run: &Run) -> Result<Self> {
        let Training { points, masses, clusters } = *training;
        let members = clusters.members()?;
        let listed = |cluster| members.of(cluster).iter().map(|&row| (row, masses[row as usize]));
        let wholes: Vec<(u32, Listed)> = (0..clusters.count)
            .map(|cluster| (cluster as u32, listed(cluster).collect::<Listed>()))
            .filter(|whole| !whole.1.is_empty())
            .collect();
        let all = Moments::new(points, &Vec::from_iter((0..).zip(masses.iter().copied())))?;
        let variance = all.scatter.diagonal().column_vector().sum() / all.mass;
        // Only clusters of one row each take their spread from this.
        let sphere = Shape::sphere(points.columns(), (1e-6 * variance).max(1e-200));
        let moments = moments_of(points, &wholes)?;
        let pooled = sphere.pooled(moments.iter());
        let pieces = wholes.into_par_iter().map(|(owner, rows)| {
            let pieces = straight_pieces(points, rows, &pooled, DEPTH)?.0;
            Ok(Vec::from_iter(pieces.into_iter().map(|piece| (owner, piece))))
        });
        let pieces = pieces.collect::<Result<Vec<_>>>()?.concat();

        let temperature = held_out_temperature(training, &pieces, &sphere)?;
        let hard = Self::of_pieces(points, &pieces, &sphere)?;
        Ok(Self { temperature, ..hard.softened(training, &sphere, run)? })
    }

    /// A Gaussian for each piece, which is its cluster and its weighted rows.
    fn of_pieces(points: &Points, pieces: &[(u32, Listed)], prior: &Shape) -> Result<Self> {
        let moments = moments_of(points, pieces)?;
        let pooled = prior.pooled(moments.iter());
        let gaussians = moments.par_iter().map(|part| Gaussian::new(part, &pooled)).collect();
        Ok(Self {
            gaussians,
            owners: pieces.iter().map(|piece| piece.0).collect(),
            temperature: 1.0,
        })
    }

    /// The mixture after steps of EM.
    fn softened(mut self, training: &Training, prior: &Shape, run: &Run) -> Result<Self> {
        let rows = (0..training.masses.len()).into_par_iter().with_min_len(64);
        let mut shares: Vec<Listed> =
            rows.map(|row| softmax(self.rivals(training.points.row(row)), 1.0)).collect();
        // A Gaussian that is out of the question now will stay so.
        shares.iter_mut().for_each(|list| list.retain(|entry| entry.1 > NEGLIGIBLE.powi(3)));
        let (won_at_first, mut agreement) = self.agreement(training, &shares);
        for step in 0..MOST_STEPS {
            run.check()?;
            run.progress(step as f64 / MOST_STEPS as f64);
            let mut pieces = Vec::from_iter(self.owners.iter().map(|&owner| (owner, Vec::new())));
            for ((row, list), mass) in (0..).zip(&shares).zip(training.masses) {
                for &(at, share) in list.iter().filter(|entry| entry.1 > NEGLIGIBLE) {
                    pieces[at as usize].1.push((row, share * mass));
                }
            }
            if pieces.iter().any(|piece| piece.1.is_empty()) {
                break;
            }
            let next = Self::of_pieces(training.points, &pieces, prior)?;
            shares.par_iter_mut().with_min_len(64).enumerate().for_each(|(row, list)| {
                if list.len() > 1 {
                    next.measure(training.points.row(row), list);
                    *list = softmax(std::mem::take(list), 1.0);
                }
            });
            let (won, now) = next.agreement(training, &shares);
            if won.iter().zip(&won_at_first).any(|(now, first)| *now < (1.0 - MOST_DRIFT) * first) {
                break;
            }
            self = next;
            if (std::mem::replace(&mut agreement, now) - now).abs() < SETTLED {
                break;
            }
        }
        Ok(self)
    }

    /// By cluster, the mass of its rows for which it is likelier than not; and the mean probability
    /// of all rows' own clusters.
    fn agreement(&self, training: &Training, shares: &[Listed]) -> (Vec<f64>, f64) {
        let (mut won, mut sum) = (vec![0.0; training.clusters.count], 0.0);
        for ((list, &label), mass) in
            shares.iter().zip(&training.clusters.labels).zip(training.masses)
        {
            let own = self.share_of(list, label);
            won[label as usize] += if own > 0.5 { *mass } else { 0.0 };
            sum += own * mass;
        }
        (won, sum / training.masses.iter().sum::<f64>())
    }

    /// The log densities of the Gaussians that might hold a point.
    fn rivals(&self, point: &[f64]) -> Listed {
        let mut rivals: Listed = (0..self.gaussians.len() as u32).map(|at| (at, 0.0)).collect();
        if rivals.len() > RIVALS {
            vectorized!(for (entry, gaussian) in rivals.iter_mut().zip(&self.gaussians) {
                entry.1 = gaussian.rough_log_density(point);
            });
            rivals.select_nth_unstable_by(RIVALS, |a, b| b.1.total_cmp(&a.1));
            rivals = rivals[..RIVALS].to_vec();
        }
        self.measure(point, &mut rivals);
        rivals
    }

    fn measure(&self, point: &[f64], listed: &mut Listed) {
        let residual = &mut [0.0; COORDINATES][..point.len()];
        vectorized!(for (at, value) in listed.iter_mut() {
            *value = self.gaussians[*at as usize].log_density(point, residual);
        });
    }

    fn add_by_cluster(&self, shares: &Listed, sums: &mut [f64]) {
        shares.iter().for_each(|&(at, share)| sums[self.owners[at as usize] as usize] += share);
    }

    fn share_of(&self, shares: &Listed, cluster: u32) -> f64 {
        shares.iter().filter(|entry| self.owners[entry.0 as usize] == cluster).map(|e| e.1).sum()
    }
}

fn moments_of(points: &Points, pieces: &[(u32, Listed)]) -> Result<Vec<Moments>> {
    pieces.par_iter().map(|piece| Moments::new(points, &piece.1)).collect()
}

/// The temperature, from 1 up, at which held-out rows best get their labels. In many columns real
/// clusters are no Gaussians, and the plain mixture is sure of its mistakes.
fn held_out_temperature(
    training: &Training,
    pieces: &[(u32, Listed)],
    prior: &Shape,
) -> Result<f64> {
    let (mut kept, mut held) = (pieces.to_vec(), Vec::new());
    for (_, rows) in &mut kept {
        let mut place = 0;
        held.extend(rows.extract_if(.., |_| {
            place += 1;
            place % FOLDS == 0
        }));
    }
    let mixture = Mixture::of_pieces(training.points, &kept, prior)?;
    let logs = |&(row, _): &(u32, f64)| mixture.rivals(training.points.row(row as usize));
    let logs: Vec<Listed> = held.par_iter().with_min_len(64).map(logs).collect();
    // The Brier score, unlike the likelihood, lets no single row decide.
    let merit = |temperature: f64| {
        let error = |(logs, &(row, mass)): (&Listed, &(u32, f64))| {
            let (label, shares) =
                (training.clusters.labels[row as usize], softmax(logs.clone(), temperature));
            let of_owner = |at: u32| mixture.share_of(&shares, mixture.owners[at as usize]);
            let squares: f64 = shares.iter().map(|&(at, share)| share * of_owner(at)).sum();
            mass * (squares - 2.0 * mixture.share_of(&shares, label))
        };
        (temperature, -logs.iter().zip(&held).map(error).sum::<f64>())
    };
    let temperatures = (0..16).map(|step| 1.25_f64.powi(step));
    Ok(first_highest(temperatures.map(merit)).map_or(1.0, |best| best.0))
}
