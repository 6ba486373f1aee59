//! Redraws the borders of clusters that overlap, by a Gaussian for each.
//!
//! The graph puts a border where its edges happen to be weak, and cannot tell a wide cluster from a
//! tight one. A Gaussian uses all of a cluster's rows, but it is wrong for a bent shape.

use super::cells::Cells;
use super::constants::{CUT_GROWTH, ROWS_PER_COLUMN};
use super::covariance::{each_block, scatter, shrunk};
use super::geometry::means;
use super::graph::Graph;
use super::partition::Partition;
use crate::Result;
use crate::run::{Run, memory, stop_if_cancelled};
use faer::{Mat, Scale, Side};
use rayon::prelude::*;

/// Each step moves a border by one neighbourhood at most, and later steps move few rows.
const MOST_STEPS: usize = 5;

/// The `clusters` with new borders, none of which crosses from one of the `parts` to another.
///
/// A cluster keeps its old border if the new one cuts much more of the graph.
pub fn redrawn(
    cells: &Cells,
    clusters: &Partition,
    parts: &Partition,
    run: &Run,
) -> Result<Partition> {
    let (graph, mut moved) = (cells.graph.within(parts)?, clusters.clone());
    for _ in 0..MOST_STEPS {
        run.check()?;
        let labels = likeliest(cells, &graph, &moved)?;
        if labels == moved.labels || Partition::new(labels.clone()).count < moved.count {
            break;
        }
        moved.labels = labels;
    }
    let (before, after) = (graph.contract(clusters)?, graph.contract(&moved)?);
    let fits = |own| after.degree(own) <= CUT_GROWTH * before.degree(own);
    let fits: Vec<bool> = (0..clusters.count).map(fits).collect();
    let label =
        |(&old, new): (&u32, u32)| if fits[old as usize] && fits[new as usize] { new } else { old };
    Ok(Partition::new(clusters.labels.iter().zip(moved.labels).map(label).collect()))
}

/// The likeliest cluster of each cell, among its own and those that it touches in the `graph`.
fn likeliest(cells: &Cells, graph: &Graph, clusters: &Partition) -> Result<Vec<u32>> {
    let (points, masses) = (&cells.centres, &cells.masses);
    let (centres, totals) = (means(points, masses, clusters)?, clusters.totals(masses));
    let (members, contested) = (clusters.members()?, contested(graph, clusters)?);
    let scatter_of = |own: usize| scatter(points, masses, members.of(own), centres.row(own));
    let zero = Mat::zeros(points.columns(), points.columns());
    let all = (0..clusters.count).fold(zero, |sum, own| sum + scatter_of(own));
    let pooled = shrunk(all, totals.iter().sum());
    let prior = ROWS_PER_COLUMN * points.columns() as f64;
    let log_densities = |(own, rivals): (usize, &Vec<u32>)| {
        let mut logs = Vec::new();
        if rivals.is_empty() {
            return logs;
        }
        let covariance = (scatter_of(own) + &pooled * Scale(prior)) / (totals[own] + prior);
        // Only clusters without any spread have no factor, and then no cell moves.
        let Ok(factor) = covariance.llt(Side::Lower) else { return logs };
        let volume: f64 = factor.L().diagonal().column_vector().iter().map(|x| x.ln()).sum();
        each_block(points, rivals, centres.row(own), |_, residuals| {
            let mut whitened = residuals.to_owned();
            factor.L().solve_lower_triangular_in_place(&mut whitened);
            let squares = whitened.col_iter().map(|point| point.squared_norm_l2());
            logs.extend(squares.map(|square| totals[own].ln() - volume - square / 2.0));
        });
        logs
    };
    let logs: Vec<Vec<f64>> = contested.par_iter().enumerate().map(log_densities).collect();
    let (mut labels, mut best) = (clusters.labels.clone(), vec![f64::MIN; cells.count()]);
    for (own, (rivals, logs)) in (0..).zip(contested.iter().zip(logs)) {
        for (cell, log) in rivals.iter().map(|&cell| cell as usize).zip(logs) {
            if log > best[cell] {
                (best[cell], labels[cell]) = (log, own);
            }
        }
    }
    Ok(labels)
}

/// For each cluster, the cells on either side of its border.
fn contested(graph: &Graph, clusters: &Partition) -> Result<Vec<Vec<u32>>> {
    let mut lists = vec![Vec::new(); clusters.count];
    for cell in 0..graph.nodes() {
        stop_if_cancelled(cell);
        let others = graph.edges_of(cell).iter().map(|edge| clusters.of(edge.to as usize));
        for other in others.filter(|&other| other != clusters.of(cell)) {
            for cluster in [other, clusters.of(cell)] {
                if lists[cluster].last() != Some(&(cell as u32)) {
                    memory::push(&mut lists[cluster], cell as u32)?;
                }
            }
        }
    }
    Ok(lists)
}
