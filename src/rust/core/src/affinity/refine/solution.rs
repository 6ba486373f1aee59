//! A set of exemplars, and the moves that change it.

use super::objective::Objective;
use crate::Result;
use crate::run::memory;
use crate::run::simd::prefetch;
use rayon::prelude::*;

/// A row remembers this many exemplars.
pub(super) const NEAREST: usize = 6;
/// Scattered rows are fetched this far ahead.
pub(super) const AHEAD: usize = 16;
/// A move must gain this share of the values that it changes, which rounding cannot.
const LEAST_GAIN: f64 = 1e-12;
const NONE: u32 = u32::MAX;

/// The most similar exemplars that a row knows of, best first, and never the row itself.
#[derive(Clone, Copy)]
pub(super) struct NearestExemplars {
    exemplar: [u32; NEAREST],
    similarity: [f64; NEAREST],
}

impl NearestExemplars {
    pub const EMPTY: Self =
        Self { exemplar: [NONE; NEAREST], similarity: [f64::NEG_INFINITY; NEAREST] };

    /// No lower similarity is remembered.
    #[inline(always)]
    pub fn least(&self) -> f64 {
        self.similarity[NEAREST - 1]
    }

    /// Whether two or more of its places are empty.
    pub fn is_depleted(&self) -> bool {
        self.exemplar[NEAREST - 2] == NONE
    }

    /// Remembers an exemplar if it is among the nearest. A tie goes to the lower row.
    #[inline(always)]
    pub fn insert(&mut self, exemplar: u32, similarity: f64) {
        if self.exemplar.contains(&exemplar) {
            return;
        }
        let ahead =
            self.iter().filter(|&(e, s)| s > similarity || (s == similarity && e < exemplar));
        let place = ahead.count();
        if place < NEAREST {
            for at in (place + 1..NEAREST).rev() {
                (self.exemplar[at], self.similarity[at]) =
                    (self.exemplar[at - 1], self.similarity[at - 1]);
            }
            (self.exemplar[place], self.similarity[place]) = (exemplar, similarity);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, f64)> {
        self.exemplar.into_iter().zip(self.similarity).take_while(|&(exemplar, _)| exemplar != NONE)
    }

    fn keep_exemplars(&mut self, is_exemplar: &[bool]) {
        let (old, mut kept) = (std::mem::replace(self, Self::EMPTY), 0);
        for (exemplar, similarity) in old.iter().filter(|&(row, _)| is_exemplar[row as usize]) {
            (self.exemplar[kept], self.similarity[kept]) = (exemplar, similarity);
            kept += 1;
        }
    }
}

/// A row's exemplar, what the row adds to the objective, and what it would add without that one.
#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub exemplar: u32,
    pub value: f64,
    pub fallback: f64,
}

/// A row that could become an exemplar, and its similarity from the rows that could want it.
pub(super) struct NewExemplar {
    pub candidate: u32,
    /// By ascending row.
    pub similarities: Vec<(u32, f64)>,
}

/// The exemplars and their rows. A row may be unaware of a better exemplar, so values and gains are
/// never overstated.
///
/// The rows remember a dropped exemplar until [`regroup`](Self::regroup). Before that, it must not
/// be added again, nor a new one dropped.
#[derive(Clone)]
pub(super) struct Solution<'a> {
    pub objective: &'a Objective<'a>,
    pub is_exemplar: Vec<bool>,
    pub count: usize,
    pub nearest: Vec<NearestExemplars>,
    /// By exemplar: its rows, itself included, and those that have left since the last regrouping.
    pub members: Vec<Vec<u32>>,
    /// By exemplar: whether its cluster has changed since it was last looked at.
    pub changed: Vec<bool>,
}

impl<'a> Solution<'a> {
    pub fn new(objective: &'a Objective<'a>, exemplar_of: &[u32]) -> Result<Self> {
        let rows = objective.rows();
        let is_exemplar: Vec<bool> = (0..).zip(exemplar_of).map(|(row, &to)| row == to).collect();
        let mut nearest = memory::filled(NearestExemplars::EMPTY, rows)?;
        for ((row, &to), nearest) in (0..).zip(exemplar_of).zip(&mut nearest) {
            if row != to {
                nearest.insert(to, objective.similarity(row, to));
            }
        }
        let count = is_exemplar.iter().filter(|&&is| is).count();
        let (members, changed) = (memory::filled(Vec::new(), rows)?, vec![true; rows]);
        Ok(Self { objective, is_exemplar, count, nearest, members, changed })
    }

    pub fn exemplars(&self) -> Vec<u32> {
        (0..self.is_exemplar.len() as u32).filter(|&row| self.is_exemplar[row as usize]).collect()
    }

