//! Factoring, gcd and squarefree decomposition of explicit polynomials, over every domain.
//!
//! `strategy` orders the work. Results are exact: a factor has passed an exact division and a proof
//! of irreducibility, and an unlucky random choice only costs another attempt.

mod capelli;
mod content;
mod cost;
mod divisor_images;
mod factored;
mod gcd;
mod high_multiplicity;
mod lifting;
mod main_variable;
mod peeling;
mod perfect_power;
mod polytope_lifting;
mod quadratic;
mod ratio_matching;
mod segments;
mod shortcuts;
mod squarefree;
mod strategy;
#[cfg(test)]
mod tests;
mod verdict;

use crate::arith::{Arrange, Int};
use crate::control::{Context, Error, ErrorKind, Method, Result};
use crate::deterministic;
use crate::field::{Integers, Rational, Rationals, Ring};
use crate::modular::Reducible;
use crate::sparse::{Poly, Powers};
pub(crate) use factored::Factored;
pub(crate) use lifting::try_to_prove_irreducible;
pub(crate) use strategy::irreducibles;

/// A ring over which the operations of this module exist.
pub(crate) trait Domain: crate::sparse::Coefficients {
    /// The irreducible factors of a nonzero `f`, in any order and scale, possibly repeated.
    fn irreducibles(&self, f: &Poly<Self::Elem>, context: &Context) -> Result<Powers<Self::Elem>>;

    /// Coprime squarefree parts of a nonzero `f`, one for each multiplicity, in any scale.
    fn squarefree_parts(
        &self,
        f: &Poly<Self::Elem>,
        context: &Context,
    ) -> Result<Powers<Self::Elem>>;

    /// The normalized gcd of nonzero polynomials; over Z, with that of their contents. With
    /// `cofactors`, also those of the quotients by it that come for free.
    fn common_divisor(
        &self,
        pair: [&Poly<Self::Elem>; 2],
        cofactors: bool,
        context: &Context,
    ) -> Result<WithCofactors<Self::Elem>>;

    /// The quotient by a nonzero `g`, if it is exact.
    fn exact_quotient(
        &self,
        f: &Poly<Self::Elem>,
        g: &Poly<Self::Elem>,
        context: &Context,
    ) -> Result<Option<Poly<Self::Elem>>>;
}

type WithCofactors<E> = (Poly<E>, [Option<Poly<E>>; 2]);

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
    parts.factors.arrange_by_key(|(_, multiplicity)| *multiplicity);
    Ok(parts)
}

/// The gcd in the normal form of a factor, times the gcd of the contents over Z; 0 for 0 and 0.
pub(crate) fn gcd<D: Domain>(
    ring: &D,
    a: &Poly<D::Elem>,
    b: &Poly<D::Elem>,
    context: &Context,
) -> Result<Poly<D::Elem>> {
    let pair = [if a.is_zero() { b } else { a }, if b.is_zero() { a } else { b }];
    if pair[0].is_zero() { Ok(a.clone()) } else { Ok(ring.common_divisor(pair, false, context)?.0) }
}

/// The [`gcd`], and `a` and `b` over it; zeros for 0 and 0.
pub(crate) fn gcd_with_cofactors<D: Domain>(
    ring: &D,
    a: &Poly<D::Elem>,
    b: &Poly<D::Elem>,
    context: &Context,
) -> Result<[Poly<D::Elem>; 3]> {
    let (g, [first, second]) = match a.is_zero() || b.is_zero() {
        true => (gcd(ring, a, b, context)?, [None, None]),
        false => ring.common_divisor([a, b], true, context)?,
    };
    let over = |f: &Poly<_>, known: Option<_>| match known {
        Some(quotient) => Ok(quotient),
        None if f.is_zero() || g.is_constant() && g.coefficients() == [ring.one()] => Ok(f.clone()),
        None => Ok(ring.exact_quotient(f, &g, context)?.expect("a gcd divides its arguments")),
    };
    let (a, b) = (over(a, first)?, over(b, second)?);
    Ok([g, a, b])
}

