//! Vector instructions, chosen at run time.

use pulp::Simd;
use std::ops::{Add, Mul, Sub};

/// Evaluates an expression in a copy compiled for the best instructions that this processor has.
/// Only code that is inlined into it gains, so what it calls must be `#[inline(always)]`.
macro_rules! vectorized {
    ($body:expr) => {{
        // A closure that consumes nothing is called through a shim, which is not always inlined.
        let consumed = $crate::run::simd::NotCopy;
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                let _moved = consumed;
                $body
            },
        )
    }};
}
pub(crate) use vectorized;

pub(crate) struct NotCopy;

/// `L` numbers, a power of two, with arithmetic lane by lane. From 8 lanes it uses the processor's
/// vectors explicitly: left to itself, the compiler often vectorises the wrong loop. The rounding
/// is the same on every processor.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S, const L: usize>(pub S, pub [f64; L]);

impl<S: Simd, const L: usize> Lanes<S, L> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, [value; L])
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(
            other,
            |a, b| if a < b { a } else { b },
            #[inline(always)]
            |simd, a, b| simd.min_f64s(a, b),
        )
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(
            other,
            |a, b| if a > b { a } else { b },
            #[inline(always)]
            |simd, a, b| simd.max_f64s(a, b),
        )
    }

    #[inline(always)]
    fn zip(
        mut self,
        other: Self,
        scalar: impl Fn(f64, f64) -> f64,
        vector: impl Fn(S, S::f64s, S::f64s) -> S::f64s,
    ) -> Self {
        if L < 8 {
            return Self(self.0, std::array::from_fn(|i| scalar(self.1[i], other.1[i])));
        }
        let (own, theirs) = (S::as_mut_simd_f64s(&mut self.1).0, S::as_simd_f64s(&other.1).0);
        for (own, &theirs) in own.iter_mut().zip(theirs) {
            *own = vector(self.0, *own, theirs);
        }
        self
    }

    /// Adds halves together, which is what vector instructions do well.
    #[inline(always)]
    pub fn sum(mut self) -> f64 {
        let mut width = L / 2;
        while width > 0 {
            for lane in 0..width {
                self.1[lane] += self.1[lane + width];
            }
            width /= 2;
        }
        self.1[0]
    }
}

macro_rules! lanewise {
    ($operator:ident, $method:ident, $vector_method:ident) => {
        impl<S: Simd, const L: usize> $operator for Lanes<S, L> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(
                    other,
                    f64::$method,
                    #[inline(always)]
                    |simd, a, b| simd.$vector_method(a, b),
                )
            }
        }
    };
}
lanewise!(Add, add, add_f64s);
lanewise!(Sub, sub, sub_f64s);
lanewise!(Mul, mul, mul_f64s);

/// Calls `visit` with the place and value of each match. It is quick when matches are few: the
/// tests run on vectors, into a mask.
#[inline(always)]
pub(crate) fn for_each_match(
    values: &[f64],
    matches: impl Fn(f64) -> bool,
    mut visit: impl FnMut(usize, f64),
) {
    for (first, values) in (0..).step_by(64).zip(values.chunks(64)) {
        let mut mask = 0_u64;
        for (at, &value) in values.iter().enumerate() {
            mask |= u64::from(matches(value)) << at;
        }
        while mask != 0 {
            let at = mask.trailing_zeros() as usize;
            visit(first + at, values[at]);
            mask &= mask - 1;
        }
    }
}

/// `1 / sqrt(x)` to the last few bits, without the divider, which is far slower than the other
/// vector units. Halving the exponent gives a first guess within 4%, and each round of the series
/// for `(1 - error)^(-1/2)` quadruples the correct digits. `x` must be a positive normal number.
#[inline(always)]
pub(crate) fn inverse_root(x: f64) -> f64 {
    let mut root = f64::from_bits(0x5FE6_EB50_C7B5_37A9 - (x.to_bits() >> 1));
    for _ in 0..2 {
        let error = 1.0 - x * root * root;
        root += root * error * (0.5 + error * (0.375 + error * 0.3125));
    }
    root
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inverse_roots_are_accurate_over_the_whole_range() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let x = 10_f64.powf(560.0 * random.f64() - 280.0);
            assert!((inverse_root(x) * x.sqrt() - 1.0).abs() < 4.0 * f64::EPSILON);
        }
    }
}
