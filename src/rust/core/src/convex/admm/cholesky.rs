//! Solves `(I + rho D'D) U = B` with a sparse factor, for all columns in one pass over it.

use super::edges::Edges;
use crate::convex::padded::{PaddedRows, Tile, Tiling, tiles_mut, with_tiling};
use crate::graph::Weights;
use crate::run::simd::Lanes;
use crate::run::{memory, run_uninterruptible};
use crate::{Error, Result};
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial::{self, SymbolicSimplicialCholesky};
use faer::sparse::{FaerError, SparseColMatRef, SymbolicSparseColMatRef};
use pulp::Simd;

/// An order of the rows that keeps the factor small, and what that factor will cost.
pub(super) struct Analysis {
    pub order: Vec<u32>,
    /// The number of entries in the factor. `operations` is the work of computing it.
    pub entries: f64,
    pub operations: f64,
}

pub(super) fn analyse(weights: &Weights) -> Result<Analysis> {
    let rows = weights.rows();
    let upper =
        UpperTriangle::new(rows, weights.values().len() / 2, |row| weights.edges_of(row).0)?;
    run_uninterruptible(rows, 2 * rows * size_of::<u32>(), move || {
        let (mut order, mut inverse) = (vec![0; rows], vec![0; rows]);
        let mut buffer = scratch(amd::order_scratch::<u32>(rows, upper.rows.len()))?;
        let stack = MemStack::new(&mut buffer);
        let cost =
            amd::order(&mut order, &mut inverse, upper.pattern(), amd::Control::default(), stack)?;
        Ok(Analysis { order, entries: cost.n_div, operations: cost.n_mult_subs_ldl })
    })
}

/// The pattern of `I + D'D` on and above the diagonal, by column.
struct UpperTriangle {
    starts: Vec<u32>,
    rows: Vec<u32>,
}

impl UpperTriangle {
    fn new<'a>(size: usize, edges: usize, neighbours: impl Fn(usize) -> &'a [u32]) -> Result<Self> {
        let (mut starts, mut rows) = (vec![0], memory::reserved(size + edges)?);
        for column in 0..size as u32 {
            rows.extend(neighbours(column as usize).iter().take_while(|&&row| row < column));
            rows.push(column);
            starts.push(rows.len() as u32);
        }
        Ok(Self { starts, rows })
    }

    fn pattern(&self) -> SymbolicSparseColMatRef<'_, u32> {
        let size = self.starts.len() - 1;
        SymbolicSparseColMatRef::new_checked(size, size, &self.starts, None, &self.rows)
    }
}

/// The factorisation `L D L'`. The diagonal matrix `D` is stored on the diagonal of `L`.
pub(super) struct Factor {
    upper: UpperTriangle,
    symbolic: SymbolicSimplicialCholesky<u32>,
    values: Vec<f64>,
}

impl Factor {
    pub fn new(edges: &Edges, rho: f64) -> Result<Self> {
        let size = edges.slots();
        let upper = UpperTriangle::new(size, edges.len(), |slot| edges.others(slot))?;
        let mut buffer =
            scratch(simplicial::factorize_simplicial_symbolic_cholesky_scratch::<u32>(size))?;
        let stack = MemStack::new(&mut buffer);
        let (mut parents, mut counts) = (vec![0; size], vec![0; size]);
        let tree = simplicial::prefactorize_symbolic_cholesky(
            &mut parents,
            &mut counts,
            upper.pattern(),
            stack,
        );
        let symbolic = simplicial::factorize_simplicial_symbolic_cholesky(
            upper.pattern(),
            tree,
            &counts,
            stack,
        )?;
        let values = memory::filled(0.0, symbolic.len_val())?;
        let mut factor = Self { upper, symbolic, values };
        factor.refactor(edges, rho)?;
        Ok(factor)
    }

