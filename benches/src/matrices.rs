//! Seeded matrices, by name.

use crate::{Result, families};
use fastrand::Rng;
use ldu::{Entry, Integer, Matrix, Options};
use ldu_core::matrix::{Storage, residue};
use ldu_field::BitMatrix;
use ldu_io::{ReadOptions, Reader};
use rug::integer::Order;
use std::io::Write;

const SEED: u64 = 1;

/// Uniform in [−2^(bits−1), 2^(bits−1)).
pub fn uniform(rng: &mut Rng, bits: usize) -> Entry<'static> {
    if bits <= 64 {
        return (rng.i64(..) >> (64 - bits)).into();
    }
    let limbs: Vec<u64> = (0..bits.div_ceil(64)).map(|_| rng.u64(..)).collect();
    Integer::from_digits(&limbs, Order::Lsf).keep_signed_bits(bits as u32).into()
}

/// The matrix that a name stands for. Entries are [`uniform`].
///
/// | Name | Matrix |
/// |---|---|
/// | `dense:ROWS:COLS:BITS` | |
/// | `bits:ROWS:COLS` | zeros and ones, stored as bits |
/// | `product:ORDER:RANK:BITS` | the product of two dense matrices, of at most 16 bits each |
/// | `lowrank:ROWS:COLS:RANK:BITS` | a dense matrix times one of 4 bits |
/// | `spike:ORDER:BITS`, `column:ORDER:BITS` | dense with 16 bits, but for one entry, or one column, in the middle |
/// | `smith:ORDER:BITS` | unit triangles around a diagonal whose second half is one number of `BITS` bits |
/// | `band:ORDER:WIDTH:BITS` | `WIDTH` diagonals on each side of the main one |
/// | `counting:ORDER` | i·n + j, of rank 2 |
/// | `companion:ORDER:BITS` | coefficients in the last column, and ones below the diagonal |
/// | `scattered:ORDER:COUNT` | `COUNT` entries of 8 bits, stored sparsely |
/// | `chessboard:ROWS:COLS:DIMENSION`, `matching:POINTS:DIMENSION`, `grid:ROWS:COLS`, `manin:LEVEL`, `arrow:ORDER`, `random:ORDER:MORE` | see [`families`] |
/// | `pascal:ORDER`, `catalan:ORDER`, `vandermonde:ORDER`, `hadamard:ORDER`, `complete:ORDER`, `hilbert:ORDER` | see [`families`] |
/// | `transposed:NAME` | |
/// | `gram:NAME`, `symmetric:NAME`, `twice:NAME` | Aᵀ·A, A + Aᵀ, and A twice on the diagonal |
/// | `shuffled:NAME` | rows and columns in a random order |
/// | `scaled:NAME` | rows in a random order, and times factors of up to 20 bits |
/// | `unitless:NAME` | shuffled, and both rows and columns times factors of up to 10 bits |
/// | `file:PATH` | |
pub fn named(name: &str) -> Result<Matrix> {
    let (kind, rest) = name.split_once(':').unwrap_or((name, ""));
    let disguised = |shuffle, largest| {
        Ok(families::disguised(&named(rest)?, shuffle, largest, &mut Rng::with_seed(SEED)))
    };
    match kind {
        "shuffled" => return disguised([true; 2], [1; 2]),
        "scaled" => return disguised([true, false], [1 << 20, 1]),
        "unitless" => return disguised([true; 2], [1 << 10; 2]),
        "file" => return first(Reader::open(rest, &ReadOptions::new())?),
        "transposed" => return Ok(named(rest)?.transpose()),
        "gram" => return Ok(named(rest)?.transpose().multiply(&named(rest)?, &Options::new())?),
        "symmetric" | "twice" => {
            let (a, copies) = (named(rest)?, 1 + usize::from(kind == "twice"));
            let other = |(i, j, value)| {
                if copies == 1 { (j, i, value) } else { (i + a.nrows(), j + a.ncols(), value) }
            };
            return Ok(Matrix::from_triplets(
                copies * a.nrows(),
                copies * a.ncols(),
                a.nonzeros().chain(a.nonzeros().map(other)),
            )?);
        }
        _ => {}
    }
    let numbers = rest.split(':').map(str::parse).collect::<std::result::Result<Vec<usize>, _>>()?;
    // Each shape has a stream of its own, so that a right-hand side is no part of its matrix.
    let rng = &mut Rng::with_seed(numbers.iter().fold(SEED, |seed, &n| seed.wrapping_mul(65_537) ^ n as u64));
    Ok(match (kind, &numbers[..]) {
        ("dense", &[rows, cols, bits @ 1..=usize::MAX]) => {
            Matrix::from_fn(rows, cols, |_, _| uniform(rng, bits))
        }
        ("bits", &[rows, cols]) => {
            let bits = BitMatrix::from_stream(
                rows,
                cols,
                &Vec::from_iter((0..rows * cols).step_by(64).map(|_| rng.u64(..))),
            );
            Ok(ldu::internal::stored(Storage::of_bits(bits)))
        }
        ("product", &[order, rank, bits @ 1..=16]) => {
            let mut factor = || Vec::from_iter((0..order * rank).map(|_| rng.i64(..) >> (64 - bits)));
            let (left, right) = (factor(), factor());
            Matrix::from_fn(order, order, |i, j| {
                left[i * rank..][..rank].iter().zip(&right[j * rank..]).map(|(x, y)| x * y).sum::<i64>()
            })
        }
        ("lowrank", &[rows, cols, rank, bits @ 1..=usize::MAX]) => {
            let left = Matrix::from_fn(rows, rank, |_, _| uniform(rng, bits))?;
            left.multiply(&Matrix::from_fn(rank, cols, |_, _| uniform(rng, 4))?, &Options::new())
        }
        ("spike" | "column", &[order, bits @ 1..=usize::MAX]) => Matrix::from_fn(order, order, |i, j| {
            uniform(rng, if j == order / 2 && (i == j || kind == "column") { bits } else { 16 })
        }),
        ("smith", &[order, bits @ 1..=usize::MAX]) => {
            let invariant = Integer::from(uniform(rng, bits)).abs() + 2u8;
            let mut triangle = |scale: &Integer| {
                Matrix::from_fn(order, order, |i, j| {
                    let entry = if j < i { rng.i8(-2..=2) } else { (i == j).into() };
                    Integer::from(entry * if 2 * j < order { Integer::ONE } else { scale })
                })
            };
            triangle(&invariant)?.multiply(&triangle(Integer::ONE)?.transpose(), &Options::new())
        }
        ("band", &[order, width, bits @ 1..=usize::MAX]) => {
            Matrix::from_fn(
                order,
                order,
                |i, j| {
                    if i.abs_diff(j) <= width { uniform(rng, bits) } else { 0.into() }
                },
            )
        }
        ("chessboard", &[rows, cols, dimension]) => Ok(families::chessboard(rows, cols, dimension)),
        ("matching", &[points, dimension]) => Ok(families::matching(points, dimension)),
        ("grid", &[rows, cols]) => Ok(families::grid(rows, cols)),
        ("manin", &[level @ 2..=usize::MAX]) => Ok(families::manin(level)),
        ("arrow", &[order]) => Ok(families::arrow(order)),
        ("random", &[order, more]) => Ok(families::random(order, more, rng)),
        ("pascal", &[order]) => Ok(families::pascal(order)),
        ("catalan", &[order]) => Ok(families::catalan(order)),
        ("vandermonde", &[order]) => Ok(families::vandermonde(order)),
        ("hadamard", &[order]) => Ok(families::hadamard(order)),
        ("complete", &[order]) => Ok(families::complete(order)),
        ("hilbert", &[order]) => Ok(families::hilbert(order)),
        ("counting", &[order]) => Matrix::from_fn(order, order, |i, j| i * order + j),
        ("companion", &[order, bits @ 1..=usize::MAX]) => Matrix::from_fn(order, order, |i, j| {
            if j + 1 == order { uniform(rng, bits) } else { (i == j + 1).into() }
        }),
        ("scattered", &[order @ 1..=usize::MAX, count]) => {
            let entries = (0..count).map(|_| (rng.usize(..order), rng.usize(..order), uniform(rng, 8)));
            Matrix::from_triplets(order, order, entries)
        }
        _ => return Err(format!("no matrix is named `{name}`").into()),
    }?)
}

