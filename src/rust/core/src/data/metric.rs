//! Distances and products between two rows.

/// A way to compare two rows.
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
    /// The power, if the metric is a power of a norm of the rows' difference.
    pub fn degree(self) -> Option<f64> {
        match self {
            Self::Euclidean | Self::Maximum | Self::Manhattan => Some(1.0),
            Self::Minkowski(power) if power >= 1.0 => Some(1.0),
            Self::SquaredEuclidean => Some(2.0),
            _ => None,
        }
    }

    /// Measures two rows. Columns with a NaN are left out, and a sum is scaled up to make up for
    /// them. The product has no such rule, and is NaN.
    pub fn between(self, a: &[f64], b: &[f64]) -> f64 {
        let all = a.iter().zip(b);
        if let Self::Euclidean | Self::SquaredEuclidean = self {
            // Most rows have no NaN, and without the test for one this is several times quicker.
            let sum = all.clone().fold(0.0, |sum, (x, y)| sum + (x - y) * (x - y));
            if !sum.is_nan() {
                return if self == Self::Euclidean { sum.sqrt() } else { sum };
            }
        }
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

/// The sum, scaled up as if there were a term for each column. It is NaN without terms.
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

#[cfg(test)]
mod tests {
    use super::Metric::*;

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
