//! Polynomials that are never expanded, and oracles for their factors.

use std::any::Any;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::black_box_domain::BlackBoxDomain;
use super::domain::Domain;
use super::domain::with_integral;
use super::{Factorization, Field, Pattern, Poly, Ring};
use crate::blackbox::{self, Source};
use crate::control::{Context, Error, ErrorKind, Options, Result, float_state};
use crate::extension::AnyFiniteField;
use crate::text;

/// A polynomial that is known only by its values. Clones share their data.
///
/// Answers are Monte Carlo: each carries an error bound, which [`Options::error_bits`] sets. Their
/// cost follows the size of the factors, and not that of the expanded polynomial.
///
/// ```
/// use sparsefac::{BlackBox, Options, Ring};
///
/// let (ring, options) = (Ring::new(&"Z".parse()?, ["x", "y", "z"])?, Options::new());
/// let determinant = BlackBox::parse(&ring, "det([[x, y, z], [y, x, y], [z, y, x]])", &options)?;
/// let result = determinant.factor(&options)?;
/// assert_eq!(result.to_string(), "(x - z)*(x^2 + x*z - 2*y^2)");
/// assert_eq!(result.error_bound(), 0.5f64.powi(64));
/// # Ok::<(), sparsefac::Error>(())
/// ```
#[derive(Clone)]
pub struct BlackBox {
    ring: Ring,
    /// A `Source` over the black-box domain of the ring's field.
    source: Arc<dyn Any + Send + Sync>,
}

/// What the library may assume of a callback.
#[derive(Clone, Copy, Debug, Default)]
pub struct CallbackOptions {
    degree_bound: Option<u64>,
    thread_safe: bool,
    large_batches: bool,
}

impl CallbackOptions {
    /// No degree bound, and calls from the calling thread only.
    pub fn new() -> Self {
        Self::default()
    }

    /// Promises that the total degree is at most `bound`. A callback that exceeds it is an error.
    #[must_use]
    pub fn degree_bound(mut self, bound: impl Into<Option<u64>>) -> Self {
        self.degree_bound = bound.into();
        self
    }

    /// Allows calls from several threads at once, where [`Options::threads`] asks for them.
    #[must_use]
    pub fn thread_safe(mut self, thread_safe: bool) -> Self {
        self.thread_safe = thread_safe;
        self
    }

    /// Asks for few, large calls, even at the cost of some more points: for a callback that spreads
    /// its points over many processors. A time-out or cancellation waits for the call under way.
    #[must_use]
    pub fn large_batches(mut self, large_batches: bool) -> Self {
        self.large_batches = large_batches;
        self
    }
}

struct Closure<C>(C, CallbackOptions);

impl<C: Fn(u64, &[u64], &mut [Option<u64>]) -> ControlFlow<()> + Send + Sync> blackbox::Callback
    for Closure<C>
{
    fn evaluate(&self, prime: u64, points: &[u64], values: &mut [Option<u64>]) -> Result<()> {
        match float_state::as_host(|| self.0(prime, points, values)) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => {
                Err(Error::new(ErrorKind::Cancelled, "the black box stopped the job"))
            }
        }
    }

    fn is_thread_safe(&self) -> bool {
        self.1.thread_safe
    }

    fn wants_large_batches(&self) -> bool {
        self.1.large_batches
    }

    fn degree_bound(&self) -> Option<u64> {
        self.1.degree_bound
    }
}

fn refuse_parameters(ring: &Ring) -> Result<()> {
    let message = "a black box cannot have parameters: make them variables";
    ring.flat().map_or(Ok(()), |_| Err(Error::new(ErrorKind::Unsupported, message)))
}

impl BlackBox {
    /// Reads an expression and keeps it unexpanded. It may divide only by constants.
    pub fn parse(ring: &Ring, text: &str, options: &Options) -> Result<Self> {
        refuse_parameters(ring)?;
        let characteristic = ring.field().characteristic().0;
        Context::run(options, |context| {
            Self::of_program(
                ring,
                text,
                text::compile(text, 0, ring.names(), characteristic, context)?,
                context,
            )
        })
    }

    /// `program` was compiled from `text`.
    pub(super) fn of_program(
        ring: &Ring,
        text: &str,
        program: Vec<text::Instruction>,
        context: &Context,
    ) -> Result<Self> {
        let (field, count) = (ring.field(), ring.variables().len());
        refuse_parameters(ring)?;
        let program = text::plain(program, context)?;
        with_integral!(field, domain => {
            let source = Source::program(count, program, field.notation().values(domain)).map_err(|offset| {
                text::locate(Error::new(ErrorKind::Parse, "a black box can divide only by a constant"), text, offset)
            })?;
            Ok(Self { ring: ring.clone(), source: Arc::new(source) })
        })
    }

