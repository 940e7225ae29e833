//! Why a run ends without an answer.

use ldu_io::ReadError;
use ldu_io::shards::ShardsError;

const USAGE: &str = "usage";

#[derive(Clone, Debug)]
pub struct Failure {
    /// A stable name for the cause, as `ldu` has them.
    pub kind: String,
    pub message: String,
}

impl Failure {
    pub fn new(kind: &str, message: impl ToString) -> Self {
        Failure { kind: kind.into(), message: message.to_string() }
    }

    pub fn usage(message: impl ToString) -> Self {
        Failure::new(USAGE, message)
    }

    pub fn bug(cause: impl std::fmt::Display) -> Self {
        Failure::new("internal", format!("this is a bug in ldu; please report it with the matrix: {cause}"))
    }

    pub fn is_usage(&self) -> bool {
        self.kind == USAGE
    }

    pub fn exit_status(&self) -> i32 {
        if self.is_usage() { 2 } else { 1 }
    }

    pub fn encode(&self) -> Vec<u8> {
        format!("{} {}", self.kind, self.message).into()
    }

    pub fn decode(bytes: &[u8]) -> Self {
        let text = String::from_utf8_lossy(bytes);
        text.split_once(' ')
            .map_or_else(|| Failure::bug(&text), |(kind, message)| Failure::new(kind, message))
    }
}

impl From<ldu::Error> for Failure {
    fn from(error: ldu::Error) -> Self {
        match error {
            ldu::Error::Memory { .. } => Failure::new(
                error.kind(),
                format!("{error}; use more nodes, fewer processes on each, or a higher --max-memory"),
            ),
            ldu::Error::NotPrime { .. } | ldu::Error::Kernel { .. } => Failure::usage(error),
            _ => Failure::new(error.kind(), error),
        }
    }
}

impl From<ldu_core::Stop> for Failure {
    fn from(stop: ldu_core::Stop) -> Self {
        ldu::Error::from(stop).into()
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Failure::new(error.kind(), error)
    }
}

impl From<ShardsError> for Failure {
    fn from(error: ShardsError) -> Self {
        Failure::new(error.kind(), error)
    }
}
