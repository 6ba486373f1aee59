//! Weights that follow the data's own scale from place to place.

use super::neighbours::{Accuracy, Neighbour, NeighbourSearch};
use super::{
    Components, ListedNeighbours, Neighbourhoods, Weights, bridges, drop_edges_across_gaps,
};
use crate::Result;
use crate::data::{Copies, Space, principal_coordinates};
use crate::run::{Run, memory, stop_if_cancelled};
use rayon::prelude::*;

/// This many are enough for overlaps to mean something, and few enough to follow a thin shape.
pub const DEFAULT_NEIGHBOURS: usize = 15;
/// A neighbourhood holds at most this share of the rows, or it would span several clusters.
const WIDEST_SHARE: f64 = 0.2;
/// A row's own scale is its distance to the neighbour this far down its list.
const SCALE_RANK: f64 = 0.7;
/// The Gaussian stops falling here, so that an outlier keeps its edges.
const GREATEST_EXPONENT: f64 = 30.0;
/// Covers the scales, components and groups of the rows, which cannot report a failed allocation.
const BYTES_PER_ROW: usize = 64;

/// The weight from each row to each of its `k` neighbours.
///
/// With `s` for a row's own scale, it is `exp(-d^2 / (s_i s_j)) / max(s_i, s_j)`. The Gaussian
/// weakens edges across a gap or a change of density. The divisor makes the weight that crosses a
/// boundary proportional to the density of the rows there, in any number of columns.
pub struct AdaptiveKernel<'a> {
    neighbourhoods: &'a Neighbourhoods,
    pub k: usize,
    scales: Vec<f64>,
    /// The geometric mean of the scales, which keeps the weights near 1.
    unit: f64,
    /// rows x k: the share of their neighbours that the two ends of each edge have in common
    overlaps: Option<Vec<f32>>,
}

impl<'a> AdaptiveKernel<'a> {
    /// The neighbours that a kernel on this many rows uses, when it is asked for `k`.
    pub fn width(rows: usize, k: usize) -> usize {
        k.min((WIDEST_SHARE * rows as f64) as usize).max(2)
    }

    pub fn new(neighbourhoods: &'a Neighbourhoods, k: usize) -> Self {
        let k = Self::width(neighbourhoods.rows(), k);
        let scales = neighbourhoods.radii((SCALE_RANK * k as f64).round() as usize);
        let unit = (scales.iter().map(|s| s.ln()).sum::<f64>() / scales.len() as f64).exp();
        Self { neighbourhoods, k, scales, unit, overlaps: None }
    }

    /// Multiplies each weight by the Jaccard overlap of the two neighbourhoods. In many columns,
    /// where all distances are alike, that is what tells an edge between clusters from one inside.
    pub fn with_overlaps(mut self) -> Result<Self> {
        let (rows, k) = (self.neighbourhoods.rows(), self.k);
        let with_self = |row: usize| {
            self.neighbourhoods.first(row, k).iter().map(|other| other.row as usize).chain([row])
        };
        let mut overlaps = memory::filled(0.0, rows * k)?;
        let fill = |is_near: &mut Vec<bool>, (row, out): (usize, &mut [f32])| {
            stop_if_cancelled(row);
            with_self(row).for_each(|near| is_near[near] = true);
            for (out, other) in out.iter_mut().zip(self.neighbourhoods.first(row, k)) {
                let shared = with_self(other.row as usize).filter(|&near| is_near[near]).count();
                *out = shared as f32 / (2 * k + 2 - shared) as f32;
            }
            with_self(row).for_each(|near| is_near[near] = false);
        };
        let lists = overlaps.par_chunks_mut(k).enumerate().with_min_len(rows.div_ceil(64));
        lists.for_each_init(|| vec![false; rows], fill);
        self.overlaps = Some(overlaps);
        Ok(self)
    }

    /// The weight from `row` to the neighbour at `rank` in its list; 0 beyond the `k`th.
    pub fn weight(&self, row: usize, rank: usize) -> f64 {
        if rank >= self.k {
            return 0.0;
        }
        let Neighbour { distance, row: other } = self.neighbourhoods.of(row)[rank];
        let (own, theirs) = (self.scales[row], self.scales[other as usize]);
        let exponent = (distance / own * (distance / theirs)).min(GREATEST_EXPONENT);
        let overlap = self.overlaps.as_ref().map_or(1.0, |all| all[row * self.k + rank]);
        (-exponent).exp() * f64::from(overlap) * self.unit / own.max(theirs)
    }

