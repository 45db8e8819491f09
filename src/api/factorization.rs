//! Factoring, and its result.

use std::cmp::Reverse;
use std::fmt;
use std::sync::Arc;

use super::Poly;
use super::domain::with_integral;
use crate::control::{Context, Options, Result};
use crate::factor::{self, Factored};
use crate::field::Ring as _;
use crate::sparse;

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
            None => self.decomposed(false, context)?,
        };
        Ok(unsorted.sorted())
    }

    /// For a polynomial without parameters. By Gauss's lemma, the work over Q is that over Z.
    fn decomposed(&self, is_squarefree: bool, context: &Context) -> Result<Factorization> {
        let ring = self.ring();
        with_integral!(ring.field(), domain => {
            let (terms, scale) = self.integral(domain);
            let decompose = if is_squarefree { factor::squarefree } else { factor::factor };
            let Factored { unit, factors } = decompose(domain, &terms, context)?;
            let wrap = |terms, scale: &_| ring.wrap_integral(Arc::new(terms), scale);
            let factors = factors.into_iter().map(|(g, e)| (wrap(g, &domain.one()), e)).collect();
            let unit = wrap(sparse::Poly::constant(domain, terms.variables(), unit), &scale);
            Ok(Factorization { unit, factors, error_bits: None })
        })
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
        self.decomposed(true, context)
    }
}

impl Factorization {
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
        write_unit(&self.unit, self.factors.is_empty(), f)?;
        write_powers(self.factors.iter().map(|(g, e)| (g, *e)), f)
    }
}

/// The start of a product, or all of it if the unit `is_alone`.
pub(super) fn write_unit(unit: &Poly, is_alone: bool, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match unit.to_string().as_str() {
        unit if is_alone => f.write_str(unit),
        "1" => Ok(()),
        "-1" => f.write_str("-"),
        sum if sum.contains(' ') && unit.denominator().is_one() => write!(f, "({sum})*"),
        unit => f.write_str(unit).and_then(|()| f.write_str("*")),
    }
}

/// For polynomials in the normal form of a factor.
pub(super) fn write_powers<'a>(
    powers: impl Iterator<Item = (&'a Poly, u64)>,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    for (index, (base, multiplicity)) in powers.enumerate() {
        let is_variable = base.term_count() == 1 && base.total_degree() == 1;
        f.write_str(["*(", "(", "*", ""][2 * usize::from(is_variable) + usize::from(index == 0)])?;
        fmt::Display::fmt(base, f)?;
        f.write_str(if is_variable { "" } else { ")" })?;
        if multiplicity > 1 {
            write!(f, "^{multiplicity}")?;
        }
    }
    Ok(())
}
