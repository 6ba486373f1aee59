//! How far out each row is, against the other rows of its cluster.

use super::partition::Partition;
use crate::Result;
use crate::data::select::at_position;

/// Tukey's fence for far-out values, in interquartile ranges of the logarithm of the score.
const FENCE: f64 = 3.0;
/// On a lattice most rows have the very same score, and the fence would mark every edge row.
const LEAST_OUTLYING_SCORE: f64 = 1.5;

/// Each row's score as an outlier, and whether it passes the fence.
pub struct Outliers {
    /// By row: the radius of its neighbourhood, over the median radius in its cluster.
    pub scores: Vec<f64>,
    pub is_outlier: Vec<bool>,
}

impl Outliers {
    /// Scores all rows. `radii` and `clusters` are by distinct row, and `of_row` leads to those.
    pub(super) fn find(radii: &[f64], clusters: &Partition, of_row: &Partition) -> Result<Self> {
        let members = clusters.members()?;
        let limits = |cluster: usize| {
            let mut own: Vec<f64> =
                members.of(cluster).iter().map(|&row| radii[row as usize]).collect();
            let [low, median, high] = [0.25, 0.5, 0.75].map(|share| {
                let place = (share * (own.len() - 1) as f64).round();
                at_position(&mut own, place)
            });
            (median, (high / median * (high / low).powf(FENCE)).max(LEAST_OUTLYING_SCORE))
        };
        let limits: Vec<_> = (0..clusters.count).map(limits).collect();
        let judge = |&place: &u32| {
            let (median, fence) = limits[clusters.of(place as usize)];
            let score = radii[place as usize] / median;
            (score, score > fence)
        };
        let (scores, is_outlier) = of_row.labels.iter().map(judge).unzip();
        Ok(Self { scores, is_outlier })
    }
}
