//! Puts questions to a black box over any domain, and repeats them until the chance of a wrong
//! answer is small enough.

use rand::{Rng, SeedableRng};

use super::query::{Answer, Query, Responder};
use super::source::{MAX_DEGREE, View};
use crate::control::{Context, Error, ErrorKind, Method, Random, Result};
use crate::engine::Specialization;
use crate::field::FiniteField;
use crate::modular::{Effort, ModularAlgorithm, ModularResult, Reducible, Reduction};
use crate::sparse::{Poly, Powers};

/// Bad primes in a row that show a divisor to be zero.
const BAD_PRIMES: usize = 32;
/// Attempts at one question before the box takes the blame; each has 8 times the field.
pub(super) const ATTEMPTS: u32 = 12;
/// A random prime divides a coefficient of 2^24 bits with probability below 2^-20: it has 2^19
/// prime factors above 2^49, and a prime there is hit through a gap shorter than 2^10.
const BITS_PER_PRIME: f64 = 20.0;
/// Bits that an answer keeps in hand, as it may rest on several questions.
pub(super) const SPARE_BITS: u32 = 8;
/// The longest coefficient that the bounds assume.
const COEFFICIENT_BITS: u64 = 1 << 24;
/// The longest coefficient of a callback. Values that disagree from prime to prime look like long
/// coefficients; this many bits take about a second to rule out.
const CALLBACK_COEFFICIENT_BITS: u64 = 1 << 15;

/// An answer, and the field in which it was found.
pub(super) struct Reply<E> {
    pub answer: Answer,
    /// What a question for polynomials found, already checked.
    pub polynomials: Powers<E>,
    pub order_bits: f64,
    pub extension_degree: usize,
}

/// The Monte Carlo algorithms on boxes over one domain, and their random bits.
pub(super) struct MonteCarlo<'a, D> {
    pub ring: &'a D,
    pub context: &'a Context,
    pub random: Random,
    /// The total degree of the source, once it is known.
    degree: u64,
    /// How often planes were started on. Each start could end in a wrong pattern, so each is
    /// allowed half the error of the one before.
    pub starts: u32,
}

impl<'a, D: Reducible> MonteCarlo<'a, D> {
    pub fn new(ring: &'a D, context: &'a Context) -> Result<Self> {
        if context.method() == Method::Deterministic {
            let message =
                "irreducibility tests, patterns and black boxes have no deterministic method";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(Self { ring, context, random: context.unpredictable_random()?, degree: 0, starts: 0 })
    }

    /// Starts on a box whose total degree is known.
    pub fn with_degree(self, degree: u64) -> Self {
        Self { degree, ..self }
    }

    /// How many primes may go by before the values of `view` must have come back as fractions.
    fn most_primes(&self, view: &View<D::Elem>) -> u64 {
        let coordinates = view.restriction.iter().flat_map(|restriction| {
            restriction.directions.iter().flatten().chain(&restriction.origin)
        });
        let point_bits = coordinates.map(|c| 8 * self.ring.bytes(c) as u64).max().unwrap_or(0);
        let own =
            if view.source.is_callback() { CALLBACK_COEFFICIENT_BITS } else { COEFFICIENT_BITS };
        2 * (own + self.degree * point_bits) / 48
    }

    /// The degree that a box is assumed not to exceed.
    pub fn assumed_degree(&self, view: &View<D::Elem>) -> Result<u64> {
        let prime =
            self.ring.characteristic().to_u64().filter(|&p| p > 0 && view.source.is_callback());
        let most = prime.map_or(u64::from(u32::MAX), |p| p.isqrt().min(p / 64));
        match view.source.bound {
            None if most > 0 => Ok(most.min(MAX_DEGREE)),
            Some(bound) if bound <= most && most > 0 => Ok(bound),
            _ if prime.is_some() => Err(Error::new(
                ErrorKind::Unsupported,
                "the field is too small for a callback of this degree: p must be at least the \
                 square of the degree, and 64 times the degree",
            )),
            _ => Err(Error::limit("the degree of the black box may pass the limit of 2^32 - 1")),
        }
    }

    /// The effort of attempt number `attempt`, with fields of at least `bits` bits.
    pub fn effort(&mut self, view: &View<D::Elem>, bits: u32, attempt: u32) -> Result<Effort> {
        let bound = self.assumed_degree(view)?.max(1);
        let needed = bits.max(bound.ilog2() + bound.min(MAX_DEGREE).ilog2() + 9);
        let field_bits = if view.source.is_callback() { 0 } else { needed + 3 * attempt };
        Ok(Effort {
            attempt,
            tolerable_bits: field_bits,
            field_bits,
            prime_ceiling: Some(self.random.random_range(1 << 49..1 << 50)),
            ..Effort::IN_PLACE
        })
    }

    pub fn ask_once(
        &mut self,
        view: &View<D::Elem>,
        query: Query,
        specialization: Option<Specialization<D::Elem>>,
        effort: &Effort,
    ) -> Result<Option<Reply<D::Elem>>> {
        let (ring, context) = (self.ring, self.context);
        let monte_carlo = MonteCarlo { random: Random::from_rng(&mut self.random), ..*self };
        let primes_left = self.most_primes(view);
        let mut job = ModularQuery {
            monte_carlo,
            view,
            query,
            specialization,
            attempt: effort.attempt,
            bad_primes: 0,
            primes_left,
        };
        ring.solve(&mut job, effort, context, &mut self.random)
    }

    /// Asks until the luck holds.
    pub fn ask<'q>(
        &mut self,
        view: &View<D::Elem>,
        query: impl Fn() -> Query<'q>,
    ) -> Result<Reply<D::Elem>> {
        for attempt in 0..ATTEMPTS {
            let effort = self.effort(view, 0, attempt)?;
            if let Some(reply) = self.ask_once(view, query(), None, &effort)? {
                return Ok(reply);
            }
            self.context.note(|| "declined or unlucky points: again, in a larger field");
        }
        Err(misbehaved())
    }

