//! A division of items into clusters.

use crate::Result;
use crate::graph::{Components, group_by_row};
use std::collections::HashMap;

/// A label for each item. Every label under `count` is in use.
#[derive(Debug, Clone, PartialEq)]
pub struct Partition {
    pub labels: Vec<u32>,
    pub count: usize,
}

/// The items of each cluster, ascending.
pub struct Members {
    bounds: Vec<usize>,
    items: Vec<u32>,
}

impl Members {
    pub fn of(&self, cluster: usize) -> &[u32] {
        &self.items[self.bounds[cluster]..self.bounds[cluster + 1]]
    }
}

impl Partition {
    /// Numbers the labels in their order of appearance, so that equal partitions compare equal.
    pub fn new(mut labels: Vec<u32>) -> Self {
        let mut numbers = vec![u32::MAX; labels.iter().max().map_or(0, |&last| last as usize + 1)];
        let mut count = 0;
        for label in &mut labels {
            let number = &mut numbers[*label as usize];
            if *number == u32::MAX {
                (*number, count) = (count, count + 1);
            }
            *label = *number;
        }
        Self { labels, count: count as usize }
    }

    pub fn singletons(items: usize) -> Self {
        Self { labels: (0..items as u32).collect(), count: items }
    }

    pub fn whole(items: usize) -> Self {
        Self { labels: vec![0; items], count: 1 }
    }

    /// The clusters that are left when these pairs of items have joined.
    pub fn of_joins(items: usize, joins: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut sets = Components::of_edges(items, joins);
        Self::new((0..items as u32).map(|item| sets.root(item)).collect())
    }

    #[inline]
    pub fn of(&self, item: usize) -> usize {
        self.labels[item] as usize
    }

    /// Merges the clusters as `outer`, a partition of them, says.
    pub fn then(&self, outer: &Self) -> Self {
        let labels = self.labels.iter().map(|&label| outer.labels[label as usize]).collect();
        Self { labels, count: outer.count }
    }

    /// Keeps two items together only if both partitions do.
    pub fn meet(&self, other: &Self) -> Self {
        // Most items of a cluster share their other label, so the last answer is kept at hand.
        let mut last = vec![(u32::MAX, 0); self.count];
        let mut numbers = HashMap::new();
        let number = |(&ours, &theirs): (&u32, &u32)| {
            let last = &mut last[ours as usize];
            if last.0 != theirs {
                let next = numbers.len() as u32;
                *last = (theirs, *numbers.entry((ours, theirs)).or_insert(next));
            }
            last.1
        };
        let labels = self.labels.iter().zip(&other.labels).map(number).collect();
        Self { labels, count: numbers.len() }
    }

    /// The partition of these clusters that `coarser`, which splits none of them, makes.
    pub fn within(&self, coarser: &Self) -> Self {
        let labels = self.firsts().into_iter().map(|item| coarser.labels[item as usize]).collect();
        Self { labels, count: coarser.count }
    }

    /// The partition of these clusters that gives each to the cluster of `other` with most of it.
    pub fn by_majority(&self, other: &Self, masses: &[f64]) -> Self {
        let pieces = self.meet(other);
        let mut best = vec![(-1.0, 0); self.count];
        for (item, mass) in pieces.firsts().into_iter().zip(pieces.totals(masses)) {
            let best = &mut best[self.of(item as usize)];
            if mass > best.0 {
                *best = (mass, other.labels[item as usize]);
            }
        }
        Self::new(best.into_iter().map(|(_, label)| label).collect())
    }

    /// The first item of each cluster.
    pub fn firsts(&self) -> Vec<u32> {
        let mut firsts = vec![0; self.count];
        for (item, &label) in self.labels.iter().enumerate().rev() {
            firsts[label as usize] = item as u32;
        }
        firsts
    }

    /// The sum of the items' `values` in each cluster.
    pub fn totals(&self, values: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.count];
        self.labels.iter().zip(values).for_each(|(&label, value)| totals[label as usize] += value);
        totals
    }

    pub fn members(&self) -> Result<Members> {
        let (bounds, items) = group_by_row(self.count, self.labels.iter().copied().zip(0..))?;
        Ok(Members { bounds, items })
    }
}
