//! The evidence that two sets of rows are apart.
//!
//! A [valley](super::valley) is sought on two kinds of line. A [straight](super::projection) one is
//! the keener for clouds, and the one that a [sweep](super::sweep) draws follows any shape.

use super::constants::{FLAT_NEIGHBOURS, LONG_LAYERS, NECK, PLAIN_CONTRAST, THRESHOLD};
use super::projection;
use super::rows::Rows;
use super::sweep::Sweeper;
use super::valley::{Demand, NO_EVIDENCE, valley};
use crate::Result;
use crate::run::memory;
use std::sync::{Mutex, PoisonError};

/// The separation from which a boundary is called clear.
pub const CLEAR: f64 = 1.5;
/// A side with no more rows than this has no inside for a sweep to reach.
const FEW_ROWS: usize = 8;

const ANY_DIP: Demand = Demand { outer: 0.0, depth: 1.0 };
/// A straight line crowds the ends of a curve. Up to its middle, half of a ring turns by 45 degrees
/// and seems 1.2 times as dense as at the cut.
const DIP_IN_A_CURVE: Demand = Demand { outer: 0.5, depth: 0.83 };

/// What the rows say of the boundary between two sets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Evidence {
    /// 0 for no dip at all, and 1 or more for a valley that chance does not explain.
    pub separation: f64,
    /// Whether anyone would see the valley: it is wide against its sides, or clear in flat rows.
    pub is_plain: bool,
    /// Whether a valley would have shown, had there been one: the sides are long, or flat and
    /// larger than a neighbourhood.
    pub is_conclusive: bool,
}

/// Tests boundaries, from any thread.
pub struct Judge<'a> {
    pub rows: &'a Rows,
    /// Each thread has one.
    sweepers: Vec<Mutex<Sweeper>>,
}

impl<'a> Judge<'a> {
    pub fn new(rows: &'a Rows) -> Result<Self> {
        let (threads, count) = (rayon::current_num_threads(), rows.graph.nodes());
        // This covers the tables, and the lines of the largest test on each thread.
        memory::ensure(64 * threads * count)?;
        Ok(Self { rows, sweepers: (0..threads).map(|_| Mutex::new(Sweeper::new(count))).collect() })
    }

    /// The evidence for the boundary between two sets of rows.
    pub fn between(&self, first: &[u32], second: &[u32]) -> Evidence {
        let (rows, sides) = (self.rows, [first, second]);
        let Some(straight) = projection::through_means(rows, sides) else {
            return Evidence { separation: 0.0, is_plain: false, is_conclusive: true };
        };
        let (line, split) = (&straight.positions[..], straight.first);
        let mut statistic = valley(&[line], split, [ANY_DIP; 2]);
        if statistic >= THRESHOLD && straight.contrast >= PLAIN_CONTRAST {
            let separation = separation(statistic).max(CLEAR);
            return Evidence { separation, is_plain: true, is_conclusive: true };
        }

        let is_flat = sides.iter().all(|side| rows.are_flat(side));
        let (smaller, mut is_long) = (first.len().min(second.len()), [false; 2]);
        // A sweep passes rows one by one, so it cannot follow frequencies on a grid.
        if smaller > FEW_ROWS && line.len() == first.len() + second.len() {
            let sweeper = &self.sweepers[rayon::current_thread_index().unwrap_or(0)];
            let swept = sweeper.lock().unwrap_or_else(PoisonError::into_inner).sweep(rows, sides);
            is_long = swept.layers.map(|layers| layers >= LONG_LAYERS);
            let demands = is_long.map(|is_long| if is_long { DIP_IN_A_CURVE } else { ANY_DIP });
            // Only the straight line is fooled by a curve, and only the sweep by a thin cut.
            let on_both = |line: &[f64]| valley(&[line, &swept.positions], split, demands);
            statistic = if statistic > NO_EVIDENCE { on_both(line) } else { statistic };
            if is_flat {
                // The means of shapes that lie side by side need not face each other.
                statistic = statistic.max(on_both(&projection::along(rows, sides, &swept.normal)));
            }
            let is_very_long = swept.layers.iter().all(|&layers| layers > 2 * LONG_LAYERS);
            let narrowing = if is_very_long { 2.0 * NECK } else { NECK };
            if swept.narrowing >= narrowing {
                // A valley is wider than the cut itself, and so shallower.
                let demand = Demand { outer: 0.0, depth: 2.0 / narrowing };
                let neck = valley(&[&swept.positions], split, [demand; 2]);
                statistic = if neck >= THRESHOLD { statistic.max(neck) } else { statistic };
            }
        }
        let separation = separation(statistic);
        Evidence {
            separation,
            is_plain: is_flat && separation >= CLEAR,
            is_conclusive: (is_flat && smaller > FLAT_NEIGHBOURS) || is_long == [true; 2],
        }
    }
}

/// The statistic on the scale of a standard score, with the threshold at 1.
fn separation(statistic: f64) -> f64 {
    ((statistic - NO_EVIDENCE) / (THRESHOLD - NO_EVIDENCE)).sqrt()
}
