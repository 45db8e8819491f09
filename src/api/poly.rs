//! Polynomials: the ways to make one from nothing, and their arithmetic.

use std::any::Any;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::Ring;
use super::domain::{with_domain, with_support, with_terms};
use crate::control::{Context, Error, ErrorKind, Options, Result, float_state};
use crate::field::{self, Integers, Rational, Ring as _};
use crate::sparse::{self, Cleared, Forms};
use crate::{factor, text};

/// An immutable polynomial. Clones share their data, and `to_string` gives text that parses back.
///
/// A call on two polynomials of different rings fails with [`ErrorKind::RingMismatch`].
///
/// ```
/// use sparsefac::{Options, Ring};
///
/// let (ring, options) = (Ring::new(&"GF(7)".parse()?, ["x", "y"])?, Options::new());
/// let f = ring.parse("x + 2*y", &options)?;
/// let square = f.mul(&f, &options)?;
/// assert_eq!(square.to_string(), "x^2 + 4*x*y + 4*y^2");
/// assert_eq!(square.div_exact(&f, &options)?, f);
/// # Ok::<(), sparsefac::Error>(())
/// ```
#[derive(Clone)]
pub struct Poly {
    ring: Ring,
    /// A `sparse::Poly` over the domain of the ring's field, its `Forms` over Q, or a `Parametric`.
    terms: Arc<dyn Any + Send + Sync>,
}

// The terms are plain data that never changes.
impl UnwindSafe for Poly {}
impl RefUnwindSafe for Poly {}

impl Ring {
    /// Reads and expands a polynomial. An error in the text has a [position](Error::position).
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let ring = Ring::new(&"Z".parse()?, ["x", "y"])?;
    /// let f = ring.parse("2x**2 − det([[x, y], [y, x]])", &Options::new())?;
    /// assert_eq!(f.to_string(), "x^2 + y^2");
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn parse(&self, text: &str, options: &Options) -> Result<Poly> {
        Context::new(options).enter(|context| self.read(text, 0, context))
    }

    /// Reads `text[start..]`.
    pub(super) fn read(&self, text: &str, start: usize, context: &Context) -> Result<Poly> {
        if let Some(flat) = self.flat() {
            let characteristic = self.field().characteristic().0;
            let program = text::compile(text, start, flat.names(), characteristic, context)?;
            let count = self.variables().len();
            return Ok(self.wrap_quotient(flat.quotient_of(text, &program, count, context)?));
        } else if self.is_rational() && !text[start..].contains('/') {
            // Only a negative power or a typeset division can fail over Z alone.
            match text::parse(&Integers, text, start, self.names(), context) {
                Err(error) if error.kind() == ErrorKind::Parse => {}
                whole => return whole.map(|whole| self.wrap_cleared(whole)),
            }
        }
        with_domain!(self.field(), domain => {
            Ok(self.wrap(text::parse(domain, text, start, self.names(), context)?))
        })
    }

    /// The variable with this index, as a polynomial.
    pub fn variable(&self, index: usize) -> Result<Poly> {
        self.check_index(index)?;
        let mut exponents = vec![0; self.variables().len()];
        exponents[index] = 1;
        self.monomial(&exponents)
    }

    pub(super) fn check_point(&self, point: &[Poly]) -> Result<()> {
        let count = self.variables().len();
        point.iter().try_for_each(|value| self.check_same(value.ring()))?;
        if point.len() != count || !point.iter().all(Poly::is_constant) {
            let message = format!("a point needs one constant for each of the {count} variables");
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        Ok(())
    }

    pub(super) fn wrap<E: Send + Sync + 'static>(&self, terms: sparse::Poly<E>) -> Poly {
        assert!(self.flat().is_none(), "a ring with parameters holds quotients");
        let mut terms = Some(terms);
        match (&mut terms as &mut dyn Any).downcast_mut::<Option<sparse::Poly<Rational>>>() {
            Some(fractions) => self.hold(Forms::from(fractions.take().expect("it is there"))),
            None => self.hold(terms.expect("it is there")),
        }
    }

    pub(super) fn share(&self, terms: Arc<dyn Any + Send + Sync>) -> Poly {
        Poly { ring: self.clone(), terms }
    }

    pub(super) fn hold(&self, terms: impl Any + Send + Sync) -> Poly {
        self.share(Arc::new(terms))
    }

    pub(super) fn wrap_constant<R: field::Ring<Elem: 'static>>(
        &self,
        domain: &R,
        value: R::Elem,
    ) -> Poly {
        self.wrap(sparse::Poly::constant(domain, self.variables().len(), value))
    }
}