    pub fn refactor(&mut self, edges: &Edges, rho: f64) -> Result<()> {
        let mut matrix = memory::filled(-rho, self.upper.rows.len())?;
        for (slot, &end) in self.upper.starts[1..].iter().enumerate() {
            matrix[end as usize - 1] = 1.0 + rho * edges.others(slot).len() as f64;
        }
        let mut buffer = scratch(
            simplicial::factorize_simplicial_numeric_ldlt_scratch::<u32, f64>(edges.slots()),
        )?;
        let matrix = SparseColMatRef::new(self.upper.pattern(), &matrix);
        let (values, stack) = (&mut self.values, MemStack::new(&mut buffer));
        simplicial::factorize_simplicial_numeric_ldlt(
            values,
            matrix,
            Default::default(),
            &self.symbolic,
            stack,
        )
        .map_err(|_| Error::Invalid(format!("`rho` is too large to compute with: {rho:e}.")))?;
        // Far entries decay towards the subnormal numbers, which are slow and change nothing.
        self.values.iter_mut().filter(|value| value.abs() < 1e-100).for_each(|value| *value = 0.0);
        Ok(())
    }

    /// Replaces the right-hand sides with the solution.
    pub fn solve(&self, rows: &mut PaddedRows) {
        let (stride, rows) = (rows.stride(), rows.flat_mut());
        with_tiling!(stride, |tiling| substitute(tiling, self, rows));
    }

    /// The diagonal entry of a column, and the entries below it.
    #[inline(always)]
    fn column(&self, column: usize) -> (f64, Entries<'_>) {
        let starts = self.symbolic.col_ptr();
        let (start, end) = (starts[column] as usize, starts[column + 1] as usize);
        let below = (&self.symbolic.row_idx()[start + 1..end], &self.values[start + 1..end]);
        (self.values[start], below)
    }
}

/// The row indices and the values of a sparse column.
type Entries<'a> = (&'a [u32], &'a [f64]);

/// Solves in place, by forward and then back substitution.
#[inline(always)]
fn substitute<S: Simd, const L: usize, const V: usize>(
    Tiling { simd, width }: Tiling<S, L, V>,
    factor: &Factor,
    rows: &mut [f64],
) {
    let rows = tiles_mut::<L, V>(rows);
    let size = rows.len() / width;
    for column in 0..size {
        let (_, (below, values)) = factor.column(column);
        for tile in 0..width {
            let known = rows[column * width + tile];
            for (&row, &value) in below.iter().zip(values) {
                for (target, known) in rows[row as usize * width + tile].iter_mut().zip(known) {
                    *target = Lanes(simd, known)
                        .mul_add(Lanes::splat(simd, -value), Lanes(simd, *target))
                        .1;
                }
            }
        }
    }
    for column in (0..size).rev() {
        let (diagonal, below) = factor.column(column);
        for tile in 0..width {
            let sums = combine(simd, rows, (width, tile), below);
            for (target, sum) in rows[column * width + tile].iter_mut().zip(sums) {
                *target = (Lanes(simd, *target) * Lanes::splat(simd, 1.0 / diagonal) - sum).1;
            }
        }
    }
}

/// One tile of the weighted sum of some rows. Two sums run side by side, to hide their latency.
#[inline(always)]
fn combine<S: Simd, const L: usize, const V: usize>(
    simd: S,
    rows: &[Tile<L, V>],
    (width, tile): (usize, usize),
    (which, weights): Entries,
) -> [Lanes<S, L>; V] {
    let mut sums = [[Lanes::splat(simd, 0.0); V]; 2];
    macro_rules! add {
        ($sums:expr, $row:expr, $weight:expr) => {
            for (sum, &known) in $sums.iter_mut().zip(&rows[$row as usize * width + tile]) {
                *sum = Lanes(simd, known).mul_add(Lanes::splat(simd, $weight), *sum);
            }
        };
    }
    let ((pairs, last), (weight_pairs, last_weight)) =
        (which.as_chunks::<2>(), weights.as_chunks::<2>());
    for (pair, weights) in pairs.iter().zip(weight_pairs) {
        add!(sums[0], pair[0], weights[0]);
        add!(sums[1], pair[1], weights[1]);
    }
    if let ([row], [weight]) = (last, last_weight) {
        add!(sums[0], *row, *weight);
    }
    let [mut even, odd] = sums;
    for (even, odd) in even.iter_mut().zip(odd) {
        *even = *even + odd;
    }
    even
}

fn scratch(request: StackReq) -> Result<MemBuffer> {
    MemBuffer::try_new(request).map_err(|_| Error::OutOfMemory { bytes: request.size_bytes() })
}

impl From<FaerError> for Error {
    fn from(error: FaerError) -> Self {
        Self::Invalid(format!("The weight graph is too large to factor ({error})."))
    }
}
