//! The weight graph, as the difference operator that ADMM applies.

use crate::Result;
use crate::graph::Weights;
use crate::run::{memory, stop_if_cancelled};

/// The matrix D has a row for each edge, with +1 at its lower slot and -1 at its higher. A slot is
/// the position of a data row in the order that the solver works in.
pub(super) struct Edges {
    /// The row in each slot.
    pub row: Vec<u32>,
    /// The slots of each edge, the lower first.
    pub ends: Vec<[u32; 2]>,
    pub weight: Vec<f64>,
    pub largest_degree: usize,
    starts: Vec<usize>,
    /// Each slot's neighbours in ascending order. `edge_ids` holds the edge to each of them.
    others: Vec<u32>,
    edge_ids: Vec<u32>,
}

impl Edges {
    pub fn new(weights: &Weights, order: Vec<u32>) -> Result<Self> {
        let entries = weights.values().len();
        let mut slot_of = vec![0; order.len()];
        let mut starts = vec![0];
        for (slot, &row) in order.iter().enumerate() {
            slot_of[row as usize] = slot as u32;
            starts.push(starts[slot] + weights.edges_of(row as usize).0.len());
        }
        let (mut ends, mut weight) =
            (memory::reserved(entries / 2)?, memory::reserved(entries / 2)?);
        let (mut others, mut edge_ids) = (memory::filled(0, entries)?, memory::filled(0, entries)?);
        let (mut next, mut higher) = (starts.clone(), Vec::new());
        for (slot, &row) in (0..).zip(&order) {
            stop_if_cancelled(slot as usize);
            let (rows, values) = weights.edges_of(row as usize);
            let neighbours = rows.iter().map(|&other| slot_of[other as usize]).zip(values);
            higher.extend(neighbours.filter(|&(other, _)| other > slot));
            higher.sort_unstable_by_key(|&(other, _)| other);
            for (other, &value) in higher.drain(..) {
                for (from, to) in [(slot as usize, other), (other as usize, slot)] {
                    (others[next[from]], edge_ids[next[from]]) = (to, ends.len() as u32);
                    next[from] += 1;
                }
                ends.push([slot, other]);
                weight.push(value);
            }
        }
        let largest_degree = starts.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0);
        Ok(Self { row: order, ends, weight, largest_degree, starts, others, edge_ids })
    }

    pub fn slots(&self) -> usize {
        self.row.len()
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// About how long a pass over the edges takes on one thread, for rows of this stride.
    pub fn pass_nanoseconds(&self, stride: usize) -> usize {
        self.len() * stride.max(4) / 4
    }

    #[inline(always)]
    pub fn others(&self, slot: usize) -> &[u32] {
        &self.others[self.starts[slot]..self.starts[slot + 1]]
    }

    /// The number of the edge to each of [`others`](Self::others).
    #[inline(always)]
    pub fn edge_ids(&self, slot: usize) -> &[u32] {
        &self.edge_ids[self.starts[slot]..self.starts[slot + 1]]
    }
}
