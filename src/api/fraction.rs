//! Rational functions as values.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::domain::with_terms;
use super::quotient::{Operation, Quotient};
use super::{Poly, Ring};
use crate::control::{Context, Error, ErrorKind, Options, Result};
use crate::sparse::Value;
use crate::text;

/// An immutable rational function in lowest terms. Clones share their data.
///
/// The denominator has the normal form of a factor, so it is 1 for a polynomial, and equal
/// fractions have equal parts. `to_string` gives text that [`Ring::parse_fraction`] reads back.
/// Over Z, a result with a constant factor in its denominator is an error: use Q.
///
/// Inside, a denominator stays factored, and its ring remembers a bounded number of the irreducibles
/// that it has met. So keep a job's values as fractions of one ring, rather than as pairs of
/// polynomials: their sums then take no gcds. What is remembered changes no result.
///
/// ```
/// use sparsefac::{Fraction, Options, Ring};
///
/// let (ring, options) = (Ring::new(&"Q".parse()?, ["d", "ep"])?, Options::new());
/// let [one, below, value] = ["1", "d - 4", "4 - 2*ep"].map(|text| ring.parse(text, &options));
/// let pole = Fraction::new(&one?, &below?, &options)?;
/// let sum = pole.add(&pole.pow(2, &options)?, &options)?;
/// assert_eq!(sum.to_string(), "(d - 3)/(d^2 - 8*d + 16)");
/// let near_four = sum.substitute(&[(0, value?.into())], &options)?;
/// assert_eq!(near_four.factor(&options)?.to_string(), "-1/4*(2*ep - 1)/ep^2");
/// # Ok::<(), sparsefac::Error>(())
/// ```
#[derive(Clone)]
pub struct Fraction {
    /// It has the parameters of the field as variables.
    quotient: Quotient,
    /// The numerator and the denominator, if there are parameters.
    parts: Option<Arc<[Poly; 2]>>,
}

impl From<Poly> for Fraction {
    fn from(numerator: Poly) -> Self {
        let Some(quotient) = numerator.parametric().map(|f| f.quotient.clone()) else {
            return Self { quotient: numerator.into(), parts: None };
        };
        let one = numerator.ring().one();
        Self { quotient, parts: Some(Arc::new([numerator, one])) }
    }
}

impl Ring {
    /// As [`parse`](Self::parse), but the text may divide by polynomials and have negative exponents.
    pub fn parse_fraction(&self, text: &str, options: &Options) -> Result<Fraction> {
        self.field().run(options, |context| {
            let (flat, characteristic) =
                (self.flat().unwrap_or(self), self.field().characteristic());
            let program = text::compile(text, 0, flat.names(), characteristic.0, context)?;
            Fraction::of_quotient(self, flat.quotient_of(text, &program, 0, context)?, context)
        })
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
        Self::from(numerator.clone()).div(&denominator.clone().into(), options)
    }

    /// The fraction of `ring` that `quotient` is, which has the parameters as variables.
    pub(super) fn of_quotient(ring: &Ring, quotient: Quotient, context: &Context) -> Result<Self> {
        if ring.flat().is_none() {
            return Ok(Self { quotient, parts: None });
        }
        let [above, below] = [&quotient.numerator, quotient.denominator()]
            .map(|part| ring.wrap_quotient(part.clone()));
        let [unit, below] = below.normalized(context)?;
        Ok(Self { quotient, parts: Some(Arc::new([above.divided(&unit, context)?, below])) })
    }

    pub(super) fn quotient(&self) -> &Quotient {
        &self.quotient
    }

    /// The ring of its numerator and denominator.
    pub fn ring(&self) -> &Ring {
        self.numerator().ring()
    }

    /// The numerator, which holds the constant factor.
    pub fn numerator(&self) -> &Poly {
        self.parts.as_ref().map_or(&self.quotient.numerator, |parts| &parts[0])
    }

