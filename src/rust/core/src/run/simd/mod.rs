//! Vector instructions, chosen at run time.

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
mod choice;
mod functions;
mod lanes;

pub use choice::Instructions;
pub(crate) use choice::arch;
pub(crate) use functions::{decay, inverse_root};
pub(crate) use lanes::Lanes;

/// Evaluates an expression in a copy compiled for the chosen [`Instructions`].
/// Only code that is inlined into it gains, so what it calls must be `#[inline(always)]`.
macro_rules! vectorized {
    ($body:expr) => {{
        // A closure that consumes nothing is called through a shim, which is not always inlined.
        let consumed = $crate::run::simd::NotCopy;
        $crate::run::simd::arch().dispatch(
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

/// Separate lanes let the sum run on vectors.
pub(crate) fn sum_in_lanes(values: &[f64]) -> f64 {
    let (whole, rest) = values.as_chunks::<8>();
    let add = |sums: [f64; 8], terms: &[f64; 8]| std::array::from_fn(|i| sums[i] + terms[i]);
    whole.iter().fold([0.0; 8], add).iter().chain(rest).sum()
}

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
