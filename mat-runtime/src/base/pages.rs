//! Advice to Linux about the pages of large buffers. Page faults are most of the time that plain
//! numbers take to load. Other systems get no advice, and are only slower.

/// Memory that is about to be filled.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_os = "linux"), expect(dead_code))]
pub(crate) struct Pages {
    address: usize,
    length: usize,
}

impl Pages {
    /// All that `items` has room for.
    #[inline]
    pub(super) fn behind<T>(items: &Vec<T>) -> Self {
        Self {
            address: items.as_ptr().addr(),
            length: items.capacity() * size_of::<T>(),
        }
    }

    pub(crate) fn of(bytes: &[u8]) -> Self {
        Self {
            address: bytes.as_ptr().addr(),
            length: bytes.len(),
        }
    }

    /// Maps all the pages now, which is quicker than a page fault for each. Any thread may call this.
    #[inline]
    pub(crate) fn prefault(self) {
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

    /// Asks for huge pages, if there is room for some and they are quick to get.
    #[inline]
    pub(super) fn prefer_huge(self) {
        #[cfg(target_os = "linux")]
        if self.length >= 2 * linux::HUGE_PAGE {
            linux::ask_for_huge_pages(self.address, self.length);
            self.prepare(0, linux::HUGE_PAGE);
        }
    }

    /// Maps the huge pages that start in a part, which is about to be filled. Once one is slow to get,
    /// the rest of the buffer gets small ones.
    pub(crate) fn prepare(self, offset: usize, length: usize) {
        #[cfg(target_os = "linux")]
        if self.length >= 2 * linux::HUGE_PAGE {
            let [start, end] = [offset, offset.saturating_add(length)]
                .map(|offset| self.address + offset.min(self.length));
            linux::time_huge_pages(start..end, self.address, self.length);
        }
        #[cfg(not(target_os = "linux"))]
        let _ = (offset, length);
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
    use std::ops::Range;
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::time::{Duration, Instant};

    pub(super) const HUGE_PAGE: usize = 2 << 20;

    /// A huge page is several times as quick as its 512 small ones, unless the system must first
    /// compact memory, or a virtual machine must fetch it from its host. Then it takes longer than this.
    const SLOW: Duration = Duration::from_millis(1);

    /// After a slow huge page, this many bytes are allocated without trying another.
    const PAUSE: usize = 64 << 20;

    /// What is left of the pause.
    static PAUSED_FOR: AtomicUsize = AtomicUsize::new(0);

    pub(super) fn ask_for_huge_pages(address: usize, length: usize) {
        let pass = |left: usize| (left > 0).then(|| left.saturating_sub(length));
        if (PAUSED_FOR.fetch_update(Ordering::Relaxed, Ordering::Relaxed, pass)).is_err() {
            advise(address, length, libc::MADV_HUGEPAGE);
        }
    }

    /// `part` is of the buffer at `address`.
    pub(super) fn time_huge_pages(part: Range<usize>, address: usize, length: usize) {
        for page in (part.start.next_multiple_of(HUGE_PAGE)..part.end).step_by(HUGE_PAGE) {
            let start = Instant::now();
            advise(page, page_size(), libc::MADV_POPULATE_WRITE);
            if start.elapsed() > SLOW {
                advise(address, length, libc::MADV_NOHUGEPAGE);
                return PAUSED_FOR.store(PAUSE, Ordering::Relaxed);
            }
        }
    }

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

    #[inline]
    fn page_size() -> usize {
        // SAFETY: this only reads a setting, and Linux always has it.
        unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
    }
}
