//! Reads the numbers that Linux publishes under `/proc` and `/sys`.

use std::path::Path;

/// The first word after `key`, on the first line of the file that starts with it.
pub(super) fn number_after(file: impl AsRef<Path>, key: &str) -> Option<u64> {
    number_in(&std::fs::read_to_string(file).ok()?, key)
}

pub(super) fn number_in(text: &str, key: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}
