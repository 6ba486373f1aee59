//! Lays the graph of the rows out in a plane: edges pull, and all rows push each other apart.
//!
//! Every row moves at once, by the forces of the step before, so threads change nothing. The
//! labels have no say, so the map can contradict them.

use super::super::edges;
use super::super::graph::Graph;
use crate::Result;
use crate::data::Points;
use crate::data::select::median;
use crate::graph::Neighbourhoods;
use crate::graph::neighbours::Neighbour;
use crate::run::simd::vectorized;
use crate::run::{Run, memory};
use fastrand::Rng;
use rayon::prelude::*;

/// A fit keeps this many neighbours of each row. Further ones have too little weight to move it.
pub const MAP_NEIGHBOURS: usize = 15;
/// Pads a list of neighbours that is short.
pub const NO_ROW: u32 = u32::MAX;

/// In each step a row is pushed by this many others, which stand for all.
const PUSHERS: usize = 64;
const LANES: usize = 8;
const ROWS_PER_TASK: usize = 512;

/// The push against the pull. More fills the plane evenly, and less draws clusters to points.
const PUSH: f32 = 8.0;
/// The push reaches its strength after this share of the steps.
const RAMP: f32 = 0.5;
/// Draws all rows to the middle, so that groups with no edge between them stay in the picture.
const GRAVITY: f32 = 1e-4;
/// An edge pushes when it is shorter than its rest, so a small group takes up room. The square of
/// the rest is this area over the number of rows, up to a limit.
const REST_AREA: f32 = 300.0;
const MOST_REST: f32 = 0.04;

/// Places each row, given its `nearest` (rows x [`MAP_NEIGHBOURS`]) and a `plane` to start from.
pub fn map(nearest: &[u32], plane: &Points, run: &Run) -> Result<Points> {
    let rows = plane.rows();
    memory::ensure(800 * rows)?;
    let graph = graph_of_ranks(nearest, rows)?;
    let mut places = start(plane);
    let mut movers = vec![Mover::default(); rows];
    let mut crowd = Crowd::new(rows);
    let pull = (rows as f64 / graph.volumes.iter().sum::<f64>().max(1.0)) as f32;
    // In large data each row's noise averages out over its many neighbours.
    let steps = (60_000.0 / (rows as f64).sqrt()).clamp(120.0, 400.0) as usize;
    let rest = (REST_AREA / rows as f32).min(MOST_REST);
    let mut before = places.clone();
    for step in 0..steps {
        run.check()?;
        let done = step as f32 / steps as f32;
        run.progress(done.into());
        std::mem::swap(&mut places, &mut before);
        crowd.gather(&before);
        // While the push is weak, rows pass through strangers to reach their own kind.
        let push = PUSH * (0.02 + done / RAMP).min(1.0).powi(2) / PUSHERS as f32;
        let rate = 1.0 - done;
        let tasks = places.par_chunks_mut(ROWS_PER_TASK).zip(movers.par_chunks_mut(ROWS_PER_TASK));
        tasks.enumerate().for_each(|(task, (places, movers))| {
            let mut random = Rng::with_seed((step as u64) << 32 | task as u64);
            let own = (task * ROWS_PER_TASK..).zip(places.iter_mut().zip(movers));
            vectorized!(for (row, (place, mover)) in own {
                let at = before[row];
                let pulled = pull_on(row, &graph, &before, rest);
                let pushed = crowd.push_on(at, random.u32(..rows as u32) as usize);
                let force = [0, 1]
                    .map(|axis| pull * pulled[axis] + push * pushed[axis] - GRAVITY * at[axis]);
                *place = mover.moved(at, force, rate);
            });
        });
    }
    Ok(Points::from_rows(memory::collect(places.as_flattened().iter().map(|&x| x.into()))?, 2))
}

/// The weights of edges depend only on ranks, so even steps can stand for the distances.
fn graph_of_ranks(nearest: &[u32], rows: usize) -> Result<Graph> {
    let lists = Neighbourhoods::from_candidates(rows, MAP_NEIGHBOURS, |row, found| {
        let listed = nearest[row * MAP_NEIGHBOURS..][..MAP_NEIGHBOURS].iter().zip(MAP_NEIGHBOURS..);
        let listed = listed.filter(|&(&other, _)| other != NO_ROW);
        found.extend(listed.map(|(&row, rank)| Neighbour { distance: rank as f64, row }));
    })?;
    edges::graph(lists, &vec![1.0; rows])
}

