//! The integers, by GMP.

use rug::Integer;

use crate::Domain;

/// The ring of integers, with [`rug::Integer`] as its elements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Integers;

impl Domain for Integers {
    type Element = Integer;

    #[inline]
    fn zero(&self) -> Integer {
        Integer::new()
    }

    #[inline]
    fn one(&self) -> Integer {
        Integer::from(1)
    }

    #[inline]
    fn is_zero(&self, x: &Integer) -> bool {
        x.is_zero()
    }

    #[inline]
    fn multiply(&self, x: &mut Integer, y: &Integer) {
        *x *= y;
    }

    #[inline]
    fn add_product(&self, sum: &mut Integer, x: &Integer, y: &Integer) {
        *sum += x * y;
    }

    #[inline]
    fn sub_product(&self, sum: &mut Integer, x: &Integer, y: &Integer) {
        *sum -= x * y;
    }

    #[inline]
    fn exact_divider(&self, divisor: &Integer) -> impl Fn(&mut Integer) + Sync {
        let is_one = *divisor == 1;
        move |x| {
            debug_assert!(x.is_divisible(divisor), "inexact division");
            if !is_one {
                x.div_exact_mut(divisor);
            }
        }
    }
}
