//! Integers of any length, or their residues modulo any number, as the numbers of Markowitz's elimination.

use super::Pivot;
use super::pivoting::Pivoting;
use crate::Steps;
use crate::scalars::Term;
use crate::vector::product_work;
use ldu_core::matrix::{Arithmetic, Entry, bit_length, nearest_residue};
use rug::Integer;

/// Words from here up are places among the long integers. The others are in two's complement.
const FIRST_TAG: i64 = 1 << 62;

/// The integers, and a record of the steps so far.
#[derive(Default)]
pub struct Exact {
    long: Vec<Integer>,
    free: Vec<usize>,
    long_bits: u64,
    /// The bitwise or of all magnitudes so far, where a long one has every bit.
    magnitudes: u64,
    work: u64,
    /// With a modulus the values are the residues nearest 0.
    modulus: Option<Integer>,
    /// Words up to this magnitude need no reduction.
    most: u64,
    /// Whether other units of the modulus than ±1 may be pivots.
    pub(super) takes_any_unit: bool,
    /// The row, the column and the value of each pivot.
    pub(super) pivots: Vec<(u32, u32, Entry<'static>)>,
    /// The steps on the rows and on the columns, each if it is wanted.
    pub(super) steps: [Option<Steps>; 2],
}

#[inline]
fn place(word: u64) -> Option<usize> {
    (word as i64 >= FIRST_TAG).then(|| (word as i64 - FIRST_TAG) as usize)
}

impl Exact {
    /// It records the steps on the rows, and those on the columns, if they are `wanted`.
    pub(super) fn new(wanted: [bool; 2], modulus: Option<Integer>) -> Self {
        let most = modulus.as_ref().and_then(Integer::to_u64).map_or(u64::MAX, |modulus| modulus / 2);
        Exact { steps: wanted.map(|wanted| wanted.then(Steps::default)), modulus, most, ..Exact::default() }
    }

    /// The word for a value.
    #[inline]
    pub(super) fn store(&mut self, value: Entry<'_>) -> u64 {
        let value = match &self.modulus {
            Some(modulus) => nearest_residue(value, modulus),
            None => value,
        };
        if let Some(word) = value.to_i64().filter(|word| word.unsigned_abs() < FIRST_TAG as u64) {
            self.magnitudes |= word.unsigned_abs();
            return word as u64;
        }
        let place = self.free.pop().unwrap_or_else(|| {
            self.long.push(Integer::new());
            self.long.len() - 1
        });
        (self.magnitudes, self.long_bits) = (u64::MAX, self.long_bits + value.bits());
        self.long[place] = value.into();
        FIRST_TAG as u64 + place as u64
    }

    #[inline]
    pub(super) fn get(&self, word: u64) -> Entry<'_> {
        place(word).map_or((word as i64).into(), |place| (&self.long[place]).into())
    }

    /// The value of a word that is not used again.
    #[inline]
    pub(super) fn take(&mut self, word: u64) -> Entry<'static> {
        let Some(place) = place(word) else { return (word as i64).into() };
        self.free.push(place);
        self.long_bits -= bit_length(&self.long[place]);
        std::mem::take(&mut self.long[place]).into()
    }

    /// Takes over the factors of a step on the rows (axis 0) or on the columns (1).
    pub(super) fn record(&mut self, axis: usize, source: u32, targets: Vec<Term>) {
        let mut steps = self.steps[axis].take();
        let factors = targets.iter().map(|term| (term.col, self.take(term.value)));
        match &mut steps {
            Some(steps) if !targets.is_empty() => steps.push(source, factors),
            _ => factors.for_each(drop),
        }
        self.steps[axis] = steps;
    }

    #[cold]
    fn subtract_long_product(&mut self, sum: u64, multiplier: u64, value: u64) -> u64 {
        if value == 0 {
            return sum;
        }
        let sum = self.take(sum);
        let (multiplier, value) = (self.get(multiplier), self.get(value));
        let work = product_work(multiplier.bits(), value.bits()) + sum.bits() / 256;
        let difference: Entry<'static> = match [&sum, &multiplier, &value].map(Entry::to_i64) {
            [Some(a), Some(b), Some(c)] => (i128::from(a) - i128::from(b) * i128::from(c)).into(),
            _ => (Integer::from(sum) - &*multiplier.as_integer() * &*value.as_integer()).into(),
        };
        self.work += work;
        self.store(difference)
    }
}

impl Pivoting for Exact {
    const IS_FIELD: bool = false;

    #[inline]
    fn is_unit(&self, value: u64) -> bool {
        let is_coprime = |modulus: &Integer| self.get(value).gcd(&modulus.into()) == 1.into();
        (value as i64).unsigned_abs() == 1
            || (self.takes_any_unit && self.modulus.as_ref().is_some_and(is_coprime))
    }

    fn divide(&mut self, row: &mut [Term], unit: u64) {
        if unit == 1 || row.is_empty() {
            return;
        }
        let inverse = match self.modulus.as_ref().filter(|_| unit as i64 != -1) {
            Some(modulus) => self.get(unit).to_integer().invert(modulus).expect("it is a unit").into(),
            None => Entry::from(-1),
        };
        for term in row {
            let quotient = self.take(term.value).times(&inverse);
            term.value = self.store(quotient);
        }
    }

    #[inline]
    fn multiplier(&self, value: u64) -> u64 {
        value
    }

    #[inline]
    fn subtract_product(&mut self, sum: u64, multiplier: u64, value: u64) -> u64 {
        // With factors of up to 2³⁰ and a sum of up to 2⁶¹ in magnitude, the result is below 2⁶².
        let excess = |word: u64, bits: u32| word.wrapping_add(1 << bits) >> (bits + 1);
        if excess(multiplier, 30) | excess(value, 30) | excess(sum, 61) != 0 {
            return self.subtract_long_product(sum, multiplier, value);
        }
        let difference = sum as i64 - multiplier as i64 * value as i64;
        if difference.unsigned_abs() > self.most {
            return self.store(difference.into());
        }
        self.magnitudes |= difference.unsigned_abs();
        difference as u64
    }

    fn finish_step(&mut self, Pivot { row, col, value }: Pivot, mut column: Vec<Term>, terms: Vec<Term>) {
        if self.steps[0].is_some() {
            self.divide(&mut column, value);
        }
        self.record(0, row, column);
        self.record(1, col, terms);
        let value = self.take(value);
        self.pivots.push((row, col, value));
    }

    fn bytes(&self) -> f64 {
        let steps: f64 = self.steps.iter().flatten().map(Steps::bytes).sum();
        64.0 * (self.long.len() + self.pivots.len()) as f64 + self.long_bits as f64 / 4.0 + steps
    }

    /// With all magnitudes below 2ᵃ, and those of the pivot's row below 2ᵇ, a step leaves them below
    /// 2ᵃ + 2ᵃ·(2ᵇ − 1) = 2ᵃ⁺ᵇ.
    fn outgrows(&self, row: &[Term]) -> bool {
        let own = row.iter().map(|term| self.get(term.value).bits()).max().unwrap_or(0);
        self.modulus.is_none() && u64::from(64 - self.magnitudes.leading_zeros()) + own > 63
    }

    fn work(&self) -> u64 {
        self.work
    }
}
