//! Spare memory, for the allocations that cannot report a failure: clones, collects, and those of
//! libraries. Rust aborts the process when one of them is refused.
//!
//! Under `ulimit`, a run holds some memory back. When the system refuses an allocation, that memory
//! is released and the allocation is tried again, and the run stops at its next check. This absorbs
//! only as much as was held, so a large step must still reserve its memory, or ask for it first.

use super::limits::THREAD_DATA_BYTES;
use super::pages::Pages;
use crate::{Error, Result};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

static SPARE: Mutex<Option<Pages>> = Mutex::new(None);
/// The size of the spare memory of the current run, or 0.
static HELD_BYTES: AtomicUsize = AtomicUsize::new(0);
/// The size of the allocation that used up the spare memory, or 0.
static REFUSED_BYTES: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static CAN_FAIL: Cell<bool> = const { Cell::new(false) };
}

/// Holds the spare memory until it is dropped. R makes one call at a time, so there is only one.
pub(super) struct Spare(());

impl Spare {
    pub fn hold(bytes: usize) -> Result<Self> {
        let pages = Pages::map(bytes).ok_or(Error::OutOfMemory { bytes })?;
        *SPARE.lock().unwrap_or_else(PoisonError::into_inner) = Some(pages);
        HELD_BYTES.store(bytes, Relaxed);
        Ok(Self(()))
    }
}

impl Drop for Spare {
    fn drop(&mut self) {
        HELD_BYTES.store(0, Relaxed);
        release();
        REFUSED_BYTES.store(0, Relaxed);
    }
}

/// The lock makes other threads that were refused wait until the memory is free.
fn release() {
    *SPARE.lock().unwrap_or_else(PoisonError::into_inner) = None;
}

/// Whether an allocation of this size that cannot report a failure is safe to try.
pub(crate) fn can_absorb(bytes: usize) -> bool {
    let held = HELD_BYTES.load(Relaxed);
    held == 0 || held >= bytes
}

/// The size of the allocation that used up the spare memory, if one has.
pub(super) fn refused_bytes() -> Option<usize> {
    Some(REFUSED_BYTES.load(Relaxed)).filter(|&bytes| bytes > 0)
}

/// Fails if a `ulimit` leaves no room to start threads. The C library aborts when a new one cannot
/// allocate.
pub(super) fn ensure_threads(count: usize) -> Result<()> {
    let bytes = count * THREAD_DATA_BYTES as usize;
    let fits = HELD_BYTES.load(Relaxed) == 0 || Pages::map(bytes).is_some();
    fits.then_some(()).ok_or(Error::OutOfMemory { bytes })
}

/// Runs an allocation that reports its own failure, so a refusal does not release the spare memory.
pub(super) fn without_spare<T>(allocate: impl FnOnce() -> T) -> T {
    CAN_FAIL.set(true);
    let result = allocate();
    CAN_FAIL.set(false);
    result
}

/// The system's allocator, which falls back on the spare memory. The host installs it.
pub struct SpareAllocator;

#[inline]
fn with_retry(bytes: usize, allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let block = allocate();
    if !block.is_null() || HELD_BYTES.load(Relaxed) == 0 || CAN_FAIL.get() {
        return block;
    }
    REFUSED_BYTES.fetch_max(bytes, Relaxed);
    release();
    allocate()
}

// SAFETY: every block comes from `System` and goes back to it, with the caller's own arguments.
// Nothing here unwinds or allocates, and nothing allocates while `SPARE` is locked.
unsafe impl GlobalAlloc for SpareAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller makes the same promises to us as we do to `System`.
        with_retry(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        with_retry(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        // SAFETY: as in `alloc`. A failed attempt leaves `block` as it was, so it can be repeated.
        with_retry(bytes, || unsafe { System.realloc(block, layout, bytes) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}
