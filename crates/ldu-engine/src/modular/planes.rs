//! Lines modulo any number N on the vector kernels: one *plane* of residues for each of a few word primes.
//!
//! The product M of the primes is at least four times any sum that the elimination forms, so the planes hold those
//! integers exactly. Entries are reduced modulo N without leaving the planes, as `Folding` explains. For a short N they
//! are instead rebuilt and reduced in words, which takes fewer primes.

use super::lines::{Lines, STEPS};
use super::residues::dense_reduced;
use ldu_core::cost::elimination_products;
use ldu_core::matrix::{DenseMatrix, Entry, Values, bit_length, from_limbs, limbs, montgomery_form};
use ldu_core::{Context, Cutoff, Result};
use ldu_crt::{Basis, Reducer, bits_of, weights};
use ldu_field::{Field, Folding, Left, Mat};
use rug::Integer;
use rug::ops::RemRounding;
use std::ops::Range;

/// The handicap of reducing in words, for a modulus that fits one.
pub const WORDS_HANDICAP: Cutoff = Cutoff::handicap("words_handicap");

/// A plane grows by at least this many places.
const GROWTH: usize = 64;
/// The entries that are reduced together.
const BATCH: usize = 128;

pub struct Planes<'a> {
    planes: Vec<Mat>,
    folding: Folding,
    modulus: &'a Integer,
    /// The modulus, if entries are reduced in words.
    word: Option<u64>,
    /// Each M/p and then −M, modulo N, in as many limbs as N has.
    constants: Vec<u64>,
    /// For each step of a substitution, the entries that are being reduced, with a row for each prime.
    forms: Vec<Mat>,
    /// Room for a panel or for limbs.
    scratch: Vec<u64>,
}

/// A choice of primes.
pub struct Plan {
    primes: Vec<u64>,
    word: Option<u64>,
    /// That of the whole elimination.
    pub cost: f64,
}

impl Plan {
    pub fn new(shape: (usize, usize), modulus: &Integer, context: &Context<'_>) -> Self {
        let folded = Plan::with(shape, modulus, None, context);
        let in_words = modulus.to_u64().map(|word| Plan::with(shape, modulus, Some(word), context));
        in_words.filter(|plan| plan.cost * WORDS_HANDICAP.of(context) < folded.cost).unwrap_or(folded)
    }

    /// A sum has one product for each column at most, and its start. A reduced entry is below N, or after folding below
    /// N times the sum of the primes and their number.
    fn with(
        shape @ (rows, cols): (usize, usize),
        modulus: &Integer,
        word: Option<u64>,
        context: &Context<'_>,
    ) -> Self {
        let sum_bits = 2.0 * bit_length(modulus) as f64 + (cols as f64 + 2.0).log2() + 2.0;
        let (mut primes, mut bits, mut total) = (Vec::new(), 0.0, 1.0f64);
        for prime in ldu_crt::primes(context.first_primes, context.prime_bits()).filter(|&prime| prime != 2) {
            primes.push(prime);
            (bits, total) =
                (bits + bits_of(prime), total + if word.is_some() { 0.0 } else { prime as f64 + 1.0 });
            if bits > sum_bits + 2.0 * total.log2() {
                break;
            }
        }
        let (count, rank, costs) = (primes.len() as f64, rows.min(cols), context.costs());
        // Each entry is reduced about one and a half times.
        let entry = if word.is_some() {
            200.0 + 250.0 * count
        } else {
            count * (100.0 + costs.products(1.5 * count))
        };
        let each = 40_000.0
            + 1000.0 * count
            + 15_000.0 * rank as f64
            + costs.products(elimination_products(shape, rank));
        Plan { cost: count * each + rows as f64 * cols as f64 * entry, primes, word }
    }
}

