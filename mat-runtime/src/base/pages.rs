//! Advice to Linux about the pages of large buffers. Page faults are most of the time that plain
//! numbers take to load. Other systems get no advice, and are only slower.

#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 2 << 20;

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
    pub(super) fn prefault(self) {
        #[cfg(target_os = "linux")]
        self.advise(libc::MADV_POPULATE_WRITE);
    }

    /// Asks for huge pages, each several times as quick to get as its small ones, if two would fit.
    pub(super) fn prefer_huge(self) {
        #[cfg(target_os = "linux")]
        if self.length >= 2 * HUGE_PAGE {
            self.advise(libc::MADV_HUGEPAGE);
        }
    }

    /// Only for advice that changes neither what memory holds nor whether it is mapped.
    #[cfg(target_os = "linux")]
    fn advise(self, advice: libc::c_int) {
        let (start, length) = self.whole();
        // SAFETY: no program can tell whether such advice was taken, except by its speed.
        unsafe { libc::madvise(std::ptr::without_provenance_mut(start), length, advice) };
    }

    /// The start and the length of the pages that lie wholly inside.
    #[cfg(target_os = "linux")]
    fn whole(self) -> (usize, usize) {
        let page = rustix::param::page_size();
        let start = self.address.next_multiple_of(page);
        let length = (self.address + self.length).saturating_sub(start);
        (start, length / page * page)
    }
}

/// Gives the memory of bytes that are no longer needed back to the system. Any of them may become 0.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub(crate) fn discard(bytes: &mut [u8]) {
    #[cfg(target_os = "linux")]
    {
        let (start, length) = Pages::of(bytes).whole();
        let pointer = bytes.as_mut_ptr().with_addr(start);
        // SAFETY: the pages lie inside `bytes`, which nothing else can see, and they stay mapped.
        // Whatever they read as afterwards is a valid `u8`.
        unsafe { libc::madvise(pointer.cast(), length, libc::MADV_DONTNEED) };
    }
}
