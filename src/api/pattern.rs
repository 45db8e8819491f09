//! What can be said about the factors without building them.

use std::fmt;

use super::Poly;
use super::black_box_domain::BlackBoxDomain;
use super::domain::with_integral;
use crate::blackbox;
use crate::control::{Context, Options, Result};

/// The probability 2^-`bits`, or 0 for an exact answer. No rounding mode affects it.
pub(super) fn error_bound(bits: Option<u32>) -> f64 {
    bits.map_or(0.0, |bits| f64::from_bits(u64::from(1023 - bits) << 52))
}

/// The answer of [`Poly::irreducibility`]. Constant factors do not count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Irreducibility {
    /// Proved irreducible.
    Irreducible,
    /// Proved reducible.
    Reducible,
    /// Reducible, unless the random choices were unlucky.
    ProbablyReducible {
        /// An irreducible polynomial gets this answer with at most this probability.
        error_bound: f64,
    },
}

/// The total degree and multiplicity of each irreducible factor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    entries: Vec<(u64, u64)>,
    error_bits: Option<u32>,
}

impl Pattern {
    pub(super) fn new(pattern: blackbox::Pattern, context: &Context) -> Self {
        Self {
            entries: pattern.entries,
            error_bits: (!pattern.exact).then(|| context.error_bits()),
        }
    }

    /// One `(total degree, multiplicity)` for each distinct factor, in rising order.
    pub fn entries(&self) -> &[(u64, u64)] {
        &self.entries
    }

    /// A bound on the probability that this is wrong; 0 if it is proved.
    pub fn error_bound(&self) -> f64 {
        error_bound(self.error_bits)
    }
}

/// The degrees, each with its multiplicity as a power: `1 1^2 110`.
impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (degree, multiplicity)) in self.entries.iter().enumerate() {
            write!(f, "{}{degree}", if index == 0 { "" } else { " " })?;
            if *multiplicity > 1 {
                write!(f, "^{multiplicity}")?;
            }
        }
        Ok(())
    }
}

impl Poly {
    /// Tests irreducibility in time polynomial in the terms and the degree, however long the
    /// factors are. A constant is an error. [`Options::error_bits`] sets the error bound.
    ///
    /// ```
    /// use sparsefac::{Irreducibility, Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Z".parse()?, ["x", "y", "z"])?, Options::new());
    /// let f = ring.parse("x^4 + (y*z + 1)^4", &options)?;
    /// assert_eq!(f.irreducibility(&options)?, Irreducibility::Irreducible);
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn irreducibility(&self, options: &Options) -> Result<Irreducibility> {
        self.ring().field().run(options, |context| {
            let f = &self.parametric().map_or(Ok(self.clone()), |f| f.primitive(context))?;
            let verdict = with_integral!(f.ring().field(), domain => {
                blackbox::irreducibility(domain, &domain.multiple(f), context)?
            });
            Ok(match verdict {
                blackbox::Irreducibility::Irreducible => Irreducibility::Irreducible,
                blackbox::Irreducibility::Reducible => Irreducibility::Reducible,
                blackbox::Irreducibility::ProbablyReducible => Irreducibility::ProbablyReducible {
                    error_bound: error_bound(Some(context.error_bits())),
                },
            })
        })
    }

    /// The factor pattern, at the cost of [`irreducibility`](Self::irreducibility). Zero is an
    /// error. With parameters it is read off the factors.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Z".parse()?, ["x", "y", "z"])?, Options::new());
    /// let f = ring.parse("(x + y + 1)^2*(x*y*z - y + 2)", &options)?;
    /// assert_eq!(f.pattern(&options)?.entries(), [(1, 2), (3, 1)]);
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn pattern(&self, options: &Options) -> Result<Pattern> {
        self.ring().field().run(options, |context| {
            if self.parametric().is_some() {
                let factors = self.factors(context)?.factors;
                let mut entries: Vec<_> = factors.iter().map(|(g, e)| (g.total_degree(), *e)).collect();
                entries.sort_unstable();
                return Ok(Pattern { entries, error_bits: None });
            }
            with_integral!(self.ring().field(), domain => {
                Ok(Pattern::new(blackbox::pattern_of_terms(domain, &domain.multiple(self), context)?, context))
            })
        })
    }
}