    /// Repeats a question whose error is one-sided while `accept` wants more, and until all its
    /// answers together are wrong with less than the caller's probability.
    fn repeat<'q>(
        &mut self,
        view: &View<D::Elem>,
        query: impl Fn() -> Query<'q>,
        mut accept: impl FnMut(Answer) -> bool,
    ) -> Result<bool> {
        let bound = self.assumed_degree(view)?.max(1) as f64;
        let mut bits = 0.0;
        while bits < f64::from(self.context.error_bits().saturating_add(SPARE_BITS)) {
            let reply = self.ask(view, &query)?;
            if !accept(reply.answer) {
                return Ok(false);
            }
            // Schwartz–Zippel, times 2 for an early stop and 4 for declined points.
            let by_points = reply.order_bits - bound.log2() - 3.0;
            let has_primes = self.ring.characteristic().is_zero();
            bits += if has_primes { by_points.min(BITS_PER_PRIME) - 1.0 } else { by_points };
        }
        Ok(true)
    }

    /// The total degree of a whole box. Zero, and a box above its bound, are errors.
    pub fn total_degree(&mut self, view: &View<D::Elem>) -> Result<u64> {
        if let Some(degree) = view.source.known_degree() {
            return Ok(degree);
        }
        let most = self.assumed_degree(view)?.min(MAX_DEGREE);
        let step = self.context.step("total degree", || format!("on random lines, up to {most}"));
        let mut highest = None;
        let fits = self.repeat(
            view,
            || Query::TotalDegree(most),
            |answer| match answer {
                Answer::Degree(degree) => {
                    highest = highest.max(degree);
                    true
                }
                _ => false,
            },
        )?;
        self.degree = highest.unwrap_or(0);
        step.end(|| if fits { self.degree.to_string() } else { "higher".to_owned() });
        match (fits, view.source.is_callback()) {
            (true, _) => highest
                .ok_or_else(|| Error::new(ErrorKind::InvalidArgument, "zero has no factorization")),
            (false, true) => Err(Error::new(
                ErrorKind::BlackBox,
                format!("the callback's values fit no polynomial of total degree at most {most}"),
            )),
            (false, false) => {
                Err(Error::limit("the black box passes the limit of 2^14 on total degree"))
            }
        }
    }

    fn is_constant(&mut self, view: &View<D::Elem>, one: bool) -> Result<bool> {
        self.repeat(view, || Query::IsConstant { one }, |answer| matches!(answer, Answer::Yes))
    }

    /// A constant multiple of a box in one or two variables, unless it is zero.
    pub fn dense(&mut self, view: &View<D::Elem>, degree: usize) -> Result<Option<Poly<D::Elem>>> {
        Ok(self.ask(view, || Query::Dense(degree))?.polynomials.pop().map(|(image, _)| image))
    }
}

