//! Factoring over a number field, by norms.
//!
//! After a shift by a multiple of the generator, the irreducible factors of `f` correspond to those
//! of its norm over Z, multiplicities included. The norm and the gcds that undo it are computed
//! modulo primes, and the product of the factors is checked exactly.
//! Source: Trager, "Algebraic factoring and rational function integration" (1976).

mod image;
#[cfg(test)]
mod tests;
mod tower;

use super::basic::ring_product;
use super::finite::{Splitting, roots_with};
use super::integer::{self, good_image, make_primitive};
use super::sieve::DegreeSieve;
use super::{Factors, derivative, distinct_degree, evaluate, gcd, make_monic, trim};
use crate::arith::{Crt, Int, common_denominator, is_prime_word, word_primes};
use crate::control::{Context, Random, Result};
use crate::field::{Algebraic, Field, NumberField, Ring, WordPrime};
use image::{Gcds, Image};

/// Primes from here on seldom divide a discriminant, and their Frobenius maps are short.
const SIEVE_PRIMES_FROM: u64 = 1 << 11;
/// With the full symmetric group, about five images prove irreducibility on average.
const SIEVE_IMAGES: usize = 12;

/// The monic irreducible factors of the nonzero `f`, with their multiplicities.
pub(crate) fn factor_number_field(
    field: &NumberField,
    f: &[Algebraic],
    context: &Context,
    random: &mut Random,
) -> Result<Factors<Algebraic>> {
    if let Some(tower) = field.tower() {
        let simple = |field: &_, f: &_| factor_number_field(field, f, context, random);
        return tower::through_primitive_element(field, tower, f, context, simple);
    }
    let splitting = &mut Splitting::Random(random);
    if f.iter().any(|c| c.numerators()[1..].iter().any(|n| !n.is_zero())) {
        return split(field, f.to_vec(), context, splitting);
    }
    let denominator = denominator(f);
    let mut rational: Vec<Int> =
        f.iter().map(|c| &c.numerators()[0] * &denominator.quotient(c.denominator())).collect();
    make_primitive(&mut rational);
    let mut factors = Vec::new();
    for (g, multiplicity) in integer::factor_with(&rational, context, splitting)? {
        let g: Vec<_> = g.iter().map(|c| field.integer(c)).collect();
        // Coprime degrees multiply in the compositum.
        let coprime = num_integer::gcd(g.len() - 1, field.degree()) == 1;
        let pieces =
            if coprime { irreducible(field, g) } else { split(field, g, context, splitting)? };
        factors.extend(pieces.into_iter().map(|(g, _)| (g, multiplicity)));
    }
    Ok(factors)
}

fn irreducible(field: &NumberField, mut f: Vec<Algebraic>) -> Factors<Algebraic> {
    make_monic(field, &mut f);
    vec![(f, 1)]
}

/// The least common denominator.
fn denominator(f: &[Algebraic]) -> Int {
    let denominators = f.iter().map(Algebraic::denominator);
    denominators.fold(Int::ONE, |common, next| &common * &next.quotient(&common.gcd(next)))
}

