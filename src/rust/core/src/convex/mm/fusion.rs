//! Fuses clusters whose centroids have met, and repairs the graph round them.

use super::adjacency::UNSEEN;
use super::clusters::Clusters;
use super::penalty::ClosePair;
use crate::Result;
use crate::data::squared_distance;

/// Scratch tables by slot. Each call resets the entries that it used, so it costs nothing for the
/// slots that it leaves alone.
pub(super) struct Fuser {
    /// The slot that absorbed each slot, or else the slot itself.
    keeper: Vec<u32>,
    /// Where each slot is in the list that is being rewritten, or else `UNSEEN`.
    place: Vec<u32>,
    /// Whether each slot is in `stale`.
    listed: Vec<bool>,
    /// The slots whose penalty the last call changed, in ascending order. Some are now empty.
    pub stale: Vec<u32>,
}

impl Fuser {
    pub fn new(slots: usize) -> Self {
        Self {
            keeper: (0..slots as u32).collect(),
            place: vec![UNSEEN; slots],
            listed: vec![false; slots],
            stale: Vec::new(),
        }
    }

    /// Fuses the pairs, closest first, and calls `on_join` with a row from each side. The centroids
    /// of two slots have met when their squared distance is under `squared_limit`.
    pub fn fuse(
        &mut self,
        clusters: &mut Clusters,
        pairs: &mut [ClosePair],
        squared_limit: impl Fn(&Clusters, usize, usize) -> f64,
        mut on_join: impl FnMut(u32, u32),
    ) -> Result<()> {
        pairs.sort_unstable_by(|a, b| a.squared.total_cmp(&b.squared).then(a.slots.cmp(&b.slots)));
        let mut absorbed = Vec::new();
        for (rank, pair) in pairs.iter().enumerate() {
            let [a, b] = pair.slots.map(|slot| self.root(slot) as usize);
            // An earlier fusion may have moved a side away, and chaining on would fuse too much.
            // The first pair always fuses, however its distance is rounded here.
            let squared = squared_distance(clusters.centroid.row(a), clusters.centroid.row(b));
            if a == b || (rank > 0 && squared > squared_limit(clusters, a, b)) {
                continue;
            }
            let fewer_edges = clusters.edges.degree(a) < clusters.edges.degree(b);
            let (keeper, other) = if fewer_edges { (b, a) } else { (a, b) };
            on_join(clusters.row[keeper], clusters.row[other]);
            merge_slots(clusters, keeper, other);
            self.keeper[other] = keeper as u32;
            absorbed.push(other as u32);
        }
        self.rewire(clusters, &mut absorbed)
    }

    fn root(&mut self, slot: u32) -> u32 {
        let mut root = slot;
        while self.keeper[root as usize] != root {
            self.keeper[root as usize] = self.keeper[self.keeper[root as usize] as usize];
            root = self.keeper[root as usize];
        }
        self.keeper[slot as usize] = root;
        root
    }

    fn rewire(&mut self, clusters: &mut Clusters, absorbed: &mut [u32]) -> Result<()> {
        let edges = &mut clusters.edges;
        self.stale.clear();
        for &slot in absorbed.iter() {
            let keeper = self.root(slot);
            self.mark_stale(&[slot, keeper]);
            self.mark_stale(edges.others(slot as usize));
        }
        self.sort_stale();
        let keeper_of = |slot: &u32| self.keeper[*slot as usize];
        absorbed.sort_unstable_by_key(|slot| (keeper_of(slot), *slot));
        let mut keepers = Vec::new();
        for group in absorbed.chunk_by(|a, b| keeper_of(a) == keeper_of(b)) {
            keepers.push(keeper_of(&group[0]));
            edges.absorb(keeper_of(&group[0]), group.iter().copied())?;
        }
        for &slot in &self.stale {
            edges.redirect(slot, &self.keeper, &mut self.place);
        }
        // A keeper has moved, so the penalty of its old neighbours changes too.
        for keeper in keepers {
            self.mark_stale(edges.others(keeper as usize));
        }
        self.sort_stale();
        for &slot in &self.stale {
            (self.keeper[slot as usize], self.listed[slot as usize]) = (slot, false);
        }
        Ok(())
    }

    /// Sorts the stale slots into memory order. A long list is quicker to rebuild than to sort.
    fn sort_stale(&mut self) {
        if 32 * self.stale.len() < self.listed.len() {
            return self.stale.sort_unstable();
        }
        self.stale.clear();
        self.stale.extend((0..).zip(&self.listed).filter(|(_, is)| **is).map(|(slot, _)| slot));
    }

    fn mark_stale(&mut self, slots: &[u32]) {
        for &slot in slots {
            if !std::mem::replace(&mut self.listed[slot as usize], true) {
                self.stale.push(slot);
            }
        }
    }
}

/// Moves the rows of `other` into `keeper`, at their size-weighted mean.
fn merge_slots(clusters: &mut Clusters, keeper: usize, other: usize) {
    let displacement_of = |clusters: &Clusters, slot| {
        let offset = squared_distance(clusters.mean.row(slot), clusters.centroid.row(slot));
        clusters.size[slot] * offset
    };
    let old_displacement = displacement_of(clusters, keeper) + displacement_of(clusters, other);
    let share = clusters.size[other] / (clusters.size[keeper] + clusters.size[other]);
    let means_apart = squared_distance(clusters.mean.row(keeper), clusters.mean.row(other));
    clusters.scatter += clusters.size[keeper] * share * means_apart;
    clusters.mean.blend(keeper, other, share);
    clusters.centroid.blend(keeper, other, share);
    clusters.size[keeper] += std::mem::take(&mut clusters.size[other]);
    clusters.displacement =
        (clusters.displacement - old_displacement).max(0.0) + displacement_of(clusters, keeper);
    clusters.count -= 1;
}
