//! Allocation that returns an error where the process would abort, or be killed.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use std::time::Duration;

use bytemuck::Pod;

use super::pages::Pages;
use super::{ByteSize, Error, ErrorKind, Result, free_memory};

/// The pages of a larger buffer are left to the threads that fill it.
pub(crate) const MOST_PREFAULTED: usize = 4 << 20;

/// For a smaller buffer, the system call would cost more than it saves.
const LEAST_PREFAULTED: usize = 24 << 10;

/// A vector of `count` zeros, to be filled.
#[inline]
pub(crate) fn zeroed<T: Pod>(count: usize) -> Result<Vec<T>> {
    match count.saturating_mul(size_of::<T>()) {
        ..LEAST_PREFAULTED => Ok(vec![T::zeroed(); count]),
        LEAST_PREFAULTED..MOST_PREFAULTED => {
            let mut items = with_capacity(count)?;
            Pages::behind(&items).prefault();
            items.resize(count, T::zeroed());
            Ok(items)
        }
        _ => allocate(count, || bytemuck::allocation::try_zeroed_vec(count).ok()),
    }
}

/// An empty vector with room for `count` items.
#[inline]
pub(crate) fn with_capacity<T>(count: usize) -> Result<Vec<T>> {
    match count.saturating_mul(size_of::<T>()) {
        ..LEAST_PREFAULTED => Ok(Vec::with_capacity(count)),
        _ => allocate(count, || {
            let mut items = Vec::new();
            items.try_reserve_exact(count).ok().map(|()| items)
        }),
    }
}

/// What `try_allocate` gives for `count` items, if the process can have that memory.
fn allocate<T>(count: usize, try_allocate: impl FnOnce() -> Option<Vec<T>>) -> Result<Vec<T>> {
    let bytes = size_of_many::<T>(count);
    // Pages count as used only once they are touched. So a large share of what is free is touched at
    // once, before another thread asks for the same memory.
    let turn = draw(bytes, bytes)?.then(Turn::wait);
    if turn.is_some() {
        draw(bytes, bytes)?;
    }
    let items = try_allocate().ok_or_else(|| refused(bytes))?;
    Pages::behind(&items).prefer_huge();
    if turn.is_some() {
        Pages::behind(&items).prefault();
    }
    Ok(items)
}

/// Makes room for `additional` more items.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, additional: usize) -> Result<()> {
    let count = items.len().saturating_add(additional);
    if count > items.capacity() {
        require_free(size_of_many::<T>(additional.max(items.capacity())))?;
    }
    (items.try_reserve(additional)).map_err(|_| refused(size_of_many::<T>(count)))
}

/// Fails unless this much could be allocated now. For work that grows lists in a way that aborts.
pub(crate) fn require_capacity(bytes: u64) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    reserve(&mut probe, usize::try_from(bytes).unwrap_or(usize::MAX))?;
    // An allocation that is never used may be optimised away.
    drop(std::hint::black_box(probe));
    Ok(())
}

/// Fails if the system says that the process cannot have this much more.
#[inline]
pub(crate) fn require_free(bytes: u64) -> Result<()> {
    draw(bytes, bytes).map(drop)
}

/// As [`require_free`], for `count` things that each take up to `bytes`.
pub(crate) fn require_each(count: usize, bytes: u64) -> Result<()> {
    require_free((count as u64).saturating_mul(bytes))
}

/// Counts memory that is taken in small amounts, whose allocation cannot fail without aborting.
/// Fails while there is still enough left to report that.
#[inline]
pub(crate) fn count_small(bytes: u64) -> Result<()> {
    draw(bytes, 0).map(drop)
}

/// Bytes that may be taken before the system is asked again, since asking reads several files.
static CREDIT: AtomicU64 = AtomicU64::new(4 << 20);

/// Takes `bytes` from the credit. Fails unless `needed` are free, and tells whether that is a large
/// share of what is.
#[inline]
fn draw(bytes: u64, needed: u64) -> Result<bool> {
    let take = |credit: u64| credit.checked_sub(bytes);
    match CREDIT.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take) {
        Ok(_) => Ok(false),
        Err(_) => ask_system(needed),
    }
}

#[cold]
fn ask_system(needed: u64) -> Result<bool> {
    const MOST_CREDIT: u64 = 64 << 20;
    /// Small values take up to several times the bytes that are counted for them.
    const SHARES: u64 = 8;
    let Some(memory) = free_memory::now() else {
        CREDIT.store(u64::MAX, Ordering::Relaxed);
        return Ok(false);
    };
    // For stacks, for the caller to handle the error, and for the allocator: glibc reserves 128 MiB
    // of addresses to grow a thread's heap.
    let spare = (memory.limit / 4).clamp(16 << 20, 128 << 20);
    let usable = memory.free.saturating_sub(spare);
    if needed >= usable {
        let limit = ByteSize(memory.limit);
        let message = match needed {
            0 => format!("out of memory: the process has used nearly all of its {limit}"),
            _ => format!(
                "out of memory: {} more are needed, but the process has only {} of its {limit} left",
                ByteSize(needed),
                ByteSize(usable)
            ),
        };
        return Err(Error::new(ErrorKind::Limit, message).with_remedy("read a part at a time"));
    }
    let credit = ((usable - needed) / SHARES).min(MOST_CREDIT);
    CREDIT.store(credit, Ordering::Relaxed);
    Ok(needed > usable / SHARES)
}

/// The right of one thread to make a large allocation.
struct Turn;

/// The process in which a thread has the turn. A mutex would stay locked in a forked one.
static TURN_TAKEN_IN: AtomicU32 = AtomicU32::new(0);

impl Turn {
    fn wait() -> Self {
        let process = std::process::id();
        while TURN_TAKEN_IN.swap(process, Ordering::Acquire) == process {
            std::thread::sleep(Duration::from_millis(1));
        }
        Self
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        TURN_TAKEN_IN.store(0, Ordering::Release);
    }
}

/// A count of items of `width` bytes that are to be held, unless there are too few addresses.
#[cfg(feature = "v73")]
pub(crate) fn count_of(count: u64, width: usize) -> Result<usize> {
    usize::try_from(count).map_err(|_| refused(count.saturating_mul(width as u64)))
}

fn size_of_many<T>(count: usize) -> u64 {
    (count as u64).saturating_mul(size_of::<T>() as u64)
}

#[cold]
fn refused(bytes: u64) -> Error {
    let message = format!("out of memory: cannot allocate {}", ByteSize(bytes));
    Error::new(ErrorKind::Limit, message).with_remedy("read a part at a time")
}
