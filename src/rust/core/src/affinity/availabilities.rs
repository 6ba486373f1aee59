//! The hot loop: new availabilities for the entries of a row that store their own.

use super::iteration::{ALMOST_ZERO, Iteration, greater, lesser};
use crate::run::simd::{Lanes, prefetch};
use pulp::Simd;

/// Entries are fetched this far ahead.
pub(super) const AHEAD: usize = 128;

/// A row's stored availabilities. `similarity` and `column` are at least as long.
pub(super) struct Availabilities<'a> {
    pub availability: &'a mut [f64],
    pub similarity: &'a [f64],
    pub column: &'a [u32],
    /// The damped history of the row's best `a + s`, before this iteration.
    pub history: f64,
}

impl Availabilities<'_> {
    /// Applies the last iteration's totals, and returns the two highest of `a + s`.
    #[inline(always)]
    pub fn advance<S: Simd>(self, simd: S, iteration: &Iteration) -> (f64, f64) {
        let Self { availability, similarity, column, history } = self;
        let (len, all) = (availability.len(), |value| Lanes::<S, 8>::splat(simd, value));
        let (whole, rest) = availability.as_chunks_mut::<8>();
        let mut top = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        if !whole.is_empty() {
            let (mut best, mut second) = (all(top.0), all(top.1));
            let sources = similarity.as_chunks::<8>().0.iter().zip(column.as_chunks::<8>().0);
            for ((ahead, cells), (&s, columns)) in (AHEAD..).step_by(8).zip(whole).zip(sources) {
                if ahead < len {
                    prefetch(similarity, ahead);
                    prefetch(column, ahead);
                    prefetch(cells, AHEAD);
                }
                // The totals are loaded singly, because gathers are slow on many processors.
                let mut total = all(0.0);
                for (total, &column) in total.1.iter_mut().zip(columns) {
                    *total = iteration.total[column as usize];
                }
                let s = Lanes(simd, s);
                let responsibility = all(iteration.old_weight) * s - all(history);
                let update = (total - responsibility.max(all(0.0))).min(all(-ALMOST_ZERO));
                let new = all(iteration.damping) * Lanes(simd, *cells)
                    + all(1.0 - iteration.damping) * update;
                *cells = new.1;
                (best, second) = ((new + s).max(best), (new + s).min(best).max(second));
            }
            top = two_highest(best.1, second.1);
        }
        let first = len - rest.len();
        for ((a, s), &column) in rest.iter_mut().zip(&similarity[first..]).zip(&column[first..]) {
            let total = iteration.total[column as usize];
            *a = iteration.next_availability(*a, total, iteration.old_weight * s - history);
            top = (greater(*a + s, top.0), greater(lesser(*a + s, top.0), top.1));
        }
        top
    }
}

/// The two highest values of all lanes, from the two highest of each.
#[inline(always)]
fn two_highest(mut best: [f64; 8], mut second: [f64; 8]) -> (f64, f64) {
    for width in [4, 2, 1] {
        for lane in 0..width {
            let (a, b) = (best[lane], best[lane + width]);
            second[lane] = greater(lesser(a, b), greater(second[lane], second[lane + width]));
            best[lane] = greater(a, b);
        }
    }
    (best[0], second[0])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::simd::vectorized;

    #[test]
    fn the_vectors_give_the_bits_of_a_plain_loop() {
        let mut random = fastrand::Rng::with_seed(1);
        for len in (0..40).cycle().take(400) {
            // There are few distinct values, so that the two highest often tie.
            let mut draw = |len| (0..len).map(|_| f64::from(random.i8(-3..3)) / 3.0).collect();
            let [total, similarity, mut got]: [Vec<f64>; 3] = [draw(50), draw(len + 3), draw(len)];
            let column: Vec<u32> = (0..len + 3).map(|_| random.u32(..50)).collect();
            let iteration = Iteration {
                damping: 0.9,
                old_weight: 0.7,
                weight: 0.73,
                total: &total,
                shared: &[],
            };
            let next = |at: usize| {
                let responsibility = 0.7 * similarity[at] + 0.1;
                iteration.next_availability(got[at], total[column[at] as usize], responsibility)
            };
            let want: Vec<f64> = (0..len).map(next).collect();
            let mut sums: Vec<f64> = want.iter().zip(&similarity).map(|(a, s)| a + s).collect();
            sums.extend([f64::NEG_INFINITY; 2]);
            sums.sort_by(|a, b| b.total_cmp(a));

            let (similarity, column) = (&similarity, &column);
            let prefix =
                Availabilities { availability: &mut got, similarity, column, history: -0.1 };
            assert_eq!(vectorized!(|simd| prefix.advance(simd, &iteration)), (sums[0], sums[1]));
            assert_eq!(got, want);
        }
    }
}
