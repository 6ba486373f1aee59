//! The proximal step on one edge: the dual `Z` is the projection of `A` on a ball, and `V = A - Z`.

/// The norm of the penalty on each difference.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Norm {
    L1,
    L2,
}

impl Norm {
    pub(super) fn of(self, values: impl Iterator<Item = f64>) -> f64 {
        match self {
            Self::L1 => values.map(f64::abs).sum(),
            Self::L2 => values.map(|value| value * value).sum::<f64>().sqrt(),
        }
    }

    pub(super) fn dual_of(self, values: impl Iterator<Item = f64>) -> f64 {
        match self {
            Self::L1 => values.map(f64::abs).fold(0.0, f64::max),
            Self::L2 => self.of(values),
        }
    }
}

/// How `Z` follows from `A`.
#[derive(Clone, Copy)]
pub(super) struct Projection {
    pub norm: Norm,
    /// An edge's ball has this radius times its weight. At CARP's start, `None` sets `V = Z = A/2`.
    pub radius: Option<f64>,
}

/// Under the L2 norm, `Z` is `A` times this. Under L1, `Z` is `A` clamped to plus or minus this.
pub(super) type Coefficient = f64;

impl Projection {
    /// Whether `Z` is scaled (L2) or clamped (L1). At CARP's start it is scaled under either norm.
    pub fn effective_norm(self) -> Norm {
        if self.radius.is_some() { self.norm } else { Norm::L2 }
    }

    #[inline(always)]
    pub fn coefficient(self, weight: f64, size: f64) -> Coefficient {
        match (self.radius, self.norm) {
            (None, _) => 0.5,
            (Some(radius), Norm::L1) => radius * weight,
            (Some(radius), Norm::L2) if size > radius * weight => radius * weight / size,
            _ => 1.0,
        }
    }
}

/// What the tests for fusion need to know of an edge.
#[derive(Clone, Copy, Default)]
pub(super) struct EdgeNorms {
    /// The dual norm of `A`: `V` is 0 when this is within the radius.
    pub dual_norm: f64,
    /// The squared length of `V` before the last step. It orders the merges within a step.
    pub previous_v_squared: f64,
}
