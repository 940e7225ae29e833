//! Times one case, and prints a line `ready` and then a line of JSON. `scripts/bench` calls it.
//!
//! ```text
//! ldu-bench OPERATION MATRIX [seconds=S] [method=M] [threads=N] [kernel=K] [modulus=P] [rhs=MATRIX]
//! ldu-bench write|write-sms|write-bits MATRIX
//! ```

use ldu::{Algorithm, Entry, Integer, Kernel, Matrix, Options, Stats};
use ldu_benches::timing::{Stopwatch, peak_bytes};
use ldu_benches::{Result, fingerprint, matrices, modular};
use ldu_core::Context;
use ldu_direct::{Control, Dense, Integers};
use ldu_field::{Elimination, Field, Left, Mat};
use ldu_io::{OutputFormat, ReadOptions, Reader, write_matrix};
use serde_json::{Map, Value, json};
use std::io::{BufWriter, Cursor};
use std::process::ExitCode;

/// Shorter runs keep no counters, whose cost would show.
const LEAST_COUNTED_SECONDS: f64 = 1e-3;

struct Case {
    matrix: Matrix,
    seconds: f64,
    bareiss: bool,
    kernel: Kernel,
    modulus: Option<Integer>,
    /// The name of the right-hand sides.
    rhs: String,
    options: Options,
}

impl Case {
    fn new(matrix: Matrix, settings: &[String]) -> Result<Self> {
        let (kernel, options) = (ldu_field::best_kernel(), Options::new().threads(1));
        let rhs = format!("dense:{}:1:8", matrix.nrows());
        let mut case = Case { matrix, rhs, seconds: 1.0, bareiss: false, kernel, modulus: None, options };
        for setting in settings {
            match setting.split_once('=') {
                Some(("seconds", value)) => case.seconds = value.parse()?,
                Some(("method", "bareiss")) => case.bareiss = true,
                Some(("method", value)) => case.options = case.options.algorithm(value.parse::<Algorithm>()?),
                Some(("threads", value)) => case.options = case.options.threads(value.parse()?),
                Some(("kernel", value)) => case.kernel = value.parse()?,
                Some(("modulus", value)) => case.modulus = Some(value.parse()?),
                Some(("rhs", value)) => case.rhs = value.into(),
                _ => return Err(format!("`{setting}` is not a setting").into()),
            }
        }
        case.options = case.options.kernel(case.kernel);
        if let Some(modulus) = &case.modulus {
            case.options = case.options.modulus(modulus);
        }
        case.options.validate()?;
        Ok(case)
    }

    /// The last result, and the report on the best run. The peak of memory is the first run's.
    fn measure<R>(&self, mut work: impl FnMut(&Options) -> Result<R>) -> Result<(R, Value)> {
        let (mut watch, mut best_stats, mut peak) = (Stopwatch::new(self.seconds), Stats::new(), None);
        println!("ready");
        loop {
            let before = watch.best;
            let stats = (before >= LEAST_COUNTED_SECONDS).then(Stats::new);
            let options =
                stats.iter().fold(self.options.clone(), |options, stats| options.stats(stats.clone()));
            let result = watch.time(|| work(&options))?;
            if let Some(stats) = stats.filter(|_| watch.best < before) {
                best_stats = stats;
            }
            peak = peak.or_else(peak_bytes);
            if watch.is_done() {
                let stages = best_stats.stages().into_iter();
                let report = json!({
                    "seconds": watch.best,
                    "peak_bytes": peak,
                    "primes": best_stats.primes(),
                    "methods": best_stats.methods(),
                    "stages": Map::from_iter(stages.map(|(name, time)| (name.into(), time.as_secs_f64().into()))),
                });
                return Ok((result, report));
            }
        }
    }

    fn answer<R>(
        &self,
        work: impl Fn(&Matrix, &Options) -> ldu::Result<R>,
        fingerprint: impl FnOnce(&R) -> u64,
    ) -> Result<Value> {
        let (result, mut report) = self.measure(|options| Ok(work(&self.matrix, options)?))?;
        report["answer"] = fingerprint(&result).to_string().into();
        Ok(report)
    }