/// The plane, at a spread of a few units. It is shaken a little, since forces keep a line a line.
fn start(plane: &Points) -> Vec<[f32; 2]> {
    let rows = plane.rows();
    let column = |axis: usize| {
        let cell = |row| plane.row(row).get(axis).copied().unwrap_or(0.0);
        let mut cells: Vec<f64> = (0..rows).map(cell).collect();
        let middle = median(&mut cells.clone()).unwrap_or(0.0);
        cells.iter_mut().for_each(|cell| *cell -= middle);
        cells
    };
    let (across, up) = (column(0), column(1));
    let mut sizes: Vec<f64> = across.iter().zip(&up).map(|(x, y)| x.abs().max(y.abs())).collect();
    let usual = median(&mut sizes).unwrap_or(0.0).max(f64::MIN_POSITIVE);
    let mut random = Rng::with_seed(0);
    let mut placed = |cell: f64| {
        let cell = (cell / usual).clamp(-1e6, 1e6);
        // This draws far rows in, and keeps their order.
        (5.0 * cell / (1.0 + cell.abs() / 5.0) + 0.01 * random.f64()) as f32
    };
    across.iter().zip(&up).map(|(&x, &y)| [placed(x), placed(y)]).collect()
}

/// The pull of a row's edges. It fades with length, so that a stray edge cannot hold two groups.
#[inline(always)]
fn pull_on(row: usize, graph: &Graph, places: &[[f32; 2]], rest: f32) -> [f32; 2] {
    let ([x, y], mut sum) = (places[row], [0.0; 2]);
    for edge in graph.edges_of(row) {
        let [dx, dy] = places[edge.to as usize];
        let (dx, dy) = (dx - x, dy - y);
        let square = dx * dx + dy * dy;
        let strength = edge.weight * (square - rest) / ((square + rest) * (1.0 + square));
        sum = [sum[0] + strength * dx, sum[1] + strength * dy];
    }
    sum
}

/// All places in a shuffled order, so that any run of them is a sample, and is close in memory.
struct Crowd {
    order: Vec<u32>,
    across: Vec<f32>,
    up: Vec<f32>,
}

impl Crowd {
    fn new(rows: usize) -> Self {
        let mut order: Vec<u32> = (0..rows as u32).collect();
        // fastrand's own shuffle depends on the width of `usize`.
        let mut random = Rng::with_seed(1);
        (1..rows).for_each(|at| order.swap(at, random.u32(..=at as u32) as usize));
        // A run that starts near the end goes on from the beginning.
        let order: Vec<u32> = order.iter().copied().cycle().take(rows + PUSHERS).collect();
        Self { across: vec![0.0; order.len()], up: vec![0.0; order.len()], order }
    }

    fn gather(&mut self, places: &[[f32; 2]]) {
        for ((x, y), &row) in self.across.iter_mut().zip(&mut self.up).zip(&self.order) {
            [*x, *y] = places[row as usize];
        }
    }

    /// The push on a place from the run of rows that begins at `first`.
    #[inline(always)]
    fn push_on(&self, [x, y]: [f32; 2], first: usize) -> [f32; 2] {
        let across = self.across[first..][..PUSHERS].as_chunks::<LANES>().0;
        let up = self.up[first..][..PUSHERS].as_chunks::<LANES>().0;
        let mut sums = [[0.0; LANES]; 2];
        for (across, up) in across.iter().zip(up) {
            for lane in 0..LANES {
                let (dx, dy) = (x - across[lane], y - up[lane]);
                let square = dx * dx + dy * dy;
                let strength = 1.0 / ((1.0 + square) * (1.0 + square));
                sums[0][lane] += strength * dx;
                sums[1][lane] += strength * dy;
            }
        }
        // Without this the compiler reshapes the loop above to suit the last additions.
        std::hint::black_box(sums).map(|lanes| lanes.iter().sum())
    }
}

/// A row's recent forces. Its step is their mean over their size (Adam, of Kingma and Ba), so a
/// group that is pushed faintly but steadily moves as fast as any.
#[derive(Clone, Default)]
struct Mover {
    mean: [f32; 2],
    square: f32,
}

impl Mover {
    #[inline(always)]
    fn moved(&mut self, at: [f32; 2], force: [f32; 2], rate: f32) -> [f32; 2] {
        self.mean = [0, 1].map(|axis| 0.8 * self.mean[axis] + 0.2 * force[axis]);
        self.square = 0.9 * self.square + 0.1 * (force[0] * force[0] + force[1] * force[1]) + 1e-20;
        let scale = rate / self.square.sqrt();
        [0, 1].map(|axis| at[axis] + scale * self.mean[axis])
    }
}
