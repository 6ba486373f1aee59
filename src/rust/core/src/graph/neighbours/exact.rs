//! Exact nearest neighbours under the Euclidean distance.
//!
//! A k-d tree or a matrix product only rules rows out. Distances computed directly decide the
//! ranking, so both routes give the same answer.

use super::{Neighbour, blocked, kd_tree};
use crate::Result;
use crate::data::{Copies, Points, common_unit, spatial_order};
use crate::run::{Run, memory, stop_if_cancelled};

/// The `k` nearest of `targets` to each of `queries`, nearest first: queries x k.
/// `k` is from 1 to the number of targets, and squared distances must not overflow.
pub fn nearest(queries: &Points, targets: &Points, k: usize, run: &Run) -> Result<Vec<Neighbour>> {
    let mut found = memory::filled_in_parallel(Neighbour::NONE, queries.rows() * k)?;
    let search = match targets.columns() {
        ..=2 => kd_tree::search::<2>,
        3 => kd_tree::search::<3>,
        4 => kd_tree::search::<4>,
        5..=6 => kd_tree::search::<6>,
        7..=8 => kd_tree::search::<8>,
        // A tree prunes well only with many more rows than the 2^columns corners of its cells.
        9..=12 if targets.rows() > 32 << targets.columns() => kd_tree::search::<12>,
        _ => blocked::search,
    };
    search([queries, targets], k, &mut found, run)?;
    Ok(found)
}

/// The `k` nearest other rows of each row, nearest first: rows x k.
pub fn of_each_row(points: &Points, k: usize, run: &Run) -> Result<Vec<u32>> {
    // Searching distinct rows only keeps many copies of a row from costing their square.
    let copies = Copies::find(points)?;
    let distinct = points.select(&copies.firsts())?;
    let order = spatial_order(&distinct);
    let wanted = (k + 1).min(distinct.rows());
    let groups = nearest(&distinct.select(&order)?, &distinct, wanted, run)?;

    let mut found = memory::filled(0, points.rows() * k)?;
    let mut ranked = Vec::new();
    for (&group, near) in order.iter().zip(groups.chunks_exact(wanted)) {
        stop_if_cancelled(group as usize);
        ranked.clear();
        for &Neighbour { distance, row: group } in near {
            let rows = copies.group(group as usize).iter().take(k + 1);
            ranked.extend(rows.map(|&row| Neighbour { distance, row }));
        }
        ranked.sort_unstable();
        for &row in copies.group(group as usize) {
            let others = ranked.iter().filter(|other| other.row != row);
            for (slot, other) in found[row as usize * k..][..k].iter_mut().zip(others) {
                *slot = other.row;
            }
        }
    }
    Ok(found)
}

/// The nearest of `targets` to each of `queries`, for data of any magnitude.
pub fn closest_rows(mut queries: Points, mut targets: Points, run: &Run) -> Result<Vec<u32>> {
    let unit = common_unit(queries.magnitude(), targets.magnitude());
    queries.divide(unit);
    targets.divide(unit);
    let firsts = Copies::find(&targets)?.firsts();
    let found = nearest(&queries, &targets.select(&firsts)?, 1, run)?;
    memory::collect(found.iter().map(|near| firsts[near.row as usize]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{blobs, lattice, on_threads};

    fn by_sorting(points: &Points, k: usize) -> Vec<u32> {
        let list = |a: usize| {
            let mut others: Vec<_> = (0..points.rows()).filter(|&b| b != a).collect();
            let distance = |&b: &usize| points.squared_distance(a, b).sqrt();
            others.sort_by(|x, y| distance(x).total_cmp(&distance(y)));
            others.into_iter().take(k).map(|b| b as u32)
        };
        (0..points.rows()).flat_map(list).collect()
    }

    fn assert_exact(points: &Points, k: usize) {
        let found = on_threads(2, |run| of_each_row(points, k, run));
        assert_eq!(found, by_sorting(points, k));
    }

    #[test]
    fn every_route_matches_sorting() {
        let mut random = fastrand::Rng::with_seed(1);
        for columns in [1, 2, 3, 4, 5, 7, 8, 9, 40] {
            for seed in 0..4 {
                let rows = random.usize(2..700);
                let k = random.usize(1..rows.min(20));
                assert_exact(&blobs(rows, columns, seed), k);
                assert_exact(&lattice(rows, columns, seed), k);
            }
        }
    }

    #[test]
    fn rows_in_several_blocks_match_sorting_for_few_neighbours_and_for_many() {
        for (columns, k) in [(2, 70), (6, 1), (20, 1), (20, 16), (20, 70)] {
            assert_exact(&blobs(2100 + k, columns, 1), k);
        }
    }

    #[test]
    fn all_other_rows_can_be_asked_for() {
        assert_exact(&lattice(60, 2, 1), 59);
        assert_exact(&lattice(60, 30, 1), 59);
    }

    #[test]
    fn groups_far_from_the_mean_keep_their_ranking() {
        let mut values = blobs(300, 20, 1).view().to_owned();
        values.slice_mut(ndarray::s![..150, ..]).mapv_inplace(|x| x + 1e9);
        assert_exact(&Points::new(values), 5);
    }

    #[test]
    fn a_nearly_constant_column_does_not_upset_the_tree() {
        let mut values = blobs(3000, 3, 1).view().to_owned();
        values.slice_mut(ndarray::s![10.., ..2]).fill(1.0);
        assert_exact(&Points::new(values), 3);
    }

    #[test]
    fn a_new_row_gets_the_first_of_its_nearest() {
        let column = |values: &[f64]| Points::from_columns(values, values.len(), 1).unwrap();
        let (queries, targets) = (column(&[4.0, 2.0, 90.0]), column(&[3.0, 1.0, 5.0, 5.0]));
        let found = on_threads(1, |run| closest_rows(queries, targets, run));
        assert_eq!(found, [0, 0, 2]);
    }
}