fn refuse_zero<E: Clone>(f: &Poly<E>, what: &str) -> Result<()> {
    match f.is_zero() {
        true => Err(Error::new(ErrorKind::InvalidArgument, format!("zero has no {what}"))),
        false => Ok(()),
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
        [a, b]: [&Poly<D::Elem>; 2],
        wants_cofactors: bool,
        context: &Context,
    ) -> Result<WithCofactors<D::Elem>> {
        // An extension changes no gcd.
        if let Some(first) = self.integer_multiple(a)
            && let Some(second) = self.integer_multiple(b)
        {
            return over_integers(self, [a, b], [&first, &second], wants_cofactors, context);
        }
        let gcd::Common { gcd, cofactors } = primitive_gcd(self, [a, b], context)?;
        // Opposite ends share the least.
        let ends = [&a.coefficients()[0], &b.coefficients()[b.len() - 1]].into_iter();
        let content =
            self.common_content(&mut ends.chain(a.coefficients()).chain(b.coefficients()));
        if content == self.one() {
            return Ok((gcd, cofactors));
        }
        let divide = self.divider(&content);
        let over = |f: Poly<_>| f.map(self, |c| divide(c).expect("a content divides"));
        Ok((gcd.scaled(self, &content), cofactors.map(|f| f.filter(|_| wants_cofactors).map(over))))
    }

    fn exact_quotient(
        &self,
        f: &Poly<D::Elem>,
        g: &Poly<D::Elem>,
        context: &Context,
    ) -> Result<Option<Poly<D::Elem>>> {
        Ok(self.quotient(f, g, usize::MAX, context)?.exact())
    }
}

fn primitive_gcd<D: Reducible>(
    ring: &D,
    [a, b]: [&Poly<D::Elem>; 2],
    context: &Context,
) -> Result<gcd::Common<D::Elem>> {
    let step =
        context.step("gcd", || format!("over {}, {}; {}", ring.name(), a.summary(), b.summary()));
    let common = gcd::primitive_gcd(ring, [a, b], irreducibles, context, &mut context.random())?;
    step.end(|| common.gcd.summary());
    Ok(common)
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
        pair: [&Poly<Self::Elem>; 2],
        wants_cofactors: bool,
        context: &Context,
    ) -> Result<WithCofactors<Self::Elem>> {
        let [a, b] = pair.map(without_denominators);
        over_integers(self, pair, [&a, &b], wants_cofactors, context)
    }

    fn exact_quotient(
        &self,
        f: &Poly<Self::Elem>,
        g: &Poly<Self::Elem>,
        context: &Context,
    ) -> Result<Option<Poly<Self::Elem>>> {
        if f.is_zero() {
            return Ok(Some(f.clone()));
        }
        let multiple = Integers.exact_quotient(&cleared(f), &cleared(g), context)?;
        Ok(multiple.map(|multiple| scaled_quotient(self, &multiple, f, g)))
    }
}

/// The gcd of a `pair` over a field of characteristic zero, from `multiples` of it over Z.
fn over_integers<R: Ring>(
    field: &R,
    pair: [&Poly<R::Elem>; 2],
    multiples: [&Poly<Int>; 2],
    wants_cofactors: bool,
    context: &Context,
) -> Result<WithCofactors<R::Elem>> {
    let gcd::Common { gcd, cofactors: [a, b] } = primitive_gcd(&Integers, multiples, context)?;
    let gcd = gcd.map(field, |c| field.integer(c)).normalized(field);
    let cofactors = [(a, pair[0]), (b, pair[1])]
        .map(|(q, f)| q.filter(|_| wants_cofactors).map(|q| scaled_quotient(field, &q, f, &gcd)));
    Ok((gcd, cofactors))
}

/// `f / g`, from a `multiple` of it over Z.
fn scaled_quotient<R: Ring>(
    field: &R,
    multiple: &Poly<Int>,
    f: &Poly<R::Elem>,
    g: &Poly<R::Elem>,
) -> Poly<R::Elem> {
    let leading = field.mul(&g.coefficients()[0], &field.integer(&multiple.coefficients()[0]));
    let scale = field.divider(&leading)(&f.coefficients()[0]).expect("a field divides exactly");
    multiple.map(field, |c| field.mul(&scale, &field.integer(c)))
}

/// The primitive integer multiple of a nonzero polynomial over Q.
pub(crate) fn cleared(f: &Poly<Rational>) -> Poly<Int> {
    without_denominators(f).normalized(&Integers)
}

fn without_denominators(f: &Poly<Rational>) -> Poly<Int> {
    f.with_coefficients(Rationals::over_one_denominator(f.coefficients()).0)
}

fn over_rationals(powers: Powers<Int>) -> Powers<Rational> {
    powers.into_iter().map(|(g, e)| (g.map(&Rationals, |c| Rationals.integer(c)), e)).collect()
}
