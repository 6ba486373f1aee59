//! How sure it is that the boundary between two sets of rows is a bottleneck.
//!
//! A front starts at the boundary and sweeps through one side. The weight that crosses it measures
//! the density of rows along it. If the two sides are one cloud or one shape, that weight rises
//! no more than chance allows. Beyond a gap, a dip or a neck, it rises a lot.

use super::graph::{ByScale, Graph, NARROW, SCALES, WIDE, add_to};
use super::labels::members_by_label;
use crate::run::stop_if_cancelled;
use rayon::prelude::*;

/// A row's enclosure is the share of its weight that lies behind the front. Each step takes in the
/// rows with at least this part of the greatest enclosure.
const FRONT_SHARE: f64 = 0.3;

/// Under this share of the peak, a boundary is simply a gap, and a narrower one says no more.
const LEAST_RATIO: f64 = 0.01;
/// A boundary can follow chance gaps all along its length, so its noise does not average out. That
/// adds a relative variance of this, over the number of neighbours.
const LOCAL_NOISE: f64 = 2.0;
/// A long sweep offers more places for a chance gap, and a small side is one of more candidates.
const DEPTH_POWER: f64 = 1.0 / 3.0;
const SHARE_POWER: f64 = 0.15;
/// Chance gaps shrink as the dimension grows, because neighbours link round them.
const GREATEST_DIMENSION: f64 = 6.0;
/// Data without groups stays under this score about 95 times in 100.
const THRESHOLD: f64 = 2.25;
/// A side this many times larger than the other all but always scores higher.
const LOPSIDED: usize = 8;
/// A set that no edge leaves is apart, even if it is too small to score.
const LEAST_ISOLATION: f64 = 1.5;

/// A row's place in a sweep. The swept side's rows wait at `AHEAD`, and then count from `FIRST`.
const ELSEWHERE: u32 = 0;
const OTHER_SIDE: u32 = 1;
const FIRST: u32 = 2;
const AHEAD: u32 = u32::MAX;

/// One position of the front, and the weight that crosses it.
#[derive(Clone, Copy, Default)]
struct Section {
    weight: f64,
    /// How many rows of the swept side are behind it.
    passed: usize,
    /// Whether it runs through the copies of the last of them.
    splits_copies: bool,
}

/// Measures separations, in tables by row that it reuses. Between calls, `place` is all `ELSEWHERE`
/// and `behind` is all zero.
pub struct Sweeper<'a> {
    graph: &'a Graph,
    place: Vec<u32>,
    /// A row's weight across the front.
    behind: Vec<f64>,
    /// A row's weight to the two sides together.
    inside: Vec<f64>,
}

