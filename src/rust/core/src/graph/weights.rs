//! The weighted graph that the convex solvers take, and the checks of one from outside.

use crate::run::{memory, stop_if_cancelled};
use crate::{Error, Result};
use rayon::prelude::*;
use sprs::CsMatI;

/// The two directions of an edge may differ by this share, as rounding can make them.
const SYMMETRY_TOLERANCE: f64 = 1e-8;

/// Non-negative weights on the edges of an undirected graph without loops.
#[derive(Debug, Clone, PartialEq)]
pub struct Weights {
    /// rows x rows, symmetric
    matrix: CsMatI<f64, u32, usize>,
}

impl Weights {
    /// A graph with these edges, in any direction and with any repeats, weighted by `weigh`.
    pub fn from_edges(
        rows: usize,
        edges: impl Iterator<Item = (u32, u32)> + Clone,
        weigh: impl Fn(usize, usize) -> f64 + Sync,
    ) -> Result<Self> {
        let both_ways = edges.flat_map(|(a, b)| [(a, b), (b, a)]);
        let (bounds, mut listed) = group_by_row(rows, both_ways.filter(|(a, b)| a != b))?;
        let lists = split_at_bounds(&mut listed, &bounds);
        lists.into_par_iter().enumerate().for_each(|(row, list)| {
            stop_if_cancelled(row);
            list.sort_unstable();
        });

        let mut starts = vec![0];
        let mut others = memory::reserved(listed.len())?;
        for list in split_at_bounds(&mut listed, &bounds) {
            stop_if_cancelled(starts.len());
            others.extend(list.chunk_by(u32::eq).map(|repeats| repeats[0]));
            starts.push(others.len());
        }
        drop(listed);

        let mut values = memory::filled(0.0, others.len())?;
        let lists = split_at_bounds(&mut values, &starts).into_par_iter();
        lists.enumerate().for_each(|(row, list)| {
            stop_if_cancelled(row);
            for (value, &other) in list.iter_mut().zip(&others[starts[row]..]) {
                *value = weigh(row, other as usize);
            }
        });
        Ok(Self { matrix: CsMatI::new((rows, rows), starts, others, values) })
    }

    /// Reads the entries of a symmetric matrix. The diagonal and zeros are left out.
    pub fn from_entries(
        rows: usize,
        entries: impl Iterator<Item = (u32, u32, f64)> + Clone,
    ) -> Result<Self> {
        let edges = entries.filter(|&(a, b, weight)| a != b && weight != 0.0);
        let (starts, mut listed) = group_by_row(rows, edges.map(|(a, b, w)| (a, (b, w))))?;
        let lists = split_at_bounds(&mut listed, &starts).into_par_iter().enumerate();
        let repeat = lists.find_map_first(|(row, list)| {
            stop_if_cancelled(row);
            list.sort_unstable_by_key(|&(other, _)| other);
            list.windows(2).find(|pair| pair[0].0 == pair[1].0).map(|pair| (row + 1, pair[0].0 + 1))
        });
        if let Some((a, b)) = repeat {
            let text = format!("The weights list the pair ({a}, {b}) more than once.");
            return Err(Error::Invalid(text));
        }
        let mut lists = (memory::reserved(listed.len())?, memory::reserved(listed.len())?);
        lists.extend(listed);
        let weights = Self { matrix: CsMatI::new((rows, rows), starts, lists.0, lists.1) };
        weights.check_symmetry()?;
        Ok(weights)
    }

    fn check_symmetry(&self) -> Result<()> {
        // Rows are sorted, so the mirror of each entry is the next unread one of its column's row.
        let mut read = memory::filled(0, self.rows())?;
        for (a, b, weight) in self.entries() {
            let (others, values) = self.edges_of(b as usize);
            let next = read[b as usize];
            read[b as usize] += 1;
            let mirror = match others.get(next) {
                Some(&other) if other == a => values[next],
                _ => self.matrix.get(b as usize, a as usize).map_or(0.0, |&w| w),
            };
            if (weight - mirror).abs() > SYMMETRY_TOLERANCE * weight {
                let (a, b) = (a + 1, b + 1);
                return Err(Error::Invalid(format!(
                    "The weights must be symmetric, but the pair ({a}, {b}) has {weight:.4e} and \
                     the pair ({b}, {a}) has {mirror:.4e}."
                )));
            }
        }
        Ok(())
    }

    pub fn rows(&self) -> usize {
        self.matrix.rows()
    }

