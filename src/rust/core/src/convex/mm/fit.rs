//! What a run keeps: a record for each lambda, the fusions, and centroids in compact form.

use super::problem::Problem;
use super::solution::{Join, Outcome, Snapshot, Solution};
use crate::Result;
use crate::run::{Run, memory};
use crate::tree::MergeList;
use rayon::prelude::*;

/// One recorded lambda.
#[derive(Debug, PartialEq)]
pub struct Record {
    pub clusters: usize,
    pub outcome: Outcome,
}

/// The result of a path or a target search.
#[derive(Debug, PartialEq)]
pub struct Fit {
    pub records: Vec<Record>,
    /// The distance under which centroids fuse, in the user's units.
    pub fusion_distance: f64,
    joins: Vec<Join>,
    /// The kept centroids, each with the number of its record.
    snapshots: Vec<(usize, Snapshot)>,
    /// When there are this many snapshots, every second one is dropped.
    snapshot_limit: usize,
    snapshot_stride: usize,
    rows: usize,
    origin: Vec<f64>,
    unit: f64,
}

impl Fit {
    /// The fit keeps centroids for at most `snapshot_limit` evenly spread records, the last too.
    pub(super) fn new(problem: &Problem, snapshot_limit: usize) -> Self {
        Self {
            records: Vec::new(),
            fusion_distance: problem.fusion_distance * problem.unit,
            joins: Vec::new(),
            snapshots: Vec::new(),
            snapshot_limit,
            snapshot_stride: 1,
            rows: problem.rows,
            origin: problem.origin.clone(),
            unit: problem.unit,
        }
    }

    /// Adds a record. `solution` must have been solved onwards from the one recorded last.
    pub(super) fn record(&mut self, solution: &Solution) -> Result<()> {
        self.joins.extend_from_slice(&solution.joins[self.joins.len()..]);
        if self.snapshot_limit > 0 {
            self.make_room();
            let snapshot = Snapshot::of(solution, self.origin.len())?;
            memory::push(&mut self.snapshots, (self.records.len(), snapshot))?;
        }
        let (clusters, outcome) = (solution.count(), solution.outcome.clone());
        memory::push(&mut self.records, Record { clusters, outcome })
    }

    fn make_room(&mut self) {
        self.snapshots.pop_if(|(record, _)| *record % self.snapshot_stride != 0);
        if self.snapshot_limit == 1 {
            self.snapshots.clear();
        }
        while self.snapshots.len() >= self.snapshot_limit {
            self.snapshot_stride *= 2;
            self.snapshots.retain(|(record, _)| record % self.snapshot_stride == 0);
        }
    }

    pub fn tree(&self) -> MergeList {
        MergeList::from_joins(self.rows, self.joins.iter().map(|join| join.rows))
    }

    /// The lambda of each merge of the tree.
    pub fn heights(&self) -> impl ExactSizeIterator<Item = f64> {
        self.joins.iter().map(|join| join.lambda)
    }

    /// The records whose centroids were kept.
    pub fn records_with_centroids(&self) -> impl ExactSizeIterator<Item = usize> {
        self.snapshots.iter().map(|&(record, _)| record)
    }

    /// The shape of all kept centroids, stacked: (kept records x rows) x columns.
    pub fn centroid_shape(&self) -> (usize, usize) {
        (self.snapshots.len() * self.rows, self.origin.len())
    }

    /// Writes every row's centroid at each kept record, in the user's units. `out` is column-major.
    pub fn write_centroids(&self, out: &mut [f64], run: &Run) -> Result<()> {
        let mut blocks: Vec<Vec<&mut [f64]>> = self.snapshots.iter().map(|_| Vec::new()).collect();
        for (number, block) in out.chunks_exact_mut(self.rows).enumerate() {
            blocks[number % self.snapshots.len()].push(block);
        }
        let tasks = blocks.into_par_iter().zip(&self.snapshots);
        tasks.try_for_each(|(columns, (_, snapshot))| {
            let cluster_of = snapshot.cluster_of_rows(&self.joins, self.rows);
            for (column, block) in columns.into_iter().enumerate() {
                for (value, &cluster) in block.iter_mut().zip(&cluster_of) {
                    let ours = snapshot.centroids[cluster as usize * snapshot.columns + column];
                    *value = self.origin[column] + self.unit * ours;
                }
            }
            run.check()
        })
    }
}
