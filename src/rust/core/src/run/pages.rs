//! Memory that comes straight from the system, and goes straight back. A freed block of the C
//! library's may stay in one thread's heap, where it is of no use to the others.

/// Untouched pages, which count against `ulimit` and take no physical memory.
#[cfg(target_os = "linux")]
pub(super) struct Pages {
    address: usize,
    bytes: usize,
}

#[cfg(target_os = "linux")]
impl Pages {
    pub fn map(bytes: usize) -> Option<Self> {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping, at an address that the system picks, overlaps nothing.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), bytes, access, kind, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Self { address: start.addr(), bytes })
    }
}

#[cfg(target_os = "linux")]
impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: this is exactly the mapping of `map`, and nothing else knows its address.
        unsafe { libc::munmap(std::ptr::without_provenance_mut(self.address), self.bytes) };
    }
}

/// The limits are read only on Linux, so other systems hold no pages.
#[cfg(not(target_os = "linux"))]
pub(super) enum Pages {}

#[cfg(not(target_os = "linux"))]
impl Pages {
    pub fn map(_bytes: usize) -> Option<Self> {
        None
    }
}
