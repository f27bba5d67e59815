//! Advice to Linux about the pages of large buffers. Page faults are most of the time that plain
//! numbers take to load. Other systems get no advice, and are only slower.

/// Memory that is about to be filled.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_os = "linux"), expect(dead_code))]
pub(super) struct Pages {
    address: usize,
    length: usize,
}

impl Pages {
    /// The whole capacity of `items`.
    #[inline]
    pub(super) fn behind<T>(items: &Vec<T>) -> Self {
        Self {
            address: items.as_ptr().addr(),
            length: items.capacity() * size_of::<T>(),
        }
    }

    pub(super) fn of(bytes: &[u8]) -> Self {
        Self {
            address: bytes.as_ptr().addr(),
            length: bytes.len(),
        }
    }

    /// Maps all the pages now, which is quicker than a page fault for each. Any thread may call this.
    #[inline]
    pub(super) fn prefault(self) {
        #[cfg(target_os = "linux")]
        linux::advise(self.address, self.length, libc::MADV_POPULATE_WRITE);
    }

    /// As [`Self::prefault`], unless the allocator has given memory that was used before.
    #[inline]
    pub(super) fn prefault_if_new(self) {
        #[cfg(target_os = "linux")]
        if !linux::ends_in_mapped_page(self.address, self.length) {
            self.prefault();
        }
    }

    /// Asks for huge pages, each several times as quick to get as its small ones, if two would fit.
    #[inline]
    pub(super) fn prefer_huge(self) {
        #[cfg(target_os = "linux")]
        if self.length >= 2 * linux::HUGE_PAGE {
            linux::advise(self.address, self.length, libc::MADV_HUGEPAGE);
        }
    }
}

/// Gives the memory of bytes that are no longer needed back to the system. Any of them may become 0.
pub(crate) fn discard(bytes: &mut [u8]) {
    #[cfg(target_os = "linux")]
    linux::discard(bytes);
    #[cfg(not(target_os = "linux"))]
    let _ = bytes;
}

#[cfg(target_os = "linux")]
mod linux {
    use rustix::param::page_size;

    pub(super) const HUGE_PAGE: usize = 2 << 20;

    /// Only for advice that changes neither what memory holds nor whether it is mapped.
    #[inline]
    pub(super) fn advise(address: usize, length: usize, advice: libc::c_int) {
        let (start, length) = whole_pages(address, length);
        // SAFETY: no program can tell whether such advice was taken, except by its speed.
        unsafe { libc::madvise(std::ptr::without_provenance_mut(start), length, advice) };
    }

    #[inline]
    pub(super) fn ends_in_mapped_page(address: usize, length: usize) -> bool {
        let ((start, length), mut state) = (whole_pages(address, length), 0);
        let last = std::ptr::without_provenance_mut(start + length.saturating_sub(page_size()));
        // SAFETY: this reads no memory, and writes one byte for the one page.
        unsafe { libc::mincore(last, 1, &raw mut state) };
        state & 1 == 1
    }

    pub(super) fn discard(bytes: &mut [u8]) {
        let pointer = bytes.as_mut_ptr();
        let (start, length) = whole_pages(pointer.addr(), bytes.len());
        // SAFETY: the pages lie inside `bytes`, which nothing else can see, and they stay mapped.
        // Whatever they read as afterwards is a valid `u8`.
        unsafe { libc::madvise(pointer.with_addr(start).cast(), length, libc::MADV_DONTNEED) };
    }

    /// The start and the length of the pages that lie wholly inside a range.
    #[inline]
    fn whole_pages(address: usize, length: usize) -> (usize, usize) {
        let page = page_size();
        let start = address.next_multiple_of(page);
        (
            start,
            (address + length).saturating_sub(start) / page * page,
        )
    }
}
