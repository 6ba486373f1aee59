//! Keeps the rows' entries within a limit, by moving whole batches of them to a file.
//!
//! How many entries the rows need shows only as the run goes. A batch that grows past the limit
//! moves to the file for good, and comes back only for its turn in each iteration.

use super::row::Row;
use crate::run::disk::SharedFile;
use crate::run::memory;
use crate::{Error, Result};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

/// Where the messages may be kept.
#[derive(Debug, Clone)]
pub struct Storage {
    /// The most bytes of working memory.
    pub limit: usize,
    /// The file for what does not fit. Without one, outgrowing the limit is an error.
    pub spill_to: Option<PathBuf>,
}

/// Adjacent rows that are in memory, or in the file, together.
pub(super) struct Batch {
    pub first: usize,
    pub rows: Vec<Row>,
    /// The bytes that are counted as in memory.
    counted: usize,
    span: Option<FileSpan>,
}

struct FileSpan {
    offset: u64,
    used: usize,
    room: usize,
}

impl Batch {
    pub fn new(first: usize, rows: Vec<Row>) -> Self {
        Self { first, rows, counted: 0, span: None }
    }
}

/// Counts the bytes of the batches in memory, and holds the file for the others.
pub(super) struct Spill {
    file: Option<SharedFile>,
    file_end: AtomicU64,
    limit: usize,
    /// What the limit leaves for entries.
    room: usize,
    in_memory: AtomicUsize,
}

impl Spill {
    /// `fixed` is the memory that the run needs whatever is spilled.
    pub fn new(storage: &Storage, fixed: usize) -> Result<Self> {
        let limit = storage.limit;
        // The rest is for batches in transit, and for the gaps that the allocator leaves.
        let room = limit.checked_sub(fixed).ok_or(Error::OverBudget { bytes: limit })? / 5 * 3;
        let file = storage.spill_to.as_deref().map(SharedFile::create).transpose()?;
        Ok(Self { file, file_end: AtomicU64::new(0), limit, room, in_memory: AtomicUsize::new(0) })
    }

    /// Runs `work` on the rows of `batch`, with their entries in memory. `buffer` is scratch space.
    pub fn with_rows(
        &self,
        batch: &mut Batch,
        buffer: &mut Vec<u8>,
        work: impl FnOnce(&mut [Row]) -> Result<()>,
    ) -> Result<()> {
        if let (Some(span), Some(file)) = (&batch.span, &self.file) {
            buffer.clear();
            memory::reserve_exact(buffer, span.used)?;
            buffer.resize(span.used, 0);
            file.read(span.offset, buffer)?;
            let mut bytes = buffer.as_slice();
            batch.rows.iter_mut().try_for_each(|row| row.deserialise(&mut bytes))?;
        }
        work(&mut batch.rows)?;

        let size: usize = batch.rows.iter().map(Row::bytes).sum();
        if batch.span.is_none() {
            let growth = size.saturating_sub(batch.counted);
            batch.counted += growth;
            if growth == 0 || self.in_memory.fetch_add(growth, Relaxed) + growth <= self.room {
                return Ok(());
            }
            self.in_memory.fetch_sub(std::mem::take(&mut batch.counted), Relaxed);
        }
        self.write_batch(batch, size, buffer)
    }

    fn write_batch(&self, batch: &mut Batch, size: usize, buffer: &mut Vec<u8>) -> Result<()> {
        let file = self.file.as_ref().ok_or(Error::OverBudget { bytes: self.limit })?;
        buffer.clear();
        memory::reserve_exact(buffer, size + 32 * batch.rows.len())?;
        batch.rows.iter_mut().for_each(|row| row.serialise(buffer));
        let used = buffer.len();
        let span = batch.span.take().filter(|span| span.room >= used).unwrap_or_else(|| {
            let room = used + used / 2;
            FileSpan { offset: self.file_end.fetch_add(room as u64, Relaxed), used, room }
        });
        file.write(batch.span.insert(FileSpan { used, ..span }).offset, buffer)
    }
}