    /// Clears away what the last moves left, and lists each exemplar's members in order.
    pub fn regroup(&mut self) {
        let is_exemplar = &self.is_exemplar;
        let clear = |(nearest, members): (&mut NearestExemplars, &mut Vec<u32>)| {
            if !nearest.iter().all(|(exemplar, _)| is_exemplar[exemplar as usize]) {
                nearest.keep_exemplars(is_exemplar);
            }
            *members = Vec::new();
            nearest.exemplar[0]
        };
        let rows = self.nearest.par_iter_mut().zip(&mut self.members).with_min_len(4096);
        for (row, first) in (0..).zip(rows.map(clear).collect::<Vec<_>>()) {
            self.members[if is_exemplar[row as usize] { row } else { first } as usize].push(row);
        }
    }

    /// Starts to fetch what [`assignment`](Self::assignment) reads.
    #[inline]
    pub fn prefetch(&self, row: u32) {
        prefetch(&self.nearest, row as usize);
        prefetch(&self.nearest, row as usize + 1);
    }

    /// Where a row stands with the present exemplars.
    #[inline]
    pub fn assignment(&self, row: u32) -> Assignment {
        let mut nearest = self.nearest[row as usize].iter();
        let mut next = || {
            let found = nearest.find(|&(exemplar, _)| self.is_exemplar[exemplar as usize]);
            found.unwrap_or((NONE, self.objective.floor))
        };
        let own = || (row, self.objective.preference(row));
        let (exemplar, value) = if self.is_exemplar[row as usize] { own() } else { next() };
        Assignment { exemplar, value, fallback: next().1 }
    }

    /// What each row adds to the objective.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        (0..self.nearest.len() as u32).map(|row| self.assignment(row).value)
    }

    /// What the objective would lose without this exemplar.
    pub fn loss(&self, exemplar: u32) -> f64 {
        self.cluster(exemplar).map(|(_, now)| now.value - now.fallback).sum()
    }

    /// The gain from adding a row, dropping an exemplar, or both, less an allowance for rounding.
    pub fn gain(&self, added: Option<&NewExemplar>, dropped: Option<u32>) -> f64 {
        let mut gain = 0.0;
        let mut change = |old: f64, new: f64| {
            if new != old {
                gain += new - old - LEAST_GAIN * (new.abs() + old.abs());
            }
        };
        let offers = added.map_or(&[][..], |offer| &offer.similarities);
        offers.iter().for_each(|&(row, _)| self.prefetch(row));
        for &(row, similarity) in offers {
            let now = self.assignment(row);
            if now.exemplar != row && Some(now.exemplar) != dropped {
                change(now.value, similarity.max(now.value));
            }
        }
        let candidate = added.map(|offer| offer.candidate);
        if let Some(row) = candidate {
            change(self.assignment(row).value, self.objective.preference(row));
        }
        let displaced = dropped.into_iter().flat_map(|exemplar| self.cluster(exemplar));
        for (row, now) in displaced.filter(|&(row, _)| Some(row) != candidate) {
            let offered = offers.binary_search_by_key(&row, |&(row, _)| row);
            change(now.value, offered.map_or(now.fallback, |at| offers[at].1.max(now.fallback)));
        }
        gain
    }

    /// Makes the candidate an exemplar, and moves the rows that prefer it.
    pub fn add(&mut self, offer: &NewExemplar) {
        let candidate = offer.candidate;
        let left = self.assignment(candidate).exemplar;
        self.changed[left as usize] = true;
        self.is_exemplar[candidate as usize] = true;
        self.count += 1;
        self.join(candidate, candidate);
        for &(row, similarity) in &offer.similarities {
            let now = self.assignment(row);
            let nearest = &mut self.nearest[row as usize];
            nearest.keep_exemplars(&self.is_exemplar);
            nearest.insert(candidate, similarity);
            if now.exemplar != row && similarity > now.value {
                self.changed[now.exemplar as usize] = true;
                self.join(row, candidate);
            }
        }
    }

    /// Drops an exemplar, and moves its rows to their next best. There must be another exemplar.
    pub fn drop(&mut self, exemplar: u32) {
        let rows: Vec<u32> = self.cluster(exemplar).map(|(row, _)| row).collect();
        self.is_exemplar[exemplar as usize] = false;
        self.count -= 1;
        let mut any_other = Some(self.assignment(exemplar).exemplar).filter(|&other| other != NONE);
        for row in rows {
            if self.assignment(row).exemplar == NONE {
                let first = || self.is_exemplar.iter().take_while(|&&is| !is).count() as u32;
                let other = *any_other.get_or_insert_with(first);
                self.nearest[row as usize] = NearestExemplars::EMPTY;
                self.nearest[row as usize].insert(other, self.objective.similarity(row, other));
            }
            self.join(row, self.assignment(row).exemplar);
        }
    }

    fn join(&mut self, row: u32, exemplar: u32) {
        self.members[exemplar as usize].push(row);
        self.changed[exemplar as usize] = true;
    }

    fn cluster(&self, exemplar: u32) -> impl Iterator<Item = (u32, Assignment)> {
        let members = &self.members[exemplar as usize];
        let assignments = members.iter().enumerate().map(|(at, &row)| {
            members.get(at + AHEAD).into_iter().for_each(|&later| self.prefetch(later));
            (row, self.assignment(row))
        });
        assignments.filter(move |(_, assignment)| assignment.exemplar == exemplar)
    }
}