    /// The weight between two copies of a row.
    pub fn weight_of_copies(&self, row: usize) -> f64 {
        2.0 * self.unit / self.scales[row]
    }

    /// The sum of the weights in both directions.
    pub fn between(&self, a: usize, b: usize) -> f64 {
        let one_way = |from: usize, to: usize| {
            let list = self.neighbourhoods.first(from, self.k);
            let rank = list.iter().position(|other| other.row as usize == to);
            rank.map_or(0.0, |rank| self.weight(from, rank))
        };
        one_way(a, b) + one_way(b, a)
    }

    /// Each row paired with each of its `k` neighbours.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        (0..self.neighbourhoods.rows()).flat_map(|row| {
            self.neighbourhoods.first(row, self.k).iter().map(move |other| (row as u32, other.row))
        })
    }
}

/// The weights, and how their neighbours were found.
pub struct AdaptiveWeights {
    pub weights: Weights,
    pub neighbours: usize,
    pub accuracy: Accuracy,
}

/// Makes connected weights from the [`AdaptiveKernel`] with overlaps. The first of some copies
/// carries the edges of them all, and holds the others by edges that are stronger still.
pub fn adaptive_weights(
    space: &Space,
    k: usize,
    lists: Option<&ListedNeighbours>,
    accuracy: Option<Accuracy>,
    run: &Run,
) -> Result<AdaptiveWeights> {
    let rows = space.rows();
    // The user's graph is on the rows as they are.
    let copies = if lists.is_some() { Copies::apart(rows) } else { space.copies() }?;
    let firsts = copies.firsts();
    let distinct = space.select(&firsts)?;
    let accuracy = match lists {
        Some(_) => Accuracy::Exact,
        None => accuracy.unwrap_or_else(|| Accuracy::for_size(&distinct, &distinct)),
    };
    let mut neighbourhoods = match lists {
        Some(lists) => Neighbourhoods::from_lists(space, lists, k)?,
        None => Neighbourhoods::search(&NeighbourSearch::new(&distinct, accuracy, run)?, k, run)?,
    };
    run.stage("Weighing edges");
    memory::ensure(BYTES_PER_ROW * rows)?;
    drop_edges_across_gaps(&mut neighbourhoods, k);
    let kernel = AdaptiveKernel::new(&neighbourhoods, k).with_overlaps()?;
    let bridges = join_components(&distinct, &kernel, run)?;

    let mut group_of = memory::filled(0, rows)?;
    let mut added = Vec::new();
    for (group, &first) in firsts.iter().enumerate() {
        for &row in copies.group(group) {
            group_of[row as usize] = group;
            added.extend((row != first).then_some((first, row)));
        }
    }
    let count = |group| copies.group(group).len() as f64;
    let weigh = |a: usize, b: usize| match (group_of[a], group_of[b]) {
        (a, b) if a == b => kernel.weight_of_copies(a) * kernel.k as f64 * count(a),
        (a, b) => kernel.between(a, b).max((-GREATEST_EXPONENT).exp()) * (count(a) * count(b)),
    };
    let links = kernel.edges().chain(bridges.iter().copied());
    let edges = links.map(|(a, b)| (firsts[a as usize], firsts[b as usize]));
    let weights = Weights::from_edges(rows, edges.chain(added.iter().copied()), weigh)?;
    Ok(AdaptiveWeights { weights, neighbours: kernel.k.min(firsts.len() - 1), accuracy })
}

/// Pairs of rows that join the components. Their weight is the least there is, so their place
/// matters little, and one row of each component in a few coordinates is enough to choose them.
fn join_components(space: &Space, kernel: &AdaptiveKernel, run: &Run) -> Result<Vec<(u32, u32)>> {
    let mut components = Components::of_edges(space.rows(), kernel.edges());
    if components.count() == 1 {
        return Ok(Vec::new());
    }
    let representatives: Vec<u32> =
        components.members().iter().map(|set| set[set.len() / 2]).collect();
    let all: Vec<u32> = (0..representatives.len() as u32).collect();
    let places = principal_coordinates(&space.select(&representatives)?, &all, 8, run)?;
    let copies = Copies::find(&places)?;
    let chains = copies.groups().flat_map(|rows| rows.windows(2));
    let mut pairs: Vec<_> = chains.map(|two| (two[0], two[1])).collect();
    let joined = Components::of_edges(places.rows(), pairs.iter().copied());
    pairs.extend(bridges(&places, joined, run)?);
    let row_of = |component: u32| representatives[component as usize];
    Ok(pairs.into_iter().map(|(a, b)| (row_of(a), row_of(b))).collect())
}