    /// The denominator, multiplied out.
    pub fn denominator(&self) -> &Poly {
        self.parts.as_ref().map_or_else(|| self.quotient.denominator(), |parts| &parts[1])
    }

    /// The polynomial that it is, if its denominator is 1.
    pub fn as_poly(&self) -> Option<&Poly> {
        let is_whole =
            self.parts.as_ref().map_or(self.quotient.is_polynomial(), |p| p[1].is_constant());
        is_whole.then(|| self.numerator())
    }

    /// Whether it is zero.
    pub fn is_zero(&self) -> bool {
        self.numerator().is_zero()
    }

    /// About how many bytes it occupies, for a garbage collector. Nothing is multiplied out.
    pub fn memory_size(&self) -> usize {
        let parts = self.parts.iter().flat_map(|parts| parts.iter().map(Poly::memory_size));
        self.quotient.numerator.memory_size() + self.quotient.factor_bytes + parts.sum::<usize>()
    }

    /// Runs a job whose result is in this ring.
    fn run(&self, options: &Options, task: &dyn Fn(&Context) -> Result<Quotient>) -> Result<Self> {
        let ring = self.ring();
        ring.field().run(options, |context| Self::of_quotient(ring, task(context)?, context))
    }

    /// The sum.
    pub fn add(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring().check_same(other.ring())?;
        self.run(options, &|context| self.quotient.sum(&other.quotient, false, context))
    }

    /// The difference.
    pub fn sub(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring().check_same(other.ring())?;
        self.run(options, &|context| self.quotient.sum(&other.quotient, true, context))
    }

    /// The product.
    pub fn mul(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring().check_same(other.ring())?;
        self.run(options, &|context| self.quotient.times(&other.quotient, context))
    }

    /// The quotient. Division by zero is an error.
    pub fn div(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring().field().run(options, |context| self.over(other, context))
    }

    pub(super) fn over(&self, other: &Self, context: &Context) -> Result<Self> {
        self.ring().check_same(other.ring())?;
        Self::of_quotient(self.ring(), self.quotient.over(&other.quotient, context)?, context)
    }

    /// The negative.
    pub fn neg(&self, options: &Options) -> Result<Self> {
        self.run(options, &|context| self.quotient.negated(context))
    }

    /// The power; 1 if `exponent` is 0. A negative power of zero is an error.
    pub fn pow(&self, exponent: i64, options: &Options) -> Result<Self> {
        self.alone(Operation::Product(&[exponent]), options)
    }

    /// The partial derivative by the variable with this index.
    pub fn derivative(&self, variable: usize, options: &Options) -> Result<Self> {
        self.ring().check_index(variable)?;
        self.alone(Operation::Derivative(variable), options)
    }

    fn alone(&self, operation: Operation, options: &Options) -> Result<Self> {
        self.run(options, &|context| {
            self.quotient.ring().compute(operation, &[&self.quotient], context)
        })
    }

    /// Puts a fraction of the same ring for each listed variable, all at once. It is an error if
    /// the denominator vanishes.
    pub fn substitute(&self, values: &[(usize, Self)], options: &Options) -> Result<Self> {
        let given =
            values.iter().map(|(variable, value)| (*variable, value.ring(), &value.quotient));
        let (flat, mut values) = (self.quotient.ring(), self.ring().values(given)?);
        values.extend((values.len()..flat.variables().len()).map(Value::Variable));
        self.run(options, &|context| {
            let (mut factors, mut exponents) = (Vec::new(), Vec::new());
            for (part, exponent) in self.quotient.powers()? {
                // A value with a denominator goes in as two, into a part made homogeneous.
                let (degrees, mut fractional, mut below) = (part.degrees(), Vec::new(), Vec::new());
                let mut above = Vec::with_capacity(values.len());
                for (variable, value) in values.iter().enumerate() {
                    above.push(match value {
                        Value::Variable(index) => Value::Variable(*index),
                        Value::Poly(value) => Value::Poly(value.numerator.clone()),
                    });
                    if let (Value::Poly(value), degree @ 1..) = (value, degrees[variable])
                        && !value.is_polynomial()
                    {
                        fractional.push((variable, degree));
                        below.push(Value::Poly(value.denominator().clone()));
                        factors.push(value.with_numerator(flat.one()));
                        exponents.push(exponent.saturating_mul(degree.into()));
                    }
                }
                above.append(&mut below);
                factors.push(
                    part.homogenized(&fractional, context)?.composed(flat, &above, context)?.into(),
                );
                exponents.push(exponent);
            }
            flat.compute(Operation::Product(&exponents), &Vec::from_iter(&factors), context)
        })
    }

