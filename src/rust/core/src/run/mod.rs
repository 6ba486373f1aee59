//! How work runs: threads, progress, cancellation, memory and vector instructions.

pub mod memory;
pub(crate) mod simd;
mod standby;
mod supervisor;

pub use standby::Standby;
pub use supervisor::{Report, Run, catch_panic, supervise};
