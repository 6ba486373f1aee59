//! An even sample of large data, on which the boundaries between large clusters are tested.
//!
//! A test reads every row of both sides, and a row takes part in dozens. The sample has a graph of
//! its own, so a test of it is as sound as one of any data of that size.

use super::constants::LARGE_ROWS;
use super::distinct::Distinct;
use super::rows::Rows;
use super::settings::Settings;
use crate::Result;
use crate::data::{Metric, Space};
use crate::run::{Run, memory};

/// The sample has this share of the rows, up to a number that shows two Gaussians 2.5 apart.
const SHARE: f64 = 0.25;
const MOST_ROWS: f64 = 32_000.0;

pub struct Sample {
    pub rows: Rows,
    /// The distinct row of the data that each of these is.
    pub sources: Vec<u32>,
}

impl Sample {
    /// Draws from the observations of `rows`, if they are many. A user's graph has no part that
    /// would be the graph of a sample.
    pub fn draw(
        space: &Space,
        distinct: &Distinct,
        rows: &Rows,
        settings: &Settings,
        run: &Run,
    ) -> Result<Option<Self>> {
        let count = distinct.rows.len();
        if count < LARGE_ROWS || settings.lists.is_some() {
            return Ok(None);
        }
        let share = SHARE.min(MOST_ROWS / count as f64);
        let (mut random, mut drawn) = (fastrand::Rng::with_seed(0), Vec::new());
        for (row, mass) in (0..).zip(&rows.masses) {
            let copies = (share * mass + random.f64()) as usize;
            (0..copies).try_for_each(|_| memory::push(&mut drawn, row))?;
        }
        let space = match space {
            Space::Dense(..) => Space::Dense(rows.points.select(&drawn)?, Metric::Euclidean),
            _ => space
                .select(&memory::collect(drawn.iter().map(|&row| distinct.rows[row as usize]))?)?,
        };
        let distinct = Distinct::new(&space, false)?;
        let sources = memory::collect(distinct.rows.iter().map(|&row| drawn[row as usize]))?;
        Ok(Some(Self { rows: Rows::new(&space, &distinct, settings, run)?, sources }))
    }
}