    /// The coefficient of each monomial in the variables with these indices, in lowest terms and
    /// after its monomial, the highest first. It is an error if the denominator has one of them.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Q".parse()?, ["A", "B", "d"])?, Options::new());
    /// let parts = ring.parse_fraction("(A + B)/(d - 4) - B*d/(4*d - 16)", &options)?.collect(&[0, 1], &options)?;
    /// let texts: Vec<_> = parts.iter().map(|(monomial, c)| format!("{monomial}: {c}")).collect();
    /// assert_eq!(texts, ["A: (1)/(d - 4)", "B: -1/4"]);
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn collect(&self, variables: &[usize], options: &Options) -> Result<Vec<(Poly, Self)>> {
        let (ring, flat) = (self.ring(), self.quotient.ring());
        variables.iter().try_for_each(|&variable| ring.check_index(variable))?;
        for degrees in self.quotient.divisors(None)?.iter().map(|(divisor, _)| divisor.degrees()) {
            if let Some(&variable) = variables.iter().find(|&&variable| degrees[variable] > 0) {
                let name = &ring.variables()[variable];
                let message = format!("`{name}` is in the denominator, so it has no coefficients");
                return Err(Error::new(ErrorKind::InvalidArgument, message));
            }
        }
        ring.field().run(options, |context| {
            let parts: Vec<_> = with_terms!(self.quotient.numerator, domain, terms => {
                let parts = terms.collected_by(variables, &|_| true, context)?.into_iter();
                parts.map(|(monomial, part)| (terms.layout().unpack(&monomial), flat.wrap(part))).collect()
            });
            let inverse = self.quotient.with_numerator(flat.one());
            let coefficient = |(exponents, part): (Vec<u32>, Poly)| {
                let quotient = inverse.times(&part.into(), context)?;
                Ok((ring.monomial(&exponents[..ring.variables().len()])?, Self::of_quotient(ring, quotient, context)?))
            };
            parts.into_iter().map(coefficient).collect()
        })
    }

    /// The same fraction in another ring, as by [`Poly::to_ring`]. It is an error if the
    /// denominator vanishes there.
    pub fn to_ring(&self, ring: &Ring, options: &Options) -> Result<Self> {
        ring.field().run(options, |context| {
            if self.ring() == ring {
                return Ok(self.clone());
            }
            let (mut factors, mut exponents) = (Vec::new(), Vec::new());
            for (part, exponent) in self.quotient.powers()? {
                factors.push(Self::from(part.moved(ring, context)?).quotient);
                exponents.push(exponent);
            }
            let (flat, factors) = (ring.flat().unwrap_or(ring), Vec::from_iter(&factors));
            Self::of_quotient(
                ring,
                flat.compute(Operation::Product(&exponents), &factors, context)?,
                context,
            )
        })
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        self.ring() == other.ring() && self.quotient == other.quotient
    }
}

impl Eq for Fraction {}

/// A polynomial has the same hash as a fraction.
impl Hash for Fraction {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.numerator().hash(state);
        if self.as_poly().is_none() {
            self.denominator().hash(state);
        }
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_poly() {
            Some(poly) => poly.fmt(f),
            None => write!(f, "({})/({})", self.numerator(), self.denominator()),
        }
    }
}

impl fmt::Debug for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
