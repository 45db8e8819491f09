//! Quotients of polynomials over a field without parameters, in lowest terms. They serve both as
//! fractions and as polynomials over a field of rational functions.

use std::any::Any;
use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use super::domain::{Domain, with_integral};
use super::{Poly, Ring};
use crate::control::{Context, Error, ErrorKind, Options, Result};
use crate::field::{Integers, Rationals, Ring as _};
use crate::fraction::{self, Fractions, Lowest, Term};
use crate::sparse::{self, Cleared};
use crate::text::{self, Coordinates, Expand, Expression, Instruction};

/// A denominator that cannot be longer is multiplied out only when it is asked for, outside any job.
const DEFERRED_BYTES: f64 = (1 << 24) as f64;

/// The denominator has the normal form of a factor.
#[derive(Clone)]
pub(super) struct Quotient {
    pub numerator: Poly,
    /// The inverse of the denominator, as a `Term` of its factors; `None` for 1.
    inverse: Option<Arc<dyn Any + Send + Sync>>,
    /// About how much those factors occupy.
    pub factor_bytes: usize,
    denominator: OnceLock<Poly>,
}

// The factors are plain data that never changes.
impl std::panic::UnwindSafe for Quotient {}
impl std::panic::RefUnwindSafe for Quotient {}

impl From<Poly> for Quotient {
    fn from(numerator: Poly) -> Self {
        Self { numerator, inverse: None, factor_bytes: 0, denominator: OnceLock::new() }
    }
}

/// What is done with some quotients.
#[derive(Clone, Copy)]
pub(super) enum Operation<'a> {
    /// Each is added, or subtracted if its entry is true.
    Sum(&'a [bool]),
    /// Each is raised to its entry.
    Product(&'a [i64]),
    Power(u64),
    Derivative(usize),
}

impl Ring {
    fn fractions<'a, D: fraction::Domain>(
        &'a self,
        ring: &'a D,
        context: &'a Context,
    ) -> Fractions<'a, D> {
        Fractions { ring, variables: self.variables().len(), alphabet: self.alphabet(), context }
    }

    fn quotient<D: fraction::Domain>(
        &self,
        fractions: &Fractions<D>,
        term: Term<D::Elem>,
    ) -> Result<Quotient> {
        let Lowest { numerator, scale, inverse } = fractions.lowest(term)?;
        if scale != fractions.ring.one() && !self.is_rational() {
            let message = "the quotient is not an integer: use the field Q, not Z";
            return Err(Error::new(ErrorKind::NotDivisible, message));
        }
        let (numerator, one) = (self.wrap_integral(numerator, &scale), &fractions.ring.one());
        let denominator = OnceLock::new();
        if let Some(long) =
            inverse.as_ref().filter(|d| fractions.denominator_bytes(d) > DEFERRED_BYTES)
        {
            let _ = denominator.set(self.wrap_integral(fractions.denominator(long)?, one));
        }
        let factors = inverse.iter().flat_map(|term| term.divisors());
        let factor_bytes = factors.map(|(f, _)| f.len() * f.term_bytes(fractions.ring)).sum();
        let inverse = inverse.map(|term| Arc::new(term) as _);
        Ok(Quotient { numerator, inverse, factor_bytes, denominator })
    }

    /// For quotients of this ring.
    pub(super) fn compute(
        &self,
        operation: Operation,
        operands: &[&Quotient],
        context: &Context,
    ) -> Result<Quotient> {
        with_integral!(self.field(), domain => {
            let fractions = &self.fractions(domain, context);
            self.quotient(fractions, operation.apply(fractions, operands)?)
        })
    }

    /// The value of `program`, which was compiled from `text` for this ring without parameters. It
    /// may divide by polynomials in the variables from `first_parameter` on.
    pub(super) fn quotient_of(
        &self,
        text: &str,
        program: &[Instruction],
        first_parameter: usize,
        context: &Context,
    ) -> Result<Quotient> {
        let source = Source { ring: self, text, program, first_parameter, context };
        if !self.is_rational() {
            return with_integral!(self.field(), domain => source.over_itself(domain));
        }
        let fractions = &self.fractions(&Integers, context);
        let term = |f: sparse::Poly<_>| {
            let Cleared { numerator, denominator } = Cleared::of_any(&f);
            fractions.term(numerator, denominator)
        };
        let found = source.value(fractions, &|stretch, is_laurent| match stretch
            .iter()
            .any(Instruction::has_fraction)
        {
            true => source.stretch(&Rationals, fractions, &term, stretch, is_laurent),
            false => source.stretch(&Integers, fractions, &|f| fractions.whole(f), stretch, false),
        })?;
        Ok(match found {
            Some(quotient) => quotient,
            None if program.iter().any(Instruction::has_fraction) => {
                self.wrap(source.expanded(&Rationals, program)?).into()
            }
            None => self.wrap_cleared(source.expanded(&Integers, program)?).into(),
        })
    }
}

