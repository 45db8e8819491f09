//! Factoring over a number field by norms, which suits a low degree over a large field.
//!
//! After a shift by a multiple of the generator, the irreducible factors of `f` correspond to those
//! of its norm over Z, multiplicities included. The norm and the gcds that undo it are computed
//! modulo primes, and the product of the factors is checked exactly.
//! Source: Trager, "Algebraic factoring and rational function integration" (1976).

use super::encarnacion::fractions;
use super::integral::{Houses, denominator};
use super::power_sums::{Gcds, Image};
use crate::arith::{Crt, Int, word_primes};
use crate::control::{Context, Result};
use crate::field::{Algebraic, Field, NumberField, Ring, WordPrime};
use crate::univariate::finite::Splitting;
use crate::univariate::integer::{self, make_primitive};
use crate::univariate::{Factors, derivative, gcd};

/// The irreducible factors of `f`, in any scale.
pub(super) fn factor(
    field: &NumberField,
    f: Vec<Algebraic>,
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Factors<Algebraic>> {
    let step =
        context.step("Trager", || format!("norm of degree {}", (f.len() - 1) * field.degree()));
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
                step.end(|| "irreducible");
                return Ok(vec![(f, 1)]);
            }
            if let Some(mut factors) = undo_norm(field, &shifted, &norm, context)? {
                for (g, _) in &mut factors {
                    shift(field, g, &field.neg(&offset), context)?;
                }
                step.end(|| format!("{} factors", factors.len()));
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
            let mut factor = fractions(field, crt)?;
            factor.push(field.one());
            Some((factor, *multiplicity))
        };
        let Some(factors) = crts.iter().zip(norm).map(reconstruct).collect::<Option<Factors<_>>>()
        else {
            continue;
        };
        let copies = factors.iter().flat_map(|(g, e)| std::iter::repeat_n(&g[..], *e as usize));
        if Houses::new(field, context)?.is_product(f, &copies.collect::<Vec<_>>(), context)? {
            return Ok(Some(factors));
        }
    }
    Ok(None)
}
