//! Each row's nearest other rows, found by a search or taken from the user.

use super::Components;
use super::neighbours::{Neighbour, NeighbourSearch};
use crate::Result;
use crate::data::{Space, magnitude};
use crate::run::{Run, memory, stop_if_cancelled};
use rayon::prelude::*;

const ROWS_PER_TASK: usize = 4096;

/// A graph from outside. Row `i` has the entries from `starts[i]` to `starts[i + 1]`, in any order.
pub struct ListedNeighbours {
    pub starts: Vec<usize>,
    pub rows: Vec<u32>,
    /// Without them, the edges are measured in the space.
    pub distances: Option<Vec<f64>>,
}

/// Lists of other rows, nearest first.
pub struct Neighbourhoods {
    /// rows x `width`; a list may fill less than its place
    entries: Vec<Neighbour>,
    lengths: Vec<u32>,
    width: usize,
}

impl Neighbourhoods {
    /// Finds up to `k` neighbours for each row.
    pub fn search(search: &NeighbourSearch, k: usize, run: &Run) -> Result<Self> {
        let space = search.targets;
        let width = (k + 1).min(space.rows());
        Ok(Self::without_own(search.nearest(space, width, run)?, width))
    }

    /// Takes lists of this `width` that were found among all rows, and drops each row from its own.
    pub fn without_own(mut entries: Vec<Neighbour>, width: usize) -> Self {
        let lists = entries.par_chunks_mut(width).with_min_len(ROWS_PER_TASK);
        lists.enumerate().for_each(|(row, list)| {
            let own = list.iter().position(|other| other.row as usize == row).unwrap_or(width - 1);
            list.copy_within(own + 1.., own);
        });
        Self { lengths: vec![width as u32 - 1; entries.len() / width], entries, width }
    }

    /// Takes the nearest `k` of each of the user's lists.
    pub fn from_lists(space: &Space, lists: &ListedNeighbours, k: usize) -> Result<Self> {
        let unit = lists.distances.as_deref().map_or(1.0, magnitude);
        Self::from_candidates(space.rows(), k, |row, found| {
            found.extend((lists.starts[row]..lists.starts[row + 1]).map(|at| {
                let measured = || space.between(row, lists.rows[at] as usize);
                let distance =
                    lists.distances.as_ref().map_or_else(measured, |given| given[at] / unit);
                Neighbour { distance, row: lists.rows[at] }
            }));
        })
    }

    /// Lengthens the lists towards `k` with neighbours of neighbours, at the sum of the two steps.
    pub fn widen(&self, k: usize) -> Result<Self> {
        Self::from_candidates(self.rows(), k, |row, found| {
            found.extend_from_slice(self.of(row));
            let Some(last) = self.of(row).last().filter(|_| self.of(row).len() < k) else { return };
            for near in self.of(row) {
                found.extend(self.of(near.row as usize).iter().map(|far| Neighbour {
                    distance: (near.distance + far.distance).max(last.distance),
                    row: far.row,
                }));
            }
        })
    }

    /// Keeps the nearest `k` distinct other rows of those that `propose` adds for each row.
    pub fn from_candidates(
        rows: usize,
        k: usize,
        propose: impl Fn(usize, &mut Vec<Neighbour>) + Sync,
    ) -> Result<Self> {
        let width = k.min(rows).max(1);
        let mut entries = memory::filled(Neighbour::NONE, rows * width)?;
        let fill = |found: &mut Vec<Neighbour>, (row, list): (usize, &mut [Neighbour])| {
            stop_if_cancelled(row);
            found.clear();
            propose(row, found);
            found.sort_unstable_by_key(|other| (other.row, *other));
            found.dedup_by_key(|other| other.row);
            found.retain(|other| other.row as usize != row);
            found.sort_unstable();
            list.iter_mut().zip(&*found).for_each(|(slot, other)| *slot = *other);
            found.len().min(width) as u32
        };
        let lengths = entries.par_chunks_mut(width).enumerate().map_init(Vec::new, fill).collect();
        Ok(Self { entries, lengths, width })
    }

