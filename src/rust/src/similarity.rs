//! Builds sources of similarities from their descriptions in R.

use crate::convert::{Compressed, field, metric, new_matrix, optional, points};
use crate::convert::{matrix, numbers, optional_doubles, zero_based};
use crate::reply::{Outcome, reply};
use crate::session::run;
use clustrust_core::affinity::Similarities;
use clustrust_core::affinity::source::{
    DenseMatrix, FileMatrix, Formula, Source, SparseMatrix, Transform, is_symmetric,
};
use clustrust_core::data::SparsePairs;
use clustrust_core::run::{Run, memory};
use extendr_api::prelude::*;

/// Covers the lists of rows that any pass over the similarities makes, which cannot report a failed
/// allocation.
const BYTES_PER_ROW: usize = 40;

fn formula(source: &List) -> Outcome<Formula> {
    let definition: List = field(source, "definition")?;
    let number = |name| field::<f64>(&definition, name);
    let transform = match field::<String>(&definition, "transform")?.as_str() {
        "negated" => Transform::Negated { power: number("r")? },
        "exponential" => Transform::Exponential { power: number("r")?, width: number("w")? },
        "linear" => Transform::Linear { width: number("w")? },
        "correlation" => {
            Transform::Correlation { power: number("r")?, signed: field(&definition, "signed")? }
        }
        _ => Transform::Shifted { offset: number("offset")? },
    };
    let (queries, targets): (Robj, Robj) = (field(source, "queries")?, field(source, "targets")?);
    let metric = metric(&definition)?;
    if queries.is_s4() {
        let (queries, targets) = (Compressed::of(&queries), Compressed::of(&targets));
        let pairs = SparsePairs::new(queries.view()?, targets.view()?, metric)?;
        return Ok(Formula::of_sparse_rows(pairs, transform));
    }
    let (queries, targets) = (points(&queries)?, points(&targets)?);
    Ok(Formula::new(queries, targets, metric, transform)?)
}

/// Runs `work` on the similarities that `source` describes: its `kind`, its rows `n`, the rows
/// `sel` that its columns stand for, and the fields of that kind.
pub fn with_similarities<T: Send>(
    source: &List,
    session: &List,
    work: impl FnOnce(&Similarities, &Run) -> clustrust_core::Result<T> + Send,
) -> Outcome<T> {
    let candidates = optional(source, "sel")?.map(|sel| zero_based(&sel)).transpose()?;
    let work = |source: &dyn Source, run: &Run| {
        memory::ensure(BYTES_PER_ROW * source.shape().0)?;
        work(&Similarities::new(source, candidates.clone()), run)
    };
    match field::<String>(source, "kind")?.as_str() {
        "dense" => {
            let values = field(source, "values")?;
            let rows = matrix::<f64>(&values)?.nrows();
            let dense = DenseMatrix::new(numbers(&values)?, rows, field(source, "symmetric")?);
            run(session, |run| work(&dense, run))
        }
        "sparse" => {
            let stored = Compressed::of(&field(source, "stored")?);
            let view = stored.view()?;
            run(session, |run| work(&SparseMatrix::new(view)?, run))
        }
        "file" => {
            let (path, single): (String, _) = (field(source, "path")?, field(source, "single")?);
            let file =
                FileMatrix::open(path.as_ref(), field(source, "n")?, single, candidates.clone())?;
            run(session, |run| work(&file, run))
        }
        _ => {
            let row_weights = optional_doubles(source, "row_weights")?.unwrap_or_default();
            let formula = formula(source)?.weighted(row_weights);
            run(session, |run| work(&formula, run))
        }
    }
}

// The matrix has a column for each query.
#[extendr]
fn rust_similarity_matrix(source: List, session: List) -> List {
    reply(|| {
        let formula = formula(&source)?;
        let (queries, targets) = formula.shape();
        let mut matrix = new_matrix::<f64>(targets, queries)?;
        let out = matrix.data_mut();
        run(&session, |run| formula.write_rows(out, run))?;
        // Named here, because R would copy the whole matrix to name it.
        matrix.set_dimnames(field(&source, "dimnames")?);
        Ok(matrix)
    })
}

#[extendr]
fn rust_is_symmetric(matrix: Robj, session: List) -> List {
    reply(|| {
        let (values, rows) = (numbers(&matrix)?, self::matrix::<f64>(&matrix)?.nrows());
        run(&session, |_| Ok(is_symmetric(values, rows)))
    })
}

extendr_module! {
    mod similarity;
    fn rust_similarity_matrix;
    fn rust_is_symmetric;
}
