//! The domain in which black boxes work: that of the ring, except that Z stands in for Q.

use std::borrow::Cow;

use super::domain::Domain;
use super::{Poly, Ring};
use crate::arith::Int;
use crate::control::{Error, ErrorKind, Result};
use crate::field::{Algebraic, FiniteField, Integers, NumberField, Rational, Rationals, Ring as _};
use crate::modular::Reducible;
use crate::{factor, sparse};

/// Converts between a ring's polynomials and that domain's. The defaults serve a field.
pub(super) trait BlackBoxDomain: Reducible<Elem: 'static> {
    /// Distinct elements for as many indices as there are elements.
    fn sample(&self, index: u64) -> Self::Elem;

    /// A constant multiple of `poly`.
    fn multiple<'a>(&self, poly: &'a Poly) -> Cow<'a, sparse::Poly<Self::Elem>> {
        Cow::Borrowed(poly.terms(self))
    }

    fn wrap(&self, ring: &Ring, terms: sparse::Poly<Self::Elem>) -> Poly {
        ring.wrap(terms)
    }

    /// A constant of `ring`, from a fraction with a nonzero denominator.
    fn constant(
        &self,
        ring: &Ring,
        numerator: &Self::Elem,
        denominator: &Self::Elem,
    ) -> Result<Poly> {
        let value = self.divider(denominator)(numerator).expect("a field divides exactly");
        Ok(ring.wrap_constant(self, value))
    }

    /// Constants, as numerators over one denominator.
    fn fractions(&self, constants: &[Poly]) -> (Vec<Self::Elem>, Self::Elem) {
        (constants.iter().map(|constant| constant.value(self)).collect(), self.one())
    }
}

impl<F: FiniteField<Elem: 'static>> BlackBoxDomain for F {
    fn sample(&self, index: u64) -> F::Elem {
        self.nth(index)
    }
}

impl BlackBoxDomain for NumberField {
    fn sample(&self, index: u64) -> Algebraic {
        self.integer(&index.into())
    }
}

fn is_rational(ring: &Ring) -> bool {
    matches!(ring.field().domain(), Domain::Rationals)
}

impl BlackBoxDomain for Integers {
    fn sample(&self, index: u64) -> Int {
        index.into()
    }

    fn multiple<'a>(&self, poly: &'a Poly) -> Cow<'a, sparse::Poly<Int>> {
        match is_rational(poly.ring()) {
            true if poly.is_zero() => Cow::Owned(sparse::Poly::zero(poly.ring().variables().len())),
            true => Cow::Owned(factor::cleared(poly.terms(&Rationals))),
            false => Cow::Borrowed(poly.terms(self)),
        }
    }

    fn wrap(&self, ring: &Ring, terms: sparse::Poly<Int>) -> Poly {
        match is_rational(ring) {
            true => ring.wrap(terms.map(&Rationals, |c| Rationals.integer(c))),
            false => ring.wrap(terms),
        }
    }

    fn constant(&self, ring: &Ring, numerator: &Int, denominator: &Int) -> Result<Poly> {
        if is_rational(ring) {
            return Ok(ring
                .wrap_constant(&Rationals, Rational::new(numerator.clone(), denominator.clone())));
        }
        let fractional =
            || Error::new(ErrorKind::BlackBox, "the black box has coefficients outside Z; use Q");
        Ok(ring.wrap_constant(self, numerator.div_exact(denominator).ok_or_else(fractional)?))
    }

    fn fractions(&self, constants: &[Poly]) -> (Vec<Int>, Int) {
        let fraction = |constant: &Poly| match is_rational(constant.ring()) {
            true => constant.value(&Rationals),
            false => Rationals.integer(&constant.value(self)),
        };
        let mut scaled: Vec<_> =
            [Rationals.one()].into_iter().chain(constants.iter().map(fraction)).collect();
        Rationals.normalize(&mut scaled);
        (scaled[1..].iter().map(|c| c.numerator().clone()).collect(), scaled[0].numerator().clone())
    }
}
