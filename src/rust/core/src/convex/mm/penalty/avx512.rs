//! The penalty with AVX-512, for up to eight columns: eight edges of a slot at a time.
//!
//! This is the one kernel in raw intrinsics. Masks let a list of any length fill whole vectors,
//! which `Lanes` cannot express. With more columns, the portable kernel is about as fast.

use super::block::{Block, ClosePair, Graph};
use crate::convex::padded::{tiles, tiles_mut};
use crate::data::squared_distance;
use crate::run::simd::{Instructions, prefetch};
use bytemuck::cast;
use std::arch::x86_64::*;

/// A kernel prefetches the neighbours of the slot that is this far ahead.
const SLOTS_AHEAD: usize = 3;
/// Edge lists are prefetched this far ahead, as the processor does not do so for masked loads.
const ENTRIES_AHEAD: usize = 192;

type Kernel = unsafe fn(&Graph, Block, &mut Vec<ClosePair>);

/// The kernel for this stride, if there is one and AVX-512 is chosen.
pub(super) fn kernel_for(stride: usize) -> Option<Kernel> {
    let kernel: Kernel = match stride {
        2 => by_columns::<1>,
        4 => by_columns::<2>,
        8 => by_rows,
        _ => return None,
    };
    // AVX-512 can be the current choice only if the processor has it.
    (Instructions::current() == Instructions::Avx512).then_some(kernel)
}

/// One slot's sums over its edges, lane by lane.
struct Sums {
    diagonal: __m512d,
    value: __m512d,
    /// The lanes that have had an edge within the fusion distance.
    close: __mmask8,
}

impl Sums {
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn new() -> Self {
        Self { diagonal: _mm512_setzero_pd(), value: _mm512_setzero_pd(), close: 0 }
    }

    /// Adds up to eight edges, and returns their `weight / distance`.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn add(&mut self, squared: __m512d, weights: &[f64], (limit, guard): (f64, f64)) -> __m512d {
        prefetch(weights, ENTRIES_AHEAD);
        let inverse = inverse_sqrts(_mm512_max_pd(squared, _mm512_set1_pd(guard)));
        let t = _mm512_mul_pd(load(weights), inverse);
        self.diagonal = _mm512_add_pd(self.diagonal, t);
        self.value = _mm512_fmadd_pd(t, squared, self.value);
        let used = first_lanes(weights.len());
        self.close |= _mm512_mask_cmp_pd_mask::<_CMP_LE_OQ>(used, squared, _mm512_set1_pd(limit));
        t
    }
}

/// The rows of eight slots. One comparison checks the bounds of them all.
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

/// Lists a slot's close pairs. It stays out of the loop over the edges, where a call would push the
/// sums out of their registers.
#[inline(never)]
fn list_close(graph: &Graph, slot: usize, out: &mut Vec<ClosePair>) {
    let row = |slot: usize| &graph.centroid[slot * graph.stride..][..graph.stride];
    for &other in graph.edges.others(slot).iter().filter(|&&other| other as usize > slot) {
        let squared = squared_distance(row(slot), row(other as usize));
        if squared <= graph.squared_limits().0 {
            out.push(ClosePair { squared, slots: [slot as u32, other] });
        }
    }
}

/// The kernel for `P` pairs of columns, in which a vector holds one column of eight neighbours.
#[target_feature(enable = "avx512f,avx512vl")]
fn by_columns<const P: usize>(graph: &Graph, block: Block, close: &mut Vec<ClosePair>) {
    let (centroid, limits) = (tiles::<2, P>(graph.centroid), graph.squared_limits());
    let outputs = tiles_mut::<2, P>(block.gradient).iter_mut().zip(block.diagonal).zip(block.value);
    for (slot, ((gradient, diagonal), value)) in (block.first..).zip(outputs) {
        let own = centroid[slot];
        let (mut sums, mut gradients) = (Sums::new(), [[_mm512_setzero_pd(); 2]; P]);
        for (others, weights) in graph.edges.in_eights(slot) {
            let neighbours = rows_of(centroid, others);
            let (mut gaps, mut squared) = (gradients, _mm512_setzero_pd());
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
            for (gradient, &gap) in gradients.as_flattened_mut().iter_mut().zip(gaps.as_flattened())
            {
                *gradient = _mm512_fmadd_pd(t, gap, *gradient);
            }
        }
        for (out, [x, y]) in gradient.iter_mut().zip(gradients) {
            [out[0], out[1], *diagonal, *value] = sums_of_four([x, y, sums.diagonal, sums.value]);
        }
        if sums.close != 0 {
            list_close(graph, slot, close);
        }
    }
}

