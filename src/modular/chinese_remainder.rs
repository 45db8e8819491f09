//! The return from residues modulo word primes to rational coordinates.
//!
//! Images are monic, so their coefficients are fractions. After each prime they are reconstructed
//! over one denominator, and the algorithm checks them: no coefficient bound is waited for.

use std::sync::{Mutex, PoisonError};

use rand::SeedableRng;

use super::{Effort, ModularAlgorithm, ModularResult};
use crate::arith::{Crt, Int, is_prime_word, transform_primes, word_primes};
use crate::control::{Context, Phase, Random, Result};
use crate::field::{Ring, WordPrime};
use crate::sparse::Poly;

/// Z or a number field: a ring whose elements have [`width`](Self::width) rational coordinates.
pub(super) trait Modular: Ring {
    fn width(&self) -> usize;

    /// The element with these integer coordinates.
    fn with_coordinates(&self, coordinates: &[Int]) -> Self::Elem;

    /// Runs `algorithm` modulo the next suitable of `primes`, and gives that prime. Each term of an
    /// image has the coordinates of its coefficient.
    fn modulo_next<A: ModularAlgorithm<Self>>(
        &self,
        algorithm: &mut A,
        primes: &mut dyn Iterator<Item = u64>,
        repeatable: bool,
        context: &Context,
        random: &mut Random,
    ) -> Result<Modulo<A::Answer>>;
}

/// A prime, and what an algorithm found modulo it.
pub(super) type Modulo<T> = (WordPrime, ModularResult<T, Coordinates>);
pub(crate) type Coordinates = smallvec::SmallVec<[u64; 2]>;

/// A residue this many bits shorter than the modulus is seldom so by chance.
const SURE_BITS: u64 = 8;
/// Attempts start this many primes apart, so no bad prime meets every attempt.
const PRIMES_APART: usize = 7;
/// A denominator of a word is found as quickly as the residues are read.
const QUICK_DENOMINATOR_BITS: u64 = 64;

pub(super) fn solve<D: Modular, A: ModularAlgorithm<D>>(
    ring: &D,
    algorithm: &mut A,
    effort: &Effort,
    context: &Context,
    random: &mut Random,
) -> Result<Option<A::Answer>> {
    let mut primes: Box<dyn Iterator<Item = u64> + Send> = match effort.prime_ceiling {
        Some(ceiling) => Box::new((0..ceiling).rev().filter(|&n| is_prime_word(n))),
        None if effort.roots_of_unity > 1 => {
            let order = effort.roots_of_unity;
            let candidates = (0..(1 << 50) / order - 1).rev().map(move |k| k * order + 1);
            Box::new(
                candidates
                    .filter(|&n| is_prime_word(n))
                    .skip(PRIMES_APART * effort.attempt as usize),
            )
        }
        // A number field has more residue fields at primes of all classes.
        None if effort.fourier && ring.width() == 1 => Box::new(transform_primes()),
        None => Box::new(word_primes().skip(PRIMES_APART * effort.attempt as usize)),
    };
    let mut known: Vec<(Poly<Coordinates>, Crt)> = Vec::new();
    let (mut used, mut next_try, mut next_search, mut ready) = (0, 1, 1, Vec::new());
    loop {
        // Two primes often suffice, so a second thread starts only after them.
        if ready.is_empty() && used >= 2 {
            ready = in_parallel(ring, algorithm, &mut primes, effort.work, context, random)?;
        }
        let (prime, found) = match ready.pop() {
            Some(result) => result,
            None => ring.modulo_next(algorithm, &mut primes, effort.repeatable, context, random)?,
        };
        let images = match found {
            ModularResult::Answer(answer) => return Ok(Some(answer)),
            ModularResult::Images(images) => images,
            ModularResult::BadPrime => {
                context.note(|| "the input degenerates modulo this prime");
                continue;
            }
            ModularResult::Unlucky => return Ok(None),
        };
        if used == 0 {
            known = images.iter().map(|g| (g.clone(), Crt::new(g.len() * ring.width()))).collect();
        }
        let same_support = |((g, _), h): (&(Poly<_>, _), &Poly<_>)| g.compare_monomials(h).is_eq();
        if known.len() != images.len() || !known.iter().zip(&images).all(same_support) {
            context.note(|| "two primes gave different monomials");
            return Ok(None);
        }
        for ((_, crt), image) in known.iter_mut().zip(&images) {
            crt.push(prime.modulus(), &image.coefficients().concat());
        }
        used += 1;
        context.report(Phase::Reconstruct, used, 0)?;
        // Long reconstructions are tried at intervals that keep their total cost that of a few.
        if used == next_try {
            next_try += 1 + used / 16;
            let mut bits = QUICK_DENOMINATOR_BITS;
            if used >= next_search {
                let pause = match algorithm.has_integer_images() {
                    true => used,
                    false => primes_between_searches(used, effort.work),
                };
                (bits, next_search) = (u64::MAX, used + pause);
            }
            let denominator = effort.denominator.as_ref();
            let candidates = known
                .iter()
                .map(|(support, crt)| reconstruct(ring, support, crt, denominator, bits));
            if let Some(candidates) = candidates.collect()
                && let Some(answer) = algorithm.accept(candidates, context)?
            {
                return Ok(Some(answer));
            }
        }
        let bits = known.first().map_or(u64::MAX, |(_, crt)| crt.modulus().bits());
        if !effort.repeatable || bits / ring.width() as u64 > effort.coefficient_bits {
            context.note(|| format!("no reconstruction from {bits} bits passed the check"));
            return Ok(None);
        }
    }
}

