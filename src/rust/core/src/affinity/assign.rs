//! Turns a set of exemplars into clusters, by the similarities without their noise.

use super::duplicates::are_copies;
use super::source::{Similarities, is_permitted, listing_rows};
use crate::Result;
use crate::data::select::first_highest;
use crate::run::{Run, memory};
use rayon::prelude::*;

const ROWS_PER_TASK: usize = 512;
/// Covers the lists of an assignment or an election, which cannot report a failed allocation.
const BYTES_PER_ROW: usize = 72;

/// Each row's exemplar, and the two parts of the net similarity.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Clustering {
    /// Each row's exemplar; an exemplar is its own.
    pub exemplar_of: Vec<u32>,
    /// The similarities of the other rows to their exemplars, summed.
    pub similarity: f64,
    /// The preferences of the exemplars, summed.
    pub preference: f64,
}

impl Clustering {
    /// Adds up each row's choice: an exemplar and its similarity, or `None` to be an exemplar.
    pub(super) fn new(
        choices: impl Iterator<Item = Option<(usize, f64)>>,
        preferences: &[f64],
    ) -> Self {
        let mut clustering = Self::default();
        for (row, choice) in choices.enumerate() {
            match choice {
                Some((_, value)) => clustering.similarity += value,
                None => clustering.preference += preferences[row],
            }
            clustering.exemplar_of.push(choice.map_or(row, |(exemplar, _)| exemplar) as u32);
        }
        clustering
    }

    /// By row: whether it is an exemplar.
    fn exemplars(&self) -> Vec<bool> {
        (0..).zip(&self.exemplar_of).map(|(row, &exemplar)| row == exemplar).collect()
    }
}

/// Assigns rows to exemplars, for one set of similarities and preferences.
pub(super) struct Assigner<'a> {
    pub similarities: &'a Similarities<'a>,
    pub preferences: &'a [f64],
    pub run: &'a Run,
}

/// Some of the columns, in an order that breaks ties.
struct ColumnSet {
    list: Vec<usize>,
    /// By column: its place in the list.
    place: Vec<Option<usize>>,
}

