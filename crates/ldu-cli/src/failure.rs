//! Why one input gave no result.

use ldu_io::factors::FactorsError;
use ldu_io::{ReadError, WriteError};

#[derive(Clone, Debug)]
pub struct Failure {
    /// A stable name for the cause.
    pub kind: &'static str,
    pub message: String,
}

impl Failure {
    pub fn new(kind: &'static str, message: impl ToString) -> Self {
        Failure { kind, message: message.to_string() }
    }

    pub fn is_cancelled(&self) -> bool {
        self.kind == ldu::Error::Cancelled.kind()
    }
}

impl From<ldu::Error> for Failure {
    fn from(error: ldu::Error) -> Self {
        let remedy = match error {
            ldu::Error::Memory { .. } => "; free some memory or raise --max-memory",
            ldu::Error::Singular => "; see `ldu pinv` and `ldu nullspace`",
            ldu::Error::NotInvertibleModulo { .. } => "; choose another --modulus",
            _ => "",
        };
        Failure::new(error.kind(), format_args!("{error}{remedy}"))
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Failure::new(error.kind(), error)
    }
}

impl From<FactorsError> for Failure {
    fn from(error: FactorsError) -> Self {
        Failure::new(error.kind(), error)
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Failure::new(error.kind(), error)
    }
}
