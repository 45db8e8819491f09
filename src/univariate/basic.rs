//! Operations that take one pass over the coefficients.

use crate::control::{Context, Result};
use crate::field::{Field, Ring};

/// Drops trailing zeros.
#[inline]
pub(crate) fn trim<R: Ring>(ring: &R, a: &mut Vec<R::Elem>) {
    a.truncate(trimmed(ring, a).len());
}

/// `a` without its trailing zeros.
#[inline]
pub(super) fn trimmed<'a, R: Ring>(ring: &R, a: &'a [R::Elem]) -> &'a [R::Elem] {
    &a[..a.iter().rposition(|c| !ring.is_zero(c)).map_or(0, |top| top + 1)]
}

/// Divides by the leading coefficient, if there is one.
pub(crate) fn make_monic<F: Field>(field: &F, a: &mut [F::Elem]) {
    if let Some((leading, rest)) = a.split_last_mut()
        && *leading != field.one()
    {
        if !rest.is_empty() {
            field.scale(rest, &field.inv(leading));
        }
        *leading = field.one();
    }
}

pub(crate) fn derivative<R: Ring>(ring: &R, a: &[R::Elem]) -> Vec<R::Elem> {
    let (one, mut exponent) = (ring.one(), ring.zero());
    let term = |c: &R::Elem| {
        exponent = ring.add(&exponent, &one);
        ring.mul(c, &exponent)
    };
    let mut result = a.iter().skip(1).map(term).collect();
    trim(ring, &mut result);
    result
}

pub(crate) fn evaluate<R: Ring>(ring: &R, a: &[R::Elem], x: &R::Elem) -> R::Elem {
    a.iter().rev().fold(ring.zero(), |value, c| ring.add(&ring.mul(&value, x), c))
}

/// `a -= b`.
pub(super) fn subtract<R: Ring>(ring: &R, a: &mut Vec<R::Elem>, b: &[R::Elem]) {
    a.resize(a.len().max(b.len()), ring.zero());
    a.iter_mut().zip(b).for_each(|(a, b)| *a = ring.sub(a, b));
    trim(ring, a);
}

/// `a += b`.
pub(super) fn add<R: Ring>(ring: &R, a: &mut Vec<R::Elem>, b: &[R::Elem]) {
    a.resize(a.len().max(b.len()), ring.zero());
    a.iter_mut().zip(b).for_each(|(a, b)| *a = ring.add(a, b));
    trim(ring, a);
}

/// Polls after a pass over `len` coefficients, unless reading a clock would cost as much.
#[inline]
pub(super) fn poll_after<R: Ring>(len: usize, context: &Context) -> Result<()> {
    if len >= 128 || size_of::<R::Elem>() > 8 { context.poll() } else { Ok(()) }
}

/// Polls now and then in a loop of short sums, or at each `step` if elements can be long.
#[inline]
pub(super) fn poll_step<R: Ring>(step: usize, context: &Context) -> Result<()> {
    if size_of::<R::Elem>() > 8 { context.poll() } else { context.poll_at(step) }
}

/// Checks that `count` elements like `sample` fit in memory.
#[inline]
pub(super) fn check_elements<R: Ring>(
    ring: &R,
    count: usize,
    sample: &R::Elem,
    context: &Context,
) -> Result<()> {
    context.check_memory(count, ring.bytes(sample))
}

pub(super) fn reversed<E: Clone>(a: &[E]) -> Vec<E> {
    a.iter().rev().cloned().collect()
}

/// The schoolbook product of nonzero polynomials.
#[cfg(test)]
pub(super) fn ring_product<R: Ring>(
    ring: &R,
    a: &[R::Elem],
    b: &[R::Elem],
    context: &Context,
) -> Result<Vec<R::Elem>> {
    let mut sum = ring.empty_sum();
    let coefficient = |k: usize| {
        for i in crate::arith::convolve::contributors(k..k + 1, a.len(), b.len()) {
            context.poll()?;
            ring.add_product(&mut sum, &a[i], &b[k - i]);
        }
        Ok(ring.take_sum(&mut sum))
    };
    (0..a.len() + b.len() - 1).map(coefficient).collect()
}
