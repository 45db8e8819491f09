//! Adds a generator to a finite field, which gives GF(p^k) with the modulus of a primitive element.
//!
//! Cost: O(k^3) operations modulo `p` to build it, and O(k^2) to read or write an element.

use super::number::check_degree;
use crate::arith::{Int, IntSum};
use crate::control::{Context, Result};
use crate::extension::{AnyFiniteField, field_with_modulus};
use crate::field::{FiniteField, Wide, WordPrime, linear};
use crate::univariate;

/// Converts between coordinates on the generators of a tower and on the powers of one element.
#[derive(Debug)]
pub(crate) struct ChangeOfBasis {
    p: Int,
    /// Row `i` is the `i`-th power on the generators.
    powers: Vec<Int>,
    inverse: Vec<Int>,
}

impl ChangeOfBasis {
    pub fn on_generators(&self, on_powers: &[Int]) -> Vec<Int> {
        self.combine(on_powers, &self.powers)
    }

    pub fn on_powers(&self, on_generators: &[Int]) -> Vec<Int> {
        self.combine(on_generators, &self.inverse)
    }

    fn combine(&self, weights: &[Int], rows: &[Int]) -> Vec<Int> {
        let mut sums = vec![IntSum::default(); weights.len()];
        for (weight, row) in weights.iter().zip(rows.chunks(weights.len())) {
            if !weight.is_zero() {
                sums.iter_mut().zip(row).for_each(|(sum, c)| sum.add_product(weight, c));
            }
        }
        sums.iter_mut().map(|sum| sum.take().div_mod(&self.p).1).collect()
    }
}

/// `base[b] / (modulus)`, for a monic irreducible modulus of degree 2 or more. `below` is the
/// change of basis of `base`, if that is a tower too.
pub(crate) fn extend_finite_field<K: FiniteField>(
    base: &K,
    below: Option<&ChangeOfBasis>,
    modulus: &[K::Elem],
    context: &Context,
) -> Result<(AnyFiniteField, ChangeOfBasis)> {
    let (p, degree) = (base.characteristic(), base.degree() * (modulus.len() - 1));
    check_degree(degree as u64)?;
    context.check_memory(degree * degree, 4 * (size_of::<Int>() + p.bits() as usize / 8))?;
    // The constants `c` for which `b + c` lies in a given proper subfield are one coset of a proper
    // subfield of `base`, and those do not cover it.
    for index in 0.. {
        let mut digits = base.coordinates(&base.nth(index));
        digits.rotate_right(1);
        let (primitive, mut power) = ([base.element(&digits), base.one()], vec![base.one()]);
        let mut powers = Vec::with_capacity(degree * (degree + 1));
        for row in 1..=degree + 1 {
            for own in power.iter().map(|c| base.coordinates(c)) {
                powers.extend(below.map(|change| change.on_generators(&own)).unwrap_or(own));
            }
            powers.resize(row * degree, Int::ZERO);
            let next = univariate::mul(base, &power, &primitive, context)?;
            power = univariate::rem(base, &next, modulus, context)?;
        }
        let top = powers.split_off(degree * degree);
        let inverse = match p.to_u64() {
            Some(word) => inverse(&WordPrime::new(word), &powers, degree, context)?,
            None => inverse(&Wide::prime(&p), &powers, degree, context)?,
        };
        if let Some(inverse) = inverse {
            let change = ChangeOfBasis { p: p.clone(), powers, inverse };
            let minimal: Vec<_> =
                change.on_powers(&top).iter().map(|c| -c).chain([Int::ONE]).collect();
            return Ok((field_with_modulus(&p, &minimal, context)?, change));
        }
    }
    unreachable!("some constant gives a primitive element")
}

fn inverse<F: FiniteField>(
    prime: &F,
    matrix: &[Int],
    order: usize,
    context: &Context,
) -> Result<Option<Vec<Int>>> {
    let matrix: Vec<_> = matrix.iter().map(|c| prime.integer(c)).collect();
    let inverse = linear::inverse(prime, &matrix, order, context)?;
    Ok(inverse.map(|inverse| inverse.iter().flat_map(|c| prime.coordinates(c)).collect()))
}
