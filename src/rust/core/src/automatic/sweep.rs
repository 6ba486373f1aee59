//! A line through two sets of rows of any shape, on which the graph gives the density.
//!
//! A front starts at the boundary and sweeps through each side. The weight that crosses the front
//! is proportional to the density of rows along it, so its inverse is the spacing of the rows.

use super::constants::{FRONT_SHARE, MOST_WHOLE_STEPS};
use super::rows::Rows;
use super::valley::spaced_by;
use crate::data::select::quantile;
use crate::run::stop_if_cancelled;

/// A front that no weight crosses is given this share of the heaviest.
const LEAST_FLOW: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Elsewhere,
    Behind,
    Front,
    Ahead,
}

/// What a sweep through two sides has found.
pub struct Sweep {
    /// Ascending, from the far end of the first side to that of the second.
    pub positions: Vec<f64>,
    /// How many edges lead from the boundary to the middle of each side.
    pub layers: [usize; 2],
    /// How many times more weight crosses the narrower side than the boundary.
    pub narrowing: f64,
    /// The direction in which the edges cross the boundary.
    pub normal: Vec<f64>,
}

impl Sweep {
    /// Whether the middle of each side is over this many edges from the boundary.
    pub fn is_longer_than(&self, layers: usize) -> bool {
        self.layers.iter().all(|&own| own > layers)
    }
}

/// Tables by row that sweeps reuse. Between sweeps, every row is `Elsewhere`.
pub struct Sweeper {
    places: Vec<Place>,
    /// The weight from each row to those behind the front.
    pulls: Vec<f32>,
}

impl Sweeper {
    pub fn new(rows: usize) -> Self {
        Self { places: vec![Place::Elsewhere; rows], pulls: vec![0.0; rows] }
    }

    /// Sweeps through both `sides` from the boundary between them.
    pub fn sweep(&mut self, rows: &Rows, sides: [&[u32]; 2]) -> Sweep {
        let mut normal = vec![0.0; rows.points.columns()];
        let (mut flows, before) = self.flows(rows, sides, &mut [], 0.0);
        let (onwards, after) = self.flows(rows, [sides[1], sides[0]], &mut normal, 0.0);
        let wide = |flows: &Vec<f64>| quantile(&mut flows.clone(), 0.75).unwrap_or(0.0);
        let narrowing = wide(&flows).min(wide(&onwards)) / flows[0];
        flows.reverse();
        flows.extend(&onwards[1..]);
        let least = LEAST_FLOW * flows.iter().fold(1e-100, |most, flow| flow.max(most));
        let positions = spaced_by(flows.iter().map(|flow| 1.0 / flow.max(least)));
        Sweep { positions, layers: [before, after], narrowing, normal }
    }

    /// The weight across the front before it passes each row of `side`, coming from `other`, and
    /// the median number of edges that led to a row. The edges into `side` add to `normal`.
    /// Each step takes the rows with this `share` of the greatest enclosure.
    fn flows(
        &mut self,
        rows: &Rows,
        [side, other]: [&[u32]; 2],
        normal: &mut [f64],
        share: f32,
    ) -> (Vec<f64>, usize) {
        let Self { places, pulls } = self;
        // A wide neighbourhood sends more edges over a front, at the same density.
        let edges_of = |row: usize| {
            rows.graph.edges_of(row).iter().map(move |edge| {
                let to = edge.to as usize;
                (to, edge.weight, f64::from(edge.weight) / rows.radii[row].max(rows.radii[to]))
            })
        };
        other.iter().for_each(|&row| places[row as usize] = Place::Behind);
        let (mut front, mut flow) = (Vec::new(), 0.0);
        for row in side.iter().map(|&row| row as usize) {
            stop_if_cancelled(row);
            (places[row], pulls[row]) = (Place::Ahead, 0.0);
            for (from, weight, part) in edges_of(row).filter(|edge| places[edge.0] == Place::Behind)
            {
                (pulls[row], flow) = (pulls[row] + weight, flow + part);
                let ends = rows.points.row(row).iter().zip(rows.points.row(from));
                normal
                    .iter_mut()
                    .zip(ends)
                    .for_each(|(sum, (b, a))| *sum += f64::from(weight) * (b - a));
            }
            if pulls[row] > 0.0 {
                places[row] = Place::Front;
                front.push((row, 1));
            }
        }
        let (mut flows, mut step, mut depths) =
            (Vec::with_capacity(side.len()), Vec::new(), Vec::new());
        let mut unreached = side.iter().map(|&row| row as usize);
        let mut steps = 0;
        while flows.len() < side.len() {
            if front.is_empty() {
                front
                    .extend(unreached.find(|&row| places[row] == Place::Ahead).map(|row| (row, 1)));
            }
            let enclosure = |row: usize| pulls[row] / rows.graph.volumes[row] as f32;
            steps += 1;
            if share == 0.0 && steps > MOST_WHOLE_STEPS && 2 * flows.len() < side.len() {
                normal.fill(0.0);
                side.iter().for_each(|&row| places[row as usize] = Place::Ahead);
                return self.flows(rows, [side, other], normal, FRONT_SHARE);
            }
            let least = share * front.iter().map(|&(row, _)| enclosure(row)).fold(0.0, f32::max);
            let taken = front.extract_if(.., |&mut (row, _)| enclosure(row) >= least);
            step.extend(taken.map(|(row, depth)| (enclosure(row), row, depth)));
            step.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            for (_, row, depth) in step.drain(..) {
                stop_if_cancelled(row);
                flows.push(flow);
                depths.push(depth);
                places[row] = Place::Behind;
                for (to, weight, part) in edges_of(row) {
                    match places[to] {
                        Place::Elsewhere => {}
                        Place::Behind => flow -= part,
                        place => {
                            front.extend((place == Place::Ahead).then_some((to, depth + 1)));
                            (places[to], pulls[to], flow) =
                                (Place::Front, pulls[to] + weight, flow + part);
                        }
                    }
                }
            }
        }
        side.iter().chain(other).for_each(|&row| places[row as usize] = Place::Elsewhere);
        (flows, *depths.select_nth_unstable(side.len() / 2).1)
    }
}
