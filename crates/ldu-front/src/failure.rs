//! Why a matrix gave no answer.

use ldu::Error;
use ldu_io::factors::FactorsError;
use ldu_io::shards::ShardsError;
use ldu_io::{ReadError, WriteError};
use std::borrow::Cow;
use std::fmt::Display;
use std::sync::Arc;

const USAGE: &str = "usage";

/// Any failure, with a stable [`kind`](Self::kind).
#[derive(Clone, Debug)]
pub enum Failure {
    /// The library's errors stay whole, since a lack of memory may be retried or restated.
    Library(Error),
    /// So do the reader's, which have a place and name settings.
    Read(Arc<ReadError>),
    /// A kind and a message.
    Other(Cow<'static, str>, String),
}

/// A front end, which decides the remedies that a message can offer.
#[derive(Clone, Copy)]
pub enum Front {
    /// `ldu`.
    Command,
    /// `ldu-mpi`.
    Cluster,
    /// The Python package, and the C library.
    Library,
}

impl Failure {
    /// A failure of this kind.
    pub fn new(kind: impl Into<Cow<'static, str>>, message: impl ToString) -> Self {
        Failure::Other(kind.into(), message.to_string())
    }

    /// Wrong usage of a command, which is found before any work.
    pub fn usage(message: impl ToString) -> Self {
        Failure::new(USAGE, message)
    }

    /// A bug.
    pub fn bug(cause: impl Display) -> Self {
        Failure::new("internal", format!("this is a bug in ldu; please report it with the matrix: {cause}"))
    }

    /// The bug behind a panic that was caught.
    pub fn of_panic(panic: Box<dyn std::any::Any + Send>) -> Self {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        Failure::bug(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown cause"))
    }

    /// A stable name for the cause.
    pub fn kind(&self) -> &str {
        match self {
            Failure::Library(error) => error.kind(),
            Failure::Read(error) => error.kind(),
            Failure::Other(kind, _) => kind,
        }
    }

    /// The cause in words, and what a user of `front` can do about it.
    pub fn message(&self, front: Front) -> String {
        match self {
            Failure::Library(error) => format!("{error}{}", remedy(error, front)),
            Failure::Read(error) => error.to_string(),
            Failure::Other(_, message) => message.clone(),
        }
    }

    /// Whether it is [wrong usage](Self::usage).
    pub fn is_usage(&self) -> bool {
        self.kind() == USAGE
    }

    /// The status that a command ends with.
    pub fn exit_status(&self) -> u8 {
        if self.is_usage() { 2 } else { 1 }
    }

    /// The library's limit covers its work and one result, and a command's `limit` all that is held.
    /// This words a lack of memory in the command's terms, which include `held` bytes.
    pub fn restated(mut self, limit: Option<u64>, held: u64) -> Self {
        if let (Failure::Library(Error::Memory { needed, limit: stated, .. }), Some(limit)) =
            (&mut self, limit)
        {
            let whole = |bytes: u64| bytes.saturating_add(held);
            // The system's hard limit may have been the lower one.
            let is_ours = *stated >= limit.saturating_sub(held);
            (*needed, *stated) = (whole(*needed), if is_ours { limit } else { whole(*stated) });
        }
        self
    }
}

fn remedy(error: &Error, front: Front) -> &'static str {
    match (error, front) {
        (Error::Memory { is_hard: false, .. }, Front::Command | Front::Cluster) => "; raise --max-memory",
        (Error::Memory { .. }, Front::Command) => "; the system has less than that for this process",
        (Error::Memory { .. }, Front::Cluster) => "; use more nodes, or fewer processes on each",
        (Error::Singular, Front::Command) => "; see `ldu pinv` and `ldu nullspace`",
        (Error::NotInvertibleModulo { .. }, Front::Command | Front::Cluster) => "; choose another modulus",
        _ => "",
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Library(error)
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Failure::Read(Arc::new(error))
    }
}

macro_rules! from_kind_and_message {
    ($($type:ty)*) => {$(
        impl From<$type> for Failure {
            fn from(error: $type) -> Self {
                Failure::new(error.kind(), error)
            }
        }
    )*};
}
from_kind_and_message!(FactorsError ShardsError WriteError);
