//! The factors of a cyclotomic polynomial over a cyclotomic field, in closed form.
//!
//! Let the field hold the roots of unity of order `N`, let `e = gcd(n, N)`, and write `n = s e t`,
//! where `t` is the largest divisor coprime to `e`. The `s`-th power of a primitive `n`-th root is a
//! primitive `e`-th root `z` times a primitive `t`-th one. So each `z` gives the factor
//! `Phi_t(x^s / z)`, which is irreducible because its degree, `phi(n) / phi(e)`, is that of the
//! compositum.

use num_integer::gcd;

use crate::arith::Int;
use crate::control::{Context, Result};
use crate::field::{Algebraic, NumberField, Ring};
use crate::univariate::integer::{cyclotomic, cyclotomic_order};

/// The monic factors of `g`, if it and the modulus are both cyclotomic.
pub(super) fn factors(
    field: &NumberField,
    g: &[Int],
    context: &Context,
) -> Result<Option<Vec<Vec<Algebraic>>>> {
    let Some(order) = cyclotomic_order(field.modulus(), context)? else { return Ok(None) };
    let Some(n) = cyclotomic_order(g, context)? else { return Ok(None) };
    let (order, sign) = if order % 2 == 1 { (2 * order, -1) } else { (order, 1) };
    let (e, mut t) = (gcd(n, order), n);
    while gcd(t, e) > 1 {
        t /= gcd(t, e);
    }
    let (stride, shape) = ((n / t / e) as usize, cyclotomic(t, context)?);
    context.check_memory((2 * g.len() + e as usize) * field.degree(), size_of::<Int>())?;
    let root = field.pow(&field.element(&[Int::ZERO, sign.into()], &Int::ONE), order / e);
    let mut powers = vec![field.one()];
    for i in 1..e as usize {
        context.poll()?;
        powers.push(field.mul(&root, &powers[i - 1]));
    }
    let factor = |j: u64| {
        let mut factor = field.zeros((shape.len() - 1) * stride + 1);
        let terms = factor.iter_mut().step_by(stride).zip(&shape).rev();
        for (k, (slot, c)) in (0..).zip(terms) {
            context.poll()?;
            *slot = field.mul(&field.integer(c), &powers[(j * k % e) as usize]);
        }
        Ok(Some(factor))
    };
    (0..e).filter(|&j| gcd(j, e) == 1).map(factor).collect()
}
