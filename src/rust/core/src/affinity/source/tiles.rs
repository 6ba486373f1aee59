//! Similarities of data with few columns, in a k-d tree whose leaves are tiles of adjacent rows.

use super::Transform;
use crate::Result;
use crate::data::{Metric, PackedRows, Points, TILE, aligned_half, aligned_spatial_order};
use crate::run::memory;
use crate::run::simd::vectorized;
use std::ops::Range;

/// With more columns, the boxes of the tree no longer keep far rows apart.
pub(super) const MOST_COLUMNS: usize = 3;

/// A box round a run of rows. A leaf's run is one tile.
struct Node {
    rows: Range<usize>,
    low: [f64; MOST_COLUMNS],
    high: [f64; MOST_COLUMNS],
    children: Option<[usize; 2]>,
}

/// Symmetric similarities that fall with distance. Rows are numbered in the tree's order.
pub struct Tiles {
    /// The source's row at each place.
    pub order: Vec<u32>,
    points: Points,
    metric: Metric,
    transform: Transform,
    /// By tile: its rows, the last filled up with copies, and its node.
    leaves: Vec<(PackedRows, usize)>,
    /// Children come before their parent, so the root is last.
    nodes: Vec<Node>,
}

impl Tiles {
    pub(super) fn new(points: &Points, metric: Metric, transform: Transform) -> Result<Self> {
        memory::ensure(100 * points.rows())?;
        // A root that is then squared would take longer than all the rest.
        let (metric, transform) = match (metric, transform) {
            (Metric::Euclidean, Transform::Negated { power: 2.0 }) => {
                (Metric::SquaredEuclidean, Transform::Negated { power: 1.0 })
            }
            other => other,
        };
        let order = aligned_spatial_order(points, TILE);
        let points = points.select(&order)?;
        let (leaves, nodes) = (Vec::new(), Vec::new());
        let mut tiles = Self { order, points, metric, transform, leaves, nodes };
        tiles.add_node(0..tiles.order.len())?;
        Ok(tiles)
    }

    /// Recursion is safe here: each level halves the rows.
    fn add_node(&mut self, rows: Range<usize>) -> Result<usize> {
        let mut children = None;
        if rows.len() > TILE {
            let middle = rows.start + aligned_half(rows.len(), TILE);
            children = Some([self.add_node(rows.start..middle)?, self.add_node(middle..rows.end)?]);
        } else {
            let filled: Vec<u32> = rows.clone().cycle().take(TILE).map(|row| row as u32).collect();
            self.leaves.push((PackedRows::new(&self.points.select(&filled)?)?, self.nodes.len()));
        }
        let (mut low, mut high) = ([0.0; MOST_COLUMNS], [0.0; MOST_COLUMNS]);
        for column in 0..self.points.columns() {
            let cells = rows.clone().map(|row| self.points.row(row)[column]);
            low[column] = cells.clone().fold(f64::INFINITY, f64::min);
            high[column] = cells.fold(f64::NEG_INFINITY, f64::max);
        }
        self.nodes.push(Node { rows, low, high, children });
        Ok(self.nodes.len() - 1)
    }

    /// By node: the highest of its rows' `values`.
    pub fn highest_by_node(&self, values: &[f64]) -> Vec<f64> {
        let mut highest: Vec<f64> = Vec::with_capacity(self.nodes.len());
        for Node { rows, children, .. } in &self.nodes {
            highest.push(match *children {
                Some([a, b]) => highest[a].max(highest[b]),
                None => values[rows.clone()].iter().fold(f64::NEG_INFINITY, |a, &b| a.max(b)),
            });
        }
        highest
    }

    /// Walks the tree from one tile's point of view, near nodes first. `enter` gets each node, a
    /// bound on its similarities to the tile, and its rows if it is a leaf. It says whether to go
    /// on to the node's children.
    pub fn walk(
        &self,
        tile: usize,
        mut enter: impl FnMut(usize, f64, Option<Range<usize>>) -> Result<bool>,
    ) -> Result<()> {
        let own = &self.nodes[self.leaves[tile].1];
        let with_bound = |node: usize| {
            let Node { low, high, .. } = &self.nodes[node];
            let gap = |at: usize| (low[at] - own.high[at]).max(own.low[at] - high[at]).max(0.0);
            let gaps: [f64; MOST_COLUMNS] = std::array::from_fn(gap);
            let mut bound = [self.metric.between(&gaps, &[0.0; MOST_COLUMNS])];
            self.transform.apply(&mut bound);
            (node, bound[0])
        };
        let mut pending = Vec::with_capacity(64);
        pending.push(with_bound(self.nodes.len() - 1));
        while let Some((node, bound)) = pending.pop() {
            let Node { rows, children, .. } = &self.nodes[node];
            if enter(node, bound, children.is_none().then(|| rows.clone()))?
                && let Some([a, b]) = children.map(|both| both.map(with_bound))
            {
                pending.extend(if a.1 > b.1 { [b, a] } else { [a, b] });
            }
        }
        Ok(())
    }

    /// The similarities of a tile's rows to each of at most `TILE` columns; a row's own is `-inf`.
    pub fn read<'a>(
        &self,
        tile: usize,
        columns: impl Iterator<Item = usize> + Clone,
        block: &'a mut [[f64; TILE]; TILE],
    ) -> &'a [[f64; TILE]] {
        let (mut queries, mut count) = ([&[][..]; TILE], 0);
        for column in columns.clone() {
            queries[count] = self.points.row(column);
            count += 1;
        }
        let values = block[..count].as_flattened_mut();
        self.leaves[tile].0.measure(self.metric, &queries[..count], values);
        vectorized!(self.transform.apply(values));
        for (column, values) in columns.zip(block.iter_mut()) {
            if column / TILE == tile {
                values[column % TILE] = f64::NEG_INFINITY;
            }
        }
        &block[..count]
    }
}
