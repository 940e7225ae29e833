//! The library's side of `scripts/soak`.
//!
//! It prints a line of JSON with the kernels and the cutoffs. Then it
//! answers each line of standard input, a case, on every kernel. Integers are in hexadecimal.

use ldu::{Algorithm, Entry, Integer, Kernel, Matrix, Options, ScaledMatrix, Stats};
use ldu_benches::Result;
use ldu_engine::cutoffs::*;
use serde_json::{Map, Value, json};

fn introduction() -> Value {
    let kernel = |kernel: Kernel| {
        let limits = ldu_field::limits(kernel);
        let facts = json!({
            "prime_bits": limits.prime_bits,
            "max_depth": limits.max_depth,
            "depth": ldu_field::speed(kernel).blocking.depth,
        });
        (kernel.to_string(), facts)
    };
    json!({
        "kernels": Map::from_iter(Kernel::available().into_iter().map(kernel)),
        "cutoffs": {
            "rows": ldu_field::Blocking::TUNED.rows,
            "lanes_order": LANES_ORDER.tuned as usize,
            "gram_order": GRAM_ORDER.tuned as usize,
            "leaf_terms": LEAF_TERMS.tuned as usize,
            "lanes_terms": LANES_TERMS.tuned as usize,
            "lifted_vectors": LIFTED_VECTORS.tuned as usize,
            "sparse_order": SPARSE_ORDER.tuned as usize,
            "sparse_ratio": SPARSE_RATIO.tuned as usize,
            "substitution_order": SUBSTITUTION_ORDER.tuned as usize,
        },
    })
}

fn parse(rows: &Value, sparse: bool) -> Result<Matrix> {
    let entry =
        |text: &Value| Ok(Integer::from_str_radix(text.as_str().ok_or("an entry is no string")?, 16)?);
    let row = |row: &Value| row.as_array().ok_or("a row is no list")?.iter().map(entry).collect();
    let rows: Result<Vec<Vec<Integer>>> =
        rows.as_array().ok_or("a matrix is no list")?.iter().map(row).collect();
    let matrix = Matrix::from_rows(rows?)?;
    Ok(if sparse {
        Matrix::from_triplets(matrix.nrows(), matrix.ncols(), matrix.nonzeros())?
    } else {
        matrix
    })
}

fn hex(value: &Integer) -> Value {
    value.to_string_radix(16).into()
}

fn table(matrix: &Matrix) -> Value {
    let text = |entry: Entry<'_>| hex(&entry.as_integer());
    let row = |i| Value::from_iter((0..matrix.ncols()).filter_map(|j| matrix.get(i, j)).map(text));
    (0..matrix.nrows()).map(row).collect()
}

fn fractions(matrix: ScaledMatrix) -> Value {
    json!({ "numerator": table(matrix.numerator()), "denominator": hex(matrix.denominator()) })
}

fn compute(operation: &str, a: &Matrix, b: &Matrix, options: &Options) -> ldu::Result<Value> {
    Ok(match operation {
        "det" => json!({ "det": hex(&a.det(options)?) }),
        "rank" => json!({ "rank": a.rank(options)? }),
        "probable-rank" => {
            let found = a.probable_rank(options)?;
            json!({ "rank": found.rank, "error_bits": found.error_bits })
        }
        "solve" => fractions(a.solve(b, options)?),
        "solve-by-factors" => fractions(a.factor(options)?.solve(b, options)?),
        "inverse" => fractions(a.inverse(options)?),
        "adjugate" => json!({ "adjugate": table(&a.adjugate(options)?) }),
        "rref" => fractions(a.rref(options)?),
        "nullspace" => json!({ "basis": table(&a.nullspace(options)?) }),
        "multiply" => json!({ "product": table(&a.multiply(b, options)?) }),
        "charpoly" => json!({ "coefficients": Value::from_iter(a.charpoly(options)?.iter().map(hex)) }),
        "minpoly" => json!({ "coefficients": Value::from_iter(a.minpoly(options)?.iter().map(hex)) }),
        "inertia" => {
            let found = a.inertia(options)?;
            json!({ "counts": [found.positive, found.negative, found.zero] })
        }
        "solve-integer" => json!({ "solution": table(&a.solve_in_integers(b, options)?) }),
        "homology" => {
            let found = a.homology(Some(b), options)?;
            json!({ "torsion": Value::from_iter(found.torsion.iter().map(hex)), "generators": table(&found.generators) })
        }
        "lattice" => json!({ "basis": table(&a.lattice_nullspace(options)?) }),
        "hermite" => json!({ "form": table(&a.hermite(options)?) }),
        "smith" => json!({ "form": table(&a.smith(options)?.to_matrix()) }),
        "hermite-transform" => {
            let found = a.hermite_with_transform(options)?;
            json!({ "form": table(&found.form), "left": table(&found.transform) })
        }
        "smith-transform" => {
            let found = a.smith_with_transform(options)?;
            json!({ "form": table(&found.form.to_matrix()), "left": table(&found.left), "right": table(&found.right) })
        }
        "factor" => {
            let factors = a.factor(options)?;
            let pivots =
                factors.pivots().iter().map(|pivot| json!([pivot.row, pivot.col, hex(&pivot.minor)]));
            json!({ "pivots": Value::from_iter(pivots), "L": table(&factors.l()), "U": table(&factors.u()) })
        }
        _ => json!({ "error": "unknown operation" }),
    })
}

/// Each distinct answer, with the kernels that gave it.
fn answers(case: &Value, stats: &Stats) -> Result<Vec<(Vec<String>, Value)>> {
    let text = |key: &str| case[key].as_str().ok_or(format!("the case has no {key}"));
    let (a, b) = (parse(&case["a"], case["sparse"] == true)?, parse(&case["b"], false)?);
    let mut options = Options::new()
        .stats(stats.clone())
        .algorithm(text("algorithm")?.parse::<Algorithm>()?)
        .threads(case["threads"].as_u64().unwrap_or(1) as usize);
    if let Some(modulus) = case["modulus"].as_str() {
        options = options.modulus(Integer::from_str_radix(modulus, 16)?);
    }
    let mut answers: Vec<(Vec<String>, Value)> = Vec::new();
    for kernel in Kernel::available() {
        let answer = compute(text("operation")?, &a, &b, &options.clone().kernel(kernel))
            .unwrap_or_else(|error| json!({ "error": error.kind() }));
        match answers.iter_mut().find(|known| known.1 == answer) {
            Some(known) => known.0.push(kernel.to_string()),
            None => answers.push((vec![kernel.to_string()], answer)),
        }
    }
    Ok(answers)
}

fn main() -> Result<()> {
    println!("{}", introduction());
    for line in std::io::stdin().lines() {
        let stats = Stats::new();
        let answers = answers(&serde_json::from_str(&line?)?, &stats)?;
        println!("{}", json!({ "answers": answers, "methods": stats.methods() }));
    }
    Ok(())
}
