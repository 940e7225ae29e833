//! The p-adic series of A⁻¹·B for a few columns, and the exact solution from it and a denominator.

use super::base::Base;
use super::block::{Block, Goal};
use super::combinations::{Combination, Combinations, LIKELY_FACTOR, Lift, NUMERATOR_SLACK, weight};
use super::expansion::Expansion;
use super::run::Run;
use super::system::System;
use crate::fractions::lattice::Relations;
use ldu_core::matrix::bit_length;
use ldu_core::{Context, Result, products};
use ldu_crt::{bits_of, power};
use ldu_field::PackedIntegers;
use rug::Integer;
use rug::ops::RemRounding;
use std::borrow::Cow;

pub(super) struct Series<'a> {
    system: &'a System,
    run: Run<'a>,
    pub combinations: Combinations,
    /// Those of all columns, if they are kept.
    digits: Option<Digits>,
}

/// For each place, a balanced digit of each integer, plus (p − 1)/2.
type Digits = Vec<Vec<u64>>;

impl System {
    /// Starts the series of one or two right-hand sides, and of random ones that fill the block.
    pub(super) fn series(
        &self,
        mut rhs: Expansion,
        (block, goal): (Block, Goal),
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
            digits: (goal == Goal::Scaled).then(Vec::new),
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
        let (prime, Combinations { weights, .. }) = (self.system.field.prime(), &self.combinations);
        let digits = context.timed("lifting", || self.run.step(&context.exec()));
        context.check()?;
        let Some(digits) = digits else { return Ok(false) };
        if let Some(kept) = &mut self.digits {
            kept.push((0..digits.nrows()).map(|column| &digits[column]).collect::<Vec<_>>().concat());
        }
        let sums = (0..digits.nrows()).flat_map(|column| {
            weights.iter().map(move |weights| weighted(&digits[column], prime / 2, weights))
        });
        let sums = Vec::from_iter(sums);
        self.combinations.push(sums.into_iter().map(Integer::from), &prime.into(), bits_of(prime));
        Ok(true)
    }
}

/// The inner product of some `weights` with digits that are given plus `shift`.
#[inline]
fn weighted(digits: &[u64], shift: u64, weights: &[i64]) -> i128 {
    let terms = digits.iter().zip(weights);
    terms.map(|(&digit, &weight)| i128::from(digit as i64 - shift as i64) * i128::from(weight)).sum()
}

impl Series<'_> {
    /// A denominator d from the guess, and integers N with A·N = d·B in the wanted columns. `None` if the digits
    /// were not kept, or the guess is wrong.
    ///
    /// With relations Q and f = `LIKELY_FACTOR`, `whole_combinations` proves A·Y = f·B·Q. Then N = Y·adj(Q) and
    /// d = f·det(Q), which may be negative. Unless `keep`, N is not computed.
    pub fn scaled(
        &mut self,
        guess: &Combination,
        keep: bool,
        context: &Context<'_>,
    ) -> Result<Option<(Integer, Digits)>> {
        let (rank, wanted) = (self.system.rank, self.combinations.wanted);
        let Some(Relations { weights, bits, adjugate, det }) = &guess.relations else {
            let denominator = Integer::from(&guess.denominator * LIKELY_FACTOR);
            let weights = [vec![denominator.clone()]];
            let found = self.whole_combinations(&weights, wanted * rank, guess.numerator_bits, context)?;
            return Ok(found.map(|digits| (denominator, digits)));
        };
        let widened =
            |weights: &Vec<Integer>| weights.iter().map(|weight| weight.clone() * LIKELY_FACTOR).collect();
        let weights = Vec::from_iter(weights.iter().map(widened));
        let Some(digits) = self.whole_combinations(&weights, rank, *bits, context)? else { return Ok(None) };
        let places = digits.len() + self.places(weight_bits(&adjugate[..wanted]));
        let numerators = if keep {
            self.combined(digits, (&adjugate[..wanted], rank), places, context)?
        } else {
            Vec::new()
        };
        context.record("relations");
        Ok(Some((det.clone() * LIKELY_FACTOR, numerators)))
    }

    fn places(&self, bits: f64) -> usize {
        (bits / bits_of(self.system.field.prime())).ceil() as usize
    }

    /// Integers Y with A·Y = B·Q, if there are such of about `bits` bits. Q has the `weights` as its columns, and
    /// takes the leading entries of the series X in runs of `len`.
    ///
    /// 1. Each step checked every row, so A·X ≡ B modulo pᵗ, and the same holds for Y ≡ X·Q and B·Q.
    /// 2. If Y has only s balanced digits, each entry is below pˢ/2.
    /// 3. t is so large that A·Y and B·Q are below pᵗ/4. So the two, which differ by a multiple of pᵗ, are equal.
    fn whole_combinations(
        &mut self,
        weights: &[Vec<Integer>],
        len: usize,
        bits: u64,
        context: &Context<'_>,
    ) -> Result<Option<Digits>> {
        let short = self.places(bits as f64 + NUMERATOR_SLACK + 1.0);
        let total = (short + self.places(self.system.row_bits + 1.0))
            .max(self.places(weight_bits(weights) + self.combinations.rhs_bits + 2.0));
        while self.digits.as_ref().is_some_and(|digits| digits.len() < total) && self.step(context)? {}
        let Some(mut digits) = self.digits.take().filter(|digits| digits.len() >= total) else {
            return Ok(None);
        };
        digits.truncate(total);
        let mut product = self.combined(digits, (weights, len), total, context)?;
        let zero = self.system.field.prime() / 2;
        let is_short = product.drain(short..).flatten().all(|digit| digit == zero);
        Ok(is_short.then_some(product).inspect(|_| context.record("scaled series")))
    }

    /// For each list of `weights` in turn, the lowest `places` digits of that combination of the leading runs of `len`
    /// integers.
    fn combined(
        &self,
        digits: Digits,
        (weights, len): (&[Vec<Integer>], usize),
        places: usize,
        context: &Context<'_>,
    ) -> Result<Digits> {
        let (field, runs, given) = (&self.system.field, weights[0].len(), digits.len());
        let (base, half, modulus) =
            (Base::new(field), field.prime() as i64 / 2, power(field.prime(), places));
        let column = |col: usize| {
            digits
                .iter()
                .flat_map(move |place| (0..runs).map(move |run| place[run * len + col] as i64 - half))
        };
        let words = PackedIntegers::new(field, &context.exec(), (given * runs, len), 0, column);
        drop(digits);
        let mut product = Vec::from_iter((0..places).map(|_| Vec::with_capacity(weights.len() * len)));
        for weights in weights {
            let expand =
                |weight: &Integer| Vec::from_iter(base.digits(weight.clone().rem_euc(&modulus)).take(places));
            let factors = Vec::from_iter(weights.iter().map(expand));
            let sliding = |place: usize, row: &mut [u64]| {
                for (words, lower) in row.chunks_mut(runs).zip((0..=place).rev()) {
                    words.iter_mut().zip(&factors).for_each(|(word, factor)| *word = factor[lower]);
                }
            };
            let emit = |place: usize, digits: &[i64]| {
                product[place].extend(digits.iter().map(|&digit| (digit + half) as u64))
            };
            let width = |place: usize| given.min(place + 1) * runs;
            base.carry_product((&words, len), (places, width), sliding, emit, context)?;
        }
        Ok(product)
    }
}

/// The magnitudes of each list of weights sum to less than 2 to this power.
fn weight_bits(weights: &[Vec<Integer>]) -> f64 {
    (weights.iter().flatten().map(bit_length).fold(0, u64::max) + products::sum_bits(weights[0].len())) as f64
}
