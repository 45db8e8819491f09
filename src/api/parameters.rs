//! Polynomials over a field of rational functions.
//!
//! Such a polynomial is a quotient in the ring that has the parameters as its last variables. By
//! Gauss's lemma its factors are those of the numerator, less the factors in the parameters alone.

use std::fmt;

use super::domain::{with_support, with_terms};
use super::quotient::Quotient;
use super::{Factorization, Poly, Ring};
use crate::control::{Context, Result};
use crate::sparse;

/// What a [`Poly`] holds if its field has parameters.
pub(super) struct Parametric {
    ring: Ring,
    /// The denominator has only parameters.
    pub quotient: Quotient,
    /// The first term of the numerator with each monomial in the variables, and then its length.
    starts: Vec<usize>,
}

impl Ring {
    /// The polynomial of this ring with parameters that is `quotient`.
    pub(super) fn wrap_quotient(&self, quotient: impl Into<Quotient>) -> Poly {
        let (quotient, count): (Quotient, _) = (quotient.into(), self.variables().len());
        let starts = with_support!(quotient.numerator, terms => {
            let is_start = |&term: &usize| term == 0 || terms.first_new_variable(term) < count;
            (0..terms.len()).filter(is_start).chain([terms.len()]).collect()
        });
        self.hold(Parametric { ring: self.clone(), quotient, starts })
    }

    /// `exponents` of the variables, and zeros for the parameters.
    pub(super) fn without_parameters(&self, exponents: &[u32]) -> Vec<u32> {
        let zeros = std::iter::repeat_n(0, self.field().parameters().len());
        exponents.iter().copied().chain(zeros).collect()
    }
}

impl Poly {
    /// It times its [denominator](Self::denominator), in the ring over the field's
    /// [constants](super::Field::constants) that has the parameters after the variables. Over a
    /// field without parameters that is the polynomial itself.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Q(t)".parse()?, ["x"])?, Options::new());
    /// let f = ring.parse("x/t + 1/(2*t + 2)", &options)?;
    /// assert_eq!(f.numerator().to_string(), "x*t + x + 1/2*t");
    /// assert_eq!(f.denominator().to_string(), "t^2 + t");
    /// let [above, below] = [f.numerator(), f.denominator()].map(|p| p.to_ring(&ring, &options));
    /// assert_eq!(above?.div_exact(&below?, &options)?, f);
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn numerator(&self) -> Self {
        self.parametric().map_or(self, |f| &f.quotient.numerator).clone()
    }

    /// The least common denominator of its coefficients as functions of the parameters, in the
    /// ring of the [numerator](Self::numerator) and the normal form of a factor. 1 without them.
    pub fn denominator(&self) -> Self {
        self.parametric().map_or_else(|| self.ring().one(), |f| f.quotient.denominator().clone())
    }

    /// `numerator`, of the ring of its own, over its denominator.
    pub(super) fn over_denominator(&self, numerator: Self, context: &Context) -> Result<Self> {
        match self.parametric() {
            Some(f) => f.with_numerator(&numerator, context),
            None => Ok(numerator),
        }
    }

    pub(super) fn parametric(&self) -> Option<&Parametric> {
        self.ring().flat().map(|_| self.held())
    }

    /// What it and `other`, of the same ring, hold if that has parameters.
    pub(super) fn parametric_with<'a>(&'a self, other: &'a Self) -> Option<[&'a Parametric; 2]> {
        Some([self.parametric()?, other.parametric()?])
    }
}

impl Parametric {
    fn numerator(&self) -> &Poly {
        &self.quotient.numerator
    }

    /// `numerator` over this denominator.
    fn with_numerator(&self, numerator: &Poly, context: &Context) -> Result<Poly> {
        Ok(self.ring.wrap_quotient(self.over_denominator(numerator, context)?))
    }

    fn over_denominator(&self, numerator: &Poly, context: &Context) -> Result<Quotient> {
        self.quotient
            .with_numerator(numerator.ring().one())
            .times(&numerator.clone().into(), context)
    }

    pub fn term_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn exponents(&self, term: usize) -> Vec<u32> {
        let mut exponents = self.numerator().exponents_at(self.starts[term]);
        exponents.truncate(self.ring.variables().len());
        exponents
    }

    pub fn position(&self, exponents: &[u32]) -> Option<usize> {
        let own = |start: &usize| self.numerator().exponents_at(*start);
        let starts = &self.starts[..self.term_count()];
        starts.binary_search_by(|start| exponents.cmp(&own(start)[..exponents.len()])).ok()
    }

    pub fn total_degree(&self) -> u64 {
        let degree = |term| self.exponents(term).into_iter().map(u64::from).sum();
        (0..self.term_count()).map(degree).max().unwrap_or(0)
    }

    /// The part of the numerator in a term, as a polynomial in the parameters.
    pub fn cleared_coefficient(&self, term: usize) -> Poly {
        let exponents = self.ring.without_parameters(&self.exponents(term));
        with_terms!(self.numerator(), domain, terms => {
            let (mut part, mut monomial) = (sparse::Poly::empty(terms.layout()), Vec::new());
            for index in self.starts[term]..self.starts[term + 1] {
                part.push(terms.monomial(index), terms.coefficients()[index].to_owned());
            }
            terms.layout().pack_onto(&exponents, &mut monomial);
            part.divide_by_monomial(&monomial);
            self.numerator().ring().wrap(part)
        })
    }

