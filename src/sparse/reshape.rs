//! Changes to the exponents of a polynomial that leave its coefficients alone.

use std::borrow::Cow;

use super::{Layout, Poly};
use crate::control::{Context, Error, Result};
use crate::field::Ring;

/// Factoring a dense polynomial of this degree already takes years.
const MAX_DENSE_DEGREE: u32 = 1 << 24;

/// The number of coefficients of a dense polynomial of this degree, if that is within the limit.
pub(crate) fn dense_length(degree: u32) -> Result<usize> {
    if degree > MAX_DENSE_DEGREE {
        return Err(Error::limit(format!(
            "this needs a dense image of degree {degree}; the limit on dense degree is 2^24"
        )));
    }
    Ok(degree as usize + 1)
}

impl<E: Clone> Poly<E> {
    /// The same polynomial in `layout`, which must hold its exponents.
    pub fn repacked(&self, layout: Layout) -> Cow<'_, Self> {
        if layout == self.layout {
            return Cow::Borrowed(self);
        }
        Cow::Owned(self.relabelled(layout, |variable, exponent| (variable, exponent)))
    }

    /// Replaces each nonzero power `(variable, exponent)` by `change(variable, exponent)`, a power
    /// in `layout`. The change must keep the order of the terms.
    pub fn relabelled(&self, layout: Layout, change: impl Fn(usize, u32) -> (usize, u32)) -> Self {
        let slots: Vec<_> = (0..layout.variables()).map(|variable| layout.slot(variable)).collect();
        let mut monomials = vec![0; self.len() * layout.words()];
        for (old, new) in self.monomials().zip(monomials.chunks_exact_mut(layout.words())) {
            self.layout.for_each_power(old, |variable, exponent| {
                let (variable, exponent) = change(variable, exponent);
                new[slots[variable].word] |= u64::from(exponent) << slots[variable].shift;
            });
        }
        Self::from_sorted(layout, monomials, self.coefficients.clone())
    }

    /// Takes terms in any order: `exponents` holds `variables` entries for each coefficient.
    pub fn from_exponents<R: Ring<Elem = E>>(
        ring: &R,
        variables: usize,
        exponents: &[u32],
        coefficients: Vec<E>,
        context: &Context,
    ) -> Result<Self> {
        let layout = Layout::new(variables, exponents.iter().copied().max().unwrap_or(0));
        let mut monomials = Vec::with_capacity(coefficients.len() * layout.words());
        for term in 0..coefficients.len() {
            layout.pack_onto(&exponents[term * variables..][..variables], &mut monomials);
        }
        Self::from_terms(ring, layout, monomials, coefficients, context)
    }

    /// Divides by a packed monomial that divides each term.
    pub fn divide_by_monomial(&mut self, divisor: &[u64]) {
        for monomial in self.monomials.chunks_exact_mut(divisor.len()) {
            monomial.iter_mut().zip(divisor).for_each(|(word, by)| *word -= by);
        }
    }

    /// Multiplies by a packed monomial, for which the layout has room.
    pub fn multiply_by_monomial(&mut self, factor: &[u64]) {
        if let [by] = factor {
            return self.monomials.iter_mut().for_each(|word| *word += by);
        }
        for monomial in self.monomials.chunks_exact_mut(factor.len()) {
            monomial.iter_mut().zip(factor).for_each(|(word, by)| *word += by);
        }
    }

    /// Divides by the greatest monomial that divides each term.
    pub fn without_monomial_content(mut self) -> Self {
        let lowest = self.packed_bounds().1;
        self.divide_by_monomial(&lowest);
        self
    }

    /// The coefficients of a polynomial that has no variable but `variable`, constant term first.
    pub fn to_dense<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        variable: usize,
        context: &Context,
    ) -> Result<Vec<E>> {
        let degree = self.exponents_of(variable).next().map_or(0, |e| e as usize + 1);
        let mut dense = context.filled(degree, ring.zero())?;
        for (exponent, c) in self.exponents_of(variable).zip(&self.coefficients) {
            dense[exponent as usize] = c.clone();
        }
        Ok(dense)
    }

    /// The inverse of [`to_dense`](Self::to_dense); `layout` must hold the degree.
    pub fn from_dense<R: Ring<Elem = E>>(
        ring: &R,
        layout: Layout,
        variable: usize,
        dense: Vec<E>,
    ) -> Self {
        let (mut poly, mut monomial) = (Self::empty(layout), vec![0; layout.words()]);
        for (exponent, c) in dense.into_iter().enumerate().rev().filter(|(_, c)| !ring.is_zero(c)) {
            layout.slot(variable).set(&mut monomial, exponent as u32);
            poly.push(&monomial, c);
        }
        poly
    }

    /// Gives `variable` the exponent `exponent(term)` in each term, which must keep their order.
    pub fn with_exponent(&self, variable: usize, exponent: impl Fn(usize) -> u32) -> Self {
        let (slot, mut monomials) = (self.layout.slot(variable), self.monomials.clone());
        for (term, monomial) in monomials.chunks_exact_mut(self.layout.words()).enumerate() {
            slot.set(monomial, exponent(term));
        }
        Self::from_sorted(self.layout, monomials, self.coefficients.clone())
    }
}
