//! Between R's values (column-major, from 1) and the core's (row-major, from 0).

use crate::reply::{Failure, Outcome, call_r};
use clustrust_core::Error as CoreError;
use clustrust_core::data::{CompressedColumns, Metric, Points, compressed_columns};
use clustrust_core::run::memory;
use extendr_api::prelude::*;
use extendr_api::{SEXP, robj::AsTypedSlice};
use ndarray::{ArrayView2, ArrayViewMut2, ShapeBuilder};

#[expect(improper_ctypes, reason = "`SEXP` is only passed on as a pointer")]
unsafe extern "C" {
    fn REAL_RO(vector: SEXP) -> *const f64;
    fn INTEGER_RO(vector: SEXP) -> *const i32;
}

/// A type of R's numbers.
pub trait Number: Sized {
    const TYPE: Rtype;
    /// R's accessor for reading a vector of that type.
    const START: unsafe extern "C" fn(SEXP) -> *const Self;
}

impl Number for f64 {
    const TYPE: Rtype = Rtype::Doubles;
    const START: unsafe extern "C" fn(SEXP) -> *const Self = REAL_RO;
}

impl Number for i32 {
    const TYPE: Rtype = Rtype::Integers;
    const START: unsafe extern "C" fn(SEXP) -> *const Self = INTEGER_RO;
}

/// The numbers of a vector, to be read only.
///
/// extendr's slices and `RMatrix` ask R for memory that may be written. R then copies all of an
/// object that shares its numbers with another, as one does after `unname()` or `rownames<-`.
pub fn numbers<T: Number>(vector: &Robj) -> extendr_api::Result<&[T]> {
    if vector.rtype() != T::TYPE {
        return Err(extendr_api::Error::TypeMismatch(vector.clone()));
    }
    if vector.is_empty() {
        return Ok(&[]);
    }
    // SAFETY: `Robj` is not `Send`, so this is R's thread. The vector has the accessor's type and
    // is not empty, so the pointer is aligned and leads to `len` numbers. `vector` protects them
    // while the slice lives, and R changes no object in place that the call's arguments hold.
    Ok(unsafe { std::slice::from_raw_parts(T::START(vector.get()), vector.len()) })
}

/// A matrix that R has passed in, read through [`numbers`]. `RMatrix` is for results only.
pub fn matrix<T: Number>(object: &Robj) -> Outcome<ArrayView2<'_, T>> {
    let &[rows, columns] = numbers::<i32>(&object.get_attrib("dim").unwrap_or_default())? else {
        return Err(extendr_api::Error::ExpectedMatrix(object.clone()).into());
    };
    let view = ArrayView2::from_shape((rows as usize, columns as usize).f(), numbers(object)?);
    Ok(view.expect("R's shape matches its values"))
}

/// The element `name` of an R list.
pub fn field<T: TryFrom<Robj, Error: Into<extendr_api::Error>>>(
    list: &List,
    name: &str,
) -> Outcome<T> {
    let value = list.iter().find(|(key, _)| *key == name).map(|(_, value)| value);
    let value = value.ok_or_else(|| CoreError::Internal(format!("`{name}` was not passed")))?;
    Ok(T::try_from(value).map_err(Into::into)?)
}

/// Like [`field`], for an element that may be absent or `NULL`.
pub fn optional<T: TryFrom<Robj, Error: Into<extendr_api::Error>>>(
    list: &List,
    name: &str,
) -> Outcome<Option<T>> {
    let present = list.iter().any(|(key, value)| key == name && !value.is_null());
    present.then(|| field(list, name)).transpose()
}

/// A copy of the double vector `name` of an R list, which may be absent or `NULL`.
pub fn optional_doubles(list: &List, name: &str) -> Outcome<Option<Vec<f64>>> {
    let Some(vector) = optional(list, name)? else { return Ok(None) };
    Ok(Some(memory::collect(numbers(&vector)?.iter().copied())?))
}

/// Copies an R matrix into the core's rows.
pub fn points(object: &Robj) -> Outcome<Points> {
    let (rows, columns) = matrix::<f64>(object)?.dim();
    Ok(Points::from_columns(numbers(object)?, rows, columns)?)
}

/// The slots of a `dgCMatrix`.
pub struct Compressed([Robj; 4]);

