use std::fmt;

/// Why a computation gave no result.
#[derive(Debug, Clone, PartialEq)]
pub enum Error {
    /// The caller asked the run to stop.
    Cancelled,
    /// The system refused an allocation of this size.
    OutOfMemory { bytes: usize },
    /// The work grew past the memory that it was allowed.
    OverBudget { bytes: usize },
    /// The input cannot be used. The text is for the user, so it numbers rows from 1.
    Invalid(String),
    /// A fault of the program or the system, not of the input.
    Internal(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => write!(f, "The run was cancelled."),
            Self::OutOfMemory { bytes } => {
                write!(f, "Could not allocate {:.0} MB.", (*bytes as f64 / 1e6).ceil())
            }
            Self::OverBudget { bytes } => {
                write!(f, "It needs more than the {:.1} MB that is available.", *bytes as f64 / 1e6)
            }
            Self::Invalid(text) | Self::Internal(text) => f.write_str(text),
        }
    }
}

impl std::error::Error for Error {}
