//! The centres of the clusters, with a numeric part and a categorical one.

use ndarray::{Array2, ArrayView1};

/// The centres, in the user's units.
#[derive(Debug, Clone, PartialEq)]
pub struct Centres {
    /// centres x numeric columns
    pub numbers: Array2<f64>,
    /// centres x categorical columns
    pub codes: Array2<i32>,
}

impl Centres {
    pub(super) fn len(&self) -> usize {
        self.numbers.nrows()
    }

    /// Whether one centre differs from the same centre of `other`.
    pub(super) fn differs(&self, other: &Self, centre: usize) -> bool {
        self.numbers.row(centre) != other.numbers.row(centre)
            || self.codes.row(centre) != other.codes.row(centre)
    }

    /// Whether no category has changed, and every centre has moved by less than `tolerance`.
    pub(super) fn is_near(&self, other: &Self, tolerance: f64) -> bool {
        let length = |shift: ArrayView1<f64>| shift.iter().map(|x| x * x).sum::<f64>().sqrt();
        let shifts = &self.numbers - &other.numbers;
        self.codes == other.codes && shifts.outer_iter().all(|shift| length(shift) < tolerance)
    }
}
