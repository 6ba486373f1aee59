//! The forces with AVX-512: eight edges of a slot at a time, in one pass.

use super::{ClosePair, Field, ForceRun};
use crate::convex::padded::{tiles, tiles_mut};
use crate::data::squared_distance;
use crate::run::simd::avx512::{
    first_lanes, inverse_roots, is_available, load, sums_of_eight, sums_of_four,
};
use crate::run::simd::prefetch;
use bytemuck::cast;
use std::arch::x86_64::*;

/// The neighbours of the slot this far on are fetched while the present one is worked on.
const SLOTS_AHEAD: usize = 3;
/// The processor does not fetch ahead of masked loads by itself.
const ENTRIES_AHEAD: usize = 192;

type Kernel = unsafe fn(&Field, ForceRun, &mut Vec<ClosePair>);

/// `None` without AVX-512, and for rows too long to hold in registers.
pub(super) fn kernel_for(stride: usize) -> Option<Kernel> {
    let kernel: Kernel = match stride {
        2 => narrow::<1>,
        4 => narrow::<2>,
        8 => wide::<1>,
        16 => wide::<2>,
        24 => wide::<3>,
        32 => wide::<4>,
        40 => wide::<5>,
        48 => wide::<6>,
        _ => return None,
    };
    is_available().then_some(kernel)
}

/// One slot's sums over its edges, lane by lane.
struct Sums {
    stiffness: __m512d,
    tension: __m512d,
    /// The lanes that have had an edge within the fusion distance.
    close: __mmask8,
}

impl Sums {
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn new() -> Self {
        Self { stiffness: _mm512_setzero_pd(), tension: _mm512_setzero_pd(), close: 0 }
    }

    /// Adds up to eight edges, and returns their `weight / distance`.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn add(&mut self, squared: __m512d, weights: &[f64], (limit, guard): (f64, f64)) -> __m512d {
        prefetch(weights, ENTRIES_AHEAD);
        let inverse = inverse_roots(_mm512_max_pd(squared, _mm512_set1_pd(guard)));
        let t = _mm512_mul_pd(load(weights), inverse);
        self.stiffness = _mm512_add_pd(self.stiffness, t);
        self.tension = _mm512_fmadd_pd(t, squared, self.tension);
        let used = first_lanes(weights.len());
        self.close |= _mm512_mask_cmp_pd_mask::<_CMP_LE_OQ>(used, squared, _mm512_set1_pd(limit));
        t
    }
}

/// One comparison checks the bounds of all eight.
#[inline]
#[target_feature(enable = "avx512f,avx512vl")]
fn rows_of<'a, T>(rows: &'a [T], slots: &[u32; 8]) -> [&'a T; 8] {
    let count = _mm256_set1_epi32(rows.len() as i32);
    assert!(_mm256_cmpge_epu32_mask(cast(*slots), count) == 0);
    let mut found = [&rows[0]; 8];
    for (row, &slot) in found.iter_mut().zip(slots) {
        // SAFETY: every slot is under the length, as has just been checked.
        *row = unsafe { rows.get_unchecked(slot as usize) };
    }
    found
}

/// Kept out of the loop over the edges, where a call would push the sums out of their registers.
#[inline(never)]
fn list_close(field: &Field, slot: usize, out: &mut Vec<ClosePair>) {
    let row = |slot: usize| &field.centroid[slot * field.stride..][..field.stride];
    for &other in field.edges.others(slot).iter().filter(|&&other| other as usize > slot) {
        let squared = squared_distance(row(slot), row(other as usize));
        if squared <= field.squared_limits().0 {
            out.push(ClosePair { squared, slots: [slot as u32, other] });
        }
    }
}

