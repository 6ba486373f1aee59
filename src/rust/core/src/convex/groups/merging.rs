//! Replays the path's fusions between groups, and keeps each unless it crosses a bottleneck.

use super::bottleneck::Sweeper;
use super::branches::Branches;
use super::graph::{Graph, MIDDLE, NARROW, WIDE};
use super::{members_by_label, quantile, totals_by_label};
use crate::Result;
use crate::data::{Points, squared_distance};
use crate::graph::Components;
use crate::run::Run;
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// A merge of the sets that hold two groups.
#[derive(Clone, Copy)]
pub struct Merge {
    pub groups: (u32, u32),
    pub evidence: f64,
    /// The number of the merge at which the path fuses them.
    pub rank: usize,
}

#[derive(Clone, Copy)]
struct Link {
    weight: f64,
    rank: usize,
    /// Changes with either end, which outdates the entries in the queue.
    version: u32,
}

/// The sets of groups so far. Each goes by the number of one of its groups.
#[derive(Clone)]
struct Sets {
    members: Vec<Vec<u32>>,
    volumes: Vec<f64>,
    links: Vec<BTreeMap<u32, Link>>,
    merges: Vec<Merge>,
}

pub struct Replay<'a> {
    graph: &'a Graph,
    sizes: &'a [f64],
    start: Sets,
    threshold: Cell<f64>,
    run: &'a Run,
}

impl<'a> Replay<'a> {
    pub fn new(
        graph: &'a Graph,
        branches: &Branches,
        groups: &[u32],
        sizes: &'a [f64],
        run: &'a Run,
    ) -> Self {
        // Narrow edges say most about who belongs together; wide ones link what those miss.
        let totals = [NARROW, MIDDLE, WIDE]
            .map(|s| graph.degrees.iter().map(|d| d[s]).sum::<f64>() + f64::MIN_POSITIVE);
        let lw = 0.1_f64;
        let blend = |weights: &[f64; 3]| {
            weights[NARROW] / totals[NARROW] + lw * weights[WIDE] / totals[WIDE]
        };
        let degrees: Vec<f64> = graph.degrees.iter().map(blend).collect();
        let mut links = vec![BTreeMap::new(); branches.count()];
        for ((a, b), weights) in graph.cuts(groups) {
            let link =
                Link { weight: blend(&weights), rank: branches.rank_of_fusion(a, b), version: 0 };
            links[a as usize].insert(b, link);
            links[b as usize].insert(a, link);
        }
        let volumes = totals_by_label(groups, &degrees, branches.count());
        let start = Sets { members: members_by_label(groups), volumes, links, merges: Vec::new() };
        Self { graph, sizes, start, threshold: Cell::new(1.0), run }
    }

    pub fn threshold(&self) -> f64 {
        self.threshold.get()
    }

    /// All the merges, and the number of clusters that are left after those that cross no bottleneck.
    pub fn merge_all(&self, coordinates: &Points) -> Result<(Vec<Merge>, usize)> {
        let mut sweeper = Sweeper::new(self.graph);
        let mut sets = self.start.clone();
        let highest = 2.6_f64;
        self.threshold.set(highest);
        // A few distinct rows have no neighbourhoods to speak of: each pile of copies is a cluster.
        let is_discrete = self.graph.rows() <= 10
            && self.graph.copies.iter().sum::<f64>() > 2.0 * self.graph.rows() as f64;
        if !is_discrete {
            self.merge_below(highest, &mut sets, &mut sweeper)?;
            let mut chance: Vec<f64> =
                sets.merges.iter().map(|merge| merge.evidence).chain([highest]).collect();
            let threshold = 1.5_f64 + 1.0_f64 * quantile(&mut chance, 0.5_f64);
            self.threshold.set(threshold.min(highest));
            if sets.merges.iter().any(|merge| merge.evidence >= threshold) {
                sets = self.start.clone();
                self.merge_below(threshold, &mut sets, &mut sweeper)?;
            }
        }
        let found = sets.members.len() - sets.merges.len();
        self.merge_below(f64::INFINITY, &mut sets, &mut sweeper)?;
        self.join_components(&mut sets, coordinates, &mut sweeper)?;
        Ok((sets.merges, found))
    }

    /// Takes the links in the order of the path, and the strongest first where that ties. A link
    /// that is refused is tried again when either end has grown.
    fn merge_below(&self, threshold: f64, sets: &mut Sets, sweeper: &mut Sweeper) -> Result<()> {
        let entries_of = |sets: &Sets, a: u32| -> Vec<_> {
            let entry = |(&b, link): (&u32, &Link)| {
                let strength =
                    link.weight / sets.volumes[a as usize] + link.weight / sets.volumes[b as usize];
                (Reverse(link.rank), strength.to_bits(), a.min(b), a.max(b), link.version)
            };
            sets.links[a as usize].iter().map(entry).collect()
        };
        let all = (0..sets.links.len() as u32)
            .flat_map(|a| entries_of(sets, a).into_iter().filter(move |e| e.2 == a));
        let mut queue: BinaryHeap<_> = all.collect();
        while let Some((Reverse(rank), _, a, b, version)) = queue.pop() {
            if sets.links[a as usize].get(&b).is_none_or(|link| link.version != version) {
                continue;
            }
            self.run.check()?;
            let enough = if threshold.is_finite() { threshold.min(1.5_f64) } else { 0.0 };
            let evidence =
                sweeper.evidence(&sets.members[a as usize], &sets.members[b as usize], enough);
            if evidence < threshold {
                let keeper = sets.merge(Merge { groups: (a, b), evidence, rank });
                queue.extend(entries_of(sets, keeper));
            }
        }
        Ok(())
    }