impl Assigner<'_> {
    /// When all similarities are equal, the messages cannot break the symmetry. Rows that prefer
    /// themselves are then the exemplars, or failing those the row with the highest preference.
    pub fn solve_if_all_equal(&self) -> Result<Option<Clustering>> {
        let Self { similarities, preferences, run } = *self;
        let (mut common, mut equal, mut buffer) = (None, true, Vec::new());
        for row in 0..similarities.rows() as u32 {
            similarities.visit(&[row], &mut buffer, run, |row, view| {
                similarities.check_row(row, view)?;
                let others =
                    similarities.columns() - usize::from(similarities.column_of(row).is_some());
                let same =
                    view.entries().filter(|&(_, value)| value == *common.get_or_insert(value));
                equal = same.count() == others;
                Ok(())
            })?;
            if !equal {
                return Ok(None);
            }
        }
        let mut is_exemplar = vec![false; similarities.rows()];
        let candidates = (0..similarities.columns()).map(|column| similarities.row_of(column));
        for row in candidates.clone() {
            is_exemplar[row] = common.is_none_or(|common| preferences[row] > common);
        }
        if let Some((row, _)) = first_highest(candidates.map(|row| (row, preferences[row]))) {
            is_exemplar[row] = true;
        }
        self.join(&is_exemplar)
    }

    /// The final clusters: rows join, each cluster elects its best member, and rows join again.
    pub fn finish(&self, is_exemplar: &[bool], re_elect: bool) -> Result<Option<Clustering>> {
        let Some(mut clustering) = self.join(is_exemplar)? else { return Ok(None) };
        if let Some(fewer) = self.without_copies(&clustering)? {
            clustering = self.join(&fewer)?.unwrap_or(clustering);
        }
        if re_elect { self.re_elect(clustering).map(Some) } else { Ok(Some(clustering)) }
    }

    fn re_elect(&self, clustering: Clustering) -> Result<Clustering> {
        let mut members = vec![Vec::new(); clustering.exemplar_of.len()];
        for (row, &exemplar) in clustering.exemplar_of.iter().enumerate() {
            members[exemplar as usize].push(row);
        }
        let clusters = members.par_iter().enumerate().filter(|(_, members)| !members.is_empty());
        let elect = |(exemplar, members): (usize, &Vec<usize>)| {
            Ok(self.elect(members)?.unwrap_or(exemplar))
        };
        let elected = clusters.map(elect).collect::<Result<Vec<_>>>()?;
        Ok(self.join_in_order(elected.into_iter(), false)?.unwrap_or(clustering))
    }

    /// Leaves no row with an exemplar that is less similar than its own preference. The messages
    /// can miss this when rows that are far from all others are tied among themselves.
    pub fn release_stranded(&self, clustering: Clustering) -> Result<Clustering> {
        let Some(released) = self.with_stranded_exemplars(&clustering)? else {
            return Ok(clustering);
        };
        // The new exemplars are only the first rows of their groups, and an election can strand
        // other rows.
        let elected = self.re_elect(released)?;
        Ok(self.with_stranded_exemplars(&elected)?.unwrap_or(elected))
    }

    /// Each stranded row becomes an exemplar, unless an earlier such row suits it. `None` if no row
    /// is stranded.
    fn with_stranded_exemplars(&self, clustering: &Clustering) -> Result<Option<Clustering>> {
        let Self { similarities, preferences, run } = *self;
        let (mut added, mut any_stranded) = (self.columns_of(std::iter::empty()), false);
        let mut is_exemplar = clustering.exemplars();
        for (row, &exemplar) in clustering.exemplar_of.iter().enumerate() {
            let is_too_far = |column| similarities.value(row, column) < preferences[row];
            if is_exemplar[row]
                || !similarities.column_of(exemplar as usize).is_some_and(is_too_far)
            {
                continue;
            }
            run.check()?;
            any_stranded = true;
            let Some(own) = similarities.column_of(row) else { continue };
            if self.permitted(row, &added).iter().all(|&(_, value)| value < preferences[row]) {
                added.place[own] = Some(added.list.len());
                added.list.push(own);
                is_exemplar[row] = true;
            }
        }
        if any_stranded { self.join_in_order(marked(&is_exemplar), true) } else { Ok(None) }
    }

    /// Each row joins its most similar exemplar, or stays alone if none is permitted. Only rows
    /// with a column count as exemplars; `None` if there is no such exemplar.
    pub fn join(&self, is_exemplar: &[bool]) -> Result<Option<Clustering>> {
        self.join_in_order(marked(is_exemplar), false)
    }

    /// A tie goes to the exemplar that comes first. With `may_refuse`, a row also stays alone if
    /// its preference is above every exemplar.
    fn join_in_order(
        &self,
        exemplars: impl Iterator<Item = usize>,
        may_refuse: bool,
    ) -> Result<Option<Clustering>> {
        memory::ensure(BYTES_PER_ROW * self.similarities.rows())?;
        let exemplars = self.columns_of(exemplars);
        if exemplars.list.is_empty() {
            return Ok(None);
        }
        let accept = |row: usize, best: Option<(usize, f64)>| {
            let is_exemplar =
                self.similarities.column_of(row).is_some_and(|own| exemplars.place[own].is_some());
            let suits = |value| !may_refuse || value >= self.preferences[row];
            let best = best.filter(|&(_, value)| !is_exemplar && suits(value));
            best.map(|(column, value)| (self.similarities.row_of(column), value))
        };
        let columns: Vec<u32> = exemplars.list.iter().map(|&column| column as u32).collect();
        let choose = |rows: &[u32]| {
            let mut choices = Vec::with_capacity(rows.len());
            if self.similarities.source.is_sparse() {
                for &row in rows {
                    let options = self.permitted(row as usize, &exemplars).into_iter();
                    choices.push(accept(row as usize, first_highest(options)));
                }
                return self.run.check().map(|()| choices);
            }
            self.similarities.source.read_block(rows, &columns, &mut |rows, values| {
                for (&row, values) in rows.iter().zip(values.chunks_exact(columns.len())) {
                    let options = exemplars.list.iter().copied().zip(values.iter().copied());
                    let permitted = options.filter(|&(_, value)| is_permitted(value));
                    choices.push(accept(row as usize, first_highest(permitted)));
                }
                self.run.check()
            })?;
            Ok(choices)
        };
        let rows: Vec<u32> = (0..self.similarities.rows() as u32).collect();
        let choices: Vec<_> = rows.par_chunks(ROWS_PER_TASK).map(choose).collect::<Result<_>>()?;
        Ok(Some(Clustering::new(choices.into_iter().flatten(), self.preferences)))
    }

    fn columns_of(&self, rows: impl Iterator<Item = usize>) -> ColumnSet {
        let list: Vec<_> = rows.filter_map(|row| self.similarities.column_of(row)).collect();
        let mut place = vec![None; self.similarities.columns()];
        for (at, &column) in list.iter().enumerate() {
            place[column] = Some(at);
        }
        ColumnSet { list, place }
    }

    /// The columns of `set` that `row` may join, in order, with its similarity to each.
    fn permitted(&self, row: usize, set: &ColumnSet) -> Vec<(usize, f64)> {
        let Some((columns, values)) = self.similarities.sparse_row(row) else {
            let entry = |&column: &usize| (column, self.similarities.value(row, column));
            return set.list.iter().map(entry).filter(|&(_, value)| is_permitted(value)).collect();
        };
        let entries = columns.iter().map(|&column| column as usize).zip(values.iter().copied());
        let mut options: Vec<_> = entries.filter(|&(at, _)| set.place[at].is_some()).collect();
        options.sort_unstable_by_key(|&(column, _)| set.place[column]);
        options
    }

    /// The member with the largest column sum within the cluster, if any is finite.
    fn elect(&self, members: &[usize]) -> Result<Option<usize>> {
        let column_sum = |&candidate: &usize| {
            self.run.check()?;
            let Some(column) = self.similarities.column_of(candidate) else {
                return Ok((candidate, f64::NEG_INFINITY));
            };
            let mut sum = 0.0;
            for &row in members {
                sum += if row == candidate {
                    self.preferences[row]
                } else {
                    self.similarities.value(row, column)
                };
                if sum == f64::NEG_INFINITY {
                    break;
                }
            }
            Ok((candidate, sum))
        };
        let sums: Vec<_> =
            members.par_iter().with_min_len(64).map(column_sum).collect::<Result<_>>()?;
        Ok(first_highest(sums.into_iter().filter(|(_, sum)| sum.is_finite())).map(|(row, _)| row))
    }

    /// The exemplars, less those that are a copy of an earlier one and would rather join it; `None`
    /// if there are no such copies. Symmetry can leave the messages unable to choose between them.
    fn without_copies(&self, clustering: &Clustering) -> Result<Option<Vec<bool>>> {
        let is_exemplar = clustering.exemplars();
        let exemplars = self.columns_of(marked(&is_exemplar));
        let is_wanted = |column: usize| exemplars.place[column].is_some();
        let listing = listing_rows(self.similarities.source, is_wanted, self.run)?;
        let is_copy = |pair| are_copies(self.similarities, listing.as_deref(), pair);
        let stays = |row: usize| {
            self.run.check()?;
            let Some(own) = self.similarities.column_of(row).filter(|_| is_exemplar[row]) else {
                return Ok(false);
            };
            let earlier_copy = |(column, value): (usize, f64)| {
                column < own && value > self.preferences[row] && is_copy([own, column])
            };
            Ok(!self.permitted(row, &exemplars).into_iter().any(earlier_copy))
        };
        let fewer: Vec<bool> =
            (0..is_exemplar.len()).into_par_iter().map(stays).collect::<Result<_>>()?;
        Ok((fewer != is_exemplar).then_some(fewer))
    }
}

fn marked(rows: &[bool]) -> impl Iterator<Item = usize> {
    (0..rows.len()).filter(|&row| rows[row])
}
