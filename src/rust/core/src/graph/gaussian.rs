//! Gaussian weights on the nearest-neighbour graph.

use super::{Components, Weights, bridges, neighbours};
use crate::Result;
use crate::data::Points;
use crate::run::{Run, memory};

/// The least weight in a graph that must stay connected. The penalty that overcomes it, and its
/// square, are still finite.
pub const WEIGHT_FLOOR: f64 = 1e-150;

/// Which edges are added to make the graph connected.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Connection {
    None,
    /// Each row to the next, and the last to the first.
    Ring,
    /// The closest pairs that span the components.
    SpanningTree,
}

/// The graph, and how fast its weights fall with distance.
#[derive(Debug, Clone, Copy)]
pub struct GaussianSettings {
    /// This is at least 1, and less than the number of rows.
    pub neighbours: usize,
    pub phi: f64,
    /// Whether squared distances are divided by their mean over all pairs.
    pub scale: bool,
    pub connection: Connection,
}

/// Joins each row to its nearest neighbours, with the weight `exp(-phi * distance^2)`.
pub fn gaussian_weights(
    mut points: Points,
    settings: GaussianSettings,
    run: &Run,
) -> Result<Weights> {
    let unit = points.normalise();
    let (rows, k) = (points.rows(), settings.neighbours);
    let nearest = neighbours::of_each_row(&points, k, run)?;
    let lists = nearest.chunks_exact(k).zip(0..);
    let edges = lists.flat_map(|(list, row)| list.iter().map(move |&other| (row, other)));

    let added = match settings.connection {
        Connection::None => Vec::new(),
        Connection::Ring => memory::collect((0..rows as u32).zip((1..rows as u32).chain([0])))?,
        Connection::SpanningTree => {
            bridges(&points, Components::of_edges(rows, edges.clone()), run)?
        }
    };
    run.check()?;

    let rate = if settings.scale {
        let mean_square = 2.0 * points.sum_of_squares_about(&points.column_means());
        settings.phi * (rows - 1) as f64 / mean_square
    } else {
        settings.phi * unit * unit
    };
    let floor = if settings.connection == Connection::None { 0.0 } else { WEIGHT_FLOOR };
    let weigh = |a, b| match points.squared_distance(a, b) {
        // The rate can be infinite, as it is when all rows are equal.
        0.0 => 1.0,
        squared => (-rate * squared).exp().max(floor),
    };
    Weights::from_edges(rows, edges.chain(added.iter().copied()), weigh)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, on_threads};

    fn weights_of(column: &[f64], scale: bool, connection: Connection) -> Vec<(u32, u32, f64)> {
        let points = Points::from_columns(column, column.len(), 1).unwrap();
        let settings = GaussianSettings { neighbours: 1, phi: 1.0, scale, connection };
        let weights = on_threads(1, |run| gaussian_weights(points, settings, run));
        weights.entries().filter(|(a, b, _)| a < b).collect()
    }

    #[test]
    fn scaled_weights_divide_by_the_mean_squared_distance() {
        let weights = weights_of(&[0.0, 1.0, 3.0], true, Connection::None);
        assert_eq!(weights.len(), 2);
        assert_close(weights[1].2, (-4.0 / (14.0 / 3.0_f64)).exp(), 1e-14);
    }

    #[test]
    fn connecting_edges_never_underflow() {
        let column = [0.0, 1.0, 1000.0, 1001.0];
        let tree = weights_of(&column, false, Connection::SpanningTree);
        assert_eq!((tree.len(), tree[1]), (3, (1, 2, WEIGHT_FLOOR)));
        let ring = weights_of(&column, false, Connection::Ring);
        assert_eq!((ring.len(), ring[1]), (4, (0, 3, WEIGHT_FLOOR)));
    }

    #[test]
    fn equal_rows_have_weight_one() {
        let weights = weights_of(&[2.0; 3], true, Connection::None);
        assert_eq!(weights, [(0, 1, 1.0), (0, 2, 1.0)]);
    }
}