pub(super) fn misbehaved() -> Error {
    Error::new(
        ErrorKind::BlackBox,
        "the black box declines too many points, or its values are not those of one polynomial \
         with coefficients within the limit",
    )
}

struct ModularQuery<'a, 'q, D: Reducible> {
    monte_carlo: MonteCarlo<'a, D>,
    view: &'a View<'a, D::Elem>,
    query: Query<'q>,
    specialization: Option<Specialization<D::Elem>>,
    attempt: u32,
    bad_primes: usize,
    primes_left: u64,
}

impl<D: Reducible> ModularAlgorithm<D> for ModularQuery<'_, '_, D> {
    type Answer = Reply<D::Elem>;

    fn in_field<F: FiniteField>(
        &mut self,
        reduction: &dyn Reduction<D::Elem, F>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<Self::Answer, F::Elem>> {
        self.primes_left = self.primes_left.checked_sub(1).ok_or_else(misbehaved)?;
        let field = reduction.field();
        let specialization =
            self.specialization.as_ref().map(|specialization| specialization.reduce(reduction));
        let Some(mut reduced) =
            self.view.reduce(reduction).filter(|_| !matches!(specialization, Some(None)))
        else {
            return Ok(ModularResult::BadPrime);
        };
        if reduced.divides_by_zero(field, self.view.source.variables, context)? {
            self.bad_primes += 1;
            if self.bad_primes < BAD_PRIMES && self.monte_carlo.ring.characteristic().is_zero() {
                return Ok(ModularResult::BadPrime);
            }
            return Err(Error::new(ErrorKind::Parse, "the expression divides by zero"));
        }
        let responder = Responder {
            field,
            variables: self.view.variables(),
            attempt: self.attempt,
            context,
            random,
        };
        let found = responder.answer(&mut reduced, &mut self.query, specialization.flatten())?;
        let order = field.order();
        Ok(found.map(|answer| Reply {
            answer,
            polynomials: Vec::new(),
            order_bits: order
                .to_u64()
                .map_or((order.bits() - 1) as f64, |order| (order as f64).log2()),
            extension_degree: reduction.extension_degree(),
        }))
    }

    fn accept(
        &mut self,
        candidates: Vec<Poly<D::Elem>>,
        _: &Context,
    ) -> Result<Option<Self::Answer>> {
        let (ring, monte_carlo) = (self.monte_carlo.ring, &mut self.monte_carlo);
        let mut found = Powers::new();
        let right = match &self.query {
            Query::Factors { groups, total, .. } => {
                let power = ring.characteristic().to_u64().map_or(1, |p| p.pow(self.view.roots));
                let mut left = Some(*total);
                for (g, group) in candidates.into_iter().zip(groups.iter().flatten()) {
                    if found.iter().all(|(known, _)| *known != g) {
                        left = left.and_then(|left| {
                            left.checked_sub(g.total_degree() * u64::from(group.multiplicity))
                        });
                        found.push((g, u64::from(group.multiplicity) * power));
                    }
                }
                let Some(left) = left else { return Ok(None) };
                let rest = monte_carlo.ask(&self.view.over(&found), || Query::TotalDegree(left))?;
                matches!(rest.answer, Answer::Degree(_))
            }
            Query::Value => {
                found.extend(candidates.into_iter().map(|fraction| (fraction, 1)));
                let [denominator, numerator] = found[0].0.coefficients() else { return Ok(None) };
                let divisor =
                    vec![(Poly::constant(ring, self.view.variables(), numerator.clone()), 1)];
                let view = View { scale: Some(denominator.clone()), ..self.view.over(&divisor) };
                monte_carlo.is_constant(&view, true)?
            }
            _ => {
                found.extend(candidates.into_iter().map(|image| (image, 1)));
                monte_carlo.is_constant(&self.view.over(&found), false)?
            }
        };
        Ok(right.then_some(Reply {
            answer: Answer::Yes,
            polynomials: found,
            order_bits: 0.0,
            extension_degree: 1,
        }))
    }
}
