//! Connected components, by union-find.

use crate::run::stop_if_cancelled;

/// Disjoint sets of items, merged one pair at a time.
#[derive(Debug, Clone)]
pub struct Components {
    parent: Vec<u32>,
    count: usize,
}

impl Components {
    /// Puts each item in a set of its own.
    pub fn singletons(items: usize) -> Self {
        Self { parent: (0..items as u32).collect(), count: items }
    }

    /// The connected components of a graph with these edges.
    pub fn of_edges(items: usize, edges: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut sets = Self::singletons(items);
        edges.for_each(|(a, b)| _ = sets.join(a, b));
        sets
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The item that stands for the set of `item`.
    #[inline]
    pub fn root(&mut self, mut item: u32) -> u32 {
        loop {
            let parent = self.parent[item as usize];
            if parent == item {
                return item;
            }
            let grandparent = self.parent[parent as usize];
            self.parent[item as usize] = grandparent;
            item = grandparent;
        }
    }

    /// Merges two sets under the root of `keep`. False when they were one already.
    pub fn join(&mut self, keep: u32, other: u32) -> bool {
        stop_if_cancelled(keep as usize);
        let (keep, other) = (self.root(keep), self.root(other));
        if keep != other {
            self.parent[other as usize] = keep;
            self.count -= 1;
        }
        keep != other
    }

    /// The items of each set, ascending; sets are ordered by their first item.
    pub fn members(&mut self) -> Vec<Vec<u32>> {
        let mut position = vec![None; self.parent.len()];
        let mut sets: Vec<Vec<u32>> = Vec::with_capacity(self.count);
        for item in 0..self.parent.len() as u32 {
            let set = *position[self.root(item) as usize].get_or_insert_with(|| {
                sets.push(Vec::new());
                sets.len() - 1
            });
            sets[set].push(item);
        }
        sets
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joins_are_transitive() {
        let mut sets = Components::singletons(5);
        assert!(sets.join(3, 0) && sets.join(0, 4) && !sets.join(4, 3));
        assert_eq!((sets.count(), sets.root(4)), (3, 3));
        assert_eq!(sets.members(), [vec![0, 3, 4], vec![1], vec![2]]);
    }
}
