//! What an elimination modulo any number asks of its matrix, and the plainest way to give that.

use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, Values, least_residue};
use ldu_core::{Context, Result};
use rug::Integer;
use rug::ops::RemRoundingAssign;
use std::ops::Range;

/// The most places of a substitution.
pub const STEPS: usize = ldu_field::Folding::MOST_SOURCES;

/// Lines of integers that stand for their residues. They are reduced only before they become factors, so each sums at
/// most one product of reduced entries for each line.
pub trait Lines {
    /// The least residue of an entry.
    fn get(&mut self, line: usize, place: usize) -> Entry<'static>;
    /// The least residues of the negated entries at the first `places` of these lines, one line after another.
    fn negated(&self, lines: &[usize], places: usize, context: &Context<'_>) -> Result<Values>;
    /// Sets an entry to a least residue.
    fn set(&mut self, line: usize, place: usize, value: &Entry<'_>);
    /// Makes a part of a line fit to be a factor, and multiplies it by `scale`.
    fn scale(&mut self, line: usize, places: Range<usize>, scale: &Integer);
    /// Takes up to `STEPS` places in turn. The targets' entries there are rid of the earlier ones as by `subtract`, and are
    /// then made fit to be factors, times the scale if there is one.
    fn substitute(
        &mut self,
        targets: Range<usize>,
        steps: &[(usize, Option<&Integer>)],
        context: &Context<'_>,
    );
    /// Subtracts from each of the `targets`, at these `places`, each of the `sources` times the target's own entry at
    /// that source's number. The sources stand above the targets.
    fn subtract(
        &mut self,
        targets: Range<usize>,
        sources: Range<usize>,
        places: Range<usize>,
        context: &Context<'_>,
    );
    /// For `upper < lower`.
    fn swap_lines(&mut self, upper: usize, lower: usize);
    fn swap_places(&mut self, first: usize, second: usize);
    /// Appends zeros until there are so many lines and places.
    fn grow(&mut self, lines: usize, places: usize, context: &Context<'_>) -> Result<()>;
    /// Roughly the bytes held.
    fn bytes(&self) -> f64;
}

/// A big integer for each entry. It needs no tables, and so suits small matrices.
pub struct BigLines<'a> {
    lines: Vec<Vec<Integer>>,
    places: usize,
    modulus: &'a Integer,
}

impl<'a> BigLines<'a> {
    /// The columns of a matrix.
    pub fn new(matrix: &DenseMatrix, modulus: &'a Integer, context: &Context<'_>) -> Result<Self> {
        let mut all = BigLines { lines: Vec::new(), places: 0, modulus };
        all.grow(matrix.ncols(), matrix.nrows(), context)?;
        for (row, col, value) in matrix.nonzeros() {
            context.check()?;
            all.lines[col][row] = least_residue(value, modulus).into();
        }
        Ok(all)
    }

    fn bytes_for(&self, lines: usize, places: usize) -> f64 {
        let bits = 2 * Entry::from(self.modulus).bits();
        lines as f64 * (48.0 + places as f64 * (64.0 + bits as f64 / 8.0)) + ldu_core::scratch_bytes(bits)
    }
}

impl Lines for BigLines<'_> {
    fn get(&mut self, line: usize, place: usize) -> Entry<'static> {
        least_residue((&self.lines[line][place]).into(), self.modulus)
    }

    fn negated(&self, lines: &[usize], places: usize, context: &Context<'_>) -> Result<Values> {
        let entries = lines.iter().flat_map(|&line| &self.lines[line][..places]);
        entries
            .map(|entry| context.check().map(|()| least_residue(Entry::from(entry).negated(), self.modulus)))
            .collect()
    }

    fn set(&mut self, line: usize, place: usize, value: &Entry<'_>) {
        self.lines[line][place] = value.to_integer();
    }

    fn scale(&mut self, line: usize, places: Range<usize>, scale: &Integer) {
        for value in &mut self.lines[line][places] {
            value.rem_euc_assign(self.modulus);
            *value *= scale;
            value.rem_euc_assign(self.modulus);
        }
    }

    fn substitute(
        &mut self,
        targets: Range<usize>,
        steps: &[(usize, Option<&Integer>)],
        context: &Context<'_>,
    ) {
        for (done, &(place, scale)) in steps.iter().enumerate() {
            for &(source, _) in &steps[..done] {
                self.subtract(targets.clone(), source..source + 1, place..place + 1, context);
            }
            for line in targets.clone().take_while(|_| context.check().is_ok()) {
                match scale {
                    Some(scale) => self.scale(line, place..place + 1, scale),
                    None => self.lines[line][place].rem_euc_assign(self.modulus),
                }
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
        let (above, below) = self.lines.split_at_mut(targets.start);
        for target in &mut below[..targets.len()] {
            for source in sources.clone().take_while(|_| context.check().is_ok()) {
                let factor = std::mem::take(&mut target[source]);
                let pairs = target[places.clone()].iter_mut().zip(&above[source][places.clone()]);
                pairs.take_while(|_| !factor.is_zero()).for_each(|(sum, value)| *sum -= &factor * value);
                target[source] = factor;
            }
        }
    }

    fn swap_lines(&mut self, upper: usize, lower: usize) {
        self.lines.swap(upper, lower);
    }

    fn swap_places(&mut self, first: usize, second: usize) {
        self.lines.iter_mut().for_each(|line| line.swap(first, second));
    }

    fn grow(&mut self, lines: usize, places: usize, context: &Context<'_>) -> Result<()> {
        context.require(self.bytes_for(lines, places))?;
        self.lines.resize_with(lines, Vec::new);
        self.lines.iter_mut().for_each(|line| line.resize_with(places, Integer::new));
        self.places = places;
        Ok(())
    }

    fn bytes(&self) -> f64 {
        self.bytes_for(self.lines.len(), self.places)
    }
}
