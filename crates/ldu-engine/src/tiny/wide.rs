//! Integers modulo 2^(64·L), in two's complement with the lowest limb first.

use std::array;

pub type Wide<const L: usize> = [u64; L];

/// All ones for a negative number, and otherwise 0.
#[inline(always)]
pub fn sign(a: &[u64]) -> u64 {
    (a[a.len() - 1] as i64 >> 63) as u64
}

/// The limbs of `a` without its sign bits. If they have b bits, then −2^b ≤ a < 2^b.
#[inline(always)]
pub fn significant<const L: usize>(a: Wide<L>) -> Wide<L> {
    a.map(|limb| limb ^ sign(&a))
}

/// The length of an unsigned number.
#[inline(always)]
pub fn bits<const L: usize>(a: Wide<L>) -> u32 {
    a.iter().rposition(|&limb| limb != 0).map_or(0, |top| 64 * (top as u32 + 1) - a[top].leading_zeros())
}

#[inline(always)]
pub fn sub<const L: usize>(a: Wide<L>, b: Wide<L>) -> Wide<L> {
    let mut borrow = false;
    array::from_fn(|k| {
        let (limb, first) = a[k].overflowing_sub(b[k]);
        let (limb, second) = limb.overflowing_sub(borrow.into());
        borrow = first | second;
        limb
    })
}

#[inline(always)]
pub fn mul<const L: usize>(a: Wide<L>, b: Wide<L>) -> Wide<L> {
    let mut product = [0; L];
    for i in 0..L {
        let mut carry = 0;
        for j in 0..L - i {
            let sum = u128::from(a[i]) * u128::from(b[j]) + u128::from(product[i + j]) + carry;
            (product[i + j], carry) = (sum as u64, sum >> 64);
        }
    }
    product
}

/// The signed quotient by 2^`shift`, for a shift below 64.
#[inline(always)]
pub fn shift_right<const L: usize>(a: Wide<L>, shift: u32) -> Wide<L> {
    array::from_fn(|k| match a.get(k + 1) {
        Some(&above) => ((u128::from(above) << 64 | u128::from(a[k])) >> (shift % 64)) as u64,
        None => (a[k] as i64 >> (shift % 64)) as u64,
    })
}

/// The inverse of an odd number. Each of Newton's steps doubles the correct limbs.
#[inline(always)]
pub fn inverse<const L: usize>(odd: Wide<L>) -> Wide<L> {
    let word = |low| array::from_fn(|k| if k == 0 { low } else { 0 });
    let lowest = ldu_field::odd_inverse(odd[0]);
    (0..L.next_power_of_two().ilog2()).fold(word(lowest), |x, _| mul(x, sub(word(2), mul(odd, x))))
}
