//! Seeded random polynomials for unit tests.

use rand::{Rng, SeedableRng};

use super::Poly;
use crate::arith::Int;
use crate::control::{Context, Random};
use crate::field::Ring;

pub(crate) fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// A nonzero polynomial of up to `terms` terms, with each exponent at most `degree`.
pub(crate) fn random_poly<R: Ring>(
    ring: &R,
    variables: usize,
    terms: usize,
    degree: u32,
    random: &mut Random,
) -> Poly<R::Elem> {
    loop {
        let exponents: Vec<_> =
            (0..terms * variables).map(|_| random.random_range(0..=degree)).collect();
        let mut coefficient = || Int::from(random.random::<i128>() >> random.random_range(50..126));
        let coefficients = (0..terms).map(|_| ring.integer(&coefficient())).collect();
        let poly =
            Poly::from_exponents(ring, variables, &exponents, coefficients, &Context::default());
        match poly.unwrap() {
            poly if poly.is_zero() => {}
            poly => return poly,
        }
    }
}
