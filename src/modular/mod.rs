//! The way from each coefficient domain to a large enough finite field, and back.
//!
//! A [`ModularAlgorithm`] computes monic polynomials in any finite field that it is given. The
//! domain picks the fields and returns the results to its own coefficients; the algorithm then
//! checks them exactly.

mod chinese_remainder;
mod dense;
mod fingerprint;
mod finite;
mod integer_quotient;
mod integers;
mod number_field;
mod screen;
mod simplex;

use std::borrow::Cow;

use crate::arith::{Int, Modulus};
use crate::control::{Context, Random, Result};
use crate::field::{FiniteField, Ring};
use crate::sparse::{Arithmetic, Coefficients, Poly, Quotient};
use crate::univariate::{self, Factors};
pub(crate) use fingerprint::{Fingerprint, Probe};
pub(crate) use finite::product_of_conjugates;
pub(crate) use number_field::InResidueField;

/// A ring with homomorphisms to large finite fields.
pub(crate) trait Reducible: Coefficients {
    /// For a trace.
    fn name(&self) -> String;

    /// The irreducible factors of a dense, nonconstant polynomial, checked exactly.
    fn factor_dense(
        &self,
        f: &[Self::Elem],
        context: &Context,
        random: &mut Random,
    ) -> Result<Factors<Self::Elem>>;

    /// One attempt at `algorithm`; `None` asks for another, with more effort.
    fn solve<A: ModularAlgorithm<Self>>(
        &self,
        algorithm: &mut A,
        effort: &Effort,
        context: &Context,
        random: &mut Random,
    ) -> Result<Option<A::Answer>>;

    /// A gcd of dense polynomials, primitive over Z, and the quotients by it, each empty if it is
    /// not at hand; `None` if the ring has no way of its own.
    #[allow(clippy::type_complexity)]
    fn gcd_dense(
        &self,
        _a: &[Self::Elem],
        _b: &[Self::Elem],
        _: &Context,
    ) -> Result<Option<[Vec<Self::Elem>; 3]>> {
        Ok(None)
    }

    /// `f / g`, by the quickest means that the ring has. It may give up on a quotient of more than
    /// `terms` terms, and tests an image before it spends long on one.
    fn quotient(
        &self,
        f: &Poly<Self::Elem>,
        g: &Poly<Self::Elem>,
        terms: usize,
        context: &Context,
    ) -> Result<Quotient<Self::Elem>> {
        screened_quotient(self, f, g, terms, context)
    }

    /// `f` over the product of `powers`, if the ring has a quicker way than one at a time.
    fn quotient_by_all(
        &self,
        _f: &Poly<Self::Elem>,
        _powers: &[(&Poly<Self::Elem>, u64)],
        _: &Context,
    ) -> Result<Option<Quotient<Self::Elem>>> {
        Ok(None)
    }

    const ARITHMETIC: Arithmetic<Self> =
        Arithmetic { quotient: Self::quotient, quotient_by_all: Self::quotient_by_all };

    /// The bits of the longest of some elements of Z; 0 in other rings.
    fn height(&self, _: &[Self::Elem]) -> u64 {
        0
    }

    fn is_field(&self) -> bool {
        true
    }

    /// The gcd of some elements; 1 in a field.
    fn common_content(&self, _: &mut dyn Iterator<Item = &Self::Elem>) -> Self::Elem {
        self.one()
    }

    /// An element of Z as it is; `None` in other rings.
    fn as_integer(&self, _: &Self::Elem) -> Option<Int> {
        None
    }

    /// An integer multiple of `f`, if this is a number field and `f` is over Q.
    fn integer_multiple(&self, _f: &Poly<Self::Elem>) -> Option<Poly<Int>> {
        None
    }

    /// The images of `elements` modulo one fixed word prime, if the ring has one.
    fn word_residues(&self, _elements: &[Self::Elem]) -> Option<(Modulus, Vec<u64>)> {
        None
    }

    fn prices(&self) -> Prices {
        Prices::OF_WORD_PRIMES
    }
}

fn screened_quotient<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    g: &Poly<D::Elem>,
    terms: usize,
    context: &Context,
) -> Result<Quotient<D::Elem>> {
    f.div_within(ring, g, terms, &|| screen::may_divide(ring, f, g, context), context)
}

