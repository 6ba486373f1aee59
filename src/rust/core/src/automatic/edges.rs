//! Weighs the edges between neighbours.

use super::constants::{GAP, NEIGHBOURS};
use super::graph::{Edge, Graph};
use super::grid::are_tied;
use crate::Result;
use crate::graph::neighbours::Neighbour;
use crate::graph::{Neighbourhoods, group_by_row};

/// The mark of a row in its own list. It is above any count of shared neighbours.
const OWN: u8 = 128;
const _: () = assert!(NEIGHBOURS < OWN as usize - 1);

/// Weighs an edge by its ranks in the two rows' lists, by the overlap of those lists, and by the
/// rows' `masses`. Ranks make a sparse cluster hold together as well as a dense one.
pub fn graph(lists: Neighbourhoods, masses: &[f64]) -> Result<Graph> {
    let rows = lists.rows();
    let weigh = |(): &mut (), row, edges: &mut Vec<Edge>| {
        weigh_ranks(lists.of(row), lists.of(row).len() + 1 == rows, edges);
    };
    let by_rank = Graph::from_lists(rows, |row| lists.of(row).len(), || (), weigh)?;
    drop(lists);
    let listed = with_overlaps(&by_rank, masses)?;
    drop(by_rank);

    let unreturned = (0..rows).flat_map(|row| {
        let edges = listed.edges_of(row).iter().filter(|edge| edge.weight < 0.0);
        edges.map(move |edge| (edge.to, Edge { to: row as u32, ..*edge }))
    });
    let (bounds, reversed) = group_by_row(rows, unreturned)?;
    let both = |row: usize| [listed.edges_of(row), &reversed[bounds[row]..bounds[row + 1]]];
    let join = |(): &mut (), row, out: &mut Vec<Edge>| {
        for edges in both(row) {
            out.extend(edges.iter().map(|edge| Edge { weight: edge.weight.abs(), ..*edge }));
        }
    };
    let count = |row| both(row).iter().map(|edges| edges.len()).sum();
    let mut graph = Graph::from_lists(rows, count, || (), join)?;
    graph.volumes = (0..rows).map(|row| graph.degree(row).max(1e-30)).collect();
    Ok(graph)
}

/// Each row's own edges, with their whole weights. An edge that the other row does not list has a
/// negative weight.
fn with_overlaps(by_rank: &Graph, masses: &[f64]) -> Result<Graph> {
    let near = |row: usize| {
        let edges = by_rank.edges_of(row);
        &edges[..edges.len().min(NEIGHBOURS)]
    };
    let weigh = |marks: &mut Vec<u8>, row: usize, out: &mut Vec<Edge>| {
        near(row).iter().for_each(|edge| by_rank.prefetch_edges(edge.to as usize));
        near(row).iter().for_each(|edge| marks[edge.to as usize] = 1);
        marks[row] = OWN + 1;
        out.extend(by_rank.edges_of(row).iter().map(|&Edge { to, weight }| {
            let (other, theirs) = (to as usize, by_rank.edges_of(to as usize));
            let sum =
                near(other).iter().fold(marks[other], |sum, edge| sum + marks[edge.to as usize]);
            let both = usize::from(sum % OWN).max(1);
            let overlap = both as f64 / (near(row).len() + near(other).len() + 2 - both) as f64;
            let factor = (overlap.sqrt() * (masses[row] * masses[other])) as f32;
            let sought = if sum >= OWN { theirs } else { &theirs[near(other).len()..] };
            match sought.iter().find(|edge| edge.to as usize == row) {
                Some(back) => Edge { to, weight: weight * factor + back.weight * factor },
                None => Edge { to, weight: -weight * factor },
            }
        }));
        near(row).iter().for_each(|edge| marks[edge.to as usize] = 0);
        marks[row] = 0;
    };
    let rows = by_rank.nodes();
    Graph::from_lists(rows, |row| by_rank.edges_of(row).len(), || vec![0; rows], weigh)
}

/// Appends an edge of weight 1 / rank for each neighbour. Tied neighbours share their weights.
fn weigh_ranks(list: &[Neighbour], has_all_rows: bool, edges: &mut Vec<Edge>) {
    let Some(third) = list.get(2).or(list.last()) else { return };
    let reach = GAP * third.distance;
    let mut before = 0;
    for tied in list.chunk_by(|a, b| are_tied(a.distance, b.distance)) {
        let after = before + tied.len();
        // A tie for the last place may go on beyond the list, and rounding chose who is on it.
        if after == list.len() && !has_all_rows && 4 * before >= list.len() {
            break;
        }
        let mean = match tied.len() {
            1 => 1.0 / after as f64,
            ties => (before..after).map(|rank| 1.0 / (rank + 1) as f64).sum::<f64>() / ties as f64,
        };
        // Ranks cannot see a gap, and the list of a row in a small group reaches over one.
        let nearness =
            if tied[0].distance > reach && reach > 0.0 { reach / tied[0].distance } else { 1.0 };
        let weight = (mean * nearness * nearness).max(1e-12) as f32;
        edges.extend(tied.iter().map(|near| Edge { to: near.row, weight }));
        before = after;
    }
}
