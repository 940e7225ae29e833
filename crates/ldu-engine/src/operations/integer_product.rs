//! The product of many integers.

use rug::Integer;
use rug::ops::RemRounding;

/// The product, taken in a balanced tree, as there may be a million factors. It uses them up.
pub fn product(factors: &mut [Integer], modulus: Option<u64>) -> Integer {
    let whole = match factors {
        [] => Integer::from(1),
        [only] => std::mem::take(only),
        _ => {
            let (left, right) = factors.split_at_mut(factors.len() / 2);
            product(left, modulus) * product(right, modulus)
        }
    };
    match modulus {
        Some(prime) => whole.rem_euc(Integer::from(prime)),
        None => whole,
    }
}
