use crate::Result;
use crate::run::memory;
use crate::run::simd::arch;
use bytemuck::{Pod, Zeroable};
use pulp::{Simd, WithSimd};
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

/// Work on rows that are `width` tiles wide.
pub(super) trait Kernel {
    type Output;

    /// Must be `#[inline(always)]`, like all that it calls, to get the instructions of `S`.
    fn run<S: Simd, const L: usize, const V: usize>(self, simd: S, width: usize) -> Self::Output;
}

/// Runs the version of `kernel` that suits this stride and the chosen instructions.
pub(super) fn dispatch<K: Kernel>(stride: usize, kernel: K) -> K::Output {
    let arch = arch();
    match stride {
        2 => arch.dispatch(OneTile::<K, 2, 1>(kernel)),
        4 => arch.dispatch(OneTile::<K, 4, 1>(kernel)),
        8 => arch.dispatch(OneTile::<K, 8, 1>(kernel)),
        16 => arch.dispatch(OneTile::<K, 8, 2>(kernel)),
        24 => arch.dispatch(OneTile::<K, 8, 3>(kernel)),
        40 => arch.dispatch(OneTile::<K, 8, 5>(kernel)),
        48 => arch.dispatch(OneTile::<K, 8, 6>(kernel)),
        wide if wide % 40 == 0 => arch.dispatch(ManyTiles::<K, 5>(kernel, wide / 40)),
        wide => arch.dispatch(ManyTiles::<K, 4>(kernel, wide / 32)),
    }
}

struct OneTile<K, const L: usize, const V: usize>(K);
struct ManyTiles<K, const V: usize>(K, usize);

impl<K: Kernel, const L: usize, const V: usize> WithSimd for OneTile<K, L, V> {
    type Output = K::Output;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> K::Output {
        self.0.run::<S, L, V>(simd, 1)
    }
}

impl<K: Kernel, const V: usize> WithSimd for ManyTiles<K, V> {
    type Output = K::Output;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> K::Output {
        self.0.run::<S, LINE, V>(simd, self.1)
    }
}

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

    /// The padded length of a row: one that [`dispatch`] has a kernel for.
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

    /// Calls `task` with each run of rows and the number of its first, and sums the results in an
    /// order that does not depend on the threads.
    pub fn sum_tasks(
        &mut self,
        parallel: bool,
        task: impl Fn(usize, &mut [f64]) -> f64 + Sync,
    ) -> f64 {
        let (rows, stride) = (self.rows_per_task(), self.stride);
        let task = |(number, run): (usize, &mut [f64])| task(number * rows, run);
        if !parallel {
            return self.flat_mut().chunks_mut(rows * stride).enumerate().map(task).sum();
        }
        let parts: Vec<f64> =
            self.flat_mut().par_chunks_mut(rows * stride).enumerate().map(task).collect();
        parts.into_iter().sum()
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
