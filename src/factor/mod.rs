//! Factoring, gcd and squarefree decomposition of explicit polynomials, over every domain.
//!
//! `strategy` orders the work. Results are exact: a factor has passed an exact division and a proof
//! of irreducibility, and an unlucky random choice only costs another attempt.

mod content;
mod gcd;
mod lifting;
mod main_variable;
mod ratio_matching;
mod squarefree;
mod strategy;
#[cfg(test)]
mod tests;
mod verdict;

use crate::arith::Int;
use crate::control::{Context, Error, ErrorKind, Method, Result};
use crate::deterministic;
use crate::field::{Integers, Rational, Rationals, Ring};
use crate::modular::Reducible;
use crate::sparse::{Poly, Powers};
pub(crate) use lifting::try_to_prove_irreducible;
pub(crate) use strategy::irreducibles;

/// `unit` times the product of the powers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Factored<E: Clone> {
    pub unit: E,
    pub factors: Powers<E>,
}

/// A ring over which the operations of this module exist.
pub(crate) trait Domain: Ring {
    /// The irreducible factors of a nonzero `f`, in any order and scale, possibly repeated.
    fn irreducibles(&self, f: &Poly<Self::Elem>, context: &Context) -> Result<Powers<Self::Elem>>;

    /// Coprime squarefree parts of a nonzero `f`, one for each multiplicity, in any scale.
    fn squarefree_parts(
        &self,
        f: &Poly<Self::Elem>,
        context: &Context,
    ) -> Result<Powers<Self::Elem>>;

    /// The normalized gcd of nonzero polynomials; over Z, with that of their contents.
    fn common_divisor(
        &self,
        a: &Poly<Self::Elem>,
        b: &Poly<Self::Elem>,
        context: &Context,
    ) -> Result<Poly<Self::Elem>>;
}

/// The factorization, in order of total degree, number of terms, monomials and coefficients.
pub(crate) fn factor<D: Domain>(
    ring: &D,
    f: &Poly<D::Elem>,
    context: &Context,
) -> Result<Factored<D::Elem>> {
    refuse_zero(f, "factorization")?;
    Ok(Factored::sorted(ring, &f.coefficients()[0], ring.irreducibles(f, context)?))
}

/// The squarefree decomposition, in order of rising multiplicity.
pub(crate) fn squarefree<D: Domain>(
    ring: &D,
    f: &Poly<D::Elem>,
    context: &Context,
) -> Result<Factored<D::Elem>> {
    refuse_zero(f, "squarefree decomposition")?;
    let mut parts =
        Factored::sorted(ring, &f.coefficients()[0], ring.squarefree_parts(f, context)?);
    parts.factors.sort_by_key(|(_, multiplicity)| *multiplicity);
    Ok(parts)
}

/// The gcd in the normal form of a factor, times the gcd of the contents over Z; 0 for 0 and 0.
pub(crate) fn gcd<D: Domain>(
    ring: &D,
    a: &Poly<D::Elem>,
    b: &Poly<D::Elem>,
    context: &Context,
) -> Result<Poly<D::Elem>> {
    match (a.is_zero(), b.is_zero()) {
        (true, true) => Ok(a.clone()),
        (true, false) => ring.common_divisor(b, b, context),
        (false, true) => ring.common_divisor(a, a, context),
        (false, false) => ring.common_divisor(a, b, context),
    }
}

/// The [`gcd`], and `a` and `b` over it; zeros for 0 and 0.
#[allow(dead_code)]
pub(crate) fn gcd_with_cofactors<D: Domain>(
    ring: &D,
    a: &Poly<D::Elem>,
    b: &Poly<D::Elem>,
    context: &Context,
) -> Result<[Poly<D::Elem>; 3]> {
    let g = gcd(ring, a, b, context)?;
    let over = |f: &Poly<_>| Ok(f.div_exact(ring, &g, context)?.unwrap_or_else(|| f.clone()));
    let (a, b) = (over(a)?, over(b)?);
    Ok([g, a, b])
}

fn refuse_zero<E: Clone>(f: &Poly<E>, what: &str) -> Result<()> {
    match f.is_zero() {
        true => Err(Error::new(ErrorKind::InvalidArgument, format!("zero has no {what}"))),
        false => Ok(()),
    }
}

