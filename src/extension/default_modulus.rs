//! The modulus of GF(p^k) when the caller names none. The rule is part of the stable interface.
//!
//! Among the monic irreducible polynomials of degree `k` with coefficients in `0..p`, take those
//! whose largest coefficient is least, and of them the first in lexicographic order, read from the
//! highest power down. Bounding the coefficients first keeps the search to about `k` candidates
//! even for a large `p`, where a whole family such as `x^k + c` can be reducible.

use crate::arith::kernel::{BinaryModulus, Kernel};
use crate::arith::{Int, prime_divisors};
use crate::control::{Context, Result};
use crate::field::{FiniteField, Wide, WordPrime};
use crate::univariate;

pub(super) fn default_modulus(p: &Int, degree: usize, context: &Context) -> Result<Vec<Int>> {
    let mut candidate = vec![Int::ZERO; degree];
    candidate.push(Int::ONE);
    let (mut height, mut found) = (Int::ONE, degree == 1);
    while !found {
        context.poll()?;
        let carries = candidate[..degree].iter().take_while(|&c| *c == height).count();
        candidate[..carries].fill(Int::ZERO);
        if carries == degree {
            height = &height + &Int::ONE;
        } else {
            candidate[carries] = &candidate[carries] + &Int::ONE;
        }
        found = !candidate[0].is_zero()
            && candidate.contains(&height)
            && is_irreducible(p, &candidate, context)?;
    }
    Ok(candidate)
}

/// For a monic polynomial of positive degree with coefficients in `0..p`.
pub(super) fn is_irreducible(p: &Int, f: &[Int], context: &Context) -> Result<bool> {
    fn over<F: FiniteField>(field: &F, f: &[Int], context: &Context) -> Result<bool> {
        let f: Vec<_> = f.iter().map(|c| field.integer(c)).collect();
        univariate::is_irreducible(field, &f, context)
    }
    match (p.to_u64(), f.len() - 1) {
        (_, 1) => Ok(true),
        (Some(2), ..=64) => Ok(is_irreducible_in_a_word(bits(f))),
        (Some(p), _) => over(&WordPrime::new(p), f, context),
        (None, _) => over(&Wide::prime(p), f, context),
    }
}

pub(super) fn bits(f: &[Int]) -> u128 {
    f.iter().rev().fold(0, |bits, c| bits << 1 | u128::from(c.is_odd()))
}

/// Rabin's test over GF(2), for degrees 2 to 64.
fn is_irreducible_in_a_word(f: u128) -> bool {
    const X: u64 = 0b10;
    let modulus = BinaryModulus::new(f, Kernel::best());
    let degree = u64::from(modulus.degree());
    let frobenius = |times| (0..times).fold(X, |power, _| modulus.mul(power, power));
    frobenius(degree) == X
        && prime_divisors(degree).iter().all(|r| modulus.inv(frobenius(degree / r) ^ X).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rule_never_changes() {
        // The coefficients below the leading one, the constant first, from an independent search.
        let pinned: [(u64, usize, &[u32]); 12] = [
            (2, 2, &[1, 1]),
            (2, 8, &[1, 1, 0, 1, 1]),
            (2, 64, &[1, 1, 0, 1, 1]),
            (2, 128, &[1, 1, 1, 0, 0, 0, 0, 1]),
            (3, 2, &[1]),
            (3, 3, &[1, 2]),
            (3, 10, &[1, 0, 1, 1]),
            (5, 2, &[1, 1]),
            (7, 5, &[1, 1, 0, 1]),
            (32003, 3, &[1, 2]),
            (1009, 2, &[3, 1]),
            (2305843009213693951, 4, &[1, 1]),
        ];
        for (p, degree, tail) in pinned {
            let mut expected: Vec<Int> = tail.iter().map(|&c| c.into()).collect();
            expected.resize(degree, Int::ZERO);
            expected.push(Int::ONE);
            assert_eq!(default_modulus(&p.into(), degree, &Context::default()), Ok(expected));
        }
    }

    #[test]
    fn binary_irreducibles_are_as_many_as_gauss_counted() {
        let count = |k: u32| (1 << k..2 << k).filter(|&f| is_irreducible_in_a_word(f)).count();
        assert_eq!([2, 3, 4, 6, 9, 12].map(count), [1, 2, 3, 9, 56, 335]);
    }
}
