//! Takes a polynomial over a tower to the powers of a primitive element, and its factors back.

use crate::arith::{Crt, Int, common_denominator, word_primes};
use crate::control::{Context, Result};
use crate::field::{Algebraic, Field, NumberField, Ring, Tower, WordPrime};
use crate::univariate::Factors;

/// The factors of `f` over `field`, from those that `factor` finds over its simple form.
pub(super) fn through_primitive_element(
    field: &NumberField,
    tower: &Tower,
    f: &[Algebraic],
    context: &Context,
    factor: impl FnOnce(&NumberField, &[Algebraic]) -> Result<Factors<Algebraic>>,
) -> Result<Factors<Algebraic>> {
    let simple = NumberField::new(field.modulus());
    let mut factors = factor(&simple, &in_powers(field, tower, &simple, f, context)?)?;
    for c in factors.iter_mut().flat_map(|(g, _)| g) {
        *c = in_tower(field, tower, c, context)?;
    }
    Ok(factors)
}

/// Horner's rule, on the numerators alone so that no step takes a long gcd.
pub(super) fn in_tower(
    field: &NumberField,
    tower: &Tower,
    c: &Algebraic,
    context: &Context,
) -> Result<Algebraic> {
    let (primitive, mut sum) = (field.element(tower.primitive_element(), &Int::ONE), field.zero());
    for numerator in c.numerators().iter().rev().skip_while(|numerator| numerator.is_zero()) {
        context.poll()?;
        sum = field.add(&field.mul(&sum, &primitive), &field.integer(numerator));
    }
    Ok(field.element(sum.numerators(), &(sum.denominator() * c.denominator())))
}

/// Solves modulo primes until the solution maps back to `f`.
pub(super) fn in_powers(
    field: &NumberField,
    tower: &Tower,
    simple: &NumberField,
    f: &[Algebraic],
    context: &Context,
) -> Result<Vec<Algebraic>> {
    let degree = field.degree();
    let mut image = f.to_vec();
    let mut open: Vec<_> =
        (0..f.len()).filter(|&i| !f[i].is_rational()).map(|i| (i, Crt::new(degree))).collect();
    let (mut primes, mut used, mut next_try) = (word_primes().map(WordPrime::new), 0, 1);
    while !open.is_empty() {
        let prime = primes.next().expect("the primes do not run out");
        let Some(basis) = tower.basis_in_powers(&prime, context)? else { continue };
        for (index, crt) in &mut open {
            let residues: Vec<_> =
                f[*index].numerators().iter().map(|c| prime.integer(c)).collect();
            let mut powers = vec![0; degree];
            prime.combine_rows(&mut powers, &residues, &basis, degree);
            crt.push(prime.modulus(), &powers);
        }
        used += 1;
        if used < next_try {
            continue;
        }
        next_try = used + used / 4 + 1;
        while let Some((index, crt)) = open.last()
            && let Some((numerators, below)) = common_denominator(&crt.symmetric(), crt.modulus())
        {
            image[*index] = simple.element(&numerators, &(&below * f[*index].denominator()));
            if in_tower(field, tower, &image[*index], context)? != f[*index] {
                break;
            }
            open.pop();
        }
    }
    Ok(image)
}
