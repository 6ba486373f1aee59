//! Reassigns the rows at the borders between clusters.
//!
//! The path's borders follow chance gaps between single rows. Ever smoother ones are proposed, and
//! each is taken unless it cuts far more edges, which would mean that it left a real gap.

use super::graph::{Graph, MIDDLE, NARROW, WIDE};
use super::labels::{label_count, totals_by_label};
use crate::run::stop_if_cancelled;
use rayon::prelude::*;

/// The rounds of votes at each scale. The narrowest only tidies single rows, so it needs few.
const ROUNDS: [(usize, usize); 3] = [(NARROW, 2), (MIDDLE, 8), (WIDE, 8)];
/// A border along chance gaps cuts down to about a quarter of the narrow edges that a smooth one
/// does. One along a real gap cuts far fewer.
const GREATEST_GROWTH: f64 = 4.0;

/// Redraws the borders by the votes of ever wider neighbourhoods.
pub fn smooth(graph: &Graph, sizes: &[f64], min_size: f64, labels: &mut [u32]) {
    for (scale, rounds) in ROUNDS {
        let proposed = by_votes(graph, scale, rounds, sizes, min_size, labels);
        accept(graph, &proposed, sizes, min_size, labels);
    }
}

/// In each round, a row may move to the label of a narrow neighbour, if that has more weight.
fn by_votes(
    graph: &Graph,
    scale: usize,
    rounds: usize,
    sizes: &[f64],
    min_size: f64,
    start: &[u32],
) -> Vec<u32> {
    let mut labels = start.to_vec();
    let mut spare = spare_rows(start, sizes, min_size);
    for _ in 0..rounds {
        let choose = |votes: &mut Vec<(u32, f64)>, row: usize| {
            stop_if_cancelled(row);
            let is_near =
                |label| graph.edges_at(row, NARROW).any(|edge| labels[edge.to as usize] == label);
            if graph.edges_at(row, NARROW).all(|edge| labels[edge.to as usize] == labels[row]) {
                return None;
            }
            graph.count_votes(row, scale, &labels, votes);
            let own = votes.iter().find(|vote| vote.0 == labels[row]).map_or(0.0, |vote| vote.1);
            let own = own + graph.inner_weight(row, scale);
            let rivals = votes.iter().filter(|&&(label, weight)| weight > own && is_near(label));
            rivals.max_by(|a, b| a.1.total_cmp(&b.1)).map(|&(label, _)| (row, label))
        };
        let rows = (0..labels.len()).into_par_iter().with_min_len(256);
        let moves: Vec<_> = rows.map_init(Vec::new, choose).flatten_iter().collect();
        if apply(moves, sizes, &mut spare, &mut labels) == 0 {
            break;
        }
    }
    labels
}

/// Takes the moves between each two labels whose cut does not grow too much.
pub fn accept(graph: &Graph, proposed: &[u32], sizes: &[f64], min_size: f64, labels: &mut [u32]) {
    if proposed == labels {
        return;
    }
    // A label gives up only so many rows, so the border to judge is the one that this leaves.
    let wanted = proposed.iter().copied().enumerate().filter(|&(row, to)| labels[row] != to);
    let proposed = &mut labels.to_vec()[..];
    apply(wanted.collect(), sizes, &mut spare_rows(labels, sizes, min_size), proposed);
    let cuts =
        <[_; 2]>::from(rayon::join(|| graph.cuts(labels, NARROW), || graph.cuts(proposed, NARROW)));
    let is_allowed = |a: u32, b: u32| {
        let pair = (a.min(b), a.max(b));
        let [old, new] = cuts.each_ref().map(|cuts| cuts.get(&pair).map_or(0.0, |cut| cut[NARROW]));
        new <= GREATEST_GROWTH * old
    };
    let changed = (0..labels.len()).filter(|&row| labels[row] != proposed[row]);
    let allowed = changed.filter(|&row| is_allowed(labels[row], proposed[row]));
    let moves = allowed.map(|row| (row, proposed[row])).collect();
    apply(moves, sizes, &mut spare_rows(labels, sizes, min_size), labels);
}

/// How many rows each label can lose: it keeps half, and `min_size`.
fn spare_rows(labels: &[u32], sizes: &[f64], min_size: f64) -> Vec<f64> {
    let totals = totals_by_label(labels, sizes, label_count(labels));
    totals.into_iter().map(|total| total - (total / 2.0).max(min_size)).collect()
}

/// Makes the moves that their labels can spare, and counts them.
fn apply(moves: Vec<(usize, u32)>, sizes: &[f64], spare: &mut [f64], labels: &mut [u32]) -> usize {
    let mut made = 0;
    for (row, to) in moves {
        if spare[labels[row] as usize] >= sizes[row] {
            spare[labels[row] as usize] -= sizes[row];
            spare[to as usize] += sizes[row];
            labels[row] = to;
            made += 1;
        }
    }
    made
}