impl Poly {
    pub(super) fn terms<R: field::Ring<Elem: 'static>>(
        &self,
        _domain: &R,
    ) -> &sparse::Poly<R::Elem> {
        let terms: &dyn Any = self.forms().map_or(&*self.terms, |forms| forms.fractions());
        terms.downcast_ref().expect("equal fields have one representation")
    }

    pub(super) fn shared(&self) -> Arc<dyn Any + Send + Sync> {
        self.terms.clone()
    }

    pub(super) fn held<T: Any>(&self) -> &T {
        self.terms.downcast_ref().expect("equal fields have one representation")
    }

    /// The value of a constant.
    pub(super) fn value<R: field::Ring<Elem: 'static>>(&self, domain: &R) -> R::Elem {
        self.terms(domain).coefficients().first().map_or_else(|| domain.zero(), Clone::clone)
    }

    /// The ring that it belongs to.
    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    /// The number of nonzero terms.
    pub fn term_count(&self) -> usize {
        match self.parametric() {
            Some(f) => f.term_count(),
            None => with_support!(self, terms => terms.len()),
        }
    }

    /// Whether it has no terms.
    pub fn is_zero(&self) -> bool {
        self.term_count() == 0
    }

    /// Whether no variable occurs in it.
    pub fn is_constant(&self) -> bool {
        match self.parametric() {
            Some(f) => f.term_count() <= 1 && f.total_degree() == 0,
            None => with_support!(self, terms => terms.is_constant()),
        }
    }

    /// For a polynomial without parameters.
    pub(super) fn is_one(&self) -> bool {
        self.is_constant()
            && with_terms!(self, domain, terms => terms.coefficients() == [domain.one()])
    }

    /// The total degree; 0 for zero.
    pub fn total_degree(&self) -> u64 {
        match self.parametric() {
            Some(f) => f.total_degree(),
            None => with_support!(self, terms => terms.total_degree()),
        }
    }

    /// The degree in each variable; zeros for zero.
    pub fn degrees(&self) -> Vec<u32> {
        let numerator = self.numerator();
        let mut degrees = with_support!(numerator, terms => terms.degrees());
        degrees.truncate(degrees.len() - self.ring.field().parameters().len());
        degrees
    }

    /// The sum.
    pub fn add(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring.check_same(&other.ring)?;
        self.ring.field().run(options, |context| self.plus(other, context))
    }

    pub(super) fn plus(&self, other: &Self, context: &Context) -> Result<Self> {
        self.sum(other, false, context)
    }

    /// The sum, or the difference.
    pub(super) fn sum(&self, other: &Self, subtracts: bool, context: &Context) -> Result<Self> {
        if let Some([f, g]) = self.parametric_with(other) {
            return Ok(self.ring.wrap_quotient(f.quotient.sum(&g.quotient, subtracts, context)?));
        } else if let Some([f, g]) = self.cleared_with(other)
            && let Some(sum) = f.sum(g, subtracts, context)?
        {
            return Ok(self.ring.wrap_cleared(sum));
        }
        with_terms!(self, domain, terms => {
            Ok(self.ring.wrap(terms.merged(domain, other.terms(domain), subtracts, context)?))
        })
    }

    /// The difference.
    pub fn sub(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring.check_same(&other.ring)?;
        self.ring.field().run(options, |context| self.sum(other, true, context))
    }

    /// The product.
    pub fn mul(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring.check_same(&other.ring)?;
        self.ring.field().run(options, |context| self.times(other, context))
    }

    pub(super) fn times(&self, other: &Self, context: &Context) -> Result<Self> {
        if let Some([f, g]) = self.parametric_with(other) {
            return Ok(self.ring.wrap_quotient(f.quotient.times(&g.quotient, context)?));
        } else if let Some([f, g]) = self.cleared_with(other) {
            return Ok(self.ring.wrap_cleared(f.mul(g, context)?));
        }
        with_terms!(self, domain, terms => {
            Ok(self.ring.wrap(terms.mul(domain, other.terms(domain), context)?))
        })
    }

    /// The negative.
    pub fn neg(&self, options: &Options) -> Result<Self> {
        Context::run(options, |context| self.negated(context))
    }

    pub(super) fn negated(&self, context: &Context) -> Result<Self> {
        if let Some(f) = self.parametric() {
            return Ok(self.ring.wrap_quotient(f.quotient.negated(context)?));
        } else if let Some(f) = self.cleared() {
            return Ok(self.ring.wrap_cleared(f.over(f.numerator.neg(&Integers))));
        }
        with_terms!(self, domain, terms => {
            context.check_memory(terms.len(), terms.term_bytes(domain))?;
            Ok(self.ring.wrap(terms.neg(domain)))
        })
    }

    /// The power; 1 if `exponent` is 0.
    pub fn pow(&self, exponent: u64, options: &Options) -> Result<Self> {
        Context::run(options, |context| self.power(exponent, context))
    }

    pub(super) fn power(&self, exponent: u64, context: &Context) -> Result<Self> {
        if let Some(f) = self.parametric() {
            return Ok(self.ring.wrap_quotient(f.quotient.power(exponent, context)?));
        } else if let Some(f) = self.cleared() {
            return Ok(self.ring.wrap_cleared(f.pow(exponent, context)?));
        }
        with_terms!(self, domain, terms => Ok(self.ring.wrap(terms.pow(domain, exponent, context)?)))
    }

    /// The quotient, or [`ErrorKind::NotDivisible`] if there is a remainder.
    pub fn div_exact(&self, divisor: &Self, options: &Options) -> Result<Self> {
        self.ring.check_same(&divisor.ring)?;
        self.ring.field().run(options, |context| self.divided(divisor, context))
    }

    pub(super) fn divided(&self, divisor: &Self, context: &Context) -> Result<Self> {
        if divisor.is_zero() {
            return Err(Error::new(ErrorKind::InvalidArgument, "division by zero"));
        }
        let remainder = || Error::new(ErrorKind::NotDivisible, "the division leaves a remainder");
        self.exact_quotient(divisor, context)?.ok_or_else(remainder)
    }

    /// For a nonzero `divisor`.
    pub(super) fn exact_quotient(&self, divisor: &Self, context: &Context) -> Result<Option<Self>> {
        if let Some([f, g]) = self.parametric_with(divisor) {
            return f.exact_quotient(g, context);
        } else if let Some([f, g]) = self.cleared_with(divisor) {
            let mut primitive = sparse::Poly::clone(&g.numerator);
            let content = primitive.normalize(&Integers);
            let quotient =
                factor::Domain::exact_quotient(&Integers, &f.numerator, &primitive, context)?;
            let scale = Rational::new(g.denominator.clone(), &content * &f.denominator);
            return Ok(
                quotient.map(|quotient| self.ring.wrap_cleared(Cleared::scaled(quotient, &scale)))
            );
        }
        with_terms!(self, domain, terms => {
            let quotient =
                factor::Domain::exact_quotient(domain, terms, divisor.terms(domain), context)?;
            Ok(quotient.map(|quotient| self.ring.wrap(quotient)))
        })
    }

    /// The greatest common divisor: over Z with a positive leading coefficient and the gcd of the
    /// contents, and otherwise normalized as a factor is. It is zero only if both are.
    pub fn gcd(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring.check_same(&other.ring)?;
        self.ring.field().run(options, |context| self.gcd_with(other, context))
    }

    pub(super) fn gcd_with(&self, other: &Self, context: &Context) -> Result<Self> {
        if let Some([f, g]) = self.parametric_with(other) {
            return f.gcd(g, context);
        } else if let Some([f, g]) = self.cleared_with(other).filter(|_| !self.is_zero()) {
            let gcd = factor::gcd(&Integers, &f.numerator, &g.numerator, context)?;
            return Ok(self.ring.wrap_cleared(gcd.normalized(&Integers)));
        }
        with_terms!(self, domain, terms => {
            Ok(self.ring.wrap(factor::gcd(domain, terms, other.terms(domain), context)?))
        })
    }

    /// The partial derivative by the variable with this index.
    pub fn derivative(&self, variable: usize, options: &Options) -> Result<Self> {
        self.ring.check_index(variable)?;
        self.ring.field().run(options, |context| {
            let numerator = self.numerator();
            let derivative = match numerator.cleared() {
                Some(f) => {
                    numerator.ring.wrap_cleared(f.over(f.numerator.derivative(&Integers, variable)))
                }
                None => with_terms!(numerator, domain, terms => {
                    numerator.ring.wrap(terms.derivative(domain, variable))
                }),
            };
            self.over_denominator(derivative, context)
        })
    }

    /// The value at `point`, which has one constant of this ring for each variable.
    pub fn evaluate(&self, point: &[Self], options: &Options) -> Result<Self> {
        self.ring.check_point(point)?;
        if self.parametric().is_some() {
            return self.compose(&self.ring, point, options);
        }
        with_terms!(self, domain, terms => {
            let point: Vec<_> = point.iter().map(|value| value.value(domain)).collect();
            let value = Context::run(options, |context| terms.evaluate(domain, &point, context))?;
            Ok(self.ring.wrap_constant(domain, value))
        })
    }
}

impl PartialEq for Poly {
    fn eq(&self, other: &Self) -> bool {
        self.ring == other.ring
            && match self.parametric_with(other) {
                Some([f, g]) => f.quotient == g.quotient,
                None => match [self, other].map(|f| f.forms().and_then(Forms::known)) {
                    [Some(f), Some(g)] => f == g,
                    _ => with_terms!(self, domain, terms => terms == other.terms(domain)),
                },
            }
    }
}

impl Eq for Poly {}

impl fmt::Display for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let _float_state = float_state::Guard::new();
        if let Some(parametric) = self.parametric() {
            return parametric.fmt(f);
        } else if let Some(whole) =
            self.forms().and_then(Forms::known).filter(|f| f.denominator.is_one())
        {
            return text::print(&Integers, &whole.numerator, self.ring.names(), f);
        }
        with_terms!(self, domain, terms => text::print(domain, terms, self.ring.names(), f))
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
