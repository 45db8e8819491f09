//! Images of a polynomial over a number field at primes of degree one.
//!
//! Such a place is a simple root of the modulus modulo a prime. Its local ring is a valuation ring,
//! so a factorization over the field shows in the image. At least one prime in `d` has a place.

use crate::arith::is_prime_word;
use crate::control::{Context, Result};
use crate::field::{Algebraic, NumberField, WordPrime};
use crate::univariate::finite::{Distinct, Splitting, roots_with};
use crate::univariate::integer::image;
use crate::univariate::sieve::{DegreeSieve, good_image};
use crate::univariate::{derivative, evaluate, make_monic, trim};

/// With the full symmetric group, about five images prove irreducibility on average.
const MOST_IMAGES: usize = 12;
/// Up to this dimension, doubles reduce a lattice whose index has grown by 25 bits.
const LONG_STEP_DEGREE: usize = 80;

/// A place, and how the squarefree image factors there.
pub(super) struct Place {
    pub prime: WordPrime,
    pub root: u64,
    pub distinct: Distinct<u64>,
    /// What all the images say.
    pub sieve: DegreeSieve,
}

pub(super) enum Search {
    Irreducible,
    /// An image has a repeated factor, so the polynomial most likely has one.
    Repeated,
    /// The place with the fewest factors, if one was met.
    Open(Option<Box<Place>>),
}

/// Looks at images until they have cost half of `lattice`, the nanoseconds that Belabas's method
/// should take. Without that method to serve, the search for places is cut short.
pub(super) fn search(
    field: &NumberField,
    f: &[Algebraic],
    known_squarefree: bool,
    lattice: Option<u64>,
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Search> {
    let (n, d) = (f.len() - 1, field.degree());
    // The square or the cube of these primes just fits a p-adic digit.
    let ceiling = if d <= LONG_STEP_DEGREE { 1 << 25 } else { 104_031 };
    let primes = (3..ceiling).rev().filter(|&p| is_prime_word(p)).map(WordPrime::new);
    let is_rational = f.iter().all(Algebraic::is_rational);
    // Measured, in nanoseconds: 25 squarings modulo a polynomial, and what follows them.
    let cost =
        |degree: usize| (1500 + 25 * degree.pow(2) + degree.min(160) * degree.pow(2) / 8) as u64;
    let (mut sieve, mut spent, mut images) = (DegreeSieve::new(n), 0, 0);
    let mut best: Option<(WordPrime, u64, Distinct<u64>)> = None;
    'primes: for (tried, prime) in primes.enumerate() {
        context.poll()?;
        let enough = match lattice {
            Some(lattice) => best.is_some() && 2 * spent >= lattice,
            None => tried >= 2 * MOST_IMAGES,
        };
        if enough {
            break;
        }
        spent += cost(d);
        let mut modulus = image(&prime, field.modulus(), context)?;
        if modulus.len() <= d {
            continue;
        }
        make_monic(&prime, &mut modulus);
        let (mut roots, slope) =
            (roots_with(&prime, &modulus, context, splitting)?, derivative(&prime, &modulus));
        roots.retain(|root| evaluate(&prime, &slope, root) != 0);
        for root in roots.into_iter().take(if is_rational { 1 } else { d }) {
            let value = |c| field.reduce(c, &prime).map(|c| evaluate(&prime, &c, &root));
            let Some(mut image) = f.iter().map(value).collect::<Option<Vec<_>>>() else { break };
            trim(&prime, &mut image);
            let keeps_degree = image.len() == f.len();
            let Some(image) = good_image(&prime, image, f.len(), context)? else {
                if keeps_degree && best.is_none() && !known_squarefree {
                    return Ok(Search::Repeated);
                }
                continue;
            };
            let distinct = Distinct::new(&prime, image, false, context)?;
            sieve.restrict(&distinct.parts);
            if sieve.proves_irreducible() {
                return Ok(Search::Irreducible);
            }
            if best.as_ref().is_none_or(|(.., best)| distinct.count() < best.count()) {
                best = Some((prime, root, distinct));
            }
            (spent, images) = (spent + cost(n), images + 1);
            if images == MOST_IMAGES || lattice.is_some_and(|lattice| 2 * spent >= lattice) {
                break 'primes;
            }
        }
    }
    let place = |(prime, root, distinct)| Box::new(Place { prime, root, distinct, sieve });
    Ok(Search::Open(best.map(place)))
}
