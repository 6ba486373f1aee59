//! The memory that Linux's control groups leave: the limit of a container, or of a scheduler's job.

use super::system_files::{number_after, number_in};
use std::fs::read_to_string;
use std::path::Path;

/// Version 1 writes "no limit" as a number above this.
const NO_LIMIT: u64 = 1 << 60;

/// Where one version of control groups keeps its numbers.
struct Version {
    limit_files: &'static [&'static str],
    /// The keys in `memory.stat` of limits that come from parents, which a container cannot see.
    limit_keys: &'static [&'static str],
    usage_file: &'static str,
    /// The keys in `memory.stat` of what the kernel drops when memory is needed. The totals `file`
    /// and `cache` would include shared memory, which it cannot drop.
    cache_keys: &'static [&'static str],
}

const VERSION_1: Version = Version {
    limit_files: &["memory.limit_in_bytes"],
    limit_keys: &["hierarchical_memory_limit "],
    usage_file: "memory.usage_in_bytes",
    cache_keys: &["total_active_file ", "total_inactive_file "],
};

const VERSION_2: Version = Version {
    // Above `memory.high`, the kernel slows a process almost to a halt.
    limit_files: &["memory.max", "memory.high"],
    limit_keys: &[],
    usage_file: "memory.current",
    cache_keys: &["active_file ", "inactive_file ", "slab_reclaimable "],
};

/// The bytes that are left under the tightest limit on this process, if there is one.
pub(super) fn bytes_left() -> Option<u64> {
    least_left(&read_to_string("/proc/self/cgroup").ok()?, Path::new("/sys/fs/cgroup"))
}

/// `groups` has a line `id:controllers:path` for each hierarchy under `root`.
fn least_left(groups: &str, root: &Path) -> Option<u64> {
    let left_along = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let version = match controllers {
            "" => &VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => &VERSION_1,
            _ => return None,
        };
        let levels = Path::new(group.trim_start_matches('/')).ancestors();
        levels.filter_map(|level| group_left(&root.join(controllers).join(level), version)).min()
    };
    groups.lines().filter_map(left_along).min()
}

fn group_left(folder: &Path, version: &Version) -> Option<u64> {
    let number = |file: &str| number_after(folder.join(file), "");
    let limits = version.limit_files.iter().filter_map(|file| number(file));
    let statistics = read_to_string(folder.join("memory.stat")).unwrap_or_default();
    let inherited = version.limit_keys.iter().filter_map(|key| number_in(&statistics, key));
    let limit = limits.chain(inherited).min().filter(|&limit| limit < NO_LIMIT)?;
    let cache = version.cache_keys.iter().filter_map(|key| number_in(&statistics, key)).sum();
    let held = number(version.usage_file).unwrap_or(0).saturating_sub(cache);
    Some(limit.saturating_sub(held))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    fn left(groups: &str, files: &[(&str, &str)]) -> Option<u64> {
        static TREES: AtomicUsize = AtomicUsize::new(0);
        let name = format!("clustrust-{}-{}", std::process::id(), TREES.fetch_add(1, Relaxed));
        let root = std::env::temp_dir().join(name);
        for (path, text) in files {
            let path = root.join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let left = least_left(groups, &root);
        std::fs::remove_dir_all(root).unwrap();
        left
    }

    #[test]
    fn cached_files_are_free_and_shared_memory_is_not() {
        let statistics = "anon 100\nfile 850\nshmem 50\ninactive_file 200\nactive_file 600\n\
                          slab_reclaimable 30\n";
        let files =
            [("memory.max", "1000\n"), ("memory.current", "980\n"), ("memory.stat", statistics)];
        assert_eq!(left("0::/\n", &files), Some(850));
    }

    #[test]
    fn the_lower_of_max_and_high_is_the_limit() {
        let under = |max, high| {
            left("0::/\n", &[("memory.max", max), ("memory.high", high), ("memory.current", "100")])
        };
        assert_eq!(under("1000\n", "600\n"), Some(500));
        assert_eq!(under("max\n", "600\n"), Some(500));
        assert_eq!(under("400\n", "600\n"), Some(300));
        assert_eq!(under("max\n", "50\n"), Some(0));
        assert_eq!(under("max\n", "max\n"), None);
    }

    #[test]
    fn a_parent_limits_its_children() {
        let files = [
            ("job/memory.high", "500"),
            ("job/memory.current", "400"),
            ("job/step/memory.max", "1000"),
            ("job/step/memory.current", "10"),
        ];
        assert_eq!(left("0::/job/step\n", &files), Some(100));
    }

    #[test]
    fn version_1_tells_the_limit_of_a_parent_that_cannot_be_seen() {
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/memory.usage_in_bytes", "300"),
            ("memory/memory.stat", "cache 0\nhierarchical_memory_limit 1000\n"),
        ];
        assert_eq!(left("4:memory:/pod/container\n", &files), Some(700));
    }

    #[test]
    fn version_1_counts_the_cache_of_the_whole_hierarchy() {
        let statistics = "active_file 1\ntotal_inactive_file 200\ntotal_active_file 300\n";
        let under = |limit| {
            let files = [
                ("cpu,memory/memory.limit_in_bytes", limit),
                ("cpu,memory/memory.usage_in_bytes", "900"),
                ("cpu,memory/memory.stat", statistics),
            ];
            // A container sees its own group at the root, whatever its path on the host.
            left("5:pids:/\n4:cpu,memory:/docker/abc\n0::/\n", &files)
        };
        assert_eq!(under("1000"), Some(600));
        assert_eq!(under("9223372036854771712"), None);
    }
}
