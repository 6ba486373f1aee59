//! The messages of one row, stored only where they have no closed form.
//!
//! Let `weight` be `1 - damping^t`, and `history` the damped history of the row's best `a + s`.
//!
//! - A responsibility is `weight * s - history`, plus a bonus for the iterations in which its entry
//!   was the best. So only the few bonuses are stored.
//! - While a responsibility has never been positive, its availability is the same as that of all
//!   such entries of its column. Entries are sorted by similarity, so the others form a prefix, and
//!   only the prefix stores availabilities.
//! - Availabilities are at most 0, so an entry below the row's second-best `a + s` plays no part.
//!   Such entries are not read from the source until the second-best falls to them.

use super::ranking::{Entry, next_entries};
use super::source::{LIMIT, RowView, is_permitted};
use super::store::{restore, stow};
use crate::Result;
use crate::run::memory;

/// Availabilities decay to this, and not to 0 through the subnormal numbers, which are very slow.
pub(super) const ALMOST_ZERO: f64 = 1e-290;
const FIRST_ENTRIES: usize = 128;

/// What an iteration tells every row.
pub(super) struct Round<'a> {
    pub damping: f64,
    /// `1 - damping^t`, before and after this iteration.
    pub old_weight: f64,
    pub weight: f64,
    /// By column, from the last iteration: its self-responsibility plus the positive others.
    pub total: &'a [f64],
    /// By column: the availability of entries whose responsibility was never positive.
    pub shared: &'a [f64],
}

impl Round<'_> {
    #[inline(always)]
    pub fn damp(&self, old: f64, update: f64) -> f64 {
        self.damping * old + (1.0 - self.damping) * update
    }

    /// For messages that may decay to 0.
    #[inline(always)]
    pub fn damp_flushing(&self, old: f64, update: f64) -> f64 {
        let new = self.damp(old, update);
        if new.abs() < ALMOST_ZERO { 0.0 } else { new }
    }

    #[inline(always)]
    pub fn next_availability(&self, old: f64, total: f64, responsibility: f64) -> f64 {
        self.damp(old, lesser(total - greater(responsibility, 0.0), -ALMOST_ZERO))
    }
}

// These compile to one instruction each, unlike `f64::max`. With a NaN they give `b`.
#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The two highest values of `a + s` in a row.
#[derive(Clone, Copy)]
pub(super) struct Leaders {
    best: f64,
    second: f64,
    /// The place of the best; `None` for the diagonal.
    place: Option<usize>,
    /// The places before this have been considered.
    seen: usize,
}

struct Bonus {
    place: usize,
    value: f64,
    /// Scratch: the entry's new availability, while the others are updated without bonuses.
    availability: f64,
}

pub(super) struct Row {
    /// Descending; or, once the row is dense, one for each column.
    similarity: Vec<f64>,
    /// The column at each place; empty once the row is dense.
    column: Vec<u32>,
    /// For a prefix of the places.
    availability: Vec<f64>,
    bonuses: Vec<Bonus>,
    history: f64,
    /// The last entry read, while the source may have more.
    last_read: Option<Entry>,
    dense: bool,
    preference: f64,
    pub own_responsibility: f64,
    pub own_availability: f64,
}

impl Row {
    pub fn new(preference: f64) -> Self {
        Self {
            similarity: Vec::new(),
            column: Vec::new(),
            availability: Vec::new(),
            bonuses: Vec::new(),
            history: 0.0,
            last_read: Some(Entry::START),
            dense: false,
            preference: preference.max(-LIMIT),
            own_responsibility: 0.0,
            own_availability: 0.0,
        }
    }

    pub fn bytes(&self) -> usize {
        8 * (self.similarity.capacity() + self.availability.capacity()) + 4 * self.column.capacity()
    }

    /// Moves the entries out of memory, to the end of `out`.
    pub fn stow(&mut self, out: &mut Vec<u8>) {
        stow(&mut self.similarity, out);
        stow(&mut self.availability, out);
        stow(&mut self.column, out);
    }

    pub fn restore(&mut self, bytes: &mut &[u8]) -> Result<()> {
        (self.similarity, self.availability, self.column) =
            (restore(bytes)?, restore(bytes)?, restore(bytes)?);
        Ok(())
    }

    /// Writes out every responsibility and availability of the last iteration, which `round`
    /// follows. The row cannot be iterated afterwards. `own` is the column of its diagonal.
    pub fn spell_out(
        &mut self,
        view: RowView,
        round: &Round,
        own: Option<usize>,
        [r, a]: &mut [Vec<f32>; 2],
    ) {
        self.update_availabilities(round);
        let column_at = |place: usize| if self.dense { place } else { self.column[place] as usize };
        r.fill(f32::NEG_INFINITY);
        for (column, s) in view.entries() {
            r[column as usize] = (round.old_weight * s - self.history) as f32;
        }
        for &Bonus { place, value, .. } in &self.bonuses {
            r[column_at(place)] =
                (round.old_weight * self.similarity[place] - self.history + value) as f32;
        }
        a.iter_mut().zip(round.shared).for_each(|(a, &shared)| *a = shared as f32);
        for (place, &availability) in self.availability.iter().enumerate() {
            a[column_at(place)] = availability as f32;
        }
        if let Some(own) = own {
            (r[own], a[own]) = (self.own_responsibility as f32, self.own_availability as f32);
        }
    }

