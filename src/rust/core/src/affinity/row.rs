//! The messages of one row, stored only where they have no closed form.
//!
//! Let `weight` be `1 - damping^t`, and `history` the damped history of the row's best `a + s`.
//!
//! - A responsibility is `weight * s - history`, plus a bonus for the iterations in which its entry
//!   was the best. So only the few bonuses are stored.
//! - While a responsibility has never been positive, its availability is the same as that of all
//!   such entries of its column. Entries are sorted by similarity, so the others form a prefix, and
//!   only the prefix stores availabilities. It shrinks again as their differences decay.
//! - Availabilities are at most 0, so an entry below the row's second-best `a + s` plays no part.
//!   Such entries are not read from the source until the second-best falls to them.

use super::availabilities::{AHEAD, Availabilities};
use super::iteration::{Iteration, greater};
use super::most_similar::{Entry, next_entries};
use super::source::{LIMIT, RowView};
use super::top_two::{TopTwo, TrackedEntry};
use crate::run::memory;
use crate::run::simd::prefetch;
use crate::{Error, Result};
use pulp::Simd;

/// A read takes about this many entries at least, so that it is worth its pass over the source.
const LEAST_READ: usize = 128;
/// The first read of a row with up to this many columns is generous, since memory is no concern.
const MOST_COLUMNS_READ_AHEAD: usize = 8192;

/// A row's two highest values of `a + s`, among the places before `seen`.
#[derive(Clone, Copy)]
pub(super) struct Scan {
    pub top: TopTwo,
    seen: usize,
}

/// One row's most similar entries, and their messages.
#[derive(Default)]
pub(super) struct Row {
    /// The similarities that have been read, in descending order.
    similarity: Vec<f64>,
    /// The column at each place.
    column: Vec<u32>,
    /// The availabilities of a prefix of the places.
    availability: Vec<f64>,
    /// The entries that have been the best. Each leaves `-inf` in its place in the prefix, so that
    /// the prefix needs no exceptions.
    tracked: Vec<TrackedEntry>,
    history: f64,
    /// The last entry read, while the source may have more.
    last_read: Option<Entry>,
    preference: f64,
}

impl Row {
    pub fn new(preference: f64) -> Self {
        let preference = preference.max(-LIMIT);
        Self { preference, last_read: Some(Entry::START), ..Self::default() }
    }

    /// The memory that [`serialise`](Self::serialise) would free.
    pub fn bytes(&self) -> usize {
        8 * (self.similarity.capacity() + self.availability.capacity()) + 4 * self.column.capacity()
    }

    /// Moves the entries out of memory, to the end of `out`.
    pub fn serialise(&mut self, out: &mut Vec<u8>) {
        serialise(&mut self.similarity, out);
        serialise(&mut self.availability, out);
        serialise(&mut self.column, out);
    }

    /// Takes the entries back from the front of `bytes`.
    pub fn deserialise(&mut self, bytes: &mut &[u8]) -> Result<()> {
        (self.similarity, self.availability, self.column) =
            (deserialise(bytes)?, deserialise(bytes)?, deserialise(bytes)?);
        Ok(())
    }

    /// Writes the row's responsibilities to `r` and its availabilities to `a`, off the diagonal, as
    /// they stand before the `next` iteration. The row cannot be iterated afterwards.
    pub fn write_messages(&mut self, view: RowView, next: &Iteration, [r, a]: &mut [Vec<f32>; 2]) {
        self.receive(pulp::Scalar::new(), next, 0.0);
        r.fill(f32::NEG_INFINITY);
        for (column, s) in view.entries() {
            r[column as usize] = (next.old_weight * s - self.history) as f32;
        }
        a.iter_mut().zip(next.shared).for_each(|(a, &shared)| *a = shared as f32);
        for (&column, &availability) in self.column.iter().zip(&self.availability) {
            a[column as usize] = availability as f32;
        }
        for &TrackedEntry { column, similarity, availability, bonus, .. } in &self.tracked {
            r[column as usize] = (next.old_weight * similarity - self.history + bonus) as f32;
            a[column as usize] = availability as f32;
        }
    }

