//! How work runs: threads, progress, cancellation and memory.

pub mod memory;
mod supervisor;

pub use supervisor::{Report, Run, catch_panic, supervise};
