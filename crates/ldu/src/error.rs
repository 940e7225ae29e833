//! The library's one error type.

use crate::Integer;
use ldu_core::ByteSize;

const NO_FIELD: &str = "not a prime; modulo a composite not every pivot can be divided by, so there is no rank or echelon form. Use nullspace or solve, which take any modulus, or smith over the integers, or a prime factor as the modulus";

const TRANSPOSES_FIT: &str =
    "; the transposes would fit, so give each map a row for each generator of its source, or swap A and B";

/// The result of everything here that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation gave no answer.
///
/// Fields count rows and columns from 0; messages count them from 1.
///
/// ```
/// # use ldu::{Error, Matrix, Options};
/// let error = Matrix::from_rows([[1, 2], [2, 4]])?.inverse(&Options::new()).unwrap_err();
/// assert!(matches!(error, Error::Singular { .. }));
/// assert_eq!(error.kind(), "singular");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's comment and message explain its fields")]
pub enum Error {
    /// The operation needs a square matrix.
    #[error("the matrix is {rows}×{cols}, but this operation needs a square one")]
    #[non_exhaustive]
    NotSquare { rows: usize, cols: usize },
    /// Two sizes that must agree do not.
    #[error("expected {expected} {what}, found {found}")]
    #[non_exhaustive]
    Shape { what: &'static str, expected: u128, found: usize },
    /// A row differs in length from the first.
    #[error("row {} has {found} entries, but the first row has {expected}", row + 1)]
    #[non_exhaustive]
    Ragged { row: usize, expected: usize, found: usize },
    /// A position lies outside the matrix.
    #[error("row {}, column {} lies outside the {rows}×{cols} matrix", *row as u128 + 1, *col as u128 + 1)]
    #[non_exhaustive]
    OutOfRange { row: usize, col: usize, rows: usize, cols: usize },
    /// A fraction has the denominator 0.
    #[error("a denominator is zero")]
    ZeroDenominator,
    /// The operation needs integers, and this entry is a fraction.
    #[error("the entry {} in row {}, column {} is not an integer; clear the denominators first", shortened(value), row + 1, col + 1)]
    #[non_exhaustive]
    NotInteger { row: usize, col: usize, value: String },
    /// A text is neither an integer nor a fraction.
    #[error("{:?} is not an integer or a fraction, such as -3 or 5/2", shortened(text))]
    #[non_exhaustive]
    NotNumber { text: String },
    /// A number type cannot hold a value exactly. `position` is its row and column in a matrix.
    #[error("the value {}{} does not fit the type {target}", shortened(value), place(*position))]
    #[non_exhaustive]
    DoesNotFit { value: String, target: &'static str, position: Option<(usize, usize)> },
    /// The matrix has no inverse: its determinant is 0, or shares a factor with the modulus.
    #[error("the matrix is singular, so it has no inverse")]
    Singular,
    /// The system has no solution.
    #[error("the system is inconsistent: it has no solution")]
    Inconsistent,
    /// The system has no solution in integers. Its kind is that of `Inconsistent`.
    #[error("the system has no integer solution{}", if *has_rational { ", but it has a rational one" } else { ", and no rational one either" })]
    #[non_exhaustive]
    NoIntegerSolution { has_rational: bool },
    /// The operation needs a symmetric matrix, and the entries here and at the mirrored position differ.
    #[error("the matrix is not symmetric: row {i}, column {j} holds {a}, but row {j}, column {i} holds {b}", i = row + 1, j = col + 1, a = shortened(&values[0]), b = shortened(&values[1]))]
    #[non_exhaustive]
    NotSymmetric { row: usize, col: usize, values: [String; 2] },
    /// The first of two maps has not as many columns as the second has rows. Its kind is that of `Shape`.
    #[error("A is {}×{} and B is {}×{}, but B needs as many rows as A has columns{}", first.0, first.1, second.0, second.1, if first.0 == second.1 { TRANSPOSES_FIT } else { "" })]
    #[non_exhaustive]
    MapsDoNotFit { first: (usize, usize), second: (usize, usize) },
    /// The product of two maps is not zero, as at this position.
    #[error("A·B is not zero: row {}, column {} holds {}; each map needs a row for each generator of its source", row + 1, col + 1, shortened(value))]
    #[non_exhaustive]
    NotComplex { row: usize, col: usize, value: String },
    /// The operation needs a prime modulus, or the modulus is below 2.
    #[error("the modulus {} is {}", shortened(&modulus.to_string()), if *modulus < 2 { "below 2" } else { NO_FIELD })]
    #[non_exhaustive]
    NotPrime { modulus: Integer },
    /// The modulus shares a factor with the denominator of an entry.
    #[error("the entry {} in row {}, column {} has no value modulo {}", shortened(value), row + 1, col + 1, shortened(&modulus.to_string()))]
    #[non_exhaustive]
    NotInvertibleModulo { row: usize, col: usize, value: String, modulus: Integer },
    /// The options do not go with the operation.
    #[error("{reason}")]
    #[non_exhaustive]
    Unsupported { reason: &'static str },
    /// The kernel that was asked for is unknown, or this CPU cannot run it.
    #[error("{reason}")]
    #[non_exhaustive]
    Kernel { reason: String },
    /// The work would take more bytes than the limit allows. With `is_hard`, the system would not give that
    /// many, so a higher [`max_memory`](crate::Options::max_memory) cannot help.
    #[error("not enough memory: this needs about {}, and the limit is {}", ByteSize(*needed), ByteSize(*limit))]
    #[non_exhaustive]
    Memory { needed: u64, limit: u64, is_hard: bool },
    /// An entry has 2³² bits, or a bound on the answer has more than the primes can reach.
    #[error("the answer may have {bits} bits, and the limit is {limit}")]
    #[non_exhaustive]
    TooLarge { bits: u64, limit: u64 },
    /// The [`CancelToken`](crate::CancelToken) was cancelled.
    #[error("cancelled")]
    Cancelled,
    /// The checkpoint folder cannot be used.
    #[error("{reason}")]
    #[non_exhaustive]
    Checkpoint { reason: String },
    /// A source of [`SavedFactors`](crate::SavedFactors) could not read them.
    #[error("{reason}")]
    Io { reason: String },
    /// Saved factors are not the factors of the matrix.
    #[error("the factors are wrong: {reason}")]
    Invalid { reason: String },
}

impl Error {
    /// A short, stable name for the cause: the variant's name in snake case, unless it says otherwise.
    pub fn kind(&self) -> &'static str {
        match self {
            Error::NotSquare { .. } => "not_square",
            Error::Shape { .. } | Error::MapsDoNotFit { .. } => "shape",
            Error::Ragged { .. } => "ragged",
            Error::OutOfRange { .. } => "out_of_range",
            Error::ZeroDenominator => "zero_denominator",
            Error::NotInteger { .. } => "not_integer",
            Error::NotNumber { .. } => "not_number",
            Error::DoesNotFit { .. } => "does_not_fit",
            Error::Singular => "singular",
            Error::Inconsistent | Error::NoIntegerSolution { .. } => "inconsistent",
            Error::NotSymmetric { .. } => "not_symmetric",
            Error::NotComplex { .. } => "not_complex",
            Error::NotPrime { .. } => "not_prime",
            Error::NotInvertibleModulo { .. } => "not_invertible_modulo",
            Error::Unsupported { .. } => "unsupported",
            Error::Kernel { .. } => "kernel",
            Error::Memory { .. } => "memory",
            Error::TooLarge { .. } => "too_large",
            Error::Cancelled => "cancelled",
            Error::Checkpoint { .. } => "checkpoint",
            Error::Io { .. } => "io",
            Error::Invalid { .. } => "invalid",
        }
    }
}

/// Fails unless as many of `what` were found as expected.
#[inline]
pub(crate) fn check_count(what: &'static str, expected: u128, found: usize) -> Result<()> {
    if found as u128 == expected { Ok(()) } else { Err(Error::Shape { what, expected, found }) }
}

fn place(position: Option<(usize, usize)>) -> String {
    position.map_or_else(String::new, |(row, col)| format!(" in row {}, column {}", row + 1, col + 1))
}

/// The two ends of a long number.
fn shortened(digits: &str) -> String {
    const END: usize = 24;
    match (digits.get(..END), digits.get(digits.len().saturating_sub(END)..)) {
        (Some(head), Some(tail)) if digits.len() > 3 * END => format!("{head}…{tail}"),
        _ => digits.to_owned(),
    }
}

#[doc(hidden)]
impl From<ldu_core::Stop> for Error {
    fn from(stop: ldu_core::Stop) -> Self {
        match stop {
            ldu_core::Stop::Cancelled => Error::Cancelled,
            ldu_core::Stop::Memory { needed, limit, is_hard } => Error::Memory { needed, limit, is_hard },
            ldu_core::Stop::TooLarge { bits, limit } => Error::TooLarge { bits, limit },
            ldu_core::Stop::Singular => Error::Singular,
            ldu_core::Stop::Inconsistent => Error::Inconsistent,
            ldu_core::Stop::NotPrime(modulus) => Error::NotPrime { modulus },
            ldu_core::Stop::Checkpoint(reason) => Error::Checkpoint { reason },
        }
    }
}
