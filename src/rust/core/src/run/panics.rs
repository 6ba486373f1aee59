//! Turns panics into errors that say where they happened, and keeps them off the console.

use crate::Error;
use std::any::Any;
use std::cell::Cell;
use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// Every thread of a pool can panic before the first panic is caught.
const MOST_RECORDS: usize = 256;

/// Only the hook is told where a panic happened, and another thread may be the one to catch it.
struct Record {
    message: String,
    place: String,
}

static RECORDS: Mutex<VecDeque<Record>> = Mutex::new(VecDeque::new());

thread_local! {
    static IS_QUIET: Cell<bool> = const { Cell::new(false) };
}

/// Turns a panic in `work` into an error value.
pub fn catch_panic<T, E: From<Error>>(work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);
    let was_quiet = IS_QUIET.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_QUIET.set(was_quiet);
    result.unwrap_or_else(|payload| Err(Error::Internal(with_place(message(&*payload))).into()))
}

/// Keeps this thread's panics off the console. They must all reach a [`catch_panic`].
pub(super) fn silence_panics() {
    IS_QUIET.set(true);
}

/// A panic that nothing will catch is still printed.
fn install_hook() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !IS_QUIET.get() {
            print(panic);
        } else if let Some(place) = panic.location() {
            let (message, place) = (message(panic.payload()).to_owned(), place.to_string());
            let mut records = records();
            records.truncate(MOST_RECORDS - 1);
            records.push_front(Record { message, place });
        }
    }));
}

fn records() -> MutexGuard<'static, VecDeque<Record>> {
    RECORDS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn message(payload: &(dyn Any + Send)) -> &str {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("unknown panic")
}

fn with_place(message: &str) -> String {
    match records().iter().find(|record| record.message == message) {
        Some(Record { place, .. }) => format!("{message} (at {place})"),
        None => message.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Result;
    use crate::run::{run_uninterruptible, supervise};

    fn fail(message: &str) -> Result<()> {
        // An assertion that fails gives another message, which the test then rejects.
        assert!(IS_QUIET.get());
        panic!("{message}")
    }

    #[test]
    fn a_panic_on_any_thread_is_quiet_and_says_where_it_happened() {
        let in_pool = |_: &_| rayon::broadcast(|_| fail("in the pool")).remove(0);
        let in_library = |_: &_| run_uninterruptible(usize::MAX, 0, || fail("in a library"));
        let results = [
            ("in the caller", catch_panic(|| fail("in the caller"))),
            ("in the pool", supervise(3, in_pool, |_| true)),
            ("in a library", supervise(1, in_library, |_| true)),
        ];
        for (message, result) in results {
            let Err(Error::Internal(text)) = result else { panic!("{message}: {result:?}") };
            assert!(text.starts_with(&format!("{message} (at {}:", file!())), "{text}");
        }
        assert!(!IS_QUIET.get());
    }
}
