//! The state of the solver at one lambda, and a compact copy of its centroids.

use super::clusters::Clusters;
use crate::Result;
use crate::run::memory;

/// How the minimisation at one lambda went, in the user's units.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Outcome {
    pub lambda: f64,
    pub loss: f64,
    pub iterations: usize,
    /// False when `max_iterations` ended it.
    pub converged: bool,
    /// When traced: the loss at the start and after each step.
    pub losses: Vec<f64>,
    /// When traced: the Frobenius norm of each step's change in the rows' centroids.
    pub norms: Vec<f64>,
}

/// The clusters at one lambda, and the fusions that led to them.
#[derive(Clone)]
pub struct Solution {
    pub(super) clusters: Clusters,
    pub(super) joins: Vec<Join>,
    pub(super) outcome: Outcome,
}

impl Solution {
    pub(super) fn count(&self) -> usize {
        self.clusters.count
    }

    pub(super) fn lambda(&self) -> f64 {
        self.outcome.lambda
    }

    /// False once each component of the graph is one cluster.
    pub(super) fn can_fuse(&self) -> bool {
        self.clusters.edges.entries() > 0
    }
}

/// A fusion of the clusters that hold these two rows, at this lambda.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Join {
    pub rows: (u32, u32),
    pub lambda: f64,
}

/// One centroid for each cluster of a solution.
#[derive(Debug, PartialEq)]
pub(super) struct Snapshot {
    /// One row of each cluster. It is the first of the pair in every join that it has been in.
    rows: Vec<u32>,
    /// clusters x columns
    pub centroids: Vec<f64>,
    pub columns: usize,
}

impl Snapshot {
    pub fn of(solution: &Solution, columns: usize) -> Result<Self> {
        let clusters = &solution.clusters;
        let mut rows = memory::reserved(clusters.count)?;
        let mut centroids = memory::reserved(clusters.count * columns)?;
        for slot in clusters.occupied() {
            rows.push(clusters.row[slot]);
            centroids.extend_from_slice(&clusters.centroid.row(slot)[..columns]);
        }
        Ok(Self { rows, centroids, columns })
    }

    /// Each row's position in `self.rows`. `joins` may run on past this snapshot.
    pub fn cluster_of_rows(&self, joins: &[Join], rows: usize) -> Vec<u32> {
        let mut cluster_of = vec![0; rows];
        for (cluster, &row) in (0..).zip(&self.rows) {
            cluster_of[row as usize] = cluster;
        }
        for &Join { rows: (keeper, other), .. } in joins[..rows - self.rows.len()].iter().rev() {
            cluster_of[other as usize] = cluster_of[keeper as usize];
        }
        cluster_of
    }

    /// Each row's centroid, as rows x columns.
    pub fn by_row(&self, joins: &[Join], rows: usize) -> Vec<f64> {
        let centroid = |cluster| &self.centroids[cluster as usize * self.columns..][..self.columns];
        let clusters = self.cluster_of_rows(joins, rows).into_iter();
        clusters.flat_map(centroid).copied().collect()
    }
}
