//! One tree of the cells that passes through the chosen clusters, and stays close to every level.

use super::cells::Cells;
use super::partition::Partition;
use crate::Result;
use crate::run::Run;

/// The merges of the cells, and the counts at which they follow a level.
pub struct Hierarchy {
    /// Each merge names a cell of each side.
    pub joins: Vec<(u32, u32)>,
    /// Descending.
    pub counts: Vec<usize>,
}

impl Hierarchy {
    /// Nests the `levels`, which run from fine to coarse, outwards from the `chosen` clusters.
    pub fn new(cells: &Cells, levels: &[Partition], chosen: &Partition, run: &Run) -> Result<Self> {
        let mut nested = vec![chosen.clone()];
        for level in levels.iter().rev().filter(|level| level.count > chosen.count) {
            run.check()?;
            let parents = &nested[nested.len() - 1];
            let finer = inside(cells, level, parents)?;
            nested.extend((finer.count > parents.count).then_some(finer));
        }
        nested.reverse();
        for level in levels.iter().filter(|level| level.count < chosen.count) {
            let children = &nested[nested.len() - 1];
            let coarser = children.then(&children.by_majority(level, &cells.masses));
            nested.extend((coarser.count < children.count).then_some(coarser));
        }
        let counts = nested.iter().map(|level| level.count).collect();
        nested.push(Partition::whole(cells.count()));
        let (mut joins, mut graph) = (Vec::new(), cells.graph.contract(&nested[0])?);
        for pair in nested.windows(2) {
            run.check()?;
            let names = pair[0].firsts();
            let between = cells.joins(&pair[0], &graph, &pair[1])?.into_iter();
            joins.extend(between.map(|(a, b)| (names[a as usize], names[b as usize])));
            graph = graph.contract(&pair[0].within(&pair[1]))?;
        }
        Ok(Self { joins, counts })
    }

    /// The `count` clusters of the cells that a cut leaves.
    pub fn cut(&self, count: usize) -> Partition {
        let cells = self.joins.len() + 1;
        Partition::of_joins(cells, self.joins[..cells - count].iter().copied())
    }
}

/// The clustering nearest to `level` that splits the `parents` and never joins two.
pub fn inside(cells: &Cells, level: &Partition, parents: &Partition) -> Result<Partition> {
    let mut pieces = level.meet(parents);
    // A piece that a parent's border cuts from the bulk of its cluster joins a sibling.
    let (wholes, source) = (level.totals(&cells.masses), pieces.within(level));
    let is_bulk = |(piece, mass): (usize, f64)| f64::from(2.0 * mass >= wholes[source.of(piece)]);
    let mut bulks: Vec<f64> =
        pieces.totals(&cells.masses).into_iter().enumerate().map(is_bulk).collect();
    while bulks.contains(&0.0) {
        let graph = cells.graph.contract_some(&pieces, |piece| bulks[piece] == 0.0)?;
        let parent_of = pieces.within(parents);
        let siblings = parent_of.members()?;
        let host = |piece: usize| {
            let family = siblings.of(parent_of.of(piece));
            let tied =
                graph.strongest_edge(piece, |to| parent_of.of(to as usize) == parent_of.of(piece));
            let any = || family.iter().copied().find(|&other| other as usize != piece);
            Some((piece as u32, tied.map(|edge| edge.to).or_else(any)?))
        };
        let joins = (0..pieces.count).filter(|&piece| bulks[piece] == 0.0).filter_map(host);
        let merged = Partition::of_joins(pieces.count, joins);
        if merged.count == pieces.count {
            break;
        }
        (pieces, bulks) = (pieces.then(&merged), merged.totals(&bulks));
    }
    Ok(pieces)
}
