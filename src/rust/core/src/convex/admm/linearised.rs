//! The step for `U` when rows and columns both fuse. It replaces the linear system by a gradient
//! step: `U <- (X + alpha U + rho (Dr'(Vr - Zr - Dr U) + (Vc - Zc - U Dc) Dc')) / (1 + alpha)`.

use super::side::Side;
use crate::Result;
use crate::convex::padded::PaddedRows;
use crate::run::simd::vectorized;

pub(super) struct Linearised {
    /// Whether alpha is the least that is safe. Otherwise it is clustRviz's, whose path lags more.
    pub long_steps: bool,
    /// columns x rows
    u: PaddedRows,
    /// columns x rows: what the columns' penalty adds to the step
    from_columns: PaddedRows,
    shape: (usize, usize),
}

impl Linearised {
    pub fn new(x: &PaddedRows, rows: usize, columns: usize) -> Result<Self> {
        let mut u = PaddedRows::zeros(columns, rows)?;
        for row in 0..rows {
            (0..columns).for_each(|column| u.row_mut(column)[row] = x.row(row)[column]);
        }
        Ok(Self { long_steps: false, from_columns: u.clone(), u, shape: (rows, columns) })
    }

    /// `U`, as columns x rows.
    pub fn transposed(&self) -> &PaddedRows {
        &self.u
    }

    /// Takes one step for `u`. `from_rows` is scratch space of the same shape.
    pub fn advance(
        &mut self,
        sides: &[Side],
        rho: f64,
        x: &PaddedRows,
        from_rows: &mut PaddedRows,
        u: &mut PaddedRows,
    ) {
        let [row_degree, column_degree] =
            [0, 1].map(|side| sides[side].edges.largest_degree as f64);
        // A graph's Laplacian has no eigenvalue above twice its largest degree.
        let safe = 2.0 * rho * (row_degree + column_degree);
        let alpha = if self.long_steps { safe } else { safe.max(2.0 * row_degree * column_degree) };

        // The squared error must count only once, so the column side gets `U` in place of `X`.
        sides[0].rhs(x, Some(u), rho, from_rows);
        sides[1].rhs(&self.u, Some(&self.u), rho, &mut self.from_columns);
        let (stride, rate) = (self.u.stride(), 1.0 / (1.0 + alpha));
        let (width, (rows, columns)) = (u.stride(), self.shape);
        let (u, from_rows) = (u.flat_mut(), from_rows.flat());
        let (transposed, from_columns) = (self.u.flat_mut(), self.from_columns.flat());
        let mut update = |row: usize, column: usize| {
            let (here, there) = (row * width + column, column * stride + row);
            u[here] += rate * (from_rows[here] + from_columns[there]);
            transposed[there] = u[here];
        };
        let (whole_rows, whole_columns) = (rows - rows % BLOCK, columns - columns % BLOCK);
        for row in 0..rows {
            let first = if row < whole_rows { whole_columns } else { 0 };
            (first..columns).for_each(|column| update(row, column));
        }
        vectorized!(for row in (0..whole_rows).step_by(BLOCK) {
            for column in (0..whole_columns).step_by(BLOCK) {
                let (here, there) = (row * width + column, column * stride + row);
                let mut block = read_block(&u[here..], width);
                let from_rows = read_block(&from_rows[here..], width);
                let from_columns = read_block(&from_columns[there..], stride);
                for (i, j) in (0..BLOCK * BLOCK).map(|cell| (cell / BLOCK, cell % BLOCK)) {
                    block[i][j] += rate * (from_rows[i][j] + from_columns[j][i]);
                }
                for i in 0..BLOCK {
                    u[here + i * width..][..BLOCK].copy_from_slice(&block[i]);
                    let turned = [block[0][i], block[1][i], block[2][i], block[3][i]];
                    transposed[there + i * stride..][..BLOCK].copy_from_slice(&turned);
                }
            }
        });
    }
}

/// The transpose works on square blocks of this width, which fit in registers.
const BLOCK: usize = 4;

#[inline(always)]
fn read_block(cells: &[f64], stride: usize) -> [[f64; BLOCK]; BLOCK] {
    let mut block = [[0.0; BLOCK]; BLOCK];
    for (row, out) in block.iter_mut().enumerate() {
        out.copy_from_slice(&cells[row * stride..][..BLOCK]);
    }
    block
}
