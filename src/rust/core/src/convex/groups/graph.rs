//! The neighbour graph of the sample, weighted at three sizes of neighbourhood.

use crate::Result;
use crate::graph::{
    AdaptiveKernel, DEFAULT_NEIGHBOURS, Neighbourhoods, Weights, drop_edges_across_gaps,
    group_by_row, split_at_bounds,
};
use crate::run::{memory, stop_if_cancelled};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;

/// The number of sizes of neighbourhood. Narrow ones see the gap between thin shapes, and wide ones
/// the dip between clouds that overlap.
pub const SCALES: usize = 3;
pub const NARROW: usize = 0;
pub const MIDDLE: usize = 1;
pub const WIDE: usize = 2;
/// The neighbours at each scale, as multiples of those of the path.
const MULTIPLES: ByScale = [0.67, 1.6, 4.8];
const FEW_DISTINCT_ROWS: usize = 10;

pub type ByScale = [f64; SCALES];

/// An edge to another row, with its weight at each scale.
#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub to: u32,
    weights: [f32; SCALES],
}

impl Edge {
    #[inline]
    pub fn weight(&self, scale: usize) -> f64 {
        f64::from(self.weights[scale])
    }

    #[inline]
    pub fn weights(&self) -> ByScale {
        self.weights.map(f64::from)
    }
}

#[inline]
pub fn add_to(sums: &mut ByScale, terms: ByScale) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

/// The graph, and what later steps need to know of each row.
pub struct Graph {
    /// Both directions of each edge. A row's narrow edges come first.
    edges: Vec<Edge>,
    spans: Vec<Range<usize>>,
    /// The neighbours of a row at each scale.
    pub widths: ByScale,
    pub degrees: Vec<ByScale>,
    /// The weight between one half of a row's copies and the other.
    pub inner_cuts: Vec<ByScale>,
    pub copies: Vec<f64>,
    /// The inverse of the intrinsic dimension round each row, as Levina and Bickel estimate it.
    pub inverse_dimensions: Vec<f64>,
    /// The reach of each row's narrow neighbourhood.
    pub radii: Vec<f64>,
    pub path_weights: Weights,
    pub neighbours: usize,
    /// How much noisier the cuts are for having fewer neighbours than the default; at least 1.
    pub extra_noise: f64,
}

/// The neighbours at each scale, when the path has `k`.
pub fn widths(k: usize) -> [usize; SCALES] {
    MULTIPLES.map(|times| (times * k as f64).round() as usize)
}

/// Each row's distance to the last of its narrow neighbours.
pub fn narrow_radii(neighbourhoods: &Neighbourhoods, k: usize) -> Vec<f64> {
    neighbourhoods.radii(AdaptiveKernel::width(neighbourhoods.rows(), widths(k)[NARROW]))
}

impl Graph {
    /// Weighs `lists`, which should be as long as the widest of [`widths`], and have these `radii`.
    pub fn new(
        mut lists: Neighbourhoods,
        radii: Vec<f64>,
        copies: &[f64],
        k: usize,
    ) -> Result<Self> {
        let rows = lists.rows();
        let [narrow, middle, wide] = widths(k);
        // A few distinct rows with many copies have no useful neighbours, so each is a cluster.
        if rows <= FEW_DISTINCT_ROWS && copies.iter().sum::<f64>() > 2.0 * rows as f64 {
            lists.retain(|_, _| false);
        }
        drop_edges_across_gaps(&mut lists, k);
        let path_kernel = AdaptiveKernel::new(&lists, k).with_overlaps()?;
        let weigh = |a: usize, b: usize| path_kernel.between(a, b) * (copies[a] * copies[b]);
        let path_weights = Weights::from_edges(rows, path_kernel.edges(), weigh)?;

        let kernels = [
            AdaptiveKernel::new(&lists, narrow).with_overlaps()?,
            AdaptiveKernel::new(&lists, middle),
            AdaptiveKernel::new(&lists, wide),
        ];
        let (edges, spans) = symmetric_edges(&lists, &kernels, copies)?;
        let degree = |span: &Range<usize>| {
            let mut sums = ByScale::default();
            edges[span.clone()].iter().for_each(|edge| add_to(&mut sums, edge.weights()));
            sums
        };
        let inner_cut = |row: usize| {
            let pairs = (copies[row] * copies[row] / 4.0).floor();
            kernels.each_ref().map(|kernel| pairs * kernel.weight_of_copies(row))
        };
        let inverse_dimension = |row: usize| match lists.first(row, path_kernel.k) {
            [nearer @ .., last] if nearer.first().is_some_and(|first| first.distance > 0.0) => {
                let logs = nearer.iter().map(|near| (last.distance / near.distance).ln());
                logs.sum::<f64>() / nearer.len() as f64
            }
            _ => 1.0,
        };
        Ok(Self {
            widths: kernels.each_ref().map(|kernel| kernel.k as f64),
            degrees: spans.par_iter().map(degree).collect(),
            inner_cuts: (0..rows).map(inner_cut).collect(),
            copies: copies.to_vec(),
            inverse_dimensions: (0..rows).map(inverse_dimension).collect(),
            radii,
            extra_noise: (DEFAULT_NEIGHBOURS as f64 / path_kernel.k as f64).sqrt().max(1.0),
            neighbours: path_kernel.k.min(rows - 1),
            edges,
            spans,
            path_weights,
        })
    }

