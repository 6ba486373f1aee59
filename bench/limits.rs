//! Measures what this machine allows: vector arithmetic, streaming reads and scattered reads.
//! It is built for this processor alone, by `make limits`.

use std::hint::black_box;
use std::time::Instant;

/// Enough independent sums to hide the latency of an addition.
const LANES: usize = 96;

/// The best of several rates, in billions a second. `work` returns how much it did.
fn rate(threads: usize, work: impl Fn(usize) -> usize + Sync) -> f64 {
    let once = |_| {
        let (started, work) = (Instant::now(), &work);
        let done: usize = std::thread::scope(|scope| {
            let running: Vec<_> =
                (0..threads).map(|thread| scope.spawn(move || work(thread))).collect();
            running.into_iter().map(|thread| thread.join().expect("no work panics")).sum()
        });
        done as f64 / started.elapsed().as_secs_f64() / 1e9
    };
    (0..5).map(once).fold(0.0, f64::max)
}

/// Returns the operations done; a fused multiply-add is two.
fn multiply_and_add() -> usize {
    const ROUNDS: usize = 10_000_000;
    let (mut sums, factor) = (black_box([1.0_f64; LANES]), black_box(0.5));
    for _ in 0..ROUNDS {
        sums.iter_mut().for_each(|sum| *sum = sum.mul_add(factor, factor));
    }
    black_box(sums);
    2 * LANES * ROUNDS
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([u64; 8]);

/// Reads the lines that `order` names, and returns the bytes read.
fn read(lines: &[Line], order: impl Iterator<Item = usize> + Clone) -> usize {
    let rounds = (1 << 23) / lines.len() + 1;
    let mut sums = [0_u64; 8];
    for _ in 0..rounds {
        for line in order.clone().map(|at| &black_box(lines)[at]) {
            sums = std::array::from_fn(|lane| sums[lane] ^ line.0[lane]);
        }
    }
    black_box(sums);
    rounds * size_of_val(lines)
}

fn main() {
    let show = |name: &str, work: &(dyn Fn(usize) -> usize + Sync)| {
        println!("{name:<40} {:7.1} {:9.1}", rate(1, work), rate(2, work));
    };
    println!("{:<39} 1 thread 2 threads", "");
    show("Multiply-adds, GFLOP/s", &|_| multiply_and_add());
    for megabytes in [1, 16, 512] {
        let count = (megabytes << 20) / size_of::<Line>();
        let own = [vec![Line([1; 8]); count], vec![Line([2; 8]); count]];
        let stream = |thread: usize| read(&own[thread], 0..count);
        // An odd multiplier visits each line once, in an order that no prefetcher follows.
        let order = (0..count).map(|at| (at * at + at) / 2 * 40_503 & (count - 1));
        let scatter = |thread: usize| read(&own[thread], order.clone());
        show(&format!("Reading {megabytes} MB in order, GB/s"), &stream);
        show(&format!("Reading {megabytes} MB in scattered lines, GB/s"), &scatter);
    }
}
