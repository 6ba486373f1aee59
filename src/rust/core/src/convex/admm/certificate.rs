//! A solution, and a proof of how far its loss can be above the minimum.

use super::state::Admm;
use crate::Result;
use crate::graph::Components;
use crate::run::memory;

/// In the solver's own units.
pub(super) struct Certificate {
    /// slots x columns
    pub centroids: Vec<f64>,
    pub loss: f64,
    pub gap: f64,
}

/// What the proof needs to know of the missing cells.
pub(super) struct Observed {
    /// By place in the solver's `x`.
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
        Self { is_missing, ranges }
    }
}

/// Rows whose edges have fused share their mean centroid. For the bound, `L = rho Z` has rows of
/// dual norm at most `gamma * w`, so with `G = D'L` the loss is at least `<G, X> - ||G||^2 / 2`. A
/// missing cell has no squared error, and adds the least of `G u` over its column's range instead.
pub(super) fn certify(admm: &Admm, observed: &Observed, gamma: f64) -> Result<Certificate> {
    let (slots, columns, stride) = (admm.edges.slots(), admm.columns(), admm.x.stride());
    let mut clusters = Components::singletons(slots);
    let mut pull = memory::filled(0.0, slots * stride)?;
    for (edge, &[low, high]) in admm.edges.ends.iter().enumerate() {
        if admm.is_fused(edge, gamma) {
            clusters.join(low, high);
        }
        for (column, (_, z)) in admm.v_and_z(edge).enumerate() {
            pull[low as usize * stride + column] += admm.rho * z;
            pull[high as usize * stride + column] -= admm.rho * z;
        }
    }
    let roots: Vec<u32> = (0..slots as u32).map(|slot| clusters.root(slot)).collect();
    let mut centroids = admm.cluster_means(&admm.u, &roots, slots)?;
    for (slot, &root) in roots.iter().enumerate() {
        centroids
            .copy_within(root as usize * columns..(root as usize + 1) * columns, slot * columns);
    }

    let centroid = |slot: u32| &centroids[slot as usize * columns..][..columns];
    let penalty = admm.edges.ends.iter().zip(&admm.edges.weight).map(|(&[low, high], weight)| {
        let gaps = centroid(low).iter().zip(centroid(high)).map(|(a, b)| a - b);
        weight * admm.projection.norm.of(gaps)
    });
    let (mut loss, mut bound) = (gamma * (penalty.sum::<f64>() / admm.unit), 0.0);
    for (at, u) in centroids.iter().enumerate() {
        let cell = at / columns * stride + at % columns;
        let (x, g) = (admm.x.flat()[cell], pull[cell]);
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
