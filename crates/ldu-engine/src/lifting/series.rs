//! The p-adic series of A⁻¹·B for one or two columns, and the exact solution from it and a denominator.

use super::base::Base;
use super::expansion::Expansion;
use super::run::Run;
use super::system::System;
use ldu_core::matrix::bit_length;
use ldu_core::{Context, Result};
use ldu_crt::bits_of;
use ldu_field::PackedIntegers;
use rug::Integer;
use std::borrow::Cow;

/// Random weights have this many bits. A prime factor q of the denominator escapes a
/// combination with probability about 1/q, and is then found in a further short round.
pub const WEIGHT_BITS: u32 = 12;

pub fn weight(random: &mut fastrand::Rng) -> i64 {
    random.i64(-(1 << WEIGHT_BITS)..=1 << WEIGHT_BITS)
}

pub(super) struct Series<'a> {
    pub system: &'a System,
    run: Run<'a>,
    /// A bound on the bits of B's entries.
    pub rhs_bits: f64,
    /// The leading columns whose solution is sought. Another one only helps to find their denominator.
    pub wanted: usize,
    weights: Vec<Vec<i64>>,
    /// For each column, its random combinations modulo `modulus`.
    pub sums: Vec<Vec<Integer>>,
    pub modulus: Integer,
    pub steps: usize,
    /// For each step, the digits of the wanted columns plus (p − 1)/2, if they are kept.
    digits: Option<Vec<Vec<u64>>>,
}

impl<'a> Series<'a> {
    pub fn new(
        system: &'a System,
        (rhs, wanted): (Expansion, usize),
        combinations: usize,
        keeps_digits: bool,
        random: &mut fastrand::Rng,
    ) -> Self {
        let one = Expansion { len: 1, planes: vec![vec![1]] };
        Series {
            system,
            rhs_bits: rhs.bits(system.field.prime()),
            wanted,
            weights: (0..combinations).map(|_| (0..system.rank).map(|_| weight(random)).collect()).collect(),
            sums: vec![vec![Integer::new(); combinations]; rhs.len / system.row_order.len()],
            modulus: 1.into(),
            steps: 0,
            digits: keeps_digits.then(Vec::new),
            run: Run::new(system, Cow::Owned(rhs), &one),
        }
    }

    /// Lifts one more digit, or returns false as there is no solution.
    pub fn step(&mut self, context: &Context<'_>) -> Result<bool> {
        let prime = self.system.field.prime();
        let digits = context.timed("lifting", || self.run.step(&context.exec()));
        context.check()?;
        let Some(digits) = digits else { return Ok(false) };
        for (column, sums) in self.sums.iter_mut().enumerate() {
            for (sum, weights) in sums.iter_mut().zip(&self.weights) {
                let terms = digits[column].iter().zip(weights);
                let terms = terms.map(|(&digit, &weight)| {
                    i128::from(digit as i64 - (prime / 2) as i64) * i128::from(weight)
                });
                *sum += &self.modulus * &Integer::from(terms.sum::<i128>());
            }
        }
        if let Some(kept) = &mut self.digits {
            kept.push((0..self.wanted).map(|column| &digits[column]).collect::<Vec<_>>().concat());
        }
        self.modulus *= prime;
        self.steps += 1;
        Ok(true)
    }

    /// The digits, plus (p − 1)/2, of integers Y with A·Y = `denominator`·B, if there are such of at most
    /// `bits` bits and the digits were kept. Each combination times `denominator` is then, modulo `modulus`
    /// and nearest 0, that combination of Y.
    ///
    /// 1. Each step checked every row, so A·X ≡ B modulo pᵗ, and the same holds for Y ≡ `denominator`·X.
    /// 2. If Y has only s balanced digits, each entry is below pˢ/2.
    /// 3. t is so large that each of A·Y, `denominator`·B and the combinations of Y is below pᵗ/4. So the
    ///    two sides, which differ by a multiple of pᵗ, are equal.
    pub fn numerators(
        &mut self,
        denominator: &Integer,
        bits: f64,
        context: &Context<'_>,
    ) -> Result<Option<Vec<Vec<u64>>>> {
        let (System { field, rank, row_bits, .. }, prime) = (self.system, self.system.field.prime());
        let places = |bits: f64| (bits / bits_of(prime)).ceil() as usize;
        let (short, growth) =
            (places(bits + 1.0), row_bits.max(f64::from(WEIGHT_BITS) + (*rank as f64).log2()));
        let total =
            (short + places(growth + 1.0)).max(places(bit_length(denominator) as f64 + self.rhs_bits + 2.0));
        while self.digits.is_some() && self.steps < total && self.step(context)? {}
        let Some(digits) = self.digits.take().filter(|digits| digits.len() >= total) else { return Ok(None) };
        let (count, base, half) = (self.wanted * rank, Base::new(field), prime / 2);
        let column = |col: usize| digits.iter().map(move |step| step[col] as i64 - half as i64);
        let words = PackedIntegers::new(field, &context.exec(), (total, count), 0, column);
        drop(digits);
        let factor: Vec<u64> = base.digits(denominator.clone()).take(total).collect();
        let sliding = |place: usize, row: &mut [u64]| {
            row.iter_mut().zip(factor[..=place].iter().rev()).for_each(|(word, &digit)| *word = digit);
        };
        let (mut product, mut is_short) = (Vec::new(), true);
        let emit = |place, digits: &[i64]| match place < short {
            true => product.push(digits.iter().map(|&digit| (digit + half as i64) as u64).collect()),
            false => is_short &= digits.iter().all(|&digit| digit == 0),
        };
        base.carry_product((&words, count), (total, |place| place + 1), sliding, emit, context)?;
        Ok(is_short.then_some(product))
    }
}
