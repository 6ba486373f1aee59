//! Decides whether a pass that is repeated many times uses more than one thread.
//!
//! Work that is done once goes straight to rayon, in tasks of a fixed size. The result of a pass
//! must never depend on how many threads it gets.

use rayon::Yield;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A shorter pass stays on one thread. Moving its data between caches costs more than it saves.
/// A fixed threshold is as fast as timing both ways during the run.
const LEAST_NANOSECONDS: usize = 150_000;
/// Idle threads spin for this long. It outlasts the serial work between passes, and wastes little.
/// It gains up to a tenth where passes are short.
const SPIN_TIME: Duration = Duration::from_micros(500);

thread_local! {
    /// Threads that spin for this one hold a clone, so a count above 1 means that some still spin.
    static SPINNING: Arc<()> = Arc::new(());
}

/// Whether to share a pass that would take about this long on one thread. If so, the other threads
/// stay awake for the next pass. Call it between passes, and never from a parallel task.
pub(crate) fn use_threads(nanoseconds: usize) -> bool {
    let is_worthwhile = nanoseconds > LEAST_NANOSECONDS && rayon::current_num_threads() > 1;
    if is_worthwhile {
        SPINNING.with(keep_awake);
    }
    is_worthwhile
}

/// Gives the decision of [`use_threads`] as an argument for rayon's `with_min_len()`.
pub(crate) fn min_len_for(nanoseconds: usize) -> usize {
    if use_threads(nanoseconds) { 1 } else { usize::MAX }
}

/// Rayon's idle threads sleep within microseconds, and waking one takes as long as a short pass.
/// So they spin instead, until no work has come for a while.
fn keep_awake(spinning: &Arc<()>) {
    if Arc::strong_count(spinning) > 1 {
        return;
    }
    let (spinning, caller) = (Arc::clone(spinning), rayon::current_thread_index());
    rayon::spawn_broadcast(move |thread| {
        let _held = &spinning;
        let mut last_work = Instant::now();
        while Some(thread.index()) != caller && last_work.elapsed() < SPIN_TIME {
            match rayon::yield_now() {
                Some(Yield::Executed) => last_work = Instant::now(),
                _ => yield_to_other_processes(),
            }
        }
    });
}

/// Yields this core. A slow yield means that another process shares it, so the thread then sleeps
/// briefly. The system can move it to an idle core when it wakes.
fn yield_to_other_processes() {
    let before = Instant::now();
    std::thread::yield_now();
    if before.elapsed() > SPIN_TIME / 4 {
        std::thread::sleep(Duration::from_micros(1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::on_threads;

    #[test]
    fn only_a_long_pass_is_shared_and_only_if_there_are_threads() {
        let choices = |threads| on_threads(threads, |_| Ok([1_000, 1_000_000].map(use_threads)));
        assert_eq!([1, 2].map(choices), [[false, false], [false, true]]);
    }
}
