//! Solves at given gammas, each to a proven accuracy.

use super::certificate::{Observed, certify};
use super::projection::EdgeNorms;
use super::solver::Admm;
use crate::Result;
use crate::convex::padded::PaddedRows;
use ndarray::{ArrayViewMut2, ShapeBuilder, aview1};

const STEPS_PER_CHECK: usize = 10;
const CHECKS_PER_TUNING: usize = 5;

/// How the solve at one gamma ended, in the user's units.
#[derive(Debug, PartialEq)]
pub struct GridPoint {
    pub loss: f64,
    /// The loss is at most this above its minimum.
    pub gap: f64,
    pub iterations: usize,
    pub converged: bool,
}

/// Each gamma ends when its gap is at most `tolerance` of its loss. The centroids are written to
/// `out`, a column-major rows x columns matrix for each gamma.
pub fn solve_grid(
    mut admm: Admm,
    gammas: &[f64],
    tolerance: f64,
    max_iterations: usize,
    out: &mut [f64],
) -> Result<Vec<GridPoint>> {
    let (rows, columns) = (admm.rows(), admm.columns());
    admm.take_long_steps();
    let observed = Observed::new(&admm);
    let mut points = Vec::new();
    for (&gamma, out) in gammas.iter().zip(out.chunks_exact_mut(rows * columns)) {
        let (mut iterations, mut tuner) = (0, RhoTuner::default());
        let (mut found, converged) = loop {
            for _ in 0..STEPS_PER_CHECK.min(max_iterations - iterations) {
                admm.step(false)?;
                admm.set_gamma(gamma);
                iterations += 1;
            }
            let found = certify(&admm, &observed, gamma)?;
            let converged = found.gap <= tolerance * found.loss && found.loss.is_finite();
            if converged || iterations == max_iterations {
                break (found, converged);
            }
            if iterations.is_multiple_of(STEPS_PER_CHECK * CHECKS_PER_TUNING) {
                tuner.tune(&mut admm, gamma)?;
            }
        };
        admm.to_users_units(&mut found.centroids);
        let mut out =
            ArrayViewMut2::from_shape((rows, columns).f(), out).expect("it has this size");
        let order = &admm.sides[0].edges.row;
        for (&row, centroid) in order.iter().zip(found.centroids.chunks_exact(columns)) {
            out.row_mut(row as usize).assign(&aview1(centroid));
        }
        let [loss, gap] = [found.loss, found.gap].map(|value| value * admm.unit * admm.unit);
        points.push(GridPoint { loss, gap, iterations, converged });
        admm.run.progress(points.len() as f64 / gammas.len() as f64);
    }
    Ok(points)
}

/// Tunes rho so that the dual and the primal variables move equally far, which is when ADMM is
/// quickest. Large clusters need a far larger rho than small ones.
#[derive(Default)]
struct RhoTuner {
    /// Each side's `A` and its sizes at the last call. It is empty before the first.
    earlier: Vec<(PaddedRows, Vec<EdgeNorms>)>,
    changes: usize,
}

impl RhoTuner {
    /// ADMM is sure to converge only if rho stops changing.
    const MOST_CHANGES: usize = 12;

    fn tune(&mut self, admm: &mut Admm, gamma: f64) -> Result<()> {
        if self.changes == Self::MOST_CHANGES {
            return Ok(());
        }
        if !self.earlier.is_empty() {
            let (mut primal, mut dual) = (0.0, 0.0);
            for (side, (a, sizes)) in admm.sides.iter().zip(&self.earlier) {
                for (edge, size) in sizes.iter().enumerate() {
                    for (old, new) in
                        side.split(edge, a.row(edge), size.dual_norm).zip(side.v_and_z(edge))
                    {
                        primal += (new.0 - old.0).powi(2);
                        dual += (new.1 - old.1).powi(2);
                    }
                }
            }
            let factor = (dual / primal).powf(0.25).clamp(0.25, 4.0);
            let rho = (admm.rho * factor).clamp(1e-2, admm.greatest_useful_rho());
            if (rho / admm.rho).ln().abs() > 0.4 {
                admm.set_rho(rho, gamma)?;
                self.changes += 1;
            }
        }
        self.earlier = admm.sides.iter().map(|side| (side.a.clone(), side.sizes.clone())).collect();
        Ok(())
    }
}
