//! The way from each coefficient domain to a large enough finite field, and back.
//!
//! A [`ModularAlgorithm`] computes monic polynomials in any finite field that it is given. The
//! domain picks the fields and returns the results to its own coefficients; the algorithm then
//! checks them exactly.

mod chinese_remainder;
mod finite;
mod integers;
mod number_field;

use std::borrow::Cow;

use crate::control::{Context, Random, Result};
use crate::field::{FiniteField, Ring};
use crate::sparse::Poly;
use crate::univariate::{self, Factors};
pub(crate) use finite::product_of_conjugates;
pub(crate) use number_field::InResidueField;

/// A ring with homomorphisms to large finite fields.
pub(crate) trait Reducible: Ring {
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

    /// `f / g` if that is exact, by the quickest means that the ring has.
    fn quotient(
        &self,
        f: &Poly<Self::Elem>,
        g: &Poly<Self::Elem>,
        context: &Context,
    ) -> Result<Option<Poly<Self::Elem>>> {
        f.div_exact(self, g, context)
    }

    /// The gcd of all coefficients of `a` and `b`; 1 in a field.
    fn common_content(&self, _a: &Poly<Self::Elem>, _b: &Poly<Self::Elem>) -> Self::Elem {
        self.one()
    }
}

/// What a term costs in all passes of one prime, from profiles of sparse inputs.
const WORK_PER_TERM: u64 = 2000;

/// What one attempt may use.
pub(crate) struct Effort {
    /// How many attempts have failed. Each starts at other primes.
    pub attempt: u32,
    /// A finite field of this many bits serves as it is: even with a few retries, that is much
    /// quicker than an extension.
    pub tolerable_bits: u32,
    /// A smaller one is extended until it has about this many.
    pub field_bits: u32,
    /// The degree of that extension is coprime to this. For the gcd of a polynomial's degrees, an
    /// irreducible then stays irreducible (von zur Gathen, Theorem 4.A).
    pub coprime_to: u32,
    /// No prime below this divides that degree.
    pub least_prime: u32,
    /// Word primes fall from here, rather than from a fixed place.
    pub prime_ceiling: Option<u64>,
    /// Whether the algorithm gives images of the same polynomials in each field.
    pub repeatable: bool,
    /// Reconstruction gives up after primes of this many bits in all.
    pub coefficient_bits: u64,
    /// About how many word multiplications one prime takes.
    pub work: u64,
}

impl Effort {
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
        Self {
            attempt,
            tolerable_bits: bits_for(f.len() / 64) + 2 * attempt.saturating_sub(1),
            field_bits: bits_for(f.len()) + 3 * attempt,
            coprime_to: 1,
            least_prime: 0,
            prime_ceiling: None,
            repeatable: true,
            coefficient_bits: bits << attempt.min(20),
            work: WORK_PER_TERM * f.len() as u64,
        }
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

    /// A copy that finds the same images as this algorithm, which has found some, on another
    /// thread.
    fn fork(&self) -> Option<Self> {
        None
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