/// For `P` pairs of columns. A vector holds one column of eight neighbours.
#[target_feature(enable = "avx512f,avx512vl")]
fn narrow<const P: usize>(field: &Field, run: ForceRun, close: &mut Vec<ClosePair>) {
    let (centroid, limits) = (tiles::<2, P>(field.centroid), field.squared_limits());
    let outputs = tiles_mut::<2, P>(run.pull).iter_mut().zip(run.stiffness).zip(run.tension);
    for (slot, ((pull, stiffness), tension)) in (run.first..).zip(outputs) {
        let own = centroid[slot];
        let (mut sums, mut pulls) = (Sums::new(), [[_mm512_setzero_pd(); 2]; P]);
        for (others, weights) in field.edges.in_eights(slot) {
            let neighbours = rows_of(centroid, others);
            let (mut gaps, mut squared) = (pulls, _mm512_setzero_pd());
            for pair in 0..P {
                // Loads and inserts beat a gather, which some processors make very slow.
                let at = |lane: usize| cast::<_, __m128>(neighbours[lane][pair]);
                let four = |first: usize| {
                    let rows =
                        _mm512_insertf32x4::<1>(_mm512_castps128_ps512(at(first)), at(first + 2));
                    let rows = _mm512_insertf32x4::<2>(rows, at(first + 4));
                    _mm512_castps_pd(_mm512_insertf32x4::<3>(rows, at(first + 6)))
                };
                let (even, odd) = (four(0), four(1));
                let theirs = [_mm512_unpacklo_pd(even, odd), _mm512_unpackhi_pd(even, odd)];
                for column in 0..2 {
                    let gap = _mm512_sub_pd(_mm512_set1_pd(own[pair][column]), theirs[column]);
                    (gaps[pair][column], squared) = (gap, _mm512_fmadd_pd(gap, gap, squared));
                }
            }
            let t = sums.add(squared, weights, limits);
            for (pull, &gap) in pulls.as_flattened_mut().iter_mut().zip(gaps.as_flattened()) {
                *pull = _mm512_fmadd_pd(t, gap, *pull);
            }
        }
        for (out, [x, y]) in pull.iter_mut().zip(pulls) {
            [out[0], out[1], *stiffness, *tension] =
                sums_of_four([x, y, sums.stiffness, sums.tension]);
        }
        if sums.close != 0 {
            list_close(field, slot, close);
        }
    }
}

/// For `V` vectors of columns. The distances of eight neighbours are summed up together.
#[target_feature(enable = "avx512f,avx512vl")]
fn wide<const V: usize>(field: &Field, run: ForceRun, close: &mut Vec<ClosePair>) {
    let (centroid, limits) = (tiles::<8, V>(field.centroid), field.squared_limits());
    let outputs = tiles_mut::<8, V>(run.pull).iter_mut().zip(run.stiffness).zip(run.tension);
    for (slot, ((pull, stiffness), tension)) in (run.first..).zip(outputs) {
        for &later in field.edges.others((slot + SLOTS_AHEAD).min(centroid.len() - 1)) {
            prefetch(centroid, later as usize);
        }
        let own = &centroid[slot];
        let (mut sums, mut pulls) = (Sums::new(), [_mm512_setzero_pd(); V]);
        for (others, weights) in field.edges.in_eights(slot) {
            prefetch(others, 2 * ENTRIES_AHEAD);
            let neighbours = rows_of(centroid, others);
            let mut squares = [_mm512_setzero_pd(); 8];
            for (square, other) in squares.iter_mut().zip(neighbours) {
                for (&own, &theirs) in own.iter().zip(other) {
                    let gap = _mm512_sub_pd(cast(own), cast(theirs));
                    *square = _mm512_fmadd_pd(gap, gap, *square);
                }
            }
            let squared = sums_of_eight(squares);
            let t = sums.add(squared, weights, limits);
            for (t, other) in cast::<_, [f64; 8]>(t).into_iter().zip(neighbours) {
                for (pull, &theirs) in pulls.iter_mut().zip(other) {
                    *pull = _mm512_fmadd_pd(_mm512_set1_pd(t), cast(theirs), *pull);
                }
            }
        }
        *stiffness = _mm512_reduce_add_pd(sums.stiffness);
        *tension = _mm512_reduce_add_pd(sums.tension);
        for ((out, &own), theirs) in pull.iter_mut().zip(own).zip(pulls) {
            *out = cast(_mm512_fmsub_pd(_mm512_set1_pd(*stiffness), cast(own), theirs));
        }
        if sums.close != 0 {
            list_close(field, slot, close);
        }
    }
}
