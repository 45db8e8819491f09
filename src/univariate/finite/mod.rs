//! Factoring over a finite field, or first over the subfield that holds the coefficients.

mod berlekamp;
mod binary;
mod cantor_zassenhaus;
mod characters;
mod compose;
mod distinct_degree;
mod equal_degree;
mod frobenius;
mod quadratic;
mod refine;
mod short;
mod squarefree;
mod subfield;

use cantor_zassenhaus::factor_with;
pub(super) use distinct_degree::Distinct;
pub(super) use equal_degree::{Splitting, roots_with};
pub(crate) use squarefree::squarefree;

use super::bits::{Bits, is_gf2};
use super::{Factors, derivative, gcd, make_monic};
use crate::control::{Context, Random, Result};
use crate::field::FiniteField;

/// The monic irreducible factors of the nonzero `f`, with their multiplicities.
pub(crate) fn factor<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
    random: &mut Random,
) -> Result<Factors<F::Elem>> {
    if field.degree() > 1
        && let Some(factors) = subfield::factor(field, f, context, random)?
    {
        return Ok(factors);
    }
    factor_with(field, f, context, &mut Splitting::Random(random))
}

/// As [`factor`], with no random choice. The worst case grows with the root of the characteristic.
pub(crate) fn factor_deterministic<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
) -> Result<Factors<F::Elem>> {
    factor_with(field, f, context, &mut Splitting::Sweep)
}

/// For each degree that occurs in the monic squarefree `f`, rising: the product of the irreducible
/// factors of that degree, and the degree.
#[cfg(test)]
pub(super) fn distinct_degree<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
) -> Result<Vec<(Vec<F::Elem>, usize)>> {
    if let Some(roots) = quadratic::quadratic_formula(field, f, context)? {
        return Ok(vec![(f.to_vec(), if roots.is_some() { 1 } else { 2 })]);
    }
    if is_gf2(field) {
        let parts = binary::distinct_degree(Bits::pack(field, f), false, context)?;
        return Ok(parts.iter().map(|(g, degree)| (g.unpack(field), *degree)).collect());
    }
    let mut parts = Distinct::new(field, f.to_vec(), false, context)?.parts;
    parts.dedup_by(|(g, degree), (product, earlier)| {
        if degree == earlier {
            *product = super::mul(field, product, g, context).expect("it is short");
        }
        degree == earlier
    });
    Ok(parts)
}

/// Stops at the first sign of a factor. Constants are not irreducible.
pub(crate) fn is_irreducible<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
) -> Result<bool> {
    if f.len() < 2 || gcd(field, f, &derivative(field, f), context)?.len() > 1 {
        return Ok(false);
    }
    let least = if is_gf2(field) {
        binary::distinct_degree(Bits::pack(field, f), true, context)?[0].1
    } else {
        let mut f = f.to_vec();
        make_monic(field, &mut f);
        Distinct::new(field, f, true, context)?.parts[0].1
    };
    Ok(least == f.len() - 1)
}
