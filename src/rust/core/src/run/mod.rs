//! How work runs: threads, progress, cancellation, memory, files and vector instructions.

mod cancel;
pub mod disk;
mod limits;
pub mod memory;
mod pages;
mod sharing;
pub(crate) mod simd;
mod spare;
mod standby;
mod supervisor;

pub(crate) use cancel::{aside, stop_if_cancelled};
pub use sharing::Sharing;
pub use simd::Instructions;
pub use spare::SpareAllocator;
pub(crate) use spare::can_absorb;
pub use standby::Standby;
pub use supervisor::{Report, Run, catch_panic, supervise};