    pub fn rows(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub fn edges_of(&self, row: usize) -> &[Edge] {
        &self.edges[self.spans[row].clone()]
    }

    /// A row's edges that have a weight at this scale.
    #[inline]
    pub fn edges_at(&self, row: usize, scale: usize) -> impl Iterator<Item = &Edge> {
        self.edges_of(row).iter().take_while(move |edge| edge.weights[scale] > 0.0)
    }

    /// The weight among a row's copies, of which a quarter is the cut between their halves.
    pub fn inner_weight(&self, row: usize, scale: usize) -> f64 {
        4.0 * self.inner_cuts[row][scale]
    }

    /// The weight of the edges of `scale` between each two labels that touch, the lower first.
    pub fn cuts(&self, labels: &[u32], scale: usize) -> BTreeMap<(u32, u32), ByScale> {
        let mut cuts = BTreeMap::new();
        let mut own = Vec::new();
        for (row, &label) in labels.iter().enumerate() {
            stop_if_cancelled(row);
            for edge in self.edges_at(row, scale).filter(|edge| labels[edge.to as usize] > label) {
                add_to(entry(&mut own, labels[edge.to as usize]), edge.weights());
            }
            for (other, weights) in own.drain(..) {
                add_to(cuts.entry((label, other)).or_default(), weights);
            }
        }
        cuts
    }

    /// Leaves in `votes` the weight from a row to each label among its neighbours.
    pub fn count_votes(
        &self,
        row: usize,
        scale: usize,
        labels: &[u32],
        votes: &mut Vec<(u32, f64)>,
    ) {
        votes.clear();
        for edge in self.edges_at(row, scale) {
            *entry(votes, labels[edge.to as usize]) += edge.weight(scale);
        }
    }
}

/// The value for `label`, added if it is new. A row touches few labels, so a list is quickest.
#[inline]
fn entry<T: Default>(list: &mut Vec<(u32, T)>, label: u32) -> &mut T {
    let place = list.iter().position(|(key, _)| *key == label).unwrap_or_else(|| {
        list.push((label, T::default()));
        list.len() - 1
    });
    &mut list[place].1
}

/// Adds up the two directions of each edge, and orders each row's edges from the narrowest scale.
fn symmetric_edges(
    neighbourhoods: &Neighbourhoods,
    kernels: &[AdaptiveKernel; SCALES],
    copies: &[f64],
) -> Result<(Vec<Edge>, Vec<Range<usize>>)> {
    let (rows, wide) = (neighbourhoods.rows(), kernels[WIDE].k);
    let mut directed = memory::filled([0.0; SCALES], rows * wide)?;
    directed.par_chunks_mut(wide).enumerate().for_each(|(row, out)| {
        stop_if_cancelled(row);
        for ((rank, other), out) in neighbourhoods.first(row, wide).iter().enumerate().zip(out) {
            let pairs = copies[row] * copies[other.row as usize];
            *out = kernels.each_ref().map(|kernel| (pairs * kernel.weight(row, rank)) as f32);
        }
    });
    let both_ways = (0..rows).flat_map(|row| {
        let list = neighbourhoods.first(row, wide).iter().zip(&directed[row * wide..]);
        list.flat_map(move |(other, &weights)| {
            let (a, b) = (row as u32, other.row);
            [(a, Edge { to: b, weights }), (b, Edge { to: a, weights })]
        })
    });
    let (bounds, mut edges) = group_by_row(rows, both_ways)?;
    let tidy = |(row, list): (usize, &mut [Edge])| {
        stop_if_cancelled(row);
        list.sort_unstable_by_key(|edge| edge.to);
        let mut len = 0;
        for at in 0..list.len() {
            if len > 0 && list[len - 1].to == list[at].to {
                list[len - 1].weights =
                    std::array::from_fn(|s| list[len - 1].weights[s] + list[at].weights[s]);
            } else {
                list[len] = list[at];
                len += 1;
            }
        }
        let missing_scales = |edge: &Edge| edge.weights.iter().filter(|&&w| w == 0.0).count();
        list[..len].sort_by_key(missing_scales);
        bounds[row]..bounds[row] + len
    };
    let spans =
        split_at_bounds(&mut edges, &bounds).into_par_iter().enumerate().map(tidy).collect();
    Ok((edges, spans))
}
