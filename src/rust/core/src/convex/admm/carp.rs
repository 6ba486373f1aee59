//! The CARP path: one ADMM step for each gamma, until one cluster is left.

use super::state::Admm;
use super::trail::{Stop, Trail};
use crate::Result;
use crate::data::squared_distance;
use crate::graph::Components;
use crate::tree::MergeList;

/// After this many steps without a fusion, the path looks for a stretch that it can skip.
const IDLE_STEPS: usize = 100;
/// A skip ends this factor short of the next possible fusion, so that the state can settle first.
const RUN_UP: f64 = 1e3;

#[derive(Debug, Clone, Copy)]
pub struct CarpSettings {
    /// The first gamma, and the steps taken at it.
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
    /// Centroids are kept after every such step, and after each that merges.
    pub keep_every: usize,
    pub keep_v_sizes: bool,
    pub budget_bytes: usize,
}

#[derive(Debug, PartialEq)]
pub struct CarpPath {
    pub tree: MergeList,
    /// The gamma of each step.
    pub gammas: Vec<f64>,
    /// The step, from 1, of each merge.
    pub merge_steps: Vec<u32>,
    pub stops: Vec<Stop>,
    /// False if the iterations ran out first.
    pub finished: bool,
    /// The exact solves that ran out of inner iterations.
    pub inexact: usize,
}

pub fn carp(admm: Admm, settings: CarpSettings) -> Result<CarpPath> {
    let mut path = Walk::new(admm, settings);
    path.keep()?;
    let mut idle = 0;
    while !path.open.is_empty() && path.iterations < settings.max_iterations {
        let (last, mut gamma) = path.next_gammas();
        if idle == IDLE_STEPS {
            (gamma, idle) = (gamma.max(path.earliest_fusion()? / RUN_UP), 0);
        }
        if !gamma.is_finite() {
            break;
        }
        let merged = path.advance(last, gamma)?;
        idle = if merged || path.gammas.len() <= settings.burn_in { 0 } else { idle + 1 };
        let step = path.gammas.len();
        let wanted =
            merged || (step > settings.burn_in && step.is_multiple_of(settings.keep_every));
        if wanted && path.trail.is_due(step, path.stop_size()) {
            path.keep()?;
        }
        path.admm.run.progress(path.joins.len() as f64 / path.admm.edges.slots() as f64);
    }
    if path.trail.stops.last().is_some_and(|stop| stop.step < path.gammas.len()) {
        path.keep()?;
    }
    Ok(CarpPath {
        tree: path.tree(),
        finished: path.open.is_empty(),
        gammas: path.gammas,
        merge_steps: path.merge_steps,
        stops: path.trail.stops,
        inexact: path.inexact,
    })
}

struct Walk<'a> {
    admm: Admm<'a>,
    settings: CarpSettings,
    /// Of slots.
    clusters: Components,
    /// The edges between different clusters.
    open: Vec<u32>,
    /// Of rows.
    joins: Vec<(u32, u32)>,
    merge_steps: Vec<u32>,
    gammas: Vec<f64>,
    trail: Trail,
    iterations: usize,
    inexact: usize,
    /// The squared change at which an exact solve ends.
    settled: f64,
}

impl<'a> Walk<'a> {
    fn new(admm: Admm<'a>, settings: CarpSettings) -> Self {
        let (slots, edges) = (admm.edges.slots(), admm.edges.len());
        let squares: f64 = admm.x.flat().iter().map(|x| x * x).sum();
        Self {
            clusters: Components::singletons(slots),
            open: (0..edges as u32).collect(),
            joins: Vec::new(),
            merge_steps: Vec::new(),
            gammas: Vec::new(),
            trail: Trail::new(settings.budget_bytes),
            iterations: 0,
            inexact: 0,
            settled: settings.tolerance * squares * edges as f64 / slots as f64,
            admm,
            settings,
        }
    }

    /// The last step's gamma, and the next one's.
    fn next_gammas(&self) -> (f64, f64) {
        let settings = &self.settings;
        let last = self.gammas.last().copied().unwrap_or(settings.epsilon);
        let growth = match settings.back_track {
            _ if self.gammas.len() < settings.burn_in.max(1) => 1.0,
            false => settings.growth,
            true if self.joins.is_empty() => settings.initial_growth,
            true => settings.small_growth,
        };
        (last, last * growth)
    }