    /// The lists of these `rows`, without the other rows, and numbered by their places among them.
    pub fn select(&self, rows: &[u32]) -> Result<Self> {
        let mut place_of = memory::filled(None, self.rows())?;
        (0..).zip(rows).for_each(|(place, &row)| place_of[row as usize] = Some(place));
        let mut entries = memory::filled(Neighbour::NONE, rows.len() * self.width)?;
        let fill = |(list, &row): (&mut [Neighbour], &u32)| {
            let renumbered = |near: &Neighbour| Some((place_of[near.row as usize]?, near.distance));
            let kept = list.iter_mut().zip(self.of(row as usize).iter().filter_map(renumbered));
            kept.fold(0, |length, (slot, (row, distance))| {
                *slot = Neighbour { distance, row };
                length + 1
            })
        };
        let lengths = entries.chunks_mut(self.width).zip(rows).map(fill).collect();
        Ok(Self { entries, lengths, width: self.width })
    }

    /// Drops each neighbour for which `keeps(row, neighbour)` is false.
    pub fn retain(&mut self, keeps: impl Fn(usize, usize) -> bool + Sync) {
        let lists = self.entries.par_chunks_mut(self.width).zip(&mut self.lengths);
        lists.enumerate().for_each(|(row, (list, length))| {
            stop_if_cancelled(row);
            let mut kept = 0;
            for at in 0..*length as usize {
                list[kept] = list[at];
                kept += usize::from(keeps(row, list[at].row as usize));
            }
            *length = kept as u32;
        });
    }

    /// The sets that are connected by the edges, among the first `k` of each row, that `join`.
    pub fn components(
        &self,
        k: usize,
        join: impl Fn(usize, &Neighbour) -> bool + Sync,
    ) -> Components {
        // Each thread joins its own run of rows, so only the trees of the runs are left to merge.
        let share = self.rows().div_ceil(rayon::current_num_threads().min(4)).max(ROWS_PER_TASK);
        let of_run = |first: usize| {
            let mut sets = Components::singletons(self.rows());
            for row in first..self.rows().min(first + share) {
                for other in self.first(row, k).iter().filter(|other| join(row, other)) {
                    sets.join(other.row, row as u32);
                }
            }
            sets
        };
        let runs = (0..self.rows()).into_par_iter().step_by(share).map(of_run);
        let merged = runs.reduce_with(|mut ours, mut theirs| {
            (0..self.rows() as u32).for_each(|row| _ = ours.join(theirs.root(row), row));
            ours
        });
        merged.expect("there are rows")
    }

    /// Keeps no more than the nearest `k` of each list.
    pub fn shorten(&mut self, k: usize) {
        self.lengths.iter_mut().for_each(|length| *length = k.min(*length as usize) as u32);
    }

    pub fn rows(&self) -> usize {
        self.lengths.len()
    }

    /// A row's whole list.
    pub fn of(&self, row: usize) -> &[Neighbour] {
        &self.entries[row * self.width..][..self.lengths[row] as usize]
    }

    /// The first `k` of a row's list, or all that it has.
    pub fn first(&self, row: usize, k: usize) -> &[Neighbour] {
        &self.of(row)[..k.min(self.lengths[row] as usize)]
    }

    /// Each row's distance to its `k`th neighbour. It is positive, so that it can divide.
    pub fn radii(&self, k: usize) -> Vec<f64> {
        let reach = |row| self.first(row, k).last().map_or(f64::NAN, |last| last.distance);
        let radii: Vec<f64> =
            (0..self.rows()).into_par_iter().with_min_len(ROWS_PER_TASK).map(reach).collect();
        let mut positive: Vec<f64> = radii.iter().copied().filter(|&radius| radius > 0.0).collect();
        let middle = positive.len() / 2;
        let typical = match positive.is_empty() {
            true => 1.0,
            false => *positive.select_nth_unstable_by(middle, f64::total_cmp).1,
        };
        let bounded = |r: f64| if r.is_nan() { typical } else { r.max(1e-9 * typical) };
        radii.into_iter().map(bounded).collect()
    }
}
