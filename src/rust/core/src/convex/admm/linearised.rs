//! The step for `U` when rows and columns both fuse. It replaces the linear system by a gradient
//! step: `U <- (X + alpha U + rho (Dr'(Vr - Zr - Dr U) + (Vc - Zc - U Dc) Dc')) / (1 + alpha)`.

use super::gradient::multiply;
use super::side::Side;
use crate::Result;
use crate::convex::padded::PaddedRows;

pub(super) struct Linearised {
    /// Whether alpha is the least that is safe. Otherwise it is clustRviz's, whose path lags more.
    pub long_steps: bool,
    /// rows x columns
    by_rows: PaddedRows,
    /// columns x rows
    u: PaddedRows,
    right_side: PaddedRows,
    by_columns: PaddedRows,
    shape: (usize, usize),
}

impl Linearised {
    pub fn new(x: &PaddedRows, rows: usize, columns: usize) -> Result<Self> {
        let mut u = PaddedRows::zeros(columns, rows)?;
        let (right_side, by_columns) = (u.clone(), u.clone());
        for row in 0..rows {
            (0..columns).for_each(|column| u.row_mut(column)[row] = x.row(row)[column]);
        }
        Ok(Self {
            long_steps: false,
            by_rows: x.clone(),
            u,
            right_side,
            by_columns,
            shape: (rows, columns),
        })
    }

    /// `U`, as columns x rows.
    pub fn transposed(&self) -> &PaddedRows {
        &self.u
    }

    /// `right_side` is that of the rows.
    pub fn advance(
        &mut self,
        sides: &[Side],
        rho: f64,
        right_side: &PaddedRows,
        u: &mut PaddedRows,
    ) {
        let [high, wide] = [0, 1].map(|side| sides[side].edges.largest_degree() as f64);
        // A graph's Laplacian has no eigenvalue above twice its largest degree.
        let safe = 2.0 * rho * (high + wide);
        let alpha = if self.long_steps { safe } else { safe.max(2.0 * high * wide) };

        // Each product includes one `U`. The rows' is that of the squared error; the columns' is
        // cancelled by starting their right side from `U`.
        multiply(&sides[0].edges, rho, u, &mut self.by_rows);
        multiply(&sides[1].edges, rho, &self.u, &mut self.by_columns);
        sides[1].right_side(&self.u, rho, &mut self.right_side);
        let (stride, rate) = (self.u.stride(), 1.0 / (1.0 + alpha));
        let across = self.right_side.flat_mut();
        across.iter_mut().zip(self.by_columns.flat()).for_each(|(pull, image)| *pull -= image);
        for row in 0..self.shape.0 {
            let cells = u.row_mut(row)[..self.shape.1].iter_mut();
            let along = right_side.row(row).iter().zip(self.by_rows.row(row));
            let columns =
                self.u.flat_mut().chunks_exact_mut(stride).zip(across.chunks_exact(stride));
            for ((u, (pull, image)), (transposed, across)) in cells.zip(along).zip(columns) {
                *u += rate * ((pull - image) + across[row]);
                transposed[row] = *u;
            }
        }
    }
}
