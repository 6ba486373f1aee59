//! The duality gap of a solution, which bounds how far its loss is above the minimum.

use super::side::Side;
use super::solver::{Admm, Partition};
use crate::Result;
use crate::graph::Components;
use crate::run::memory;

/// The centroids, their loss and the duality gap, in the solver's own units.
pub(super) struct Certificate {
    /// slots x columns
    pub centroids: Vec<f64>,
    pub loss: f64,
    pub gap: f64,
}

/// What the duality gap needs to know about the missing cells.
pub(super) struct Observed {
    /// Whether each cell of the solver's `x` is missing.
    is_missing: Vec<bool>,
    /// By column: the range of the observed cells, which holds an optimal centroid.
    ranges: Vec<(f64, f64)>,
}

impl Observed {
    pub fn new(admm: &Admm) -> Self {
        let mut is_missing = vec![false; admm.x.flat().len()];
        admm.missing.iter().for_each(|&cell| is_missing[cell] = true);
        let mut ranges = vec![(f64::INFINITY, f64::NEG_INFINITY); admm.x.stride()];
        for (cell, &value) in
            admm.x.flat().iter().enumerate().filter(|&(cell, _)| !is_missing[cell])
        {
            let (low, high) = &mut ranges[cell % admm.x.stride()];
            (*low, *high) = (low.min(value), high.max(value));
        }
        if admm.sides.len() > 1 {
            // Columns fuse too, so an optimal centroid is bounded only by the whole matrix's range.
            let widen =
                |(low, high): (f64, f64), range: &(f64, f64)| (low.min(range.0), high.max(range.1));
            let whole = ranges[..admm.columns()].iter().fold(ranges[0], widen);
            ranges.fill(whole);
        }
        Self { is_missing, ranges }
    }
}

/// Rows whose edges have fused share their mean centroid. For the bound, `L = rho Z` has rows of
/// dual norm at most `gamma * w`, so with `G = D'L` the loss is at least `<G, X> - ||G||^2 / 2`. A
/// missing cell has no squared error, and adds the least of `G u` over its column's range instead.
pub(super) fn certify(admm: &Admm, observed: &Observed, gamma: f64) -> Result<Certificate> {
    let (slots, columns, stride) = (admm.rows(), admm.columns(), admm.x.stride());
    let partitions: Vec<_> =
        admm.sides.iter().map(|side| fused_groups(side, admm.radius(gamma))).collect();
    let means = admm.block_means(&admm.u, &partitions)?;
    let mut centroids = memory::reserved(slots * columns)?;
    for &label in &partitions[0].labels {
        let block = &means[label as usize * (means.len() / partitions[0].count)..];
        match partitions.get(1) {
            Some(groups) => {
                centroids.extend(groups.labels.iter().map(|&group| block[group as usize]))
            }
            None => centroids.extend_from_slice(&block[..columns]),
        }
    }

    // For each side: the strides between slots and within a slot, and the length of a slot.
    let layouts = [((columns, 1), columns), ((1, columns), slots)];
    let (mut dual_gradient, mut penalty) = (memory::filled(0.0, slots * columns)?, 0.0);
    for (side, ((across, along), len)) in admm.sides.iter().zip(layouts) {
        for (edge, (ends, weight)) in side.edges.ends.iter().zip(&side.edges.weight).enumerate() {
            let cells = (0..len).map(|at| ends.map(|slot| slot as usize * across + at * along));
            for ([low, high], (_, z)) in cells.clone().zip(side.v_and_z(edge)) {
                dual_gradient[low] += admm.rho * z;
                dual_gradient[high] -= admm.rho * z;
            }
            penalty += weight
                * side
                    .projection
                    .norm
                    .of(cells.map(|[low, high]| centroids[low] - centroids[high]));
        }
    }

    let (mut loss, mut bound) = (gamma * (penalty / admm.unit), 0.0);
    for (at, u) in centroids.iter().enumerate() {
        let cell = at / columns * stride + at % columns;
        let (x, g) = (admm.x.flat()[cell], dual_gradient[at]);
        if observed.is_missing[cell] {
            let (low, high) = observed.ranges[at % columns];
            bound += (g * low).min(g * high);
        } else {
            loss += 0.5 * (x - u) * (x - u);
            bound += g * (x - 0.5 * g);
        }
    }
    Ok(Certificate { centroids, loss, gap: (loss - bound).max(0.0) })
}

fn fused_groups(side: &Side, radius: f64) -> Partition {
    let mut groups = Components::singletons(side.edges.slots());
    for (_, &[low, high]) in
        side.edges.ends.iter().enumerate().filter(|&(edge, _)| side.is_fused(edge, radius))
    {
        groups.join(low, high);
    }
    let mut labels = vec![0; side.edges.slots()];
    for (label, members) in (0..).zip(groups.members()) {
        members.into_iter().for_each(|slot| labels[slot as usize] = label);
    }
    Partition { labels, count: groups.count() }
}
