//! Arithmetic on slices of elements. It skips zeros and looks out for cancellation.

use std::iter::repeat_with;

use crate::{Cancelled, Control, Dense, Domain};

/// A domain, with the control of the run that uses it.
pub(crate) struct Context<'a, D> {
    pub domain: &'a D,
    pub control: Control<'a>,
}

impl<D: Domain> Context<'_, D> {
    pub fn zeros(&self, count: usize) -> Vec<D::Element> {
        repeat_with(|| self.domain.zero()).take(count).collect()
    }

    /// Moves `x` out, leaving a zero.
    pub fn take(&self, x: &mut D::Element) -> D::Element {
        std::mem::replace(x, self.domain.zero())
    }

    pub fn is_zero(&self, block: &Dense<D::Element>) -> bool {
        block.entries().iter().all(|x| self.domain.is_zero(x))
    }

    /// Changes each nonzero of `xs`.
    pub fn update(&self, xs: &mut [D::Element], change: impl Fn(&mut D::Element)) -> Result<(), Cancelled> {
        for x in xs.iter_mut().filter(|x| !self.domain.is_zero(x)) {
            self.control.check()?;
            change(x);
        }
        Ok(())
    }

    /// `xs ← factor·xs`.
    pub fn scale(&self, xs: &mut [D::Element], factor: &D::Element) -> Result<(), Cancelled> {
        self.update(xs, |x| self.domain.multiply(x, factor))
    }

    /// `sums ← sums + factor·xs`.
    pub fn add_multiple(
        &self,
        sums: &mut [D::Element],
        factor: &D::Element,
        xs: &[D::Element],
    ) -> Result<(), Cancelled> {
        self.accumulate(sums, xs, |sum, x| self.domain.add_product(sum, factor, x))
    }

    /// `sums ← sums − factor·xs`.
    pub fn sub_multiple<'x>(
        &self,
        sums: &mut [D::Element],
        factor: &D::Element,
        xs: impl IntoIterator<Item = &'x D::Element>,
    ) -> Result<(), Cancelled>
    where
        D::Element: 'x,
    {
        self.accumulate(sums, xs, |sum, x| self.domain.sub_product(sum, factor, x))
    }

    fn accumulate<'x>(
        &self,
        sums: &mut [D::Element],
        xs: impl IntoIterator<Item = &'x D::Element>,
        step: impl Fn(&mut D::Element, &D::Element),
    ) -> Result<(), Cancelled>
    where
        D::Element: 'x,
    {
        for (sum, x) in sums.iter_mut().zip(xs) {
            if !self.domain.is_zero(x) {
                self.control.check()?;
                step(sum, x);
            }
        }
        Ok(())
    }
}
