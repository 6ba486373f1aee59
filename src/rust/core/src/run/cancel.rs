//! Ctrl-C, for the set-up work that [`Run::check`](super::Run::check) cannot reach: iterators,
//! comparisons, and calls into libraries.

use super::memory;
use super::panics::silence_panics;
use super::spare::{ensure_threads, refused_bytes};
use crate::{Error, Result};
use std::cell::OnceCell;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Duration;

/// A call on fewer rows ends too soon to need a thread of its own.
const LEAST_ROWS_FOR_OWN_THREAD: usize = 50_000;

thread_local! {
    static CANCELLED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Makes [`stop_if_cancelled`] watch this flag, for the rest of the thread's life.
pub(super) fn register_cancel_flag(cancelled: &Arc<AtomicBool>) {
    CANCELLED.with(|own| _ = own.set(Arc::clone(cancelled)));
}

/// Unwinds to the supervisor if the run is cancelled or out of memory. It checks only when `row`
/// is a multiple of 256, so that it is cheap in a loop.
#[inline]
pub fn stop_if_cancelled(row: usize) {
    #[cold]
    fn look() {
        let must_stop =
            |cancelled: &Arc<AtomicBool>| cancelled.load(Relaxed) || refused_bytes().is_some();
        if CANCELLED.with(|own| own.get().is_some_and(must_stop)) {
            resume_unwind(Box::new("cancelled"));
        }
    }
    if row.is_multiple_of(256) {
        look();
    }
}

/// Runs a library call that cannot be stopped, on data of this many rows. If the run is cancelled,
/// the call is left to finish on a thread of its own. It must not use rayon.
/// `bytes` bounds what it allocates in ways that cannot report a failure.
pub fn run_uninterruptible<T: Send + 'static>(
    rows: usize,
    bytes: usize,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let work = move || memory::ensure(bytes).and_then(|()| work());
    if rows < LEAST_ROWS_FOR_OWN_THREAD {
        return work();
    }
    ensure_threads(1)?;
    let (running, ended) = mpsc::channel::<()>();
    let thread = std::thread::Builder::new().spawn(move || {
        let _dropped_at_the_end = running;
        silence_panics();
        work()
    });
    let thread =
        thread.map_err(|cause| Error::Invalid(format!("Could not start a thread: {cause}.")))?;
    while ended.recv_timeout(Duration::from_millis(20)) == Err(mpsc::RecvTimeoutError::Timeout) {
        stop_if_cancelled(0);
    }
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::supervise;
    use crate::{Error, Result};

    #[test]
    fn a_cancelled_run_leaves_a_loop_and_a_library_call() {
        let looping = |_: &_| -> Result<()> {
            (0..usize::MAX).for_each(stop_if_cancelled);
            Ok(())
        };
        assert_eq!(supervise(2, looping, |_| false), Err(Error::Cancelled));
        let (_never_sends, blocked) = mpsc::channel::<()>();
        let waiting = |_: &_| run_uninterruptible(usize::MAX, 0, move || Ok(blocked.recv()));
        assert_eq!(supervise(1, waiting, |_| false), Err(Error::Cancelled));
        assert_eq!(supervise(1, |_| run_uninterruptible(usize::MAX, 0, || Ok(7)), |_| true), Ok(7));
    }
}
