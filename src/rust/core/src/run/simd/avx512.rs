//! Building blocks of the kernels that are written for AVX-512. Its masks let a short list of any
//! length be one vector, which portable code cannot express. Each such kernel has a portable twin.

use super::Instructions;
use std::arch::x86_64::*;

/// Whether the functions here may be called. Only instructions that exist can be chosen.
#[inline]
pub(crate) fn is_available() -> bool {
    Instructions::current() == Instructions::Avx512
}

/// A mask of the first `count` lanes, or of all eight.
#[inline(always)]
pub(crate) fn first_lanes(count: usize) -> __mmask8 {
    ((1_u32 << count.min(8)) - 1) as u8
}

/// Up to eight values, and then zeros.
#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn load(values: &[f64]) -> __m512d {
    // SAFETY: the mask covers only what `values` holds.
    unsafe { _mm512_maskz_loadu_pd(first_lanes(values.len()), values.as_ptr()) }
}

/// [`inverse_root`](super::inverse_root), from the processor's first guess of 14 bits.
#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn inverse_roots(x: __m512d) -> __m512d {
    let root = _mm512_rsqrt14_pd(x);
    let error = _mm512_fnmadd_pd(_mm512_mul_pd(x, root), root, _mm512_set1_pd(1.0));
    let series = _mm512_fmadd_pd(error, _mm512_set1_pd(0.3125), _mm512_set1_pd(0.375));
    let series = _mm512_fmadd_pd(error, series, _mm512_set1_pd(0.5));
    _mm512_fmadd_pd(_mm512_mul_pd(root, error), series, root)
}

/// Lanes alternate between sums of neighbouring lanes of `a` and of `b`.
#[inline]
#[target_feature(enable = "avx512f")]
fn add_neighbours(a: __m512d, b: __m512d) -> __m512d {
    _mm512_add_pd(_mm512_unpacklo_pd(a, b), _mm512_unpackhi_pd(a, b))
}

/// The sums of neighbouring pairs of lanes: those of `a`, and then those of `b`.
#[inline]
#[target_feature(enable = "avx512f")]
fn add_pairs(a: __m512d, b: __m512d) -> __m512d {
    _mm512_add_pd(_mm512_shuffle_f64x2::<0x88>(a, b), _mm512_shuffle_f64x2::<0xDD>(a, b))
}

/// The sum of each vector's lanes.
#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn sums_of_four([a, b, c, d]: [__m512d; 4]) -> [f64; 4] {
    let halves = add_pairs(add_neighbours(a, b), add_neighbours(c, d));
    bytemuck::cast(_mm512_castpd512_pd256(add_pairs(halves, halves)))
}

/// The sum of each vector's lanes.
#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn sums_of_eight([a, b, c, d, e, f, g, h]: [__m512d; 8]) -> __m512d {
    add_pairs(
        add_pairs(add_neighbours(a, b), add_neighbours(c, d)),
        add_pairs(add_neighbours(e, f), add_neighbours(g, h)),
    )
}