/// The arguments of [`Ring::quotient_of`].
struct Source<'a> {
    ring: &'a Ring,
    text: &'a str,
    program: &'a [Instruction],
    first_parameter: usize,
    context: &'a Context,
}

impl Source<'_> {
    fn over_itself<D: fraction::Domain + Coordinates>(&self, domain: &D) -> Result<Quotient> {
        let fractions = &self.ring.fractions(domain, self.context);
        let expand = |stretch: &[Instruction], is_laurent| {
            self.stretch(domain, fractions, &|f| fractions.whole(f), stretch, is_laurent)
        };
        match self.value(fractions, &expand)? {
            Some(quotient) => Ok(quotient),
            None => Ok(self.ring.wrap(self.expanded(domain, self.program)?).into()),
        }
    }

    fn value<D: fraction::Domain>(
        &self,
        fractions: &Fractions<D>,
        expand: Expand<D::Elem>,
    ) -> Result<Option<Quotient>> {
        let Self { text, program, first_parameter, .. } = *self;
        let is_cleared = matches!(self.ring.field().domain(), Domain::Rationals);
        let expression =
            Expression { fractions, text, program, expand, first_parameter, is_cleared };
        let value = expression.value()?.map(|term| self.ring.quotient(fractions, term));
        value.transpose().map_err(|error| match error.kind() {
            ErrorKind::NotDivisible => Error::new(ErrorKind::Parse, error.reason()),
            _ => error,
        })
    }

    fn expanded<R: Coordinates>(
        &self,
        domain: &R,
        stretch: &[Instruction],
    ) -> Result<sparse::Poly<R::Elem>> {
        text::expand(domain, self.text, stretch, self.ring.names(), self.context)
    }

    fn stretch<R: Coordinates, D: fraction::Domain>(
        &self,
        domain: &R,
        fractions: &Fractions<D>,
        term: &dyn Fn(sparse::Poly<R::Elem>) -> Term<D::Elem>,
        stretch: &[Instruction],
        is_laurent: bool,
    ) -> Result<Term<D::Elem>> {
        if !is_laurent {
            return self.expanded(domain, stretch).map(term);
        }
        let [above, below] =
            text::expand_laurent(domain, self.text, stretch, self.ring.names(), self.context)?;
        fractions.times(term(above), term(below).inverse())
    }
}

impl Operation<'_> {
    fn apply<D: fraction::Domain>(
        self,
        fractions: &Fractions<D>,
        operands: &[&Quotient],
    ) -> Result<Term<D::Elem>> {
        let mut terms =
            operands.iter().map(|operand| fractions.of_lowest(operand.lowest(fractions.ring)));
        match self {
            Self::Sum(signs) => {
                let signed =
                    |(term, &subtracts)| if subtracts { fractions.negated(term) } else { term };
                fractions.sum(terms.zip(signs).map(signed).collect())
            }
            Self::Product(exponents) => {
                terms.zip(exponents).try_fold(fractions.one(), |product, (term, &e)| {
                    if e < 0 && fractions.is_zero(&term) {
                        return Err(Error::new(ErrorKind::InvalidArgument, "division by zero"));
                    }
                    let base = if e < 0 { term.inverse() } else { term };
                    fractions.times(product, fractions.power(base, e.unsigned_abs())?)
                })
            }
            Self::Power(exponent) => {
                fractions.power(terms.next().expect("it has a base"), exponent)
            }
            Self::Derivative(variable) => {
                fractions.derivative(operands[0].lowest(fractions.ring), variable)
            }
        }
    }
}

