//! Allocation that returns an error instead of aborting.

use bytemuck::Pod;

use super::pages::Pages;
use super::{ByteSize, Error, ErrorKind, Result};

/// The pages of a larger buffer are left to the threads that fill it.
pub(crate) const MOST_PREFAULTED: usize = 4 << 20;

/// For a smaller buffer, the system call would cost more than it saves.
const LEAST_PREFAULTED: usize = 24 << 10;

/// A vector of `count` zeros, to be filled.
#[inline(always)]
pub(crate) fn zeroed<T: Pod>(count: usize) -> Result<Vec<T>> {
    match count.saturating_mul(size_of::<T>()) {
        ..LEAST_PREFAULTED => Ok(vec![T::zeroed(); count]),
        _ => many_zeros(count),
    }
}

fn many_zeros<T: Pod>(count: usize) -> Result<Vec<T>> {
    if count.saturating_mul(size_of::<T>()) < MOST_PREFAULTED {
        let mut items = room_for_many(count)?;
        Pages::behind(&items).prefault_if_new();
        items.resize(count, T::zeroed());
        return Ok(items);
    }
    let items =
        bytemuck::allocation::try_zeroed_vec(count).map_err(|()| out_of_memory::<T>(count))?;
    Pages::behind(&items).prefer_huge();
    Ok(items)
}

/// An empty vector with room for `count` items.
#[inline(always)]
pub(crate) fn with_capacity<T>(count: usize) -> Result<Vec<T>> {
    match count.saturating_mul(size_of::<T>()) {
        ..LEAST_PREFAULTED => Ok(Vec::with_capacity(count)),
        _ => room_for_many(count),
    }
}

fn room_for_many<T>(count: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items
        .try_reserve_exact(count)
        .map_err(|_| out_of_memory::<T>(count))?;
    Pages::behind(&items).prefer_huge();
    Ok(items)
}

/// Makes room for `additional` more items.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, additional: usize) -> Result<()> {
    items
        .try_reserve(additional)
        .map_err(|_| out_of_memory::<T>(items.len().saturating_add(additional)))
}

/// Fails unless this much could be allocated now. For work that grows lists in a way that aborts.
pub(crate) fn require_room(bytes: u64) -> Result<()> {
    let mut room = Vec::<u8>::new();
    reserve(&mut room, usize::try_from(bytes).unwrap_or(usize::MAX))?;
    // An allocation that is never used may be optimised away.
    drop(std::hint::black_box(room));
    Ok(())
}

#[cold]
fn out_of_memory<T>(count: usize) -> Error {
    let size = ByteSize((count as u64).saturating_mul(size_of::<T>() as u64));
    Error::new(
        ErrorKind::Limit,
        format!("out of memory: cannot allocate {size}"),
    )
}
