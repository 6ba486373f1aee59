//! Sums over the coordinates of points, in a fixed order that vector instructions can follow.

const LANES: usize = 8;

#[inline(always)]
fn sum_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut rest = 0.0;
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        rest += term(a, b);
    }
    if a.is_empty() {
        return rest;
    }
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane], b[lane]);
        }
    }
    // Without this the compiler reshapes the loop above to suit the last additions.
    let sums = std::hint::black_box(sums);
    let halves: [f64; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    (halves[0] + halves[2]) + (halves[1] + halves[3]) + rest
}

/// The squared distance.
#[inline(always)]
pub fn apart(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, |a, b| (a - b) * (a - b))
}

#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, |a, b| a * b)
}

/// Adds `factor` times the `point` to the `sums`.
#[inline(always)]
pub fn add_scaled(sums: &mut [f64], factor: f64, point: &[f64]) {
    for (sum, x) in sums.iter_mut().zip(point) {
        *sum += factor * x;
    }
}