impl<'a> Planes<'a> {
    /// The columns of a matrix.
    pub fn new(
        matrix: &DenseMatrix,
        modulus: &'a Integer,
        plan: Plan,
        context: &Context<'_>,
    ) -> Result<Self> {
        let (count, width) = (plan.primes.len(), limbs(modulus).len());
        let tables =
            count as f64 * (2.0 * Mat::bytes(1, count) + 32.0 * width as f64) + Planes::forms_bytes(count);
        let context = &context
            .over_integers()
            .reserving(count as f64 * Mat::bytes(matrix.ncols(), matrix.nrows()) + tables)?;
        let fields = Vec::from_iter(plan.primes.iter().map(|&prime| context.field(prime)));
        let product: Integer = plan.primes.iter().product();
        let mut constants = Vec::new();
        for field in &fields {
            context.check()?;
            constants.push(product.clone().div_exact(&field.prime().into()).rem_euc(modulus));
        }
        constants.push((-product).rem_euc(modulus));
        let weights = weights(&fields, context);
        let mut folding = Folding::new(fields, weights.into_iter());
        if plan.word.is_none() {
            let rows = residues(
                &DenseMatrix::from_fn(count + 1, 1, |row, _| &constants[row]),
                folding.fields(),
                context,
            )?;
            folding.set_constants(rows.iter().map(|row| &row[0]));
        }
        let is_long = matrix.values().max_bits() > 2 * bit_length(modulus);
        let reduced = is_long.then(|| dense_reduced(matrix, modulus, context)).transpose()?;
        let held = reduced.as_ref().map_or(0.0, |reduced| reduced.values().bytes() as f64);
        let planes = residues(reduced.as_ref().unwrap_or(matrix), folding.fields(), &context.holding(held))?;
        let padded = |constant: &Integer| {
            limbs(constant).iter().copied().chain(std::iter::repeat(0)).take(width).collect::<Vec<_>>()
        };
        let constants = constants.iter().flat_map(padded).collect();
        Ok(Planes {
            planes,
            folding,
            modulus,
            word: plan.word,
            constants,
            forms: Vec::new(),
            scratch: Vec::new(),
        })
    }

    fn forms_bytes(primes: usize) -> f64 {
        STEPS as f64 * Mat::bytes(primes, BATCH)
    }

    /// The integer with these forms, modulo a word.
    #[inline]
    fn word_of(&self, forms: impl Iterator<Item = u64>, modulus: u64) -> u64 {
        // With fewer than 16 primes below 2⁶⁰, or more that are shorter, the sum fits.
        let mut sum = 0;
        self.folding.coordinates(forms, |index, weight| {
            sum += u128::from(weight) * u128::from(self.constants[index])
        });
        u64::try_from(sum).map_or_else(|_| (sum % u128::from(modulus)) as u64, |sum| sum % modulus)
    }

    /// The matrices for this many steps, which the caller puts back.
    fn take_forms(&mut self, steps: usize) -> Vec<Mat> {
        self.forms.resize_with(steps.max(self.forms.len()), || {
            Mat::zeros(self.planes.len(), Folding::padded(BATCH))
        });
        std::mem::take(&mut self.forms)
    }

    /// Reduces the integers in the first `count` columns, times `scale`.
    fn reduce(&mut self, forms: &mut Mat, count: usize, scale: Option<&Integer>) {
        let fields = self.folding.fields();
        if let Some(modulus) = self.word {
            let scale = scale.map(|scale| u128::from(scale.to_u64_wrapping()));
            for col in 0..count {
                if forms.column(0, col).any(|form| form != 0) {
                    let value = self.word_of(forms.column(0, col), modulus);
                    let value =
                        scale.map_or(value, |scale| (scale * u128::from(value) % u128::from(modulus)) as u64);
                    forms
                        .column_mut(col)
                        .zip(fields)
                        .for_each(|(form, field)| *form = field.to_montgomery(value));
                }
            }
        } else if (0..fields.len()).any(|index| forms[index][..count].iter().any(|&form| form != 0)) {
            self.folding.fold(forms, count, &mut self.scratch);
            if let Some(scale) = scale {
                for (index, field) in fields.iter().enumerate() {
                    field.scale(&mut forms[index][..count], montgomery_form(&scale.into(), field));
                }
                self.folding.fold(forms, count, &mut self.scratch);
            }
        }
    }

