//! A polynomial over Q as one over Z and a denominator, so that its arithmetic takes no gcd for each
//! coefficient. One with integer coefficients takes none at all.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::Poly;
use super::power::coefficient_power;
use crate::arith::Int;
use crate::control::{Context, Result, meter};
use crate::field::{Integers, Rational, Rationals};

/// In lowest terms, with a positive denominator.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Cleared {
    pub numerator: Arc<Poly<Int>>,
    pub denominator: Int,
}

impl From<Poly<Int>> for Cleared {
    fn from(numerator: Poly<Int>) -> Self {
        Self { numerator: Arc::new(numerator), denominator: Int::ONE }
    }
}

impl Cleared {
    /// `numerator / denominator`, where only a divisor of the positive `suspect` can cancel.
    pub fn new(mut numerator: Poly<Int>, mut denominator: Int, suspect: &Int) -> Self {
        if numerator.is_zero() {
            return numerator.into();
        }
        let shared = shared_with(suspect, &numerator);
        if !shared.is_one() {
            let all = numerator.coefficients_mut().iter_mut().chain([&mut denominator]);
            all.for_each(|c| *c = c.quotient(&shared));
        }
        Self { numerator: Arc::new(numerator), denominator }
    }

    pub fn scaled(f: Poly<Int>, scale: &Rational) -> Self {
        let Self { numerator, denominator } =
            Self::new(f, scale.denominator().clone(), scale.denominator());
        match scale.numerator().is_one() {
            true => Self { numerator, denominator },
            false => Self {
                numerator: Arc::new(numerator.scaled(&Integers, scale.numerator())),
                denominator,
            },
        }
    }

    /// `None` if the numerator would be many times as long as `f`.
    fn of(f: &Poly<Rational>) -> Option<Self> {
        Rationals::cleared(f.coefficients()).map(|parts| Self::with_parts(f, parts))
    }

    /// However long the numerator is.
    pub fn of_any(f: &Poly<Rational>) -> Self {
        Self::with_parts(f, Rationals::over_one_denominator(f.coefficients()))
    }

    fn with_parts(f: &Poly<Rational>, (numerators, denominator): (Vec<Int>, Int)) -> Self {
        Self { numerator: Arc::new(f.with_coefficients(numerators)), denominator }
    }

    fn fractions(&self) -> Poly<Rational> {
        meter::claim(self.numerator.len(), size_of::<Rational>());
        let fraction = |c: &Int| Rational::new(c.clone(), self.denominator.clone());
        self.numerator
            .with_coefficients(self.numerator.coefficients().iter().map(fraction).collect())
    }

    /// The sum or the difference; `None` if scaling would make it many times as long as both sides.
    pub fn sum(&self, other: &Self, subtracts: bool, context: &Context) -> Result<Option<Self>> {
        let shared = match self.denominator == other.denominator {
            true => self.denominator.clone(),
            false => self.denominator.gcd(&other.denominator),
        };
        let scales = [other, self].map(|f| f.denominator.quotient(&shared));
        let swells = |f: &Self, scale: &Int, g: &Self| {
            f.numerator.len() / 2 > g.numerator.len()
                && Rationals::swells(scale.bits(), f.denominator.bits())
        };
        if swells(self, &scales[0], other) || swells(other, &scales[1], self) {
            return Ok(None);
        }
        let [a, b] =
            [(self, &scales[0]), (other, &scales[1])].map(|(f, scale)| match scale.is_one() {
                true => Cow::Borrowed(&*f.numerator),
                false => Cow::Owned(f.numerator.scaled(&Integers, scale)),
            });
        let sum = a.merged(&Integers, &b, subtracts, context);
        Ok(Some(Self::new(sum?, &self.denominator * &scales[0], &shared)))
    }

    pub fn mul(&self, other: &Self, context: &Context) -> Result<Self> {
        // By Gauss's lemma a content can cancel only the other's denominator.
        let suspect = &shared_with(&self.denominator, &other.numerator)
            * &shared_with(&other.denominator, &self.numerator);
        let product = self.numerator.mul(&Integers, &other.numerator, context)?;
        Ok(Self::new(product, &self.denominator * &other.denominator, &suspect))
    }

    pub fn pow(&self, exponent: u64, context: &Context) -> Result<Self> {
        let denominator = coefficient_power(&Integers, &self.denominator, exponent, context)?;
        Ok(Self {
            numerator: Arc::new(self.numerator.pow(&Integers, exponent, context)?),
            denominator,
        })
    }

    /// `numerator` over this denominator.
    pub fn over(&self, numerator: Poly<Int>) -> Self {
        Self::new(numerator, self.denominator.clone(), &self.denominator)
    }
}

/// The gcd of a positive number and the coefficients of `f`.
fn shared_with(number: &Int, f: &Poly<Int>) -> Int {
    let mut shared = number.clone();
    // Opposite ends share the least.
    for c in f.coefficients().last().into_iter().chain(f.coefficients()) {
        if shared.is_one() {
            break;
        } else if c.div_exact(&shared).is_none() {
            shared = shared.gcd(c);
        }
    }
    shared
}

/// A polynomial over Q, with a fraction for each coefficient or [`Cleared`]. Each form is made when it
/// is first needed.
pub(crate) struct Forms {
    cleared: OnceLock<Option<Cleared>>,
    fractions: OnceLock<Box<Poly<Rational>>>,
}

impl From<Poly<Rational>> for Forms {
    fn from(fractions: Poly<Rational>) -> Self {
        Self { cleared: OnceLock::new(), fractions: Box::new(fractions).into() }
    }
}

impl From<Cleared> for Forms {
    fn from(cleared: Cleared) -> Self {
        Self { cleared: Some(cleared).into(), fractions: OnceLock::new() }
    }
}

impl Forms {
    pub fn fractions(&self) -> &Poly<Rational> {
        self.fractions
            .get_or_init(|| Box::new(self.known().expect("one form is there").fractions()))
    }

    /// `None` if one denominator for all would swell the polynomial.
    pub fn cleared(&self) -> Option<&Cleared> {
        self.cleared.get_or_init(|| Cleared::of(self.fractions())).as_ref()
    }

    /// The cleared form, if it has been made.
    pub fn known(&self) -> Option<&Cleared> {
        self.cleared.get()?.as_ref()
    }
}
