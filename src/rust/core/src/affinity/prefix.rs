//! The hot loop: new availabilities for the entries of a row that store their own.

use super::round::{Round, greater, lesser};
#[cfg(target_arch = "x86_64")]
use crate::run::simd::avx512;

/// Entries are fetched this far ahead.
pub(super) const AHEAD: usize = 128;

/// `similarity` and `column` are at least as long as `availability`.
pub(super) struct Prefix<'a> {
    pub availability: &'a mut [f64],
    pub similarity: &'a [f64],
    pub column: &'a [u32],
    /// The row's, before this iteration.
    pub history: f64,
}

impl Prefix<'_> {
    /// Applies the last iteration's totals, and returns the two highest of `a + s`.
    #[inline(always)]
    pub fn advance(self, round: &Round) -> (f64, f64) {
        #[cfg(target_arch = "x86_64")]
        if avx512::is_available() {
            // SAFETY: this processor has the instructions.
            return unsafe { self.advance_with_avx512(round) };
        }
        self.advance_portably(round)
    }

    #[inline(always)]
    fn advance_portably(self, round: &Round) -> (f64, f64) {
        let Self { availability, similarity, column, history } = self;
        if let Some(last) = round.total.len().checked_sub(1) {
            for ((a, s), &column) in availability.iter_mut().zip(similarity).zip(column) {
                // The `min` changes nothing, but replaces a bounds check that would stop vectors.
                let total = round.total[last.min(column as usize)];
                *a = round.next_availability(*a, total, round.old_weight * s - history);
            }
        }
        two_highest(availability, similarity)
    }

    /// The same operations in the same order, so the same bits, in one pass.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    #[target_feature(enable = "avx512f,avx512vl")]
    fn advance_with_avx512(self, round: &Round) -> (f64, f64) {
        use crate::run::simd::prefetch;
        use std::arch::x86_64::*;
        let len = self.availability.len();
        let (similarity, column) = (&self.similarity[..len], &self.column[..len]);
        let last = i32::try_from(round.total.len()).expect("R counts columns in 31 bits") - 1;
        assert!(last >= 0);
        let (all, lowest) = (|x| _mm512_set1_pd(x), _mm512_set1_pd(f64::NEG_INFINITY));
        let (mut best, mut second) = (lowest, lowest);
        for at in (0..len).step_by(8) {
            let (used, s) = (avx512::first_lanes(len - at), avx512::load(&similarity[at..]));
            if at + AHEAD < len {
                prefetch(similarity, at + AHEAD);
                prefetch(column, at + AHEAD);
                prefetch(self.availability, at + AHEAD);
            }
            let cells = self.availability[at..].as_mut_ptr();
            // SAFETY: the mask covers only the `len` entries, and no column is above `last`.
            let (old, total) = unsafe {
                let columns = _mm256_maskz_loadu_epi32(used, column[at..].as_ptr().cast());
                let columns = _mm256_min_epu32(columns, _mm256_set1_epi32(last));
                let total = _mm512_i32gather_pd::<8>(columns, round.total.as_ptr());
                (_mm512_mask_loadu_pd(lowest, used, cells), total)
            };
            let r = _mm512_sub_pd(_mm512_mul_pd(all(round.old_weight), s), all(self.history));
            let left = _mm512_sub_pd(total, _mm512_max_pd(r, all(0.0)));
            let update = _mm512_min_pd(left, all(-super::round::ALMOST_ZERO));
            let new = _mm512_add_pd(
                _mm512_mul_pd(all(round.damping), old),
                _mm512_mul_pd(all(1.0 - round.damping), update),
            );
            // SAFETY: the mask covers only the `len` entries.
            unsafe { _mm512_mask_storeu_pd(cells, used, new) };
            let value = _mm512_add_pd(new, s);
            second = _mm512_max_pd(_mm512_min_pd(value, best), second);
            best = _mm512_max_pd(value, best);
        }
        let top = _mm512_reduce_max_pd(best);
        let holders = _mm512_cmp_pd_mask::<_CMP_EQ_OQ>(best, all(top));
        let rest = _mm512_mask_blend_pd(holders & holders.wrapping_neg(), best, second);
        (top, _mm512_reduce_max_pd(rest))
    }
}

/// The two highest of `a + s`, over the length of `availability`.
#[inline(always)]
fn two_highest(availability: &[f64], similarity: &[f64]) -> (f64, f64) {
    #[inline(always)]
    fn add((best, second): (f64, f64), value: f64) -> (f64, f64) {
        (greater(value, best), greater(lesser(value, best), second))
    }
    let (whole, rest) = availability.as_chunks::<8>();
    let mut top = (f64::NEG_INFINITY, f64::NEG_INFINITY);
    if !whole.is_empty() {
        let (mut best, mut second) = ([top.0; 8], [top.1; 8]);
        for (a, s) in whole.iter().zip(similarity.as_chunks::<8>().0) {
            for lane in 0..8 {
                (best[lane], second[lane]) = add((best[lane], second[lane]), a[lane] + s[lane]);
            }
        }
        top = best.into_iter().fold((top.0, second.into_iter().fold(top.1, greater)), add);
    }
    rest.iter().zip(&similarity[8 * whole.len()..]).fold(top, |top, (a, s)| add(top, a + s))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chosen_kernel_gives_the_bits_of_the_portable_one() {
        let mut random = fastrand::Rng::with_seed(1);
        for len in (0..40).cycle().take(400) {
            // Few distinct values, so that the leaders often tie.
            let mut draw = |len| (0..len).map(|_| f64::from(random.i8(-3..3)) / 3.0).collect();
            let [total, similarity, mut chosen]: [Vec<f64>; 3] =
                [draw(50), draw(len + 3), draw(len)];
            let column: Vec<u32> = (0..len + 3).map(|_| random.u32(..50)).collect();
            let round =
                Round { damping: 0.9, old_weight: 0.7, weight: 0.73, total: &total, shared: &[] };
            let mut portable = chosen.clone();
            let prefix = |availability| Prefix {
                availability,
                similarity: &similarity,
                column: &column,
                history: -0.1,
            };
            assert_eq!(
                prefix(&mut chosen).advance(&round),
                prefix(&mut portable).advance_portably(&round)
            );
            assert_eq!(chosen, portable);
        }
    }
}
