//! Replays the path's fusions between groups, and keeps each unless it crosses a bottleneck.

use super::bottleneck::Sweeper;
use super::branches::Branches;
use super::graph::{ByScale, Graph, NARROW, WIDE};
use super::labels::{members_by_label, totals_by_label};
use crate::Result;
use crate::data::Points;
use crate::graph::Components;
use crate::run::{Run, stop_if_cancelled};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// Narrow edges say most about who belongs together. Wide ones count this much, to link the rest.
const WIDE_SHARE: f64 = 0.1;

/// A merge of the sets that hold two groups.
#[derive(Clone, Copy)]
pub struct Merge {
    pub groups: (u32, u32),
    pub separation: f64,
    /// The number of the merge at which the path fuses them.
    pub rank: usize,
}

#[derive(Clone, Copy)]
struct Link {
    weight: f64,
    rank: usize,
    /// This changes with either end, which outdates the link's entries in the queue.
    version: u32,
}

/// A link in the queue: the earliest on the path comes first, and then the strongest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    rank: Reverse<usize>,
    /// Numbers that are not negative sort like their bits.
    strength_bits: u64,
    sets: (u32, u32),
    version: u32,
}

/// The sets of groups so far. Each goes by the number of one of its groups.
struct Sets {
    members: Vec<Vec<u32>>,
    volumes: Vec<f64>,
    links: Vec<BTreeMap<u32, Link>>,
    /// The set of each group.
    owners: Components,
    merges: Vec<Merge>,
}

/// Merges all the groups. Returns the merges, and the number of clusters that are left after those
/// that cross no bottleneck, which come first.
pub fn replay(
    graph: &Graph,
    branches: &Branches,
    groups: &[u32],
    coordinates: &Points,
    run: &Run,
) -> Result<(Vec<Merge>, usize)> {
    let mut sets = Sets::new(graph, branches, groups);
    let mean = |rows: &Vec<u32>| Ok(coordinates.select(rows)?.column_means());
    let means: Vec<_> = sets.members.iter().map(mean).collect::<Result<_>>()?;
    let means = Points::from_rows(means.concat(), coordinates.columns());
    let mut sweeper = Sweeper::new(graph);
    sets.merge_below(1.0, &mut sweeper, run)?;
    let found = sets.owners.count();
    sets.merge_below(f64::INFINITY, &mut sweeper, run)?;
    sets.join_components(&means, &mut sweeper);
    Ok((sets.merges, found))
}

impl Sets {
    fn new(graph: &Graph, branches: &Branches, groups: &[u32]) -> Self {
        let total = |scale: usize| graph.degrees.iter().map(|degree| degree[scale]).sum::<f64>();
        let [narrow, wide] = [NARROW, WIDE].map(|scale| total(scale).max(f64::MIN_POSITIVE));
        let blend =
            |weights: &ByScale| weights[NARROW] / narrow + WIDE_SHARE * weights[WIDE] / wide;
        let degrees: Vec<f64> = graph.degrees.iter().map(blend).collect();
        let mut links = vec![BTreeMap::new(); branches.count()];
        for ((a, b), weights) in graph.cuts(groups, WIDE) {
            let link =
                Link { weight: blend(&weights), rank: branches.rank_of_fusion(a, b), version: 0 };
            links[a as usize].insert(b, link);
            links[b as usize].insert(a, link);
        }
        Self {
            members: members_by_label(groups),
            volumes: totals_by_label(groups, &degrees, branches.count()),
            owners: Components::singletons(branches.count()),
            merges: Vec::new(),
            links,
        }
    }

    fn candidates(&self, a: u32) -> impl Iterator<Item = Candidate> {
        self.links[a as usize].iter().map(move |(&b, link)| {
            let share = |set: u32| link.weight / self.volumes[set as usize];
            Candidate {
                rank: Reverse(link.rank),
                strength_bits: (share(a) + share(b)).to_bits(),
                sets: (a, b),
                version: link.version,
            }
        })
    }

