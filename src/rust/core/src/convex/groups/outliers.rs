//! How far out each row is, against the other rows of its cluster.

use super::labels::members_by_label;
use super::sample::Sample;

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
    /// Scores all rows. `radii` and `labels` are by sampled row.
    pub(super) fn find(radii: &[f64], sample: &Sample, labels: &[u32], min_size: f64) -> Self {
        let limits = |rows: &Vec<u32>| {
            let mut own: Vec<f64> = rows.iter().map(|&row| radii[row as usize]).collect();
            let [low, median, high] = [0.25, 0.5, 0.75].map(|share| quantile(&mut own, share));
            (median, (high / median * (high / low).powf(FENCE)).max(LEAST_OUTLYING_SCORE))
        };
        let limits: Vec<_> = members_by_label(labels).iter().map(limits).collect();
        let judge = |(row, &place): (usize, &u32)| {
            let place = place as usize;
            let (median, fence) = limits[labels[place] as usize];
            // Enough copies are a group in themselves, however far from others.
            let is_group = sample.copies[place] >= min_size;
            let radius = if is_group { radii[place].min(median) } else { radii[place] };
            let score =
                radius.max(sample.distances.get(row).map_or(0.0, |&d| f64::from(d))) / median;
            (score, score > fence)
        };
        let (scores, is_outlier) = sample.nearest.iter().enumerate().map(judge).unzip();
        Self { scores, is_outlier }
    }
}

/// The rows whose radius is at most `limit` times the median of those with their label.
pub(super) fn typical_rows(radii: &[f64], labels: &[u32], limit: f64) -> Vec<u32> {
    let median = |rows: &Vec<u32>| {
        quantile(&mut rows.iter().map(|&row| radii[row as usize]).collect::<Vec<_>>(), 0.5)
    };
    let medians: Vec<f64> = members_by_label(labels).iter().map(median).collect();
    let is_typical =
        |&row: &u32| radii[row as usize] <= limit * medians[labels[row as usize] as usize];
    (0..radii.len() as u32).filter(is_typical).collect()
}

/// The value that this share of `values` is below.
fn quantile(values: &mut [f64], share: f64) -> f64 {
    let place = (share * (values.len() - 1) as f64).round() as usize;
    *values.select_nth_unstable_by(place, f64::total_cmp).1
}
