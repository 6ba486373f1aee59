//! One population with the margins and the correlations of the data: a Gaussian copula.

use crate::data::Points;
use crate::run::{memory, stop_if_cancelled};
use crate::{Error, Result};
use faer::{Mat, Side};
use fastrand::Rng;

/// Ties and skew weaken the correlations of the draws, and each round makes up for most of that.
const ROUNDS: usize = 4;

/// As many rows as `data` has. Each column holds the values of one of its columns, in a new order.
pub fn draw_like(data: &Points, seed: u64) -> Result<Points> {
    let (count, width) = (data.rows(), data.columns());
    // This covers the six tables below, which cannot report a failed allocation.
    memory::ensure(48 * count * width)?;
    let data = in_canonical_order(data);
    let sorted: Vec<Vec<f64>> = (0..width)
        .map(|column| {
            let mut cells = data.col_as_slice(column).to_vec();
            cells.sort_unstable_by(f64::total_cmp);
            cells
        })
        .collect();
    let mut random = Rng::with_seed(seed);
    let noise = Mat::from_fn(count, width, |_, _| normal(&mut random));
    let wanted = correlations(&data);
    let (mut latent, mut drawn) = (wanted.clone(), data);
    for _ in 0..ROUNDS {
        let gaussian = &noise * root(&latent)?;
        for (column, values) in sorted.iter().enumerate() {
            stop_if_cancelled(0);
            let (keys, mut order) = (gaussian.col_as_slice(column), Vec::from_iter(0..count));
            order.sort_unstable_by(|&a, &b| keys[a].total_cmp(&keys[b]));
            order.into_iter().zip(values).for_each(|(row, &value)| drawn[(row, column)] = value);
        }
        latent += &wanted - correlations(&drawn);
    }
    let cells = (0..count * width).map(|cell| drawn[(cell / width, cell % width)]);
    Ok(Points::from_rows(cells.collect(), width))
}

/// Whether the rows vary in over this many `directions`, by the participation ratio of their
/// covariance: the square of the sum of its eigenvalues, over the sum of their squares.
pub fn has_directions(data: &Points, directions: f64) -> bool {
    let centred = centred(data);
    let products = centred.transpose() * &centred;
    centred.squared_norm_l2().powi(2) > directions * products.squared_norm_l2()
}

/// The centred columns by their trend down the rows, so that their order does not reach the draws.
fn in_canonical_order(data: &Points) -> Mat<f64> {
    let centred = centred(data);
    let trend = |column| centred.col(column).iter().zip(0..).map(|(x, at)| x * f64::from(at)).sum();
    let mut order: Vec<(f64, usize)> = (0..data.columns()).map(|at| (trend(at), at)).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    Mat::from_fn(data.rows(), data.columns(), |row, column| centred[(row, order[column].1)])
}

fn centred(data: &Points) -> Mat<f64> {
    let sum = |column| (0..data.rows()).map(|row| data.row(row)[column]).sum::<f64>();
    let means: Vec<f64> = (0..data.columns()).map(|at| sum(at) / data.rows() as f64).collect();
    Mat::from_fn(data.rows(), data.columns(), |row, column| data.row(row)[column] - means[column])
}

/// The correlations of centred columns. Those of a constant one are 0.
fn correlations(data: &Mat<f64>) -> Mat<f64> {
    let products = data.transpose() * data;
    Mat::from_fn(data.ncols(), data.ncols(), |a, b| {
        let scale = products[(a, a)].sqrt() * products[(b, b)].sqrt();
        if scale > 0.0 { products[(a, b)] / scale } else { 0.0 }
    })
}

/// The symmetric square root, without the negative eigenvalues that the corrections can leave.
fn root(matrix: &Mat<f64>) -> Result<Mat<f64>> {
    let failed = |_| Error::Internal("The root of the correlations did not converge.".into());
    let eigen = matrix.self_adjoint_eigen(Side::Lower).map_err(failed)?;
    let roots = eigen.S().column_vector().map(|value| value.max(0.0).sqrt());
    Ok(eigen.U() * roots.as_diagonal() * eigen.U().transpose())
}

/// A standard normal draw, by the method of Box and Muller.
fn normal(random: &mut Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (std::f64::consts::TAU * random.f64()).cos()
}
