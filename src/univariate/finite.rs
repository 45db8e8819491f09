//! Factoring over a finite field: squarefree, distinct-degree, then equal-degree splitting.

use super::basic::{add, subtract};
use super::{Factors, derivative, div_rem, gcd, make_monic, mul, rem, trim};
use crate::arith::Int;
use crate::control::{Context, Random, Result};
use crate::field::FiniteField;

fn power<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    e: &Int,
    f: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let (mut r, e) = (vec![field.one()], e.big());
    for bit in (0..e.bits()).rev() {
        r = rem(field, &mul(field, &r, &r, context)?, f, context)?;
        if e.bit(bit) {
            r = rem(field, &mul(field, &r, a, context)?, f, context)?;
        }
    }
    Ok(r)
}

/// Coprime monic squarefree parts of the nonzero `f`, with their multiplicities.
pub(crate) fn squarefree<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
) -> Result<Factors<F::Elem>> {
    let (mut f, mut parts, mut scale) = (f.to_vec(), Vec::new(), 1);
    make_monic(field, &mut f);
    while f.len() > 1 {
        let mut rest = gcd(field, &f, &derivative(field, &f), context)?;
        let (mut radical, mut i) = (div_rem(field, &f, &rest, context)?.0, 1);
        while radical.len() > 1 {
            let next = gcd(field, &radical, &rest, context)?;
            if next.len() < radical.len() {
                parts.push((div_rem(field, &radical, &next, context)?.0, i * scale));
            }
            rest = div_rem(field, &rest, &next, context)?.0;
            (radical, i) = (next, i + 1);
        }
        if rest.len() == 1 {
            break;
        }
        let p = field.characteristic().to_u64().expect("p divides a degree");
        f = rest.iter().step_by(p as usize).map(|c| field.characteristic_root(c)).collect();
        scale *= p as u32;
    }
    Ok(parts)
}

/// For each degree that occurs, the product of the irreducible factors of that degree.
pub(crate) fn distinct_degree<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
) -> Result<Vec<(Vec<F::Elem>, usize)>> {
    let x = vec![field.zero(), field.one()];
    let (mut f, mut h, mut parts, mut d) = (f.to_vec(), x.clone(), Vec::new(), 1);
    while 2 * d < f.len() {
        h = power(field, &h, &field.order(), &f, context)?;
        let mut difference = h.clone();
        subtract(field, &mut difference, &x);
        let part = gcd(field, &f, &difference, context)?;
        if part.len() > 1 {
            f = div_rem(field, &f, &part, context)?.0;
            parts.push((part, d));
        }
        d += 1;
    }
    if f.len() > 1 {
        let d = f.len() - 1;
        parts.push((f, d));
    }
    Ok(parts)
}

/// The monic irreducible factors of the nonzero `f`, with their multiplicities.
pub(crate) fn factor<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
    random: &mut Random,
) -> Result<Factors<F::Elem>> {
    let mut factors = Vec::new();
    for (part, multiplicity) in squarefree(field, f, context)? {
        let mut pending = distinct_degree(field, &part, context)?;
        while let Some((g, d)) = pending.pop() {
            if g.len() == d + 1 {
                factors.push((g, multiplicity));
                continue;
            }
            let mut a = (1..g.len()).map(|_| field.random(random)).collect();
            trim(field, &mut a);
            let two = Int::from(2);
            let mut b = Vec::new();
            if field.characteristic() == two {
                for _ in 0..d * field.degree() {
                    add(field, &mut b, &a);
                    a = power(field, &a, &two, &g, context)?;
                }
            } else {
                b = power(field, &a, &field.order().pow(d as u32).div_mod(&two).0, &g, context)?;
                subtract(field, &mut b, &[field.one()]);
            }
            let h = gcd(field, &g, &b, context)?;
            let pieces = [div_rem(field, &g, &h, context)?.0, h];
            pending.extend(pieces.into_iter().filter(|g| g.len() > 1).map(|g| (g, d)));
        }
    }
    Ok(factors)
}

pub(crate) fn is_irreducible<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
) -> Result<bool> {
    match &squarefree(field, f, context)?[..] {
        [(f, 1)] => Ok(distinct_degree(field, f, context)?[0].1 == f.len() - 1),
        _ => Ok(false),
    }
}

/// The distinct roots of the nonzero `f`.
pub(crate) fn roots<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
    random: &mut Random,
) -> Result<Vec<F::Elem>> {
    let factors = factor(field, f, context, random)?;
    Ok(factors.iter().filter(|(g, _)| g.len() == 2).map(|(g, _)| field.neg(&g[0])).collect())
}
