//! The entry points for k-medians.

use crate::convert::{field, matrix, metric, numbers, one_based, zero_based};
use crate::reply::{Outcome, reply};
use crate::session::run;
use clustrust_core::data::magnitude;
use clustrust_core::medians::{
    Assignment, Centres, Distance, Ending, Settings, Start, Table, best_of,
};
use clustrust_core::run::Run;
use extendr_api::prelude::*;

/// Copies a list of the matrices `numbers` and `codes`. Levels are only compared, so they keep R's
/// numbers.
fn centres(rows: &List) -> Outcome<Centres> {
    let (numbers, codes) = (field(rows, "numbers")?, field(rows, "codes")?);
    Ok(Centres { numbers: matrix(&numbers)?.to_owned(), codes: matrix(&codes)?.to_owned() })
}

/// Runs `work` on `rows`, a list of the matrices `numbers` and `codes`. Distances must stay in
/// range for values as large as `also`, too.
fn with_table<T: Send>(
    rows: &List,
    distance: &List,
    also: f64,
    session: &List,
    work: impl FnOnce(&Table, &Run) -> clustrust_core::Result<T> + Send,
) -> Outcome<T> {
    let (cells, codes) = (field(rows, "numbers")?, field(rows, "codes")?);
    let distance =
        Distance { metric: metric(distance)?, mismatch_costs: field(distance, "mismatch_costs")? };
    let (height, numbers, codes) =
        (matrix::<f64>(&cells)?.nrows(), numbers(&cells)?, numbers(&codes)?);
    run(session, |run| {
        work(&Table::new(numbers, codes, height, magnitude(numbers).max(also), distance)?, run)
    })
}

fn to_list(assignment: Assignment) -> Outcome<List> {
    Ok(list!(cluster = one_based(assignment.labels)?, distance = assignment.distances))
}

// Each start is a list of centres, doubles to draw rows with, or integer rows. With `spread`, those
// are only the first row.
#[extendr]
fn rust_kmedians(rows: List, distance: List, starts: List, settings: List, session: List) -> List {
    reply(|| {
        let spread: bool = field(&settings, "spread")?;
        let start = |start: Robj| match start.rtype() {
            Rtype::Integers if spread => Ok(Start::FarthestFrom(zero_based(&start)?[0])),
            Rtype::Integers => Ok(Start::Rows(zero_based(&start)?)),
            Rtype::Doubles => Ok(Start::Drawn(start.try_into()?)),
            _ => Ok(Start::Centres(centres(&start.try_into()?)?)),
        };
        let starts = starts.values().map(start).collect::<Outcome<Vec<_>>>()?;
        let settings = Settings {
            clusters: field(&settings, "n_clusters")?,
            max_iterations: field(&settings, "max_iter")?,
            tolerance: field(&settings, "tol")?,
        };
        let fit = with_table(&rows, &distance, 0.0, &session, |table, run| {
            best_of(table, starts, settings, run)
        })?;
        Ok(list!(
            assignment = to_list(fit.assignment)?,
            numbers = Vec::from_iter(fit.centres.numbers),
            codes = Vec::from_iter(fit.centres.codes),
            total = fit.total,
            iterations = fit.iterations as i32,
            cycled = fit.ending == Ending::Cycled,
            converged = fit.ending != Ending::OutOfIterations
        ))
    })
}

#[extendr]
fn rust_kmedians_assign(rows: List, distance: List, known: List, session: List) -> List {
    reply(|| {
        let centres = centres(&known)?;
        let also = magnitude(numbers(&field(&known, "numbers")?)?);
        to_list(with_table(&rows, &distance, also, &session, |table, run| {
            table.assign(&centres, run)
        })?)
    })
}

extendr_module! {
    mod kmedians;
    fn rust_kmedians;
    fn rust_kmedians_assign;
}
