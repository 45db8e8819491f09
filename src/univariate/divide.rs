//! Division with remainder. The quotient is a quotient of reversed power series: by the
//! recurrence while that is short, by Newton's iteration beyond.

use super::basic::{check_elements, poll_step, reversed};
use super::bits::{self, Bits};
use super::multiply::mul_range;
use super::trim;
use crate::control::{Context, Result};
use crate::field::FiniteField;

/// Measured: a recurrence with more terms than this repays a call of the vector kernel.
const SCALAR_TERMS: usize = 24;
/// Measured on word primes, where Newton's products run in vector lanes and the recurrence waits.
const NEWTON_LEN: usize = 96;

/// The quotient and remainder of `a` by the nonzero `b`.
#[allow(clippy::type_complexity)]
pub(crate) fn div_rem<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    context: &Context,
) -> Result<(Vec<F::Elem>, Vec<F::Elem>)> {
    if a.len() < b.len() {
        return Ok((Vec::new(), a.to_vec()));
    }
    let quotient = quotient(field, a, b, context)?;
    let mut rest = mul_range(field, &quotient, b, 0..b.len() - 1, context)?;
    rest.iter_mut().zip(a).for_each(|(r, a)| *r = field.sub(a, r));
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

/// The quotient of `a` by the nonzero `b`, which costs less than the remainder too.
pub(crate) fn quotient<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    if a.len() < b.len() {
        return Ok(Vec::new());
    }
    let (n, len) = (b.len() - 1, a.len() - b.len() + 1);
    check_elements(field, 2 * a.len(), &a[n], context)?;
    if bits::suits(field, len) {
        let (quotient, _) = Bits::pack(field, a).div_rem(&Bits::pack(field, b), context)?;
        return Ok(quotient.unpack(field));
    }
    if len.min(n) < newton_len(field) {
        return recurrence(field, a[n..].to_vec(), b, context);
    }
    // A long quotient comes in pieces no longer than the divisor.
    let piece = len.min(n);
    let inverse = reciprocal(field, b, piece, context)?;
    let mut digits = a[n..].to_vec();
    for end in (1..=len).rev().step_by(piece) {
        let (below, top) = digits[..end].split_at_mut(end.saturating_sub(piece));
        let part = mul_range(field, top, &inverse, piece - 1..piece - 1 + top.len(), context)?;
        top.clone_from_slice(&part);
        let (reach, known) = (below.len().min(n), below.len());
        if reach > 0 {
            let overlap = mul_range(field, top, b, n - reach..n, context)?;
            field.sub_each(&mut below[known - reach..], &overlap);
        }
    }
    Ok(digits)
}

fn newton_len<F: FiniteField>(field: &F) -> usize {
    if field.as_word_prime().is_some() { NEWTON_LEN } else { 16 * NEWTON_LEN }
}

/// Turns the top coefficients of a dividend into those of its quotient by `b`.
fn recurrence<F: FiniteField>(
    field: &F,
    mut digits: Vec<F::Elem>,
    b: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let (leading, lower) = b.split_last().expect("the divisor is not zero");
    let inverse = (*leading != field.one()).then(|| field.inv(leading));
    let lower = &lower[lower.len().saturating_sub(digits.len() - 1)..];
    let falling = if lower.len() > SCALAR_TERMS { reversed(lower) } else { Vec::new() };
    let mut sum = field.empty_sum();
    for i in (0..digits.len()).rev() {
        poll_step::<F>(i, context)?;
        let known = &digits[i + 1..];
        // The newest digits stay scalar: a vector load would wait for their stores.
        let near = if falling.is_empty() || known.len() <= SCALAR_TERMS { known.len() } else { 4 };
        let mut digit = digits[i].clone();
        if near < known.len() {
            digit = field.sub(&digit, &field.dot(&known[near..], &falling[near..]));
        }
        for (q, b) in known[..near].iter().zip(lower.iter().rev()) {
            field.add_product(&mut sum, q, b);
        }
        digit = field.sub(&digit, &field.take_sum(&mut sum));
        digits[i] = inverse.as_ref().map_or(digit.clone(), |inverse| field.mul(&digit, inverse));
    }
    Ok(digits)
}

/// The `len` coefficients of the quotient of `x^(deg b + len - 1)` by `b`. The top `len`
/// coefficients of a dividend times these give its quotient, shifted by `len - 1`.
pub(super) fn reciprocal<F: FiniteField>(
    field: &F,
    b: &[F::Elem],
    len: usize,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    if len < newton_len(field) / 3 {
        let mut top = field.zeros(len);
        top[len - 1] = field.one();
        return recurrence(field, top, b, context);
    }
    let mut inverse = reciprocal(field, b, len.div_ceil(2), context)?;
    inverse.reverse();
    let (known, series) = (inverse.len(), reversed(&b[b.len().saturating_sub(len)..]));
    let error = mul_range(field, &inverse, &series, known..len, context)?;
    let correction = mul_range(field, &inverse, &error, 0..len - known, context)?;
    inverse.extend(correction.iter().map(|c| field.neg(c)));
    inverse.reverse();
    Ok(inverse)
}