    /// Merges the sets that no edge links, along the spanning tree of their groups' means. Small
    /// sets go first, so that they do not keep a cluster of their own when a count is given.
    fn join_components(
        &self,
        sets: &mut Sets,
        coordinates: &Points,
        sweeper: &mut Sweeper,
    ) -> Result<()> {
        let count = sets.members.len();
        if sets.merges.len() + 1 == count {
            return Ok(());
        }
        let means: Vec<_> = self
            .start
            .members
            .iter()
            .map(|rows| Ok(coordinates.select(rows)?.column_means()))
            .collect::<Result<_>>()?;
        let mut joined = Components::singletons(count);
        sets.merges.iter().for_each(|merge| _ = joined.join(merge.groups.0, merge.groups.1));
        let mut set_of = vec![0; count];
        (0..count as u32)
            .filter(|&set| !sets.members[set as usize].is_empty())
            .for_each(|set| set_of[joined.root(set) as usize] = set);
        let roots: Vec<u32> = (0..count as u32).map(|group| joined.root(group)).collect();
        let length = |a: usize, b: usize| {
            if roots[a] == roots[b] { -1.0 } else { squared_distance(&means[a], &means[b]).sqrt() }
        };
        let mut gaps = spanning_tree(count, length);
        gaps.retain(|gap| gap.0 >= 0.0);

        let mut totals: Vec<f64> = sets
            .members
            .iter()
            .map(|rows| rows.iter().map(|&row| self.sizes[row as usize]).sum())
            .collect();
        while !gaps.is_empty() {
            self.run.check()?;
            let mut ends = |&(_, a, b): &(f64, u32, u32)| {
                [a, b].map(|group| set_of[joined.root(group) as usize])
            };
            let costs = gaps.iter().map(|gap| {
                gap.0
                    * ends(gap).map(|set| totals[set as usize]).into_iter().fold(f64::MAX, f64::min)
            });
            let (next, _) =
                costs.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).expect("there are gaps");
            let [a, b] = ends(&gaps.swap_remove(next));
            let evidence =
                sweeper.evidence(&sets.members[a as usize], &sets.members[b as usize], 0.0);
            let keeper = sets.merge(Merge {
                groups: (a, b),
                evidence: evidence.max(self.threshold()),
                rank: usize::MAX,
            });
            totals[keeper as usize] = totals[a as usize] + totals[b as usize];
            joined.join(a, b);
            set_of[joined.root(a) as usize] = keeper;
        }
        Ok(())
    }

    /// Each cluster's evidence against the neighbour that it is most strongly linked to.
    pub fn separation_of(&self, labels: &[u32]) -> Result<Vec<f64>> {
        let members = members_by_label(labels);
        if members.len() == 1 {
            return Ok(vec![f64::NAN]);
        }
        let mut closest = vec![(0.0, None); members.len()];
        for ((a, b), weights) in self.graph.cuts(labels) {
            for (own, other) in [(a, b), (b, a)] {
                if weights[WIDE] > closest[own as usize].0 {
                    closest[own as usize] = (weights[WIDE], Some(other as usize));
                }
            }
        }
        let mut sweeper = Sweeper::new(self.graph);
        let against = |(own, (_, other)): (&Vec<u32>, (f64, Option<usize>))| {
            self.run.check()?;
            Ok(match other {
                Some(other) => sweeper.evidence(own, &members[other], 0.0),
                None => sweeper.evidence(own, own, 0.0).max(self.threshold()),
            })
        };
        members.iter().zip(closest).map(against).collect()
    }
}

impl Sets {
    /// Returns the set that goes on.
    fn merge(&mut self, merge: Merge) -> u32 {
        let (a, b) = merge.groups;
        let (keeper, other) = if self.members[a as usize].len() >= self.members[b as usize].len() {
            (a, b)
        } else {
            (b, a)
        };
        self.merges.push(merge);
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
        crate::run::stop_if_cancelled(0);
        for edge in &mut outside {
            let distance = length(newest as usize, edge.2 as usize);
            if distance < edge.0 {
                (edge.0, edge.1) = (distance, newest);
            }
        }
        let next = (0..outside.len())
            .min_by(|&a, &b| outside[a].0.total_cmp(&outside[b].0))
            .expect("some are outside");
        newest = outside[next].2;
        edges.push(outside.swap_remove(next));
    }
    edges
}
