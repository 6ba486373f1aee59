//! How work runs: threads, progress, cancellation, memory, files and vector instructions.

mod cancel;
pub mod disk;
pub mod memory;
mod sharing;
pub(crate) mod simd;
mod standby;
mod supervisor;

pub(crate) use cancel::{aside, stop_if_cancelled};
pub use sharing::Sharing;
pub use standby::Standby;
pub use supervisor::{Report, Run, catch_panic, supervise};
