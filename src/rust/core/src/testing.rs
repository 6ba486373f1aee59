//! Seeded inputs shared by the tests.

use crate::data::Points;
use crate::run::{Run, supervise};
use ndarray::Array2;

/// Rows scattered round a few centres.
pub fn blobs(rows: usize, columns: usize, seed: u64) -> Points {
    let mut random = fastrand::Rng::with_seed(seed);
    let centres = Array2::from_shape_fn((4, columns), |_| 8.0 * random.f64());
    Points::new(Array2::from_shape_fn((rows, columns), |(i, j)| {
        centres[[i % 4, j]] + random.f64() + random.f64()
    }))
}

/// Rows on a coarse lattice, so that copies and tied distances are common.
pub fn lattice(rows: usize, columns: usize, seed: u64) -> Points {
    let mut random = fastrand::Rng::with_seed(seed);
    Points::new(Array2::from_shape_fn((rows, columns), |(_, j)| {
        f64::from(random.u8(..if j < 3 { 5 } else { 2 })) * 0.1
    }))
}

pub fn on_threads<T: Send>(
    threads: usize,
    work: impl FnOnce(&Run) -> crate::Result<T> + Send,
) -> T {
    supervise(threads, work, |_| true).unwrap()
}

pub fn assert_close(got: f64, want: f64, tolerance: f64) {
    let allowed = tolerance * want.abs().max(1e-3);
    assert!((got - want).abs() <= allowed, "got {got}, want {want}");
}
