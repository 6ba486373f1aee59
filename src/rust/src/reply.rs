//! Failures cross between R and Rust as values, in both directions. An R error would jump over
//! Rust's destructors, and extendr would read its text as a printf format.

use clustrust_core::Error as CoreError;
use clustrust_core::run::catch_panic;
use extendr_api::SEXP;
use extendr_api::prelude::*;

#[expect(improper_ctypes, reason = "`SEXP` is only passed on as a pointer")]
unsafe extern "C" {
    /// Defined in `entrypoint.c`.
    fn clustrust_guarded_eval(call: SEXP) -> SEXP;
}

/// Why a call from R gives no value.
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

/// Calls an R function, given with its arguments. Ctrl-C and errors come back as failures.
pub fn call_r<const N: usize>(parts: [Robj; N]) -> Outcome<Robj> {
    let call = Language::from_values(parts);
    // SAFETY: `Robj` is not `Send`, so this is R's thread. `call` stays protected throughout, and
    // the C function catches every jump.
    let result = unsafe { clustrust_guarded_eval(call.get()) };
    if result.is_null() {
        return Err(CoreError::Cancelled.into());
    }
    // SAFETY: R has just returned this object, and has allocated nothing since.
    let result = unsafe { Robj::from_sexp(result) };
    if result.inherits("condition") { Err(Failure::Condition(result)) } else { Ok(result) }
}
