//! Between R's values (column-major, from 1) and the core's (row-major, from 0).

use crate::reply::{Failure, Outcome};
use crate::session::call_r;
use clustrust_core::Error as CoreError;
use clustrust_core::data::{CompressedColumns, Metric, Points, compressed_columns};
use extendr_api::prelude::*;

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

pub fn points(matrix: &RMatrix<f64>) -> Outcome<Points> {
    Ok(Points::from_columns(matrix.data(), matrix.nrows(), matrix.ncols())?)
}

/// The slots of a `dgCMatrix`.
pub struct Compressed([Robj; 4]);

impl Compressed {
    pub fn of(matrix: &Robj) -> Self {
        Self(["Dim", "p", "i", "x"].map(|slot| matrix.get_attrib(slot).unwrap_or_default()))
    }

    pub fn view(&self) -> Outcome<CompressedColumns<'_>> {
        let [shape, starts, rows, values] = &self.0;
        let height = <&[i32]>::try_from(shape)?[0] as usize;
        Ok(compressed_columns(height, starts.try_into()?, rows.try_into()?, values.try_into()?)?)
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

pub fn from_one(indices: impl IntoIterator<Item = u32>) -> Vec<i32> {
    indices.into_iter().map(|index| index as i32 + 1).collect()
}

pub fn from_zero(indices: &[i32]) -> Vec<u32> {
    indices.iter().map(|&index| index as u32 - 1).collect()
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
