//! Running an operation, and the parts of its answer.

use crate::matrix::Matrix;
use crate::options::Options;
use crate::status::{Outcome, Status, given, giving, string, wrong_argument};
use ldu::{Fraction, Ldu, RationalMatrix};
use ldu_front::modulus::ModulusRules;
use ldu_front::{Answer as Found, Failure, Grid, Request, Second, SecondOperand};
use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::sync::Arc;

/// What an operation gave: one or more matrices by name. A number is a 1×1 matrix, and a list is a row.
pub struct Answer {
    parts: Vec<(&'static str, Box<Matrix>)>,
    factors: Option<Arc<Ldu>>,
}

/// From a command and its flags.
fn request(line: &str) -> Outcome<Request> {
    let mut words = line.split_whitespace();
    let (name, flags) =
        (words.next().unwrap_or_default(), Vec::from_iter(words.map(|word| word.trim_start_matches("--"))));
    let request = Request::named(name, |switch| flags.contains(&switch));
    let request = request.ok_or_else(|| wrong_argument(format!("there is no operation `{name}`")))?;
    let unknown = flags.iter().find(|flag| !request.has(flag));
    unknown.map_or(Ok(request), |flag| Err(wrong_argument(format!("`{name}` has no flag `--{flag}`"))))
}

fn row<T: Into<Fraction>>(values: impl IntoIterator<Item = T>) -> Outcome<Grid> {
    Ok(RationalMatrix::from_rows([values])?.into())
}

fn parts(name: &'static str, found: Found) -> Outcome<Vec<(&'static str, Grid)>> {
    let mut parts = found.named_matrices();
    match found {
        Found::Number(value) => parts.push((name, row([value])?)),
        Found::Count(count) => parts.push((name, row([count])?)),
        Found::ProbableRank(found) => {
            parts.extend([("rank", row([found.rank])?), ("error_bits", row(found.error_bits)?)])
        }
        Found::Matrix(grid) => parts.push(("matrix", grid)),
        Found::Factors(factors, _) => {
            parts.push(("pivot_rows", row(factors.pivots().iter().map(|pivot| pivot.row))?));
            parts.push(("pivot_cols", row(factors.pivots().iter().map(|pivot| pivot.col))?));
            parts.push(("minors", row(factors.pivots().iter().map(|pivot| pivot.minor.clone()))?));
        }
        Found::Smith(form, _) => {
            let each = form
                .invariants()
                .iter()
                .flat_map(|(value, count)| std::iter::repeat_n(value.clone(), *count));
            parts.push(("invariants", row(each)?));
        }
        Found::Polynomial(coefficients) => parts.push(("coefficients", row(coefficients)?)),
        Found::Inertia(found) => parts.push(("inertia", row([found.positive, found.negative, found.zero])?)),
        Found::Profile(profile) => {
            parts.push(("pivot_rows", row(profile.pivots().iter().map(|pivot| pivot.0))?));
            parts.push(("pivot_cols", row(profile.pivots().iter().map(|pivot| pivot.1))?));
        }
        Found::Hermite(_) | Found::Homology(_) | Found::Verdict { .. } => {}
    }
    Ok(parts)
}

/// Runs an operation, which is named as in the command: "det", "solve --integer", "smith --transform". `b` is the second
/// matrix of "solve", "multiply" and "homology", and is otherwise null. `options` may be null. The caller owns the answer,
/// which does not depend on the operands' lives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ldu_run(
    operation: *const c_char,
    a: Option<&Matrix>,
    b: Option<&Matrix>,
    options: Option<&Options>,
    out: Option<&mut MaybeUninit<Box<Answer>>>,
) -> Status {
    giving(out, || {
        // SAFETY: the caller vouches for the string.
        let (request, a) =
            (request(&unsafe { string(operation, "operation") }?.to_string_lossy())?, given(a, "a")?);
        let name = request.operation.name;
        match (request.operation.second, b) {
            (Some(Second::Factors), _) => return Err(wrong_argument("factors are checked by ldu_verify")),
            (Some(Second::RightSide | Second::Multiplier), None) => return given(None, "b"),
            (None, Some(_)) => {
                return Err(wrong_argument(format!("`{name}` takes one matrix, so `b` must be null")));
            }
            _ => {}
        }
        let (rules, plain) = (
            ModulusRules { request, flag: None, has_checkpoint: false, has_shards: false },
            Options::of(options),
        );
        let moduli = (a.modulus.as_ref(), b.and_then(|b| b.modulus.as_ref()));
        let (options, second) = (
            rules.options_for(&plain, moduli.0, moduli.1)?,
            b.map(|b| b.grid.to_rational(&plain)).transpose()?,
        );
        let operand = second.as_deref().map_or(SecondOperand::None, SecondOperand::Matrix);
        let found = request.run(&*a.grid.to_rational(&plain)?, operand, &options)?;
        let factors = if let Found::Factors(factors, _) = &found { Some(factors.clone()) } else { None };
        let is_index = |part: &str| ["rank", "error_bits", "pivot_rows", "pivot_cols"].contains(&part);
        let boxed = |(part, grid)| {
            (part, Matrix::boxed(grid, moduli.0.or(moduli.1).filter(|_| !is_index(part)).cloned()))
        };
        Ok(Box::new(Answer { parts: parts(name, found)?.into_iter().map(boxed).collect(), factors }))
    })
}

/// Lends the part with this name for as long as the answer lives. The name may be null if there is only one. The message
/// for a wrong name lists the right ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ldu_answer_get(
    answer: Option<&Answer>,
    name: *const c_char,
    out: Option<&mut MaybeUninit<*const Matrix>>,
) -> Status {
    giving(out, || {
        // SAFETY: the caller vouches for the string.
        let (parts, name) = (&given(answer, "answer")?.parts, unsafe { string(name, "name") }.ok());
        let found = parts
            .iter()
            .find(|part| name.map_or(parts.len() == 1, |name| name.to_bytes() == part.0.as_bytes()));
        let names = || Vec::from_iter(parts.iter().map(|part| part.0)).join(", ");
        found
            .map(|part| &raw const *part.1)
            .ok_or_else(|| wrong_argument(format!("name one of this answer's parts: {}", names())))
    })
}

/// Checks an answer of "factor" against a matrix, and fails with the kind "invalid" if they do not agree. Wrong factors pass
/// with a probability below 2 to the power of minus `out`. With `exact` they never do, and `out` is 0. `options` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_verify(
    a: Option<&Matrix>,
    factors: Option<&Answer>,
    exact: bool,
    options: Option<&Options>,
    out: Option<&mut MaybeUninit<u32>>,
) -> Status {
    giving(out, || {
        let (a, options) = (given(a, "a")?, Options::of(options));
        let factors = given(factors, "factors")?
            .factors
            .as_deref()
            .ok_or_else(|| wrong_argument("`factors` is no answer of `factor`"))?;
        if a.modulus.is_some() && a.modulus != factors.modulus() {
            return Err(Failure::new("modulus", "the factors do not have the modulus of the matrix"));
        }
        let verify = if exact { ldu::Matrix::verify_exact } else { ldu::Matrix::verify };
        Ok(verify(a.grid.to_rational(&options)?.as_integer()?, factors, &options)?.error_bits().unwrap_or(0))
    })
}

/// Frees an answer with its parts. It may be null.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_answer_free(answer: Option<Box<Answer>>) {
    drop(answer);
}