impl<E: Clone + PartialEq> Factored<E> {
    /// The factorization of a polynomial whose leading coefficient is `leading`.
    pub fn sorted<R: Ring<Elem = E>>(ring: &R, leading: &E, factors: Powers<E>) -> Self {
        let factors = Self::distinct(ring, factors);
        let leads =
            factors.iter().map(|(g, multiplicity)| ring.pow(&g.coefficients()[0], *multiplicity));
        let product = leads.fold(ring.one(), |product, lead| ring.mul(&product, &lead));
        let unit = match product == ring.one() {
            true => leading.clone(),
            false => ring.divider(&product)(leading).expect("the factors divide the input"),
        };
        Self { unit, factors }
    }

    /// Normalizes and orders factors, and joins equal ones.
    pub fn distinct<R: Ring<Elem = E>>(ring: &R, factors: Powers<E>) -> Powers<E> {
        let mut keyed: Vec<_> =
            factors.into_iter().map(|(g, e)| (g.total_degree(), g.normalized(ring), e)).collect();
        keyed.sort_by(|(d, g, _), (e, h, _)| {
            (d, g.len()).cmp(&(e, h.len())).then_with(|| g.compare(ring, h))
        });
        let mut factors = Powers::with_capacity(keyed.len());
        for (_, g, multiplicity) in keyed {
            match factors.last_mut() {
                Some((last, total)) if *last == g => *total += multiplicity,
                _ => factors.push((g, multiplicity)),
            }
        }
        factors
    }
}

impl<D: Reducible + deterministic::Base> Domain for D {
    fn irreducibles(&self, f: &Poly<D::Elem>, context: &Context) -> Result<Powers<D::Elem>> {
        let step = context.step("factor", || format!("over {}, {}", self.name(), f.summary()));
        let factors = match context.method() {
            Method::Deterministic => deterministic::irreducibles(self, f, context)?,
            _ => strategy::irreducibles(self, f, context, &mut context.random())?,
        };
        step.end(|| verdict::summary("irreducible factor", &factors));
        Ok(factors)
    }

    fn squarefree_parts(&self, f: &Poly<D::Elem>, context: &Context) -> Result<Powers<D::Elem>> {
        squarefree::parts(self, f, context, &mut context.random())
    }

    fn common_divisor(
        &self,
        a: &Poly<D::Elem>,
        b: &Poly<D::Elem>,
        context: &Context,
    ) -> Result<Poly<D::Elem>> {
        let primitive = gcd::primitive_gcd(self, a, b, context, &mut context.random())?;
        Ok(primitive.scaled(self, &self.common_content(a, b)))
    }
}

/// By Gauss's lemma, the work over Q is that over Z.
impl Domain for Rationals {
    fn irreducibles(&self, f: &Poly<Self::Elem>, context: &Context) -> Result<Powers<Self::Elem>> {
        Ok(over_rationals(Integers.irreducibles(&cleared(f), context)?))
    }

    fn squarefree_parts(
        &self,
        f: &Poly<Self::Elem>,
        context: &Context,
    ) -> Result<Powers<Self::Elem>> {
        Ok(over_rationals(Integers.squarefree_parts(&cleared(f), context)?))
    }

    fn common_divisor(
        &self,
        a: &Poly<Self::Elem>,
        b: &Poly<Self::Elem>,
        context: &Context,
    ) -> Result<Poly<Self::Elem>> {
        let gcd = Integers.common_divisor(&cleared(a), &cleared(b), context)?;
        Ok(gcd.map(self, |c| self.integer(c)))
    }
}

/// The primitive integer multiple of a nonzero polynomial over Q.
pub(crate) fn cleared(f: &Poly<Rational>) -> Poly<Int> {
    f.clone().normalized(&Rationals).map(&Integers, |c| c.numerator().clone())
}

fn over_rationals(powers: Powers<Int>) -> Powers<Rational> {
    powers.into_iter().map(|(g, e)| (g.map(&Rationals, |c| Rationals.integer(c)), e)).collect()
}
