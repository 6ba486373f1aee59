//! Runs core work for R: on the threads that R asked for, with progress and Ctrl-C.

use crate::convert::field;
use crate::reply::{Outcome, call_r, reply};
use clustrust_core::run::{Instructions, Report, Run, memory, supervise, threads_that_fit};
use extendr_api::prelude::*;

/// extendr makes a table of about half this size when it first holds an R object.
const PROTECTION_TABLE_BYTES: usize = 8 << 20;

/// Makes extendr's table as the package loads, because a refusal in a later call would abort R.
/// False if there is no room for it.
// SAFETY: no other symbol has this name, and `entrypoint.c` declares the same signature.
#[unsafe(no_mangle)]
extern "C" fn clustrust_prepare() -> bool {
    memory::ensure(PROTECTION_TABLE_BYTES).map(|()| drop(Robj::from(0))).is_ok()
}

/// Runs `work` under `session`: a list of `threads`, and R's `report(share, lines, stage)`.
pub fn run<T: Send>(
    session: &List,
    work: impl FnOnce(&Run) -> clustrust_core::Result<T> + Send,
) -> Outcome<T> {
    let report: Robj = field(session, "report")?;
    let mut stop = None;
    let poll = |Report { stage, share, lines }| {
        stop = call_r([report.clone(), share.into(), lines.into(), stage.into()]).err();
        stop.is_none()
    };
    let result = supervise(field(session, "threads")?, work, poll);
    stop.map_or_else(|| Ok(result?), Err)
}

// The bytes that processes share, and those under this one's own limits. Infinity is "not known".
#[extendr]
fn rust_available_memory() -> Vec<f64> {
    let both = [memory::shared_bytes_left(), memory::own_bytes_left()];
    both.map(|left| left.map_or(f64::INFINITY, |bytes| bytes as f64)).to_vec()
}

#[extendr]
fn rust_threads_that_fit(wanted: i32) -> i32 {
    threads_that_fit(wanted as usize) as i32
}

#[extendr]
fn rust_available_threads() -> i32 {
    std::thread::available_parallelism().map_or(1, |count| count.get() as i32)
}

#[extendr]
fn rust_available_instructions() -> Vec<String> {
    Instructions::available().iter().map(|set| set.name().to_owned()).collect()
}

#[extendr]
fn rust_choose_instructions(name: &str) -> List {
    reply(|| Ok(Instructions::choose(name)?.name()))
}

extendr_module! {
    mod session;
    fn rust_available_instructions;
    fn rust_available_memory;
    fn rust_available_threads;
    fn rust_choose_instructions;
    fn rust_threads_that_fit;
}
