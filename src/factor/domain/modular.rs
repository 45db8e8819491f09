//! The return from residues modulo word primes to rational coordinates.
//!
//! Images are monic, so their coefficients are fractions. After each prime they are reconstructed
//! over one denominator, and the job checks them: no coefficient bound is waited for.

use std::sync::Mutex;

use rand::SeedableRng;

use super::{Effort, Found, Job};
use crate::arith::{Crt, Int, common_denominator, is_prime_word, word_primes};
use crate::control::{Context, Phase, Random, Result};
use crate::field::{Ring, WordPrime};
use crate::sparse::Poly;

/// Z or a number field: a ring whose elements have [`width`](Self::width) rational coordinates.
pub(super) trait Modular: Ring {
    fn width(&self) -> usize;

    /// The element with these integer coordinates.
    fn with_coordinates(&self, coordinates: &[Int]) -> Self::Elem;

    /// Runs `job` modulo the next suitable of `primes`, and gives that prime. Each term of an image
    /// has the coordinates of its coefficient.
    fn modulo_next<J: Job<Self>>(
        &self,
        job: &mut J,
        primes: &mut dyn Iterator<Item = u64>,
        repeatable: bool,
        context: &Context,
        random: &mut Random,
    ) -> Result<Modulo<J::Answer>>;
}

/// A prime, and what a job found modulo it.
pub(super) type Modulo<T> = (WordPrime, Found<T, Coordinates>);
pub(super) type Coordinates = smallvec::SmallVec<[u64; 2]>;

/// Attempts start this many primes apart, so no bad prime meets every attempt.
const PRIMES_APART: usize = 7;

pub(super) fn solve<D: Modular, J: Job<D>>(
    ring: &D,
    job: &mut J,
    effort: &Effort,
    context: &Context,
    random: &mut Random,
) -> Result<Option<J::Answer>> {
    let mut primes: Box<dyn Iterator<Item = u64> + Send> = match effort.prime_ceiling {
        Some(ceiling) => Box::new((0..ceiling).rev().filter(|&n| is_prime_word(n))),
        None => Box::new(word_primes().skip(PRIMES_APART * effort.attempt as usize)),
    };
    let mut known: Vec<(Poly<Coordinates>, Crt)> = Vec::new();
    let (mut used, mut next_try, mut ready) = (0, 1, Vec::new());
    loop {
        // Two primes often suffice, so a second thread starts only after them.
        if ready.is_empty() && used >= 2 {
            ready = in_parallel(ring, job, &mut primes, effort.work, context, random)?;
        }
        let (prime, found) = match ready.pop() {
            Some(result) => result,
            None => ring.modulo_next(job, &mut primes, effort.repeatable, context, random)?,
        };
        let images = match found {
            Found::Answer(answer) => return Ok(Some(answer)),
            Found::Images(images) => images,
            Found::BadPrime => continue,
            Found::Unlucky => return Ok(None),
        };
        if used == 0 {
            known = images.iter().map(|g| (g.clone(), Crt::new(g.len() * ring.width()))).collect();
        }
        let same_support = |((g, _), h): (&(Poly<_>, _), &Poly<_>)| g.compare_monomials(h).is_eq();
        if known.len() != images.len() || !known.iter().zip(&images).all(same_support) {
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
            let candidates = known.iter().map(|(support, crt)| reconstruct(ring, support, crt));
            if let Some(candidates) = candidates.collect()
                && let Some(answer) = job.accept(candidates, context)?
            {
                return Ok(Some(answer));
            }
        }
        let bits = known.first().map_or(u64::MAX, |(_, crt)| crt.modulus().bits());
        if !effort.repeatable || bits / ring.width() as u64 > effort.coefficient_bits {
            return Ok(None);
        }
    }
}

/// The results for one more prime on each thread; none if there is only one.
fn in_parallel<D: Modular, J: Job<D>>(
    ring: &D,
    job: &J,
    primes: &mut (dyn Iterator<Item = u64> + Send),
    work: u64,
    context: &Context,
    random: &mut Random,
) -> Result<Vec<Modulo<J::Answer>>> {
    let threads = Some(context.threads_for(work)).filter(|&threads| threads > 1).unwrap_or(0);
    let mut forks: Vec<_> =
        (0..threads).map_while(|_| Some((job.fork()?, Random::from_rng(random)))).collect();
    let primes = Mutex::new(primes);
    context.map_mut(&mut forks, work, |(job, random)| {
        let mut shared = std::iter::from_fn(|| primes.lock().ok()?.next());
        ring.modulo_next(job, &mut shared, true, context, random)
    })
}

fn reconstruct<D: Modular>(
    ring: &D,
    support: &Poly<Coordinates>,
    crt: &Crt,
) -> Option<Poly<D::Elem>> {
    let (numerators, _) = common_denominator(&crt.symmetric(), crt.modulus())?;
    let coefficients: Vec<_> =
        numerators.chunks(ring.width()).map(|c| ring.with_coordinates(c)).collect();
    let whole = coefficients.iter().all(|c| !ring.is_zero(c));
    whole.then(|| support.with_coefficients(coefficients).normalized(ring))
}
