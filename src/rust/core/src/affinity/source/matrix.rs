use super::Source;
use crate::Result;
use rayon::prelude::*;

/// A borrowed matrix that is stored column by column.
pub struct DenseMatrix<'a> {
    values: &'a [f64],
    rows: usize,
    /// If so, a row is read as a column, which is contiguous.
    symmetric: bool,
}

impl<'a> DenseMatrix<'a> {
    pub fn new(values: &'a [f64], rows: usize) -> Self {
        let symmetric = values.len() == rows * rows && is_symmetric(values, rows);
        Self { values, rows, symmetric }
    }
}

fn is_symmetric(values: &[f64], rows: usize) -> bool {
    const TILE: usize = 64;
    let tile_matches = |left: usize, top: usize| {
        (left..rows.min(left + TILE)).all(|column| {
            let cells =
                (top..rows.min(top + TILE)).map(|row| (column * rows + row, row * rows + column));
            cells.fold(true, |all, (a, b)| all & (values[a].to_bits() == values[b].to_bits()))
        })
    };
    let strip_matches = |left| (left..rows).step_by(TILE).all(|top| tile_matches(left, top));
    (0..rows).into_par_iter().step_by(TILE).all(strip_matches)
}

impl Source for DenseMatrix<'_> {
    fn shape(&self) -> (usize, usize) {
        (self.rows, self.values.len() / self.rows)
    }

    fn value(&self, row: usize, column: usize) -> f64 {
        let (along, across) = if self.symmetric { (column, row) } else { (row, column) };
        self.values[across * self.rows + along]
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
