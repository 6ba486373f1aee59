//! Finds the long, clean gaps between thin shapes that lie side by side, such as spirals.
//!
//! A neighbourhood that is wide enough for clouds reaches across such a gap all along it.

use super::Neighbourhoods;
use super::neighbours::Neighbour;
use crate::run::stop_if_cancelled;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// A step is short if it is within `STEP` times the distance of both ends to their neighbour of
/// this rank. Chance breaks a cloud only at shorter steps.
const RANK: usize = 4;
const STEP: f64 = 1.6;
/// Chance does break a thin shape, but its two ends then meet in one place. A gap counts only if
/// this many neighbourhoods' worth of rows reach across it.
const LEAST_LENGTH: usize = 3;

/// Drops the edges between pieces that no short steps connect, where the two face each other
/// through many of the `k` nearest neighbours.
pub fn drop_edges_across_gaps(neighbourhoods: &mut Neighbourhoods, k: usize) {
    let rows = neighbourhoods.rows();
    let radii = neighbourhoods.radii(RANK);
    let is_short = |row: usize, other: &Neighbour| {
        other.distance <= STEP * radii[row].min(radii[other.row as usize])
    };
    let mut pieces = neighbourhoods.components(k, is_short);
    let piece_of: Vec<u32> = (0..rows as u32).map(|row| pieces.root(row)).collect();
    let mut sizes = vec![0; rows];
    piece_of.iter().for_each(|&piece| sizes[piece as usize] += 1);
    let pair = |a: usize, b: usize| (piece_of[a].min(piece_of[b]), piece_of[a].max(piece_of[b]));

    let gaps_faced = |row: usize| {
        stop_if_cancelled(row);
        let pairs = neighbourhoods.first(row, k).iter().map(|other| pair(row, other.row as usize));
        let faced = pairs.filter(|&(a, b)| a != b && sizes[a as usize].min(sizes[b as usize]) > k);
        faced.collect::<BTreeSet<_>>()
    };
    let mut lengths = BTreeMap::new();
    for gap in (0..rows).into_par_iter().flat_map_iter(gaps_faced).collect::<Vec<_>>() {
        *lengths.entry(gap).or_insert(0) += 1;
    }
    lengths.retain(|_, length| *length >= LEAST_LENGTH * k);
    if !lengths.is_empty() {
        neighbourhoods.retain(|a, b| !lengths.contains_key(&pair(a, b)));
    }
}
