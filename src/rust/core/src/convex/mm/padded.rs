use crate::Result;
use crate::run::memory;
use bytemuck::{Pod, Zeroable};

const LINE: usize = 8;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([f64; LINE]);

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
            _ => columns.next_multiple_of(LINE),
        };
        let lines = memory::filled(CacheLine::zeroed(), (rows * stride).div_ceil(LINE))?;
        Ok(Self { lines, rows, stride })
    }

    /// The padded length of a row: 2, 4 or a multiple of 8.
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