    /// The greatest factor of the nonzero numerator in the parameters alone, and its cofactor.
    fn without_content(&self, context: &Context) -> Result<[Poly; 2]> {
        let (flat, mut terms) = (self.numerator().ring(), Vec::from_iter(0..self.term_count()));
        terms.sort_by_key(|&term| self.starts[term + 1] - self.starts[term]);
        let mut content = flat.zero();
        for term in terms {
            context.poll()?;
            let coefficient = self.cleared_coefficient(term);
            if content.is_zero() || coefficient.exact_quotient(&content, context)?.is_none() {
                content = content.gcd_with(&coefficient, context)?;
            }
            if content.is_constant() {
                return Ok([flat.one(), self.numerator().clone()]);
            }
        }
        let rest = self.numerator().divided(&content, context)?;
        Ok([content, rest])
    }

    /// The numerator without its factors in the parameters alone.
    pub fn primitive(&self, context: &Context) -> Result<Poly> {
        match self.term_count() {
            0 => Ok(self.numerator().clone()),
            _ => Ok(self.without_content(context)?[1].clone()),
        }
    }

    /// A constant, and a multiple in the normal form of a factor, whose product this is.
    pub fn normalized(&self, context: &Context) -> Result<[Poly; 2]> {
        if self.term_count() == 0 {
            return Ok([self.ring.zero(), self.ring.zero()]);
        }
        let [content, rest] = self.without_content(context)?;
        let [unit, normal] = rest.normalized(context)?;
        Ok([self.unit(&content, &unit, context)?, self.ring.wrap_quotient(normal)])
    }

    fn unit(&self, content: &Poly, constant: &Poly, context: &Context) -> Result<Poly> {
        let numerator = content.times(constant, context)?;
        Ok(self.ring.wrap_quotient(self.quotient.with_numerator(numerator)))
    }

    /// The factors that `decompose` finds in the numerator without its content.
    pub fn decomposed(
        &self,
        decompose: fn(&Poly, &Context) -> Result<Factorization>,
        context: &Context,
    ) -> Result<Factorization> {
        if self.term_count() == 0 {
            return decompose(self.numerator(), context);
        }
        let [content, rest] = self.without_content(context)?;
        let Factorization { unit, factors, error_bits } = decompose(&rest, context)?;
        let factors = factors.into_iter().map(|(g, e)| (self.ring.wrap_quotient(g), e)).collect();
        Ok(Factorization { unit: self.unit(&content, &unit, context)?, factors, error_bits })
    }

    pub fn gcd(&self, other: &Self, context: &Context) -> Result<Poly> {
        let gcd = self.numerator().gcd_with(other.numerator(), context)?;
        Ok(self.ring.wrap_quotient(gcd).normalized(context)?[1].clone())
    }

    pub fn cofactors(&self, other: &Self, context: &Context) -> Result<[Poly; 3]> {
        let [gcd, left, right] = self.numerator().cofactors(other.numerator(), context)?;
        let [content, gcd] = self.ring.wrap_quotient(gcd).normalized(context)?;
        let cofactor = |f: &Self, part: &Poly| {
            f.with_numerator(&part.times(&content.numerator(), context)?, context)
        };
        Ok([gcd, cofactor(self, &left)?, cofactor(other, &right)?])
    }

    /// For a nonzero `divisor`.
    pub fn exact_quotient(&self, divisor: &Self, context: &Context) -> Result<Option<Poly>> {
        let [numerator, primitive] = divisor.without_content(context)?;
        let Some(exact) = self.numerator().exact_quotient(&primitive, context)? else {
            return Ok(None);
        };
        let scale = divisor.quotient.with_numerator(numerator);
        Ok(Some(
            self.ring.wrap_quotient(self.quotient.with_numerator(exact).over(&scale, context)?),
        ))
    }

    fn write_term(&self, term: usize, out: &mut dyn fmt::Write) -> fmt::Result {
        let mut coefficient = self.cleared_coefficient(term);
        let negative = coefficient.to_string().starts_with('-');
        if negative {
            coefficient = coefficient.negated(&Context::default()).map_err(|_| fmt::Error)?;
        }
        let signs = if term == 0 { ["", "-"] } else { [" + ", " - "] };
        out.write_str(signs[usize::from(negative)])?;
        let powers = self.ring.variables().iter().zip(self.exponents(term));
        let powers = powers.filter(|(_, exponent)| *exponent > 0).map(|(name, exponent)| {
            if exponent == 1 { name.clone() } else { format!("{name}^{exponent}") }
        });
        let mut parts: Vec<_> = powers.collect();
        if parts.is_empty() || !coefficient.is_one() {
            parts.insert(0, as_factor(&coefficient));
        }
        out.write_str(&parts.join("*"))
    }
}

/// The text of `poly`, in brackets if it is a sum.
fn as_factor(poly: &Poly) -> String {
    let text = poly.to_string();
    let is_sum = poly.term_count() > 1 || poly.is_constant() && text.contains(' ');
    if is_sum { format!("({text})") } else { text }
}

/// The terms in the variables, over one denominator: `((t + 1)*x^2 - 2*t*y)/t^2`.
impl fmt::Display for Parametric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (numerator, denominator) = (self.numerator(), self.quotient.denominator());
        let is_constant = self.term_count() == 0 || self.exponents(0).iter().all(|&e| e == 0);
        let bracketed = !denominator.is_one() && self.term_count() > 1;
        match is_constant {
            true if denominator.is_one() => write!(f, "{numerator}")?,
            true => f.write_str(&as_factor(numerator))?,
            false => {
                f.write_str(if bracketed { "(" } else { "" })?;
                (0..self.term_count()).try_for_each(|term| self.write_term(term, f))?;
                f.write_str(if bracketed { ")" } else { "" })?;
            }
        }
        match denominator.to_string() {
            _ if denominator.is_one() => Ok(()),
            text if text.contains([' ', '*']) => write!(f, "/({text})"),
            text => write!(f, "/{text}"),
        }
    }
}
