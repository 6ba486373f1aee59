//! Approximate neighbours of each row in many columns, by an inverted file.
//!
//! k-means puts the rows in lists, and each row is compared with all of the few lists nearest to
//! it. A matrix product measures a pair many times sooner than a walk along a graph, and it needs
//! no path between groups that are equally far from each other, as topics are.

use super::blocked::has_room_for_faer;
use super::nearest;
use super::neighbour::{KNearest, Neighbour};
use super::rounded::Rounded;
use super::screen::Screens;
use crate::Result;
use crate::data::Points;
use crate::graph::group_by_row;
use crate::run::{Run, memory, stop_if_cancelled};
use fastrand::Rng;
use rayon::prelude::*;

/// A list has about this many rows. Every row meets every centre, so there are only so many lists.
const LIST_ROWS: usize = 160;
const MOST_LISTS: usize = 4096;
/// Each of Lloyd's steps draws this many rows a centre afresh, so that no row holds its own centre.
const DRAWN_ROWS: usize = 24;
const STEPS: usize = 4;
/// A row searches this many lists, or fewer if those already hold as many rows as usual ones.
const PROBES: usize = 16;
/// However long a list is, its rows must reach beyond it, or it would seem a group.
const LEAST_PROBES: usize = 3;
const MOST_QUERIES_PER_TASK: usize = 4096;
/// A plain search is about this many times slower than a screen.
const PLAIN_COST: usize = 50;

/// The `k` nearest rows to each row, itself included: rows x k. It is `None` if single precision
/// cannot tell the rows apart, or if there is no room for its products.
pub fn of_each_row(
    points: &Points,
    k: usize,
    seed: u64,
    run: &Run,
) -> Result<Option<Vec<Neighbour>>> {
    if !has_room_for_faer() {
        return Ok(None);
    }
    run.stage("Indexing rows");
    let (count, lists) = (points.rows(), Lists::new(points, k, seed, run)?);
    let rounded =
        Rounded::new(points, lists.rows.clone(), &points.column_means(), points.magnitude())?;

    run.stage("Finding neighbours");
    let mut found = memory::filled_in_parallel(Neighbour::NONE, count * k)?;
    let mut by_row = memory::collect(found.chunks_mut(k))?;
    let take = |&row: &u32| std::mem::take(&mut by_row[row as usize]);
    let mut by_place = memory::collect(lists.rows.iter().map(take))?;
    let share = count.div_ceil(4 * rayon::current_num_threads()).min(MOST_QUERIES_PER_TASK);
    let tasks = by_place.par_chunks_mut(share).enumerate();
    let tally = run.tally(tasks.len());
    tasks.try_for_each(|(task, out)| {
        let places = task * share..task * share + out.len();
        let mut screens = Screens::new([&rounded; 2], places.clone(), k)?;
        // A row's own list comes first, since it rules out most of the others' rows.
        for ranks in [0..1, 1..usize::MAX] {
            let visits = lists.rows[places.clone()].iter().zip(0..).flat_map(|(&row, query)| {
                let probed = lists.probed_by(row as usize).take(ranks.end).skip(ranks.start);
                probed.map(move |list| (list, query))
            });
            let visits = Vec::from_iter(visits);
            let (bounds, queries) = group_by_row(lists.bounds.len() - 1, visits.iter().copied())?;
            for (list, span) in bounds.windows(2).enumerate() {
                screens.offer(&queries[span[0]..span[1]], lists.places_of(list as u32));
            }
        }
        screens.finish(out.iter_mut().map(|list| &mut **list));
        tally();
        run.check()
    })?;

    let is_left = |list: &[Neighbour]| list[0] == Neighbour::NONE;
    if PLAIN_COST * found.chunks(k).filter(|list| is_left(list)).count() > count {
        return Ok(None);
    }
    found.par_chunks_mut(k).enumerate().filter(|(_, list)| is_left(list)).for_each(
        |(row, best)| {
            let mut list = KNearest { query: points.row(row), best };
            for place in lists.probed_by(row).flat_map(|list| lists.places_of(list)) {
                stop_if_cancelled(place);
                list.offer(lists.rows[place], points.row(lists.rows[place] as usize));
            }
        },
    );
    Ok(Some(found))
}

/// The rows by their nearest centre, and the lists that each searches.
struct Lists {
    bounds: Vec<usize>,
    rows: Vec<u32>,
    /// rows x `width`: the nearest centres
    probes: Vec<u32>,
    width: usize,
    /// A row searches no further list once it has met this many rows.
    enough: usize,
    k: usize,
}

impl Lists {
    fn new(points: &Points, k: usize, seed: u64, run: &Run) -> Result<Self> {
        let centres = centres(points, seed, run)?;
        // Long lists hold enough rows sooner.
        let wanted = 5 * PROBES * LIST_ROWS * centres.rows() / (4 * points.rows());
        let width = wanted.clamp(LEAST_PROBES, PROBES).min(centres.rows());
        let near = nearest(points, &centres, width, run)?;
        let probes = memory::collect(near.iter().map(|centre| centre.row))?;
        let homes = probes.iter().step_by(width).copied().zip(0..);
        let (bounds, rows) = group_by_row(centres.rows(), homes)?;
        let enough = (width * points.rows() / centres.rows()).min(PROBES * LIST_ROWS).max(k);
        Ok(Self { bounds, rows, probes, width, enough, k })
    }

