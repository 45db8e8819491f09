//! Refutes a divisor before it is tried.
//!
//! A division that fails can first run through exponentially many quotient terms, as for
//! `x1^d + ... + xn^d` over `1 + x1 + ... + xn`. The substitution `xj = t^(2^j mod P)` keeps every
//! divisor a divisor, seldom makes a new one, and needs no large field.

use crate::arith::{Int, is_prime_word, word_primes};
use crate::control::{Context, Result};
use crate::field::{Algebraic, FiniteField, Integers, NumberField, Ring, WordPrime};
use crate::modular::{InResidueField, ModularResult, Reduction};
use crate::sparse::Poly;
use crate::univariate;

/// Primes of which 2 is a primitive root. They are small because they multiply the degree.
const PRIMES: [u64; 2] = [61, 67];
/// A number field is screened at a prime from here on, which a term seldom vanishes at.
const LEAST_PLACE: u64 = 1 << 20;
/// A longer image would cost more memory than a shortcut may.
const LONGEST_IMAGE: u64 = 1 << 22;

/// Whether a failed division of `f` could take longer than [`refutes`].
pub(super) fn is_worthwhile<E: Clone>(f: &Poly<E>) -> bool {
    let degrees = f.degrees().into_iter().map(u64::from);
    let image = PRIMES[1].saturating_mul(degrees.clone().sum());
    let monomials = degrees.fold(1u64, |count, degree| count.saturating_mul(degree + 1));
    image <= LONGEST_IMAGE && monomials > 16 * image.max(f.len() as u64)
}

/// True only if `w` does not divide `f`.
fn refutes<F: FiniteField>(
    field: &F,
    f: &Poly<F::Elem>,
    w: &Poly<F::Elem>,
    context: &Context,
) -> Result<bool> {
    for prime in PRIMES {
        let (f, w) = (image(field, f, prime, context)?, image(field, w, prime, context)?);
        let remainder = if w.is_empty() { f } else { univariate::rem(field, &f, &w, context)? };
        if !remainder.is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}

fn image<F: FiniteField>(
    field: &F,
    f: &Poly<F::Elem>,
    prime: u64,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let weights: Vec<_> = std::iter::successors(Some(2), |weight| Some(2 * weight % prime))
        .take(f.variables())
        .collect();
    let degree: u64 =
        f.degrees().iter().zip(&weights).map(|(&d, weight)| u64::from(d) * weight).sum();
    let mut image = context.filled(degree as usize + 1, field.zero())?;
    for (step, (monomial, c)) in f.terms().enumerate() {
        context.poll_at(step)?;
        let mut power = 0;
        f.layout().for_each_power(monomial, |j, e| power += weights[j] as usize * e as usize);
        image[power] = field.add(&image[power], c);
    }
    univariate::trim(field, &mut image);
    Ok(image)
}

/// A ring over which a division can be screened.
pub(crate) trait Screened: crate::sparse::Coefficients {
    /// True only if `w` does not divide `f`.
    fn refutes(
        &self,
        f: &Poly<Self::Elem>,
        w: &Poly<Self::Elem>,
        context: &Context,
    ) -> Result<bool>;
}

impl<K: FiniteField> Screened for K {
    fn refutes(&self, f: &Poly<K::Elem>, w: &Poly<K::Elem>, context: &Context) -> Result<bool> {
        refutes(self, f, w, context)
    }
}

impl Screened for Integers {
    fn refutes(&self, f: &Poly<Int>, w: &Poly<Int>, context: &Context) -> Result<bool> {
        let field = &WordPrime::new(word_primes().next().expect("a prime below 2^50"));
        let [f, w] = [f, w].map(|g| g.map(field, |c| field.integer(c)));
        refutes(field, &f, &w, context)
    }
}

impl Screened for NumberField {
    fn refutes(&self, f: &Poly<Algebraic>, w: &Poly<Algebraic>, context: &Context) -> Result<bool> {
        let mut primes = (LEAST_PLACE..).filter(|&n| is_prime_word(n));
        let mut division = Division { f, w, context };
        loop {
            let (prime, places) = self.next_prime_deterministic(&mut primes, context)?;
            let found = self.in_residue_fields(&prime, &places, &mut division, context)?;
            if let ModularResult::Answer(refuted) = found {
                return Ok(refuted);
            }
        }
    }
}

struct Division<'a> {
    f: &'a Poly<Algebraic>,
    w: &'a Poly<Algebraic>,
    context: &'a Context,
}

impl InResidueField for Division<'_> {
    type Answer = bool;

    fn run<F: FiniteField>(
        &mut self,
        place: &dyn Reduction<Algebraic, F>,
    ) -> Result<ModularResult<bool, F::Elem>> {
        Ok(match (place.poly(self.f), place.poly(self.w)) {
            (Some(f), Some(w)) => {
                ModularResult::Answer(refutes(place.field(), &f, &w, self.context)?)
            }
            _ => ModularResult::BadPrime,
        })
    }
}
