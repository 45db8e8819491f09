//! Doubts a divisor before a long division pays for it.
//!
//! Both polynomials are taken to one variable, at a random point of a large finite field; over Z
//! and number fields, modulo a fresh prime. The randomness comes from the divisor itself, so no
//! fixed prime or point can be built into an input. A remainder there is a proof.
//! Cost: a pass over the terms, and the powers of `x` modulo the divisor's image.

use std::hash::{BuildHasher, Hash};

use rand::{Rng, SeedableRng};
use rustc_hash::FxBuildHasher;

use super::{Effort, ModularAlgorithm, ModularResult, Reducible, Reduction};
use crate::control::{Context, Random, Result};
use crate::exponents::scrambled;
use crate::field::{FiniteField, Ring};
use crate::sparse::Poly;
use crate::univariate;

/// A divisor of higher degree in each of its variables leaves a quotient too few to grow in.
const MOST_DEGREE: u32 = 1 << 16;
/// A false divisor passes with a chance of about its degree in 2^this.
const FIELD_BITS: u32 = 14;

/// False only if `g` does not divide `f`.
pub(super) fn may_divide<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    g: &Poly<D::Elem>,
    context: &Context,
) -> Result<bool> {
    let degrees = g.degrees();
    let variables = (0..degrees.len()).filter(|&j| (1..=MOST_DEGREE).contains(&degrees[j]));
    let Some(main) = variables.min_by_key(|&j| degrees[j]) else { return Ok(true) };
    let random = &mut Random::seed_from_u64(digest((g.packed(), g.coefficients(), f.len())));
    let bits = FIELD_BITS + g.total_degree().ilog2().min(f.len().ilog2());
    let effort = Effort {
        tolerable_bits: bits,
        field_bits: bits,
        prime_ceiling: Some(prime_ceiling(random.random::<u64>())),
        ..Effort::IN_PLACE
    };
    let passes = ring.solve(&mut Screen { pair: [f, g], main }, &effort, context, random)?;
    context.note(|| format!("a long quotient; an image divides: {}", passes != Some(false)));
    Ok(passes != Some(false))
}

/// A place among the word primes that depends on all of `value`.
pub(super) fn prime_ceiling(value: impl Hash) -> u64 {
    (1 << 49) + scrambled(digest(value)) % (1 << 49)
}

fn digest(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

struct Screen<'a, E> {
    pair: [&'a Poly<E>; 2],
    main: usize,
}

impl<D: Ring> ModularAlgorithm<D> for Screen<'_, D::Elem> {
    type Answer = bool;

    fn in_field<F: FiniteField>(
        &mut self,
        reduction: &dyn Reduction<D::Elem, F>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<bool, F::Elem>> {
        let [Some(f), Some(g)] = self.pair.map(|f| reduction.poly(f)) else {
            return Ok(ModularResult::BadPrime);
        };
        image_divides(reduction.field(), &f, &g, self.main, context, random)
            .map(ModularResult::Answer)
    }

    fn accept(&mut self, _: Vec<Poly<D::Elem>>, _: &Context) -> Result<Option<bool>> {
        Ok(None)
    }
}

fn image_divides<F: FiniteField>(
    field: &F,
    f: &Poly<F::Elem>,
    g: &Poly<F::Elem>,
    main: usize,
    context: &Context,
    random: &mut Random,
) -> Result<bool> {
    let point: Vec<_> = (0..f.variables()).map(|_| field.random_nonzero(random)).collect();
    let modulus = g.univariate_image(field, main, &point, context)?;
    if modulus.len() < 2 {
        return Ok(true);
    }
    let others: Vec<_> = point.into_iter().enumerate().filter(|(j, _)| *j != main).collect();
    let mut values = f.coefficients().to_vec();
    f.scale_by_monomials(field, &mut values, &others, &f.degrees(), context)?;
    let mut terms: Vec<_> = f.exponents_of(main).map(|e| e as usize).zip(values).collect();
    terms.sort_unstable_by_key(|(exponent, _)| std::cmp::Reverse(*exponent));
    // Horner's rule, on blocks of exponents, with repeated squaring across the gaps.
    let block = (2 * modulus.len()).max(256);
    let reduced = |a: &[F::Elem], b: &[F::Elem]| {
        univariate::rem(field, &univariate::mul(field, a, b, context)?, &modulus, context)
    };
    let mut shift = field.zeros(block + 1);
    shift[block] = field.one();
    let mut squares = vec![univariate::rem(field, &shift, &modulus, context)?];
    let (mut rest, mut place) = (Vec::new(), terms[0].0 / block);
    for run in terms.chunk_by(|a, b| a.0 / block == b.0 / block) {
        let gap = std::mem::replace(&mut place, run[0].0 / block) - place;
        for bit in 0..(usize::BITS - gap.leading_zeros()) as usize {
            if bit == squares.len() {
                squares.push(reduced(&squares[bit - 1], &squares[bit - 1])?);
            }
            if gap >> bit & 1 == 1 {
                rest = reduced(&rest, &squares[bit])?;
            }
        }
        rest.resize(block, field.zero());
        run.iter().for_each(|(e, c)| rest[e % block] = field.add(&rest[e % block], c));
        univariate::trim(field, &mut rest);
        rest = univariate::rem(field, &rest, &modulus, context)?;
    }
    // A power of `x` may be left out, and the image of `g` may have the root 0.
    Ok(rest.is_empty() || place > 0 && field.is_zero(&modulus[0]))
}