fn split(
    field: &NumberField,
    f: Vec<Algebraic>,
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Factors<Algebraic>> {
    if f.len() == 1 {
        return Ok(Vec::new());
    }
    if f.len() == 2 || images_prove_irreducible(field, &f, context, splitting)? {
        return Ok(irreducible(field, f));
    }
    let generator = field.element(&[Int::ZERO, Int::ONE], &Int::ONE);
    let (mut shifted, mut offset, mut most_roots) = (f.clone(), field.zero(), 0);
    let mut primes = word_primes().map(WordPrime::new);
    loop {
        // A shift is good if it makes the norm squarefree or, where `f` has a repeated factor, gives
        // it as many distinct roots as any shift does. Only finitely many are bad.
        let prime = primes.next().expect("the primes do not run out");
        let Some(image) = Image::new(field, &shifted, &prime, context)? else { continue };
        let norm = image.norm()?;
        let roots = norm.len() - gcd(&prime, &norm, &derivative(&prime, &norm), context)?.len();
        if roots == norm.len() - 1 || roots == most_roots {
            let norm =
                integer::factor_with(&integer_norm(field, &shifted, context)?, context, splitting)?;
            if matches!(norm[..], [(_, 1)]) {
                return Ok(irreducible(field, f));
            }
            if let Some(mut factors) = undo_norm(field, &shifted, &norm, context)? {
                for (g, _) in &mut factors {
                    shift(field, g, &field.neg(&offset), context)?;
                }
                return Ok(factors);
            }
        }
        most_roots = most_roots.max(roots);
        shift(field, &mut shifted, &generator, context)?;
        offset = field.add(&offset, &generator);
    }
}

/// Replaces `f(x)` by `f(x + offset)`.
fn shift(
    field: &NumberField,
    f: &mut [Algebraic],
    offset: &Algebraic,
    context: &Context,
) -> Result<()> {
    if field.is_zero(offset) {
        return Ok(());
    }
    for done in 0..f.len() - 1 {
        for i in (done..f.len() - 1).rev() {
            context.poll()?;
            f[i] = field.add(&f[i], &field.mul(offset, &f[i + 1]));
        }
    }
    Ok(())
}

/// Tries degree patterns at simple roots of the modulus modulo small primes. The local ring at such
/// a root is a valuation ring, so a factorization of `f` would show in the image.
fn images_prove_irreducible(
    field: &NumberField,
    f: &[Algebraic],
    context: &Context,
    splitting: &mut Splitting,
) -> Result<bool> {
    let mut sieve = DegreeSieve::new(f.len() - 1);
    let mut budget = SIEVE_IMAGES.min((f.len() - 1) * field.degree() / 2 + 1);
    let primes = (SIEVE_PRIMES_FROM..).filter(|&p| is_prime_word(p)).take(2 * budget);
    for prime in primes.map(WordPrime::new) {
        context.poll()?;
        let modulus = integer::image(&prime, field.modulus(), context)?;
        let Some(modulus) = good_image(&prime, modulus, field.degree() + 1, context)? else {
            continue;
        };
        let Some(reduced) = f.iter().map(|c| field.reduce(c, &prime)).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        for root in roots_with(&prime, &modulus, context, splitting)? {
            let mut image = reduced.iter().map(|c| evaluate(&prime, c, &root)).collect();
            trim(&prime, &mut image);
            if let Some(image) = good_image(&prime, image, f.len(), context)? {
                sieve.restrict(&distinct_degree(&prime, &image, context)?);
            }
            budget -= 1;
            if budget == 0 || sieve.proves_irreducible() {
                return Ok(sieve.proves_irreducible());
            }
        }
    }
    Ok(false)
}

/// The primitive part of the norm: of the resultant of the modulus and `f` without denominators.
fn integer_norm(field: &NumberField, f: &[Algebraic], context: &Context) -> Result<Vec<Int>> {
    let (d, denominator) = (field.degree() as u64, denominator(f));
    let size = |values: &[Int]| values.iter().fold(Int::ZERO, |sum, c| &sum + &c.abs());
    let cleared = |c: &Algebraic| &size(c.numerators()) * &denominator.quotient(c.denominator());
    // Hadamard's bound for the Sylvester matrix, at each `x` on the unit circle.
    let bits = (d - 1) * size(field.modulus()).bits()
        + d * size(&f.iter().map(cleared).collect::<Vec<_>>()).bits();
    let len = (f.len() - 1) * field.degree() + 1;
    context.check_memory(2 * len, 80 + bits as usize / 8)?;
    let mut crt = Crt::new(len);
    for prime in word_primes().map(WordPrime::new) {
        let Some(image) = Image::new(field, f, &prime, context)? else { continue };
        let leading = prime.pow(&prime.integer(&field.modulus()[field.degree()]), d - 1);
        let mut norm = image.norm()?;
        prime.scale(&mut norm, &prime.mul(&leading, &prime.pow(&prime.integer(&denominator), d)));
        crt.push(prime.modulus(), &norm);
        if crt.modulus().bits() > bits + 1 {
            break;
        }
    }
    let mut norm = crt.symmetric();
    make_primitive(&mut norm);
    Ok(norm)
}

/// The factors of `f` from those of its `norm`, or `None` if they do not correspond.
fn undo_norm(
    field: &NumberField,
    f: &[Algebraic],
    norm: &Factors<Int>,
    context: &Context,
) -> Result<Option<Factors<Algebraic>>> {
    let d = field.degree();
    if norm.iter().any(|(g, _)| (g.len() - 1) % d != 0) {
        return Ok(None);
    }
    let mut crts: Vec<Crt> = norm.iter().map(|(g, _)| Crt::new(g.len() - 1)).collect();
    let (mut count, mut next_attempt) = (0, 1);
    for prime in word_primes().map(WordPrime::new) {
        let Some(mut image) = Image::new(field, f, &prime, context)? else { continue };
        match image.gcds(norm)? {
            Gcds::Found(gcds) => {
                crts.iter_mut().zip(gcds).for_each(|(crt, g)| crt.push(prime.modulus(), &g))
            }
            Gcds::UnluckyPrime => continue,
            Gcds::UnluckyShift => break,
        }
        count += 1;
        if count < next_attempt {
            continue;
        }
        next_attempt = count + count / 6 + 1;
        let reconstruct = |(crt, (_, multiplicity)): (&Crt, &(Vec<Int>, u32))| {
            let (numerators, denominator) = common_denominator(&crt.symmetric(), crt.modulus())?;
            let lower = numerators.chunks_exact(d).map(|c| field.element(c, &denominator));
            Some((lower.chain([field.one()]).collect(), *multiplicity))
        };
        let Some(factors) = crts.iter().zip(norm).map(reconstruct).collect::<Option<Factors<_>>>()
        else {
            continue;
        };
        let mut product = vec![f[f.len() - 1].clone()];
        for g in factors.iter().flat_map(|(g, e)| std::iter::repeat_n(g, *e as usize)) {
            product = ring_product(field, &product, g, context)?;
        }
        if product == f {
            return Ok(Some(factors));
        }
    }
    Ok(None)
}
