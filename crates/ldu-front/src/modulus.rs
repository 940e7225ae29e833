//! The modulus of one matrix's work: that of `--modulus`, of the matrix, or of the second operand.

use crate::{Failure, Moduli, Request};
use ldu::{Integer, Options};
use std::borrow::Cow;

const KIND: &str = "modulus";

/// What a command line asks of a modulus, wherever that comes from.
#[derive(Clone)]
pub struct ModulusRules {
    /// What is computed.
    pub request: Request,
    /// The value of `--modulus`.
    pub flag: Option<Integer>,
    /// Whether `--checkpoint` is given.
    pub has_checkpoint: bool,
    /// Whether the factors become shards.
    pub has_shards: bool,
}

impl ModulusRules {
    /// The library's options with `--modulus`. A value that does not suit the command is wrong usage.
    pub fn options(&self) -> Result<Options, Failure> {
        let options = self.flag.iter().cloned().fold(Options::new(), Options::modulus);
        options.validate().map_err(Failure::usage)?;
        if let Some(modulus) = &self.flag {
            let usage = |failure: Failure| Failure::usage(failure.message(crate::Front::Command));
            self.check(modulus, &options, "leave out --modulus").map_err(usage)?;
        }
        Ok(options)
    }

    /// Those `options`, for a matrix and a second operand that may have moduli of their own.
    pub fn options_for<'a>(
        &self,
        options: &'a Options,
        matrix: Option<&Integer>,
        operand: Option<&Integer>,
    ) -> Result<Cow<'a, Options>, Failure> {
        let Some(modulus) = matrix.or(operand) else { return Ok(Cow::Borrowed(options)) };
        self.agree(matrix, operand)?;
        if self.flag.is_some() {
            return Ok(Cow::Borrowed(options));
        }
        let options = options.clone().modulus(modulus.clone());
        self.check(modulus, &options, &format!("the input has the modulus {modulus}"))?;
        Ok(Cow::Owned(options))
    }

    /// Fails if any two of the flag, the matrix and the second operand have different moduli.
    pub fn agree(&self, matrix: Option<&Integer>, operand: Option<&Integer>) -> Result<(), Failure> {
        let sources = [
            ("the matrix has the modulus", matrix),
            ("the second operand has the modulus", operand),
            ("--modulus is", self.flag.as_ref()),
        ];
        let mut given = sources.into_iter().filter_map(|(words, modulus)| Some((words, modulus?)));
        let Some((source, modulus)) = given.next() else { return Ok(()) };
        given.find(|other| other.1 != modulus).map_or(Ok(()), |(other_source, other)| {
            Err(Failure::new(KIND, format!("{source} {modulus}, but {other_source} {other}")))
        })
    }

    /// The warning for a checkpoint that is accepted with this modulus, but will stay empty.
    pub fn checkpoint_note(&self, modulus: Option<&Integer>) -> Option<&'static str> {
        (self.has_checkpoint && modulus.is_some_and(is_word_prime))
            .then_some("a run with a modulus is a single elimination, so --checkpoint saves nothing")
    }

    /// `options` have this modulus. `ending` closes the refusal of a command that takes none.
    fn check(&self, modulus: &Integer, options: &Options, ending: &str) -> Result<(), Failure> {
        let refuse = |message: String| Err(Failure::new(KIND, message));
        match self.request.moduli() {
            Moduli::Refused(reason) => return refuse(format!("{reason}; {ending}")),
            Moduli::Primes => ldu::internal::require_field(options)?,
            Moduli::Any => {}
        }
        if self.has_checkpoint && !is_word_prime(modulus) {
            refuse(format!("a run with the modulus {modulus} saves no checkpoint; leave out --checkpoint"))
        } else if self.has_shards && !is_word_prime(modulus) {
            refuse(format!("shards need the integers, or a prime modulus below 2^63, not {modulus}"))
        } else {
            Ok(())
        }
    }
}

fn is_word_prime(modulus: &Integer) -> bool {
    modulus.to_u64().is_some_and(ldu::internal::is_modulus)
}