    fn places_of(&self, list: u32) -> std::ops::Range<usize> {
        self.bounds[list as usize]..self.bounds[list as usize + 1]
    }

    /// The lists that a row searches. If the nearest hold fewer than `k` rows, others follow.
    fn probed_by(&self, row: usize) -> impl Iterator<Item = u32> + Clone {
        let near = &self.probes[row * self.width..][..self.width];
        let others = (0..self.bounds.len() as u32 - 1).filter(|list| !near.contains(list));
        let wanted = move |rank: usize| if rank < LEAST_PROBES { usize::MAX } else { self.enough };
        let wanted = near.iter().enumerate().map(move |(rank, &list)| (list, wanted(rank)));
        wanted.chain(others.map(|list| (list, self.k))).scan(0, |met, (list, wanted)| {
            let goes_on = *met < wanted;
            *met += self.places_of(list).len();
            goes_on.then_some(list)
        })
    }
}

/// Centres that share the rows about evenly. In many columns a few would take all, so each step
/// splits those that have too many rows, and drops those that have too few.
fn centres(points: &Points, seed: u64, run: &Run) -> Result<Points> {
    let (wanted, width) = (points.rows().div_ceil(LIST_ROWS).min(MOST_LISTS), points.columns());
    let mut random = Rng::with_seed(seed);
    let mut draw = |count: usize| {
        let start = |at: usize| (at as u64 * points.rows() as u64 / count as u64) as u32;
        points.select(&Vec::from_iter((0..count).map(|at| random.u32(start(at)..start(at + 1)))))
    };
    let mut centres = draw(wanted)?;
    for _ in 0..STEPS {
        let drawn = draw((DRAWN_ROWS * wanted).min(points.rows()))?;
        let homes = nearest(&drawn, &centres, 1, run)?;
        let (bounds, rows) =
            group_by_row(centres.rows(), homes.iter().map(|home| home.row).zip(0..))?;
        let mut cells = Vec::new();
        for members in bounds.windows(2).map(|span| &rows[span[0]..span[1]]) {
            let parts = (members.len() + 3 * DRAWN_ROWS / 4) / DRAWN_ROWS;
            for part in 0..parts {
                let own =
                    &members[part * members.len() / parts..(part + 1) * members.len() / parts];
                memory::reserve(&mut cells, width)?;
                cells.extend(drawn.select(own)?.column_means());
            }
        }
        if !cells.is_empty() {
            centres = Points::from_rows(cells, width);
        }
    }
    Ok(centres)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{low_rank, normal, on_threads, table};

    const K: usize = 12;

    /// The share of the exact neighbours that are found. Each must have its true distance.
    fn recall(points: &Points) -> f64 {
        let found = on_threads(2, |run| of_each_row(points, K, 1, run)).unwrap();
        let exact = on_threads(2, |run| nearest(points, points, K, run));
        let mut shared = 0;
        for (row, (found, exact)) in found.chunks(K).zip(exact.chunks(K)).enumerate() {
            assert!(found.is_sorted_by(|a, b| a < b) && found[0].row as usize == row);
            for near in found {
                assert_eq!(near.distance, points.squared_distance(row, near.row as usize).sqrt());
                shared += usize::from(exact.contains(near));
            }
        }
        shared as f64 / exact.len() as f64
    }

    #[test]
    fn nearly_all_neighbours_are_found_in_blobs_and_in_many_small_groups() {
        let mut random = Rng::with_seed(1);
        let centres = table(300, 48, |_, _| normal(&mut random));
        let topics = table(9000, 48, |row, column| {
            centres.row(row % 300)[column] + normal(&mut random) / 2.0
        });
        assert!(recall(&low_rank(9000, 8, 20, 1)) > 0.98);
        assert!(recall(&topics) > 0.98);
    }

    #[test]
    fn threads_do_not_change_the_lists() {
        let points = low_rank(6000, 16, 20, 1);
        let on = |threads| on_threads(threads, |run| of_each_row(&points, K, 1, run)).unwrap();
        assert!(on(1) == on(3));
    }

    #[test]
    fn rows_that_single_precision_cannot_tell_apart_are_measured_or_left_to_another_search() {
        let mut random = Rng::with_seed(1);
        let mut with_speck = |rows: usize| {
            let spread = |row| if row < rows { 1e-9 } else { 1.0 };
            table(8000, 16, |row, column| {
                1.0 + if column < 4 { spread(row) * normal(&mut random) } else { 0.0 }
                    + f64::from(row < rows)
            })
        };
        assert!(recall(&with_speck(120)) > 0.98);
        let points = with_speck(4000);
        assert!(on_threads(2, |run| of_each_row(&points, K, 1, run)).is_none());
    }
}
