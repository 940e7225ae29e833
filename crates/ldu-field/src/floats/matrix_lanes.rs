//! Bareiss's elimination of several tiny integer matrices at once, one in each lane of floats.

use crate::Kernel;
use crate::simd::{Backend, Lanes, MAX_LANES, ROUNDER, Simd, dispatch, to_lanes};

/// How many matrices are eliminated together.
pub const MATRIX_LANES: usize = MAX_LANES;

/// A step's result is the integer q = a·(p/d) − (l/d)·u. Let both terms be below about 2^`EXACT_BITS`.
///
/// 1. Each term is rounded three times: in 1/d and in two products. So it is off by about 3·2⁻⁵³·2⁴⁸.
/// 2. Their difference is below about 2⁴⁹, and rounding it adds 2⁻⁵³·2⁴⁹.
/// 3. That is about 1/4 in all, so the nearest integer is q.
const EXACT_BITS: u32 = 48;
const SIGN_BIT: u64 = 1 << 63;

/// What the elimination of one matrix has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LaneAnswer {
    /// Its rank.
    pub rank: usize,
    /// Its determinant, if it is square and nonsingular.
    pub minor: i64,
}

/// The memory for matrices of one shape.
pub struct MatrixLanes {
    shape: (usize, usize),
    backend: Backend,
    /// The entries, then a mask for each row, and then the pivot's row.
    memory: Vec<Lanes>,
}

impl MatrixLanes {
    /// It allocates nothing until it is used.
    pub fn new(shape: (usize, usize), kernel: Kernel) -> Self {
        MatrixLanes { shape, backend: Backend::for_prime(kernel, 2), memory: Vec::new() }
    }

    /// `words` holds one to [`MATRIX_LANES`] matrices, each row by row. The answer is `None` for one whose
    /// minors are too long to be exact. Those of spare lanes mean nothing.
    pub fn eliminate(&mut self, words: &[i64]) -> [Option<LaneAnswer>; MATRIX_LANES] {
        let (rows, cols) = self.shape;
        self.memory.resize(rows * cols + rows + cols, [0; MATRIX_LANES]);
        let count = words.len() / (rows * cols);
        for (lane, matrix) in (0..MATRIX_LANES).zip(words.chunks_exact(rows * cols)) {
            self.memory.iter_mut().zip(matrix).for_each(|(entry, &word)| entry[lane] = word as u64);
        }
        let mut answers = [None; MATRIX_LANES];
        for first in (0..count).step_by(self.backend.limits().lanes) {
            let answers = &mut answers[first..];
            dispatch!(self.backend, |simd| Floats { simd, first }.eliminate(
                &mut self.memory,
                self.shape,
                answers
            ));
        }
        answers
    }
}

/// The lanes from `first` on that one vector holds.
#[derive(Clone, Copy)]
struct Floats<S> {
    simd: S,
    first: usize,
}

