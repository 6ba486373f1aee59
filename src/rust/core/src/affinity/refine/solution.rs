//! A set of exemplars, and the moves that change it.

use super::objective::Objective;
use crate::Result;
use crate::run::memory;
use crate::run::simd::prefetch;
use rayon::prelude::*;

/// The exemplars that a row remembers.
pub(super) const CHOICES: usize = 6;
/// Scattered rows are fetched this far ahead.
pub(super) const AHEAD: usize = 16;
/// A move must gain this share of the values that it changes, which rounding cannot.
const LEAST_GAIN: f64 = 1e-12;
const NONE: u32 = u32::MAX;

/// The most similar exemplars that a row knows of, best first, and never the row itself.
#[derive(Clone, Copy)]
pub(super) struct Choices {
    exemplar: [u32; CHOICES],
    similarity: [f64; CHOICES],
}

impl Choices {
    pub const EMPTY: Self =
        Self { exemplar: [NONE; CHOICES], similarity: [f64::NEG_INFINITY; CHOICES] };

    /// No lower similarity is remembered.
    #[inline(always)]
    pub fn least(&self) -> f64 {
        self.similarity[CHOICES - 1]
    }

    pub fn is_depleted(&self) -> bool {
        self.exemplar[CHOICES - 2] == NONE
    }

