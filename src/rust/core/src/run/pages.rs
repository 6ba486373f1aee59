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

/// Asks for huge pages in a large list that is yet to be filled. Each small page costs a fault when
/// it is first written, which takes several times as long as the writing.
#[cfg(target_os = "linux")]
pub(super) fn prefer_huge<T>(items: &mut Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let (start, bytes) = (items.as_mut_ptr().cast::<u8>(), items.capacity() * size_of::<T>());
    let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
    if bytes >= 2 * HUGE_PAGE {
        let whole = (bytes - skipped) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range lies inside the list's allocation, and this advice changes no content.
        unsafe { libc::madvise(start.add(skipped).cast(), whole, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn prefer_huge<T>(_items: &mut Vec<T>) {}
