//! The contract between the algorithms and an instruction set.
//!
//! Each algorithm is written once, generic over [`Simd`], and entered through
//! [`dispatch!`]. Everything that it calls on the way to an intrinsic must be
//! `#[inline(always)]`, or it is compiled without the CPU features.

/// Intrinsics that touch no memory, in a method of a token.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! registers {
    ($($code:tt)*) => {
        // SAFETY: these intrinsics need only the CPU features, which the token proves.
        unsafe { $($code)* }
    };
}

#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(target_arch = "x86_64")]
pub mod avx512;
#[cfg(target_arch = "x86_64")]
mod fused;
#[cfg(target_arch = "x86_64")]
pub mod ifma;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod mul32;
pub mod mul52;
#[cfg(target_arch = "aarch64")]
pub mod neon;
pub mod portable;
#[cfg(test)]
mod tests;
mod vectors;

use crate::word::{Pair52, Word, unpair};
use crate::{Field, Kernel};
use portable::Portable;
pub use vectors::{Lanes, ROUNDER, Short, Vectors, to_lanes};

/// The most lanes that any instruction set has.
pub const MAX_LANES: usize = 8;

/// The widest panel: two vectors.
pub const MAX_WIDTH: usize = 2 * MAX_LANES;

/// What an instruction set's arithmetic can hold. These are bounds, not tuning.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Primes are below 2 to this power. The widest are the best.
    pub prime_bits: u32,
    /// Montgomery's R is 2 to this power.
    pub radix_bits: u32,
    /// The length of a digit of a big integer.
    pub digit_bits: u32,
    /// How many products of residues or digits a sum can take, besides one carry.
    pub max_depth: usize,
    /// The 64-bit lanes of a vector.
    pub lanes: usize,
}

/// A register tile: for each row, the unreduced sums of a panel's two vectors.
pub type Tile<T, const ROWS: usize> = [[T; 2]; ROWS];

/// Winograd's correction for one row, in a form private to the kernel.
pub type RowTerm = [u64; 2];

/// Sums of products, and their reduction modulo a prime, in each lane.
pub trait Simd: Vectors {
    const LIMITS: Limits;
    /// The columns of a panel.
    const WIDTH: usize = 2 * Self::LANES;
    /// The rows of a register tile: 2, 4 or 6. `cargo bench -p ldu-benches -- lu` shows the effect.
    const TILE_ROWS: usize;

    /// An unreduced sum of products in each lane.
    type Sum: Copy;
    /// A prime and its constants in each lane.
    type Modulus: Copy;

    /// Runs `work` compiled with this instruction set.
    fn enable<R>(self, work: impl FnOnce() -> R) -> R;

    /// Takes the four values of `Field::vector_constants` in each lane.
    fn modulus_from(self, constants: [Self::Vector; 4]) -> Self::Modulus;
    /// `a − b` modulo p, for `a < p` and `b ≤ p`.
    fn sub_mod(self, a: Self::Vector, b: Self::Vector, modulus: &Self::Modulus) -> Self::Vector;

    fn zero_sum(self) -> Self::Sum;
    /// `sum + a·b`, for residues or digits.
    fn mul_add(self, sum: Self::Sum, a: Self::Vector, b: Self::Vector) -> Self::Sum;
    fn add_sums(self, a: Self::Sum, b: Self::Sum) -> Self::Sum;
    /// `sum / R` modulo p, for a sum of products that each have a residue as one factor.
    fn reduce(self, sum: Self::Sum, modulus: &Self::Modulus) -> Self::Vector;
    /// The same but cheaper, for at most two products of residues or one with a digit.
    fn reduce_short(self, sum: Self::Sum, modulus: &Self::Modulus) -> Self::Vector;
    /// The lowest digit of a sum, and the carry to the next digit.
    fn split_digit(self, sum: Self::Sum) -> (Self::Vector, Self::Sum);
    /// The same for a digit of `prime_bits`, which `winograd_tile` can take as a factor. The sum may come from it.
    #[inline(always)]
    fn split_short_digit(self, sum: Self::Sum) -> (Self::Vector, Self::Sum) {
        debug_assert_eq!(Self::LIMITS.digit_bits, Self::LIMITS.prime_bits);
        self.split_digit(sum)
    }
    /// Writes the exact values of a sum below 2¹²⁷.
    fn store_sum(self, to: &mut [i128], sum: Self::Sum);

    /// A line of a panel. Above their 52 bits the lanes may hold what this kernel's products ignore.
    #[inline(always)]
    fn load_pairs(self, from: &[Pair52]) -> [Self::Vector; 2] {
        let mut line = [[0; 2]; MAX_LANES];
        line.iter_mut().zip(&from[..Self::LANES]).for_each(|(values, pair)| *values = unpair(pair));
        crate::tile::load_line(self, line.as_flattened())
    }

    /// Whether the `winograd` methods should be used.
    #[inline(always)]
    fn has_winograd(self) -> bool {
        false
    }

    /// What `winograd_tile` needs to know of a row. Without the trick, nothing.
    #[inline(always)]
    fn winograd_row(self, _row: &[u64]) -> RowTerm {
        [0; 2]
    }

    /// What `winograd_tile` needs to know of a packed panel. Without the trick, nothing.
    #[inline(always)]
    fn winograd_panel(self, _panel: &[u64]) -> [Self::Sum; 2] {
        [self.zero_sum(); 2]
    }

    /// The same, from what `winograd_row` made of each of the panel's columns.
    #[inline(always)]
    fn winograd_columns(self, _terms: &[RowTerm; MAX_WIDTH]) -> [Self::Sum; 2] {
        [self.zero_sum(); 2]
    }

