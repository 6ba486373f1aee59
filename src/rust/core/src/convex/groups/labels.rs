//! Counts, sums and lists by label, where the labels run from 0.

/// Numbers the clusters from the largest down, and returns their old numbers in that order.
pub fn renumber_by_size(labels: &mut [u32], sizes: &[f64]) -> Vec<usize> {
    let totals = totals_by_label(labels, sizes, label_count(labels));
    let mut order: Vec<usize> = (0..totals.len()).collect();
    order.sort_by(|&a, &b| totals[b].total_cmp(&totals[a]));
    let mut new_number = vec![0; order.len()];
    (0..).zip(&order).for_each(|(new, &old)| new_number[old] = new);
    labels.iter_mut().for_each(|label| *label = new_number[*label as usize]);
    order
}

/// The sum of the rows' `values` for each of `count` labels.
pub fn totals_by_label(labels: &[u32], values: &[f64], count: usize) -> Vec<f64> {
    let mut totals = vec![0.0; count];
    labels.iter().zip(values).for_each(|(&label, value)| totals[label as usize] += value);
    totals
}

pub fn label_count(labels: &[u32]) -> usize {
    labels.iter().max().map_or(0, |&last| last as usize + 1)
}

/// The rows of each label, ascending.
pub fn members_by_label(labels: &[u32]) -> Vec<Vec<u32>> {
    let mut members = vec![Vec::new(); label_count(labels)];
    (0..).zip(labels).for_each(|(row, &label)| members[label as usize].push(row));
    members
}
