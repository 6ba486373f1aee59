//! Convex clustering: centroids that minimise a squared error plus a penalty on their differences.

pub mod admm;
pub mod mm;
mod padded;
