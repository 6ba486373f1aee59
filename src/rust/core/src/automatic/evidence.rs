//! The evidence that two sets of rows are apart.
//!
//! A [valley](super::valley) is sought on two kinds of line. A straight one, by [projection] or by
//! Fisher's [discriminant], is the keener for clouds. One that a [sweep](super::sweep) draws
//! follows any shape.

use super::constants::{FEW_NEIGHBOURS, LINE_SHARE, LONG_LAYERS, NECK, PLAIN_CONTRAST, THRESHOLD};
use super::projection::Projection;
use super::rows::Rows;
use super::sweep::{Sweep, Sweeper};
use super::valley::{Demand, NO_EVIDENCE, valley};
use super::{discriminant, projection};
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
    /// Whether a valley would have shown, had there been one: the sides are long, or else larger
    /// than a neighbourhood and flat or nearly on one line.
    pub is_conclusive: bool,
}

/// Tests boundaries, from any thread.
pub struct Tester<'a> {
    rows: &'a Rows,
    /// Each thread has one.
    sweepers: Vec<Mutex<Sweeper>>,
}

impl<'a> Tester<'a> {
    pub fn new(rows: &'a Rows) -> Result<Self> {
        let (threads, count) = (rayon::current_num_threads(), rows.graph.nodes());
        // This covers the tables, and the lines of the largest test on each thread.
        memory::ensure(64 * threads * count)?;
        let sweepers = (0..threads).map(|_| Mutex::new(Sweeper::new(rows))).collect();
        Ok(Self { rows, sweepers })
    }

    /// The evidence for the boundary between two sets of rows. A separation up to the `least` that
    /// is of interest may come out lower.
    pub fn above(&self, least: f64, sides: [&[u32]; 2]) -> Evidence {
        let (rows, [first, second]) = (self.rows, sides);
        let floor = NO_EVIDENCE + least * least * (THRESHOLD - NO_EVIDENCE);
        let Some(straight) = projection::through_means(rows, sides) else {
            return Evidence { separation: 0.0, is_plain: false, is_conclusive: true };
        };
        let (line, split) = (&straight.positions[..], straight.first);
        let mut statistic = valley(&[line], split, [ANY_DIP; 2], floor.min(THRESHOLD));
        if statistic >= THRESHOLD && straight.contrast >= PLAIN_CONTRAST {
            let separation = separation(statistic).max(CLEAR);
            return Evidence { separation, is_plain: true, is_conclusive: true };
        }

        let is_flat = sides.iter().all(|side| rows.are_flat(side));
        let (smaller, mut is_long) = (first.len().min(second.len()), false);
        // A sweep passes rows one by one, so it cannot follow frequencies on a grid.
        if smaller > FEW_ROWS && line.len() == first.len() + second.len() {
            let sweeper = &self.sweepers[rayon::current_thread_index().unwrap_or(0)];
            let swept = sweeper.lock().unwrap_or_else(PoisonError::into_inner).sweep(rows, sides);
            is_long = swept.is_longer_than(LONG_LAYERS);
            statistic = match is_flat {
                true => self.flat_dip(sides, &straight, &swept, floor),
                false => self.dip(sides, &straight, &swept, floor),
            };
            statistic = statistic.max(neck(&swept, split));
        }
        let (separation, is_thin) =
            (separation(statistic), is_flat || straight.share >= LINE_SHARE);
        Evidence {
            separation,
            is_plain: is_flat && separation >= CLEAR,
            is_conclusive: (is_thin && smaller > FEW_NEIGHBOURS) || is_long,
        }
    }

    /// The statistic of a dip that shows on Fisher's line, or else on the `straight` one, and on
    /// the sweep. Only the first is fooled by a curve, and only the second by a thin cut.
    fn dip(&self, sides: [&[u32]; 2], straight: &Projection, swept: &Sweep, floor: f64) -> f64 {
        let (split, demands) = (sides[0].len(), demands(swept));
        if valley(&[&swept.positions], split, demands, floor) == NO_EVIDENCE {
            return NO_EVIDENCE;
        }
        let fisher = discriminant::positions(self.rows, sides, &straight.means);
        let line = fisher.as_deref().unwrap_or(&straight.positions);
        valley(&[line, &swept.positions], split, demands, floor)
    }

    /// The same for flat rows, where the room round each row also tells the density. No curve
    /// changes that, and no branch, so it settles the dips of long sides.
    fn flat_dip(
        &self,
        sides: [&[u32]; 2],
        straight: &Projection,
        swept: &Sweep,
        floor: f64,
    ) -> f64 {
        let (split, demands) = (sides[0].len(), demands(swept));
        if valley(&[&swept.positions], split, [ANY_DIP; 2], floor) == NO_EVIDENCE {
            return NO_EVIDENCE;
        }
        let on = |line: &[f64], direction: &[f64]| {
            let on_two = |demands| valley(&[line, &swept.positions], split, demands, floor);
            let is_short = swept.layers.iter().all(|&layers| layers <= LONG_LAYERS);
            let lenient = on_two([ANY_DIP; 2]);
            if is_short || lenient == NO_EVIDENCE {
                return lenient;
            }
            let room = projection::room_along(self.rows, sides, direction);
            let on_three =
                |demand| valley(&[line, &swept.positions, &room], split, [demand; 2], floor);
            match swept.is_longer_than(2 * LONG_LAYERS) {
                true => on_three(Demand { outer: 0.0, ..DIP_IN_A_CURVE }),
                false => on_three(ANY_DIP).max(on_two(demands)),
            }
        };
        // The means of shapes that lie side by side need not face each other.
        let normal = swept.normal(self.rows);
        let across = projection::along(self.rows, sides, &normal);
        on(&straight.positions, &straight.direction).max(on(&across, &normal))
    }
}

/// What a dip must show on each side, where a long one may be curved.
fn demands(swept: &Sweep) -> [Demand; 2] {
    swept.layers.map(|layers| if layers > LONG_LAYERS { DIP_IN_A_CURVE } else { ANY_DIP })
}

/// The statistic of a neck, which only the sweep need show, if there is one.
fn neck(swept: &Sweep, split: usize) -> f64 {
    let length = swept.layers[0].min(swept.layers[1]) as f64 / (3 * LONG_LAYERS) as f64;
    let narrowing = if length > 1.0 { NECK * length.sqrt().max(2.0) } else { NECK };
    if swept.narrowing < narrowing || swept.narrowing.is_nan() {
        return NO_EVIDENCE;
    }
    // A valley is wider than the cut itself, and so shallower.
    let demand = Demand { outer: 0.0, depth: 2.0 / narrowing };
    valley(&[&swept.positions], split, [demand; 2], THRESHOLD)
}

/// The statistic on the scale of a standard score, with the threshold at 1.
fn separation(statistic: f64) -> f64 {
    ((statistic - NO_EVIDENCE) / (THRESHOLD - NO_EVIDENCE)).sqrt()
}
