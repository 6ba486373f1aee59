//! Similarities from a dense matrix in memory.

use super::Source;
use crate::Result;
use rayon::prelude::*;

/// A borrowed matrix that is stored column by column.
pub struct DenseMatrix<'a> {
    values: &'a [f64],
    rows: usize,
    /// A row of a symmetric matrix is read as a column, which is contiguous.
    symmetric: bool,
}

impl<'a> DenseMatrix<'a> {
    /// `symmetric` is what [`is_symmetric`] says, or false.
    pub fn new(values: &'a [f64], rows: usize, symmetric: bool) -> Self {
        Self { values, rows, symmetric: symmetric && values.len() == rows * rows }
    }
}

/// Whether a matrix of this many rows is its own transpose, to the bit.
pub fn is_symmetric(values: &[f64], rows: usize) -> bool {
    const TILE: usize = 256;
    // A tile is copied first, because reading it across its columns would fetch line by line.
    let tile_matches = |copy: &mut Vec<f64>, left: usize, top: usize| {
        let (width, height) = (TILE.min(rows - left), TILE.min(rows - top));
        // The odd padding spreads the copy's columns over the cache.
        let stride = TILE + 8;
        copy.resize(width * stride, 0.0);
        for (column, copy) in (left..).zip(copy.chunks_exact_mut(stride)) {
            copy[..height].copy_from_slice(&values[column * rows + top..][..height]);
        }
        (0..height).all(|row| {
            let mirror = &values[(top + row) * rows + left..][..width];
            let pairs = mirror.iter().zip(copy.chunks_exact(stride));
            pairs.fold(0, |bits, (a, column)| bits | (a.to_bits() ^ column[row].to_bits())) == 0
        })
    };
    let strip_matches = |left| {
        let mut copy = Vec::new();
        (left..rows).step_by(TILE).all(|top| tile_matches(&mut copy, left, top))
    };
    values.len() == rows * rows && (0..rows).into_par_iter().step_by(TILE).all(strip_matches)
}

impl Source for DenseMatrix<'_> {
    fn shape(&self) -> (usize, usize) {
        (self.rows, self.values.len() / self.rows)
    }

    fn value(&self, row: usize, column: usize) -> f64 {
        self.values[column * self.rows + row]
    }

    fn read(&self, rows: &[u32], out: &mut [f64]) -> Result<()> {
        let columns = self.shape().1;
        if self.symmetric {
            for (&row, out) in rows.iter().zip(out.chunks_exact_mut(columns)) {
                out.copy_from_slice(&self.values[row as usize * columns..][..columns]);
            }
        } else {
            for (column, values) in self.values.chunks_exact(self.rows).enumerate() {
                for (place, &row) in rows.iter().enumerate() {
                    out[place * columns + column] = values[row as usize];
                }
            }
        }
        Ok(())
    }
}
