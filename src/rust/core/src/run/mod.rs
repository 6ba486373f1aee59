//! How work runs: threads, progress, cancellation, memory, files and vector instructions.

mod cancel;
mod control_groups;
pub mod disk;
mod limits;
pub mod memory;
mod pages;
mod panics;
mod pool;
mod sharing;
pub(crate) mod simd;
mod spare;
mod standby;
mod supervisor;

pub(crate) use cancel::{aside, stop_if_cancelled};
pub use limits::threads_that_fit;
pub use panics::catch_panic;
pub use sharing::Sharing;
pub use simd::Instructions;
pub use spare::SpareAllocator;
pub(crate) use spare::can_absorb;
pub use standby::Standby;
pub use supervisor::{Report, Run, supervise};
