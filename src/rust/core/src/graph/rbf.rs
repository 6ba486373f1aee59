//! Radial-basis weights under any metric, with a data-driven scale and number of neighbours.

use super::neighbours::{Neighbour, with_ties};
use super::{Components, WEIGHT_FLOOR, Weights, bridges};
use crate::Result;
use crate::data::{Metric, Points, pair_distances};
use crate::run::simd::{exp_neg, vectorized};
use crate::run::{Run, memory, stop_if_cancelled};
use rayon::prelude::*;

/// Above this many rows, the automatic choice stops at `MOST_NEIGHBOURS`, and then falls back on
/// `BRIDGED_NEIGHBOURS` and a spanning tree.
const FEW_ROWS: usize = 2000;
const MOST_NEIGHBOURS: usize = 50;
const BRIDGED_NEIGHBOURS: usize = 15;

/// Which pairs of rows get an edge.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sparsity {
    Dense,
    /// An edge stays when either end has the other among this many nearest, or tied with the last.
    Nearest(usize),
    /// The fewest neighbours that connect the graph.
    Connected,
}

/// The weights, and the choices that were made for them.
pub struct RbfWeights {
    pub weights: Weights,
    pub phi: f64,
    pub neighbours: usize,
    pub components: usize,
    /// The edges that were added to connect the graph.
    pub bridges: usize,
}

/// Weights `exp(-phi * distance^2)`, at least [`WEIGHT_FLOOR`], for two or more rows. Ties can make
/// a graph far larger than its `k` suggests, so `most_edges` caps it.
pub fn rbf_weights(
    mut points: Points,
    metric: Metric,
    phi: Option<f64>,
    sparsity: Sparsity,
    most_edges: usize,
    run: &Run,
) -> Result<RbfWeights> {
    let rows = points.rows();
    let unit =
        if matches!(metric, Metric::Canberra | Metric::Binary) { 1.0 } else { points.normalise() };
    let phi = match phi {
        Some(phi) => phi,
        None => max_variance_phi(&pair_distances(&points, metric, run)?, unit),
    };
    let weight_at = |distance: f64| (-phi * (distance * unit).powi(2)).exp().max(WEIGHT_FLOOR);
    let weigh = |a, b| weight_at(metric.between(points.row(a), points.row(b)).max(0.0));
    if sparsity == Sparsity::Dense {
        let pairs = (0..rows as u32).flat_map(|a| (0..a).map(move |b| (a, b)));
        let weights = Weights::from_edges(rows, pairs, weigh)?;
        return Ok(RbfWeights { weights, phi, neighbours: rows - 1, components: 1, bridges: 0 });
    }

    // Distances that differ only by rounding tie if their weights do.
    let tied =
        |near: f64, far: f64| far <= near * (1.0 + 1e-9) && weight_at(near) == weight_at(far);
    let links_for = |k: usize| links(&with_ties(&points, metric, k, tied, most_edges, run)?, tied);
    let (mut links, neighbours) = match sparsity {
        Sparsity::Nearest(k) => (links_for(k)?, k),
        _ => fewest_neighbours(rows, links_for)?,
    };
    links.retain(|link| link.rank as usize <= neighbours);
    let edges = links.iter().map(|link| link.rows);
    let sets = Components::of_edges(rows, edges.clone());
    let components = sets.count();
    let added =
        if sparsity == Sparsity::Connected { bridges(&points, sets, run)? } else { Vec::new() };
    let weights = Weights::from_edges(rows, edges.chain(added.iter().copied()), weigh)?;
    let components = components - added.len();
    Ok(RbfWeights { weights, phi, neighbours, components, bridges: added.len() })
}

/// The second row is the first's neighbour of this rank, from 1; ties share the lowest.
struct Link {
    rows: (u32, u32),
    rank: u32,
}

fn links(lists: &[Vec<Neighbour>], tied: impl Fn(f64, f64) -> bool) -> Result<Vec<Link>> {
    let mut links = memory::reserved(lists.iter().map(Vec::len).sum())?;
    for (row, list) in (0..).zip(lists) {
        stop_if_cancelled(row as usize);
        let mut rank = 1;
        for ties in list.chunk_by(|near, far| tied(near.distance, far.distance)) {
            links.extend(ties.iter().map(|other| Link { rows: (row, other.row), rank }));
            rank += ties.len() as u32;
        }
    }
    Ok(links)
}

fn fewest_neighbours(
    rows: usize,
    links_for: impl Fn(usize) -> Result<Vec<Link>>,
) -> Result<(Vec<Link>, usize)> {
    let most = if rows <= FEW_ROWS { rows - 1 } else { MOST_NEIGHBOURS };
    let mut k = BRIDGED_NEIGHBOURS.min(most);
    loop {
        let mut links = links_for(k)?;
        // The sort takes a buffer as large as the list.
        memory::ensure(size_of_val(&links[..]))?;
        links.par_sort_by_key(|link| {
            stop_if_cancelled(link.rows.1 as usize);
            link.rank
        });
        let mut sets = Components::singletons(rows);
        let mut connects = |link: &Link| sets.join(link.rows.0, link.rows.1) && sets.count() == 1;
        if let Some(rank) = links.iter().find_map(|link| connects(link).then_some(link.rank)) {
            return Ok((links, rank as usize));
        }
        if k == most {
            return Ok((links, BRIDGED_NEIGHBOURS));
        }
        k = most.min(4 * k);
    }
}

