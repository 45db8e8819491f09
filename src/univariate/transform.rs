//! Number-theoretic transforms on the elements of a prime field.
//!
//! An [`Ntt`] takes and gives words, and for a long prime the two forms differ. Only this module
//! sees them. Cost: that of the `Ntt`, and one reduction for each coefficient of a product.

use std::ops::Range;

use crate::arith::ntt::{Ntt, Spectrum};
use crate::control::{Context, Result};
use crate::field::Transformable;

pub(super) struct Transform<'a, E> {
    field: &'a dyn Transformable<E>,
    ntt: Ntt,
    context: &'a Context,
}

impl<'a, E> Transform<'a, E> {
    /// For transforms up to this size.
    pub fn new(field: &'a dyn Transformable<E>, size: usize, context: &'a Context) -> Result<Self> {
        Ok(Self { field, ntt: field.tables(size, context)?, context })
    }

    pub fn spectrum_bytes(&self, size: usize) -> usize {
        self.ntt.spectrum_bytes(size)
    }

    /// As [`Ntt::forward`].
    pub fn forward(&self, a: &[E], size: usize) -> Result<Spectrum> {
        self.ntt.forward(&self.field.words(a), size, self.context)
    }

    /// As [`Ntt::products`].
    pub fn products(
        &self,
        terms: &[[&Spectrum; 2]],
        size: usize,
        range: Range<usize>,
    ) -> Result<Vec<E>> {
        Ok(self.field.elements(self.ntt.products(terms, size, range, self.context)?))
    }

    /// The coefficients in `range` of `a * b` modulo `x^size - 1`; of `a^2` if there is no `b`.
    pub fn mul(
        &self,
        a: &[E],
        b: Option<&[E]>,
        size: usize,
        range: Range<usize>,
    ) -> Result<Vec<E>> {
        let (a, b) = (self.forward(a, size)?, b.map(|b| self.forward(b, size)).transpose()?);
        self.products(&[[&a, b.as_ref().unwrap_or(&a)]], size, range)
    }
}
