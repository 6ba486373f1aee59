//! Picks a level from the tree of groups, and orders the merges so that the tree passes through it.

use super::graph::{Graph, MIDDLE};
use super::labels::totals_by_label;
use super::merging::Merge;
use crate::Result;
use crate::graph::Components;
use crate::run::{memory, stop_if_cancelled};
use crate::tree::MergeList;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A cluster of this share of the mean size pays double for its cut.
const SMALL_SHARE: f64 = 0.1;
/// This is added to each conductance, so that size decides between clusters that no edge leaves.
const LEAST_CONDUCTANCE: f64 = 1e-9;

/// The tree of the groups. Its nodes are numbered with the groups first, and then the merges.
pub struct GroupTree {
    pub merges: Vec<Merge>,
    children: Vec<[usize; 2]>,
    parents: Vec<Option<usize>>,
    sizes: Vec<f64>,
    /// The share of each node's weight that leaves it.
    conductances: Vec<f64>,
}

impl GroupTree {
    pub fn new(merges: Vec<Merge>, graph: &Graph, groups: &[u32], sizes: &[f64]) -> Self {
        let count = merges.len() + 1;
        let tree = MergeList::from_joins(count, merges.iter().map(|merge| merge.groups));
        let parents = tree.parents();
        let mut cuts = vec![0.0; parents.len()];
        for ((a, b), weights) in graph.cuts(groups, MIDDLE) {
            stop_if_cancelled(a as usize);
            // The link leaves each node that holds only one of its ends.
            let (mut a, mut b) = (a as usize, b as usize);
            while a != b {
                cuts[a.min(b)] += weights[MIDDLE];
                (a, b) = (parents[a.min(b)].expect("the tree is whole"), a.max(b));
            }
        }
        let degree = |row: usize| graph.degrees[row][MIDDLE] + graph.inner_weight(row, MIDDLE);
        let degrees: Vec<f64> = (0..graph.rows()).map(degree).collect();
        let volumes = tree.totals(&totals_by_label(groups, &degrees, count));
        let conductance =
            |(cut, volume): (&f64, f64)| LEAST_CONDUCTANCE + cut / volume.max(f64::MIN_POSITIVE);
        Self {
            conductances: cuts.iter().zip(volumes).map(conductance).collect(),
            sizes: tree.totals(&totals_by_label(groups, sizes, count)),
            children: tree.children().collect(),
            parents,
            merges,
        }
    }

    fn groups(&self) -> usize {
        self.merges.len() + 1
    }

    /// A node's term in the normalised cut, raised if it is small for one of `count` clusters.
    fn cost(&self, node: usize, count: usize) -> f64 {
        let mean = self.sizes[self.sizes.len() - 1] / count as f64;
        self.conductances[node] * (1.0 + SMALL_SHARE * mean / self.sizes[node])
    }

    /// The cluster of each group. With a `count`, the clusters are the cheapest that many branches.
    /// Without, they are what is left before the last `found - 1` merges. Call it once: it reorders
    /// `merges`.
    pub fn choose(&mut self, count: Option<usize>, found: usize) -> Result<Vec<u32>> {
        let groups = self.groups();
        let is_above = match count {
            Some(count) => self.cheapest_splits(count)?,
            None => (0..groups - 1).map(|merge| merge >= groups - found).collect(),
        };
        let below = self.merges.iter().zip(&is_above).filter(|(_, above)| !**above);
        let mut sets = Components::of_edges(groups, below.map(|(merge, _)| merge.groups));
        self.reorder(&is_above, sets.count());
        let mut clusters = vec![0; groups];
        for (cluster, members) in (0..).zip(sets.members()) {
            members.iter().for_each(|&group| clusters[group as usize] = cluster);
        }
        Ok(clusters)
    }

    /// Marks the `count - 1` merges to undo, by dynamic programming up the tree.
    fn cheapest_splits(&self, count: usize) -> Result<Vec<bool>> {
        let groups = self.groups();
        // For each node and number of clusters: the least cost, and how many its first side gets.
        let mut best: Vec<Vec<(f64, usize)>> =
            (0..groups).map(|g| vec![(self.cost(g, count), 0)]).collect();
        for &[a, b] in &self.children {
            stop_if_cancelled(0);
            let most = count.min(best[a].len() + best[b].len());
            let mut own = memory::filled((f64::INFINITY, 0), most)?;
            own[0].0 = self.cost(best.len(), count);
            for (firsts, &(first, _)) in (1..).zip(&best[a]) {
                for (slot, &(second, _)) in own.iter_mut().skip(firsts).zip(&best[b]) {
                    if first + second < slot.0 {
                        *slot = (first + second, firsts);
                    }
                }
            }
            best.push(own);
        }
        let mut is_above = vec![false; groups - 1];
        let mut pending = vec![(best.len() - 1, count)];
        while let Some((node, clusters)) = pending.pop() {
            if clusters > 1 {
                let ([a, b], firsts) = (self.children[node - groups], best[node][clusters - 1].1);
                is_above[node - groups] = true;
                pending.extend([(a, firsts), (b, clusters - firsts)]);
            }
        }
        Ok(is_above)
    }

    /// Puts the merges under the chosen level first. On each side of it, the next merge is the one
    /// that lowers the cost most, so the other levels are good cuts too.
    fn reorder(&mut self, is_above: &[bool], count: usize) {
        let groups = self.groups();
        let entry = |merge: usize| {
            let sides: f64 = self.children[merge].iter().map(|&side| self.cost(side, count)).sum();
            let gain = (sides - self.cost(groups + merge, count)).max(0.0);
            (!is_above[merge], gain.to_bits(), Reverse(merge))
        };
        let unmade = |sides: &[usize; 2]| sides.iter().filter(|&&side| side >= groups).count();
        let mut waiting: Vec<_> = self.children.iter().map(unmade).collect();
        let mut ready: BinaryHeap<_> =
            (0..groups - 1).filter(|&merge| waiting[merge] == 0).map(entry).collect();
        let mut ordered = Vec::new();
        while let Some((.., Reverse(merge))) = ready.pop() {
            ordered.push(self.merges[merge]);
            if let Some(above) = self.parents[groups + merge].map(|node| node - groups) {
                waiting[above] -= 1;
                ready.extend((waiting[above] == 0).then(|| entry(above)));
            }
        }
        self.merges = ordered;
    }
}
