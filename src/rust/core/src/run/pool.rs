//! A thread pool that lives for one call: one inherited through `fork()` would have no threads.

use crate::{Error, Result};
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use std::io;
use std::thread::JoinHandle;

pub(super) struct Pool {
    pub rayon: ThreadPool,
    /// Dropped after `rayon`, which tells the threads to end.
    _threads: Threads,
}

/// Waits for its threads when dropped. The C library hands a thread's heap on only once the thread
/// is gone, so the next call would otherwise reserve addresses for more heaps.
#[derive(Default)]
struct Threads(Vec<JoinHandle<()>>);

impl Drop for Threads {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| _ = thread.join());
    }
}

impl Pool {
    /// Starts `count` threads through `spawn`, or fewer if the system refuses that many, as it does
    /// under `ulimit -u` or a container's limit on processes.
    pub fn start(
        mut count: usize,
        mut spawn: impl FnMut(ThreadBuilder) -> io::Result<JoinHandle<()>>,
    ) -> Result<Self> {
        loop {
            let mut threads = Threads::default();
            let keep = |thread| spawn(thread).map(|handle| threads.0.push(handle));
            let built = ThreadPoolBuilder::new().num_threads(count).spawn_handler(keep).build();
            match built {
                Ok(rayon) => return Ok(Self { rayon, _threads: threads }),
                Err(cause) if count == 1 => {
                    return Err(Error::Invalid(format!("Could not start a thread: {cause}.")));
                }
                // The other half is left for libraries, and for the user's other programs.
                Err(_) => count = (threads.0.len() / 2).max(1),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Arc;

    /// The size of a pool of 32, where the system allows `most` threads at once.
    fn size_under(most: usize) -> Result<usize> {
        let alive = Arc::new(());
        let spawn = |thread: ThreadBuilder| {
            if Arc::strong_count(&alive) > most {
                return Err(io::ErrorKind::WouldBlock.into());
            }
            let counted = Arc::clone(&alive);
            std::thread::Builder::new().spawn(move || {
                thread.run();
                drop(counted);
            })
        };
        let size = Pool::start(32, spawn).map(|pool| pool.rayon.current_num_threads());
        assert_eq!(Arc::strong_count(&alive), 1, "a thread outlived its pool");
        size
    }

    #[test]
    fn a_pool_makes_do_with_the_threads_that_it_can_get() {
        assert_eq!([32, 9, 1].map(size_under), [Ok(32), Ok(4), Ok(1)]);
        assert!(matches!(size_under(0), Err(Error::Invalid(_))));
    }
}