/// What work costs in the finite fields that a domain goes to.
#[derive(Clone, Copy)]
pub(crate) struct Prices {
    /// A product there, over one of words in vector lanes.
    pub product: f64,
    /// The logarithm of the order.
    pub bits: f64,
    /// Nanoseconds to reach such a field.
    pub setup: f64,
}

impl Prices {
    const OF_WORD_PRIMES: Self = Self { product: 1.0, bits: 50.0, setup: 300.0 };

    /// Past a word, the Frobenius map takes more products, and none is in vector lanes.
    pub fn is_dear(&self) -> bool {
        self.bits > 64.0
    }
}

/// Attempts in a field that may be too small, before the extension that is several times slower.
const HOPEFUL_ATTEMPTS: u32 = 3;
/// From this degree, a product is quicker by one transform than by the schoolbook.
const TRANSFORM_DEGREE: u32 = 64;
/// What a term costs in all passes of one prime, from profiles of sparse inputs.
const WORK_PER_TERM: u64 = 2000;

/// What one attempt may use.
pub(crate) struct Effort {
    /// How many attempts have failed. Each starts at other primes.
    pub attempt: u32,
    /// A finite field of this many bits serves as it is: even with a few retries, that is much
    /// quicker than an extension.
    pub tolerable_bits: u32,
    /// So does one of this order, where a failure is likely but costs less than an extension would.
    pub hopeful_order: u64,
    /// A smaller one is extended until it has about this many.
    pub field_bits: u32,
    /// The degree of that extension is coprime to this. For the gcd of a polynomial's degrees, an
    /// irreducible then stays irreducible (von zur Gathen, Theorem 4.A).
    pub coprime_to: u32,
    /// No prime below this divides that degree.
    pub least_prime: u32,
    /// Word primes fall from here, rather than from a fixed place.
    pub prime_ceiling: Option<u64>,
    /// Whether Z takes Fourier primes, which suit high degrees and are quick to find, but split
    /// more polynomials.
    pub fourier: bool,
    /// Word primes have roots of unity of this order.
    pub roots_of_unity: u64,
    /// A multiple of the denominator of the monic images, if one is known.
    pub denominator: Option<Int>,
    /// Whether the algorithm gives images of the same polynomials in each field.
    pub repeatable: bool,
    /// Reconstruction gives up after primes of this many bits in all.
    pub coefficient_bits: u64,
    /// About how many word multiplications one prime takes.
    pub work: u64,
}

impl Effort {
    /// Any field serves, and primes are added for as long as it takes.
    pub const IN_PLACE: Self = Self {
        attempt: 0,
        tolerable_bits: 0,
        hopeful_order: u64::MAX,
        field_bits: 0,
        coprime_to: 1,
        least_prime: 0,
        prime_ceiling: None,
        fourier: false,
        roots_of_unity: 1,
        denominator: None,
        repeatable: true,
        coefficient_bits: u64::MAX,
        work: 0,
    };

    /// Lets the first few attempts stay in a field of this order.
    pub fn hope_for(&mut self, order: u64) {
        self.hopeful_order = if self.attempt < HOPEFUL_ATTEMPTS { order } else { u64::MAX };
    }

    /// How long a factor of a polynomial with this many terms may grow before the fixed primes take
    /// the blame: the factors modulo one prime can be exponentially longer than the true ones.
    pub fn most_terms<R: Ring>(&self, ring: &R, terms: usize) -> usize {
        match self.attempt == 0 && ring.characteristic().is_zero() {
            true => terms + 256,
            false => usize::MAX,
        }
    }

    /// The effort for divisors of `f`, whose degrees are given.
    pub fn for_polynomial<R: Ring>(
        ring: &R,
        f: &Poly<R::Elem>,
        degrees: &[u32],
        attempt: u32,
    ) -> Self {
        let total: u64 = degrees.iter().map(|&degree| u64::from(degree)).sum();
        // A point is bad about `total` times in the field, and nodes collide about once in `len`
        // draws; drawing those again is cheap.
        let bits_for = |draws: usize| (draws as u64).max(32 * total).max(1 << 9).ilog2() + 1;
        let bits = 2 * (8 * f.term_bytes(ring) as u64 + total);
        let mut effort = Self {
            attempt,
            tolerable_bits: bits_for(f.len() / 64) + 2 * attempt.saturating_sub(HOPEFUL_ATTEMPTS),
            field_bits: bits_for(f.len()) + 3 * attempt.saturating_sub(1),
            coefficient_bits: bits << attempt.min(20),
            work: WORK_PER_TERM * f.len() as u64,
            ..Self::IN_PLACE
        };
        // But that is a worst case. A random image is bad only a few times in the field, so it is
        // enough that the points of a grid fit well, and that few coefficients vanish at the
        // center.
        let highest = degrees.iter().copied().max().unwrap_or(0);
        effort.fourier = highest >= TRANSFORM_DEGREE;
        // The first primes are fixed, so an input can have them built in.
        if attempt > 0 && ring.characteristic().is_zero() {
            effort.prime_ceiling = Some(screen::prime_ceiling((f.coefficients(), attempt)));
        }
        effort.hope_for((f.len() as u64 / 64).max(2 * u64::from(highest) + 96));
        effort
    }
}

