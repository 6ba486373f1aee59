//! The one test of the method: does the density along a line dip between two sides?
//!
//! The spacings between neighbouring observations are exponential, at a rate that is the density.
//! A stretch is a valley if a stretch on each side of it has a higher rate. The statistic is twice
//! the log likelihood ratio of the weaker side, less the allowance of Dümbgen and Walther (2008)
//! for the number of stretches that are as short. One population seldom takes it far above 0.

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
/// on all of them. Each side has its own of the `demands`.
pub fn valley(lines: &[&[f64]], first: usize, demands: [Demand; 2]) -> f64 {
    let last = lines[0].len() - 1;
    let sides = [first, last + 1 - first];
    let mut best = NO_EVIDENCE;
    for low in reaches(sides[0]).map(|reach| first - 1 - reach) {
        for high in reaches(sides[1]).map(|reach| first + reach) {
            let places = 2.0 * sides[0].min(sides[1]) as f64 / (high - low) as f64;
            let allowance = 2.0 * places.max(2.0).ln();
            // Only a rise that beats the best so far is worth its logarithms.
            let rise = |side: usize| {
                let outer = demands[side].outer * sides[side] as f64;
                let length = ([low, last - high][side] as f64 - outer).max(0.0);
                let higher = |highest: f64, &(from, to): &(f64, f64)| {
                    let [from, to] = [from, to].map(|share| (outer + share * length) as usize);
                    let (from, to) = [(from, to), (last - to, last - from)][side];
                    let floor = highest.max(best + allowance);
                    let weakest = lines.iter().try_fold(f64::INFINITY, |weakest, line| {
                        let valley = (high - low, demands[side].depth * (line[high] - line[low]));
                        let peak = (to - from, line[to] - line[from]);
                        likelihood_ratio(peak, valley, floor).map(|ratio| ratio.min(weakest))
                    });
                    weakest.unwrap_or(highest)
                };
                PEAKS.iter().fold(0.0, higher)
            };
            let before = rise(0) - allowance;
            if before > best {
                best = best.max(before.min(rise(1) - allowance));
            }
        }
    }
    best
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
fn likelihood_ratio(peak: (usize, f64), valley: (usize, f64), floor: f64) -> Option<f64> {
    let (inside, outside) = (peak.0 as f64, valley.0 as f64);
    if inside * valley.1 <= outside * peak.1 {
        return None;
    }
    let (all, share) = (inside + outside, (peak.1 / (peak.1 + valley.1)).max(1e-12));
    let (excess, lack) = (inside / (all * share), outside / (all * (1.0 - share)));
    // No logarithm is above its argument less one.
    if 2.0 * (inside * (excess - 1.0) + outside * (lack - 1.0)) <= floor {
        return None;
    }
    Some(2.0 * (inside * excess.ln() + outside * lack.ln())).filter(|&ratio| ratio > floor)
}
