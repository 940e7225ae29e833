//! The proof: the products are multiplied out modulo enough primes.
//!
//! Let p divide no saved minor. If L·D·U = A modulo p, then since `scan` allows just one such L
//! and U, each saved entry is congruent to the minor of A that defines it, and the minors of
//! order r + 1 around the pivots are multiples of p. All these minors are within Hadamard's bound.
//! So once the primes multiply to more than that bound plus the largest saved entry, the
//! congruences are equalities. The same holds for M and W, whose entries are at most d_r times a
//! minor. The denominators of D, which would take about r/2 times as many primes, never enter.

use super::claim::Claim;
use super::field::{Field, PRIME_BITS};
use super::identity::Identity;
use super::invalid;
use super::product::Product;
use super::remainder_tree::RemainderTree;
use super::residue_matrix::ResidueMatrix;
use super::run::Run;
use super::scan::{Size, Survey, scan};
use crate::{Entry, Result};
use ldu_core::Threads;

struct Proof<'a> {
    claim: &'a Claim<'a>,
    run: &'a Run<'a>,
    threads: Threads,
    survey: Survey,
    size_of_a: Size,
    size_of_minors: Size,
    /// How many primes L·D·U = A needs. M and W may need more.
    primes_for_product: usize,
    /// How many primes have passed.
    done: usize,
}

pub fn prove(claim: &Claim, run: &Run) -> Result<()> {
    let survey = scan(claim, run, Claim::bytes_for(claim.order), |_, _, _, _| Ok(()))?;
    let (mut size_of_a, mut size_of_minors) = (Size::default(), Size::default());
    claim.a.nonzeros().for_each(|(_, _, value)| size_of_a.add(&value));
    claim.pivots.iter().for_each(|pivot| size_of_minors.add(&Entry::from(&pivot.minor)));

    let sizes = || survey.sizes.into_iter().chain([size_of_a, size_of_minors]);
    let held_bytes = sizes().map(|size| ResidueMatrix::fixed_bytes(size, claim.order)).sum::<f64>();
    let shared_bytes = Claim::bytes_for(claim.order) + Product::shared_bytes(claim.order) + held_bytes;
    let mut fixed = shared_bytes + survey.scan_bytes();
    let per_prime = sizes().map(|size| size.big as f64 * 8.0).sum::<f64>() + RemainderTree::BYTES_PER_PRIME;
    let per_thread = Product::thread_bytes(claim.order);
    let threads = run.how_many_fit(fixed + per_prime, per_thread, run.threads())?;
    fixed += threads as f64 * per_thread;

    let (primes_for_product, primes) = primes_needed(claim, &survey, size_of_minors.bits);
    let threads = Threads::new(threads);
    let mut proof =
        Proof { claim, run, threads, survey, size_of_a, size_of_minors, primes_for_product, done: 0 };
    if let Some(field) = claim.field {
        return proof.check_batch(&[field]);
    }
    let mut fields = (1 << PRIME_BITS..).filter_map(Field::new);
    while proof.done < primes {
        let count = run.how_many_fit(fixed, per_prime, primes - proof.done)?;
        let batch = fields.by_ref().take(count).map(|field| run.check_cancelled().map(|()| field));
        proof.check_batch(&batch.collect::<Result<Vec<_>>>()?)?;
    }
    Ok(())
}

/// For L·D·U = A, and for all the identities.
fn primes_needed(claim: &Claim, survey: &Survey, minor_bits: u64) -> (usize, usize) {
    if claim.field.is_some() {
        return (1, 1);
    }
    // Two numbers of at most b bits differ by less than 2^(b + 1).
    let primes = |bits: u64| (bits + 1).div_ceil(PRIME_BITS) as usize;
    let [l, u, m, w] = survey.sizes.map(|size| size.bits);
    let hadamard = hadamard_bits(claim);
    let of_product = hadamard.max(l).max(u);
    let of_inverses = if claim.has_inverses { (hadamard + minor_bits).max(m).max(w) } else { 0 };
    (primes(of_product), primes(of_product.max(of_inverses)))
}

/// Every minor of A of order up to r + 1 is at most 2 to this power.
fn hadamard_bits(claim: &Claim) -> u64 {
    let mut rows = vec![Size::default(); claim.a.nrows()];
    let mut cols = vec![Size::default(); claim.a.ncols()];
    for (row, col, value) in claim.a.nonzeros() {
        rows[row].add(&value);
        cols[col].add(&value);
    }
    let squared_norm_bits =
        |line: &Size| 2 * line.bits + u64::from(line.nonzeros.next_power_of_two().ilog2());
    let bound = |mut lines: Vec<Size>| {
        lines.sort_unstable_by_key(squared_norm_bits);
        lines.iter().rev().take(claim.pivots.len() + 1).map(squared_norm_bits).sum::<u64>().div_ceil(2)
    };
    bound(rows).min(bound(cols))
}

impl Proof<'_> {
    /// Reads the entries once, and checks the identities modulo each prime that divides no minor.
    fn check_batch(&mut self, fields: &[Field]) -> Result<()> {
        let (claim, run) = (self.claim, self.run);
        let tree = RemainderTree::new(fields);
        let hold = |size| ResidueMatrix::new(size, &tree, &self.threads, run);
        let (mut factors, mut a, mut minors) =
            (self.survey.sizes.map(hold), hold(self.size_of_a), hold(self.size_of_minors));
        // The memory for this pass was counted in advance.
        let survey = scan(claim, run, 0.0, |factor, i, j, value| factors[factor as usize].push(i, j, value))?;
        if survey != self.survey {
            return invalid("they changed while they were being read".to_owned());
        }
        claim.a.nonzeros().try_for_each(|(row, col, value)| a.push(row, col, value))?;
        claim
            .pivots
            .iter()
            .enumerate()
            .try_for_each(|(k, pivot)| minors.push(k, 0, (&pivot.minor).into()))?;
        factors.iter_mut().chain([&mut a, &mut minors]).try_for_each(|held| held.finish(claim.order))?;

        for (number, &field) in fields.iter().enumerate() {
            let minors = minors.image(number, field).residues;
            if minors.contains(&0) {
                continue;
            }
            let images = factors.each_ref().map(|factor| factor.image(number, field));
            let product_is_settled = self.done >= self.primes_for_product;
            for &identity in &Identity::all_of(claim)[usize::from(product_is_settled)..] {
                let (left, right) = identity.factors();
                let product = Product {
                    identity,
                    field,
                    left: &images[left as usize],
                    middle: identity.middle(claim, field, &minors),
                    right: &images[right as usize],
                    a: (identity == Identity::Product).then(|| a.image(number, field)),
                };
                product.check(claim.order, &self.threads, run)?;
            }
            self.done += 1;
        }
        Ok(())
    }
}