/// What an algorithm found in one field.
pub(crate) enum ModularResult<T, E> {
    /// An answer that needs no coefficients.
    Answer(T),
    /// Images of the polynomials sought, each in one scale: monic, unless the algorithm knows
    /// better.
    Images(Vec<Poly<E>>),
    /// The input degenerates in this field; another will do.
    BadPrime,
    Unlucky,
}

impl<T, E: Clone> ModularResult<T, E> {
    fn map_images<U>(self, convert: impl Fn(&E) -> U) -> ModularResult<T, U> {
        let image =
            |g: &Poly<E>| g.with_coefficients(g.coefficients().iter().map(&convert).collect());
        match self {
            Self::Answer(answer) => ModularResult::Answer(answer),
            Self::Images(images) => ModularResult::Images(images.iter().map(image).collect()),
            Self::BadPrime => ModularResult::BadPrime,
            Self::Unlucky => ModularResult::Unlucky,
        }
    }

    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> ModularResult<U, E> {
        match self {
            Self::Answer(answer) => ModularResult::Answer(convert(answer)),
            Self::Images(images) => ModularResult::Images(images),
            Self::BadPrime => ModularResult::BadPrime,
            Self::Unlucky => ModularResult::Unlucky,
        }
    }
}

pub(crate) trait ModularAlgorithm<D: Ring>: Sized + Send {
    type Answer: Send;
    /// Whether it evaluates, and so may need a finite field extended.
    const NEEDS_POINTS: bool = true;

    /// A copy that finds the same images as this algorithm, which has found some, on another
    /// thread.
    fn fork(&self) -> Option<Self> {
        None
    }

    /// Whether the images so far are scaled so that a long denominator is unlikely.
    fn has_integer_images(&self) -> bool {
        false
    }

    fn in_field<F: FiniteField>(
        &mut self,
        reduction: &dyn Reduction<D::Elem, F>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<Self::Answer, F::Elem>>;

    /// Checks `candidates`, one for each image and in the normal form of a factor. From an
    /// extension, a candidate is the product of its image's conjugates.
    fn accept(
        &mut self,
        candidates: Vec<Poly<D::Elem>>,
        context: &Context,
    ) -> Result<Option<Self::Answer>>;
}

/// A homomorphism from coefficients `E`, or from those without a bad denominator, to a field.
pub(crate) trait Reduction<E: Clone, F: FiniteField>: Sync {
    fn field(&self) -> &F;

    /// The degree of the field over a finite domain.
    fn extension_degree(&self) -> usize {
        1
    }

    fn reduce(&self, c: &E) -> Option<F::Elem>;

    /// The images of `values`, if none is zero.
    fn nonzero(&self, values: &[E]) -> Option<Vec<F::Elem>> {
        let mut images = Vec::with_capacity(values.len());
        for value in values {
            images.push(self.reduce(value).filter(|image| !self.field().is_zero(image))?);
        }
        Some(images)
    }

    /// The image of `f`, if it keeps each term.
    fn poly<'a>(&self, f: &'a Poly<E>) -> Option<Cow<'a, Poly<F::Elem>>> {
        Some(Cow::Owned(f.with_coefficients(self.nonzero(f.coefficients())?)))
    }

    /// The monic image of a dense polynomial, if it keeps its degree.
    fn monic(&self, f: &[E]) -> Option<Vec<F::Elem>> {
        let mut image: Vec<_> = f.iter().map(|c| self.reduce(c)).collect::<Option<_>>()?;
        image.last().filter(|c| !self.field().is_zero(c))?;
        univariate::make_monic(self.field(), &mut image);
        Some(image)
    }
}
