//! Factoring over Z: factor modulo a prime, lift, and recombine.
//!
//! Each factor is checked by an exact division, and is irreducible by proof.

mod gcd;
mod harvest;
mod heuristic;
mod inflate;
mod lifted;
mod modular;
#[cfg(test)]
pub(super) mod tests;
mod translate;

#[allow(unused_imports)]
pub(crate) use gcd::gcd_with_cofactors;
pub(super) use inflate::{cyclotomic, cyclotomic_order};
pub(super) use modular::{image, make_primitive};

use super::Factors;
use super::finite::{Distinct, Splitting};
use super::padic::{self, Adic, Lifting};
use super::sieve::{DegreeSieve, good_image};
use super::yun::yun;
use crate::arith::kernel::Kernel;
use crate::arith::{Int, is_prime_word, prime_divisors, word_primes};
use crate::control::{Context, Random, Result};
use crate::field::{Integers, WordPrime};
use inflate::{cyclotomic_factors, inflate, may_split};

/// Primes for inputs that need less than a word. Each is 3 modulo 4, for quick square roots.
const SHORT_PRIMES: [u64; 3] = [(1 << 20) - 5, (1 << 30) - 41, (1 << 40) - 213];

/// About 1 in 250 irreducible polynomials needs more images for a proof.
const MOST_IMAGES: f64 = 12.0;
/// Primes up to here have the cheapest images.
const SIFTING_PRIMES: u64 = 64;

/// Up to this degree a large prime saves more in lifting than it costs in factoring. Measured under
/// AVX2; it is further where its products are single instructions, by an estimate.
fn large_prime_degree() -> usize {
    if Kernel::best() == Kernel::Avx512 { 32 } else { 10 }
}

/// The irreducible factors of `f`, each primitive and with a positive leading coefficient.
pub(crate) fn factor_integers(
    f: &[Int],
    context: &Context,
    random: &mut Random,
) -> Result<Factors<Int>> {
    factor_with(f, context, &mut Splitting::Random(random))
}

/// As [`factor_integers`], with no random choice.
pub(crate) fn factor_integers_deterministic(f: &[Int], context: &Context) -> Result<Factors<Int>> {
    factor_with(f, context, &mut Splitting::Sweep)
}

/// Recurses once, on a translate.
pub(super) fn factor_with(
    whole: &[Int],
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Factors<Int>> {
    let zeros = whole.iter().take_while(|c| c.is_zero()).count();
    let (f, mut factors) = (&whole[zeros..], Vec::new());
    if zeros > 0 {
        factors.push((vec![Int::ZERO, Int::ONE], zeros as u32));
    }
    if f.len() < 2 {
        return Ok(factors);
    }
    let mut stride = 0;
    for (i, _) in f.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
        stride = num_integer::gcd(stride, i);
        if stride == 1 {
            break;
        }
        context.poll_at(i)?;
    }
    context.check_memory(4 * f.len() / stride, 80 + modular::height(f) as usize / 8)?;
    context.poll()?;
    let mut deflated: Vec<Int> = f.iter().step_by(stride).cloned().collect();
    make_primitive(&mut deflated);
    let parts = match &deflated[..] {
        [_, _] => vec![(deflated, 1)],
        [c, b, a] => match split_quadratic(a, b, c) {
            Some([g, h]) if g == h => vec![(g, 2)],
            Some([g, h]) => vec![(g, 1), (h, 1)],
            None => vec![(deflated, 1)],
        },
        _ => yun(&Integers, deflated, |a, b| gcd::split_gcd(a, b, context), context)?,
    };
    if matches!((&parts[..], stride), ([(_, 1)], 1))
        && f.len() > 3
        && let Some((centered, mean)) = translate::centered(f, context)?
    {
        for (g, multiplicity) in factor_with(&centered, context, splitting)? {
            let g = translate::translated(g, &-&mean, u64::MAX, context)?;
            factors.extend(g.filter(|g| !g[0].is_zero()).map(|g| (g, multiplicity)));
        }
        return Ok(factors);
    }
    for (part, multiplicity) in parts {
        let irreducibles = factor_squarefree(part, context, splitting)?;
        let mut pending: Vec<_> = irreducibles.into_iter().map(|g| (g, stride)).collect();
        while let Some((g, stride)) = pending.pop() {
            if stride == 1 {
                factors.push((g, multiplicity));
            } else if let Some(cyclotomics) = cyclotomic_factors(&g, stride, context)? {
                factors.extend(cyclotomics.into_iter().map(|g| (g, multiplicity)));
            } else {
                let q = prime_divisors(stride as u64)[0] as usize;
                let mut pieces = vec![inflate(&g, q, context)?];
                if may_split(&g, q as u32) {
                    pieces = factor_squarefree(pieces.remove(0), context, splitting)?;
                }
                pending.extend(pieces.into_iter().map(|g| (g, stride / q)));
            }
        }
    }
    Ok(factors)
}