/// The first matrix of an input.
pub fn first(mut reader: Reader) -> Result<Matrix> {
    Ok(reader.next().ok_or("the input holds no matrix")??.matrix.as_integer()?.clone())
}

/// The format that the dense peers read: a line `ROWS COLS`, then a line for each row.
pub fn write(matrix: &Matrix, out: &mut impl Write) -> Result<()> {
    writeln!(out, "{} {}", matrix.nrows(), matrix.ncols())?;
    for (index, entry) in entries(matrix).enumerate() {
        write!(out, "{entry}{}", if (index + 1) % matrix.ncols() == 0 { '\n' } else { ' ' })?;
    }
    Ok(out.flush()?)
}

/// The same for residues modulo 2, with a digit for each and no blanks.
pub fn write_bits(matrix: &Matrix, out: &mut impl Write) -> Result<()> {
    writeln!(out, "{} {}", matrix.nrows(), matrix.ncols())?;
    for (index, entry) in entries(matrix).enumerate() {
        out.write_all(
            &[b'0' + residue(&entry, 2) as u8, b'\n'][..1 + usize::from((index + 1) % matrix.ncols() == 0)],
        )?;
    }
    Ok(out.flush()?)
}

/// All entries, row by row.
pub fn entries(matrix: &Matrix) -> impl Iterator<Item = Entry<'_>> {
    (0..matrix.nrows()).flat_map(move |i| (0..matrix.ncols()).filter_map(move |j| matrix.get(i, j)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_fill_their_range_and_stay_in_it() {
        for bits in [1, 8, 64, 65, 200] {
            let (half, mut rng) = (Integer::from(1) << (bits - 1), Rng::with_seed(1));
            let values = Vec::from_iter((0..200).map(|_| uniform(&mut rng, bits).to_integer()));
            assert!(values.iter().all(|x| *x < half && *x >= -half.clone()));
            assert!(values.iter().any(|x| x.clone() * 2 < -half.clone()));
        }
    }

    #[test]
    fn names_give_the_rank_that_they_promise() {
        for (name, rank) in [("product:12:5:4", 5), ("counting:9", 2), ("transposed:dense:3:7:70", 3)] {
            assert_eq!(named(name).unwrap().rank(&ldu::Options::new()).unwrap(), rank);
        }
        assert!(named("dense:3").is_err());
    }

    #[test]
    fn the_classical_families_have_their_known_determinants() {
        for (name, det) in [
            ("pascal:9", 1),
            ("catalan:9", 1),
            ("vandermonde:5", 2 * 6 * 24),
            ("hadamard:8", 8 * 8 * 8 * 8),
            ("complete:4", 5 * 5 * 5),
            ("hilbert:3", 60 * 60 * 60 / 2160),
        ] {
            assert_eq!(named(name).unwrap().det(&ldu::Options::new()).unwrap(), det, "{name}");
        }
    }
}