    fn is_zero(&self, line: usize, place: usize) -> bool {
        self.planes.iter().all(|plane| plane[line][place] == 0)
    }
}

/// Those of the transpose.
fn residues(matrix: &DenseMatrix, fields: &[Field], context: &Context<'_>) -> Result<Vec<Mat>> {
    /// For fewer at a time, the weights of the digits would take longer than the reduction.
    const LEAST_COLUMNS: usize = 32;
    context.timed("reduction", || {
        let mut planes = Vec::from_iter(fields.iter().map(|_| Mat::zeros(matrix.ncols(), matrix.nrows())));
        let mut parts = Vec::from_iter(fields.iter().map(|_| Mat::default()));
        // The digits of the whole matrix would take twice the room of its planes.
        let height = matrix.ncols().div_ceil(8).max(LEAST_COLUMNS).min(matrix.ncols());
        for first in (0..matrix.ncols()).step_by(height.max(1)) {
            let cols = first..matrix.ncols().min(first + height);
            let context = &context.reserving(fields.len() as f64 * Mat::bytes(height, matrix.nrows()))?;
            Reducer::of_columns(matrix, cols.clone(), context)?.reduce_batch(fields, &mut parts);
            for (plane, part) in planes.iter_mut().zip(&parts) {
                cols.clone().for_each(|col| plane[col].copy_from_slice(&part[col - first]));
            }
            context.check()?;
        }
        Ok(planes)
    })
}

