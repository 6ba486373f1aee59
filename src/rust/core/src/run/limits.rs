//! What `ulimit -d` and `ulimit -v` leave to this process, and how a run shares that out.

use super::system_files::number_after;

/// Of the bytes left, one part in this many is held as spare memory. Threads get at most another.
const PARTS: u64 = 8;
/// Enough for the small allocations of any run, and for a library's buffers.
const LEAST_SPARE_BYTES: u64 = 4 << 20;
/// A thread's stack, and the first part of its heap.
pub(super) const THREAD_DATA_BYTES: u64 = 3 << 20;
/// The C library reserves 64 MiB of addresses for each thread's heap.
const THREAD_ADDRESS_BYTES: u64 = THREAD_DATA_BYTES + (64 << 20);
/// The most threads that a run can have.
const MOST_THREADS: u64 = 256;

/// As many of the `wanted` threads as there is room for. The host asks before it lets a library
/// start threads, since their heaps stay reserved for the rest of the process.
pub fn threads_that_fit(wanted: usize) -> usize {
    let limits = Limits::read();
    limits.share_heaps_if_tight();
    limits.threads(wanted)
}

/// The bytes that are left under each limit that is set.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limits {
    data: Option<u64>,
    addresses: Option<u64>,
}

impl Limits {
    /// Reads the limits on Linux. Other systems report none.
    pub fn read() -> Self {
        let left = |limit, usage| {
            let limit = number_after("/proc/self/limits", limit)?;
            Some(limit.saturating_sub(number_after("/proc/self/status", usage)? * 1024))
        };
        Self {
            data: left("Max data size", "VmData:"),
            addresses: left("Max address space", "VmSize:"),
        }
    }

    /// For each limit, what is left and what a thread takes.
    fn each(self) -> impl Iterator<Item = (u64, u64)> {
        let both = [(self.data, THREAD_DATA_BYTES), (self.addresses, THREAD_ADDRESS_BYTES)];
        both.into_iter().filter_map(|(left, per_thread)| Some((left?, per_thread)))
    }

    pub fn spare_bytes(self) -> Option<usize> {
        self.each().map(|(left, _)| spare_of(left) as usize).min()
    }

    /// As many of the `wanted` threads as there is room for, and at least one.
    pub fn threads(self, wanted: usize) -> usize {
        let room = self.each().map(|(left, per_thread)| (left / PARTS / per_thread) as usize);
        room.fold(wanted.min(MOST_THREADS as usize), usize::min).max(1)
    }

    /// Makes new threads share the existing heaps if one more heap would exceed the threads' part.
    /// The system might refuse that heap, and the thread would then take a page per allocation.
    pub fn share_heaps_if_tight(self) {
        if self.addresses.is_some_and(|left| left / PARTS < THREAD_ADDRESS_BYTES) {
            // SAFETY: this only sets a number, under the allocator's own lock.
            #[cfg(all(target_os = "linux", target_env = "gnu"))]
            unsafe {
                libc::mallopt(libc::M_ARENA_MAX, 1)
            };
        }
    }

    /// The bytes that a run can use, beside its spare memory and its threads.
    pub fn usable(self) -> Option<u64> {
        let usable = |(left, per_thread): (u64, u64)| {
            let threads = (left / PARTS).clamp(THREAD_DATA_BYTES, MOST_THREADS * per_thread);
            left.saturating_sub(spare_of(left) + threads)
        };
        self.each().map(usable).min()
    }
}

fn spare_of(left: u64) -> u64 {
    (left / PARTS).max(LEAST_SPARE_BYTES)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_limit_holds_nothing_back() {
        let none = Limits { data: None, addresses: None };
        assert_eq!((none.spare_bytes(), none.threads(64), none.usable()), (None, 64, None));
    }

    #[test]
    fn the_tighter_limit_decides() {
        let limits = Limits { data: Some(80 << 20), addresses: Some(4 << 30) };
        assert_eq!((limits.spare_bytes(), limits.threads(64)), (Some(10 << 20), 3));
        assert!(limits.usable() < Some(70 << 20));
    }

    #[test]
    fn the_usable_bytes_fit_beside_any_number_of_threads() {
        for left in [1 << 30, 4 << 30, 1 << 40] {
            let limits = Limits { data: None, addresses: Some(left) };
            let threads = limits.threads(usize::MAX) as u64 * THREAD_ADDRESS_BYTES;
            let usable = limits.usable().unwrap();
            assert!(usable >= left / 4 * 3 && usable + threads + spare_of(left) <= left);
        }
    }

    #[test]
    fn a_full_process_has_nothing_to_use() {
        let full = Limits { data: None, addresses: Some(1 << 20) };
        assert_eq!((full.threads(8), full.usable()), (1, Some(0)));
    }
}
