//! Similarities that are read from a file as they are needed.

use super::{BlockVisitor, Source, read_block_by_row};
use crate::run::disk::SharedFile;
use crate::run::memory;
use crate::{Error, Result};
use std::path::Path;

/// A square matrix in a file: little-endian floats, row by row, with no header.
pub struct FileMatrix {
    file: SharedFile,
    size: usize,
    /// The bytes of a number: 4 or 8.
    width: usize,
    /// The columns in use.
    columns: Vec<u32>,
}

impl FileMatrix {
    /// Opens a matrix of `single` or double precision, to use these `columns` or else all.
    pub fn open(path: &Path, size: usize, single: bool, columns: Option<Vec<u32>>) -> Result<Self> {
        let (file, width) = (SharedFile::open(path)?, if single { 4 } else { 8 });
        if file.bytes()? != (size * size * width) as u64 {
            let text = format!("{} does not hold {size} x {size} similarities.", path.display());
            return Err(Error::Invalid(text));
        }
        let columns = columns.map_or_else(|| memory::collect(0..size as u32), Ok)?;
        Ok(Self { file, size, width, columns })
    }

    fn offset(&self, row: usize, column: u32) -> u64 {
        ((row * self.size + column as usize) * self.width) as u64
    }

    /// The number at the start of `bytes`.
    fn decode(&self, bytes: &[u8]) -> f64 {
        match self.width {
            4 => bytes.first_chunk().map_or(f64::NAN, |&bytes| f32::from_le_bytes(bytes).into()),
            _ => bytes.first_chunk().map_or(f64::NAN, |&bytes| f64::from_le_bytes(bytes)),
        }
    }
}

impl Source for FileMatrix {
    fn shape(&self) -> (usize, usize) {
        (self.size, self.columns.len())
    }

    /// Single values are read only from rows that were read whole before, so a failure is a fault
    /// of the system, and is not passed off as a forbidden pair.
    fn value(&self, row: usize, column: usize) -> f64 {
        let bytes = &mut [0; 8][..self.width];
        let outcome = self.file.read(self.offset(row, self.columns[column]), bytes);
        outcome.unwrap_or_else(|error| panic!("{error}"));
        self.decode(bytes)
    }

    fn read_block(&self, rows: &[u32], columns: &[u32], visit: &mut BlockVisitor) -> Result<()> {
        /// One call to the system takes about as long as copying this many bytes.
        const BYTES_PER_CALL: usize = 4096;
        let mut bytes = memory::filled(0, self.size * self.width)?;
        let reads_whole = bytes.len() < BYTES_PER_CALL * columns.len();
        let read = |row, out: &mut [f64]| {
            if reads_whole {
                self.file.read(self.offset(row, 0), &mut bytes)?;
            }
            for (out, &column) in out.iter_mut().zip(columns) {
                let column = self.columns[column as usize];
                let cell = &mut bytes[column as usize * self.width..][..self.width];
                if !reads_whole {
                    self.file.read(self.offset(row, column), cell)?;
                }
                *out = self.decode(cell);
            }
            Ok(())
        };
        read_block_by_row(rows, columns.len(), read, visit)
    }

    fn read(&self, rows: &[u32], out: &mut [f64]) -> Result<()> {
        let mut bytes = memory::filled(0, self.size * self.width)?;
        for (&row, out) in rows.iter().zip(out.chunks_exact_mut(self.columns.len())) {
            self.file.read(self.offset(row as usize, 0), &mut bytes)?;
            for (out, &column) in out.iter_mut().zip(&self.columns) {
                *out = self.decode(&bytes[column as usize * self.width..]);
            }
        }
        Ok(())
    }
}