    /// Starts to fetch what [`receive`](Self::receive) reads first.
    #[inline(always)]
    pub fn prefetch(&self) {
        for at in (0..self.availability.len().min(AHEAD) + 8).step_by(16) {
            for values in [&self.similarity, &self.availability] {
                prefetch(values, at);
                prefetch(values, at + 8);
            }
            prefetch(&self.column, at);
        }
        prefetch(&self.tracked, 0);
        prefetch(&self.tracked, 2);
    }

    /// Applies the last iteration's availabilities, and finds the top two of the stored entries.
    #[inline(always)]
    pub fn receive<S: Simd>(
        &mut self,
        simd: S,
        iteration: &Iteration,
        own_availability: f64,
    ) -> Scan {
        let Self { similarity, column, availability, history, .. } = self;
        let (best, second) = Availabilities { availability, similarity, column, history: *history }
            .advance(simd, iteration);
        let mut top = TopTwo::of_diagonal(own_availability + self.preference);
        for entry in &mut self.tracked {
            entry.receive(iteration, *history, &mut top);
        }
        // The best has nearly always been the best before, so its place is seldom looked for.
        let find = || availability.iter().zip(&*similarity).position(|(a, s)| a + s == best);
        let place = if best > top.best { find() } else { None };
        top.consider(best, place.unwrap_or(0));
        top.second = greater(second, top.second);
        let mut scan = Scan { top, seen: availability.len() };
        self.scan_tail(iteration, &mut scan);
        scan
    }

    #[inline(always)]
    fn scan_tail(&self, iteration: &Iteration, scan: &mut Scan) {
        let Scan { mut top, seen: first } = *scan;
        let tail = self.similarity[first..].iter().zip(&self.column[first..]);
        let mut seen = first;
        for (&s, &column) in tail {
            if s <= top.second {
                break;
            }
            let value = s + iteration.shared[column as usize];
            if value > top.second {
                top.consider(value, seen);
            }
            seen += 1;
        }
        *scan = Scan { top, seen };
    }

    /// Whether an entry that has not been read could be one of the top two.
    #[inline(always)]
    pub fn must_read(&self, top: &TopTwo) -> bool {
        self.last_read.is_some_and(|last| last.similarity > top.second)
    }

    /// Reads entries until the top two are sure, with some to spare. `perturb` adds the noise.
    pub fn read_more(
        &mut self,
        view: RowView,
        iteration: &Iteration,
        scan: &mut Scan,
        perturb: impl Fn(u32, f64) -> f64,
        scratch: &mut Vec<Entry>,
    ) -> Result<()> {
        while let Some(last) = self.last_read {
            let stored = self.similarity.len();
            if !self.must_read(&scan.top) && scan.seen + spare_entries(stored) / 2 <= stored {
                break;
            }
            // A first read is longer for a long row, which is sure to need it.
            let len = if stored == 0 { view.values().len() } else { 0 };
            let is_short = len <= MOST_COLUMNS_READ_AHEAD;
            let first = if is_short { (len / 12).min(288) } else { len / LEAST_READ };
            let count = spare_entries(stored).max(first).max(LEAST_READ);
            let more = next_entries(view, last, count, scratch);
            self.last_read = scratch.last().copied().filter(|_| more);
            memory::reserve_exact(&mut self.similarity, scratch.len())?;
            memory::reserve_exact(&mut self.column, scratch.len())?;
            self.similarity
                .extend(scratch.iter().map(|entry| perturb(entry.column, entry.similarity)));
            self.column.extend(scratch.iter().map(|entry| entry.column));
            self.scan_tail(iteration, scan);
        }
        Ok(())
    }