    /// A tie goes to the lower row.
    #[inline(always)]
    pub fn insert(&mut self, exemplar: u32, similarity: f64) {
        if self.exemplar.contains(&exemplar) {
            return;
        }
        let ahead =
            self.iter().filter(|&(e, s)| s > similarity || (s == similarity && e < exemplar));
        let place = ahead.count();
        if place < CHOICES {
            for at in (place + 1..CHOICES).rev() {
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

/// What a row adds to the objective, and what it would add without its exemplar.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub exemplar: u32,
    pub value: f64,
    pub fallback: f64,
}

/// A row that could become an exemplar, and its similarity from the rows that could want it.
pub(super) struct Offer {
    pub candidate: u32,
    /// By ascending row.
    pub similarities: Vec<(u32, f64)>,
}

/// Rows may be unaware of a better exemplar, so values and gains are never overstated.
///
/// A dropped exemplar stays in the rows' choices until [`regroup`](Self::regroup). Before that, it
/// must not be added again, nor a new one dropped.
#[derive(Clone)]
pub(super) struct Solution<'a> {
    pub objective: &'a Objective<'a>,
    pub is_exemplar: Vec<bool>,
    pub count: usize,
    pub choices: Vec<Choices>,
    /// By exemplar: its rows, itself included, and those that have left since the last regrouping.
    pub members: Vec<Vec<u32>>,
    /// By exemplar: whether its cluster has changed since it was last looked at.
    pub changed: Vec<bool>,
}

impl<'a> Solution<'a> {
    pub fn new(objective: &'a Objective<'a>, exemplar_of: &[u32]) -> Result<Self> {
        let rows = objective.rows();
        let is_exemplar: Vec<bool> = (0..).zip(exemplar_of).map(|(row, &to)| row == to).collect();
        let mut choices = memory::filled(Choices::EMPTY, rows)?;
        for ((row, &to), choices) in (0..).zip(exemplar_of).zip(&mut choices) {
            if row != to {
                choices.insert(to, objective.similarity(row, to));
            }
        }
        let count = is_exemplar.iter().filter(|&&is| is).count();
        let (members, changed) = (memory::filled(Vec::new(), rows)?, vec![true; rows]);
        Ok(Self { objective, is_exemplar, count, choices, members, changed })
    }

    pub fn exemplars(&self) -> Vec<u32> {
        (0..self.is_exemplar.len() as u32).filter(|&row| self.is_exemplar[row as usize]).collect()
    }

    /// Clears away what the last moves left, and lists each exemplar's members in order.
    pub fn regroup(&mut self) {
        let is_exemplar = &self.is_exemplar;
        let clear = |(choices, members): (&mut Choices, &mut Vec<u32>)| {
            if !choices.iter().all(|(exemplar, _)| is_exemplar[exemplar as usize]) {
                choices.keep_exemplars(is_exemplar);
            }
            *members = Vec::new();
            choices.exemplar[0]
        };
        let rows = self.choices.par_iter_mut().zip(&mut self.members).with_min_len(4096);
        for (row, first) in (0..).zip(rows.map(clear).collect::<Vec<_>>()) {
            self.members[if is_exemplar[row as usize] { row } else { first } as usize].push(row);
        }
    }

    /// Starts to fetch what [`standing`](Self::standing) reads.
    #[inline]
    pub fn prefetch(&self, row: u32) {
        prefetch(&self.choices, row as usize);
        prefetch(&self.choices, row as usize + 1);
    }

    #[inline]
    pub fn standing(&self, row: u32) -> Standing {
        let mut choices = self.choices[row as usize].iter();
        let mut next = || {
            let found = choices.find(|&(exemplar, _)| self.is_exemplar[exemplar as usize]);
            found.unwrap_or((NONE, self.objective.floor))
        };
        let own = || (row, self.objective.preference(row));
        let (exemplar, value) = if self.is_exemplar[row as usize] { own() } else { next() };
        Standing { exemplar, value, fallback: next().1 }
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        (0..self.choices.len() as u32).map(|row| self.standing(row).value)
    }

    /// What the objective would lose without this exemplar.
    pub fn loss(&self, exemplar: u32) -> f64 {
        self.cluster(exemplar).map(|(_, now)| now.value - now.fallback).sum()
    }

    /// The gain from adding a row, dropping an exemplar, or both, less an allowance for rounding.
    pub fn gain(&self, added: Option<&Offer>, dropped: Option<u32>) -> f64 {
        let mut gain = 0.0;
        let mut change = |old: f64, new: f64| {
            if new != old {
                gain += new - old - LEAST_GAIN * (new.abs() + old.abs());
            }
        };
        let offers = added.map_or(&[][..], |offer| &offer.similarities);
        offers.iter().for_each(|&(row, _)| self.prefetch(row));
        for &(row, similarity) in offers {
            let now = self.standing(row);
            if now.exemplar != row && Some(now.exemplar) != dropped {
                change(now.value, similarity.max(now.value));
            }
        }
        let candidate = added.map(|offer| offer.candidate);
        if let Some(row) = candidate {
            change(self.standing(row).value, self.objective.preference(row));
        }
        let displaced = dropped.into_iter().flat_map(|exemplar| self.cluster(exemplar));
        for (row, now) in displaced.filter(|&(row, _)| Some(row) != candidate) {
            let offered = offers.binary_search_by_key(&row, |&(row, _)| row);
            change(now.value, offered.map_or(now.fallback, |at| offers[at].1.max(now.fallback)));
        }
        gain
    }

    pub fn add(&mut self, offer: &Offer) {
        let candidate = offer.candidate;
        let left = self.standing(candidate).exemplar;
        self.changed[left as usize] = true;
        self.is_exemplar[candidate as usize] = true;
        self.count += 1;
        self.join(candidate, candidate);
        for &(row, similarity) in &offer.similarities {
            let now = self.standing(row);
            let choices = &mut self.choices[row as usize];
            choices.keep_exemplars(&self.is_exemplar);
            choices.insert(candidate, similarity);
            if now.exemplar != row && similarity > now.value {
                self.changed[now.exemplar as usize] = true;
                self.join(row, candidate);
            }
        }
    }

    /// There must be another exemplar.
    pub fn drop(&mut self, exemplar: u32) {
        let rows: Vec<u32> = self.cluster(exemplar).map(|(row, _)| row).collect();
        self.is_exemplar[exemplar as usize] = false;
        self.count -= 1;
        let mut any_other = Some(self.standing(exemplar).exemplar).filter(|&other| other != NONE);
        for row in rows {
            if self.standing(row).exemplar == NONE {
                let first = || self.is_exemplar.iter().take_while(|&&is| !is).count() as u32;
                let other = *any_other.get_or_insert_with(first);
                self.choices[row as usize] = Choices::EMPTY;
                self.choices[row as usize].insert(other, self.objective.similarity(row, other));
            }
            self.join(row, self.standing(row).exemplar);
        }
    }

    fn join(&mut self, row: u32, exemplar: u32) {
        self.members[exemplar as usize].push(row);
        self.changed[exemplar as usize] = true;
    }

    fn cluster(&self, exemplar: u32) -> impl Iterator<Item = (u32, Standing)> {
        let members = &self.members[exemplar as usize];
        let standings = members.iter().enumerate().map(|(at, &row)| {
            members.get(at + AHEAD).into_iter().for_each(|&later| self.prefetch(later));
            (row, self.standing(row))
        });
        standings.filter(move |(_, standing)| standing.exemplar == exemplar)
    }
}