/// For a primitive squarefree `f` with a positive leading and a nonzero constant coefficient.
fn factor_squarefree(
    mut f: Vec<Int>,
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Vec<Vec<Int>>> {
    let turn = |g: &mut Vec<Int>| {
        g.reverse();
        make_primitive(g);
    };
    // Precision follows the top coefficients, so the shorter end goes on top.
    let turned = f.len() > 3 && f[0].bits() + 16 < f[f.len() - 1].bits();
    if turned {
        turn(&mut f);
    }
    let (mut factors, mut used) = (Vec::new(), (0, 0));
    while f.len() > 3 {
        let (found, rest) = split(f, &mut used, context, splitting)?;
        factors.extend(found);
        f = rest;
    }
    match &f[..] {
        [_] => {}
        [c, b, a] => factors.extend(split_quadratic(a, b, c).map_or_else(|| vec![f], Vec::from)),
        _ => factors.push(f),
    }
    factors.iter_mut().filter(|_| turned).for_each(turn);
    Ok(factors)
}

fn split_quadratic(a: &Int, b: &Int, c: &Int) -> Option<[Vec<Int>; 2]> {
    let twice = a + a;
    let discriminant = &(b * b) - &(&twice * &(c + c));
    discriminant.exact_root(2).map(|root| {
        let mut factors = [vec![b + &root, twice.clone()], vec![b - &root, twice]];
        factors.iter_mut().for_each(|g| make_primitive(g));
        factors
    })
}

/// Whether the images modulo the small primes `above` one prove `f` irreducible, before they have
/// cost a third of the lifting that they would save.
fn sifts_to_a_proof(
    f: &[Int],
    sieve: &mut DegreeSieve,
    above: u64,
    context: &Context,
) -> Result<bool> {
    // Measured, in microseconds: the lifting and recombination of an irreducible, and an image.
    let n = f.len() as f64 - 1.0;
    let lifting = 4.0 + n * (1.2 + n / 200.0 + modular::height(f) as f64 / 75.0);
    let each = 0.7 + n / 6.0 + n.powi(3) / 14_000.0;
    let mut images = (lifting / 3.0 / each).min(MOST_IMAGES);
    let mut fields = (above + 1..SIFTING_PRIMES).filter(|&p| is_prime_word(p)).map(WordPrime::new);
    while images > 0.75
        && sieve.is_hopeful()
        && let Some(field) = fields.next()
    {
        images -= sieve.sift(&field, image(&field, f, context)?, context)?;
    }
    Ok(sieve.proves_irreducible())
}

/// Irreducible factors of `f`, and what is left for another prime. `used` holds the last small
/// prime tried, and how many large ones.
#[allow(clippy::type_complexity)]
fn split(
    whole: Vec<Int>,
    used: &mut (u64, usize),
    context: &Context,
    splitting: &mut Splitting,
) -> Result<(Vec<Vec<Int>>, Vec<Int>)> {
    let f = &whole[..];
    let (n, envelope) = (f.len() - 1, padic::envelope(f.iter().map(Int::bits)));
    let large = n <= large_prime_degree() && matches!(splitting, Splitting::Random(_));
    let wanted =
        modular::height(f) + padic::column_bits(&envelope, 0) - envelope[0] + n as u64 / 2 + 8;
    let short = SHORT_PRIMES.into_iter().filter(|p| u64::from(p.ilog2()) >= wanted);
    let mut long_primes = short.chain(word_primes()).skip(used.1);
    let (mut sieve, mut tried, mut bad) = (DegreeSieve::new(n), 0, 0);
    if large && sifts_to_a_proof(f, &mut sieve, 2, context)? {
        return Ok((vec![whole], vec![Int::ONE]));
    }
    let mut best: Option<(usize, WordPrime, Distinct<u64>)> = None;
    loop {
        context.poll()?;
        let field = WordPrime::new(if large {
            used.1 += 1;
            long_primes.next().expect("the primes do not run out")
        } else {
            // Many factors of low degree collide modulo every small prime, so a run of bad primes
            // lengthens the stride.
            let from = used.0 + 1 + if bad > 3 && used.0 < 1 << 20 { used.0 / 2 } else { 0 };
            used.0 = (from.max(3)..).find(|&p| is_prime_word(p)).expect("there is a prime");
            used.0
        });
        let Some(image) = good_image(&field, image(&field, f, context)?, f.len(), context)? else {
            bad += 1;
            continue;
        };
        bad = 0;
        let distinct = Distinct::new(&field, image, false, context)?;
        sieve.restrict(&distinct.parts);
        if sieve.proves_irreducible() {
            return Ok((vec![whole], vec![Int::ONE]));
        }
        let count = distinct.count();
        let fewest = best.as_ref().map_or(usize::MAX, |best| best.0);
        if count < fewest {
            best = Some((count, field, distinct));
        }
        // Another prime is worth its cost against a large lattice or a long lifting.
        tried += 1;
        // With factors this short, the harvest is tried first.
        let wanted = (count.min(fewest) / 40).pow(2).max(envelope[1] as usize / 512).min(8);
        if tried > wanted || 2 * count > n + 2 {
            break;
        }
    }
    if !large && sifts_to_a_proof(f, &mut sieve, used.0, context)? {
        return Ok((vec![whole], vec![Int::ONE]));
    }
    let (count, prime, distinct) = best.expect("the primes do not run out");
    let factors = distinct.into_factors(&prime, context, splitting)?;
    let p = prime.modulus().get();
    let adic = Adic::new(if large { p } else { p.pow((1u64 << 50).ilog(p)) });
    let mut lifting = Lifting::new(&adic, prime, factors, context);
    let digits = adic.digits_for(envelope[1] + padic::first_spare(count));
    if let Some(found) = harvest::short_factors(f, &mut lifting, (count, digits), context)? {
        return Ok(found);
    }
    Ok((lifted::true_factors(f, &envelope, &sieve, lifting, count, context)?, vec![Int::ONE]))
}
