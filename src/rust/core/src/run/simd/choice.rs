//! The one place that decides which vector instructions run.

use crate::{Error, Result};
use pulp::Arch;
#[cfg(target_arch = "x86_64")]
use pulp::x86::{V3, V4};
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// This environment variable picks the instructions if [`Instructions::choose`] is never called.
const VARIABLE: &str = "CLUSTRUST_INSTRUCTIONS";
const UNDECIDED: u8 = u8::MAX;

/// The choice holds for the whole process, because the host's own thread runs vector code too.
static CHOSEN: AtomicU8 = AtomicU8::new(UNDECIDED);

/// A set of instructions that the kernels are compiled for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Instructions {
    /// What every processor of this architecture has.
    Portable,
    Avx2,
    Avx512,
}

impl Instructions {
    /// From the narrowest to the widest.
    const ALL: [Self; 3] = [Self::Portable, Self::Avx2, Self::Avx512];

    pub fn name(self) -> &'static str {
        ["portable", "avx2", "avx512"][self as usize]
    }

    /// Those that this processor has, from the narrowest to the widest.
    pub fn available() -> Vec<Self> {
        Self::ALL.into_iter().filter(|set| set.arch().is_some()).collect()
    }

    /// Makes all later work use the set of this name. "auto" is the widest that is available.
    pub fn choose(name: &str) -> Result<Self> {
        let set = Self::among(&Self::available(), name)?;
        CHOSEN.store(set as u8, Relaxed);
        Ok(set)
    }

    fn among(available: &[Self], name: &str) -> Result<Self> {
        let found = available.iter().rfind(|set| name == "auto" || name == set.name());
        found.copied().ok_or_else(|| {
            let names: Vec<_> = available.iter().map(|set| set.name()).collect();
            let names = names.join(", ");
            Error::Invalid(format!("This processor has no \"{name}\" path. It has: {names}."))
        })
    }

    #[inline]
    pub(crate) fn current() -> Self {
        let chosen = Self::ALL.get(usize::from(CHOSEN.load(Relaxed)));
        chosen.copied().unwrap_or_else(Self::choose_by_variable)
    }

    #[cold]
    fn choose_by_variable() -> Self {
        let name = std::env::var(VARIABLE).ok().filter(|name| !name.is_empty());
        Self::choose(name.as_deref().unwrap_or("auto"))
            .unwrap_or_else(|error| panic!("{VARIABLE}: {error}"))
    }

    /// `None` if this processor lacks the instructions.
    #[inline]
    fn arch(self) -> Option<Arch> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Portable => Some(Arch::Scalar),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => V3::try_new().map(Arch::V3),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => V4::try_new().map(Arch::V4),
            // Every 64-bit ARM processor has NEON, so there it is the portable path.
            #[cfg(not(target_arch = "x86_64"))]
            #[expect(clippy::disallowed_methods)]
            _ => (self == Self::Portable).then(Arch::new),
        }
    }
}

/// pulp's dispatcher for the chosen instructions. `Arch::new()` would ignore the choice.
#[inline]
pub(crate) fn arch() -> Arch {
    Instructions::current().arch().unwrap_or(Arch::Scalar)
}

#[cfg(test)]
mod tests {
    use super::Instructions::{Avx2, Portable};
    use super::*;

    #[test]
    fn auto_is_the_widest_and_a_missing_set_is_refused() {
        let laptop = [Portable, Avx2];
        assert_eq!(Instructions::among(&laptop, "auto"), Ok(Avx2));
        assert_eq!(Instructions::among(&laptop, "portable"), Ok(Portable));
        let refusal = "This processor has no \"avx512\" path. It has: portable, avx2.";
        assert_eq!(Instructions::among(&laptop, "avx512"), Err(Error::Invalid(refusal.into())));
    }

    #[test]
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    fn the_chosen_set_runs_vectors_of_its_own_width() {
        fn width<S: pulp::Simd>(_: S) -> usize {
            S::F64_LANES
        }
        let portable_lanes = if cfg!(target_arch = "aarch64") { 2 } else { 1 };
        let lanes = [portable_lanes, 4, 8][Instructions::current() as usize];
        assert_eq!(crate::run::simd::vectorized!(|simd| width(simd)), lanes);
    }
}
