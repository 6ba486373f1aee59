//! K-medians on numeric and categorical columns.

mod buckets;
mod centres;
mod iterate;
mod start;
mod table;
#[cfg(test)]
mod tests;

pub use centres::Centres;
pub use iterate::{Ending, Fit, Settings, best_of};
pub use start::Start;
pub use table::{Assignment, Distance, Table};