impl Compressed {
    pub fn of(matrix: &Robj) -> Self {
        Self(["Dim", "p", "i", "x"].map(|slot| matrix.get_attrib(slot).unwrap_or_default()))
    }

    pub fn view(&self) -> Outcome<CompressedColumns<'_>> {
        let [shape, starts, rows, values] = &self.0;
        let height = numbers::<i32>(shape)?[0] as usize;
        Ok(compressed_columns(height, numbers(starts)?, numbers(rows)?, numbers(values)?)?)
    }
}

/// Reads the fields `metric` and `minkowski_power`.
pub fn metric(settings: &List) -> Outcome<Metric> {
    Ok(match field::<String>(settings, "metric")?.as_str() {
        "euclidean" => Metric::Euclidean,
        "squared" => Metric::SquaredEuclidean,
        "maximum" => Metric::Maximum,
        "manhattan" => Metric::Manhattan,
        "minkowski" => Metric::Minkowski(field(settings, "minkowski_power")?),
        "canberra" => Metric::Canberra,
        "signed_canberra" => Metric::SignedCanberra,
        "binary" => Metric::Binary,
        "discrepancy" => Metric::Discrepancy,
        "product" => Metric::Product,
        other => return Err(CoreError::Internal(format!("unknown metric {other}")).into()),
    })
}

/// R's indices, from the core's.
pub fn one_based(indices: impl IntoIterator<Item = u32>) -> Outcome<Vec<i32>> {
    integers(indices.into_iter().map(|index| index as usize + 1))
}

/// The core's indices, from an integer vector of R's.
pub fn zero_based(indices: &Robj) -> Outcome<Vec<u32>> {
    Ok(memory::collect(numbers::<i32>(indices)?.iter().map(|&index| index as u32 - 1))?)
}

/// Counts, as R's integers.
pub fn integers(counts: impl Iterator<Item = usize>) -> Outcome<Vec<i32>> {
    Ok(memory::collect(counts.map(|count| count as i32))?)
}

/// A matrix with these rows, allocated like [`new_matrix`].
pub fn matrix_of_rows<T: Copy + Default + Into<Robj>>(
    (height, width): (usize, usize),
    rows: impl Iterator<Item: AsRef<[T]>>,
) -> Outcome<RMatrix<T>>
where
    RMatrix<T>: TryFrom<Robj, Error = extendr_api::Error>,
    Robj: for<'a> AsTypedSlice<'a, T>,
{
    let mut matrix = new_matrix::<T>(height, width)?;
    let cells = ArrayViewMut2::from_shape((height, width).f(), matrix.data_mut());
    let mut cells = cells.expect("R's shape matches its values");
    for (row, values) in rows.enumerate() {
        for (column, &value) in values.as_ref().iter().enumerate() {
            cells[[row, column]] = value;
        }
    }
    Ok(matrix)
}

/// Copies the core's rows into an R matrix.
pub fn matrix_of_points(points: &Points) -> Outcome<RMatrix<f64>> {
    matrix_of_rows((points.rows(), points.columns()), points.flat().chunks(points.columns()))
}

/// A matrix of zeros. R allocates it, so that a refusal is an error and not a crash.
pub fn new_matrix<T: Default + Into<Robj>>(rows: usize, columns: usize) -> Outcome<RMatrix<T>>
where
    RMatrix<T>: TryFrom<Robj, Error = extendr_api::Error>,
{
    let (zero, name) = (T::default().into(), Symbol::from_string("matrix").into());
    let matrix = call_r([name, zero, (rows as f64).into(), (columns as f64).into()]);
    let bytes = rows * columns * size_of::<T>();
    Ok(RMatrix::try_from(refusal_as_memory_error(matrix, bytes)?)?)
}

/// A double vector of zeros, allocated like [`new_matrix`].
pub fn new_doubles(len: usize) -> Outcome<Robj> {
    let vector = call_r([Symbol::from_string("double").into(), (len as f64).into()]);
    refusal_as_memory_error(vector, len * size_of::<f64>())
}

fn refusal_as_memory_error(allocated: Outcome<Robj>, bytes: usize) -> Outcome<Robj> {
    allocated.map_err(|failure| match failure {
        Failure::Condition(condition) if condition.inherits("error") => {
            CoreError::OutOfMemory { bytes }.into()
        }
        other => other,
    })
}
