//! The table of operations. A row here is a command of `ldu`, with its help, checks, scheduling and
//! output, and a name that Python can call.

use crate::answer::Answer;
use crate::operation::{Moduli, Operation, Output, Second, Stacked, row};
use ldu::internal::{
    NO_MODULAR_HERMITE, NO_MODULAR_HOMOLOGY, NO_MODULAR_INERTIA, NO_MODULAR_PINV, NO_MODULAR_SMITH, residues,
};

/// Every operation, in the order of `ldu --help`.
pub const OPERATIONS: &[Operation] = &[
    Operation {
        about: "The determinant",
        examples: &["ldu det a.mtx", "ldu det matrices/ --output dets.csv"],
        splits_by_prime: true,
        needs_square: true,
        stacked: Some(Stacked {
            run: |stack, options, dets| stack.dets(options, dets),
            answer: |det| Answer::Number(ldu::Integer::from(det).into()),
        }),
        moduli: Moduli::Any,
        ..row("det", Output::Number, |call| Ok(Answer::Number(call.a.det(call.options)?)))
    },
    Operation {
        about: "The rank",
        examples: &["ldu rank a.sms.gz", "ldu rank --modulus 2 a.csv b.csv"],
        splits_by_prime: true,
        stacked: Some(Stacked {
            run: |stack, options, ranks| stack.ranks(options, ranks),
            answer: Answer::Count,
        }),
        switches: &[("probable", "Give no proof: use random primes, with an error probability below 2^-100")],
        ..row("rank", Output::Number, |call| match call.has("probable") {
            true => Ok(Answer::ProbableRank(call.a.probable_rank(call.options)?)),
            false => Ok(Answer::Count(call.a.rank(call.options)?)),
        })
    },
    Operation {
        about: "A = L·D·U, with L and U integer and triangular",
        examples: &[
            "ldu factor a.csv",
            "ldu factor a.mtx --output factors.json",
            "ldu factor a.mtx --to shards --output factors",
        ],
        switches: &[("inverse-factors", "Also give M and W, the scaled inverses of L and U")],
        splits_by_prime: true,
        ..row("factor", Output::Factors, |call| {
            let factors = call.a.as_integer()?.factor(call.options)?;
            let inverse = call.has("inverse-factors").then(|| factors.inverse_factors(call.options));
            Ok(Answer::Factors(factors.into(), inverse.transpose()?))
        })
    },
    Operation {
        about: "The rank profile matrix, and the row and column rank profiles",
        examples: &["ldu profile --json a.mtx"],
        ..row("profile", Output::Profile, |call| Ok(Answer::Profile(call.a.profile(call.options)?)))
    },
    Operation {
        about: "The inverse",
        examples: &["ldu inverse a.csv --output inverse.csv"],
        needs_square: true,
        moduli: Moduli::Any,
        ..row("inverse", Output::Quotient, |call| Ok(Answer::matrix(call.a.inverse(call.options)?)))
    },
    Operation {
        about: "The adjugate, of a singular matrix too",
        examples: &["ldu adjugate a.csv --to pari"],
        needs_square: true,
        moduli: Moduli::Any,
        ..row("adjugate", Output::Matrix("matrix"), |call| Ok(Answer::matrix(call.a.adjugate(call.options)?)))
    },
    Operation {
        about: "A basis of the kernel, in integers, one vector to a row",
        examples: &[
            "ldu nullspace a.csv",
            "ldu nullspace --left --lattice a.csv",
            "ldu nullspace a.mtx --to sms",
        ],
        switches: &[
            ("left", "Solve x·A = 0 instead of A·x = 0"),
            ("lattice", "Give the Hermite basis of all integer vectors in the kernel"),
        ],
        moduli: Moduli::Any,
        ..row("nullspace", Output::Matrix("basis"), |call| {
            Ok(Answer::matrix(match (call.has("left"), call.has("lattice")) {
                (false, false) => call.a.nullspace(call.options)?,
                (true, false) => call.a.left_nullspace(call.options)?,
                (false, true) => call.a.lattice_nullspace(call.options)?,
                (true, true) => call.a.transpose_within(call.options)?.lattice_nullspace(call.options)?,
            }))
        })
    },
    Operation {
        about: "The reduced row echelon form",
        examples: &["ldu rref --modulus 3 a.txt"],
        ..row("rref", Output::Quotient, |call| Ok(Answer::matrix(call.a.rref(call.options)?)))
    },
    Operation {
        about: "The Moore–Penrose inverse",
        examples: &["ldu pinv a.csv"],
        moduli: Moduli::Refused(NO_MODULAR_PINV),
        minors_per_entry: 2.0,
        ..row("pinv", Output::Quotient, |call| Ok(Answer::matrix(call.a.pinv(call.options)?)))
    },
    Operation {
        about: "Solve A·X = B, with free variables set to 0",
        examples: &[
            "ldu solve a.mtx b.mtx",
            "echo 1 2 3 | ldu solve a.csv -",
            "ldu solve --integer a.csv b.csv",
        ],
        switches: &[("integer", "Give a solution in integers, reduced by the Hermite basis of the kernel")],
        second: Some(Second::RightSide),
        moduli: Moduli::Any,
        ..row("solve", Output::Quotient, |call| match call.has("integer") {
            true => Ok(Answer::matrix(call.a.solve_in_integers(call.b()?, call.options)?)),
            false => Ok(Answer::matrix(call.a.solve(call.b()?, call.options)?)),
        })
    },
    Operation {
        about: "The product A·B",
        examples: &["ldu multiply a.mtx x.csv"],
        second: Some(Second::Multiplier),
        moduli: Moduli::Any,
        ..row("multiply", Output::Quotient, |call| {
            Ok(Answer::matrix(call.a.multiply(call.b()?, call.options)?))
        })
    },
    Operation {
        about: "The invariant factors of the Smith form",
        examples: &["ldu smith boundary.sms", "ldu smith --transform --json a.csv"],
        switches: &[("transform", "Also give unimodular U and V with U·A·V diagonal")],
        moduli: Moduli::Refused(NO_MODULAR_SMITH),
        ..row("smith", Output::Smith, |call| {
            let a = call.a.as_integer()?;
            if !call.has("transform") {
                return Ok(Answer::Smith(a.smith(call.options)?, None));
            }
            let found = a.smith_with_transform(call.options)?;
            Ok(Answer::Smith(found.form, Some([found.left, found.right])))
        })
    },
    Operation {
        about: "The Hermite form, by row operations",
        examples: &["ldu hermite basis.txt", "ldu hermite --transform a.csv --to pari"],
        switches: &[("transform", "Also give a unimodular U with U·A = H")],
        moduli: Moduli::Refused(NO_MODULAR_HERMITE),
        ..row("hermite", Output::Matrix("matrix"), |call| match call.has("transform") {
            true => Ok(Answer::Hermite(call.a.as_integer()?.hermite_with_transform(call.options)?)),
            false => Ok(Answer::matrix(call.a.as_integer()?.hermite(call.options)?)),
        })
    },
    Operation {
        about: "The characteristic polynomial det(x·I − A)",
        examples: &["ldu charpoly a.csv", "ldu charpoly --modulus 2^61-1 --json a.mtx"],
        needs_square: true,
        moduli: Moduli::Any,
        ..row("charpoly", Output::Polynomial, |call| Ok(Answer::Polynomial(call.a.charpoly(call.options)?)))
    },
    Operation {
        about: "The minimal polynomial",
        examples: &["ldu minpoly a.csv", "ldu minpoly --modulus 2 --to sage a.mtx"],
        needs_square: true,
        ..row("minpoly", Output::Polynomial, |call| Ok(Answer::Polynomial(call.a.minpoly(call.options)?)))
    },
    Operation {
        about: "How many eigenvalues of a symmetric matrix are positive, negative and zero",
        examples: &["ldu inertia gram.csv", "ldu inertia --json forms.jsonl"],
        needs_square: true,
        moduli: Moduli::Refused(NO_MODULAR_INERTIA),
        ..row("inertia", Output::Inertia, |call| Ok(Answer::Inertia(call.a.inertia(call.options)?)))
    },
    Operation {
        about: "The group {x : x·B = 0} modulo the rows of A, with generators",
        examples: &["ldu homology d2.sms d1.sms", "ldu homology --json --sparse relations.sms"],
        second: Some(Second::NextMap),
        moduli: Moduli::Refused(NO_MODULAR_HOMOLOGY),
        ..row("homology", Output::Homology, |call| {
            let next = call.b().ok().map(ldu::RationalMatrix::as_integer).transpose()?;
            Ok(Answer::Homology(call.a.as_integer()?.homology(next, call.options)?))
        })
    },
    Operation {
        about: "Check saved factors against their matrix",
        examples: &["ldu verify a.mtx factors.json", "ldu factor --json a.mtx | ldu verify --exact a.mtx -"],
        switches: &[("exact", "Prove it, instead of checking modulo random primes")],
        second: Some(Second::Factors),
        ..row("verify", Output::Verdict, |call| {
            let (a, saved) = (call.a.as_integer()?, call.factors()?);
            let verify = if call.has("exact") { ldu::Matrix::verify_exact } else { ldu::Matrix::verify };
            Ok(Answer::Verdict { verdict: verify(a, saved, call.options)?, modulus: saved.modulus() })
        })
    },
    Operation {
        about: "Write a matrix in another format",
        examples: &["ldu convert a.csv --to sage", "ldu convert a.npy --output a.mtx"],
        moduli: Moduli::Any,
        ..row("convert", Output::Input, |call| Ok(Answer::matrix(residues(call.a, call.options)?)))
    },
    row("generalized_inverse", Output::Quotient, |call| {
        let factors = call.a.as_integer()?.factor(call.options)?;
        Ok(Answer::matrix(factors.generalized_inverse(call.options)?))
    }),
];