    /// Merges along each link whose separation is under `limit`. A link that is refused is tried
    /// again when either end has grown.
    fn merge_below(&mut self, limit: f64, sweeper: &mut Sweeper, run: &Run) -> Result<()> {
        let all = (0..self.links.len() as u32).flat_map(|set| self.candidates(set));
        let mut queue: BinaryHeap<_> = all.filter(|link| link.sets.0 < link.sets.1).collect();
        while let Some(Candidate { rank: Reverse(rank), sets: (a, b), version, .. }) = queue.pop() {
            if self.links[a as usize].get(&b).is_none_or(|link| link.version != version) {
                continue;
            }
            run.check()?;
            let separation =
                sweeper.separation(&self.members[a as usize], &self.members[b as usize]);
            if separation < limit {
                let keeper = self.merge(Merge { groups: (a, b), separation, rank });
                queue.extend(self.candidates(keeper));
                run.progress(self.merges.len() as f64 / self.members.len() as f64);
            }
        }
        Ok(())
    }

    /// Merges the sets that no edge links, along the spanning tree of their groups' `means`. Small
    /// sets go first, so that they do not keep a cluster of their own when a count is given.
    fn join_components(&mut self, means: &Points, sweeper: &mut Sweeper) {
        if self.owners.count() == 1 {
            return;
        }
        let owner: Vec<u32> =
            (0..means.rows() as u32).map(|group| self.owners.root(group)).collect();
        let length = |a: usize, b: usize| {
            if owner[a] == owner[b] { -1.0 } else { means.squared_distance(a, b).sqrt() }
        };
        let mut gaps = spanning_tree(means.rows(), length);
        gaps.retain(|&(length, ..)| length >= 0.0);
        let isolation =
            |rows: &Vec<u32>| if rows.is_empty() { 0.0 } else { sweeper.isolation(rows) };
        let mut isolation: Vec<f64> = self.members.iter().map(isolation).collect();
        while !gaps.is_empty() {
            stop_if_cancelled(0);
            let mut ends =
                |&(_, a, b): &(f64, u32, u32)| [a, b].map(|group| self.owners.root(group) as usize);
            let costs = gaps.iter().map(|gap| {
                let [a, b] = ends(gap).map(|set| self.members[set].len());
                gap.0 * a.min(b) as f64
            });
            let (next, _) =
                costs.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).expect("there are gaps");
            let [a, b] = ends(&gaps.swap_remove(next));
            let separation = isolation[a].min(isolation[b]);
            let keeper =
                self.merge(Merge { groups: (a as u32, b as u32), separation, rank: usize::MAX });
            isolation[keeper as usize] = isolation[a].max(isolation[b]);
        }
    }

    /// Merges two sets, and returns the number that the result goes by.
    fn merge(&mut self, merge: Merge) -> u32 {
        let (a, b) = merge.groups;
        let size = |set: u32| self.members[set as usize].len();
        let (keeper, other) = if size(a) >= size(b) { (a, b) } else { (b, a) };
        self.merges.push(merge);
        self.owners.join(keeper, other);
        let rows = std::mem::take(&mut self.members[other as usize]);
        self.members[keeper as usize].extend(rows);
        self.volumes[keeper as usize] += self.volumes[other as usize];

        let mut links = std::mem::take(&mut self.links[keeper as usize]);
        for (third, link) in std::mem::take(&mut self.links[other as usize]) {
            let sum = links.entry(third).or_insert(Link { weight: 0.0, ..link });
            (sum.weight, sum.rank) = (sum.weight + link.weight, sum.rank.min(link.rank));
        }
        links.retain(|&third, _| third != keeper && third != other);
        for (&third, link) in &mut links {
            link.version = self.merges.len() as u32;
            self.links[third as usize].remove(&other);
            self.links[third as usize].insert(keeper, *link);
        }
        self.links[keeper as usize] = links;
        keeper
    }
}

/// The edges of a minimum spanning tree, each with its length, by Prim's method.
fn spanning_tree(count: usize, length: impl Fn(usize, usize) -> f64) -> Vec<(f64, u32, u32)> {
    let mut outside: Vec<_> = (1..count as u32).map(|item| (f64::INFINITY, 0, item)).collect();
    let (mut edges, mut newest) = (Vec::new(), 0);
    while !outside.is_empty() {
        stop_if_cancelled(0);
        for edge in &mut outside {
            let distance = length(newest as usize, edge.2 as usize);
            if distance < edge.0 {
                (edge.0, edge.1) = (distance, newest);
            }
        }
        let by_length = |&a: &usize, &b: &usize| outside[a].0.total_cmp(&outside[b].0);
        let next = (0..outside.len()).min_by(by_length).expect("some are outside");
        newest = outside[next].2;
        edges.push(outside.swap_remove(next));
    }
    edges
}
