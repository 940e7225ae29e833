//! The order in which primes are tried.

/// For some sizes b, the distances below 2^b of the largest primes. `build.rs` writes it.
static TABLES: &[(u32, &[u32])] = include!(concat!(env!("OUT_DIR"), "/primes.rs"));

/// Distinct primes: those of `first`, and then those below 2^`bits` in descending order.
pub fn primes(first: &[u64], bits: u32) -> impl Iterator<Item = u64> {
    let table = TABLES.iter().find(|table| table.0 == bits).map_or(&[][..], |table| table.1);
    let tabulated = table.iter().map(move |&distance| (1 << bits) - u64::from(distance));
    let lowest = (1 << bits) - table.last().map_or(0, |&distance| u64::from(distance));
    let searched = (2..lowest).rev().filter(|&candidate| primal::is_prime(candidate));
    first.iter().copied().chain(tabulated.chain(searched).filter(|prime| !first.contains(prime)))
}

/// log₂ p, rounded down far enough that a sum of millions of them is still too low.
pub fn bits_of(prime: u64) -> f64 {
    (prime as f64).log2() - 1e-6
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_prime_is_skipped_or_repeated_where_the_table_ends() {
        let expected = (2..1 << 28).rev().filter(|&candidate| primal::is_prime(candidate));
        assert!(primes(&[], 28).take(12_100).eq(expected.take(12_100)));
    }

    #[test]
    fn injected_primes_come_first_and_only_once() {
        assert_eq!(primes(&[2, 11], 4).collect::<Vec<_>>(), [2, 11, 13, 7, 5, 3]);
    }
}
