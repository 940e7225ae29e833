//! The p-adic series of A⁻¹·B for a few columns, and the exact solution from it and a denominator.

use super::base::Base;
use super::block::{Block, Goal};
use super::combinations::{Combinations, Lift, weight, weighted};
use super::expansion::Expansion;
use super::run::Run;
use super::system::System;
use ldu_core::matrix::bit_length;
use ldu_core::{Context, Result};
use ldu_crt::bits_of;
use ldu_field::PackedIntegers;
use rug::Integer;
use std::borrow::Cow;

pub(super) struct Series<'a> {
    system: &'a System,
    run: Run<'a>,
    pub combinations: Combinations,
    /// For each step, the digits of the wanted columns plus (p − 1)/2, if they are kept.
    digits: Option<Vec<Vec<u64>>>,
}

impl System {
    /// Starts the series of one or two right-hand sides, and of random ones that fill the block.
    pub(super) fn series(
        &self,
        mut rhs: Expansion,
        (block, goal): (Block, Goal),
        keeps_digits: bool,
        random: &mut fastrand::Rng,
        context: &Context<'_>,
    ) -> Series<'_> {
        let (wanted, more) = (rhs.len / self.row_order.len(), block.columns * self.row_order.len() - rhs.len);
        if more > 0 {
            rhs = rhs.joined(Expansion::new(
                &self.field,
                more,
                (0..more).map(|_| weight(random).into()),
                context,
            ));
        }
        Series {
            system: self,
            combinations: Combinations::new(
                (block, goal),
                wanted,
                self.rank,
                rhs.bits(self.field.prime()),
                random,
            ),
            digits: keeps_digits.then(Vec::new),
            run: Run::new(self, Cow::Owned(rhs), &Expansion { len: 1, planes: vec![vec![1]] }),
        }
    }
}

impl Lift for Series<'_> {
    fn combinations(&self) -> &Combinations {
        &self.combinations
    }

    fn bit_cost(&self) -> f64 {
        self.system.bit_cost(self.combinations.sums.len())
    }

    fn step(&mut self, context: &Context<'_>) -> Result<bool> {
        let (prime, Combinations { weights, wanted, .. }) = (self.system.field.prime(), &self.combinations);
        let digits = context.timed("lifting", || self.run.step(&context.exec()));
        context.check()?;
        let Some(digits) = digits else { return Ok(false) };
        if let Some(kept) = &mut self.digits {
            kept.push((0..*wanted).map(|column| &digits[column]).collect::<Vec<_>>().concat());
        }
        let sums = (0..digits.nrows()).flat_map(|column| {
            weights.iter().map(move |weights| weighted(&digits[column], prime / 2, weights))
        });
        let sums = Vec::from_iter(sums);
        self.combinations.push(sums.into_iter().map(Integer::from), &prime.into(), bits_of(prime));
        Ok(true)
    }
}

impl Series<'_> {
    /// The digits, plus (p − 1)/2, of integers Y with A·Y = `denominator`·B, if there are such of at most
    /// `bits` bits and the digits were kept.
    ///
    /// 1. Each step checked every row, so A·X ≡ B modulo pᵗ, and the same holds for Y ≡ `denominator`·X.
    /// 2. If Y has only s balanced digits, each entry is below pˢ/2.
    /// 3. t is so large that A·Y and `denominator`·B are below pᵗ/4. So the
    ///    two sides, which differ by a multiple of pᵗ, are equal.
    pub fn numerators(
        &mut self,
        denominator: &Integer,
        bits: f64,
        context: &Context<'_>,
    ) -> Result<Option<Vec<Vec<u64>>>> {
        let (System { field, rank, row_bits, .. }, prime) = (self.system, self.system.field.prime());
        let places = |bits: f64| (bits / bits_of(prime)).ceil() as usize;
        let short = places(bits + 1.0);
        let total = (short + places(row_bits + 1.0))
            .max(places(bit_length(denominator) as f64 + self.combinations.rhs_bits + 2.0));
        while self.digits.as_ref().is_some_and(|digits| digits.len() < total) && self.step(context)? {}
        let Some(digits) = self.digits.take().filter(|digits| digits.len() >= total) else { return Ok(None) };
        let (count, base, half) = (self.combinations.wanted * rank, Base::new(field), prime / 2);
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