    /// Takes a step, to `gamma` or with back-tracking to less. True if clusters merged.
    fn advance(&mut self, last: f64, mut gamma: f64) -> Result<bool> {
        if !self.settings.exact {
            self.iterations += 1;
            self.admm.step()?;
        }
        let mut fused = self.fused_at(gamma)?;
        if self.settings.back_track && self.merges_several(&fused) {
            let mut lower = last;
            for _ in 0..self.settings.max_bisections {
                let middle = lower.midpoint(gamma);
                let trial = self.fused_at(middle)?;
                if trial.is_empty() {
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
        self.gammas.push(gamma);
        self.merge(&mut fused);
        Ok(!fused.is_empty())
    }

    /// The open edges that fuse at `gamma`.
    fn fused_at(&mut self, gamma: f64) -> Result<Vec<u32>> {
        if self.settings.exact {
            self.converge(gamma)?;
        }
        Ok(self
            .open
            .iter()
            .copied()
            .filter(|&edge| self.admm.is_fused(edge as usize, gamma))
            .collect())
    }

    fn converge(&mut self, gamma: f64) -> Result<()> {
        for inner in 0..self.settings.max_inner_iterations {
            self.iterations += 1;
            let change = self.admm.step()?;
            self.admm.set_gamma(gamma);
            // The first step still belongs to the last gamma.
            if inner > 0 && change <= self.settled {
                return Ok(());
            }
        }
        self.inexact += 1;
        Ok(())
    }

    fn merges_several(&mut self, edges: &[u32]) -> bool {
        let mut pairs = edges.iter().map(|&edge| {
            let [a, b] = self.admm.edges.ends[edge as usize].map(|slot| self.clusters.root(slot));
            (a.min(b), a.max(b))
        });
        pairs.next().is_some_and(|first| pairs.any(|pair| pair != first))
    }

    /// Fusions of one step are ordered by how close their edges were before it.
    fn merge(&mut self, fused: &mut [u32]) {
        let Admm { edges, sizes, .. } = &self.admm;
        fused.sort_by(|&a, &b| sizes[a as usize].earlier_v.total_cmp(&sizes[b as usize].earlier_v));
        for &edge in fused.iter() {
            let [a, b] = edges.ends[edge as usize];
            if self.clusters.join(a, b) {
                self.joins.push((edges.row[a as usize], edges.row[b as usize]));
                self.merge_steps.push(self.gammas.len() as u32);
            }
        }
        if !fused.is_empty() {
            self.open.retain(|&edge| {
                let [a, b] = edges.ends[edge as usize];
                self.clusters.root(a) != self.clusters.root(b)
            });
        }
    }

    fn tree(&self) -> MergeList {
        MergeList::from_joins(self.admm.edges.slots(), self.joins.iter().copied())
    }

    /// By slot.
    fn labels(&self) -> Vec<u32> {
        let by_row = self.tree().labels_after(self.joins.len());
        self.admm.edges.row.iter().map(|&row| by_row[row as usize]).collect()
    }

    fn stop_size(&self) -> usize {
        let v_sizes = if self.settings.keep_v_sizes { self.admm.edges.len() } else { 0 };
        self.clusters.count() * self.admm.columns() + v_sizes
    }

    fn keep(&mut self) -> Result<()> {
        let (admm, clusters) = (&self.admm, self.clusters.count());
        let mut centroids = admm.cluster_means(&admm.u, &self.labels(), clusters)?;
        admm.to_users_units(&mut centroids);
        let mut v_sizes = Vec::new();
        if self.settings.keep_v_sizes {
            let mut edges: Vec<usize> = (0..admm.edges.len()).collect();
            edges.sort_by_cached_key(|&edge| {
                let [a, b] = admm.edges.ends[edge].map(|slot| admm.edges.row[slot as usize]);
                (a.min(b), a.max(b))
            });
            let size =
                |edge| admm.unit * admm.projection.norm.of(admm.v_and_z(edge).map(|(v, _)| v));
            v_sizes.extend(edges.into_iter().map(size));
        }
        self.trail.push(Stop { step: self.gammas.len(), clusters, centroids, v_sizes });
        Ok(())
    }

    /// A gamma below which no clusters can meet: each column of a centroid is within
    /// `gamma * summed weights / size` of the cluster's mean.
    fn earliest_fusion(&self) -> Result<f64> {
        let (admm, labels, count) = (&self.admm, self.labels(), self.clusters.count());
        let means = admm.cluster_means(&admm.x, &labels, count)?;
        let mean = |label: usize| &means[label * admm.columns()..][..admm.columns()];
        let ends =
            |edge: u32| admm.edges.ends[edge as usize].map(|slot| labels[slot as usize] as usize);
        let (mut pulls, mut sizes) = (vec![0.0; count], vec![0.0; count]);
        labels.iter().for_each(|&label| sizes[label as usize] += 1.0);
        for &edge in &self.open {
            ends(edge)
                .into_iter()
                .for_each(|label| pulls[label] += admm.edges.weight[edge as usize]);
        }
        let meeting = |&edge: &u32| {
            let [a, b] = ends(edge);
            let gap = (squared_distance(mean(a), mean(b)) / admm.columns() as f64).sqrt();
            gap / (pulls[a] / sizes[a] + pulls[b] / sizes[b])
        };
        Ok(admm.unit * self.open.iter().map(meeting).fold(f64::INFINITY, f64::min))
    }
}
