//! K-medians on numeric and categorical columns.

mod census;
mod centres;
mod iterate;
mod table;
#[cfg(test)]
mod tests;

pub use centres::Centres;
pub use iterate::{Ending, Fit, Settings, Start, best_of};
pub use table::{Assignment, Distance, Table};