impl Quotient {
    /// `numerator` over this denominator, which shares no factor with it.
    pub fn with_numerator(&self, numerator: Poly) -> Self {
        if numerator.is_zero() { numerator.into() } else { Self { numerator, ..self.clone() } }
    }

    pub fn ring(&self) -> &Ring {
        self.numerator.ring()
    }

    fn inverse<E: Any>(&self) -> Option<&Term<E>> {
        self.inverse
            .as_ref()
            .map(|term| term.downcast_ref().expect("equal fields have one representation"))
    }

    fn lowest<D: fraction::Domain>(&self, domain: &D) -> Lowest<D::Elem> {
        let (numerator, scale) = self.numerator.integral(domain);
        Lowest { numerator, scale, inverse: self.inverse().cloned() }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        (self.denominator(), &self.numerator).cmp(&(other.denominator(), &other.numerator))
    }

    pub fn is_polynomial(&self) -> bool {
        self.inverse.is_none()
    }

    pub fn denominator(&self) -> &Poly {
        self.denominator.get_or_init(|| {
            let ring = self.ring();
            with_integral!(ring.field(), domain => {
                let Some(inverse) = self.inverse() else { return ring.one() };
                let expand = |context: &Context| ring.fractions(domain, context).denominator(inverse);
                let expanded = Context::run(&Options::new().memory_budget(u64::MAX), expand);
                ring.wrap_integral(expanded.expect("a long one was not put off"), &domain.one())
            })
        })
    }

    /// Polynomials whose powers multiply to the denominator. With a `context`, its irreducible
    /// factors in their order.
    pub fn divisors(&self, context: Option<&Context>) -> Result<Vec<(Poly, u64)>> {
        let ring = self.ring();
        with_integral!(ring.field(), domain => {
            let (Some(inverse), one) = (self.inverse(), &domain.one()) else { return Ok(Vec::new()) };
            let wrap = |(f, exponent)| (ring.wrap_integral(f, one), exponent);
            let Some(context) = context else {
                return Ok(inverse.divisors().map(|(f, exponent)| wrap((f.clone(), exponent))).collect());
            };
            Ok(ring.fractions(domain, context).denominator_factors(inverse)?.into_iter().map(wrap).collect())
        })
    }

    /// Polynomials whose powers multiply to it.
    pub fn powers(&self) -> Result<impl Iterator<Item = (Poly, i64)>> {
        let below = self.divisors(None)?.into_iter().map(|(f, exponent)| (f, -(exponent as i64)));
        Ok([(self.numerator.clone(), 1)].into_iter().chain(below))
    }

    pub fn sum(&self, other: &Self, subtracts: bool, context: &Context) -> Result<Self> {
        if self.is_polynomial() && other.is_polynomial() {
            return self.numerator.sum(&other.numerator, subtracts, context).map(Self::from);
        }
        self.ring().compute(Operation::Sum(&[false, subtracts]), &[self, other], context)
    }

    pub fn negated(&self, context: &Context) -> Result<Self> {
        Ok(self.with_numerator(self.numerator.negated(context)?))
    }

    pub fn times(&self, other: &Self, context: &Context) -> Result<Self> {
        if self.is_polynomial() && other.is_polynomial() {
            return self.numerator.times(&other.numerator, context).map(Self::from);
        }
        self.ring().compute(Operation::Product(&[1, 1]), &[self, other], context)
    }

    pub fn over(&self, other: &Self, context: &Context) -> Result<Self> {
        self.ring().compute(Operation::Product(&[1, -1]), &[self, other], context)
    }

    pub fn power(&self, exponent: u64, context: &Context) -> Result<Self> {
        self.ring().compute(Operation::Power(exponent), &[self], context)
    }
}

impl PartialEq for Quotient {
    fn eq(&self, other: &Self) -> bool {
        self.numerator == other.numerator && self.denominator() == other.denominator()
    }
}
