//! Products of dense polynomials.

use crate::control::{Context, Result};
use crate::field::FiniteField;

pub(crate) fn mul<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    if a.is_empty() || b.is_empty() {
        return Ok(Vec::new());
    }
    let mut product = context.filled(a.len() + b.len() - 1, field.zero())?;
    for (i, c) in a.iter().enumerate() {
        context.poll()?;
        field.add_scaled(&mut product[i..], c, b);
    }
    Ok(product)
}