/// Balances the failed searches for a long denominator against the primes taken in vain. Times are
/// nanoseconds, from profiles. Where the `work` of a prime is unknown, no search is put off.
fn primes_between_searches(used: usize, work: u64) -> usize {
    let (search, prime) = (300 * used + used * used, 5000 + work as usize / 4);
    if work == 0 { 0 } else { (used * search / prime).isqrt().min(used / 4) }
}

/// The results for one more prime on each thread; none if there is only one.
fn in_parallel<D: Modular, A: ModularAlgorithm<D>>(
    ring: &D,
    algorithm: &A,
    primes: &mut (dyn Iterator<Item = u64> + Send),
    work: u64,
    context: &Context,
    random: &mut Random,
) -> Result<Vec<Modulo<A::Answer>>> {
    let threads = Some(context.threads_for(work)).filter(|&threads| threads > 1).unwrap_or(0);
    let mut forks: Vec<_> =
        (0..threads).map_while(|_| Some((algorithm.fork()?, Random::from_rng(random)))).collect();
    let primes = Mutex::new(primes);
    context.map_mut(&mut forks, work, |(algorithm, random)| {
        let mut shared =
            std::iter::from_fn(|| primes.lock().unwrap_or_else(PoisonError::into_inner).next());
        ring.modulo_next(algorithm, &mut shared, true, context, random)
    })
}

fn reconstruct<D: Modular>(
    ring: &D,
    support: &Poly<Coordinates>,
    crt: &Crt,
    denominator: Option<&Int>,
    denominator_bits: u64,
) -> Option<Poly<D::Elem>> {
    // A known denominator need not be found, which takes as many primes again.
    let (count, modulus) = (support.len() * ring.width(), crt.modulus());
    let cleared = denominator.filter(|d| d.bits() > SURE_BITS).and_then(|denominator| {
        let times = |index: usize| {
            let product = (&crt.value(index) * denominator).div_mod(modulus).1;
            let short = [&product - modulus, product].into_iter().min_by_key(Int::bits);
            short.filter(|short| short.bits() + SURE_BITS < modulus.bits())
        };
        (0..count).rev().map(times).collect::<Option<Vec<_>>>()
    });
    let numerators = match cleared {
        Some(reversed) => reversed.into_iter().rev().collect(),
        None => crt.fractions(denominator_bits)?.0,
    };
    let coefficients: Vec<_> =
        numerators.chunks(ring.width()).map(|c| ring.with_coordinates(c)).collect();
    let whole = coefficients.iter().all(|c| !ring.is_zero(c));
    whole.then(|| support.with_coefficients(coefficients).normalized(ring))
}
