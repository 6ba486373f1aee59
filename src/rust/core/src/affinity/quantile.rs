//! An exact quantile of the similarities, without holding them all.
//!
//! A sample brackets the quantile. One pass then counts the values outside the bracket, and keeps
//! the few inside it.

use super::source::{LIMIT, RowView, Similarities, exceeds_limit, is_permitted};
use crate::Result;
use crate::data::select::interpolate;
use crate::run::simd::{for_each_match, vectorized};
use crate::run::{Run, memory};
use rayon::prelude::*;

/// Up to this many values are simply all kept.
const KEPT_WHOLE: usize = 1 << 16;
/// Half the width of the first bracket, in the largest standard errors of a sample quantile.
const FIRST_MARGIN: f64 = 4.0;

/// The mean of the permitted similarities, with or without the `diagonal`. `None` without any.
pub fn mean(similarities: &Similarities, diagonal: bool, run: &Run) -> Result<Option<f64>> {
    let add = |(sum, count): (f64, usize), value: f64| (sum + value, count + 1);
    let add_row = |total: &mut (f64, usize), row, view: RowView| {
        *total = view.entries().map(|(_, value)| value).fold(*total, add);
        similarities.check_row(row, view)
    };
    let parts = similarities.fold_rows(run, || (0.0, 0), add_row)?;
    let start = similarities.diagonal().into_iter().filter(|_| diagonal).fold((0.0, 0), add);
    let (sum, count) = parts.into_iter().fold(start, |a, b| (a.0 + b.0, a.1 + b.1));
    Ok((count > 0).then(|| sum / count as f64))
}

/// The quantile (type 7) of the permitted similarities, with or without the `diagonal`. `None`
/// without any.
pub fn quantile(
    similarities: &Similarities,
    probability: f64,
    diagonal: bool,
    run: &Run,
) -> Result<Option<f64>> {
    let mut sample = sample(similarities, run)?;
    let mut margin = FIRST_MARGIN;
    loop {
        let (low, high) = bracket(&mut sample, probability, margin);
        let mut counts = BracketCounts::take(similarities, low, high, run)?;
        if diagonal {
            counts.add_all(&similarities.diagonal(), 1)?;
        }
        let Some(last) = counts.total.checked_sub(1) else { return Ok(None) };
        let position = probability * last as f64;
        let (below, above) = (position.floor() as usize, position.ceil() as usize);
        if let (Some(a), Some(b)) = (counts.ranked(below), counts.ranked(above)) {
            return Ok(Some(interpolate(a, b, position.fract())));
        }
        // The bracket missed. It ends up holding everything, so this loop ends.
        margin *= 4.0;
    }
}

fn sample(similarities: &Similarities, run: &Run) -> Result<Vec<f64>> {
    let pairs = similarities.most_pairs();
    if pairs <= KEPT_WHOLE || similarities.source.is_sparse() {
        return Ok(Vec::new());
    }
    // This size balances the sample against the values that its bracket will hold.
    let mut sample = memory::filled(f64::NAN, (pairs as f64).powf(2.0 / 3.0) as usize)?;
    sample.par_chunks_mut(1024).enumerate().try_for_each(|(seed, batch)| {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        for value in batch {
            let row = random.usize(..similarities.rows());
            let column = random.usize(..similarities.columns());
            if similarities.row_of(column) != row {
                *value = similarities.value(row, column);
            }
        }
        run.check()
    })?;
    sample.retain(|&value| is_permitted(value));
    Ok(sample)
}

fn bracket(sample: &mut [f64], probability: f64, margin: f64) -> (f64, f64) {
    let size = sample.len() as f64;
    let reach = margin * (0.5 * size.sqrt() + 1.0);
    let mut ranked = |rank: f64| {
        let select = || *sample.select_nth_unstable_by(rank as usize, f64::total_cmp).1;
        (0.0..size).contains(&rank).then(select)
    };
    let middle = probability * size;
    (ranked(middle - reach).unwrap_or(-LIMIT), ranked(middle + reach).unwrap_or(f64::INFINITY))
}

