//! Distances for the pairs that are not linked, along the shortest paths of links.
//!
//! Any one value for all of them would fold a bent shape up, and its coordinates with it.

use super::neighbours::Neighbour;
use crate::Result;
use crate::data::Space;
use crate::run::{Run, memory};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Paths go along this many links of each row, which makes them nearly straight.
const LINKS: usize = 30;

/// The lower `triangle` of the distances between `size` rows, with a value for each infinite one.
///
/// It is the length of a path, but beyond the nearest links of both rows. Rows with no path between
/// them are twice as far apart as any others.
pub fn with_unlinked_pairs(triangle: &[f64], size: usize, run: &Run) -> Result<Vec<f64>> {
    let pairs = Space::precomputed(triangle, size, 1.0);
    let nearest = |row| run.check().map(|()| nearest_links(&pairs, row));
    let nearest: Vec<_> = (0..size).into_par_iter().map(nearest).collect::<Result<_>>()?;
    let reach = |row: usize| nearest[row].last().map_or(0.0, |link| link.distance);
    let mut links = nearest.clone();
    for (row, own) in (0..).zip(&nearest) {
        own.iter().for_each(|link| links[link.row as usize].push(Neighbour { row, ..*link }));
    }
    for own in &mut links {
        own.sort_unstable();
        own.dedup();
    }

    let mut whole = memory::collect(triangle.iter().copied())?;
    let mut rest = &mut whole[..];
    let columns = (1..size).map(|row| rest.split_off_mut(..size - row).expect("it is a triangle"));
    Vec::from_iter(columns).into_par_iter().enumerate().try_for_each(|(row, column)| {
        if column.contains(&f64::INFINITY) {
            let paths = path_lengths(&links, row);
            for (other, pair) in (row + 1..).zip(column).filter(|(_, pair)| pair.is_infinite()) {
                *pair = paths[other].max(1.01 * reach(row).max(reach(other)));
            }
        }
        run.check()
    })?;
    let longest = whole.iter().copied().filter(|pair| pair.is_finite()).fold(0.0, f64::max);
    let apart = if longest > 0.0 { (2.0 * longest).min(f64::MAX) } else { 1.0 };
    whole.iter_mut().for_each(|pair| *pair = pair.min(apart));
    Ok(whole)
}

/// The shortest finite distances of a row, in order.
fn nearest_links(pairs: &Space, row: usize) -> Vec<Neighbour> {
    let link = |other: usize| Neighbour { distance: pairs.between(row, other), row: other as u32 };
    let others = (0..pairs.rows()).filter(|&other| other != row).map(link);
    let mut links = Vec::from_iter(others.filter(|link| link.distance.is_finite()));
    if links.len() > LINKS {
        links.select_nth_unstable(LINKS);
        links = links[..LINKS].to_vec();
    }
    links.sort_unstable();
    links
}

/// The length of the shortest path from one row to each, by Dijkstra's method.
fn path_lengths(links: &[Vec<Neighbour>], from: usize) -> Vec<f64> {
    let mut lengths = vec![f64::INFINITY; links.len()];
    lengths[from] = 0.0;
    let mut front = BinaryHeap::from([Reverse(Neighbour { distance: 0.0, row: from as u32 })]);
    while let Some(Reverse(reached)) = front.pop() {
        if reached.distance > lengths[reached.row as usize] {
            continue;
        }
        for link in &links[reached.row as usize] {
            let distance = reached.distance + link.distance;
            if distance < lengths[link.row as usize] {
                lengths[link.row as usize] = distance;
                front.push(Reverse(Neighbour { distance, row: link.row }));
            }
        }
    }
    lengths
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::on_threads;

    #[test]
    fn two_chains_get_their_lengths_and_stay_apart() {
        let pairs = Vec::from_iter((0..80).flat_map(|a| (a + 1..80).map(move |b| (a, b))));
        let length = |&(a, b): &(i32, i32), most, apart| match a / 50 == b / 50 && b - a <= most {
            true => f64::from(b - a),
            false => apart,
        };
        let given = Vec::from_iter(pairs.iter().map(|pair| length(pair, 3, f64::INFINITY)));
        let whole = on_threads(2, |run| with_unlinked_pairs(&given, 80, run));
        assert_eq!(whole, Vec::from_iter(pairs.iter().map(|pair| length(pair, 80, 98.0))));
    }
}
