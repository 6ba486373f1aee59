use super::standby::Standby;
use std::time::{Duration, Instant};

/// A way is timed over at least this long, and this many passes.
const LEAST_TIME: Duration = Duration::from_millis(1);
const LEAST_PASSES: usize = 3;
/// The slower way gets another trial after this many timings of the quicker.
const TIMINGS_PER_TRIAL: usize = 24;
/// A pass this long gains from threads on any machine.
const LONG_PASS: Duration = Duration::from_millis(20);

/// Decides, by timing both ways, whether a pass that is repeated is shared between threads. Moving
/// a short pass's data between cores can cost more than its work, by an amount that depends on the
/// machine and its load. The result of a pass must not depend on the choice.
#[derive(Default)]
pub struct Sharing {
    standby: Standby,
    alone: bool,
    /// During a trial: the seconds per unit of work that it has to beat.
    to_beat: Option<f64>,
    timings_left: usize,
    timing: Timing,
}

#[derive(Default)]
struct Timing {
    passes: usize,
    time: Duration,
    work: usize,
}

impl Sharing {
    /// Runs `pass`, whose size is `work`, and tells it whether to use the other threads.
    pub fn run<T>(&mut self, work: usize, pass: impl FnOnce(bool) -> T) -> T {
        if rayon::current_num_threads() == 1 {
            return pass(false);
        }
        if !self.alone {
            self.standby.renew();
        }
        let started = Instant::now();
        let result = pass(!self.alone);
        self.record(work, started.elapsed());
        result
    }

    fn record(&mut self, work: usize, time: Duration) {
        let timing = &mut self.timing;
        timing.passes += 1;
        // The first pass may have had to move its data.
        if timing.passes > 1 {
            (timing.time, timing.work) = (timing.time + time, timing.work + work);
        }
        if timing.passes < LEAST_PASSES || timing.time < LEAST_TIME {
            return;
        }
        let Timing { passes, time, work } = std::mem::take(timing);
        let cost = time.as_secs_f64() / work as f64;
        if let Some(to_beat) = self.to_beat.take() {
            self.alone ^= cost > to_beat;
            self.timings_left = TIMINGS_PER_TRIAL;
        } else if self.timings_left > 0 {
            self.timings_left -= 1;
        } else if self.alone || time < LONG_PASS * passes as u32 {
            (self.alone, self.to_beat) = (!self.alone, Some(cost));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share_alone(shared: u64, alone: u64) -> f64 {
        let mut sharing = Sharing::default();
        let pass = |_: &usize| {
            sharing.record(1, Duration::from_micros(if sharing.alone { alone } else { shared }));
            sharing.alone
        };
        (0..10_000).filter(pass).count() as f64 / 10_000.0
    }

    #[test]
    fn most_passes_go_the_quicker_way_and_long_ones_are_always_shared() {
        assert!(share_alone(100, 190) < 0.1);
        assert!(share_alone(300, 190) > 0.9);
        assert_eq!(share_alone(50_000, 90_000), 0.0);
    }
}
