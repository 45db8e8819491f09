//! Adds a generator to a number field.

use crate::arith::{Int, word_primes};
use crate::control::{Context, Error, Result};
use crate::field::{Algebraic, NumberField, Rational, Rationals, Ring, Tower, WordPrime};
use crate::univariate;

/// A tower inverts matrices of this order, which takes about a second.
pub(crate) const MAX_TOWER_DEGREE: usize = 1024;

/// Refuses a field of this degree over its prime field, if it is too large for a tower.
pub(crate) fn check_degree(degree: u64) -> Result<()> {
    if degree > MAX_TOWER_DEGREE as u64 {
        return Err(Error::limit(format!(
            "the degree {degree} is over the limit of {MAX_TOWER_DEGREE} for a number field or a \
             tower"
        )));
    }
    Ok(())
}

/// `base[b] / (modulus)`, for a monic modulus that the caller knows to be irreducible.
pub(crate) fn extend_number_field(
    base: &NumberField,
    modulus: &[Algebraic],
    context: &Context,
) -> Result<NumberField> {
    check_degree((base.degree() * (modulus.len() - 1)) as u64)?;
    if base.degree() == 1 {
        return Ok(NumberField::new(&cleared(modulus)));
    } else if modulus.len() == 2 {
        return Ok(base.clone());
    }
    let simple = || Tower::rationals().extended(base.modulus(), &Int::ONE);
    let (below, modulus) = (base.tower().cloned().unwrap_or_else(simple), cleared(modulus));
    // Only finitely many weights fail to give a primitive element, and primes to show one.
    for (weight, prime) in (1u64..).zip(word_primes().map(WordPrime::new)) {
        let tower = below.extended(&modulus, &weight.into());
        let minimal = tower.characteristic_polynomial(context)?;
        let image: Vec<_> = minimal.iter().map(|c| prime.integer(c)).collect();
        let slope = univariate::derivative(&prime, &image);
        if image.last() != Some(&0) && univariate::gcd(&prime, &image, &slope, context)?.len() == 1
        {
            return Ok(NumberField::with_tower(&minimal, tower));
        }
    }
    unreachable!("the weights do not run out")
}

/// The coordinates of each coefficient, times their least common denominator.
fn cleared(f: &[Algebraic]) -> Vec<Int> {
    let fractions = f.iter().flat_map(|c| {
        c.numerators()
            .iter()
            .map(|numerator| Rational::new(numerator.clone(), c.denominator().clone()))
    });
    let mut all: Vec<_> = [Rationals.one()].into_iter().chain(fractions).collect();
    Rationals.normalize(&mut all);
    all[1..].iter().map(|c| c.numerator().clone()).collect()
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::field::Field;

    fn integers(values: &[i64]) -> Vec<Int> {
        values.iter().map(|&value| value.into()).collect()
    }

    fn extend(base: &NumberField, modulus: &[(&[i64], i64)]) -> NumberField {
        let modulus: Vec<_> =
            modulus.iter().map(|(c, below)| base.element(&integers(c), &(*below).into())).collect();
        extend_number_field(base, &modulus, &Context::default()).unwrap()
    }

    #[test]
    fn the_sum_of_two_square_roots_has_its_known_minimal_polynomial() {
        let base = NumberField::new(&integers(&[-2, 0, 1]));
        let field = extend(&base, &[(&[-3], 1), (&[], 1), (&[1], 1)]);
        assert_eq!(field.modulus(), integers(&[1, 0, -10, 0, 1]));
        // With b = sqrt(3) - a, the first weight gives an element of degree 2.
        let field = extend(&base, &[(&[-1], 1), (&[0, 2], 1), (&[1], 1)]);
        assert_eq!(field.tower().unwrap().primitive_element(), integers(&[0, 1, 2, 0]));
    }

    #[test]
    fn a_tower_with_fractions_in_its_moduli_is_a_field() {
        let base = NumberField::new(&integers(&[5, -1, 0, 3]));
        let middle = extend(&base, &[(&[1, 2], 7), (&[0, 0, 1], 2), (&[], 1), (&[1], 1)]);
        let field = extend(&middle, &[(&[0, 1, 0, 3], 5), (&[1], 3), (&[1], 1)]);
        let mut random = Context::default().random();
        for density in [0.1, 0.3, 1.0] {
            let [a, b, c] = [(); 3].map(|()| {
                let mut draw =
                    || i64::from(random.random_bool(density)) * random.random_range(-9..9);
                let numerators: Vec<_> = (0..18).map(|_| draw()).collect();
                field.add(
                    &field.element(&integers(&numerators), &4.into()),
                    &field.integer(&3.into()),
                )
            });
            assert_eq!(field.mul(&field.mul(&a, &b), &c), field.mul(&a, &field.mul(&b, &c)));
            assert_eq!(field.mul(&a, &field.inv(&a)), field.one());
        }
        let primitive = field.element(field.tower().unwrap().primitive_element(), &Int::ONE);
        let minimal: Vec<_> = field.modulus().iter().map(|c| field.integer(c)).collect();
        assert!(field.is_zero(&univariate::evaluate(&field, &minimal, &primitive)));
    }
}
