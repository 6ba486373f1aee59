//! The CARP path: one ADMM step for each gamma, until one cluster is left.

use super::fusions::{FusionTree, Fusions};
use super::snapshots::{Snapshot, Snapshots};
use super::solver::{Admm, Partition};
use crate::Result;
use crate::run::memory;

/// After this many steps without a fusion, the path looks for a stretch that it can skip.
const IDLE_STEPS: usize = 100;
/// A skip ends this factor short of the next possible fusion, so that the state can settle first.
const SKIP_MARGIN: f64 = 1e3;

#[derive(Debug, Clone, Copy)]
pub struct CarpSettings {
    /// The first gamma. The path takes `burn_in` steps at it.
    pub epsilon: f64,
    pub burn_in: usize,
    /// The factor by which gamma grows.
    pub growth: f64,
    /// Whether a step that makes several merges is shortened. The growth is then `initial_growth`
    /// until the first merge, and `small_growth` after it.
    pub back_track: bool,
    pub initial_growth: f64,
    pub small_growth: f64,
    pub max_bisections: usize,
    /// Whether each gamma is iterated until the mean squared change is under `tolerance` times the
    /// data's mean square.
    pub exact: bool,
    pub tolerance: f64,
    pub max_inner_iterations: usize,
    pub max_iterations: usize,
    /// Centroids are kept at each multiple of this many steps, and after each step that merges.
    pub keep_every: usize,
    pub keep_v_sizes: bool,
    pub budget_bytes: usize,
}

#[derive(Debug, PartialEq)]
pub struct CarpPath {
    /// The tree of each side.
    pub trees: Vec<FusionTree>,
    /// The gamma of each step.
    pub gammas: Vec<f64>,
    pub snapshots: Vec<Snapshot>,
    /// False if the iterations ran out first.
    pub finished: bool,
    /// The number of exact solves that ran out of inner iterations.
    pub inexact: usize,
}

/// Follows the path until each side is fused, or the iterations run out.
pub fn carp(admm: Admm, settings: CarpSettings) -> Result<CarpPath> {
    let mut path = PathState::new(admm, settings);
    path.take_snapshot()?;
    let mut idle = 0;
    while !path.is_finished() && path.iterations < settings.max_iterations {
        let (last, mut gamma) = path.next_gammas();
        if idle == IDLE_STEPS {
            (gamma, idle) = (gamma.max(path.earliest_fusion()? / SKIP_MARGIN), 0);
        }
        if !gamma.is_finite() {
            break;
        }
        let merged = path.advance(last, gamma)?;
        idle = if merged || path.gammas.len() <= settings.burn_in { 0 } else { idle + 1 };
        let step = path.gammas.len();
        let wanted =
            merged || (step > settings.burn_in && step.is_multiple_of(settings.keep_every));
        if wanted && path.snapshots.is_due(step, path.snapshot_size()) {
            path.take_snapshot()?;
        }
        path.admm.run.progress(1.0 - path.sides[0].count() as f64 / path.admm.rows() as f64);
    }
    if path.snapshots.kept.last().is_some_and(|snapshot| snapshot.step < path.gammas.len()) {
        path.take_snapshot()?;
    }
    Ok(CarpPath {
        trees: path.sides.iter().map(Fusions::tree).collect(),
        finished: path.is_finished(),
        gammas: path.gammas,
        snapshots: path.snapshots.kept,
        inexact: path.inexact,
    })
}

/// A path that is being followed.
struct PathState<'a> {
    admm: Admm<'a>,
    settings: CarpSettings,
    sides: Vec<Fusions>,
    gammas: Vec<f64>,
    snapshots: Snapshots,
    iterations: usize,
    inexact: usize,
    /// The squared change at which an exact solve ends.
    least_change: f64,
}

impl<'a> PathState<'a> {
    fn new(mut admm: Admm<'a>, settings: CarpSettings) -> Self {
        if settings.exact {
            admm.take_long_steps();
        }
        let squares: f64 = admm.x.flat().iter().map(|x| x * x).sum();
        let edges_per_slot: f64 =
            admm.sides.iter().map(|side| side.edges.len() as f64 / side.edges.slots() as f64).sum();
        Self {
            sides: admm.sides.iter().map(Fusions::new).collect(),
            gammas: Vec::new(),
            snapshots: Snapshots::new(settings.budget_bytes),
            iterations: 0,
            inexact: 0,
            least_change: settings.tolerance * squares * edges_per_slot,
            admm,
            settings,
        }
    }

    fn is_finished(&self) -> bool {
        self.sides.iter().all(Fusions::is_finished)
    }