/// The power of ten, from 1e-10 to 1e10, at which the weights vary most; the lowest on a tie.
fn max_variance_phi(distances: &[f64], unit: f64) -> f64 {
    const POWERS: usize = 21;
    // Both numbers are exact, so this rounds alike everywhere, which `powi` does not.
    let ten_to = |power: usize| 10_u64.pow(power as u32) as f64;
    let phi = |power: usize| ten_to(power.saturating_sub(10)) / ten_to(10 - power.min(10));
    // Sums are taken about one pair's weight, so that a small variance keeps its digits.
    let moments = |distances_here: &[f64]| {
        let mut weights = vec![0.0; distances_here.len()];
        std::array::from_fn(|power| {
            let phi = phi(power);
            let origin = exp_neg(phi * (distances[0] * unit).powi(2));
            vectorized!({
                // A tenth power is far cheaper than `exp`, and loses one digit each time.
                if power % 7 == 0 {
                    for (w, distance) in weights.iter_mut().zip(distances_here) {
                        *w = exp_neg(phi * (distance * unit).powi(2));
                    }
                } else {
                    for w in &mut weights {
                        *w = (if *w < 1e-10 { 0.0 } else { *w }).powi(10);
                    }
                }
                moments_about(origin, &weights)
            })
        })
    };
    let parts: Vec<[(f64, f64); POWERS]> = distances.par_chunks(2048).map(moments).collect();
    let scatter = |power: usize| {
        let (sum, squares) =
            parts.iter().fold((0.0, 0.0), |(a, b), part| (a + part[power].0, b + part[power].1));
        squares - sum * sum / distances.len() as f64
    };
    // A scatter under this is only the rounding of the powers.
    let noise = 1e-18 * distances.len() as f64;
    let beats = |new: f64, best: f64| new > best.max(noise);
    phi((1..POWERS)
        .fold(0, |best, power| if beats(scatter(power), scatter(best)) { power } else { best }))
}

/// The sums of the differences from `origin`, and of their squares.
#[inline(always)]
fn moments_about(origin: f64, values: &[f64]) -> (f64, f64) {
    const LANES: usize = 16;
    let (whole, rest) = values.as_chunks::<LANES>();
    let mut last = [origin; LANES];
    last[..rest.len()].copy_from_slice(rest);
    let (mut sums, mut squares) = (last.map(|x| x - origin), last.map(|x| (x - origin).powi(2)));
    for values in whole {
        for lane in 0..LANES {
            sums[lane] += values[lane] - origin;
            squares[lane] += (values[lane] - origin).powi(2);
        }
    }
    (sums.iter().sum(), squares.iter().sum())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{blobs, lattice, on_threads};

    fn weights_of(points: &Points, metric: Metric, sparsity: Sparsity) -> RbfWeights {
        on_threads(2, |run| rbf_weights(points.clone(), metric, None, sparsity, usize::MAX, run))
    }

    #[test]
    fn sparse_weights_are_each_rows_largest_dense_ones() {
        for metric in [Metric::Euclidean, Metric::Manhattan, Metric::Canberra] {
            for points in [blobs(90, 3, 1), lattice(90, 2, 1), lattice(90, 20, 2)] {
                let dense = weights_of(&points, metric, Sparsity::Dense).weights;
                let fourth = |row: u32| {
                    let mut values = dense.edges_of(row as usize).1.to_vec();
                    *values.select_nth_unstable_by(3, |a, b| b.total_cmp(a)).1
                };
                let want = dense.entries().filter(|&(a, b, w)| w >= fourth(a).min(fourth(b)));
                let sparse = weights_of(&points, metric, Sparsity::Nearest(4)).weights;
                assert!(sparse.entries().eq(want));
            }
        }
    }

    #[test]
    fn the_automatic_k_is_the_first_that_connects() {
        let points = blobs(200, 2, 1);
        let k = weights_of(&points, Metric::Euclidean, Sparsity::Connected).neighbours;
        let components =
            |k| weights_of(&points, Metric::Euclidean, Sparsity::Nearest(k)).components;
        assert!(components(k) == 1 && components(k - 1) > 1);
    }

    #[test]
    fn many_rows_in_far_groups_are_bridged() {
        let found = weights_of(&blobs(2400, 12, 1), Metric::Euclidean, Sparsity::Connected);
        assert_eq!((found.neighbours, found.bridges, found.components), (15, 3, 1));
    }

    #[test]
    fn phi_follows_the_scale_of_the_data() {
        let distances = [1.0, 2.0, 3.0, 4.0];
        let phis = [1e-3, 1.0, 100.0].map(|unit| max_variance_phi(&distances, unit));
        assert_eq!(phis, [1e5, 0.1, 1e-5]);
    }
}