    /// The product of rows and a packed panel, whose words have at most `prime_bits` bits.
    /// It is not fit for `reduce_short` or `split_digit`.
    #[inline(always)]
    fn winograd_tile<W: Word, const ROWS: usize>(
        self,
        rows: [&[u64]; ROWS],
        _row_terms: &[RowTerm],
        panel: &[W],
        _panel_term: [Self::Sum; 2],
    ) -> Tile<Self::Sum, ROWS> {
        crate::tile::product(self, rows, panel, Self::WIDTH)
    }

    /// The same prime in every lane.
    #[inline(always)]
    fn modulus(self, field: &Field) -> Self::Modulus {
        let [a, b, c, d] = field.vector_constants();
        self.modulus_from([self.splat(a), self.splat(b), self.splat(c), self.splat(d)])
    }

    /// The Montgomery product `a·b / R` modulo p.
    #[inline(always)]
    fn mul_mod(self, a: Self::Vector, b: Self::Vector, modulus: &Self::Modulus) -> Self::Vector {
        self.reduce_short(self.mul_add(self.zero_sum(), a, b), modulus)
    }

    #[inline(always)]
    fn neg_mod(self, a: Self::Vector, modulus: &Self::Modulus) -> Self::Vector {
        self.sub_mod(self.splat(0), a, modulus)
    }

    #[inline(always)]
    fn add_mod(self, a: Self::Vector, b: Self::Vector, modulus: &Self::Modulus) -> Self::Vector {
        self.sub_mod(a, self.neg_mod(b, modulus), modulus)
    }
}

/// An instruction set that this CPU has.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    Portable(Portable<false>),
    /// For the primes from 2⁶⁰ to 2⁶³, which only a caller's modulus brings.
    PortableWide(Portable<true>),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Ifma(ifma::Ifma),
    #[cfg(target_arch = "aarch64")]
    Neon(neon::Neon),
}

/// Runs the body with `$simd` bound to the backend's instruction set.
macro_rules! dispatch {
    (@enabled $simd:ident, $body:expr) => {
        $crate::simd::Simd::enable($simd, #[inline(always)] || $body)
    };
    ($backend:expr, |$simd:ident| $body:expr) => {{
        #[allow(unused_imports, reason = "only some bodies call its methods")]
        use $crate::simd::{Backend, Vectors as _};
        match $backend {
            Backend::Portable($simd) => $body,
            Backend::PortableWide($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2($simd) => $crate::simd::dispatch!(@enabled $simd, $body),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512($simd) => $crate::simd::dispatch!(@enabled $simd, $body),
            #[cfg(target_arch = "x86_64")]
            Backend::Ifma($simd) => $crate::simd::dispatch!(@enabled $simd, $body),
            #[cfg(target_arch = "aarch64")]
            Backend::Neon($simd) => $crate::simd::dispatch!(@enabled $simd, $body),
        }
    }};
}
pub(crate) use dispatch;

impl Backend {
    /// `None` if this CPU lacks the instructions.
    pub fn detect(kernel: Kernel) -> Option<Backend> {
        match kernel {
            Kernel::Portable => Some(Backend::Portable(Portable)),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2 => avx2::Avx2::detect().map(Backend::Avx2),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512 => avx512::Avx512::detect().map(Backend::Avx512),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512Ifma | Kernel::Avx512IfmaPlain => {
                ifma::detect(kernel == Kernel::Avx512Ifma).map(Backend::Ifma)
            }
            #[cfg(target_arch = "aarch64")]
            Kernel::Neon => neon::Neon::detect().map(Backend::Neon),
            _ => None,
        }
    }

    /// The kernel's backend if it can run and can hold `prime`, or else a portable one.
    pub fn for_prime(kernel: Kernel, prime: u64) -> Backend {
        let holds = |backend: &Backend| prime >> backend.limits().prime_bits == 0;
        let fallback = || Some(Backend::Portable(Portable)).filter(holds);
        Backend::detect(kernel).filter(holds).or_else(fallback).unwrap_or(Backend::PortableWide(Portable))
    }

    pub fn kernel(self) -> Kernel {
        match self {
            Backend::Portable(_) | Backend::PortableWide(_) => Kernel::Portable,
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2(_) => Kernel::Avx2,
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512(_) => Kernel::Avx512,
            #[cfg(target_arch = "x86_64")]
            Backend::Ifma(ifma) if ifma.has_winograd() => Kernel::Avx512Ifma,
            #[cfg(target_arch = "x86_64")]
            Backend::Ifma(_) => Kernel::Avx512IfmaPlain,
            #[cfg(target_arch = "aarch64")]
            Backend::Neon(_) => Kernel::Neon,
        }
    }

    /// The columns of a panel, as `Simd::WIDTH`.
    #[inline]
    pub fn width(self) -> usize {
        2 * self.limits().lanes
    }

    #[inline]
    pub fn limits(self) -> Limits {
        match self {
            Backend::Portable(_) => Portable::<false>::LIMITS,
            Backend::PortableWide(_) => Portable::<true>::LIMITS,
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2(_) => avx2::Avx2::LIMITS,
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512(_) => <avx512::Avx512>::LIMITS,
            #[cfg(target_arch = "x86_64")]
            Backend::Ifma(_) => ifma::Ifma::LIMITS,
            #[cfg(target_arch = "aarch64")]
            Backend::Neon(_) => neon::Neon::LIMITS,
        }
    }
}
