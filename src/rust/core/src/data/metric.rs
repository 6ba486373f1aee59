//! Distances and products between rows, one pair at a time or many at once.
//!
//! Both ways add the columns up in order, with no fused multiply-add, so they agree to the bit.

use super::Points;
use crate::Result;
use crate::run::memory;
use crate::run::simd::vectorized;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Metric {
    Euclidean,
    SquaredEuclidean,
    Maximum,
    Manhattan,
    Minkowski(f64),
    /// Each difference over `|x| + |y|`.
    Canberra,
    /// Each difference over `|x + y|`, an older definition.
    SignedCanberra,
    /// Of the columns where either row is not 0, the share where only one is.
    Binary,
    /// Weyl's: the largest size of the summed differences over a run of adjacent columns.
    Discrepancy,
    /// The inner product, which is not a distance.
    Product,
}

impl Metric {
    /// Columns with a NaN are left out, and a sum is scaled up to make up for them. The product
    /// has no such rule, and is NaN.
    pub fn between(self, a: &[f64], b: &[f64]) -> f64 {
        let all = a.iter().zip(b);
        let pairs = all.clone().filter(|(x, y)| !x.is_nan() && !y.is_nan());
        let gaps = pairs.clone().map(|(x, y)| (x - y).abs());
        let columns = a.len();
        match self {
            Self::Euclidean => scaled_sum(gaps.map(|gap| gap * gap), columns).sqrt(),
            Self::SquaredEuclidean => scaled_sum(gaps.map(|gap| gap * gap), columns),
            Self::Maximum => gaps.fold(f64::NAN, f64::max),
            Self::Manhattan => scaled_sum(gaps, columns),
            Self::Minkowski(power) => {
                scaled_sum(gaps.map(|gap| raise(gap, power)), columns).powf(1.0 / power)
            }
            Self::Canberra | Self::SignedCanberra => {
                let size = |x: f64, y: f64| match self {
                    Self::Canberra => x.abs() + y.abs(),
                    _ => (x + y).abs(),
                };
                let terms = pairs.map(|(&x, &y)| (x - y).abs() / size(x, y));
                scaled_sum(terms.filter(|term| !term.is_nan()), columns)
            }
            Self::Binary => binary(pairs.map(|(&x, &y)| (x != 0.0, y != 0.0))),
            Self::Discrepancy => discrepancy(pairs.map(|(x, y)| x - y), columns),
            Self::Product => all.fold(0.0, |sum, (x, y)| sum + x * y),
        }
    }
}

/// `x` to a power, by multiplication for the powers that are common.
#[inline(always)]
pub fn raise(x: f64, power: f64) -> f64 {
    match power {
        1.0 => x,
        2.0 => x * x,
        3.0 => x * x * x,
        _ => x.powf(power),
    }
}

/// NaN without terms.
fn scaled_sum(terms: impl Iterator<Item = f64>, columns: usize) -> f64 {
    let (sum, count) = terms.fold((0.0, 0), |(sum, count), term| (sum + term, count + 1));
    sum / (f64::from(count) / columns as f64)
}

fn binary(present: impl Iterator<Item = (bool, bool)>) -> f64 {
    let (mut seen, mut either, mut one) = (false, 0, 0);
    for (a, b) in present {
        (seen, either, one) = (true, either + i32::from(a | b), one + i32::from(a ^ b));
    }
    if seen { f64::from(one) / f64::from(either.max(1)) } else { f64::NAN }
}

fn discrepancy(differences: impl Iterator<Item = f64>, columns: usize) -> f64 {
    let (mut sum, mut low, mut high, mut count) = (0.0, 0.0_f64, 0.0_f64, 0);
    for difference in differences {
        sum += difference;
        (low, high, count) = (low.min(sum), high.max(sum), count + 1);
    }
    (high - low) / (f64::from(count) / columns as f64)
}

const TILE: usize = 32;

/// Rows laid out so that one query meets many of them in each vector instruction.
pub struct Targets {
    points: Points,
    /// tiles x columns, each the values of `TILE` rows
    tiles: Vec<[f64; TILE]>,
    has_gaps: bool,
}

impl Targets {
    pub fn new(points: Points) -> Result<Self> {
        let columns = points.columns();
        let mut tiles = memory::filled([0.0; TILE], points.rows().div_ceil(TILE) * columns)?;
        for row in 0..points.rows() {
            for (tile, &value) in tiles[row / TILE * columns..].iter_mut().zip(points.row(row)) {
                tile[row % TILE] = value;
            }
        }
        Ok(Self { has_gaps: has_gaps(points.flat()), points, tiles })
    }