    /// The last step's gamma, and the next one's.
    fn next_gammas(&self) -> (f64, f64) {
        let settings = &self.settings;
        let last = self.gammas.last().copied().unwrap_or(settings.epsilon);
        let growth = match settings.back_track {
            _ if self.gammas.len() < settings.burn_in.max(1) => 1.0,
            false => settings.growth,
            true if !self.sides.iter().any(Fusions::has_merged) => settings.initial_growth,
            true => settings.small_growth,
        };
        (last, last * growth)
    }

    /// Steps to `gamma`, or to less with back-tracking. Returns whether any clusters merged.
    fn advance(&mut self, last: f64, mut gamma: f64) -> Result<bool> {
        if !self.settings.exact {
            self.iterations += 1;
            self.admm.step(false)?;
        }
        let mut fused = self.fused_at(gamma)?;
        if self.settings.back_track && self.merges_several(&fused) {
            let mut lower = last;
            for _ in 0..self.settings.max_bisections {
                let middle = lower.midpoint(gamma);
                let trial = self.fused_at(middle)?;
                if trial.iter().all(Vec::is_empty) {
                    lower = middle;
                    continue;
                }
                (gamma, fused) = (middle, trial);
                if !self.merges_several(&fused) {
                    break;
                }
            }
        }
        self.admm.set_gamma(gamma);
        memory::push(&mut self.gammas, gamma)?;
        for ((fusions, side), edges) in self.sides.iter_mut().zip(&self.admm.sides).zip(&mut fused)
        {
            fusions.merge(side, edges, self.gammas.len());
        }
        Ok(!fused.iter().all(Vec::is_empty))
    }

    /// For each side, the edges between clusters that fuse at `gamma`.
    fn fused_at(&mut self, gamma: f64) -> Result<Vec<Vec<u32>>> {
        if self.settings.exact {
            self.converge(gamma)?;
        }
        let sides = self.sides.iter().zip(&self.admm.sides);
        Ok(sides.map(|(fusions, side)| fusions.fused_at(side, self.admm.radius(gamma))).collect())
    }

    fn converge(&mut self, gamma: f64) -> Result<()> {
        for inner in 0..self.settings.max_inner_iterations {
            self.iterations += 1;
            let change = self.admm.step(true)?;
            self.admm.set_gamma(gamma);
            // The first step still belongs to the last gamma.
            if inner > 0 && change <= self.least_change {
                return Ok(());
            }
        }
        self.inexact += 1;
        Ok(())
    }

    fn merges_several(&mut self, fused: &[Vec<u32>]) -> bool {
        let sides = self.sides.iter_mut().zip(&self.admm.sides).zip(fused);
        sides.map(|((fusions, side), edges)| fusions.merges_up_to_two(side, edges)).sum::<usize>()
            > 1
    }

    fn partitions(&self) -> Vec<Partition> {
        self.sides
            .iter()
            .zip(&self.admm.sides)
            .map(|(fusions, side)| fusions.partition(side))
            .collect()
    }

    fn snapshot_size(&self) -> usize {
        let edges: usize = self.admm.sides.iter().map(|side| side.edges.len()).sum();
        let width = self.sides.get(1).map_or(self.admm.columns(), Fusions::count);
        self.sides[0].count() * width + if self.settings.keep_v_sizes { edges } else { 0 }
    }

    fn take_snapshot(&mut self) -> Result<()> {
        let admm = &self.admm;
        let mut centroids = admm.block_means(&admm.u, &self.partitions())?;
        admm.to_users_units(&mut centroids);
        let wanted = admm.sides.iter().filter(|_| self.settings.keep_v_sizes);
        let v_sizes =
            wanted.map(|side| side.v_sizes().iter().map(|size| size * admm.unit).collect());
        let clusters = self.sides.iter().map(Fusions::count).collect();
        self.snapshots.push(Snapshot {
            step: self.gammas.len(),
            clusters,
            centroids,
            v_sizes: v_sizes.collect(),
        });
        Ok(())
    }

    /// A gamma below which no clusters can meet.
    fn earliest_fusion(&self) -> Result<f64> {
        let mut earliest = f64::INFINITY;
        for (number, (fusions, side)) in self.sides.iter().zip(&self.admm.sides).enumerate() {
            // The other side's penalty can close any gap except that between means over that side.
            let mut partitions = self.partitions();
            for (_, other) in
                partitions.iter_mut().enumerate().filter(|&(other, _)| other != number)
            {
                *other = Partition { labels: vec![0; other.labels.len()], count: 1 };
            }
            let means = self.admm.block_means(&self.admm.x, &partitions)?;
            earliest = earliest.min(fusions.earliest_meeting(side, &partitions[number], &means));
        }
        Ok(self.admm.unit * earliest)
    }
}