/// The values, counted by where they fall. Those at the ends of the bracket are counted and not
/// kept, so that ties cost no memory.
#[derive(Default)]
struct BracketCounts {
    low: f64,
    high: f64,
    total: usize,
    below: usize,
    at_low: usize,
    inside: Vec<f64>,
    at_high: usize,
}

impl BracketCounts {
    fn take(similarities: &Similarities, low: f64, high: f64, run: &Run) -> Result<Self> {
        let empty = || Self { low, high, ..Self::default() };
        let halves = similarities.source.is_symmetric_formula();
        let parts = match halves.then(|| Self::of_triangle(similarities, empty, run)).transpose()? {
            Some(Some(parts)) => parts,
            _ => similarities.fold_rows(run, empty, |counts, row, view| {
                similarities.check_row(row, view)?;
                vectorized!(counts.add_all(view.values(), 1))
            })?,
        };
        let mut all = empty();
        all.inside = memory::reserved(parts.iter().map(|part| part.inside.len()).sum())?;
        for part in parts {
            (all.total, all.below) = (all.total + part.total, all.below + part.below);
            (all.at_low, all.at_high) = (all.at_low + part.at_low, all.at_high + part.at_high);
            all.inside.extend(part.inside);
        }
        Ok(all)
    }

    /// Counts each value below the diagonal twice. `None` if one is too high, which a pass over
    /// whole rows then names.
    fn of_triangle(
        similarities: &Similarities,
        empty: impl Fn() -> Self + Sync,
        run: &Run,
    ) -> Result<Option<Vec<Self>>> {
        const COLUMNS_PER_STRIP: usize = 128;
        let all: Vec<u32> = (0..similarities.rows() as u32).collect();
        let count_strip = |columns: &[u32]| {
            let (mut counts, mut is_valid, first) = (empty(), true, columns[0]);
            let rows = &all[first as usize..];
            similarities.source.read_block(rows, columns, &mut |rows, values| {
                for (&row, values) in rows.iter().zip(values.chunks_exact_mut(columns.len())) {
                    values[columns.len().min((row - first) as usize)..].fill(f64::NEG_INFINITY);
                }
                is_valid &= !exceeds_limit(values);
                vectorized!(counts.add_all(values, 2)).and(run.check())
            })?;
            counts.inside.shrink_to_fit();
            Ok(is_valid.then_some(counts))
        };
        all.par_chunks(COLUMNS_PER_STRIP).with_max_len(1).map(count_strip).collect()
    }

    /// Counts each of `values` this many `times`.
    #[inline(always)]
    fn add_all(&mut self, values: &[f64], times: usize) -> Result<()> {
        let (low, high) = (self.low, self.high);
        let (mut total, mut from_low) = (0, 0);
        for &value in values {
            total += usize::from(is_permitted(value));
            from_low += usize::from(is_permitted(value) & (value >= low));
        }
        (self.total, self.below) =
            (self.total + times * total, self.below + times * (total - from_low));

        memory::reserve(&mut self.inside, times * values.len())?;
        for_each_match(
            values,
            |value| (value >= low) & (value <= high),
            |_, value| {
                if is_permitted(value) {
                    (0..times).for_each(|_| self.place(value));
                }
            },
        );
        Ok(())
    }

    #[inline(always)]
    fn place(&mut self, value: f64) {
        if value == self.low {
            self.at_low += 1;
        } else if value == self.high {
            self.at_high += 1;
        } else {
            self.inside.push(value);
        }
    }

    /// The value with `rank` others before it, if it is in the bracket.
    fn ranked(&mut self, rank: usize) -> Option<f64> {
        let Some(rank) = rank.checked_sub(self.below)?.checked_sub(self.at_low) else {
            return Some(self.low);
        };
        match rank.checked_sub(self.inside.len()) {
            None => Some(*self.inside.select_nth_unstable_by(rank, f64::total_cmp).1),
            Some(beyond) => (beyond < self.at_high).then_some(self.high),
        }
    }
}
