//! Factoring, and its result.

use std::cmp::Reverse;
use std::fmt;

use super::domain::with_terms;
use super::{Poly, Ring};
use crate::control::{Context, Options, Result};
use crate::factor::{self, Factored};
use crate::field;

/// A polynomial as a constant unit times powers of distinct factors.
///
/// Over Z and Q a factor has coprime integer coefficients and a positive leading one, and the unit
/// holds the sign and the content. Over other fields a factor is monic. With parameters, a factor
/// is such a polynomial in the variables and then the parameters, and has no factor in those alone.
/// `to_string` gives a product that parses back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factorization {
    pub(super) unit: Poly,
    pub(super) factors: Vec<(Poly, u64)>,
    pub(super) error_bits: Option<u32>,
}

impl Poly {
    /// The irreducible factorization, checked exactly. Zero is an error; a constant has no factors.
    ///
    /// Factors are sorted by total degree, then by number of terms, then with the greater list of
    /// monomials first, then with the lesser list of coefficients first. No option changes that.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Z".parse()?, ["x", "y"])?, Options::new());
    /// let result = ring.parse("2*x^2*y^3 - 2*x^4*y", &options)?.factor(&options)?;
    /// assert_eq!(result.unit().to_string(), "-2");
    /// assert_eq!(result.factors()[0], (ring.variable(0)?, 2));
    /// assert_eq!(result.to_string(), "-2*x^2*y*(x - y)*(x + y)");
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn factor(&self, options: &Options) -> Result<Factorization> {
        self.ring().field().run(options, |context| self.factors(context))
    }

    pub(super) fn factors(&self, context: &Context) -> Result<Factorization> {
        let unsorted = match self.parametric() {
            Some(f) => f.decomposed(Self::factors, context)?,
            None => with_terms!(self, domain, terms => {
                Factorization::new(self.ring(), domain, factor::factor(domain, terms, context)?)
            }),
        };
        Ok(unsorted.sorted())
    }

    /// The squarefree decomposition: coprime squarefree factors, one for each multiplicity, in
    /// rising order of multiplicity. Zero is an error.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Z".parse()?, ["x", "y"])?, Options::new());
    /// let f = ring.parse("(x + 1)^3*(x^2 - y^2)", &options)?;
    /// assert_eq!(f.squarefree(&options)?.to_string(), "(x^2 - y^2)*(x + 1)^3");
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn squarefree(&self, options: &Options) -> Result<Factorization> {
        self.ring().field().run(options, |context| self.squarefree_parts(context))
    }

    fn squarefree_parts(&self, context: &Context) -> Result<Factorization> {
        if let Some(f) = self.parametric() {
            return f.decomposed(Self::squarefree_parts, context);
        }
        with_terms!(self, domain, terms => {
            Ok(Factorization::new(self.ring(), domain, factor::squarefree(domain, terms, context)?))
        })
    }

    /// Its text as the base of a power, for a polynomial in the normal form of a factor.
    pub(super) fn as_base(&self) -> String {
        let is_variable = self.term_count() == 1 && self.total_degree() == 1;
        if is_variable { self.to_string() } else { format!("({self})") }
    }
}

impl Factorization {
    fn new<R: field::Ring<Elem: 'static>>(
        ring: &Ring,
        domain: &R,
        parts: Factored<R::Elem>,
    ) -> Self {
        let factors = parts.factors.into_iter().map(|(factor, power)| (ring.wrap(factor), power));
        Self {
            unit: ring.wrap_constant(domain, parts.unit),
            factors: factors.collect(),
            error_bits: None,
        }
    }

    /// A finite tower computes in other coordinates than those by which its factors are ordered,
    /// and parameters count as variables until here.
    pub(super) fn sorted(mut self) -> Self {
        if self.unit.ring().field().notation().change.is_some() || self.unit.parametric().is_some()
        {
            self.factors.sort_by_cached_key(|(g, _)| {
                let monomials: Vec<_> = g.exponents().collect();
                (g.total_degree(), g.term_count(), Reverse(monomials), g.clone())
            });
        }
        self
    }

    /// The constant in front.
    pub fn unit(&self) -> &Poly {
        &self.unit
    }

    /// A bound on the probability that this is wrong: 0, except for a [`BlackBox`](super::BlackBox).
    pub fn error_bound(&self) -> f64 {
        super::pattern::error_bound(self.error_bits)
    }

    /// Each factor with its multiplicity.
    pub fn factors(&self) -> &[(Poly, u64)] {
        &self.factors
    }
}

impl fmt::Display for Factorization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_product(&self.unit, self.factors.iter().map(|(g, e)| (g.as_base(), *e)), f)
    }
}

pub(super) fn write_product(
    unit: &Poly,
    powers: impl ExactSizeIterator<Item = (String, u64)>,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    match unit.to_string().as_str() {
        unit if powers.len() == 0 => f.write_str(unit)?,
        "1" => {}
        "-1" => f.write_str("-")?,
        sum if sum.contains(' ') && unit.denominator().is_one() => write!(f, "({sum})*")?,
        unit => write!(f, "{unit}*")?,
    }
    for (index, (base, multiplicity)) in powers.enumerate() {
        write!(f, "{}{base}", if index == 0 { "" } else { "*" })?;
        if multiplicity > 1 {
            write!(f, "^{multiplicity}")?;
        }
    }
    Ok(())
}
