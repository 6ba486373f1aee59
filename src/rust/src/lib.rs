//! The boundary between R and the core: conversions, and no algorithm.
//!
//! R checks every argument first. Each function returns its value or its failure inside a
//! [`reply`](reply::reply), and R raises the condition.

mod ap;
mod carp;
mod convert;
mod convex;
mod explain;
mod groups;
mod kmedians;
mod reply;
mod session;
mod similarity;
mod space;
mod tree;
mod weights;

use clustrust_core::run::SpareAllocator;
use extendr_api::prelude::*;

#[global_allocator]
static ALLOCATOR: SpareAllocator = SpareAllocator;

extendr_module! {
    mod clustrust;
    use ap;
    use carp;
    use convex;
    use explain;
    use groups;
    use kmedians;
    use session;
    use similarity;
    use tree;
    use weights;
}
