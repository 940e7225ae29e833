//! What an elimination modulo any number asks of its matrix, and the plainest way to give that.

use ldu_core::matrix::{DenseMatrix, Entry, least_residue};
use ldu_core::{Context, Result};
use rug::Integer;
use rug::ops::RemRoundingAssign;
use std::ops::Range;

/// Lines of integers that stand for their residues. They are reduced only before they become factors, so each sums at
/// most one product of reduced entries for each line.
pub trait Lines {
    /// The least residue of an entry.
    fn get(&mut self, line: usize, place: usize) -> Entry<'static>;
    /// Sets an entry to a least residue.
    fn set(&mut self, line: usize, place: usize, value: &Entry<'_>);
    /// Makes a part of one line, or one place of several, fit to be a factor. It is multiplied by `scale` on the way.
    fn reduce(&mut self, lines: Range<usize>, places: Range<usize>, scale: Option<&Integer>);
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

    fn set(&mut self, line: usize, place: usize, value: &Entry<'_>) {
        self.lines[line][place] = value.to_integer();
    }

    fn reduce(&mut self, lines: Range<usize>, places: Range<usize>, scale: Option<&Integer>) {
        for value in self.lines[lines].iter_mut().flat_map(|line| &mut line[places.clone()]) {
            value.rem_euc_assign(self.modulus);
            if let Some(scale) = scale {
                *value *= scale;
                value.rem_euc_assign(self.modulus);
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
