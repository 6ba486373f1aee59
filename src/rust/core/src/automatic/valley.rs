//! The one test of the method: does the density along a line dip between two sides?
//!
//! The spacings between neighbouring observations are exponential, at a rate that is the density.
//! A stretch is a valley if a stretch on each side of it has a higher rate. The statistic is twice
//! the log likelihood ratio of the weaker side, less the allowance of Dümbgen and Walther (2008)
//! for the number of stretches that are as short. One population seldom takes it far above 0.

use std::f64::consts::LN_2;

/// The statistic of two sides that are too small to show anything.
pub const NO_EVIDENCE: f64 = -2.0;
/// The stretches of a side that are tried as its peak, from its far end at 0 to the valley at 1.
const PEAKS: [(f64, f64); 8] = [
    (0.0, 1.0),
    (0.125, 1.0),
    (0.25, 0.75),
    (0.5, 1.0),
    (0.25, 1.0),
    (0.125, 0.5),
    (0.5, 0.75),
    (0.75, 1.0),
];

/// Where a side's peak may lie, and how far the valley must fall below it.
#[derive(Clone, Copy)]
pub struct Demand {
    /// This share of the side, at its far end, is passed over.
    pub outer: f64,
    /// The valley's rate must be under this share of the peak's.
    pub depth: f64,
}

/// The statistic of the best valley round the boundary, which comes after `first` observations.
///
/// Each of `lines` has the ascending positions of the same observations, and the valley must show
/// on all of them. Each side has its own of the `demands`. A statistic that is not above the `floor`
/// comes out as [`NO_EVIDENCE`], and sooner.
pub fn valley(lines: &[&[f64]], first: usize, demands: [Demand; 2], floor: f64) -> f64 {
    let last = lines[0].len() - 1;
    let sides = [first, last + 1 - first];
    // The peaks of a side whose far end is this many `spacings` from the valley.
    let peaks = |side: usize, spacings: usize| {
        let outer = demands[side].outer * sides[side] as f64;
        let length = (spacings as f64 - outer).max(0.0);
        PEAKS.map(|(from, to)| {
            let [from, to] = [from, to].map(|share| (outer + share * length) as usize);
            [(from, to), (last - to, last - from)][side]
        })
    };
    let mut best = floor;
    for low in reaches(sides[0]).map(|reach| first - 1 - reach) {
        let peaks_before = peaks(0, low);
        for high in reaches(sides[1]).map(|reach| first + reach) {
            // The likelihood ratio of the side's best peak, if that is above the `least`.
            let rise = |side: usize, peaks: &[(usize, usize)], least: f64| {
                let higher = |highest: f64, &(from, to): &(usize, usize)| {
                    let weakest = lines.iter().try_fold(f64::INFINITY, |weakest, line| {
                        let valley = (high - low, demands[side].depth * (line[high] - line[low]));
                        let peak = (to - from, line[to] - line[from]);
                        likelihood_ratio(peak, valley, highest).map(|ratio| ratio.min(weakest))
                    });
                    weakest.unwrap_or(highest)
                };
                Some(peaks.iter().fold(least, higher)).filter(|&highest| highest > least)
            };
            let Some(before) = rise(0, &peaks_before, best + 2.0 * LN_2) else { continue };
            let places = 2.0 * sides[0].min(sides[1]) as f64 / (high - low) as f64;
            let allowance = 2.0 * places.max(2.0).ln();
            if before > best + allowance
                && let Some(after) = rise(1, &peaks(1, last - high), best + allowance)
            {
                best = before.min(after) - allowance;
            }
        }
    }
    if best > floor { best } else { NO_EVIDENCE }
}

/// The positions from 0 that have these `spacings`.
pub fn spaced_by(spacings: impl Iterator<Item = f64>) -> Vec<f64> {
    let ends = spacings.scan(0.0, |position, spacing| {
        *position += spacing;
        Some(*position)
    });
    std::iter::once(0.0).chain(ends).collect()
}

/// How many observations of a side a valley may take in: 0, 1, 2, 3, 5, 8, up to two fifths.
fn reaches(side: usize) -> impl Iterator<Item = usize> {
    let next = |&reach: &usize| Some((reach + 1).max(reach * 5 / 3));
    std::iter::successors(Some(0), next).take_while(move |&reach| 5 * reach <= 2 * side)
}

/// Twice the log likelihood ratio for a higher rate in the first stretch than in the second, if it
/// is above the `floor`. Each stretch is a number of spacings and their length.
#[inline]
fn likelihood_ratio(peak: (usize, f64), valley: (usize, f64), floor: f64) -> Option<f64> {
    let (inside, outside) = (peak.0 as f64, valley.0 as f64);
    let (all, excess) = (inside + outside, inside * valley.1 - outside * peak.1);
    if excess <= 0.0 {
        return (floor < 0.0).then_some(0.0);
    }
    // The ratio is at most twice Pearson's statistic, which needs no logarithm.
    if 2.0 * excess * excess < floor * all * peak.1 * valley.1 {
        return None;
    }
    let share = (peak.1 / (peak.1 + valley.1)).max(1e-12);
    let logs = [inside / (all * share), outside / (all * (1.0 - share))].map(f64::ln);
    Some(2.0 * (inside * logs[0] + outside * logs[1])).filter(|&ratio| ratio > floor)
}