    fn factor(&self) -> Result<Value> {
        let (factors, mut report) = self.measure(|options| Ok(self.matrix.factor(options)?))?;
        let (shape, pivots) = ((factors.nrows(), factors.ncols()), factors.pivots());
        let lower = |k: usize, i| factors.l_entry(i, pivots[k].row).expect("inside L");
        let upper = |k: usize, j| factors.u_entry(pivots[k].col, j).expect("inside U");
        let entries = || fingerprint::in_place(shape, pivots.len(), lower, upper);
        report["result_bytes"] = entries().map(|entry| 8 * entry.bits().div_ceil(64)).sum::<u64>().into();
        report["answer"] = fingerprint::of_integers(entries()).to_string().into();
        Ok(report)
    }

    fn bareiss(&self) -> Result<Value> {
        let (rows, cols) = (self.matrix.nrows(), self.matrix.ncols());
        let (factors, mut report) = self.measure(|_| {
            let a =
                Dense::from_fn(rows, cols, |i, j| Integer::from(self.matrix.get(i, j).expect("inside A")));
            Ok(ldu_direct::bareiss(&Integers, a, &Control::new())?)
        })?;
        let entries = fingerprint::in_place(
            (rows, cols),
            factors.pivots.len(),
            |k, i| (&factors.lower[k][i]).into(),
            |k, j| (&factors.upper[k][j]).into(),
        );
        report["answer"] = fingerprint::of_integers(entries).to_string().into();
        Ok(report)
    }

    /// Reading the matrix from text in memory.
    fn read(&self) -> Result<Value> {
        let mut text = Vec::new();
        matrices::write(&self.matrix, &mut text)?;
        let text: &'static [u8] = text.leak();
        let (matrix, report) =
            self.measure(|_| matrices::first(Reader::new(Cursor::new(text), &ReadOptions::new())?))?;
        if matrix == self.matrix { Ok(report) } else { Err("the matrix did not read back".into()) }
    }

    /// Times `run` with the kernel's own prime. The answer is modulo the peer's, if one is given.
    fn modular(&self, run: fn(&Mat, &Field, &mut Stopwatch) -> u64) -> Value {
        let (matrix, field) = (modular::dense(&self.matrix), modular::widest_field(self.kernel));
        let run = |field: &Field, watch: &mut Stopwatch| run(&modular::reduced(&matrix, field), field, watch);
        let mut watch = Stopwatch::new(self.seconds);
        println!("ready");
        let own = run(&field, &mut watch);
        let answer = self
            .modulus
            .as_ref()
            .and_then(Integer::to_u64)
            .map_or(own, |p| run(&Field::new(p, self.kernel), &mut Stopwatch::new(0.0)));
        json!({
            "seconds": watch.best,
            "peak_bytes": peak_bytes(),
            "prime_bits": field.prime().ilog2() + 1,
            "answer": answer.to_string(),
        })
    }
}

fn square(a: &Mat, field: &Field, watch: &mut Stopwatch) -> u64 {
    let (mut c, order) = (Mat::default(), a.nrows());
    let exec = Context::new(field.kernel()).exec();
    loop {
        c.clear(order, order);
        watch.time(|| field.subtract_product(&exec, c.as_mut(), 0, Left::Apart(a.as_ref()), a.as_ref()));
        if watch.is_done() {
            let entries = (0..order).flat_map(|row| &c[row][..order]);
            return fingerprint::of_integers(entries.map(|&entry| field.to_plain(field.neg(entry)).into()));
        }
    }
}

fn eliminate(a: &Mat, field: &Field, watch: &mut Stopwatch) -> u64 {
    let (mut elimination, exec) = (Elimination::default(), Context::new(field.kernel()).exec());
    loop {
        modular::copy(a, &mut elimination.matrix);
        watch.time(|| elimination.factor(field, &exec));
        if watch.is_done() {
            return elimination.det(field);
        }
    }
}

