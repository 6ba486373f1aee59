//! What `ulimit -d` and `ulimit -v` leave to this process, and how a run shares that out.

use super::memory::number_after;

/// One part in this many is spare memory, and at most one more goes to threads.
const PARTS: u64 = 8;
/// Enough for the small allocations of any run, and for a library's buffers.
const LEAST_SPARE_BYTES: u64 = 4 << 20;
/// A thread's stack, and the first part of its heap.
pub(super) const THREAD_DATA_BYTES: u64 = 3 << 20;
/// The C library reserves 64 MiB of addresses for each thread's heap.
const THREAD_ADDRESS_BYTES: u64 = THREAD_DATA_BYTES + (64 << 20);

/// The bytes that are left under each limit that is set.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limits {
    data: Option<u64>,
    addresses: Option<u64>,
}

impl Limits {
    /// Only Linux tells.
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
        room.fold(wanted, usize::min).max(1)
    }

    /// Makes new threads share the heaps that exist, if there may be no addresses for another. A
    /// thread that glibc leaves without a heap takes a whole page for each small allocation.
    pub fn share_heaps_if_tight(self) {
        // To align a heap, glibc first asks for twice its size.
        if self.addresses.is_some_and(|left| left < 3 * THREAD_ADDRESS_BYTES) {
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
            let cores = std::thread::available_parallelism().map_or(1, |cores| cores.get() as u64);
            let threads = (cores * per_thread).min(left / PARTS).max(THREAD_DATA_BYTES);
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
    fn a_full_process_has_nothing_to_use() {
        let full = Limits { data: None, addresses: Some(1 << 20) };
        assert_eq!((full.threads(8), full.usable()), (1, Some(0)));
    }
}