    pub fn points(&self) -> &Points {
        &self.points
    }

    /// Writes the metric from each query to each target: queries x targets.
    pub fn measure(&self, metric: Metric, queries: &[&[f64]], out: &mut [f64]) {
        if self.has_gaps || queries.iter().any(|query| has_gaps(query)) {
            return self.measure_pairwise(metric, queries, out);
        }
        macro_rules! fold {
            ($add:expr, $finish:expr) => {
                vectorized!(self.fold_tiles(queries, out, $add, $finish))
            };
        }
        let add_square = |sum: f64, x: f64, y: f64| sum + (x - y) * (x - y);
        match metric {
            Metric::Euclidean => fold!(add_square, f64::sqrt),
            Metric::SquaredEuclidean => fold!(add_square, |sum| sum),
            Metric::Manhattan => fold!(|sum, x, y| sum + (x - y).abs(), |sum| sum),
            Metric::Product => fold!(|sum, x, y| sum + x * y, |sum| sum),
            Metric::Maximum => {
                fold!(|top, x, y| if (x - y).abs() > top { (x - y).abs() } else { top }, |top| top);
            }
            Metric::Minkowski(3.0) => {
                fold!(|sum, x, y| sum + raise((x - y).abs(), 3.0), |sum| sum.powf(1.0 / 3.0));
            }
            _ => self.measure_pairwise(metric, queries, out),
        }
    }

    fn measure_pairwise(&self, metric: Metric, queries: &[&[f64]], out: &mut [f64]) {
        for (query, out) in queries.iter().zip(out.chunks_exact_mut(self.points.rows())) {
            for (target, out) in out.iter_mut().enumerate() {
                *out = metric.between(query, self.points.row(target));
            }
        }
    }

    #[inline(always)]
    fn fold_tiles(
        &self,
        queries: &[&[f64]],
        out: &mut [f64],
        add: impl Fn(f64, f64, f64) -> f64,
        finish: impl Fn(f64) -> f64,
    ) {
        let targets = self.points.rows();
        let tiles = self.tiles.chunks_exact(self.points.columns());
        for (first, tile) in (0..).step_by(TILE).zip(tiles) {
            for (query, out) in queries.iter().zip(out.chunks_exact_mut(targets)) {
                let mut sums = [0.0; TILE];
                for (&x, column) in query.iter().zip(tile) {
                    for lane in 0..TILE {
                        sums[lane] = add(sums[lane], x, column[lane]);
                    }
                }
                for sum in &mut sums {
                    *sum = finish(*sum);
                }
                match out[first..].first_chunk_mut() {
                    Some(whole) => *whole = sums,
                    None => out[first..].copy_from_slice(&sums[..targets - first]),
                }
            }
        }
    }
}

fn has_gaps(values: &[f64]) -> bool {
    values.iter().any(|value| value.is_nan())
}

#[cfg(test)]
mod tests {
    use super::Metric::*;
    use super::*;
    use crate::testing::blobs;

    #[test]
    fn tiles_agree_with_pairs_to_the_bit() {
        let points = blobs(75, 7, 1);
        let targets = Targets::new(points.clone()).unwrap();
        for metric in [Euclidean, SquaredEuclidean, Maximum, Manhattan, Minkowski(3.0), Product] {
            let queries = [points.row(3), points.row(74)];
            let (mut fast, mut plain) = ([0.0; 150], [0.0; 150]);
            targets.measure(metric, &queries, &mut fast);
            targets.measure_pairwise(metric, &queries, &mut plain);
            assert_eq!(fast, plain);
        }
    }

    #[test]
    fn missing_columns_are_made_up_for() {
        let (a, b) = ([1.0, 0.0, 3.0, f64::NAN], [0.0, 0.0, -5.0, 2.0]);
        let want = [(Manhattan, 12.0), (Maximum, 8.0), (Canberra, 4.0), (SignedCanberra, 10.0)];
        for (metric, distance) in want.into_iter().chain([(Binary, 0.5), (Discrepancy, 12.0)]) {
            assert_eq!(metric.between(&a, &b), distance);
            assert!(metric.between(&a[3..], &b[3..]).is_nan());
        }
    }
}
