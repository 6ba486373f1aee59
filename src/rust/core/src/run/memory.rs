//! How much memory there is, and allocation that fails without aborting the process.

use super::limits::Limits;
use super::spare::without_spare;
use crate::{Error, Result};
use std::fs::read_to_string;
use std::path::Path;

/// An empty vector with room for `capacity` items.
pub fn reserved<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    reserve(&mut items, capacity)?;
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

/// Fails unless this many bytes could be allocated now. It goes before a step whose allocations
/// cannot report a failure, and touches no memory.
pub fn ensure(bytes: usize) -> Result<()> {
    // The compiler would drop an allocation that is never used.
    reserved::<u8>(bytes).map(|block| drop(std::hint::black_box(block)))
}

/// The bytes that a run can still allocate, under the limits of the machine, its control groups,
/// `ulimit -d` and `ulimit -v`. Only Linux tells.
pub fn available() -> Option<u64> {
    let machine = number_after("/proc/meminfo", "MemAvailable:").map(|kb| kb * 1024);
    let limits = [machine, Limits::read().usable(), control_group_left()];
    limits.into_iter().flatten().min()
}

fn control_group_left() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let left_along = |line: &str| {
        let (controller, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, files) = match controller {
            "" => ("/sys/fs/cgroup", GROUP_FILES_V2),
            "memory" => ("/sys/fs/cgroup/memory", GROUP_FILES_V1),
            _ => return None,
        };
        let group = Path::new(group.trim_start_matches('/'));
        let levels = group.ancestors().map(|level| Path::new(root).join(level));
        levels.filter_map(|level| group_left(&level, files)).min()
    };
    groups.lines().filter_map(left_along).min()
}

/// The file with the limit, the file with the usage, and the key of the reclaimable cache.
type GroupFiles = [&'static str; 3];
const GROUP_FILES_V2: GroupFiles = ["memory.max", "memory.current", "inactive_file "];
const GROUP_FILES_V1: GroupFiles =
    ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file "];

fn group_left(folder: &Path, [limit, usage, cache]: GroupFiles) -> Option<u64> {
    let limit = number_after(folder.join(limit), "")?;
    let usage = number_after(folder.join(usage), "")?;
    let cache = number_after(folder.join("memory.stat"), cache).unwrap_or(0);
    Some(limit.saturating_sub(usage.saturating_sub(cache)))
}

/// The first word after `key`, on the first line of the file that starts with it.
pub(super) fn number_after(file: impl AsRef<Path>, key: &str) -> Option<u64> {
    let text = read_to_string(file).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_impossible_allocation_is_an_error() {
        let bytes = usize::MAX / 4;
        assert_eq!(filled(0u8, bytes), Err(Error::OutOfMemory { bytes }));
    }

    #[test]
    fn a_group_has_its_limit_less_what_cannot_be_reclaimed() {
        let folder = std::env::temp_dir().join(format!("clustrust-{}", std::process::id()));
        std::fs::create_dir_all(&folder).unwrap();
        let write = |name, text| std::fs::write(folder.join(name), text).unwrap();
        write("memory.current", "700\n");
        write("memory.stat", "anon 400\ninactive_file 200\n");
        write("memory.max", "1000\n");
        assert_eq!(group_left(&folder, GROUP_FILES_V2), Some(500));
        write("memory.max", "max\n");
        assert_eq!(group_left(&folder, GROUP_FILES_V2), None);
        std::fs::remove_dir_all(folder).unwrap();
    }
}
