use rayon::Yield;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Longer than the serial work between two passes, and short enough to waste little.
const PATIENCE: Duration = Duration::from_micros(500);

/// Keeps the other threads awake between short parallel passes. Left alone they sleep within
/// microseconds, and waking one takes as long as a small pass.
#[derive(Default)]
pub struct Standby {
    /// Shared with the threads for as long as any is waiting.
    waiting: Arc<()>,
}

impl Standby {
    /// Call this before each pass. The threads stand down by themselves once the passes stop.
    pub fn renew(&self) {
        if rayon::current_num_threads() == 1 || Arc::strong_count(&self.waiting) > 1 {
            return;
        }
        let (waiting, leader) = (Arc::clone(&self.waiting), rayon::current_thread_index());
        rayon::spawn_broadcast(move |thread| {
            let _held = &waiting;
            let mut last_work = Instant::now();
            while Some(thread.index()) != leader && last_work.elapsed() < PATIENCE {
                match rayon::yield_now() {
                    Some(Yield::Executed) => last_work = Instant::now(),
                    // On a busy machine, another process can use the time better.
                    _ => step_aside(),
                }
            }
        });
    }
}

/// A slow yield means that this core is shared. The system picks an idle core for a thread only as
/// it wakes, so a short sleep moves this one to any that is free.
fn step_aside() {
    let before = Instant::now();
    std::thread::yield_now();
    if before.elapsed() > PATIENCE / 4 {
        std::thread::sleep(Duration::from_micros(1));
    }
}