impl<S: Simd> Floats<S> {
    /// Each column's pivot is its first nonzero entry. No row moves: the pivot's own row is updated with
    /// the others, and so becomes zero. Where a lane's column is zero, p = d and l = 0 change nothing.
    #[inline(always)]
    fn eliminate(
        self,
        memory: &mut [Lanes],
        (rows, cols): (usize, usize),
        answers: &mut [Option<LaneAnswer>],
    ) {
        let (simd, zero, all) = (self.simd, self.simd.splat(0), self.simd.splat(!0));
        let (rounder, (a, rest)) = (self.splat(ROUNDER), memory.split_at_mut(rows * cols));
        let (without_pivot, upper) = rest.split_at_mut(rows);
        for mask in without_pivot.iter_mut() {
            self.store(mask, all);
        }
        // A lane's entries are too long if it is nonzero in `too_long`, and a term if its sign is in `inexact`.
        let (mut too_long, mut inexact) = (zero, zero);
        for entry in a.iter_mut() {
            let word = self.load(entry);
            let beyond = simd.shift_right(simd.add(word, simd.splat(1 << EXACT_BITS)), EXACT_BITS + 1);
            too_long = simd.or(too_long, beyond);
            self.store(entry, simd.float_sub(simd.add(word, rounder), rounder));
        }

        let (mut previous, mut rank, mut odd) = (self.splat(1.0), zero, zero);
        for col in 0..cols {
            let (upper, mut pivot, mut searching) = (&mut upper[col + 1..], zero, all);
            for entry in upper.iter_mut() {
                self.store(entry, zero);
            }
            for (row, waiting) in without_pivot.iter_mut().enumerate() {
                let line = &a[row * cols + col..(row + 1) * cols];
                let chosen = simd.and(searching, self.is_nonzero(self.load(&line[0])));
                pivot = simd.or(pivot, simd.and(chosen, self.load(&line[0])));
                for (upper, entry) in upper.iter_mut().zip(&line[1..]) {
                    self.store(upper, simd.or(self.load(upper), simd.and(chosen, self.load(entry))));
                }
                searching = simd.xor(searching, chosen);
                // The pivot's row passes each row above it that has had no pivot.
                odd = simd.xor(odd, simd.and(searching, self.load(waiting)));
                self.store(waiting, simd.xor(self.load(waiting), chosen));
            }
            rank = simd.sub(rank, simd.xor(searching, all));
            pivot = simd.or(pivot, simd.and(searching, previous));
            if col + 1 < cols {
                let reciprocal = self.reciprocal(previous);
                let scale = self.mul(pivot, reciprocal);
                for row in 0..rows {
                    let (lower, line) = a[row * cols + col..(row + 1) * cols].split_at_mut(1);
                    let weight = self.mul(self.load(&lower[0]), reciprocal);
                    for (entry, upper) in line.iter_mut().zip(&*upper) {
                        let (kept, taken) =
                            (self.mul(self.load(entry), scale), self.mul(weight, self.load(upper)));
                        inexact = simd.or(inexact, simd.or(self.is_long(kept), self.is_long(taken)));
                        self.store(entry, simd.float_sub(self.shifted(simd.float_sub(kept, taken)), rounder));
                    }
                }
            }
            previous = pivot;
        }

        let minor = simd.sub(self.shifted(simd.xor(previous, simd.and(odd, simd.splat(SIGN_BIT)))), rounder);
        let failed = to_lanes(simd, simd.or(too_long, simd.shift_right(inexact, 63)));
        let (rank, minor) = (to_lanes(simd, rank), to_lanes(simd, minor));
        for (k, answer) in answers[..S::LANES].iter_mut().enumerate() {
            *answer =
                (failed[k] == 0).then_some(LaneAnswer { rank: rank[k] as usize, minor: minor[k] as i64 });
        }
    }

    #[inline(always)]
    fn load(self, lanes: &Lanes) -> S::Vector {
        self.simd.load(&lanes[self.first..])
    }

    #[inline(always)]
    fn store(self, lanes: &mut Lanes, value: S::Vector) {
        self.simd.store(&mut lanes[self.first..], value);
    }

    #[inline(always)]
    fn splat(self, value: f64) -> S::Vector {
        self.simd.splat(value.to_bits())
    }

    #[inline(always)]
    fn mul(self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.simd.float_mul_add(self.simd.splat(0), a, b)
    }

    #[inline(always)]
    fn reciprocal(self, a: S::Vector) -> S::Vector {
        let mut lanes = to_lanes(self.simd, a);
        for lane in &mut lanes[..S::LANES] {
            *lane = f64::from_bits(*lane).recip().to_bits();
        }
        self.simd.load(&lanes)
    }

    /// `ROUNDER` plus the integer nearest to `a`.
    #[inline(always)]
    fn shifted(self, a: S::Vector) -> S::Vector {
        self.simd.float_sub(a, self.splat(-ROUNDER))
    }

    /// The sign bit says whether |a| is NaN or at least the float with this bit `pattern`. Nonnegative floats
    /// are ordered as their patterns.
    #[inline(always)]
    fn reaches(self, a: S::Vector, pattern: u64) -> S::Vector {
        self.simd.add(self.simd.and(a, self.simd.splat(!SIGN_BIT)), self.simd.splat(SIGN_BIT - pattern))
    }

    /// In the sign bit.
    #[inline(always)]
    fn is_long(self, a: S::Vector) -> S::Vector {
        self.reaches(a, ((1u64 << EXACT_BITS) as f64).to_bits())
    }

    /// In all bits.
    #[inline(always)]
    fn is_nonzero(self, a: S::Vector) -> S::Vector {
        self.simd.sub(self.simd.splat(0), self.simd.shift_right(self.reaches(a, 1), 63))
    }
}