    /// A polynomial over Z, Q or a word-size prime field that `callback` evaluates.
    ///
    /// `callback(prime, points, values)` gets one row of `points` for each entry of `values`, with a
    /// residue for each variable. It sets the entry to the value modulo `prime`, or leaves `None`
    /// to decline that point; `ControlFlow::Break` stops the job. Over Z and Q the library picks
    /// primes below 2^50.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// use sparsefac::{BlackBox, CallbackOptions, Options, Ring};
    ///
    /// let ring = Ring::new(&"Z".parse()?, ["x", "y"])?;
    /// let squares = BlackBox::from_callback(&ring, CallbackOptions::new(), |prime, points, values| {
    ///     for (point, value) in points.chunks(2).zip(values) {
    ///         let (x, y) = (i128::from(point[0]), i128::from(point[1]));
    ///         *value = Some((x * x - y * y).rem_euclid(prime.into()) as u64);
    ///     }
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(squares.factor(&Options::new())?.to_string(), "(x - y)*(x + y)");
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn from_callback(
        ring: &Ring,
        options: CallbackOptions,
        callback: impl Fn(u64, &[u64], &mut [Option<u64>]) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Result<Self> {
        refuse_parameters(ring)?;
        let (count, callback) = (ring.variables().len(), Arc::new(Closure(callback, options)));
        let source: Arc<dyn Any + Send + Sync> = match ring.field().domain() {
            Domain::Integers | Domain::Rationals => {
                Arc::new(Source::<crate::arith::Int>::callback(count, callback))
            }
            Domain::Finite(AnyFiniteField::Word(_)) => {
                Arc::new(Source::<u64>::callback(count, callback))
            }
            _ => {
                let message = "a callback needs Z, Q, or GF(p) with p below 2^64";
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
        };
        Ok(Self { ring: ring.clone(), source })
    }

    fn source<D: BlackBoxDomain>(&self, _domain: &D) -> &Source<D::Elem> {
        self.source.downcast_ref().expect("the source was made for this field")
    }

    /// The ring that it belongs to.
    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    /// The explicit factorization. Each factor is proved irreducible; that they multiply to the
    /// box is checked at random points. Zero is an error.
    pub fn factor(&self, options: &Options) -> Result<Factorization> {
        let ring = &self.ring;
        ring.field().run(options, |context| {
            with_integral!(ring.field(), domain => {
                let found = blackbox::factor(domain, self.source(domain), context)?;
                Ok(Factorization {
                    unit: domain.constant(ring, &found.numerator, &found.denominator)?,
                    factors: found.factors.into_iter().map(|(g, e)| (domain.wrap(ring, g), e)).collect(),
                    error_bits: Some(context.error_bits()),
                }.sorted())
            })
        })
    }

    /// The total degree and multiplicity of each factor. Zero is an error.
    pub fn pattern(&self, options: &Options) -> Result<Pattern> {
        self.ring.field().run(options, |context| {
            with_integral!(self.ring.field(), domain => {
                Ok(Pattern::new(blackbox::pattern(domain, self.source(domain), context)?, context))
            })
        })
    }

    /// An oracle that evaluates each factor at any point. Zero is an error.
    ///
    /// ```
    /// use sparsefac::{BlackBox, Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Q".parse()?, ["x", "y"])?, Options::new());
    /// let oracle = BlackBox::parse(&ring, "(x - y)*(x^2 + y)", &options)?.oracle(&options)?;
    /// assert_eq!(oracle.pattern().entries(), [(1, 1), (2, 1)]);
    /// let three = ring.parse("3", &options)?;
    /// let values = oracle.evaluate(&[three.clone(), three], &options)?;
    /// assert!(values[0].is_zero() && !values[1].is_zero());
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn oracle(&self, options: &Options) -> Result<FactorOracle> {
        let field = self.ring.field();
        field.run(options, |context| {
            let value_ring = match field.domain() {
                Domain::Integers => Ring::new(&"Q".parse::<Field>()?, self.ring.variables())?,
                _ => self.ring.clone(),
            };
            with_integral!(field, domain => {
                let oracle = blackbox::FactorOracle::new(domain, self.source(domain), &|i| domain.sample(i), context)?;
                let pattern = Pattern::new(blackbox::Pattern { entries: oracle.entries.clone(), exact: false }, context);
                Ok(FactorOracle { ring: self.ring.clone(), value_ring, pattern, oracle: Arc::new(oracle) })
            })
        })
    }
}

/// Evaluates the irreducible factors of a [`BlackBox`], which it keeps. Clones share their data.
#[derive(Clone)]
pub struct FactorOracle {
    ring: Ring,
    value_ring: Ring,
    pattern: Pattern,
    /// A `blackbox::FactorOracle` over the black-box domain of the ring's field.
    oracle: Arc<dyn Any + Send + Sync>,
}

impl FactorOracle {
    /// The factors, in the order of their values.
    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// The value of each factor at `point`, which has one constant for each variable.
    ///
    /// Each factor has one scale for the life of the oracle, which is not that of the normal form.
    /// So over Z the values are constants of the ring with the same variables over Q.
    pub fn evaluate(&self, point: &[Poly], options: &Options) -> Result<Vec<Poly>> {
        self.ring.check_point(point)?;
        with_integral!(self.ring.field(), domain => {
            let oracle: &blackbox::FactorOracle<_> = self.oracle.downcast_ref().expect("it was made for this field");
            let (numerators, denominator) = domain.fractions(point);
            let values = Context::run(options, |context| oracle.evaluate(domain, &numerators, &denominator, context))?;
            values.iter().map(|(above, below)| domain.constant(&self.value_ring, above, below)).collect()
        })
    }
}

impl fmt::Debug for BlackBox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BlackBox").field("ring", &self.ring).finish_non_exhaustive()
    }
}

impl fmt::Debug for FactorOracle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FactorOracle").field("pattern", &self.pattern).finish_non_exhaustive()
    }
}
