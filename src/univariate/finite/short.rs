//! Distinct-degree factorization modulo a small prime, on coefficients of 16 bits.
//!
//! Each degree takes one product with the Frobenius matrix and one modulo `f`.
//! Cost: up to `3 n^3 / 2` products, 16 or more in each vector instruction.

use super::refine::refine;
use crate::arith::short_prime::{ShortPrime, ShortResidues, pack, unpack};
use crate::control::{Context, Result};

/// Blocks double up to this many degrees. Low degrees hold most factors, and a gcd costs about four
/// products.
const FIRST_BLOCK: usize = 4;
const LONGEST_BLOCK: usize = 16;

/// Whether this is the quickest way for a polynomial of degree `n`.
///
/// Measured under AVX2 at degrees 4 to 600, against baby and giant steps and Berlekamp's matrix. It
/// needs sums of eight products to fit, and its tables take a step for each element.
#[inline]
pub(super) fn suits(prime: ShortPrime, n: usize) -> bool {
    prime.get() <= (6 * n).min(89) && n <= 220 + 6 * prime.get()
}

/// Moves the factors of the monic squarefree `f` up to the degree `bound` to `parts`. Returns the
/// rest, which may be one irreducible of a lower degree, and `x^p` modulo `f`.
pub(super) fn search(
    prime: ShortPrime,
    f: &[u64],
    bound: usize,
    parts: &mut Vec<(Vec<u64>, usize)>,
    context: &Context,
) -> Result<[Vec<u64>; 2]> {
    let (mut rest, mut found) = (pack(f), Vec::new());
    let ring = ShortResidues::new(prime, &rest, bound > 1 && f.len() > 4, context)?;
    let divide = |g: &Vec<u16>, probe: &Vec<u16>| {
        let common = prime.gcd(probe, g, context)?;
        let cofactor = if common.len() > 1 { prime.quotient(g, &common) } else { g.clone() };
        Ok((common, cofactor))
    };
    let (mut power, mut first, mut block) = (ring.x_to_the_p().to_vec(), 1, FIRST_BLOCK);
    while 2 * first < rest.len() && first <= bound {
        let mut probes: Vec<Vec<u16>> = Vec::with_capacity(block);
        for degree in (first..=bound.min((rest.len() - 1) / 2)).take(block) {
            context.poll_at(degree)?;
            if degree > 1 {
                power = ring.frobenius(&power);
            }
            let difference = ring.minus_x(&power);
            probes.push(match probes.last() {
                Some(earlier) => ring.mul(earlier, &difference),
                None => difference,
            });
        }
        rest = refine(rest, first, &probes, |g| g.len() - 1, divide, &mut found)?;
        (first, block) = (first + probes.len(), LONGEST_BLOCK.min(2 * block));
    }
    parts.extend(found.iter().map(|(g, degree)| (unpack(g), *degree)));
    Ok([unpack(&rest), unpack(ring.x_to_the_p())])
}
