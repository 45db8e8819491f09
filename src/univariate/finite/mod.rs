//! Factoring over a finite field: squarefree parts, then distinct degrees, then equal degrees.

mod compose;
mod distinct_degree;
mod equal_degree;
mod squarefree;

pub(super) use distinct_degree::{Distinct, refine};
pub(super) use equal_degree::Splitting;
pub(crate) use squarefree::squarefree;

use super::basic::subtract;
use super::binary::{self, Bits};
use super::residues::Residues;
use super::{Factors, derivative, gcd, make_monic, tiny};
use crate::control::{Context, Random, Result};
use crate::field::FiniteField;

/// The monic irreducible factors of the nonzero `f`, with their multiplicities.
pub(crate) fn factor<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
    random: &mut Random,
) -> Result<Factors<F::Elem>> {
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

fn factor_with<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Factors<F::Elem>> {
    let mut factors = Vec::new();
    for (part, multiplicity) in squarefree(field, f, context)? {
        let irreducibles = factor_squarefree(field, part, context, splitting)?;
        factors.extend(irreducibles.into_iter().map(|g| (g, multiplicity)));
    }
    Ok(factors)
}

/// The irreducible factors of a monic squarefree `f` of positive degree.
fn factor_squarefree<F: FiniteField>(
    field: &F,
    f: Vec<F::Elem>,
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Vec<Vec<F::Elem>>> {
    if f.len() == 2 {
        return Ok(vec![f]);
    }
    if let Some(roots) = quadratic_formula(field, &f) {
        return Ok(roots.map_or_else(|| vec![f], |pair| pair.map(|r| vec![r, field.one()]).into()));
    }
    if binary::is_gf2(field) {
        let factors = binary::factor_squarefree(Bits::pack(field, &f), context)?;
        return Ok(factors.iter().map(|g| g.unpack(field)).collect());
    }
    Distinct::new(field, f, false, context)?.into_factors(field, context, splitting)
}

/// For a monic quadratic modulo an odd word prime: its negated roots, if it has any.
fn quadratic_formula<F: FiniteField>(field: &F, f: &[F::Elem]) -> Option<Option<[F::Elem; 2]>> {
    let view = field.as_word_prime().filter(|view| view.field.modulus().get() != 2)?;
    let &[c, b, _] = (view.words)(f) else { return None };
    Some(tiny::split_quadratic(view.field, c, b).map(|pair| pair.map(|r| field.nth(r))))
}

/// For each degree that occurs in the monic squarefree `f`, rising: the product of the irreducible
/// factors of that degree, and the degree.
#[cfg(test)]
pub(super) fn distinct_degree<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
) -> Result<Vec<(Vec<F::Elem>, usize)>> {
    if let Some(roots) = quadratic_formula(field, f) {
        return Ok(vec![(f.to_vec(), if roots.is_some() { 1 } else { 2 })]);
    }
    if binary::is_gf2(field) {
        let parts = binary::distinct_degree(Bits::pack(field, f), false, context)?;
        return Ok(parts.iter().map(|(g, degree)| (g.unpack(field), *degree)).collect());
    }
    Ok(Distinct::new(field, f.to_vec(), false, context)?.parts)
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
    let least = if binary::is_gf2(field) {
        binary::distinct_degree(Bits::pack(field, f), true, context)?[0].1
    } else {
        let mut f = f.to_vec();
        make_monic(field, &mut f);
        Distinct::new(field, f, true, context)?.parts[0].1
    };
    Ok(least == f.len() - 1)
}

/// The distinct roots of the nonzero `f`.
pub(super) fn roots_with<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Vec<F::Elem>> {
    let mut f = f.to_vec();
    make_monic(field, &mut f);
    if f.len() > 2 {
        let mut vanishing = Residues::new(field, &f, context)?.pow(None, &field.order())?;
        subtract(field, &mut vanishing, &[field.zero(), field.one()]);
        f = gcd(field, &f, &vanishing, context)?;
    }
    let mut factors = Vec::new();
    if f.len() > 1 {
        equal_degree::split(field, f, 1, &[], &mut factors, context, splitting)?;
    }
    Ok(factors.iter().map(|g| field.neg(&g[0])).collect())
}