    /// Updates the responsibilities, and adds the positive ones to `support`, by column.
    #[inline(always)]
    pub fn send(
        &mut self,
        iteration: &Iteration,
        top: &TopTwo,
        own_responsibility: &mut f64,
        support: &mut [f64],
    ) -> Result<()> {
        top.send(iteration, self.preference, own_responsibility, &mut self.history);
        let (weight, history, mut positive) = (iteration.weight, self.history, 0);
        for (s, &column) in self.similarity.iter().zip(&self.column) {
            let responsibility = weight * s - history;
            if responsibility <= 0.0 {
                break;
            }
            support[column as usize] += responsibility;
            positive += 1;
        }
        self.fit_prefix(iteration, positive.max(top.place.map_or(0, |place| place + 1)))?;
        self.update_tracked(iteration, top, support);
        Ok(())
    }

    #[inline(always)]
    fn update_tracked(&mut self, iteration: &Iteration, top: &TopTwo, support: &mut [f64]) {
        let Self { tracked, availability, .. } = self;
        let is_new = |&place: &usize| availability[place] > f64::NEG_INFINITY;
        if let Some(place) = top.place.filter(is_new) {
            tracked.push(TrackedEntry {
                place: place as u32,
                column: self.column[place],
                similarity: self.similarity[place],
                availability: std::mem::replace(&mut availability[place], f64::NEG_INFINITY),
                bonus: 0.0,
            });
        }
        let mut any_decayed = false;
        for entry in tracked.iter_mut() {
            entry.send(iteration, self.history, top, support);
            any_decayed |= entry.has_decayed();
        }
        if any_decayed {
            for decayed in tracked.extract_if(.., |entry| entry.has_decayed()) {
                availability[decayed.place as usize] = decayed.availability;
            }
        }
    }

    /// Makes the prefix at least `len` long, and drops from its end the availabilities that have
    /// come within rounding of their column's.
    #[inline(always)]
    fn fit_prefix(&mut self, iteration: &Iteration, len: usize) -> Result<()> {
        let old = self.availability.len();
        let shared = |place: usize| iteration.shared[self.column[place] as usize];
        if len > old {
            if len > self.availability.capacity() {
                let room = (len + spare_entries(len) + 8).min(self.similarity.len());
                memory::reserve_exact(&mut self.availability, room - old)?;
            }
            self.availability.extend((old..len).map(shared));
            return Ok(());
        }
        let differs = |&place: &usize| {
            let size = greater(shared(place).abs(), self.similarity[place].abs());
            (self.availability[place] - shared(place)).abs() > f64::EPSILON * size
        };
        self.availability.truncate((len..old).rfind(differs).map_or(len, |place| place + 1));
        Ok(())
    }
}

/// The room that a list gets to grow. This is most of a large run's waste of memory, so a long list
/// gets a smaller share.
fn spare_entries(len: usize) -> usize {
    (len / 4).min(64).max(len / 24)
}

/// Moves `values` to the end of `out`, after their count.
fn serialise<T: bytemuck::Pod>(values: &mut Vec<T>, out: &mut Vec<u8>) {
    out.extend(values.len().to_ne_bytes());
    out.extend_from_slice(bytemuck::cast_slice(&std::mem::take(values)));
}

/// Takes what [`serialise`] wrote from the front of `bytes`.
fn deserialise<T: bytemuck::Pod>(bytes: &mut &[u8]) -> Result<Vec<T>> {
    let mut take = |len: usize| {
        bytes.split_off(..len).ok_or_else(|| Error::Internal("the spill file is damaged".into()))
    };
    let count: usize = bytemuck::pod_read_unaligned(take(size_of::<usize>())?);
    let stored = take(count.saturating_mul(size_of::<T>()))?;
    let mut values = memory::filled(T::zeroed(), count)?;
    bytemuck::cast_slice_mut(&mut values).copy_from_slice(stored);
    Ok(values)
}
