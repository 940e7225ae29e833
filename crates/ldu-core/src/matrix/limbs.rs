//! The limbs of a big integer, read and written in place.

use gmp_mpfr_sys::gmp::limb_t;
use rug::Integer;
use std::borrow::Cow;

/// `Integer::as_limbs`, but inlined: loops over long entries call it for each one.
#[inline]
#[allow(unsafe_code, reason = "only GMP's own structure gives the limbs without a call")]
pub(super) fn native_limbs(value: &Integer) -> &[limb_t] {
    // SAFETY: `as_raw` points into `value`. GMP keeps |size| initialised limbs behind `d`, which is aligned and
    // never null, and they do not change while `value` is borrowed.
    unsafe {
        let raw = &*value.as_raw();
        std::slice::from_raw_parts(raw.d.as_ptr(), raw.size.unsigned_abs() as usize)
    }
}

/// The integer with this sign and these 64-bit limbs, lowest first. It is fastest if the last is not 0.
#[inline]
#[allow(unsafe_code, reason = "GMP's own conversion takes longer than rebuilding a short integer")]
pub fn from_limbs(negative: bool, limbs: &[u64]) -> Integer {
    let size = i32::try_from(limbs.len()).ok().filter(|_| size_of::<limb_t>() == 8);
    let Some(size) = size.filter(|_| limbs.last().is_some_and(|&top| top != 0)) else {
        let magnitude = Integer::from_digits(limbs, rug::integer::Order::Lsf);
        return if negative { -magnitude } else { magnitude };
    };
    let mut value = Integer::with_capacity(64 * limbs.len());
    // SAFETY: GMP's limbs are 64 bits wide, and `value` has just got room for so many. They are written
    // before `size` covers them, and the highest is not 0, as GMP demands.
    unsafe {
        let raw = &mut *value.as_raw_mut();
        std::ptr::copy_nonoverlapping(limbs.as_ptr(), raw.d.as_ptr().cast(), limbs.len());
        raw.size = std::hint::select_unpredictable(negative, -size, size);
    }
    value
}

/// The length of the magnitude in bits. Unlike `significant_bits`, this does not panic past 2³² bits.
#[inline]
pub fn bit_length(value: &Integer) -> u64 {
    let limbs = native_limbs(value);
    limbs.last().map_or(0, |top| 8 * size_of_val(limbs) as u64 - u64::from(top.leading_zeros()))
}

/// The 64-bit limbs of the magnitude, lowest first.
#[inline]
pub fn limbs(value: &Integer) -> Cow<'_, [u64]> {
    #[cfg(target_pointer_width = "64")]
    return Cow::Borrowed(native_limbs(value));
    #[cfg(not(target_pointer_width = "64"))]
    Cow::Owned(value.to_digits(rug::integer::Order::Lsf))
}

/// Negates a number in two's complement.
#[inline]
pub fn negate(limbs: &mut [u64]) {
    let mut carry = true;
    limbs.iter_mut().for_each(|limb| (*limb, carry) = (!*limb).overflowing_add(carry.into()));
}
