//! Tabulates the largest primes below each kernel's limit. Finding one takes longer than
//! eliminating a small matrix with it.

use std::fmt::Write;
use std::path::Path;

/// The kernels' prime sizes. Any other size still works, by searching at run time.
const BITS: [u32; 3] = [28, 51, 60];
const COUNT: usize = 12_000;

fn main() {
    let mut source = String::from("&[");
    for bits in BITS {
        let odd_distances = (1u32..).step_by(2);
        let distances: Vec<u32> = odd_distances
            .filter(|&distance| primal::is_prime((1 << bits) - u64::from(distance)))
            .take(COUNT)
            .collect();
        write!(source, "({bits}, &{distances:?}),").expect("a string grows");
    }
    source.push(']');
    let folder = std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    std::fs::write(Path::new(&folder).join("primes.rs"), source).expect("OUT_DIR is writable");
    println!("cargo::rerun-if-changed=build.rs");
}
