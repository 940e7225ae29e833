//! What a row of the table says, and a request to run one.

use crate::answer::Answer;
use crate::failure::Failure;
use ldu::internal::{NO_MODULAR_INTEGERS, NO_MODULAR_LATTICE, WordStack};
use ldu::{Entry, Options, RationalMatrix, SavedFactors};

type Run = fn(&Call<'_>) -> Result<Answer, Failure>;

/// One row of the table.
pub struct Operation {
    /// The command, and the name that Python calls.
    pub name: &'static str,
    /// What it gives.
    pub output: Output,
    /// Its line of help. An operation without one is no command.
    pub about: &'static str,
    /// Command lines for its help.
    pub examples: &'static [&'static str],
    /// Its own flags, without dashes, and the help of each.
    pub switches: &'static [(&'static str, &'static str)],
    /// What it takes besides the matrix.
    pub second: Option<Second>,
    /// Whether its work is divided by prime, so that a checkpoint saves them and `ldu-mpi` shares them.
    pub splits_by_prime: bool,
    /// Whether it fails at once on a matrix that is not square.
    pub needs_square: bool,
    /// The moduli that it takes.
    pub(crate) moduli: Moduli,
    /// About how many times as long as a minor an entry of its result is.
    pub(crate) minors_per_entry: f64,
    pub(crate) stacked: Option<Stacked>,
    pub(crate) run: Run,
}

/// The moduli that an operation takes.
#[derive(Clone, Copy)]
pub enum Moduli {
    /// Any from 2 up.
    Any,
    /// Those of a field.
    Primes,
    /// None, for this reason.
    Refused(&'static str),
}

/// How an operation whose answer is an integer takes many tiny matrices at once.
#[derive(Clone, Copy)]
pub struct Stacked {
    /// Appends each matrix's integer, or `None` where [`Request::run`] is needed.
    pub run: fn(WordStack<'_>, &Options, &mut Vec<Option<Entry<'static>>>),
    /// The answer that such an integer stands for.
    pub answer: fn(usize) -> Answer,
}

/// A row with nothing special about it.
pub(crate) const fn row(name: &'static str, output: Output, run: Run) -> Operation {
    Operation {
        name,
        output,
        about: "",
        examples: &[],
        switches: &[],
        second: None,
        splits_by_prime: false,
        needs_square: false,
        moduli: Moduli::Primes,
        minors_per_entry: 1.0,
        stacked: None,
        run,
    }
}

/// The kind of an operation's answer, which decides the formats that can hold it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    /// One number, whose JSON field is the operation's name.
    Number,
    /// A matrix in this JSON field.
    Matrix(&'static str),
    /// A matrix that JSON gives as `numerator` and `denominator`.
    Quotient,
    /// The input itself, which is printed only in forms that read back.
    Input,
    /// L, D and U.
    Factors,
    /// Invariant factors, and perhaps two multipliers.
    Smith,
    /// Coefficients.
    Polynomial,
    /// The counts of the eigenvalues' signs.
    Inertia,
    /// A group and its generators.
    Homology,
    /// The rank profile matrix.
    Profile,
    /// That saved factors are right.
    Verdict,
}

/// The kind of a second operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Second {
    /// A matrix with as many rows as the first.
    RightSide,
    /// A matrix with as many rows as the first has columns.
    Multiplier,
    /// The same, but it may be left out, and the operation checks its shape.
    NextMap,
    /// Saved factors.
    Factors,
}

impl Second {
    /// The rows that a second matrix needs, beside a first one of this shape.
    pub fn rows_for<T>(self, (rows, cols): (T, T)) -> T {
        if matches!(self, Second::Multiplier | Second::NextMap) { cols } else { rows }
    }
}

/// A second operand.
#[derive(Clone, Copy)]
pub enum SecondOperand<'a> {
    /// There is none.
    None,
    /// For the other kinds of [`Second`].
    Matrix(&'a RationalMatrix),
    /// For [`Second::Factors`].
    Factors(&'a dyn SavedFactors),
}

/// An operation with its switches set.
#[derive(Clone, Copy)]
pub struct Request {
    /// Its row.
    pub operation: &'static Operation,
    /// Bit k stands for switch k.
    switches: u32,
}

impl Request {
    pub(crate) fn new(operation: &'static Operation, is_on: impl Fn(&str) -> bool) -> Self {
        let bits = operation.switches.iter().enumerate().map(|(k, switch)| u32::from(is_on(switch.0)) << k);
        Request { operation, switches: bits.sum() }
    }

    /// Whether this switch is set.
    pub fn has(self, switch: &str) -> bool {
        let place = self.operation.switches.iter().position(|known| known.0 == switch);
        place.is_some_and(|place| self.switches >> place & 1 == 1)
    }

    /// The moduli that it takes.
    pub fn moduli(self) -> Moduli {
        match self.has("lattice") {
            true => Moduli::Refused(NO_MODULAR_LATTICE),
            false if self.has("integer") => Moduli::Refused(NO_MODULAR_INTEGERS),
            false => self.operation.moduli,
        }
    }

    /// Its way to take many matrices at once, if it has one that is worth trying on this shape.
    pub fn stacked(self, (rows, cols): (usize, usize)) -> Option<Stacked> {
        let is_tiny = (1..=WordStack::MOST_ENTRIES).contains(&rows.saturating_mul(cols));
        self.operation.stacked.filter(|_| self.switches == 0 && is_tiny)
    }

    /// Computes the answer for one matrix.
    pub fn run(
        self,
        a: &RationalMatrix,
        operand: SecondOperand<'_>,
        options: &Options,
    ) -> Result<Answer, Failure> {
        (self.operation.run)(&Call { a, options, operand, request: self })
    }

    /// About how many integers the answer has, and how many bits each, over the integers. The matrix has
    /// entries of `bits` bits, and its last `sides` columns are right-hand sides.
    pub fn result_size(self, (rows, cols): (f64, f64), sides: f64, bits: f64) -> (f64, f64) {
        let (order, side) = (rows.min(cols), rows.max(cols));
        let length = self.operation.minors_per_entry * order * (bits + order.max(1.0).log2() / 2.0);
        match self.operation.output {
            Output::Number | Output::Inertia | Output::Verdict => (1.0, length),
            Output::Smith if self.has("transform") => (2.0 * side * side, 2.0 * length),
            Output::Profile | Output::Smith | Output::Polynomial => (order, length),
            Output::Input => (side * side, bits),
            Output::Factors if self.has("inverse-factors") => (3.0 * side * side, 2.0 * length),
            _ if self.operation.second == Some(Second::Multiplier) => {
                (rows * sides, 2.0 * bits + side.max(1.0).log2())
            }
            _ if self.operation.second == Some(Second::RightSide) => ((cols - sides) * sides, length),
            _ => (side * side, length),
        }
    }
}

/// What a row's function is given.
pub(crate) struct Call<'a> {
    pub a: &'a RationalMatrix,
    pub options: &'a Options,
    operand: SecondOperand<'a>,
    request: Request,
}

impl Call<'_> {
    pub fn has(&self, switch: &str) -> bool {
        self.request.has(switch)
    }

    pub fn b(&self) -> Result<&RationalMatrix, Failure> {
        let SecondOperand::Matrix(b) = self.operand else { return Err(Failure::bug("B is missing")) };
        Ok(b)
    }

    pub fn factors(&self) -> Result<&dyn SavedFactors, Failure> {
        let SecondOperand::Factors(saved) = self.operand else {
            return Err(Failure::bug("no factors were read"));
        };
        Ok(saved)
    }
}
