//! Rows laid out for vector kernels, which are compiled once for each common length of row.

use crate::Result;
use crate::run::{memory, min_len_for};
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

const LINE: usize = 8;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([f64; LINE]);

/// The part of a row that is held in registers at once: `V` vectors of `L` lanes.
pub(super) type Tile<const L: usize, const V: usize> = [[f64; L]; V];

#[inline(always)]
pub(super) fn tiles<const L: usize, const V: usize>(flat: &[f64]) -> &[Tile<L, V>] {
    flat.as_chunks().0.as_chunks().0
}

#[inline(always)]
pub(super) fn tiles_mut<const L: usize, const V: usize>(flat: &mut [f64]) -> &mut [Tile<L, V>] {
    flat.as_chunks_mut().0.as_chunks_mut().0
}

/// How a kernel reads a row: as `width` tiles, each of `V` vectors of `L` lanes.
#[derive(Clone, Copy)]
pub(super) struct Tiling<S, const L: usize, const V: usize> {
    pub simd: S,
    pub width: usize,
}

/// Runs a kernel inside `vectorized!`, and gives it the [`Tiling`] of rows with this stride.
macro_rules! with_tiling {
    ($stride:expr, |$tiling:ident| $body:expr) => {
        match $stride {
            2 => with_tiling!(2, 1, 1, $tiling, $body),
            4 => with_tiling!(4, 1, 1, $tiling, $body),
            8 => with_tiling!(8, 1, 1, $tiling, $body),
            16 => with_tiling!(8, 2, 1, $tiling, $body),
            24 => with_tiling!(8, 3, 1, $tiling, $body),
            40 => with_tiling!(8, 5, 1, $tiling, $body),
            48 => with_tiling!(8, 6, 1, $tiling, $body),
            wide if wide % 40 == 0 => with_tiling!(8, 5, wide / 40, $tiling, $body),
            wide => with_tiling!(8, 4, wide / 32, $tiling, $body),
        }
    };
    ($lanes:literal, $vectors:literal, $width:expr, $tiling:ident, $body:expr) => {
        $crate::run::simd::vectorized!(|simd| {
            let $tiling = Tiling::<_, $lanes, $vectors> { simd, width: $width };
            $body
        })
    };
}
pub(super) use with_tiling;

/// Rows padded with zeros to whole vectors, so that no load straddles two cache lines.
#[derive(Clone)]
pub(super) struct PaddedRows {
    lines: Vec<CacheLine>,
    rows: usize,
    stride: usize,
}

impl PaddedRows {
    pub fn zeros(rows: usize, columns: usize) -> Result<Self> {
        let stride = match columns {
            ..=2 => 2,
            3..=4 => 4,
            5..=48 => columns.next_multiple_of(LINE),
            _ => columns.next_multiple_of(4 * LINE).min(columns.next_multiple_of(5 * LINE)),
        };
        let lines = memory::filled(CacheLine::zeroed(), (rows * stride).div_ceil(LINE))?;
        Ok(Self { lines, rows, stride })
    }

    /// The padded length of a row: one that [`with_tiling!`] has a tiling for.
    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline]
    pub fn flat(&self) -> &[f64] {
        &bytemuck::cast_slice(&self.lines)[..self.rows * self.stride]
    }

    #[inline]
    pub fn flat_mut(&mut self) -> &mut [f64] {
        &mut bytemuck::cast_slice_mut(&mut self.lines)[..self.rows * self.stride]
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.flat()[row * self.stride..][..self.stride]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        let stride = self.stride;
        &mut self.flat_mut()[row * stride..][..stride]
    }

    pub fn rows_per_task(&self) -> usize {
        (8192 / self.stride).clamp(4, 256)
    }

    /// Calls `task` with the first row number and the cells of each block, and sums the results in
    /// a fixed order. `nanoseconds` estimates the time of the whole pass on one thread.
    pub fn sum_tasks(
        &mut self,
        nanoseconds: usize,
        task: impl Fn(usize, &mut [f64]) -> f64 + Sync,
    ) -> f64 {
        let (rows, stride) = (self.rows_per_task(), self.stride);
        let blocks = self.flat_mut().par_chunks_mut(rows * stride).enumerate();
        let blocks = blocks.with_min_len(min_len_for(nanoseconds));
        let sums: Vec<f64> = blocks.map(|(number, block)| task(number * rows, block)).collect();
        sums.into_iter().sum()
    }

    /// Moves row `row` towards row `other`, by this share of the way.
    pub fn blend(&mut self, row: usize, other: usize, share: f64) {
        let stride = self.stride;
        let flat = self.flat_mut();
        for column in 0..stride {
            let (to, from) = (row * stride + column, other * stride + column);
            flat[to] += share * (flat[from] - flat[to]);
        }
    }

    /// Drops all rows but `kept`, which is ascending.
    pub fn keep(&mut self, kept: &[u32]) {
        let stride = self.stride;
        let flat = self.flat_mut();
        for (to, &from) in kept.iter().enumerate() {
            let from = from as usize * stride;
            flat.copy_within(from..from + stride, to * stride);
        }
        self.rows = kept.len();
        self.lines.truncate((self.rows * stride).div_ceil(LINE));
    }
}
