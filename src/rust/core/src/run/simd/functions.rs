//! Elementary functions with no branch and no call, so that a loop over them runs on vectors.

/// `1 / sqrt(x)` to the last few bits, without the divider, which is far slower than the other
/// vector units. Halving the exponent gives a first guess within 4%, and each round of the series
/// for `(1 - error)^(-1/2)` quadruples the correct digits. `x` must be a positive normal number.
#[inline(always)]
pub(crate) fn inverse_sqrt(x: f64) -> f64 {
    let mut root = f64::from_bits(0x5FE6_EB50_C7B5_37A9 - (x.to_bits() >> 1));
    for _ in 0..2 {
        let error = 1.0 - x * root * root;
        root += root * error * (0.5 + error * (0.375 + error * 0.3125));
    }
    root
}

/// One over each factorial.
const EXP_SERIES: [f64; 14] = {
    let (mut terms, mut order) = ([1.0; 14], 1);
    while order < terms.len() {
        terms[order] = terms[order - 1] / order as f64;
        order += 1;
    }
    terms
};

/// `exp(-x)` for `x >= 0`, to the last few bits. It is 0 from where it would be under 1e-300.
#[inline(always)]
pub(crate) fn exp_neg(x: f64) -> f64 {
    // Adding this leaves a whole number in the low bits.
    const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
    // The first part has so few digits that its whole multiples are exact.
    const LN_2: [f64; 2] = [0.693_145_751_953_125, 1.428_606_820_309_417_3e-6];
    let rounded = ROUNDER - x * std::f64::consts::LOG2_E;
    let halvings = ROUNDER - rounded;
    let rest = (halvings * LN_2[0] - x) + halvings * LN_2[1];
    let series = EXP_SERIES.iter().rev().fold(0.0, |sum, term| sum * rest + term);
    let scaled = f64::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 52));
    if x < 690.0 { scaled } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_neg_is_the_exponential() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let x = 689.0 * random.f64().powi(6);
            assert!((exp_neg(x) / (-x).exp() - 1.0).abs() < 4.0 * f64::EPSILON);
        }
        assert_eq!([0.0, 1e3, f64::INFINITY].map(exp_neg), [1.0, 0.0, 0.0]);
    }

    #[test]
    fn inverse_square_roots_are_accurate_over_the_whole_range() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let x = 10_f64.powf(560.0 * random.f64() - 280.0);
            assert!((inverse_sqrt(x) * x.sqrt() - 1.0).abs() < 4.0 * f64::EPSILON);
        }
    }
}
