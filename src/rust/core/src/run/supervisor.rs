//! Runs work on a private thread pool while the calling thread stays free to watch it.

use super::cancel;
use super::limits::Limits;
use super::panics::{catch_panic, silence_panics};
use super::pool::Pool;
use super::spare::{Spare, ensure_threads, refused_bytes};
use crate::{Error, Result};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// The link between running work and its supervisor.
#[derive(Default)]
pub struct Run {
    cancelled: Arc<AtomicBool>,
    share_bits: AtomicU64,
    stage: Mutex<&'static str>,
    lines: Mutex<Vec<String>>,
}

/// The progress of the work, and the lines that it has logged since the last poll.
pub struct Report {
    /// What the work is doing, or "" if it has no stages.
    pub stage: &'static str,
    /// How much of the stage is done, from 0 to 1.
    pub share: f64,
    pub lines: Vec<String>,
}

impl Run {
    /// Fails once the run is cancelled or out of memory. Long loops call it several times a second.
    pub fn check(&self) -> Result<()> {
        if let Some(bytes) = refused_bytes() {
            return Err(Error::OutOfMemory { bytes });
        }
        if self.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Starts a stage of the work, with a name for the user and a share of 0.
    pub fn stage(&self, name: &'static str) {
        // The share is reset under the lock, so no report pairs this name with the old share.
        let mut stage = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        *stage = name;
        self.share_bits.store(0, Relaxed);
    }

    /// Raises the share of the stage that is done; within a stage it never falls.
    pub fn progress(&self, share: f64) {
        if share >= 0.0 {
            // Non-negative floats sort like their bits.
            self.share_bits.fetch_max(share.min(1.0).to_bits(), Relaxed);
        }
    }

    /// A function that each of `tasks` equal tasks calls when it is done.
    pub fn tally(&self, tasks: usize) -> impl Fn() + Sync {
        let done = AtomicU64::new(0);
        move || self.progress((done.fetch_add(1, Relaxed) + 1) as f64 / tasks as f64)
    }

    /// A run for one part of the work. It is cancelled with this one, and reports to nobody.
    pub fn quiet(&self) -> Self {
        Self { cancelled: Arc::clone(&self.cancelled), ..Self::default() }
    }

    pub fn log(&self, line: String) {
        let mut lines = self.lines.lock().unwrap_or_else(PoisonError::into_inner);
        lines.push(line);
    }

    fn report(&self) -> Report {
        let mut lines = self.lines.lock().unwrap_or_else(PoisonError::into_inner);
        let stage = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        Report {
            stage: *stage,
            share: f64::from_bits(self.share_bits.load(Relaxed)),
            lines: std::mem::take(&mut lines),
        }
    }
}

/// Runs `work` on `threads` threads, and calls `poll` on this thread until it ends. When `poll`
/// returns false, the work is cancelled. Under `ulimit`, it uses only as many threads as fit.
pub fn supervise<T: Send>(
    threads: usize,
    work: impl FnOnce(&Run) -> Result<T> + Send,
    mut poll: impl FnMut(Report) -> bool,
) -> Result<T> {
    let limits = Limits::read();
    let threads = limits.threads(threads);
    limits.share_heaps_if_tight();
    let _spare = limits.spare_bytes().map(Spare::hold).transpose()?;
    ensure_threads(threads)?;
    let run = &Run::default();
    let (sender, receiver) = mpsc::channel();
    let mut relay = |report| {
        if run.check().is_ok() && !poll(report) {
            run.cancelled.store(true, Relaxed);
        }
    };
    let watch = |pool: &rayon::ThreadPool| {
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(catch_panic(|| work(run)))));
            loop {
                match receiver.recv_timeout(POLL_INTERVAL) {
                    Ok(result) => return result,
                    Err(RecvTimeoutError::Timeout) => relay(run.report()),
                    Err(lost) => return Err(Error::Internal(lost.to_string())),
                }
            }
        })
    };
    let spawn = |thread: rayon::ThreadBuilder| {
        let cancelled = Arc::clone(&run.cancelled);
        std::thread::Builder::new().spawn(move || {
            cancel::register_cancel_flag(&cancelled);
            silence_panics();
            thread.run();
        })
    };
    let result = watch(&Pool::start(threads, spawn)?.rayon);
    let last = run.report();
    if !last.lines.is_empty() {
        relay(last);
    }
    run.check().and(result)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusing_poll_cancels_the_work() {
        let endless = |run: &Run| -> Result<()> {
            loop {
                run.check()?;
            }
        };
        assert_eq!(supervise(2, endless, |_| false), Err(Error::Cancelled));
    }

    #[test]
    fn a_stage_starts_its_share_again() {
        let run = Run::default();
        let seen = || (run.report().stage, run.report().share);
        run.progress(0.75);
        assert_eq!(seen(), ("", 0.75));
        run.stage("Fusing rows");
        assert_eq!(seen(), ("Fusing rows", 0.0));
        run.progress(0.25);
        assert_eq!(seen(), ("Fusing rows", 0.25));
    }

    #[test]
    fn lines_logged_at_the_very_end_arrive() {
        let mut seen = Vec::new();
        let work = |run: &Run| {
            run.log("last".into());
            Ok(())
        };
        let poll = |report: Report| {
            seen.extend(report.lines);
            true
        };
        supervise(1, work, poll).unwrap();
        assert_eq!(seen, ["last"]);
    }
}
