//! The algorithms of clustrust. Nothing here knows about R.
//!
//! Each method family builds on [`data`], [`graph`], [`tree`] and [`run`], and never on another
//! family. Rows are numbered from 0.

pub mod affinity;
pub mod automatic;
pub mod convex;
pub mod data;
mod error;
pub mod graph;
pub mod medians;
pub mod run;
#[cfg(test)]
mod testing;
pub mod tree;

pub use error::{Error, Result};
