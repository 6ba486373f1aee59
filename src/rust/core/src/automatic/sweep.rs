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

/// By place: what an edge that leads there adds to the flow, once the front has passed its start.
const CHANGE_OF_FLOW: [f64; 4] = [0.0, -1.0, 1.0, 1.0];

/// All that a sweep reads of a row, which it then finds in one line of the cache.
#[derive(Clone, Copy)]
struct Node {
    place: Place,
    /// The weight to the rows behind the front.
    pull: f32,
    inverse_radius: f64,
}

impl Node {
    /// A wide neighbourhood sends more edges over a front, at the same density.
    fn flow_to(self, other: Self, weight: f32) -> f64 {
        let (ours, theirs) = (self.inverse_radius, other.inverse_radius);
        f64::from(weight) * if ours < theirs { ours } else { theirs }
    }
}

/// An edge over the boundary, with its row on each side.
#[derive(Clone, Copy)]
struct Crossing {
    rows: [u32; 2],
    weight: f32,
}

/// What a sweep through two sides has found.
pub struct Sweep {
    /// Ascending, from the far end of the first side to that of the second.
    pub positions: Vec<f64>,
    /// How many edges lead from the boundary to the middle of each side.
    pub layers: [usize; 2],
    /// How many times more weight crosses the narrower side than the boundary.
    pub narrowing: f64,
    crossings: Vec<Crossing>,
}

impl Sweep {
    /// Whether the middle of each side is over this many edges from the boundary.
    pub fn is_longer_than(&self, layers: usize) -> bool {
        self.layers.iter().all(|&own| own > layers)
    }

    /// The direction in which the edges cross the boundary.
    pub fn normal(&self, rows: &Rows) -> Vec<f64> {
        let mut normal = vec![0.0; rows.points.columns()];
        for &Crossing { rows: [from, to], weight } in &self.crossings {
            let ends = rows.points.row(to as usize).iter().zip(rows.points.row(from as usize));
            normal
                .iter_mut()
                .zip(ends)
                .for_each(|(sum, (b, a))| *sum += f64::from(weight) * (b - a));
        }
        normal
    }
}

/// A table by row that sweeps reuse. Between sweeps, every row is `Elsewhere`.
pub struct Sweeper {
    nodes: Vec<Node>,
}

impl Sweeper {
    pub fn new(rows: &Rows) -> Self {
        let node = |radius: &f64| Node {
            place: Place::Elsewhere,
            pull: 0.0,
            inverse_radius: 1.0 / radius,
        };
        Self { nodes: rows.radii.iter().map(node).collect() }
    }

    /// Sweeps through both `sides` from the boundary between them.
    pub fn sweep(&mut self, rows: &Rows, sides: [&[u32]; 2]) -> Sweep {
        let crossings = self.crossings(rows, sides);
        sides.iter().for_each(|side| self.put(side, Place::Behind));
        let [(mut flows, before), (onwards, after)] =
            [0, 1].map(|at| self.flows(rows, sides[at], (&crossings, at), 0.0));
        sides.iter().for_each(|side| self.put(side, Place::Elsewhere));
        let wide = |flows: &Vec<f64>| quantile(&mut flows.clone(), 0.75).unwrap_or(0.0);
        let narrowing = wide(&flows).min(wide(&onwards)) / flows[0];
        flows.reverse();
        flows.extend(&onwards[1..]);
        let least = LEAST_FLOW * flows.iter().fold(1e-100, |most, flow| flow.max(most));
        let positions = spaced_by(flows.iter().map(|flow| 1.0 / flow.max(least)));
        Sweep { positions, layers: [before, after], narrowing, crossings }
    }

    fn put(&mut self, side: &[u32], place: Place) {
        for &row in side {
            let node = &mut self.nodes[row as usize];
            (node.place, node.pull) = (place, 0.0);
        }
    }

    /// The edges between the sides, as the smaller one has them.
    fn crossings(&mut self, rows: &Rows, sides: [&[u32]; 2]) -> Vec<Crossing> {
        let (smaller, mut found) = (usize::from(sides[1].len() < sides[0].len()), Vec::new());
        self.put(sides[1 - smaller], Place::Behind);
        for &row in sides[smaller] {
            stop_if_cancelled(row as usize);
            for edge in rows.graph.edges_of(row as usize) {
                if self.nodes[edge.to as usize].place == Place::Behind {
                    let rows = if smaller == 0 { [row, edge.to] } else { [edge.to, row] };
                    found.push(Crossing { rows, weight: edge.weight });
                }
            }
        }
        found
    }

    /// The weight across the front before it passes each row of `side`, and the median number of
    /// edges that led to a row. It starts at the `end` of the `crossings` that lies in this side.
    /// Each step takes the rows with this `share` of the greatest enclosure.
    fn flows(
        &mut self,
        rows: &Rows,
        side: &[u32],
        (crossings, end): (&[Crossing], usize),
        share: f32,
    ) -> (Vec<f64>, usize) {
        self.put(side, Place::Ahead);
        let (nodes, mut front, mut flow) = (&mut self.nodes[..], Vec::new(), 0.0);
        for &Crossing { rows: ends, weight } in crossings {
            flow += nodes[ends[0] as usize].flow_to(nodes[ends[1] as usize], weight);
            let node = &mut nodes[ends[end] as usize];
            front.extend((node.place == Place::Ahead).then_some((ends[end], 1_u32)));
            (node.place, node.pull) = (Place::Front, node.pull + weight);
        }
        let (mut flows, mut step, mut depths) =
            (Vec::with_capacity(side.len()), Vec::new(), Vec::with_capacity(side.len()));
        let (mut unreached, mut steps) = (side.iter(), 0);
        while flows.len() < side.len() {
            if front.is_empty() {
                let next = unreached.find(|&&row| nodes[row as usize].place == Place::Ahead);
                front.extend(next.map(|&row| (row, 1)));
            }
            steps += 1;
            if share == 0.0 && steps > MOST_WHOLE_STEPS && 2 * flows.len() < side.len() {
                return self.flows(rows, side, (crossings, end), FRONT_SHARE);
            }
            let enclosure =
                |row: u32| nodes[row as usize].pull / rows.graph.volumes[row as usize] as f32;
            let least = share * front.iter().map(|&(row, _)| enclosure(row)).fold(0.0, f32::max);
            let taken = front.extract_if(.., |&mut (row, _)| enclosure(row) >= least);
            // Floats that are not negative sort like their bits, so the most enclosed come first.
            let key = |row: u32| u64::from(!enclosure(row).to_bits()) << 32 | u64::from(row);
            step.extend(taken.map(|(row, depth)| (key(row), depth)));
            step.sort_unstable_by_key(|&(key, _)| key);
            for (at, &(key, depth)) in step.iter().enumerate() {
                let row = key as u32 as usize;
                stop_if_cancelled(row);
                if let Some(&(later, _)) = step.get(at + 3) {
                    rows.graph.prefetch_edges(later as u32 as usize);
                }
                flows.push(flow);
                depths.push(depth);
                nodes[row].place = Place::Behind;
                let own = nodes[row];
                for edge in rows.graph.edges_of(row) {
                    let node = &mut nodes[edge.to as usize];
                    flow += CHANGE_OF_FLOW[node.place as usize] * own.flow_to(*node, edge.weight);
                    node.pull += edge.weight;
                    if node.place == Place::Ahead {
                        node.place = Place::Front;
                        front.push((edge.to, depth + 1));
                    }
                }
            }
            step.clear();
        }
        (flows, *depths.select_nth_unstable(side.len() / 2).1 as usize)
    }
}
