//! The residues of a long integer modulo many primes, by a tree of products.

use super::field::Field;
use super::run::Run;
use crate::{Integer, Result};

/// This many primes are tried one by one: below it, halving the number first gains nothing.
/// Measure with the test `timing` in `crates/ldu/tests/verify.rs`.
const LEAF_PRIMES: usize = 32;

pub struct RemainderTree<'a> {
    fields: &'a [Field],
    product: Integer,
    halves: Option<Box<[RemainderTree<'a>; 2]>>,
}

impl<'a> RemainderTree<'a> {
    /// A generous share for each prime: a word at each level of the tree, and GMP's scratch.
    pub const BYTES_PER_PRIME: f64 = 256.0;

    pub fn new(fields: &'a [Field]) -> Self {
        if fields.len() <= LEAF_PRIMES {
            let product = fields.iter().fold(Integer::from(1), |product, field| product * field.prime);
            return RemainderTree { fields, product, halves: None };
        }
        let (low, high) = fields.split_at(fields.len() / 2);
        let halves = [Self::new(low), Self::new(high)];
        let product = Integer::from(&halves[0].product * &halves[1].product);
        RemainderTree { fields, product, halves: Some(Box::new(halves)) }
    }

    pub fn primes(&self) -> usize {
        self.fields.len()
    }

    /// Writes one residue for each prime.
    pub fn reduce(&self, value: &Integer, residues: &mut [u64], run: &Run) -> Result<()> {
        run.check_cancelled()?;
        let shorter = value.cmp_abs(&self.product).is_gt().then(|| Integer::from(value % &self.product));
        let value = shorter.as_ref().unwrap_or(value);
        if let Some([low, high]) = self.halves.as_deref() {
            let (of_low, of_high) = residues.split_at_mut(low.primes());
            low.reduce(value, of_low, run)?;
            return high.reduce(value, of_high, run);
        }
        let scratch = &mut Integer::new();
        for (residue, field) in residues.iter_mut().zip(self.fields) {
            *residue = field.of_integer(value, scratch);
        }
        Ok(())
    }
}
