//! A minimum spanning tree over the components of a graph, by Borůvka's method.

use super::Components;
use super::neighbours::{Neighbour, nearest};
use crate::Result;
use crate::data::{Copies, Points};
use crate::run::{Run, memory};

/// Two rows, the lower first, and their distance. The derived order breaks ties by row, which
/// makes the spanning tree unique.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
struct Pair {
    distance: f64,
    rows: (u32, u32),
}

const NO_PAIR: Pair = Pair { distance: f64::INFINITY, rows: (u32::MAX, u32::MAX) };

/// The closest pairs of rows that join `components` into one. Copies of a row must share a
/// component, as they do in a neighbour graph.
pub fn bridges(points: &Points, mut components: Components, run: &Run) -> Result<Vec<(u32, u32)>> {
    let mut is_first_copy = vec![false; points.rows()];
    for row in Copies::find(points)?.firsts() {
        is_first_copy[row as usize] = true;
    }
    let mut bridges = Vec::new();
    // Each round at least halves the number of components.
    while components.count() > 1 {
        // This covers the members of the sets, and the lists of them that the searches make.
        memory::ensure(48 * points.rows())?;
        let mut sets = components.members();
        for set in &mut sets {
            set.retain(|&row| is_first_copy[row as usize]);
        }
        let mut closest = vec![NO_PAIR; sets.len()];
        find_closest(points, &sets, &mut closest, run)?;
        let pairs = closest.into_iter().map(|pair| pair.rows);
        bridges.extend(pairs.filter(|&(a, b)| components.join(a, b)));
    }
    Ok(bridges)
}

/// Lowers each set's entry of `closest` to its closest pair with another of these sets. Any two
/// sets fall in different halves at one level, so plain searches between halves cover all pairs.
fn find_closest(points: &Points, sets: &[Vec<u32>], closest: &mut [Pair], run: &Run) -> Result<()> {
    if sets.len() < 2 {
        return Ok(());
    }
    let (left, right) = sets.split_at(sets.len() / 2);
    let (left_closest, right_closest) = closest.split_at_mut(left.len());
    let side = |own, others, closest: &mut [Pair]| {
        find_closest(points, own, closest, run)?;
        search_across(points, own, others, closest, run)
    };
    let (first, second) =
        rayon::join(|| side(left, right, left_closest), || side(right, left, right_closest));
    first.and(second)
}

fn search_across(
    points: &Points,
    own: &[Vec<u32>],
    others: &[Vec<u32>],
    closest: &mut [Pair],
    run: &Run,
) -> Result<()> {
    let mut targets = others.concat();
    targets.sort_unstable();
    let queries = points.select(&own.concat())?;
    let mut found = nearest(&queries, &points.select(&targets)?, 1, run)?.into_iter();
    for (set, best) in own.iter().zip(closest) {
        for (&a, Neighbour { distance, row }) in set.iter().zip(&mut found) {
            let b = targets[row as usize];
            let pair = Pair { distance, rows: (a.min(b), a.max(b)) };
            if pair < *best {
                *best = pair;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::neighbours::of_each_row;
    use crate::testing::{blobs, lattice, on_threads};

    fn kruskal(points: &Points, mut components: Components) -> Vec<(u32, u32)> {
        let rows = points.rows() as u32;
        let mut pairs: Vec<_> =
            (0..rows).flat_map(|a| (a + 1..rows).map(move |b| (a, b))).collect();
        let length = |&(a, b): &(u32, u32)| points.squared_distance(a as usize, b as usize).sqrt();
        pairs.sort_by(|x, y| length(x).total_cmp(&length(y)));
        pairs.retain(|&(a, b)| components.join(a, b));
        pairs.sort_unstable();
        pairs
    }

    #[test]
    fn bridges_match_kruskal() {
        for (seed, columns) in (0..).zip([1, 2, 3, 5, 20]) {
            for points in [blobs(200, columns, seed), lattice(200, columns, seed)] {
                let nearest = on_threads(1, |run| of_each_row(&points, 1, run));
                let components = Components::of_edges(200, (0..).zip(nearest));
                let mut got = on_threads(2, |run| bridges(&points, components.clone(), run));
                got.sort_unstable();
                assert_eq!(got, kruskal(&points, components));
            }
        }
    }
}
