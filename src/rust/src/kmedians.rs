use crate::convert::{Matrix, field, from_one, from_zero, metric, points};
use crate::reply::{Outcome, reply};
use crate::session::run;
use clustrust_core::data::magnitude;
use clustrust_core::medians::{
    Assignment, Centres, Distance, Ending, Settings, Start, Table, best_of,
};
use clustrust_core::run::Run;
use extendr_api::prelude::*;

/// The columns of the integer matrix `codes`. Levels are only compared, so they keep R's numbers.
fn code_columns(rows: &List) -> Outcome<Vec<Vec<u32>>> {
    let codes: Matrix<i32> = field(rows, "codes")?;
    let column = |column: &[i32]| column.iter().map(|&code| code as u32).collect();
    Ok(codes.data().chunks_exact(codes.nrows()).map(column).collect())
}

fn centres(rows: &List) -> Outcome<Centres> {
    let (numbers, columns) = (points(&field(rows, "numbers")?)?, code_columns(rows)?);
    let centre =
        |row| (numbers.row(row).to_vec(), columns.iter().map(|column| column[row]).collect());
    let (numbers, codes) = (0..numbers.rows()).map(centre).unzip();
    Ok(Centres { numbers, codes })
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
    let (matrix, codes): (Matrix<f64>, _) = (field(rows, "numbers")?, code_columns(rows)?);
    let distance =
        Distance { metric: metric(distance)?, mismatch_costs: field(distance, "mismatch_costs")? };
    let (numbers, height) = (matrix.data(), matrix.nrows());
    run(session, |run| {
        work(&Table::new(numbers, height, magnitude(numbers).max(also), codes, distance), run)
    })
}

fn to_list(assignment: Assignment) -> List {
    list!(cluster = from_one(assignment.labels), distance = assignment.distances)
}

// Each start is a list of centres, doubles to draw rows with, or integer rows. With `spread`, those
// are only the first row.
#[extendr]
fn rust_kmedians(rows: List, distance: List, starts: List, settings: List, session: List) -> List {
    reply(|| {
        let spread: bool = field(&settings, "spread")?;
        let start = |start: Robj| match <&[i32]>::try_from(&start).map(from_zero) {
            Ok(rows) if spread => Ok(Start::FarthestFrom(rows[0])),
            Ok(rows) => Ok(Start::Rows(rows)),
            Err(_) => match start.as_real_vector() {
                Some(draws) => Ok(Start::Drawn(draws)),
                None => Ok(Start::Centres(centres(&(&start).try_into()?)?)),
            },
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
            assignment = to_list(fit.assignment),
            numbers = fit.centres.numbers.concat(),
            codes =
                fit.centres.codes.concat().into_iter().map(|code| code as i32).collect::<Vec<_>>(),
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
        let also = magnitude(&centres.numbers.concat());
        Ok(to_list(with_table(&rows, &distance, also, &session, |table, run| {
            table.assign(&centres, run)
        })?))
    })
}

extendr_module! {
    mod kmedians;
    fn rust_kmedians;
    fn rust_kmedians_assign;
}
