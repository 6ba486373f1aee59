//! How sure it is that the boundary between two sets of rows is a bottleneck.
//!
//! A front starts at the boundary and sweeps through one side. The weight that crosses it measures
//! the density of rows along it. If the two sides are one cloud or one shape, that weight rises
//! no more than chance allows. Beyond a gap, a dip or a neck, it rises a lot.

use super::graph::{ByScale, Graph, SCALES, WIDE, add_to};
use crate::run::stop_if_cancelled;

/// The front takes in each row that is at least this much as enclosed as the most enclosed one.
const FRONT_SHARE: f64 = 0.3;

/// Places in the sweep. The rows of the swept side count from `FIRST`, and wait at `AHEAD`.
const ELSEWHERE: u32 = 0;
const OTHER_SIDE: u32 = 1;
const FIRST: u32 = 2;
const AHEAD: u32 = u32::MAX;

/// The weight across a front, and its variance if the rows were drawn again.
#[derive(Clone, Copy, Default)]
struct Section {
    weight: f64,
    /// How many rows of the swept side are behind it.
    passed: usize,
    /// Whether it runs through the copies of the last of them.
    splits_copies: bool,
}

/// Tables by row, which are at rest between calls.
pub struct Sweeper<'a> {
    graph: &'a Graph,
    place: Vec<u32>,
    behind: Vec<f64>,
    inside: Vec<f64>,
    pub knobs: [f64; 8],
}

impl<'a> Sweeper<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let rows = graph.rows();
        let knobs = [FRONT_SHARE, 0.25, 0.5, 0.3, 0.5, 0.1, 0.33, 0.0];
        Self {
            graph,
            place: vec![ELSEWHERE; rows],
            behind: vec![0.0; rows],
            inside: vec![0.0; rows],
            knobs,
        }
    }

    /// The lower of the two sides' evidence. The larger side is not swept if the smaller one is
    /// under `enough` already.
    pub fn evidence(&mut self, a: &[u32], b: &[u32], enough: f64) -> f64 {
        let (small, large) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let first = self.one_side(small, large);
        if first < enough { first } else { first.min(self.one_side(large, small)) }
    }

    fn one_side(&mut self, side: &[u32], other: &[u32]) -> f64 {
        let graph = self.graph;
        other.iter().for_each(|&row| self.place[row as usize] = OTHER_SIDE);
        side.iter().for_each(|&row| self.place[row as usize] = AHEAD);
        let order = self.sweep(side);
        let (cut, peaks) = self.sections(&order);
        let mut volume = ByScale::default();
        side.iter().for_each(|&row| add_to(&mut volume, graph.degrees[row as usize]));
        let [_, pw, eff, lay, mix, sz, dim, _] = self.knobs;

        let scores: ByScale = std::array::from_fn(|scale| {
            let peak = peaks[scale].weight;
            if peak <= cut[scale] {
                return 0.0;
            }
            let rise = (1.0 - (cut[scale] / peak).powf(pw)) / pw;
            let noise = self.variance(&order, peaks[scale], scale) / (peak * peak)
                + eff / graph.widths[scale];
            let depth = (volume[scale] / peak).max(2.0) / 4.0;
            rise / noise.sqrt() / depth.powf(lay)
        });
        side.iter().chain(other).for_each(|&row| self.place[row as usize] = ELSEWHERE);

        let inverse: f64 = side.iter().map(|&row| graph.inverse_dimensions[row as usize]).sum();
        let dimension = (side.len() as f64 / inverse).clamp(2.0, 30.0);
        let (best, mean) = (
            scores.iter().fold(0.0, |top, z| z.max(top)),
            scores.iter().sum::<f64>() / SCALES as f64,
        );
        let share = side.len() as f64 / graph.rows() as f64;
        (mix * best + (1.0 - mix) * mean) * (8.0 * share).powf(sz) * (dimension / 2.0).powf(dim)
    }

    /// The rows of `side` in the order in which the front reaches them, which `place` records.
    fn sweep(&mut self, side: &[u32]) -> Vec<u32> {
        let Self { graph, place, behind, inside, knobs } = self;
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
            let least = knobs[0] * front.iter().map(enclosure).fold(0.0, f64::max);
            let start = order.len();
            order.extend(front.extract_if(.., |row| enclosure(row) >= least));
            order[start..]
                .sort_unstable_by(|a, b| enclosure(b).total_cmp(&enclosure(a)).then(a.cmp(b)));
            (start..order.len()).for_each(|at| place[order[at] as usize] = FIRST + at as u32);
            for &row in &order[start..] {
                stop_if_cancelled(row as usize);
                for edge in graph
                    .edges_at(row as usize, WIDE)
                    .filter(|edge| place[edge.to as usize] == AHEAD)
                {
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

    /// Each row comes or goes with all of its edges, so the variance of a section is the sum of the
    /// squares of each row's part in it.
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
            variance += 4.0 * graph.inner_cuts[row][scale].powi(2) / graph.copies[row];
        }
        variance
    }
}
