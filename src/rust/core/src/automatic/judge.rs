//! Decides on which rows the boundary between two sets of cells is tested.
//!
//! In small data that is all of them. In large data the [sample](super::sample) speaks first, if it
//! has enough of both sides. All the rows speak where that could change the answer.

use super::evidence::{CLEAR, Evidence, Tester};
use super::partition::{Members, Partition};
use super::rows::Rows;
use super::sample::Sample;
use crate::Result;
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::{Mutex, PoisonError};

/// The sample speaks for a side of which it has this many rows: a few neighbourhoods.
const LEAST_SAMPLED: usize = 100;

/// Tests boundaries between sets of cells, from any thread.
pub struct Judge<'a> {
    pub rows: &'a Rows,
    /// By cell.
    pub sizes: Vec<f64>,
    pub masses: Vec<f64>,
    all: Witness<'a>,
    sample: Option<Witness<'a>>,
}

impl<'a> Judge<'a> {
    /// `cells` are of the `rows`.
    pub fn new(rows: &'a Rows, sample: Option<&'a Sample>, cells: &Partition) -> Result<Self> {
        let of_sample = |sample: &'a Sample| {
            let labels = sample.sources.iter().map(|&row| cells.labels[row as usize]).collect();
            Witness::new(&sample.rows, &Partition { labels, count: cells.count })
        };
        Ok(Self {
            rows,
            sizes: cells.totals(&rows.sizes),
            masses: cells.totals(&rows.masses),
            all: Witness::new(rows, cells)?,
            sample: sample.map(of_sample).transpose()?,
        })
    }

    /// The evidence from the sample if it can speak, and else from all the rows.
    pub fn quickly(&self, sides: [&[u32]; 2]) -> Evidence {
        self.sample_for(sides).unwrap_or(&self.all).remembered(sides)
    }

    /// The evidence from all the rows, unless the sample already shows a clear valley.
    pub fn closely(&self, sides: [&[u32]; 2]) -> Evidence {
        let sampled = self.sample_for(sides).map(|sample| sample.remembered(sides));
        sampled
            .filter(|found| found.separation >= CLEAR)
            .unwrap_or_else(|| self.all.remembered(sides))
    }

    /// The evidence of a valley, if there is one.
    ///
    /// Large data has so many small boundaries that some would pass by chance. So a valley that
    /// the sample does not show must be clear, and is sought only where the boundary `is_thin`.
    pub fn valley(&self, sides: [&[u32]; 2], is_thin: bool) -> Option<Evidence> {
        let test = |witness: &Witness, least| {
            Some(witness.above(least, sides)).filter(|found| found.separation >= least)
        };
        if self.sample.is_none() {
            return test(&self.all, 1.0);
        }
        let sampled = self.sample_for(sides).and_then(|sample| test(sample, 1.0));
        sampled.or_else(|| if is_thin { test(&self.all, CLEAR) } else { None })
    }

    fn sample_for(&self, sides: [&[u32]; 2]) -> Option<&Witness<'a>> {
        let has_enough = |sample: &&Witness| {
            sides.iter().all(|side| sample.rows_of(side).nth(LEAST_SAMPLED - 1).is_some())
        };
        self.sample.as_ref().filter(has_enough)
    }
}

/// All the rows, or the sample of them, by their cells.
struct Witness<'a> {
    tester: Tester<'a>,
    members: Members,
    /// The results by a hash of each side, since many clusterings have the same boundary.
    known: Mutex<HashMap<[u64; 2], Evidence>>,
}

impl<'a> Witness<'a> {
    fn new(rows: &'a Rows, cells: &Partition) -> Result<Self> {
        Ok(Self { tester: Tester::new(rows)?, members: cells.members()?, known: Mutex::default() })
    }

    fn rows_of(&self, cells: &[u32]) -> impl Iterator<Item = u32> {
        cells.iter().flat_map(|&cell| self.members.of(cell as usize)).copied()
    }

    fn above(&self, least: f64, sides: [&[u32]; 2]) -> Evidence {
        let [first, second] = sides.map(|side| Vec::from_iter(self.rows_of(side)));
        self.tester.above(least, [&first, &second])
    }

    fn remembered(&self, sides: [&[u32]; 2]) -> Evidence {
        let key = sides.map(|side| BuildHasherDefault::<DefaultHasher>::new().hash_one(side));
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&evidence) = known().get(&key) {
            return evidence;
        }
        let evidence = self.above(0.0, sides);
        known().insert(key, evidence);
        evidence
    }
}
