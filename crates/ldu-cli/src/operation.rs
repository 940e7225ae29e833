//! What is asked of each matrix, and the answers.

use crate::failure::Failure;
use crate::operand::Operand;
use ldu::{Fraction, InverseFactors, Ldu, Matrix, Options, Profile, RationalMatrix, ScaledMatrix, Verdict};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Det,
    Rank,
    Factor { inverse_factors: bool },
    Profile,
    Inverse,
    Adjugate,
    Nullspace { left: bool },
    Rref,
    Pinv,
    Solve,
    Verify { exact: bool },
    Convert,
}

pub enum Answer {
    Det(Fraction),
    Rank(usize),
    Factors(Box<(Ldu, Option<InverseFactors>)>),
    Profile(Profile),
    /// An inverse, a solution or an echelon form.
    Scaled(ScaledMatrix),
    Adjugate(ScaledMatrix),
    Basis(Matrix),
    Verdict {
        verdict: Verdict,
        modulus: Option<u64>,
    },
    Input(RationalMatrix),
}

impl Operation {
    pub fn gives_number(self) -> bool {
        matches!(self, Operation::Det | Operation::Rank)
    }

    pub fn gives_fractions(self) -> bool {
        matches!(self, Operation::Inverse | Operation::Rref | Operation::Pinv | Operation::Solve)
    }

    pub fn apply(self, a: &RationalMatrix, operand: &Operand, options: &Options) -> Result<Answer, Refusal> {
        Ok(match self {
            Operation::Det => Answer::Det(a.det(options)?),
            Operation::Rank => Answer::Rank(a.rank(options)?),
            Operation::Factor { inverse_factors } => {
                let factors = a.as_integer()?.factor(options)?;
                let inverse = inverse_factors.then(|| factors.inverse_factors(options)).transpose()?;
                Answer::Factors(Box::new((factors, inverse)))
            }
            Operation::Profile => Answer::Profile(a.profile(options)?),
            Operation::Inverse => Answer::Scaled(a.inverse(options)?),
            Operation::Adjugate => Answer::Adjugate(a.adjugate(options)?),
            Operation::Nullspace { left: false } => Answer::Basis(a.nullspace(options)?),
            Operation::Nullspace { left: true } => Answer::Basis(a.left_nullspace(options)?),
            Operation::Rref => Answer::Scaled(a.rref(options)?),
            Operation::Pinv => Answer::Scaled(a.pinv(options)?),
            Operation::Solve => {
                Answer::Scaled(a.solve(operand.right_side(a).map_err(Refusal::Other)?, options)?)
            }
            Operation::Verify { exact } => {
                let (a, saved) = (a.as_integer()?, operand.factors());
                let verdict = if exact { a.verify_exact(saved, options) } else { a.verify(saved, options) }?;
                Answer::Verdict { verdict, modulus: saved.modulus() }
            }
            Operation::Convert => Answer::Input(a.clone()),
        })
    }
}

/// The library's errors stay whole, since a lack of memory may be retried or restated.
pub enum Refusal {
    Library(ldu::Error),
    Other(Failure),
}

impl From<ldu::Error> for Refusal {
    fn from(error: ldu::Error) -> Self {
        Refusal::Library(error)
    }
}
