//! Greatest common divisors and modular inverses.

use super::basic::subtract;
use super::{div_rem, make_monic, mul, rem};
use crate::control::{Context, Result};
use crate::field::FiniteField;

/// The monic gcd; zero if both are zero.
pub(crate) fn gcd<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let (mut a, mut b) = (a.to_vec(), b.to_vec());
    while !b.is_empty() {
        let rest = rem(field, &a, &b, context)?;
        (a, b) = (b, rest);
    }
    make_monic(field, &mut a);
    Ok(a)
}

/// The inverse of `a` modulo `m` of positive degree, if they are coprime.
pub(crate) fn inverse_mod<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    m: &[F::Elem],
    context: &Context,
) -> Result<Option<Vec<F::Elem>>> {
    let (mut r0, mut r1) = (m.to_vec(), rem(field, a, m, context)?);
    let (mut t0, mut t1) = (Vec::new(), vec![field.one()]);
    while r1.len() > 1 {
        let (quotient, rest) = div_rem(field, &r0, &r1, context)?;
        subtract(field, &mut t0, &mul(field, &quotient, &t1, context)?);
        (r0, r1, t0, t1) = (r1, rest, t1, t0);
    }
    Ok(r1.first().map(|unit| {
        field.scale(&mut t1, &field.inv(unit));
        t1
    }))
}
