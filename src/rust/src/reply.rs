//! Failures go back to R as values. Raising them here would jump over Rust's destructors, and
//! extendr would read their text as a printf format.

use clustrust_core::Error as CoreError;
use clustrust_core::run::catch_panic;
use extendr_api::prelude::*;

pub enum Failure {
    Core(CoreError),
    /// An error or interrupt from R, to be raised again as it was.
    Condition(Robj),
}

pub type Outcome<T> = std::result::Result<T, Failure>;

impl From<CoreError> for Failure {
    fn from(error: CoreError) -> Self {
        Self::Core(error)
    }
}

impl From<extendr_api::Error> for Failure {
    fn from(error: extendr_api::Error) -> Self {
        Self::Core(CoreError::Internal(error.to_string()))
    }
}

/// Runs `body`, and returns `list(status, value)`. Unless the status is "ok", the value is the
/// message or the condition.
pub fn reply<T: Into<Robj>>(body: impl FnOnce() -> Outcome<T>) -> List {
    let (status, value) = match catch_panic(|| body().map(Into::into)) {
        Ok(value) => ("ok", value),
        Err(Failure::Condition(condition)) => ("condition", condition),
        Err(Failure::Core(error)) => {
            let status = match error {
                CoreError::Cancelled => "cancelled",
                CoreError::OutOfMemory { .. } | CoreError::OverBudget { .. } => "memory",
                CoreError::Invalid(_) => "input",
                CoreError::Internal(_) => "internal",
            };
            (status, error.to_string().into())
        }
    };
    list!(status = status, value = value)
}
