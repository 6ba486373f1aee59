//! How work runs: threads, progress, cancellation, memory, files and vector instructions.

mod cancel;
mod control_groups;
pub mod disk;
mod limits;
pub mod memory;
mod pages;
mod panics;
mod pool;
pub(crate) mod simd;
mod spare;
mod supervisor;
mod system_files;
mod threads;

pub(crate) use cancel::{run_uninterruptible, stop_if_cancelled};
pub use limits::threads_that_fit;
pub use panics::catch_panic;
pub use simd::Instructions;
pub use spare::SpareAllocator;
pub(crate) use spare::can_absorb;
pub use supervisor::{Report, Run, supervise};
pub(crate) use threads::{min_len_for, use_threads};
