//! The field that a text implies, and the values of its radicals in a field that was given.

use std::cmp::Reverse;

use super::domain::Domain;
use super::{Field, Poly, Ring};
use crate::arith::Int;
use crate::control::{Context, Result};
use crate::field::Rational;
use crate::text::{self, RadicalValues, Root};
use crate::tower::Radical;

/// Square factors are taken out of a radicand up to this prime, which covers what people type.
const LARGEST_SQUARE_FACTOR: i64 = 1000;

/// Radicals that generate the same field as `roots`, in a form and an order that no spelling of
/// the text changes.
pub(super) fn generators<'a>(roots: impl Iterator<Item = &'a Root>) -> Vec<Root> {
    let mut simple: Vec<_> = roots.map(simplest).collect();
    simple.sort_by_cached_key(|root| {
        let Radical { radicand, exponent } = &root.radical;
        let (above, below) = (radicand.numerator(), radicand.denominator());
        (Reverse(exponent.denominator().clone()), above.abs(), below.clone(), above.is_negative())
    });
    simple.dedup();
    simple
}

fn simplest(root: &Root) -> Root {
    let (index, mut radicand) = (root.radical.index(), root.radical.radicand.clone());
    if index == 2 {
        let mut whole = radicand.numerator() * radicand.denominator();
        for square in (2..LARGEST_SQUARE_FACTOR).map(|n| Int::from(n * n)) {
            if square > whole.abs() {
                break;
            }
            while let Some(quotient) = whole.div_exact(&square) {
                whole = quotient;
            }
        }
        radicand = whole.into();
    }
    let exponent = Rational::new(Int::ONE, index.into());
    Root { radical: Radical { radicand, exponent }, square: index == 2 }
}

impl Field {
    /// The smallest field that holds `roots`.
    pub(super) fn generated(roots: &[Root], context: &Context) -> Result<Self> {
        let (mut field, mut names) = (Self::rationals(), Vec::new());
        for root in roots {
            if field.notation().radicals.find(&root.radical, context)?.is_none() {
                names.push(root.spelling(1));
                let (title, name) = (format!("Q({})", names.join(",")), root.spelling(1));
                let radical = root.radical.clone();
                field = field.with_radical(title, name, Some(root.clone()), radical, context)?;
            }
        }
        Ok(field)
    }

    /// The values of those of `roots` that lie in this field, and whether they had to be chosen.
    ///
    /// A finite field, or one with a modulus, has no principal values. There the field that the
    /// radicals generate is embedded, so that their relations hold.
    pub(super) fn values_of(
        &self,
        roots: &[&Root],
        context: &Context,
    ) -> Result<(RadicalValues, bool)> {
        let (field, mut values) = (self.constants(), RadicalValues::default());
        for root in roots {
            let found = field.notation().radicals.find(&root.radical, context)?;
            values.extend(found.map(|found| (root.radical.clone(), nonzero(found))));
        }
        let is_free =
            |(radical, degree): &(Option<Radical>, usize)| radical.is_none() && *degree > 1;
        let has_choices = matches!(field.domain(), Domain::Finite(_))
            || field.notation().radicals.generators.iter().any(is_free);
        // Radicals that name the field have their values already, which an embedding would ignore.
        if values.len() == roots.len() || !has_choices || field.notation().has_radicals() {
            return Ok((values, false));
        }
        let source = Self::generated(&generators(roots.iter().copied()), context)?;
        let (line, mut images) = (Ring::new(field, [field.unused_name("x".into())])?, Vec::new());
        for generator in &source.notation().list {
            let (mut modulus, x) = (line.zero(), line.variable(0)?);
            for coordinates in generator.modulus.iter().rev() {
                let Some(c) = source.image(coordinates, &images, &line, context)? else {
                    return Ok((values, false));
                };
                modulus = modulus.times(&x, context)?.plus(&c, context)?;
            }
            match modulus.factors(context)?.factors.first() {
                Some((g, _)) if g.total_degree() == 1 => {
                    images.push(x.plus(&g.negated(context)?, context)?)
                }
                _ => break,
            }
        }
        for root in roots {
            let found =
                source.notation().radicals.find(&root.radical, context)?.unwrap_or_default();
            let coordinates: Vec<_> =
                found.iter().map(|c| (c.numerator().clone(), c.denominator().clone())).collect();
            if let Some(image) = source.image(&coordinates, &images, &line, context)? {
                let fractions = image.fractions().map(|(above, below)| Rational::new(above, below));
                values.insert(root.radical.clone(), nonzero(fractions.collect()));
            }
        }
        Ok((values, true))
    }

    /// The constant of `ring` that an element of this field goes to, if `images` holds those of its
    /// generators and no denominator vanishes.
    fn image(
        &self,
        coordinates: &[text::Fraction],
        images: &[Poly],
        ring: &Ring,
        context: &Context,
    ) -> Result<Option<Poly>> {
        let constant = |value: &Int| ring.constant(super::Integer(value.clone()));
        let mut sum = ring.zero();
        for (place, (above, below)) in
            coordinates.iter().enumerate().filter(|(_, c)| !c.0.is_zero())
        {
            if constant(below).is_zero() {
                return Ok(None);
            }
            let mut term = constant(above).divided(&constant(below), context)?;
            for (index, exponent) in self.notation().monomial(place) {
                let Some(image) = images.get(index) else { return Ok(None) };
                term = term.times(&image.power(exponent as u64, context)?, context)?;
            }
            sum = sum.plus(&term, context)?;
        }
        Ok(Some(sum))
    }
}

fn nonzero(coordinates: Vec<Rational>) -> Vec<(usize, Rational)> {
    coordinates.into_iter().enumerate().filter(|(_, c)| !c.numerator().is_zero()).collect()
}