    /// Applies the last iteration's availabilities, and finds the leaders among the stored entries.
    #[inline(always)]
    pub fn receive(&mut self, round: &Round) -> Leaders {
        self.update_availabilities(round);
        let mut leaders = self.leaders_of_prefix();
        self.scan_tail(round, &mut leaders);
        leaders
    }

    #[inline(always)]
    fn leaders_of_prefix(&self) -> Leaders {
        let (best, second) = two_highest(&self.availability, &self.similarity);
        let own = self.own_availability + self.preference;
        Leaders {
            best: greater(best, own),
            second: greater(lesser(best, own), greater(second, -LIMIT)),
            place: if best > own { self.place_of(best) } else { None },
            seen: self.availability.len(),
        }
    }

    #[inline(always)]
    fn update_availabilities(&mut self, round: &Round) {
        let (weight, history, total) = (round.old_weight, self.history, round.total);
        for bonus in &mut self.bonuses {
            let place = bonus.place;
            let column = if self.dense { place } else { self.column[place] as usize };
            let responsibility = weight * self.similarity[place] - history + bonus.value;
            bonus.availability =
                round.next_availability(self.availability[place], total[column], responsibility);
        }
        let entries = self.availability.iter_mut().zip(&self.similarity);
        if self.dense {
            for ((a, s), &total) in entries.zip(total) {
                *a = round.next_availability(*a, total, weight * s - history);
            }
        } else if let Some(last) = total.len().checked_sub(1) {
            for ((a, s), &column) in entries.zip(&self.column) {
                // The `min` changes nothing, but replaces a bounds check that would stop vectors.
                *a = round.next_availability(
                    *a,
                    total[last.min(column as usize)],
                    weight * s - history,
                );
            }
        }
        for bonus in &self.bonuses {
            self.availability[bonus.place] = bonus.availability;
        }
    }

    /// The best has usually been the best before, so the bonuses are tried first.
    #[inline(always)]
    fn place_of(&self, value: f64) -> Option<usize> {
        let is_it = |&place: &usize| self.availability[place] + self.similarity[place] == value;
        let mut former = self.bonuses.iter().rev().map(|bonus| bonus.place);
        former.find(is_it).or_else(|| (0..self.availability.len()).find(is_it))
    }

    #[inline(always)]
    fn scan_tail(&self, round: &Round, leaders: &mut Leaders) {
        let columns = self.column.get(leaders.seen..).unwrap_or_default();
        for (&s, &column) in self.similarity[leaders.seen..].iter().zip(columns) {
            if s <= leaders.second {
                break;
            }
            leaders.consider(s + round.shared[column as usize], leaders.seen);
            leaders.seen += 1;
        }
    }

    /// Whether an entry that has not been read could be one of the leaders.
    #[inline(always)]
    pub fn must_read(&self, leaders: &Leaders) -> bool {
        self.last_read.is_some_and(|last| last.similarity > leaders.second)
    }

    /// Reads entries until the leaders are sure, with some to spare. `perturb` adds the noise.
    pub fn read_more(
        &mut self,
        view: RowView,
        round: &Round,
        leaders: &mut Leaders,
        perturb: impl Fn(u32, f64) -> f64,
        scratch: &mut Vec<Entry>,
    ) -> Result<()> {
        while let Some(last) = self.last_read {
            let stored = self.similarity.len();
            if !self.must_read(leaders) && 3 * leaders.seen <= 2 * stored {
                break;
            }
            let count = stored.max(FIRST_ENTRIES);
            match view {
                RowView::Whole(values) if 2 * (stored + count) > values.len() => {
                    return self.make_dense(values, round, leaders, perturb);
                }
                _ => next_entries(view, last, count, scratch),
            }
            let more = matches!(view, RowView::Whole(_)) && scratch.len() == count;
            self.last_read = scratch.last().copied().filter(|_| more);
            memory::reserve_exact(&mut self.similarity, scratch.len())?;
            memory::reserve_exact(&mut self.column, scratch.len())?;
            self.similarity
                .extend(scratch.iter().map(|entry| perturb(entry.column, entry.similarity)));
            self.column.extend(scratch.iter().map(|entry| entry.column));
            self.scan_tail(round, leaders);
        }
        Ok(())
    }