fn run(arguments: &[String]) -> Result<()> {
    let [operation, name, settings @ ..] = arguments else {
        return Err("usage: ldu-bench OPERATION MATRIX [SETTING=VALUE...]".into());
    };
    let case = Case::new(matrices::named(name)?, settings)?;
    let mut report = match (operation.as_str(), case.bareiss) {
        ("factor", true) => case.bareiss()?,
        (_, true) => return Err("Bareiss's elimination is timed for `factor` alone".into()),
        ("write-bits", _) => {
            return matrices::write_bits(&case.matrix, &mut BufWriter::new(std::io::stdout().lock()));
        }
        ("write", _) => return matrices::write(&case.matrix, &mut BufWriter::new(std::io::stdout().lock())),
        ("write-sms", _) => {
            return Ok(write_matrix(&mut std::io::stdout().lock(), &case.matrix.into(), OutputFormat::Sms)?);
        }
        ("read", _) => case.read()?,
        ("multiply", _) => case.modular(square),
        ("lu", _) => case.modular(eliminate),
        ("factor", _) => case.factor()?,
        ("det", _) => case.answer(Matrix::det, |det| fingerprint::of_integers([Entry::from(det)]))?,
        ("rank", _) => case.answer(Matrix::rank, |&rank| rank as u64)?,
        ("probable-rank", _) => case.answer(Matrix::probable_rank, |found| found.rank as u64)?,
        ("profile", _) => case.answer(Matrix::profile, |profile| {
            fingerprint::of_integers(profile.pivots().iter().flat_map(|&(row, col)| [row.into(), col.into()]))
        })?,
        ("rref", _) => case.answer(Matrix::rref, fingerprint::of_fractions)?,
        ("inverse", _) => case.answer(Matrix::inverse, fingerprint::of_fractions)?,
        ("nullspace", _) => case.answer(Matrix::nullspace, fingerprint::of_basis)?,
        ("product", _) => case.answer(|a, options| a.multiply(a, options), fingerprint::of_matrix)?,
        ("hermite", _) => case.answer(Matrix::hermite, fingerprint::of_matrix)?,
        ("smith", _) => case.answer(Matrix::smith, |form| {
            fingerprint::of_integers(
                form.invariants().iter().flat_map(|(value, count)| vec![value.into(); *count]),
            )
        })?,
        ("charpoly", _) => {
            case.answer(Matrix::charpoly, |found| fingerprint::of_integers(found.iter().map(Entry::from)))?
        }
        ("minpoly", _) => {
            case.answer(Matrix::minpoly, |found| fingerprint::of_integers(found.iter().map(Entry::from)))?
        }
        ("inertia", _) => case.answer(Matrix::inertia, |found| {
            fingerprint::of_integers([found.positive, found.negative].map(Entry::from))
        })?,
        ("homology", _) => case.answer(
            |a, options| a.homology(None, options),
            |group| fingerprint::of_integers(group.torsion.iter().map(Entry::from)),
        )?,
        ("solve-integer", _) => {
            // Solutions differ between programs, so the answer is their product with the matrix.
            let rhs = matrices::named(&case.rhs)?;
            let product = |x: &Matrix| case.matrix.multiply(x, &Options::new()).expect("the shapes fit");
            case.answer(
                |a, options| a.solve_in_integers(&rhs, options),
                |x| fingerprint::of_matrix(&product(x)),
            )?
        }
        ("solve", _) => {
            let rhs = matrices::named(&case.rhs)?;
            case.answer(|a, options| a.solve(&rhs, options), fingerprint::of_fractions)?
        }
        _ => return Err(format!("`{operation}` is not an operation").into()),
    };
    report["kernel"] = case.kernel.to_string().into();
    println!("{report}");
    Ok(())
}

fn main() -> ExitCode {
    if let Err(error) = run(&Vec::from_iter(std::env::args().skip(1))) {
        eprintln!("ldu-bench: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