impl Lines for Planes<'_> {
    fn get(&mut self, line: usize, place: usize) -> Entry<'static> {
        if self.is_zero(line, place) {
            return 0.into();
        }
        if let Some(modulus) = self.word {
            return self.word_of(self.planes.iter().map(|plane| plane[line][place]), modulus).into();
        }
        let Planes { planes, folding, constants, scratch: sum, .. } = self;
        let width = constants.len() / (planes.len() + 1);
        sum.clear();
        sum.resize(width, 0);
        let mut top = 0u128;
        folding.coordinates(planes.iter().map(|plane| plane[line][place]), |index, weight| {
            top += sum.iter_mut().zip(&constants[index * width..]).fold(0, |carry, (limb, &factor)| {
                let total = u128::from(weight) * u128::from(factor) + u128::from(*limb) + carry;
                *limb = total as u64;
                total >> 64
            });
        });
        sum.extend([top as u64, (top >> 64) as u64]);
        while sum.pop_if(|limb| *limb == 0).is_some() {}
        (from_limbs(false, sum) % self.modulus).into()
    }

    fn negated(&self, lines: &[usize], places: usize, context: &Context<'_>) -> Result<Values> {
        let (fields, context) = (self.folding.fields(), &context.over_integers());
        let (basis, mut values) = (Basis::modulo(fields, self.modulus, context), Values::default());
        let mut plain = Mat::zeros(fields.len(), places);
        values.reserve(lines.len() * places);
        for &line in lines {
            context.check()?;
            for (index, (plane, field)) in self.planes.iter().zip(fields).enumerate() {
                plain[index].copy_from_slice(&plane[line][..places]);
                field.scale(&mut plain[index], field.neg(1));
            }
            values.append(
                basis.rebuild(&Vec::from_iter((0..fields.len()).map(|index| &plain[index])), context)?,
            );
        }
        Ok(values)
    }

    fn set(&mut self, line: usize, place: usize, value: &Entry<'_>) {
        for (plane, field) in self.planes.iter_mut().zip(self.folding.fields()) {
            plane[line][place] = montgomery_form(value, field);
        }
    }

    fn scale(&mut self, line: usize, places: Range<usize>, scale: &Integer) {
        let mut all = self.take_forms(1);
        for first in places.clone().step_by(BATCH) {
            let (part, forms) = (first..places.end.min(first + BATCH), &mut all[0]);
            for (index, plane) in self.planes.iter().enumerate() {
                forms[index][..part.len()].copy_from_slice(&plane[line][part.clone()]);
            }
            self.reduce(forms, part.len(), Some(scale));
            for (index, plane) in self.planes.iter_mut().enumerate() {
                plane[line][part.clone()].copy_from_slice(&forms[index][..part.len()]);
            }
        }
        self.forms = all;
    }

    /// The block is transposed, so that the targets run along the vectors.
    fn substitute(
        &mut self,
        targets: Range<usize>,
        steps: &[(usize, Option<&Integer>)],
        context: &Context<'_>,
    ) {
        let mut all = self.take_forms(steps.len());
        for first in targets.clone().step_by(BATCH).take_while(|_| context.check().is_ok()) {
            let count = BATCH.min(targets.end - first);
            for (index, plane) in self.planes.iter().enumerate() {
                for (forms, step) in all.iter_mut().zip(steps) {
                    forms[index][..count]
                        .iter_mut()
                        .zip(plane.column(first, step.0))
                        .for_each(|(form, own)| *form = own);
                }
            }
            for (done, &(place, scale)) in steps.iter().enumerate() {
                let (earlier, rest) = all.split_at_mut(done);
                if done > 0 {
                    self.folding.subtract(&mut rest[0], earlier, count, |prime, step| {
                        self.planes[prime][steps[step].0][place]
                    });
                }
                self.reduce(&mut rest[0], count, scale);
            }
            for (index, plane) in self.planes.iter_mut().enumerate() {
                for (forms, step) in all.iter().zip(steps) {
                    plane
                        .column_mut(step.0)
                        .skip(first)
                        .zip(&forms[index][..count])
                        .for_each(|(own, &form)| *own = form);
                }
            }
        }
        self.forms = all;
    }

    fn subtract(
        &mut self,
        targets: Range<usize>,
        sources: Range<usize>,
        places: Range<usize>,
        context: &Context<'_>,
    ) {
        let exec = context.exec();
        for (plane, field) in self.planes.iter_mut().zip(self.folding.fields()) {
            let (above, mut below) = plane.as_mut().split_rows(targets.start);
            let right = above.as_ref().block(sources.clone(), places.clone());
            field.subtract_product(
                &exec,
                below.rows_mut(0..targets.len()),
                places.start,
                Left::Beside(sources.start),
                right,
            );
        }
    }

    fn swap_lines(&mut self, upper: usize, lower: usize) {
        self.planes.iter_mut().for_each(|plane| plane.swap_rows(upper, lower));
    }

    fn swap_places(&mut self, first: usize, second: usize) {
        self.planes
            .iter_mut()
            .for_each(|plane| (0..plane.nrows()).for_each(|line| plane[line].swap(first, second)));
    }

    fn grow(&mut self, lines: usize, places: usize, context: &Context<'_>) -> Result<()> {
        let (height, width) = (self.planes[0].nrows(), self.planes[0].ncols());
        if lines <= height && places <= width {
            return Ok(());
        }
        let (lines, places) =
            (lines.max(height), if places > width { places + GROWTH.max(width / 8) } else { width });
        context.require((self.planes.len() + 1) as f64 * Mat::bytes(lines, places))?;
        for plane in &mut self.planes {
            let old = std::mem::replace(plane, Mat::zeros(lines, places));
            (0..height).for_each(|line| plane[line][..width].copy_from_slice(&old[line]));
        }
        Ok(())
    }

    fn bytes(&self) -> f64 {
        Planes::forms_bytes(self.planes.len())
            + self.planes.len() as f64
                * Mat::bytes(self.planes[0].nrows() + 1, self.planes[0].ncols() + self.planes.len())
    }
}
