//! Files that several threads read and write at once, each at its own place.

use crate::{Error, Result};
use std::fs::{File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

pub struct SharedFile {
    file: File,
    path: PathBuf,
}

impl SharedFile {
    pub fn open(path: &Path) -> Result<Self> {
        Self::with(OpenOptions::new().read(true), path)
    }

    /// Starts an empty file. Removing it is up to the caller.
    pub fn create(path: &Path) -> Result<Self> {
        Self::with(OpenOptions::new().read(true).write(true).create(true).truncate(true), path)
    }

    fn with(options: &OpenOptions, path: &Path) -> Result<Self> {
        let file = options.open(path).map_err(|cause| failure("open", path, cause))?;
        Ok(Self { file, path: path.to_owned() })
    }

    pub fn bytes(&self) -> Result<u64> {
        Ok(self.file.metadata().map_err(|cause| failure("read", &self.path, cause))?.len())
    }

    pub fn read(&self, offset: u64, out: &mut [u8]) -> Result<()> {
        read_at(&self.file, offset, out).map_err(|cause| failure("read", &self.path, cause))
    }

    pub fn write(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        write_at(&self.file, offset, bytes).map_err(|cause| failure("write", &self.path, cause))
    }
}

fn failure(action: &str, path: &Path, cause: io::Error) -> Error {
    Error::Invalid(format!("Could not {action} {}: {cause}.", path.display()))
}

#[cfg(unix)]
fn read_at(file: &File, offset: u64, out: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, out, offset)
}

#[cfg(unix)]
fn write_at(file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
}

#[cfg(windows)]
fn read_at(file: &File, offset: u64, out: &mut [u8]) -> io::Result<()> {
    use std::os::windows::fs::FileExt;
    transfer(out.len(), |done| file.seek_read(&mut out[done..], offset + done as u64))
}

#[cfg(windows)]
fn write_at(file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    use std::os::windows::fs::FileExt;
    transfer(bytes.len(), |done| file.seek_write(&bytes[done..], offset + done as u64))
}

#[cfg(windows)]
fn transfer(len: usize, mut some: impl FnMut(usize) -> io::Result<usize>) -> io::Result<()> {
    let mut done = 0;
    while done < len {
        match some(done)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            more => done += more,
        }
    }
    Ok(())
}
