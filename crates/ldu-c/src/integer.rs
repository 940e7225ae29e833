//! Integers of any length, in GMP's layout.

use crate::status::{Outcome, array};
use ldu::{Entry, Integer};
use ldu_core::matrix::{from_limbs, limbs};
use std::mem::MaybeUninit;

/// An integer as GMP holds one on a 64-bit system. It owns nothing.
///
/// In: `{mpz_limbs_read(z), mpz_sgn(z) * (ptrdiff_t)mpz_size(z)}`. Out: `mpz_roinit_n(z, x.limbs, x.size)`.
#[repr(C)]
pub struct Limbs {
    /// The magnitude, lowest limb first.
    limbs: *const u64,
    /// The number of limbs, negated for a negative integer.
    size: isize,
    /// Where the library puts a short magnitude, and points `limbs` at it. So such a struct must not be moved.
    word: u64,
}

impl Limbs {
    pub unsafe fn to_integer(&self) -> Outcome<Integer> {
        // SAFETY: the caller vouches for the limbs.
        let all = unsafe { array(self.limbs, self.size.unsigned_abs(), "limbs") }?;
        let len = all.iter().rposition(|&limb| limb != 0).map_or(0, |last| last + 1);
        if len >= 1 << 26 {
            return Err(crate::status::wrong_argument("an integer has 2^32 bits or more"));
        }
        Ok(from_limbs(self.size < 0, &all[..len]))
    }

    /// Points at the limbs of `value`, which must be a word or borrow from a matrix.
    pub fn lend(out: &mut MaybeUninit<Limbs>, value: &Entry<'_>) {
        let out = out.write(Limbs { limbs: std::ptr::null(), size: 0, word: 0 });
        if let Some(word) = value.to_i64() {
            (out.word, out.size) = (word.unsigned_abs(), word.signum() as isize);
            out.limbs = &raw const out.word;
        } else {
            let long = value.as_integer();
            (out.limbs, out.size) =
                (limbs(&long).as_ptr(), limbs(&long).len() as isize * long.cmp0() as isize);
        }
    }
}
