//! Terms in and out without text.
//!
//! A coefficient is [`Field::degree`](super::Field::degree) coordinates: the multipliers of the
//! products of the generators' powers, the constant one first.

use super::domain::{with_domain, with_support, with_terms};
use super::{Field, Integer, Poly, Ring};
use crate::control::{Context, Error, ErrorKind, Options, Result, float_state};
use crate::sparse::{self, Layout, Value};
use crate::text::{Coordinates, Fraction};

impl Ring {
    /// Builds a polynomial from terms in any order. Repeats are summed and zeros dropped.
    ///
    /// Each term takes one exponent for each variable from `exponents`, and as many integers as
    /// the field's [degree](super::Field::degree) from `coordinates`: its coefficient's
    /// multipliers of 1, `a`, `a^2` and so on, or of the products of [several generators](super::Field::generators).
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let ring = Ring::new(&"Z".parse()?, ["x", "y"])?;
    /// let f = ring.poly_from_integers(&[0, 1, 2, 0, 0, 1], [3, 1, -7], &Options::new())?;
    /// assert_eq!(f.to_string(), "x^2 - 4*y");
    /// assert_eq!(f.exponents().collect::<Vec<_>>(), [[2, 0], [0, 1]]);
    /// assert_eq!(f.coordinates().nth(1), Some(((-4).into(), 1.into())));
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn poly_from_integers(
        &self,
        exponents: &[u32],
        coordinates: impl IntoIterator<Item: Into<Integer>>,
        options: &Options,
    ) -> Result<Poly> {
        self.poly_from_fractions(exponents, coordinates.into_iter().map(|c| (c, 1)), options)
    }

    /// As [`poly_from_integers`](Self::poly_from_integers), with each coordinate a numerator and a
    /// denominator. They need not be in lowest terms, but the quotient must exist in the field.
    pub fn poly_from_fractions(
        &self,
        exponents: &[u32],
        coordinates: impl IntoIterator<Item = (impl Into<Integer>, impl Into<Integer>)>,
        options: &Options,
    ) -> Result<Poly> {
        let fractions = coordinates.into_iter().map(|(n, d)| (n.into().0, d.into().0));
        Context::run(options, |context| {
            self.import(exponents, &mut float_state::host_items(fractions), context)
        })
    }

    pub(super) fn import(
        &self,
        exponents: &[u32],
        fractions: &mut dyn Iterator<Item = Fraction>,
        context: &Context,
    ) -> Result<Poly> {
        if let Some(flat) = self.flat() {
            let over_constants = Self::new(flat.field(), self.variables())?;
            let values = (0..self.variables().len()).map(Value::Variable).collect::<Vec<_>>();
            let poly = over_constants.import(exponents, fractions, context)?;
            return Ok(self.wrap_quotient(poly.composed(flat, &values, context)?));
        }
        with_domain!(self.field(), domain => {
            Ok(self.wrap(import(domain, self.field(), self.variables().len(), exponents, fractions, context)?))
        })
    }
}

pub(super) fn import<R: Coordinates>(
    domain: &R,
    field: &Field,
    variables: usize,
    exponents: &[u32],
    fractions: &mut dyn Iterator<Item = Fraction>,
    context: &Context,
) -> Result<sparse::Poly<R::Elem>> {
    let mut largest = 0;
    for block in exponents.chunks(1 << 20) {
        context.poll()?;
        largest = block.iter().copied().fold(largest, u32::max);
    }
    let layout = Layout::new(variables, largest);
    let degree = domain.dimension();
    let invalid = |message| Error::new(ErrorKind::InvalidArgument, message);
    let mismatch =
        || invalid(format!("each term needs {variables} exponents and {degree} coordinates"));
    let (mut monomials, mut coefficients, mut coordinates) = (Vec::new(), Vec::new(), Vec::new());
    let (mut rest, mut held, mut checked) = (exponents, 0, 0);
    while let Some(first) = fractions.next() {
        let term = coefficients.len();
        coordinates.clear();
        coordinates.push(first);
        coordinates.extend(fractions.take(degree - 1));
        let row = rest.split_off(..variables).filter(|_| coordinates.len() == degree);
        context.reserve(&mut monomials, layout.words())?;
        layout.pack_onto(row.ok_or_else(mismatch)?, &mut monomials);
        let coefficient = field.notation().join(domain, &coordinates).ok_or_else(|| {
            invalid(format!("term {term} has a denominator that the field cannot divide by"))
        })?;
        held += 8 * layout.words() + domain.bytes(&coefficient);
        if held > checked {
            context.check_memory(held, 1)?;
            checked = held + held / 8;
        }
        context.poll()?;
        context.reserve(&mut coefficients, 1)?;
        coefficients.push(coefficient);
    }
    if !rest.is_empty() {
        return Err(mismatch());
    }
    sparse::Poly::from_terms(domain, layout, monomials, coefficients, context)
}

impl Poly {
    /// The exponents of each term, in falling lex order.
    pub fn exponents(&self) -> impl ExactSizeIterator<Item = Vec<u32>> {
        (0..self.term_count()).map(|term| self.exponents_at(term))
    }

    pub(super) fn fractions(&self) -> impl Iterator<Item = Fraction> {
        self.coordinates().map(|(above, below)| (above.0, below.0))
    }

    pub(super) fn exponents_at(&self, term: usize) -> Vec<u32> {
        match self.parametric() {
            Some(f) => f.exponents(term),
            None => with_support!(self, terms => terms.exponents(term)),
        }
    }

    /// The coordinates of each coefficient in turn, as numerators and positive denominators in
    /// lowest terms. In characteristic `p` the numerators are in `0..p`, over 1. A field with
    /// parameters has none: take those of the [numerator](Self::numerator) and the denominator.
    pub fn coordinates(&self) -> impl Iterator<Item = (Integer, Integer)> {
        let (mut waiting, mut term) = (Vec::new(), 0);
        std::iter::from_fn(move || {
            if waiting.is_empty() && self.parametric().is_none() {
                with_terms!(self, domain, terms => {
                    let coefficient = terms.coefficients().get(term)?;
                    self.ring().field().notation().split(domain, coefficient, &mut waiting);
                });
                waiting.reverse();
                term += 1;
            }
            waiting.pop().map(|(numerator, denominator)| (Integer(numerator), Integer(denominator)))
        })
    }
}
