//! Counts the absolute factors of an irreducible polynomial over a finite field.
//!
//! A smooth point lies on one of them, so their number `r` divides its degree. An extension of
//! degree `e` splits the polynomial into `gcd(r, e)` factors.

use num_integer::Integer;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::support::vertex_gcd;
use crate::arith::{Arrange, Int, prime_divisors};
use crate::control::{Context, Random, Result};
use crate::field::FiniteField;
use crate::sparse::Poly;
use crate::univariate;

/// A line through an absolutely irreducible hypersurface fails to show it at most about half of
/// the time, and costs a small part of a factorization over an extension.
const LINES: usize = 6;
/// Above this degree, factoring an image takes longer than deflation takes on a whole polynomial.
const LINE_DEGREE: u64 = 256;

/// The number of absolute factors of the irreducible `f`. `split` counts its factors over the
/// extension of a given degree.
pub(crate) fn count_conjugates<F: FiniteField>(
    field: &F,
    f: &Poly<F::Elem>,
    split: &mut dyn FnMut(u64) -> Result<u64>,
    context: &Context,
    random: &mut Random,
) -> Result<u64> {
    let bound = bound_by_smooth_points(field, f, context, random)?;
    let mut count = 1;
    for prime in prime_divisors(bound) {
        let mut part = 1;
        while bound.is_multiple_of(part * prime) && split(part * prime)? == part * prime {
            part *= prime;
        }
        count *= part;
    }
    Ok(count)
}

fn bound_by_smooth_points<F: FiniteField>(
    field: &F,
    f: &Poly<F::Elem>,
    context: &Context,
    random: &mut Random,
) -> Result<u64> {
    let (mut bound, degrees) = (vertex_gcd(f), f.degrees());
    let highest = prime_divisors(bound).into_iter().fold(LINE_DEGREE, u64::max);
    let usable = |&j: &usize| (1..=highest).contains(&degrees[j].into());
    let mut variables: Vec<_> = (0..degrees.len()).filter(usable).collect();
    variables.arrange_by_key(|&j| degrees[j]);
    // The first variable is the cheapest, but `f` may be inseparable in it.
    for variable in variables.iter().take(LINES / 2).cycle().take(LINES) {
        if bound == 1 {
            break;
        }
        let point: Vec<_> = degrees.iter().map(|_| field.random(random)).collect();
        let image = f.univariate_image(field, *variable, &point, context)?;
        if image.len() > 1 {
            let factors = univariate::factor(field, &image, context, random)?;
            let simple = factors.iter().filter(|(_, multiplicity)| *multiplicity == 1);
            bound = simple.fold(bound, |bound, (g, _)| bound.gcd(&(g.len() as u64 - 1)));
        }
    }
    Ok(bound)
}

/// A monic irreducible polynomial with small coordinates, which depends on nothing but its field
/// and its degree.
pub(crate) fn irreducible_of_degree<F: FiniteField>(
    field: &F,
    degree: usize,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let mut digits = ChaCha8Rng::seed_from_u64(0);
    for tried in 0.. {
        // About one polynomial in `degree` is irreducible, unless its coordinates are too few.
        let height = 2 + tried / (4 * degree as u64);
        let mut coefficient = || {
            let coordinate = |_| Int::from(digits.random_range(0..height));
            field.element(&(0..field.degree()).map(coordinate).collect::<Vec<_>>())
        };
        let f: Vec<_> = (0..degree).map(|_| coefficient()).chain([field.one()]).collect();
        context.poll()?;
        if univariate::is_irreducible(field, &f, context)? {
            return Ok(f);
        }
    }
    unreachable!("each degree has an irreducible polynomial")
}
