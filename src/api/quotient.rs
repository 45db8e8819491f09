//! Quotients of polynomials over a field without parameters, in lowest terms.

use std::collections::BTreeMap;

use super::domain::Domain;
use super::{Poly, Ring};
use crate::control::{Context, Error, ErrorKind, Result};

/// The denominator has the normal form of a factor, times a positive integer over Z.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Quotient {
    pub denominator: Poly,
    pub numerator: Poly,
}

impl From<Poly> for Quotient {
    fn from(numerator: Poly) -> Self {
        Self { denominator: numerator.ring().one(), numerator }
    }
}

impl Quotient {
    pub fn new(numerator: &Poly, denominator: &Poly, context: &Context) -> Result<Self> {
        if denominator.is_zero() {
            return Err(Error::new(ErrorKind::InvalidArgument, "division by zero"));
        }
        let [numerator, denominator] = cancelled(numerator, denominator, context)?;
        Self::coprime(numerator, denominator, context)
    }

    fn coprime(numerator: Poly, denominator: Poly, context: &Context) -> Result<Self> {
        if numerator.is_zero() || denominator.is_one() {
            return Ok(numerator.into());
        }
        let ring = numerator.ring();
        let unit = match ring.field().domain() {
            Domain::Integers => ring.constant(if denominator < ring.zero() { -1 } else { 1 }),
            _ => denominator.normalized(context)?[0].clone(),
        };
        let divided = |poly: Poly| match unit.is_one() {
            true => Ok(poly),
            false => poly.divided(&unit, context),
        };
        Ok(Self { numerator: divided(numerator)?, denominator: divided(denominator)? })
    }

    pub fn plus(&self, other: &Self, context: &Context) -> Result<Self> {
        let [left, right] = cancelled(&self.denominator, &other.denominator, context)?;
        let numerator = product(&self.numerator, &right, context)?;
        let numerator = numerator.plus(&product(&other.numerator, &left, context)?, context)?;
        let denominator = product(&self.denominator, &right, context)?;
        // Only a factor that the denominators share can cancel.
        match left == self.denominator {
            true => Self::coprime(numerator, denominator, context),
            false => Self::new(&numerator, &denominator, context),
        }
    }

    /// Adds numerators over the same denominator first, and then partial sums of like size, so that
    /// a long sum takes few gcds and no quadratic time.
    #[allow(clippy::mutable_key_type, reason = "the order does not read a field's cache")]
    pub fn sum(ring: &Ring, terms: Vec<Self>, context: &Context) -> Result<Self> {
        let mut groups: BTreeMap<Poly, Vec<Poly>> = BTreeMap::new();
        for Self { numerator, denominator } in terms {
            groups.entry(denominator).or_default().push(numerator);
        }
        let sums = groups.into_iter().map(|(denominator, numerators)| {
            let alone = numerators.len() == 1;
            let numerator =
                in_pairs(numerators, |a, b| a.plus(b, context))?.expect("none is empty");
            match alone {
                true => Ok(Self { numerator, denominator }),
                false => Self::new(&numerator, &denominator, context),
            }
        });
        let total = in_pairs(sums.collect::<Result<_>>()?, |a, b| a.plus(b, context))?;
        Ok(total.unwrap_or_else(|| ring.zero().into()))
    }

    pub fn negated(&self, context: &Context) -> Result<Self> {
        Ok(Self { numerator: self.numerator.negated(context)?, ..self.clone() })
    }

    pub fn times(&self, other: &Self, context: &Context) -> Result<Self> {
        let [a, d] = cancelled(&self.numerator, &other.denominator, context)?;
        let [c, b] = cancelled(&other.numerator, &self.denominator, context)?;
        Self::coprime(product(&a, &c, context)?, product(&b, &d, context)?, context)
    }

    /// For a nonzero quotient.
    pub fn inverse(&self, context: &Context) -> Result<Self> {
        Self::coprime(self.denominator.clone(), self.numerator.clone(), context)
    }

    pub fn power(&self, exponent: u64, context: &Context) -> Result<Self> {
        let numerator = self.numerator.power(exponent, context)?;
        Ok(Self { numerator, denominator: self.denominator.power(exponent, context)? })
    }
}

/// `a` and the nonzero `b`, without their common factor.
fn cancelled(a: &Poly, b: &Poly, context: &Context) -> Result<[Poly; 2]> {
    if a.is_one() || b.is_one() {
        return Ok([a.clone(), b.clone()]);
    }
    let [_, a, b] = a.cofactors(b, context)?;
    Ok([a, b])
}

/// Most denominators are 1, and a product by 1 would copy.
pub(super) fn product(a: &Poly, b: &Poly, context: &Context) -> Result<Poly> {
    match (a.is_one(), b.is_one()) {
        (true, _) => Ok(b.clone()),
        (_, true) => Ok(a.clone()),
        _ => a.times(b, context),
    }
}

/// Joins `items` along a balanced tree.
fn in_pairs<T: Clone>(mut items: Vec<T>, join: impl Fn(&T, &T) -> Result<T>) -> Result<Option<T>> {
    while items.len() > 1 {
        let joined = items.chunks(2).map(|pair| match pair {
            [a, b] => join(a, b),
            _ => Ok(pair[0].clone()),
        });
        items = joined.collect::<Result<_>>()?;
    }
    Ok(items.pop())
}
