//! How much memory there is, and allocation that fails without aborting the process.

use super::control_groups;
use super::limits::Limits;
use super::pages::prefer_huge;
use super::spare::without_spare;
use super::system_files::number_after;
use crate::{Error, Result};
use rayon::prelude::*;

/// An empty vector with room for `capacity` items.
pub fn reserved<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    reserve(&mut items, capacity)?;
    prefer_huge(&mut items);
    Ok(items)
}

/// Makes room for `more` items, and perhaps for later ones.
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    without_spare(|| items.try_reserve(more)).map_err(|_| refused::<T>(more))
}

pub fn reserve_exact<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    without_spare(|| items.try_reserve_exact(more)).map_err(|_| refused::<T>(more))
}

/// Appends to a list that grows with the length of a run, which no estimate covers.
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    if items.len() == items.capacity() {
        reserve(items, items.len().max(1))?;
    }
    items.push(item);
    Ok(())
}

fn refused<T>(items: usize) -> Error {
    Error::OutOfMemory { bytes: items.saturating_mul(size_of::<T>()) }
}

pub fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = reserved(len)?;
    items.resize(len, value);
    Ok(items)
}

/// A list of zeros. If it is large, each page takes memory only once it is written.
pub fn zeroed<T: bytemuck::Zeroable>(len: usize) -> Result<Vec<T>> {
    let mut items =
        without_spare(|| bytemuck::try_zeroed_vec(len)).map_err(|()| refused::<T>(len))?;
    prefer_huge(&mut items);
    Ok(items)
}

/// As [`filled`], on all threads. The first write to each page takes most of the time.
pub fn filled_in_parallel<T: Clone + Send>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = reserved(len)?;
    items.par_extend(rayon::iter::repeat_n(value, len).with_min_len(1 << 16));
    Ok(items)
}

/// Collects an iterator into a vector that is reserved for the upper bound of its size hint.
pub fn collect<T>(items: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let (least, most) = items.size_hint();
    let mut all = reserved(most.unwrap_or(least))?;
    all.extend(items);
    Ok(all)
}

/// Fails unless this many bytes could be allocated now. It goes before a step whose allocations
/// cannot report a failure, and touches no memory.
pub fn ensure(bytes: usize) -> Result<()> {
    // The compiler would drop an allocation that is never used.
    let mut block = Vec::<u8>::new();
    reserve(&mut block, bytes).map(|()| drop(std::hint::black_box(block)))
}

/// The bytes that are free on the machine and in its control groups, which other processes share.
/// This works only on Linux. Elsewhere, the host has to ask the system.
pub fn shared_bytes_left() -> Option<u64> {
    let machine = number_after("/proc/meminfo", "MemAvailable:").map(|kb| kb * 1024);
    machine.into_iter().chain(control_groups::bytes_left()).min()
}

/// The bytes that a run can use under `ulimit -d` and `ulimit -v`, which are set per process.
pub fn own_bytes_left() -> Option<u64> {
    Limits::read().usable()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_impossible_allocation_is_an_error() {
        let bytes = usize::MAX / 4;
        assert_eq!(filled(0u8, bytes), Err(Error::OutOfMemory { bytes }));
    }
}