impl<'a> Sweeper<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let rows = graph.rows();
        let (behind, inside) = (vec![0.0; rows], vec![0.0; rows]);
        Self { graph, place: vec![ELSEWHERE; rows], behind, inside }
    }

    /// How well two sets of rows stand apart. From 1, the boundary is a bottleneck.
    ///
    /// That must hold for both sides, so this is the lower of their scores. The larger side, whose
    /// sweep costs more, is left out where it could not change the answer or is unlikely to.
    pub fn separation(&mut self, a: &[u32], b: &[u32]) -> f64 {
        let (small, large) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let first = self.one_side(small, large);
        if first < 1.0 || large.len() > LOPSIDED * small.len() {
            first
        } else {
            first.min(self.one_side(large, small))
        }
    }

    /// The separation of a set that no edge leaves.
    pub fn isolation(&mut self, side: &[u32]) -> f64 {
        self.one_side(side, &[]).max(LEAST_ISOLATION)
    }

    fn one_side(&mut self, side: &[u32], other: &[u32]) -> f64 {
        let graph = self.graph;
        other.iter().for_each(|&row| self.place[row as usize] = OTHER_SIDE);
        side.iter().for_each(|&row| self.place[row as usize] = AHEAD);
        let order = self.sweep(side);
        let (cut, peaks) = self.sections(&order);
        let mut volume = ByScale::default();
        side.iter().for_each(|&row| add_to(&mut volume, graph.degrees[row as usize]));

        // The score at each scale is the logarithm of the rise, in standard errors.
        let scores: ByScale = std::array::from_fn(|scale| {
            let peak = peaks[scale].weight;
            if peak <= cut[scale] {
                return 0.0;
            }
            let rise = -(cut[scale] / peak).max(LEAST_RATIO).ln();
            let sampling = self.variance(&order, peaks[scale], scale) / (peak * peak);
            let depth = (volume[scale] / peak).max(2.0);
            rise / (sampling + LOCAL_NOISE / graph.widths[scale]).sqrt() / depth.powf(DEPTH_POWER)
        });
        side.iter().chain(other).for_each(|&row| self.place[row as usize] = ELSEWHERE);

        // One clear scale is enough, and a split that persists across them counts for more.
        let best = scores.iter().fold(0.0, |top, score| score.max(top));
        let score = best.midpoint(scores.iter().sum::<f64>() / SCALES as f64);
        // The neighbours of a small island reach over the gap, which hides its own dimension.
        let is_island =
            cut[NARROW] <= LEAST_RATIO * peaks[NARROW].weight && side.len() <= graph.neighbours;
        let rows = if is_island && !other.is_empty() { other } else { side };
        let inverse: f64 = rows.iter().map(|&row| graph.inverse_dimensions[row as usize]).sum();
        let dimension = (rows.len() as f64 / inverse).clamp(1.0, GREATEST_DIMENSION);
        let share = side.len() as f64 / graph.rows() as f64;
        score * dimension * share.powf(SHARE_POWER) / (THRESHOLD * graph.extra_noise)
    }

    /// The rows of `side` in the order in which the front reaches them, which `place` records.
    fn sweep(&mut self, side: &[u32]) -> Vec<u32> {
        let Self { graph, place, behind, inside } = self;
        let mut front = Vec::new();
        for row in side.iter().map(|&row| row as usize) {
            stop_if_cancelled(row);
            let mut sums = [0.0, f64::MIN_POSITIVE];
            for edge in graph.edges_of(row) {
                let at = place[edge.to as usize];
                sums[0] += if at == OTHER_SIDE { edge.weight(WIDE) } else { 0.0 };
                sums[1] += if at == ELSEWHERE { 0.0 } else { edge.weight(WIDE) };
            }
            [behind[row], inside[row]] = sums;
            front.extend((sums[0] > 0.0).then_some(row as u32));
        }
        let (mut order, mut unreached) = (Vec::with_capacity(side.len()), side.iter());
        while order.len() < side.len() {
            if front.is_empty() {
                front.extend(unreached.find(|&&row| place[row as usize] == AHEAD));
            }
            let enclosure = |row: &u32| behind[*row as usize] / inside[*row as usize];
            let least = FRONT_SHARE * front.iter().map(enclosure).fold(0.0, f64::max);
            let start = order.len();
            order.extend(front.extract_if(.., |row| enclosure(row) >= least));
            order[start..]
                .sort_unstable_by(|a, b| enclosure(b).total_cmp(&enclosure(a)).then(a.cmp(b)));
            (start..order.len()).for_each(|at| place[order[at] as usize] = FIRST + at as u32);
            for &row in &order[start..] {
                stop_if_cancelled(row as usize);
                let edges = graph.edges_at(row as usize, WIDE);
                for edge in edges.filter(|edge| place[edge.to as usize] == AHEAD) {
                    front.extend((behind[edge.to as usize] == 0.0).then_some(edge.to));
                    behind[edge.to as usize] += edge.weight(WIDE);
                }
            }
        }
        side.iter().for_each(|&row| behind[row as usize] = 0.0);
        order
    }

    /// At each scale, the weight across the boundary, and the heaviest section of the sweep.
    fn sections(&self, order: &[u32]) -> (ByScale, [Section; SCALES]) {
        let (mut cut, mut change) = (ByScale::default(), ByScale::default());
        let mut peaks = [Section::default(); SCALES];
        for (at, &row) in order.iter().enumerate() {
            stop_if_cancelled(at);
            let (own, before) = (FIRST + at as u32, change);
            for edge in self.graph.edges_of(row as usize) {
                let place = self.place[edge.to as usize];
                let sign = if place > own {
                    1.0
                } else if place == ELSEWHERE {
                    0.0
                } else {
                    -1.0
                };
                add_to(&mut change, edge.weights().map(|weight| sign * weight));
                if place == OTHER_SIDE {
                    add_to(&mut cut, edge.weights());
                }
            }
            for (scale, peak) in peaks.iter_mut().enumerate() {
                let halfway = before[scale].midpoint(change[scale])
                    + self.graph.inner_cuts[row as usize][scale];
                let weight = halfway.max(change[scale]);
                if weight > peak.weight {
                    *peak =
                        Section { weight, passed: at + 1, splits_copies: halfway > change[scale] };
                }
            }
        }
        peaks.iter_mut().zip(cut).for_each(|(peak, cut)| peak.weight += cut);
        (cut, peaks)
    }

    /// The variance of a section's weight. Each row comes or goes with all of its edges, so this is
    /// the sum of the squares of each row's part in it.
    fn variance(&mut self, order: &[u32], section: Section, scale: usize) -> f64 {
        let Self { graph, place, behind, .. } = self;
        let limit = FIRST + section.passed as u32;
        let (mut touched, mut variance) = (Vec::new(), 0.0);
        for &row in &order[section.passed..] {
            let is_behind = |to: u32| (OTHER_SIDE..limit).contains(&place[to as usize]);
            let mut own = 0.0;
            for edge in graph.edges_at(row as usize, scale).filter(|edge| is_behind(edge.to)) {
                touched.extend((behind[edge.to as usize] == 0.0).then_some(edge.to as usize));
                behind[edge.to as usize] += edge.weight(scale);
                own += edge.weight(scale);
            }
            variance += own * own / graph.copies[row as usize];
        }
        for row in touched {
            variance += std::mem::take(&mut behind[row]).powi(2) / graph.copies[row];
        }
        if section.splits_copies {
            let row = order[section.passed - 1] as usize;
            // Each copy has a part of twice the cut over their number.
            variance += 4.0 * graph.inner_cuts[row][scale].powi(2) / graph.copies[row];
        }
        variance
    }
}

/// Each cluster's least separation from any other; NaN for a single cluster.
pub fn separation_of_each(graph: &Graph, labels: &[u32]) -> Vec<f64> {
    let members = members_by_label(labels);
    let mut least = vec![f64::NAN; members.len()];
    if members.len() == 1 {
        return least;
    }
    let pairs = graph.cuts(labels, WIDE).into_keys().map(|(a, b)| (a as usize, b as usize));
    let pairs: Vec<_> = pairs.collect();
    let test = |sweeper: &mut Sweeper, &(a, b): &(usize, usize)| {
        sweeper.separation(&members[a], &members[b])
    };
    let found: Vec<f64> = pairs.par_iter().map_init(|| Sweeper::new(graph), test).collect();
    for ((a, b), separation) in pairs.into_iter().zip(found) {
        (least[a], least[b]) = (separation.min(least[a]), separation.min(least[b]));
    }
    let mut sweeper = Sweeper::new(graph);
    for (own, least) in members.iter().zip(&mut least).filter(|(_, least)| least.is_nan()) {
        *least = sweeper.isolation(own);
    }
    least
}
