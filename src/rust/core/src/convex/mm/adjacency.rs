//! The edges between clusters, in a form that fusions can rewrite cheaply.

use crate::Result;
use crate::run::memory;
use std::ops::Range;

/// The weighted neighbours of each slot, in one arena. A list that grows moves to the end and
/// leaves a hole, so a fusion costs only as much as the lists that it touches.
#[derive(Clone)]
pub(super) struct Adjacency {
    spans: Vec<Range<usize>>,
    /// It ends in `SPARE` zeros, so that a kernel can read eight entries from any place.
    others: Vec<u32>,
    weights: Vec<f64>,
    /// The number of entries that are in a list, and not in a hole.
    entries: usize,
}

const SPARE: usize = 7;

/// Marks a slot that is not in the list being rewritten.
pub(super) const UNSEEN: u32 = u32::MAX;

impl Adjacency {
    pub fn with_capacity(slots: usize, entries: usize) -> Result<Self> {
        let mut others = memory::reserved(entries + SPARE)?;
        others.extend([0; SPARE]);
        Ok(Self {
            spans: memory::reserved(slots)?,
            others,
            weights: memory::reserved(entries)?,
            entries: 0,
        })
    }

    /// Adds the list of the next slot.
    pub fn push(&mut self, others: impl Iterator<Item = u32>, weights: impl Iterator<Item = f64>) {
        let start = self.weights.len();
        self.others.truncate(start);
        self.others.extend(others);
        self.others.extend([0; SPARE]);
        self.weights.extend(weights);
        self.spans.push(start..self.weights.len());
        self.entries += self.weights.len() - start;
    }

    /// Twice the number of edges.
    pub fn entries(&self) -> usize {
        self.entries
    }

    pub fn holes(&self) -> usize {
        self.weights.len() - self.entries
    }

    #[inline(always)]
    pub fn degree(&self, slot: usize) -> usize {
        self.spans[slot].len()
    }

    #[inline(always)]
    pub fn others(&self, slot: usize) -> &[u32] {
        &self.others[self.spans[slot].clone()]
    }

    #[inline(always)]
    pub fn weights(&self, slot: usize) -> &[f64] {
        &self.weights[self.spans[slot].clone()]
    }

    /// Yields a slot's neighbours in groups of eight, each with the weights from there to the end.
    /// The last group is padded with other valid slots, so that a kernel can read whole vectors.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn in_eights(&self, slot: usize) -> impl Iterator<Item = (&[u32; 8], &[f64])> {
        let span = self.spans[slot].clone();
        let (mut others, mut weights) = (&self.others[span.start..], &self.weights[span]);
        std::iter::from_fn(move || {
            let group = (others.first_chunk().filter(|_| !weights.is_empty())?, weights);
            (others, weights) = (&others[8..], weights.get(8..).unwrap_or_default());
            Some(group)
        })
    }

    /// Appends the lists of `absorbed` to that of `slot`, and leaves them empty.
    pub fn absorb(&mut self, slot: u32, absorbed: impl Iterator<Item = u32>) -> Result<()> {
        let start = self.weights.len();
        self.others.truncate(start);
        for member in std::iter::once(slot).chain(absorbed) {
            let span = std::mem::take(&mut self.spans[member as usize]);
            memory::reserve(&mut self.others, span.len() + SPARE)?;
            memory::reserve(&mut self.weights, span.len())?;
            self.others.extend_from_within(span.clone());
            self.weights.extend_from_within(span);
        }
        self.others.extend([0; SPARE]);
        self.spans[slot as usize] = start..self.weights.len();
        Ok(())
    }

    /// Renames the neighbours of `slot`, drops loops, and adds up edges that became parallel.
    /// `place` has `UNSEEN` for every slot, before and after.
    pub fn redirect(&mut self, slot: u32, new_name: &[u32], place: &mut [u32]) {
        let span = self.spans[slot as usize].clone();
        let others = &mut self.others[span.clone()];
        let weights = &mut self.weights[span.clone()];
        let mut len = 0;
        // Whether an edge is a repeat cannot be predicted, so no branch depends on it.
        for entry in 0..others.len() {
            let (other, weight) = (new_name[others[entry] as usize], weights[entry]);
            let at = place[other as usize].min(len as u32);
            weights[len] = 0.0;
            weights[at as usize] += weight;
            (others[len], place[other as usize]) = (other, at);
            len += usize::from(at as usize == len);
        }
        let own = place[slot as usize];
        for &other in &others[..len] {
            place[other as usize] = UNSEEN;
        }
        if own != UNSEEN {
            len -= 1;
            (others[own as usize], weights[own as usize]) = (others[len], weights[len]);
        }
        self.entries -= span.len() - len;
        self.spans[slot as usize].end = span.start + len;
    }

    /// Drops the holes, and all slots but `kept`. Every slot that has edges must be kept.
    pub fn keep(&mut self, kept: &[u32]) -> Result<()> {
        let mut new_name = vec![UNSEEN; self.spans.len()];
        for (name, &slot) in (0..).zip(kept) {
            new_name[slot as usize] = name;
        }
        let mut packed = Self::with_capacity(kept.len(), self.entries + self.entries / 2)?;
        packed.others.clear();
        for span in kept.iter().map(|&slot| self.spans[slot as usize].clone()) {
            packed.spans.push(packed.weights.len()..packed.weights.len() + span.len());
            packed.others.extend_from_slice(&self.others[span.clone()]);
            packed.weights.extend_from_slice(&self.weights[span]);
        }
        packed.others.iter_mut().for_each(|other| *other = new_name[*other as usize]);
        packed.others.extend([0; SPARE]);
        *self = Self { entries: self.entries, ..packed };
        Ok(())
    }
}
