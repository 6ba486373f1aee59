//! A clusterpath that is solved only as tightly as the order of its fusions needs.

use super::clusters::Clusters;
use super::fusion::Fuser;
use super::penalty::{ClosePair, Scratch, evaluate};
use super::solution::Join;
use super::step::advance;
use crate::Result;
use crate::data::{Points, squared_distance};
use crate::graph::Weights;
use crate::run::{Run, use_threads};
use rayon::prelude::*;

/// Two centroids fuse when their distance is this share of that between their clusters' means. A
/// fixed distance would fuse all of a dense cluster before a sparse one had begun to fuse.
const FUSION_SHARE: f64 = 0.1;
/// Rounding can keep centroids this far apart for ever, in data of magnitude 1.
const LEAST_DISTANCE: f64 = 1e-13;
const STEPS_PER_LAMBDA: usize = 5;
/// This is longer than the plain step of 1, and short enough that centroids never swap places.
const STEP_LENGTH: f64 = 1.4;
/// Lambda grows quickly while there are many clusters, and slowly for the fusions that matter.
const FAST_GROWTH: f64 = 1.25;
const SLOW_GROWTH: f64 = 1.08;
const FEW_CLUSTERS: usize = 200;

/// Lambda is in units of the rows' root mean square distance from their mean, and the loss in
/// units of their sum of squares.
#[derive(Debug, Default, PartialEq)]
pub struct CoarsePath {
    pub joins: Vec<Join>,
    pub lambdas: Vec<f64>,
    pub clusters: Vec<usize>,
    pub losses: Vec<f64>,
}

/// Follows the path until each component of the graph is one cluster.
///
/// Each row's squared error counts in proportion to the sum of its weights. All rows then move at
/// a like speed, so an outlier fuses early, and the top of the tree is left to real groups.
pub fn coarse_path(mut points: Points, weights: &Weights, run: &Run) -> Result<CoarsePath> {
    points.standardise();
    let rows = points.rows();
    let degree = |row: u32| weights.edges_of(row as usize).1.iter().sum::<f64>();
    let degrees = (0..rows as u32).map(degree);
    let least = degrees.filter(|&sum| sum > 0.0).fold(f64::MAX, f64::min);
    let mut clusters = Clusters::singletons(&points, weights, least)?;
    clusters.size = clusters.row.iter().map(|&row| (degree(row) / least).max(1.0)).collect();
    let origin = vec![0.0; points.columns()];
    let spread = (points.sum_of_squares_about(&origin) / rows as f64).sqrt().max(LEAST_DISTANCE);
    let total = clusters.size.iter().sum::<f64>() * spread * spread;

    let squared_limit = |clusters: &Clusters, a: usize, b: usize| {
        let apart = squared_distance(clusters.mean.row(a), clusters.mean.row(b));
        FUSION_SHARE * FUSION_SHARE * apart + LEAST_DISTANCE * LEAST_DISTANCE
    };
    let (mut fuser, mut scratch) = (Fuser::new(rows), Scratch::default());
    let mut path = CoarsePath::default();
    let (mut strength, mut is_idle) = (0.0_f64, true);
    while clusters.edges.entries() > 0 {
        if is_idle {
            // Tiny weights leave gaps of many orders of magnitude in which nothing happens.
            strength = strength.max(0.5 * clusters.earliest_fusion(LEAST_DISTANCE));
        }
        strength *= if clusters.count > FEW_CLUSTERS { FAST_GROWTH } else { SLOW_GROWTH };
        let lambda = strength / spread;
        let parallel = use_threads(clusters.step_nanoseconds());
        let mut loss = 0.0;
        for _ in 0..STEPS_PER_LAMBDA {
            run.check()?;
            evaluate(&mut clusters, None, LEAST_DISTANCE, parallel, &mut scratch);
            loss = clusters.loss(strength) / total;
            advance(&mut clusters, strength, STEP_LENGTH, parallel);
        }
        let mut close = close_pairs(&clusters, squared_limit);
        is_idle = close.is_empty();
        if !is_idle {
            let record = |a, b| path.joins.push(Join { rows: (a, b), lambda });
            fuser.fuse(&mut clusters, &mut close, squared_limit, record)?;
            clusters.pack_if_sparse()?;
            path.lambdas.push(lambda);
            path.clusters.push(clusters.count);
            path.losses.push(loss);
            run.progress(path.joins.len() as f64 / rows as f64);
        }
    }
    Ok(path)
}

/// Lists the pairs of neighbours within `squared_limit`, with each squared distance as its share.
fn close_pairs(
    clusters: &Clusters,
    squared_limit: impl Fn(&Clusters, usize, usize) -> f64 + Sync,
) -> Vec<ClosePair> {
    let squared_limit = &squared_limit;
    let pairs_of = |a: usize| {
        let later = clusters.edges.others(a).iter().filter(move |&&b| b as usize > a);
        later.filter_map(move |&b| {
            let apart =
                squared_distance(clusters.centroid.row(a), clusters.centroid.row(b as usize));
            let squared = apart / squared_limit(clusters, a, b as usize);
            (squared <= 1.0).then_some(ClosePair { squared, slots: [a as u32, b] })
        })
    };
    (0..clusters.slots()).into_par_iter().with_min_len(512).flat_map_iter(pairs_of).collect()
}
