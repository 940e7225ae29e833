//! Every kernel against plain arithmetic on residues.

mod congruence;
mod decimal;
mod elimination;
mod lanes;
mod multiply;
mod naive;
mod packed;
mod scalar;
mod sparse_lanes;

use ldu_field::{Blocking, Exec, Field, Kernel, is_modulus, limits};
use ldu_test_support::{kernels, seeded};

fn largest_prime(bits: u32) -> u64 {
    (2..1 << bits).rev().find(|&candidate| is_modulus(candidate)).unwrap()
}

/// Each kernel with tiny primes, its largest one, and those at which it changes its method.
fn fields() -> Vec<Field> {
    let of = |kernel| {
        let widest = if kernel == Kernel::Portable { 63 } else { 0 };
        let bits = [2, 3, 16, 17, 26, 27, limits(kernel).prime_bits, widest];
        let primes = bits.into_iter().filter(|&bits| bits > 0).map(largest_prime);
        primes.chain([2]).map(move |prime| Field::new(prime, kernel))
    };
    kernels().into_iter().flat_map(of).collect()
}

/// The tuned block sizes, and shrunk ones on several threads.
fn execs() -> [Exec<'static>; 2] {
    [
        Exec::SERIAL,
        Exec {
            threads: 3,
            cancel: None,
            progress: None,
            blocking: Blocking { depth: 19, rows: 18, parallel_products: 16 },
        },
    ]
}
