//! The factors of a fraction.

use std::fmt;

use super::factorization::{write_powers, write_unit};
use super::{Factorization, Fraction, Poly};
use crate::control::{Context, Options, Result};

/// A fraction as a constant unit times powers of distinct irreducible factors.
///
/// The factors of the numerator come first, and then those of the denominator with negative
/// multiplicities, each in the order of [`Poly::factor`]. `to_string` gives text that reads back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FractionFactorization {
    unit: Poly,
    factors: Vec<(Poly, i64)>,
}

impl Fraction {
    /// The irreducible factorization, checked exactly. Zero is an error.
    pub fn factor(&self, options: &Options) -> Result<FractionFactorization> {
        self.ring().field().run(options, |context| self.factors(context))
    }

    /// [`new`](Self::new) and then [`factor`](Self::factor), within one time-out.
    pub(crate) fn factor_quotient(
        numerator: &Poly,
        denominator: &Poly,
        options: &Options,
    ) -> Result<FractionFactorization> {
        numerator.ring().field().run(options, |context| {
            Self::from(numerator.clone())
                .over(&denominator.clone().into(), context)?
                .factors(context)
        })
    }

    fn factors(&self, context: &Context) -> Result<FractionFactorization> {
        let Factorization { unit, factors: above, .. } = self.numerator().factors(context)?;
        let below = match self.ring().flat() {
            _ if self.as_poly().is_some() => Vec::new(),
            Some(_) => self.denominator().factors(context)?.factors,
            None => {
                let factors = self.quotient().divisors(Some(context))?;
                Factorization { unit: unit.clone(), factors, error_bits: None }.sorted().factors
            }
        };
        // A multiplicity is at most a degree, which is below 2^32.
        let signed = |sign: i64| move |(factor, power): (Poly, u64)| (factor, sign * power as i64);
        let factors = above.into_iter().map(signed(1)).chain(below.into_iter().map(signed(-1)));
        Ok(FractionFactorization { unit, factors: factors.collect() })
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
        fn power((factor, exponent): &(Poly, i64)) -> (&Poly, u64) {
            (factor, exponent.unsigned_abs())
        }
        if above.is_empty() && !below.is_empty() && self.unit.to_string().contains(' ') {
            write!(f, "({})", self.unit)?;
        } else {
            write_unit(&self.unit, above.is_empty(), f)?;
            write_powers(above.iter().map(power), f)?;
        }
        let [open, close] = match below.len() {
            0 => return Ok(()),
            1 => ["/", ""],
            _ => ["/(", ")"],
        };
        f.write_str(open)?;
        write_powers(below.iter().map(power), f)?;
        f.write_str(close)
    }
}
