//! Vector instructions, chosen at run time.
//!
//! A kernel is an `#[inline(always)]` function, or a loop, that runs inside [`vectorized!`]. It is
//! plain Rust where the compiler vectorises it well, and uses [`Lanes`] where it does not.

mod choice;
mod functions;
mod lanes;

pub use choice::Instructions;
pub(crate) use choice::arch;
pub(crate) use functions::{exp_neg, inverse_sqrt};
pub(crate) use lanes::Lanes;

/// Compiles an expression for each of the [`Instructions`], and runs the chosen copy. Only inlined
/// code gains. The form `|simd| expression` also binds the token that [`Lanes`] needs.
macro_rules! vectorized {
    (@on $token:expr, $simd:pat, $body:expr) => {{
        // A closure that consumes nothing is called through a shim, which is not always inlined.
        let (token, consumed) = ($token, $crate::run::simd::NotCopy);
        pulp::Simd::vectorize(
            token,
            #[inline(always)]
            || {
                let ($simd, _moved) = (token, consumed);
                $body
            },
        )
    }};
    (|$simd:pat_param| $body:expr) => {
        match $crate::run::simd::arch() {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4(token) => $crate::run::simd::vectorized!(@on token, $simd, $body),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3(token) => $crate::run::simd::vectorized!(@on token, $simd, $body),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon(token) => $crate::run::simd::vectorized!(@on token, $simd, $body),
            _ => $crate::run::simd::vectorized!(@on pulp::Scalar::new(), $simd, $body),
        }
    };
    ($body:expr) => {
        $crate::run::simd::vectorized!(|_| $body)
    };
}
pub(crate) use vectorized;

/// A value for the closure of [`vectorized!`] to consume.
pub(crate) struct NotCopy;

/// Starts to bring the line that holds `items[at]` into the cache. `at` may be out of range.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(crate) fn prefetch<T>(items: &[T], at: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it never faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(at).cast());
    }
}

/// Adds the values up in eight separate sums, so that the loop runs on vectors.
pub(crate) fn sum_in_lanes(values: &[f64]) -> f64 {
    let (whole, rest) = values.as_chunks::<8>();
    let add = |sums: [f64; 8], terms: &[f64; 8]| std::array::from_fn(|i| sums[i] + terms[i]);
    whole.iter().fold([0.0; 8], add).iter().chain(rest).sum()
}

/// A bit for each lane in which `a + b` is within the `limit`.
#[inline(always)]
pub(crate) fn sums_within(a: &[f32; 32], b: &[f32; 32], limit: f32) -> u32 {
    #[cfg(not(target_arch = "x86_64"))]
    return (0..32).fold(0, |mask, lane| mask | u32::from(a[lane] + b[lane] <= limit) << lane);
    // The compiler does not find these instructions by itself, and its own take twice as long.
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE2, and none of these reads memory.
    unsafe {
        use std::arch::x86_64::*;
        let [a, b]: [[__m128; 8]; 2] = [bytemuck::cast(*a), bytemuck::cast(*b)];
        let within =
            |at| _mm_castps_si128(_mm_cmple_ps(_mm_add_ps(a[at], b[at]), _mm_set1_ps(limit)));
        let pair = |at: usize| _mm_packs_epi32(within(at), within(at + 1));
        let half = |at: usize| _mm_movemask_epi8(_mm_packs_epi16(pair(at), pair(at + 2))) as u32;
        half(0) | half(4) << 16
    }
}

/// Calls `visit` with the index and value of each match. The tests run on vectors and fill a bit
/// mask, so it is quick when matches are few.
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
