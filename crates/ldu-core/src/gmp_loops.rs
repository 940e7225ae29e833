//! Gives GMP its own fastest inner loops on the CPUs that it does not know.
//!
//! GMP 6.3 fills a table of loops by the CPU's model number. Intel's models since Ice Lake and AMD's since Zen 5
//! are not on its list, so they get loops without `mulx`, which multiply about 1.6 times slower. They get here
//! those of their maker's latest known model. No answer depends on it.
#![allow(unsafe_code, reason = "GMP has no call that chooses its loops")]

use gmp_mpfr_sys::gmp;
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The addresses in GMP 6.3's table, which its cutoffs follow.
const SLOTS: usize = 37;

/// The address of one of GMP's symbols, or 0 where a build of GMP lacks it.
macro_rules! address {
    ($($part:literal),+) => {{
        let address: usize;
        // SAFETY: it only reads the symbol's entry in the global offset table, which is 0 for a missing weak one.
        unsafe {
            std::arch::asm!(
                concat!(".weak __gmpn_", $($part),+),
                concat!("mov {}, qword ptr [rip + __gmpn_", $($part),+, "@GOTPCREL]"),
                out(reg) address,
                options(pure, readonly, nostack, preserves_flags),
            );
        }
        address
    }};
}

/// For each loop, the addresses of the generic version, of AMD's and of Intel's.
fn versions() -> [[usize; 3]; 7] {
    macro_rules! rows {
        ($($name:literal: $($version:literal),+;)+) => { [$([$(address!($name, "_", $version)),+]),+] };
    }
    rows! {
        "mul_basecase": "fat", "zen", "coreibwl";
        "sqr_basecase": "fat", "zen", "coreibwl";
        "mullo_basecase": "fat", "zen", "coreibwl";
        "mul_1": "x86_64", "zen", "coreibwl";
        "addmul_1": "x86_64", "zen", "coreibwl";
        "submul_1": "x86_64", "zen", "coreihwl";
        "gcd_11": "x86_64", "zen", "coreisbr";
    }
}

/// The table, if this GMP has one and the CPU can run the other loops.
fn table() -> Option<&'static [AtomicUsize; SLOTS]> {
    let has_instructions = is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("adx");
    let table = address!("cpuvec");
    // SAFETY: in this version the symbol is a static structure that starts with so many aligned addresses. GMP reads
    // and writes each as a whole word, from any thread.
    (has_instructions && table != 0 && (gmp::VERSION, gmp::VERSION_MINOR) == (6, 3))
        .then(|| unsafe { &*std::ptr::with_exposed_provenance(table) })
}

/// Replaces each generic loop, once. Every version of a loop keeps the same contract, so a thread that is inside
/// GMP meanwhile may take either.
#[inline]
pub(crate) fn choose() {
    static CHOSEN: Once = Once::new();
    CHOSEN.call_once(|| {
        let Some(table) = table() else { return };
        // GMP fills the table at its first call of a loop.
        std::hint::black_box(rug::Integer::from(u128::MAX) * 3u8);
        let is_amd = is_x86_feature_detected!("sse4a");
        for [generic, amd, intel] in versions().into_iter().filter(|row| !row.contains(&0)) {
            for slot in table.iter().filter(|slot| slot.load(Relaxed) == generic) {
                slot.store(if is_amd { amd } else { intel }, Relaxed);
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::{from_limbs, limbs};

    fn schoolbook(a: &[u64], b: &[u64]) -> Vec<u64> {
        let mut product = vec![0; a.len() + b.len()];
        for (i, &x) in a.iter().enumerate() {
            product[i + b.len()] = b.iter().enumerate().fold(0, |carry, (j, &y)| {
                let sum = u128::from(x) * u128::from(y) + u128::from(product[i + j]) + u128::from(carry);
                product[i + j] = sum as u64;
                (sum >> 64) as u64
            });
        }
        product
    }

    #[test]
    fn no_generic_loop_is_left_and_the_others_are_right() {
        choose();
        if let Some(table) = table() {
            let held = table.each_ref().map(|slot| slot.load(Relaxed));
            assert!(versions().iter().all(|row| !row.contains(&0) && !held.contains(&row[0])));
        }
        let mut random = ldu_test_support::random();
        for (left, right) in (1..70).flat_map(|left| (1..=left).map(move |right| (left, right))) {
            let [a, b] = [left, right].map(|len| Vec::from_iter((0..len).map(|_| random.u64(1..))));
            let [x, y] = [&a, &b].map(|limbs| from_limbs(false, limbs));
            let product = from_limbs(false, &schoolbook(&a, &b));
            assert_eq!(x.clone() * &y, product);
            assert_eq!(x.clone().square(), from_limbs(false, &schoolbook(&a, &a)));
            assert_eq!(limbs(&product.clone().div_exact(&y)), a);
            assert_eq!(product.gcd(&(y.clone() * (x + 1u8))), y);
        }
    }
}