    /// Every weight, once for each direction.
    pub fn values(&self) -> &[f64] {
        self.matrix.data()
    }

    /// The neighbours of a row, ascending, and the weights of the edges to them.
    #[inline]
    pub fn edges_of(&self, row: usize) -> (&[u32], &[f64]) {
        let range = self.matrix.indptr().outer_inds_sz(row);
        (&self.matrix.indices()[range.clone()], &self.values()[range])
    }

    /// Both directions of every edge, ordered by the first row and then the second.
    pub fn entries(&self) -> impl Iterator<Item = (u32, u32, f64)> + Clone {
        (0..self.rows()).flat_map(|row| {
            stop_if_cancelled(row);
            let (others, values) = self.edges_of(row);
            let edges = others.iter().zip(values);
            edges.map(move |(&other, &weight)| (row as u32, other, weight))
        })
    }
}

/// Whether the entries are in strict order of `rows` and then `columns`, and each has its mirror
/// with the same value.
pub fn are_mirrored(rows: &[i32], columns: &[i32], values: &[f64]) -> Result<bool> {
    let pairs = rows.iter().zip(columns);
    if !pairs.clone().is_sorted_by(|a, b| a < b) {
        return Ok(false);
    }
    // The mirror of each entry is the first unread one of its column's row.
    let mut unread = memory::filled(usize::MAX, rows.last().map_or(0, |&last| last as usize + 1))?;
    rows.iter().enumerate().rev().for_each(|(at, &row)| unread[row as usize] = at);
    Ok(pairs.zip(values).all(|((row, column), value)| {
        let Some(next) = unread.get_mut(*column as usize) else { return false };
        let at = std::mem::replace(next, next.saturating_add(1));
        rows.get(at) == Some(column) && columns[at] == *row && values[at] == *value
    }))
}

/// A counting sort. Returns the bounds of each row's items, and the items.
pub(crate) fn group_by_row<T: Copy + Default>(
    rows: usize,
    items: impl Iterator<Item = (u32, T)> + Clone,
) -> Result<(Vec<usize>, Vec<T>)> {
    // This covers the bounds, and the lists by row that callers make from them.
    memory::ensure(40 * rows)?;
    let mut bounds = vec![0; rows + 1];
    let items = items.inspect(|&(row, _)| stop_if_cancelled(row as usize));
    items.clone().for_each(|(row, _)| bounds[row as usize + 1] += 1);
    for row in 0..rows {
        bounds[row + 1] += bounds[row];
    }
    let mut grouped = memory::filled(T::default(), bounds[rows])?;
    let mut next = bounds.clone();
    items.for_each(|(row, item)| {
        grouped[next[row as usize]] = item;
        next[row as usize] += 1;
    });
    Ok((bounds, grouped))
}

/// Splits `items` into the runs between consecutive `bounds`.
fn split_at_bounds<'a, T>(mut items: &'a mut [T], bounds: &[usize]) -> Vec<&'a mut [T]> {
    let lengths = bounds.windows(2).map(|pair| pair[1] - pair[0]);
    lengths.filter_map(|len| items.split_off_mut(..len)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(entries: &[(u32, u32, f64)]) -> Result<Weights> {
        Weights::from_entries(3, entries.iter().copied())
    }

    #[test]
    fn edges_are_mirrored_sorted_and_listed_once() {
        let edges = [(2, 0), (0, 2), (1, 1), (0, 1)].into_iter();
        let weights = Weights::from_edges(3, edges, |a, b| (a + b) as f64).unwrap();
        let want = [(0, 1, 1.0), (0, 2, 2.0), (1, 0, 1.0), (2, 0, 2.0)];
        assert!(weights.entries().eq(want));
        assert_eq!(read(&want), Ok(weights));
    }

    #[test]
    fn the_diagonal_and_zeros_are_ignored() {
        assert!(read(&[(0, 0, 1.0), (1, 2, 0.0)]).unwrap().values().is_empty());
    }

    #[test]
    fn one_sided_unequal_and_repeated_entries_are_refused() {
        let complaint = |entries| read(entries).unwrap_err().to_string();
        assert!(complaint(&[(2, 0, 1.0)]).contains("(3, 1)"));
        assert!(complaint(&[(0, 1, 1.0), (1, 0, 2.0)]).contains("symmetric"));
        assert!(complaint(&[(0, 1, 1.0), (1, 0, 1.0), (0, 1, 1.0)]).contains("more than once"));
    }
}
