//! Quotients of polynomials, and their factors.

use std::fmt;

use super::factorization::write_product;
use super::quotient::Quotient;
use super::{Poly, Ring};
use crate::control::{Context, Error, ErrorKind, Options, Result};

/// A quotient of two polynomials in lowest terms, such as a Laurent polynomial.
///
/// The denominator has the normal form of a factor, so it is 1 for a polynomial, and equal
/// fractions have equal parts. `to_string` gives text that a [`Reader`](super::Reader) reads back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction {
    numerator: Poly,
    denominator: Poly,
}

/// A fraction as a constant unit times powers of distinct irreducible factors.
///
/// The factors of the numerator come first, and then those of the denominator with negative
/// multiplicities, each in the order of [`Poly::factor`]. `to_string` gives text that reads back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FractionFactorization {
    unit: Poly,
    factors: Vec<(Poly, i64)>,
}

impl From<Poly> for Fraction {
    fn from(numerator: Poly) -> Self {
        Self { denominator: numerator.ring().one(), numerator }
    }
}

impl Fraction {
    /// The quotient, cancelled. A zero denominator is an error, and over Z so is a constant factor
    /// that stays in the denominator.
    ///
    /// ```
    /// use sparsefac::{Fraction, Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Q".parse()?, ["x"])?, Options::new());
    /// let [above, below] = ["x^2 - 1", "2*x^3 + 2*x^2"].map(|text| ring.parse(text, &options));
    /// let result = Fraction::new(&above?, &below?, &options)?.factor(&options)?;
    /// assert_eq!(result.to_string(), "1/2*(x - 1)/x^2");
    /// assert_eq!(result.factors()[1], (ring.variable(0)?, -2));
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn new(numerator: &Poly, denominator: &Poly, options: &Options) -> Result<Self> {
        numerator
            .ring()
            .field()
            .run(options, |context| Self::cancelled(numerator, denominator, context))
    }

    /// [`new`](Self::new) and then [`factor`](Self::factor), within one time-out.
    pub(crate) fn factor_quotient(
        numerator: &Poly,
        denominator: &Poly,
        options: &Options,
    ) -> Result<FractionFactorization> {
        numerator.ring().field().run(options, |context| {
            Self::cancelled(numerator, denominator, context)?.factors(context)
        })
    }

    fn cancelled(numerator: &Poly, denominator: &Poly, context: &Context) -> Result<Self> {
        numerator.ring().check_same(denominator.ring())?;
        if denominator.is_zero() {
            return Err(Error::new(ErrorKind::InvalidArgument, "division by zero"));
        } else if *denominator == denominator.ring().one() {
            return Ok(numerator.clone().into());
        }
        let [_, above, below] = numerator.cofactors(denominator, context)?;
        Self::coprime(above, &below, context)
    }

    /// The fraction of `ring` that `quotient` is, which has the parameters as variables.
    pub(super) fn of_quotient(ring: &Ring, quotient: Quotient, context: &Context) -> Result<Self> {
        let Quotient { numerator, denominator } = quotient;
        match ring.flat() {
            Some(_) => {
                let [above, below] = [numerator, denominator].map(|part| ring.wrap_quotient(part));
                Self::coprime(above, &below, context)
            }
            None => Self::coprime(numerator, &denominator, context),
        }
    }

    fn coprime(numerator: Poly, denominator: &Poly, context: &Context) -> Result<Self> {
        let [unit, denominator] = denominator.normalized(context)?;
        if unit == unit.ring().one() {
            return Ok(Self { numerator, denominator });
        }
        let numerator = numerator.exact_quotient(&unit, context)?.ok_or_else(|| {
            let message = "the quotient is not an integer: use the field Q, not Z";
            Error::new(ErrorKind::NotDivisible, message)
        })?;
        Ok(Self { numerator, denominator })
    }

    /// The numerator, which holds the constant factor.
    pub fn numerator(&self) -> &Poly {
        &self.numerator
    }

    /// The denominator.
    pub fn denominator(&self) -> &Poly {
        &self.denominator
    }

    /// The polynomial that it is, if its denominator is 1.
    pub fn as_poly(&self) -> Option<&Poly> {
        self.denominator.is_constant().then_some(&self.numerator)
    }

    /// The irreducible factorization, checked exactly. Zero is an error.
    pub fn factor(&self, options: &Options) -> Result<FractionFactorization> {
        self.numerator.ring().field().run(options, |context| self.factors(context))
    }

    fn factors(&self, context: &Context) -> Result<FractionFactorization> {
        let above = self.numerator.factors(context)?;
        let below = match self.as_poly() {
            Some(_) => Vec::new(),
            None => self.denominator.factors(context)?.factors,
        };
        // A multiplicity is at most a degree, which is below 2^32.
        let signed = |sign: i64| move |(factor, power): (Poly, u64)| (factor, sign * power as i64);
        let factors =
            above.factors.into_iter().map(signed(1)).chain(below.into_iter().map(signed(-1)));
        Ok(FractionFactorization { unit: above.unit, factors: factors.collect() })
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_poly() {
            Some(poly) => poly.fmt(f),
            None => write!(f, "({})/({})", self.numerator, self.denominator),
        }
    }
}

impl FractionFactorization {
    /// The constant in front.
    pub fn unit(&self) -> &Poly {
        &self.unit
    }

    /// Each factor with its multiplicity, which is negative in the denominator.
    pub fn factors(&self) -> &[(Poly, i64)] {
        &self.factors
    }
}

impl fmt::Display for FractionFactorization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (above, below) = self.factors.split_at(self.factors.partition_point(|(_, e)| *e > 0));
        let power = |(factor, exponent): &(Poly, i64)| (factor.as_base(), exponent.unsigned_abs());
        if above.is_empty() && !below.is_empty() && self.unit.to_string().contains(' ') {
            write!(f, "({})", self.unit)?;
        } else {
            write_product(&self.unit, above.iter().map(power), f)?;
        }
        let [open, close] = match below.len() {
            0 => return Ok(()),
            1 => ["/", ""],
            _ => ["/(", ")"],
        };
        f.write_str(open)?;
        write_product(&self.unit.ring().one(), below.iter().map(power), f)?;
        f.write_str(close)
    }
}