    /// Stores every column in order, which needs no sorting, gathers or scatters.
    fn make_dense(
        &mut self,
        values: &[f64],
        round: &Round,
        leaders: &mut Leaders,
        perturb: impl Fn(u32, f64) -> f64,
    ) -> Result<()> {
        let mut availability = memory::reserved(values.len())?;
        availability.extend_from_slice(round.shared);
        for (&column, &a) in self.column.iter().zip(&self.availability) {
            availability[column as usize] = a;
        }
        for bonus in &mut self.bonuses {
            bonus.place = self.column[bonus.place] as usize;
        }
        let stored =
            |(column, &s)| if is_permitted(s) { perturb(column, s) } else { f64::NEG_INFINITY };
        self.similarity = memory::reserved(values.len())?;
        self.similarity.extend((0..).zip(values).map(stored));
        (self.availability, self.column) = (availability, Vec::new());
        (self.last_read, self.dense) = (None, true);
        *leaders = self.leaders_of_prefix();
        Ok(())
    }

    /// Updates the responsibilities, and adds the positive ones to `support`, by column.
    #[inline(always)]
    pub fn send(&mut self, round: &Round, leaders: &Leaders, support: &mut [f64]) -> Result<()> {
        let rival = if leaders.place.is_none() { leaders.second } else { leaders.best };
        self.own_responsibility =
            round.damp_flushing(self.own_responsibility, self.preference - rival);
        self.history = round.damp_flushing(self.history, leaders.best);
        self.update_bonuses(round, leaders);

        let (weight, history) = (round.weight, self.history);
        if self.dense {
            for (support, s) in support.iter_mut().zip(&self.similarity) {
                *support += greater(weight * s - history, 0.0);
            }
        } else {
            let mut positive = 0;
            for (s, &column) in self.similarity.iter().zip(&self.column) {
                let responsibility = weight * s - history;
                if responsibility <= 0.0 {
                    break;
                }
                support[column as usize] += responsibility;
                positive += 1;
            }
            self.grow_prefix(round, positive.max(leaders.place.map_or(0, |place| place + 1)))?;
        }
        for bonus in &self.bonuses {
            let column = if self.dense { bonus.place } else { self.column[bonus.place] as usize };
            let plain = weight * self.similarity[bonus.place] - history;
            support[column] += greater(lesser(plain, 0.0) + bonus.value, 0.0);
        }
        Ok(())
    }

    #[inline(always)]
    fn update_bonuses(&mut self, round: &Round, leaders: &Leaders) {
        let lead = leaders.best - leaders.second;
        let mut new = leaders.place;
        self.bonuses.retain_mut(|bonus| {
            let leads = new.take_if(|place| *place == bonus.place).is_some();
            bonus.value = round.damp_flushing(bonus.value, if leads { lead } else { 0.0 });
            // A bonus that has decayed below the rounding of its responsibility changes nothing.
            bonus.value > 0.25 * f64::EPSILON * self.similarity[bonus.place].abs()
        });
        if let Some(place) = new {
            self.bonuses.push(Bonus { place, value: round.damp(0.0, lead), availability: 0.0 });
        }
    }

    #[inline(always)]
    fn grow_prefix(&mut self, round: &Round, len: usize) -> Result<()> {
        let old = self.availability.len();
        if len > old {
            if len > self.availability.capacity() {
                let room = (len + len / 4 + 8).min(self.similarity.len());
                memory::reserve_exact(&mut self.availability, room - old)?;
            }
            self.availability
                .extend(self.column[old..len].iter().map(|&column| round.shared[column as usize]));
        }
        Ok(())
    }
}

impl Leaders {
    #[inline(always)]
    fn consider(&mut self, value: f64, place: usize) {
        if value > self.second {
            self.second = lesser(value, self.best);
            if value > self.best {
                (self.best, self.place) = (value, Some(place));
            }
        }
    }
}

/// The two highest of `a + s`, over the length of `availability`.
#[inline(always)]
fn two_highest(availability: &[f64], similarity: &[f64]) -> (f64, f64) {
    #[inline(always)]
    fn add((best, second): (f64, f64), value: f64) -> (f64, f64) {
        (greater(value, best), greater(lesser(value, best), second))
    }
    let (whole, rest) = availability.as_chunks::<8>();
    let mut top = (f64::NEG_INFINITY, f64::NEG_INFINITY);
    if !whole.is_empty() {
        let (mut best, mut second) = ([top.0; 8], [top.1; 8]);
        for (a, s) in whole.iter().zip(similarity.as_chunks::<8>().0) {
            for lane in 0..8 {
                (best[lane], second[lane]) = add((best[lane], second[lane]), a[lane] + s[lane]);
            }
        }
        top = best.into_iter().fold((top.0, second.into_iter().fold(top.1, greater)), add);
    }
    rest.iter().zip(&similarity[8 * whole.len()..]).fold(top, |top, (a, s)| add(top, a + s))
}