/// The kernel for eight columns, in which a vector holds one neighbour.
#[target_feature(enable = "avx512f,avx512vl")]
fn by_rows(graph: &Graph, block: Block, close: &mut Vec<ClosePair>) {
    let (centroid, limits) = (graph.centroid.as_chunks::<8>().0, graph.squared_limits());
    let outputs =
        block.gradient.as_chunks_mut::<8>().0.iter_mut().zip(block.diagonal).zip(block.value);
    for (slot, ((gradient, diagonal), value)) in (block.first..).zip(outputs) {
        for &later in graph.edges.others((slot + SLOTS_AHEAD).min(centroid.len() - 1)) {
            prefetch(centroid, later as usize);
        }
        let own = cast(centroid[slot]);
        let (mut sums, mut weighted) = (Sums::new(), _mm512_setzero_pd());
        for (others, weights) in graph.edges.in_eights(slot) {
            prefetch(others, 2 * ENTRIES_AHEAD);
            let neighbours = rows_of(centroid, others);
            let mut squares = [_mm512_setzero_pd(); 8];
            for (square, &theirs) in squares.iter_mut().zip(neighbours) {
                let gap = _mm512_sub_pd(own, cast(theirs));
                *square = _mm512_mul_pd(gap, gap);
            }
            let t = sums.add(sums_of_eight(squares), weights, limits);
            for (t, &theirs) in cast::<_, [f64; 8]>(t).into_iter().zip(neighbours) {
                weighted = _mm512_fmadd_pd(_mm512_set1_pd(t), cast(theirs), weighted);
            }
        }
        *diagonal = _mm512_reduce_add_pd(sums.diagonal);
        *value = _mm512_reduce_add_pd(sums.value);
        *gradient = cast(_mm512_fmsub_pd(_mm512_set1_pd(*diagonal), own, weighted));
        if sums.close != 0 {
            list_close(graph, slot, close);
        }
    }
}

/// A mask of the first `count` lanes, or of all eight.
#[inline(always)]
fn first_lanes(count: usize) -> __mmask8 {
    ((1_u32 << count.min(8)) - 1) as u8
}

/// Up to eight values, and then zeros.
#[inline]
#[target_feature(enable = "avx512f")]
fn load(values: &[f64]) -> __m512d {
    // SAFETY: the mask covers only what `values` holds.
    unsafe { _mm512_maskz_loadu_pd(first_lanes(values.len()), values.as_ptr()) }
}

/// `1 / sqrt(x)`, from the processor's first guess of 14 bits.
#[inline]
#[target_feature(enable = "avx512f")]
fn inverse_sqrts(x: __m512d) -> __m512d {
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
fn sums_of_four([a, b, c, d]: [__m512d; 4]) -> [f64; 4] {
    let halves = add_pairs(add_neighbours(a, b), add_neighbours(c, d));
    bytemuck::cast(_mm512_castpd512_pd256(add_pairs(halves, halves)))
}

/// The sum of each vector's lanes.
#[inline]
#[target_feature(enable = "avx512f")]
fn sums_of_eight([a, b, c, d, e, f, g, h]: [__m512d; 8]) -> __m512d {
    add_pairs(
        add_pairs(add_neighbours(a, b), add_neighbours(c, d)),
        add_pairs(add_neighbours(e, f), add_neighbours(g, h)),
    )
}
