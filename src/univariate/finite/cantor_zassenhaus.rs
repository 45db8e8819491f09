//! The three stages of factoring over a finite field: squarefree parts, then distinct degrees, then
//! equal degrees.

use super::binary;
use super::distinct_degree::Distinct;
use super::equal_degree::Splitting;
use super::quadratic::quadratic_formula;
use super::squarefree::squarefree;
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::univariate::Factors;
use crate::univariate::bits::{Bits, is_gf2};

pub(super) fn factor_with<F: FiniteField>(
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
    if let Some(roots) = quadratic_formula(field, &f, context)? {
        return Ok(roots.map_or_else(|| vec![f], |pair| pair.map(|r| vec![r, field.one()]).into()));
    }
    if is_gf2(field) {
        let factors = binary::factor_squarefree(Bits::pack(field, &f), context)?;
        return Ok(factors.iter().map(|g| g.unpack(field)).collect());
    }
    let step = context.step("distinct degrees", || format!("degree {}", f.len() - 1));
    let distinct = Distinct::new(field, f, false, context)?;
    step.end(|| format!("{} factors", distinct.count()));
    let step = context.step("equal degrees", || format!("{} degrees", distinct.parts.len()));
    let factors = distinct.into_factors(field, context, splitting)?;
    step.end(|| "split");
    Ok(factors)
}