impl crate::Request {
    /// Finds a row by its name, and asks `is_on` about each of its switches.
    pub fn named(name: &str, is_on: impl Fn(&str) -> bool) -> Option<Self> {
        OPERATIONS.iter().find(|row| row.name == name).map(|row| Self::new(row, is_on))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Request, SecondOperand};
    use ldu::{Matrix, Options, RationalMatrix};

    /// The printers trust a row's `output`, and `ldu-mpi` its `needs_square`.
    #[test]
    fn each_row_describes_its_operation() {
        let options = Options::new();
        for rows in [vec![[2, 1], [1, 1]], vec![[2, 1]]] {
            let integers = Matrix::from_rows(&rows).unwrap();
            let (factors, a) = (integers.factor(&options).unwrap(), RationalMatrix::from(integers));
            let transpose = a.transpose();
            for (row, is_on) in OPERATIONS.iter().flat_map(|row| [(row, false), (row, true)]) {
                let operand = match row.second {
                    None | Some(Second::NextMap) => SecondOperand::None,
                    Some(Second::RightSide) => SecondOperand::Matrix(&a),
                    Some(Second::Multiplier) => SecondOperand::Matrix(&transpose),
                    Some(Second::Factors) => SecondOperand::Factors(&factors),
                };
                let request = Request::named(row.name, |_| is_on).unwrap();
                let fits = match (request.run(&a, operand, &options), row.output) {
                    (outcome, _) if row.needs_square && rows.len() == 1 => {
                        outcome.is_err_and(|failure| failure.kind() == "not_square")
                    }
                    (Ok(Answer::Number(_) | Answer::Count(_)), output) => output == Output::Number,
                    (Ok(Answer::ProbableRank(_)), Output::Number) => is_on,
                    (Ok(Answer::Factors(_, inverse)), Output::Factors) => inverse.is_some() == is_on,
                    (Ok(Answer::Smith(_, multipliers)), Output::Smith) => multipliers.is_some() == is_on,
                    (Ok(Answer::Hermite(_)), Output::Matrix(_)) => is_on,
                    (Ok(Answer::Polynomial(_)), Output::Polynomial) => true,
                    (Ok(Answer::Inertia(_)), Output::Inertia) => true,
                    (Ok(Answer::Homology(_)), Output::Homology) => true,
                    (Ok(Answer::Profile(_)), Output::Profile) => true,
                    (Ok(Answer::Verdict { .. }), Output::Verdict) => true,
                    (Ok(Answer::Matrix(_)), Output::Quotient | Output::Matrix(_) | Output::Input) => true,
                    _ => false,
                };
                assert!(fits, "{} of {a}", row.name);
            }
        }
    }
}
