//! Lines modulo any number N on the vector kernels: one *plane* of residues for each of a few word primes.
//!
//! The product M of the primes is at least four times any sum that the elimination forms, so the planes hold those
//! integers exactly. Entries are reduced modulo N without leaving the planes, as `Folding` explains. For a short N they
//! are instead rebuilt and reduced in words, which takes fewer primes.

use super::lines::Lines;
use super::residues::dense_reduced;
use ldu_core::cost::elimination_products;
use ldu_core::matrix::{DenseMatrix, Entry, bit_length, from_limbs, limbs, residue};
use ldu_core::{Context, Cutoff, Result};
use ldu_crt::{Reducer, bits_of};
use ldu_field::{Field, Folding, Left, Mat};
use rug::Integer;
use rug::ops::RemRounding;
use std::ops::Range;

/// The handicap of reducing in words, for a modulus that fits one.
pub const WORDS_HANDICAP: Cutoff = Cutoff::handicap("words_handicap");

/// A plane grows by at least this many places.
const GROWTH: usize = 64;

pub struct Planes<'a> {
    planes: Vec<Mat>,
    folding: Folding,
    modulus: &'a Integer,
    /// The modulus, if entries are reduced in words.
    word: Option<u64>,
    /// Each M/p and then −M, modulo N, in as many limbs as N has.
    constants: Vec<u64>,
    /// The entries that are being folded, and room for a panel or for limbs.
    forms: Mat,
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
        let shape =
            Mat::bytes(matrix.nrows(), matrix.ncols()).max(Mat::bytes(matrix.ncols(), matrix.nrows()));
        let tables = count as f64 * (2.0 * Mat::bytes(1, count) + 32.0 * width as f64);
        let context = &context.over_integers().reserving((count + 1) as f64 * shape + tables)?;
        let fields = Vec::from_iter(plan.primes.iter().map(|&prime| context.field(prime)));
        let product: Integer = plan.primes.iter().product();
        let (mut constants, mut weights) = (Vec::new(), Vec::new());
        for field in &fields {
            context.check()?;
            let cofactor = product.clone().div_exact(&field.prime().into());
            weights.push(
                field.to_plain(
                    field.inverse(field.to_montgomery(residue(&(&cofactor).into(), field.prime()))),
                ),
            );
            constants.push(cofactor.rem_euc(modulus));
        }
        constants.push((-product).rem_euc(modulus));
        let mut folding = Folding::new(fields, weights.into_iter());
        if plan.word.is_none() {
            let rows = residues(
                &DenseMatrix::from_fn(1, count + 1, |_, col| &constants[col]),
                folding.fields(),
                context,
            )?;
            folding.set_constants(rows.iter().map(|row| &row[0]));
        }
        let is_long = matrix.values().max_bits() > 2 * bit_length(modulus);
        let reduced = is_long.then(|| dense_reduced(matrix, modulus, context)).transpose()?;
        let held = reduced.as_ref().map_or(0.0, |reduced| reduced.values().bytes() as f64);
        let mut planes =
            residues(reduced.as_ref().unwrap_or(matrix), folding.fields(), &context.holding(held))?;
        for plane in &mut planes {
            let rows = std::mem::take(plane);
            plane.set_transposed(rows.as_ref());
        }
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
            forms: Mat::default(),
            scratch: Vec::new(),
        })
    }

    /// An entry modulo a word.
    #[inline]
    fn word_at(&self, line: usize, place: usize, modulus: u64) -> u64 {
        // With fewer than 16 primes below 2⁶⁰, or more that are shorter, the sum fits.
        let (mut sum, forms) = (0, self.planes.iter().map(|plane| plane[line][place]));
        self.folding.coordinates(forms, |index, weight| {
            sum += u128::from(weight) * u128::from(self.constants[index])
        });
        u64::try_from(sum).map_or_else(|_| (sum % u128::from(modulus)) as u64, |sum| sum % modulus)
    }

    fn is_zero(&self, line: usize, place: usize) -> bool {
        self.planes.iter().all(|plane| plane[line][place] == 0)
    }
}

fn residues(matrix: &DenseMatrix, fields: &[Field], context: &Context<'_>) -> Result<Vec<Mat>> {
    context.timed("reduction", || {
        let mut planes = Vec::from_iter(fields.iter().map(|_| Mat::default()));
        Reducer::new(matrix, context)?.reduce_batch(fields, &mut planes);
        context.check().map(|()| planes)
    })
}

impl Lines for Planes<'_> {
    fn get(&mut self, line: usize, place: usize) -> Entry<'static> {
        if self.is_zero(line, place) {
            return 0.into();
        }
        if let Some(modulus) = self.word {
            return self.word_at(line, place, modulus).into();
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

    fn set(&mut self, line: usize, place: usize, value: &Entry<'_>) {
        for (plane, field) in self.planes.iter_mut().zip(self.folding.fields()) {
            plane[line][place] = field.to_montgomery(residue(value, field.prime()));
        }
    }

    fn reduce(&mut self, lines: Range<usize>, places: Range<usize>, scale: Option<&Integer>) {
        if let Some(modulus) = self.word {
            let scale = scale.map(|scale| u128::from(scale.to_u64_wrapping()));
            for (line, place) in lines.flat_map(|line| places.clone().map(move |place| (line, place))) {
                if self.is_zero(line, place) {
                    continue;
                }
                let value = self.word_at(line, place, modulus);
                let value =
                    scale.map_or(value, |scale| (scale * u128::from(value) % u128::from(modulus)) as u64);
                for (plane, field) in self.planes.iter_mut().zip(self.folding.fields()) {
                    plane[line][place] = field.to_montgomery(value);
                }
            }
            return;
        }
        let (Planes { planes, folding, forms, scratch, .. }, count) = (self, lines.len() * places.len());
        if forms.ncols() < count || forms.nrows() == 0 {
            *forms = Mat::zeros(
                planes.len(),
                Folding::padded(count.max(planes[0].nrows()).max(planes[0].ncols())),
            );
        }
        for (index, plane) in planes.iter().enumerate() {
            match lines.len() {
                1 => forms[index][..count].copy_from_slice(&plane[lines.start][places.clone()]),
                _ => forms[index][..count]
                    .iter_mut()
                    .zip(plane.column(lines.start, places.start))
                    .for_each(|(form, own)| *form = own),
            }
        }
        folding.fold(forms, count, scratch);
        if let Some(scale) = scale {
            for (index, field) in folding.fields().iter().enumerate() {
                field.scale(
                    &mut forms[index][..count],
                    field.to_montgomery(residue(&scale.into(), field.prime())),
                );
            }
            folding.fold(forms, count, scratch);
        }
        for (index, plane) in planes.iter_mut().enumerate() {
            match lines.len() {
                1 => plane[lines.start][places.clone()].copy_from_slice(&forms[index][..count]),
                _ => lines
                    .clone()
                    .zip(&forms[index][..count])
                    .for_each(|(line, &form)| plane[line][places.start] = form),
            }
        }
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
        self.planes.len() as f64
            * Mat::bytes(self.planes[0].nrows() + 1, self.planes[0].ncols() + self.planes.len())
    }
}
