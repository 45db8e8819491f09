//! Polynomials: the ways to make one from nothing, and their arithmetic.

use std::any::Any;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::Ring;
use super::domain::{with_domain, with_terms};
use crate::control::{Context, Error, ErrorKind, Options, Result, float_state};
use crate::field::{self, Ring as _};
use crate::{factor, sparse, text};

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
    /// A `sparse::Poly` over the domain of the ring's field.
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
        let context = Context::new(options);
        with_domain!(self.field(), domain => {
            Ok(self.wrap(text::parse(domain, text, 0, self.names(), &context)?))
        })
    }

    /// The variable with this index, as a polynomial.
    pub fn variable(&self, index: usize) -> Result<Poly> {
        self.check_index(index)?;
        let mut exponents = vec![0; self.variables().len()];
        exponents[index] = 1;
        with_domain!(self.field(), domain => {
            Ok(self.wrap(sparse::Poly::term(domain, &exponents, domain.one())))
        })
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
        Poly { ring: self.clone(), terms: Arc::new(terms) }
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
        with_terms!(self, domain, terms => terms.len())
    }

    /// Whether it has no terms.
    pub fn is_zero(&self) -> bool {
        self.term_count() == 0
    }

    /// Whether no variable occurs in it.
    pub fn is_constant(&self) -> bool {
        with_terms!(self, domain, terms => terms.is_constant())
    }

    /// The total degree; 0 for zero.
    pub fn total_degree(&self) -> u64 {
        with_terms!(self, domain, terms => terms.total_degree())
    }

    /// The degree in each variable; zeros for zero.
    pub fn degrees(&self) -> Vec<u32> {
        with_terms!(self, domain, terms => terms.degrees())
    }

    /// The sum.
    pub fn add(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring.check_same(&other.ring)?;
        with_terms!(self, domain, terms => {
            Ok(self.ring.wrap(terms.add(domain, other.terms(domain), &Context::start(options)?)?))
        })
    }

    /// The difference.
    pub fn sub(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring.check_same(&other.ring)?;
        with_terms!(self, domain, terms => {
            Ok(self.ring.wrap(terms.sub(domain, other.terms(domain), &Context::start(options)?)?))
        })
    }

    /// The product.
    pub fn mul(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring.check_same(&other.ring)?;
        with_terms!(self, domain, terms => {
            Ok(self.ring.wrap(terms.mul(domain, other.terms(domain), &Context::start(options)?)?))
        })
    }

    /// The negative.
    pub fn neg(&self, options: &Options) -> Result<Self> {
        with_terms!(self, domain, terms => {
            Context::start(options)?.check_memory(terms.len(), terms.term_bytes(domain))?;
            Ok(self.ring.wrap(terms.neg(domain)))
        })
    }

    /// The power; 1 if `exponent` is 0.
    pub fn pow(&self, exponent: u64, options: &Options) -> Result<Self> {
        with_terms!(self, domain, terms => {
            Ok(self.ring.wrap(terms.pow(domain, exponent, &Context::start(options)?)?))
        })
    }

    /// The quotient, or [`ErrorKind::NotDivisible`] if there is a remainder.
    pub fn div_exact(&self, divisor: &Self, options: &Options) -> Result<Self> {
        self.ring.check_same(&divisor.ring)?;
        if divisor.is_zero() {
            return Err(Error::new(ErrorKind::InvalidArgument, "division by zero"));
        }
        with_terms!(self, domain, terms => {
            match terms.div_exact(domain, divisor.terms(domain), &Context::start(options)?)? {
                Some(quotient) => Ok(self.ring.wrap(quotient)),
                None => Err(Error::new(ErrorKind::NotDivisible, "the division leaves a remainder")),
            }
        })
    }

    /// The greatest common divisor: over Z with a positive leading coefficient and the gcd of the
    /// contents, and otherwise normalized as a factor is. It is zero only if both are.
    pub fn gcd(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring.check_same(&other.ring)?;
        with_terms!(self, domain, terms => {
            let context = self.ring.field().start(options)?;
            Ok(self.ring.wrap(factor::gcd(domain, terms, other.terms(domain), &context)?))
        })
    }

    /// The partial derivative by the variable with this index.
    pub fn derivative(&self, variable: usize, options: &Options) -> Result<Self> {
        self.ring.check_index(variable)?;
        with_terms!(self, domain, terms => {
            Context::start(options)?.check_memory(terms.len(), 2 * terms.term_bytes(domain))?;
            Ok(self.ring.wrap(terms.derivative(domain, variable)))
        })
    }

    /// The value at `point`, which has one constant of this ring for each variable.
    pub fn evaluate(&self, point: &[Self], options: &Options) -> Result<Self> {
        self.ring.check_point(point)?;
        with_terms!(self, domain, terms => {
            let point: Vec<_> = point.iter().map(|value| value.value(domain)).collect();
            let value = terms.evaluate(domain, &point, &Context::start(options)?)?;
            Ok(self.ring.wrap_constant(domain, value))
        })
    }
}

impl PartialEq for Poly {
    fn eq(&self, other: &Self) -> bool {
        self.ring == other.ring && with_terms!(self, domain, terms => terms == other.terms(domain))
    }
}

impl Eq for Poly {}

impl fmt::Display for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let _float_state = float_state::Guard::new();
        with_terms!(self, domain, terms => text::print(domain, terms, self.ring.names(), f))
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
