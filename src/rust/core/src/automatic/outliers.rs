//! How far out each row is, against the other rows of its cluster.

use super::constants::GAP;
use super::partition::Partition;
use super::rows::Rows;
use crate::Result;
use crate::data::select::{at_position, median};
use crate::graph::Neighbourhoods;
use crate::graph::neighbours::Neighbour;
use rayon::prelude::*;

/// Tukey's fence for far-out values, in interquartile ranges of the logarithm of the score.
const FENCE: f64 = 3.0;
/// On a lattice most rows have the very same score, and the fence would mark every edge row.
const LEAST_OUTLYING_SCORE: f64 = 1.5;

/// Each row's score as an outlier, and whether it is one.
pub struct Outliers {
    /// By row: the radius of its neighbourhood, over the median radius in its cluster. The radius
    /// of a [remote](Place::Remote) row spans its gap.
    pub scores: Vec<f64>,
    /// Whether the score passes the fence, or the row is remote.
    pub is_outlier: Vec<bool>,
}

impl Outliers {
    /// Scores all rows. `clusters` are of the distinct `rows`, and `of_row` leads to those.
    pub(super) fn find(rows: &Rows, clusters: &Partition, of_row: &Partition) -> Result<Self> {
        let members = clusters.members()?;
        let limits = |cluster: usize| {
            let own = members.of(cluster).iter().map(|&row| row as usize);
            let mut radii: Vec<f64> = own.clone().map(|row| rows.radii[row]).collect();
            let [low, median, high] = [0.25, 0.5, 0.75].map(|share| {
                let place = (share * (radii.len() - 1) as f64).round();
                at_position(&mut radii, place)
            });
            // A remote set that is a cluster of its own is no outlier.
            let has_bulk = own.clone().any(|row| rows.places[row] == Place::Bulk);
            let fence = (high / median * (high / low).powf(FENCE)).max(LEAST_OUTLYING_SCORE);
            (median, fence, has_bulk)
        };
        let limits: Vec<_> = (0..clusters.count).map(limits).collect();
        let judge = |&row: &u32| {
            let (median, fence, has_bulk) = limits[clusters.of(row as usize)];
            let radius = rows.radii[row as usize];
            match rows.places[row as usize] {
                Place::Remote(gap) if has_bulk => (radius.max(gap) / median, true),
                _ => (radius / median, radius / median > fence),
            }
        };
        let (scores, is_outlier) = of_row.labels.iter().map(judge).unzip();
        Ok(Self { scores, is_outlier })
    }
}

/// Where a row lies against the bulk of the data.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Bulk,
    Apart,
    /// Beyond a gap of this width.
    Remote(f64),
}

/// Rows within each other's `radii` form sets, and the sets that are larger than a list are the
/// bulk. The rows of a small set far from it would hide each other from the fence.
pub fn places(lists: &Neighbourhoods, radii: &[f64]) -> Vec<Place> {
    let is_mutual = |row: usize, near: &Neighbour| {
        near.distance <= radii[row] && near.distance <= radii[near.row as usize]
    };
    let mut sets = lists.components(usize::MAX, is_mutual);
    let sets = Partition::new((0..lists.rows() as u32).map(|row| sets.root(row)).collect());
    let sizes = sets.totals(&vec![1.0; lists.rows()]);
    let place = |row: usize| {
        let is_bulk = |other: usize| sizes[sets.of(other)] > lists.of(row).len() as f64;
        if is_bulk(row) {
            return Place::Bulk;
        }
        let mut bulk = lists.of(row).iter().filter(|near| is_bulk(near.row as usize));
        let mut beyond: Vec<f64> = bulk.clone().map(|near| radii[near.row as usize]).collect();
        match (bulk.next(), median(&mut beyond)) {
            (Some(near), Some(usual)) if near.distance > GAP * usual => {
                Place::Remote(near.distance)
            }
            _ => Place::Apart,
        }
    };
    (0..lists.rows()).into_par_iter().with_min_len(4096).map(place).collect()
}
