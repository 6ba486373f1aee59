//! Order statistics by selection, without sorting. No value may be NaN.

use std::cmp::Ordering;

/// The median, or `None` without values. Reorders `values`.
pub fn median(values: &mut [f64]) -> Option<f64> {
    quantile(values, 0.5)
}

/// The quantile that interpolates between order statistics (type 7). Reorders `values`.
pub fn quantile(values: &mut [f64], probability: f64) -> Option<f64> {
    let position = probability * values.len().checked_sub(1)? as f64;
    Some(at_position(values, position))
}

/// The value of this rank from 0, which may lie between two. Reorders `values`.
pub fn at_position(values: &mut [f64], position: f64) -> f64 {
    let by_value = |a: &f64, b: &f64| a.partial_cmp(b).unwrap_or(Ordering::Equal);
    let (_, &mut low, above) = values.select_nth_unstable_by(position as usize, by_value);
    let share = position.fract();
    if share == 0.0 {
        return low;
    }
    let high = above.iter().copied().fold(f64::INFINITY, f64::min);
    interpolate(low, high, share)
}

/// The value at this `share` of the way from `low` to `high`. Equal ends give that value exactly.
pub fn interpolate(low: f64, high: f64, share: f64) -> f64 {
    if low == high { low } else { (1.0 - share) * low + share * high }
}

/// The first item with the highest score, and that score.
pub fn first_highest<T>(items: impl Iterator<Item = (T, f64)>) -> Option<(T, f64)> {
    items.reduce(|best, next| if next.1 > best.1 { next } else { best })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_interpolate() {
        assert_eq!(median(&mut []), None);
        assert_eq!(median(&mut [5.0, 1.0, 3.0]), Some(3.0));
        assert_eq!(median(&mut [8.0, 1.0, 4.0, 2.0]), Some(3.0));
        assert_eq!(quantile(&mut [8.0, 0.0, 4.0], 0.25), Some(2.0));
        assert_eq!(quantile(&mut [8.0, 0.0, 4.0], 1.0), Some(8.0));
    }
}
