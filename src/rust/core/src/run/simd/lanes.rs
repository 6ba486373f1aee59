use pulp::Simd;
use std::ops::{Add, Mul, Sub};

/// `L` numbers, a power of two, with arithmetic lane by lane. From 8 lanes it uses the processor's
/// vectors explicitly: left to itself, the compiler often vectorises the wrong loop.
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

    /// `self * factor + term`, in one instruction where the processor has one.
    #[inline(always)]
    pub fn mul_add(mut self, factor: Self, term: Self) -> Self {
        if S::F64_LANES == 1 {
            return self * factor + term;
        }
        if L < 8 {
            return Self(
                self.0,
                std::array::from_fn(|i| self.1[i].mul_add(factor.1[i], term.1[i])),
            );
        }
        let others = S::as_simd_f64s(&factor.1).0.iter().zip(S::as_simd_f64s(&term.1).0);
        for (own, (&factor, &term)) in S::as_mut_simd_f64s(&mut self.1).0.iter_mut().zip(others) {
            *own = self.0.mul_add_e_f64s(*own, factor, term);
        }
        self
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
