//! Division with remainder.

use super::trim;
use crate::control::{Context, Result};
use crate::field::FiniteField;

/// The quotient and remainder of `a` by the nonzero `b`.
pub(crate) fn div_rem<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    context: &Context,
) -> Result<(Vec<F::Elem>, Vec<F::Elem>)> {
    let (mut rest, n) = (a.to_vec(), b.len() - 1);
    let inverse = if b[n] == field.one() { field.one() } else { field.inv(&b[n]) };
    for i in (n..a.len()).rev() {
        context.poll()?;
        let digit = field.mul(&rest[i], &inverse);
        field.add_scaled(&mut rest[i - n..i], &field.neg(&digit), b);
        rest[i] = digit;
    }
    let quotient = rest.split_off(n.min(a.len()));
    trim(field, &mut rest);
    Ok((quotient, rest))
}

pub(crate) fn rem<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    Ok(div_rem(field, a, b, context)?.1)
}
