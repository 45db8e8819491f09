//! Products of dense polynomials: schoolbook, then transforms, packed words for small binary fields,
//! and Karatsuba for the fields that have neither.

use std::ops::Range;

use super::basic::{check_elements, poll_step};
use super::bits::{self, Bits};
use super::packed_binary;
use super::transform::{Transform, least_len, size_for};
use crate::arith::convolve::contributors;
use crate::control::{Context, Result};
use crate::field::FiniteField;

/// Measured: up to this many products, padding for the vector kernel costs more than it saves.
const SCALAR_PRODUCTS: usize = 12;
/// Outputs for each call of the vector kernel; fewer waste less on the padding.
const BLOCK: usize = 64;
/// Karatsuba's additions repay a saved quarter from about here, as sums are reduced lazily.
const KARATSUBA_LEN: usize = 32;

/// A single product pays for its own tables, so it needs this many times the usual length.
const ONE_USE: usize = 2;

/// Word primes and binary fields, whose elements fill a word, have vector kernels.
pub(super) const fn has_lanes<F: FiniteField>() -> bool {
    size_of::<F::Elem>() == size_of::<u64>()
}

const fn karatsuba_len<F: FiniteField>() -> usize {
    if has_lanes::<F>() { 2 * KARATSUBA_LEN } else { KARATSUBA_LEN }
}

pub(crate) fn mul<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    if a.is_empty() || b.is_empty() {
        return Ok(Vec::new());
    }
    mul_range(field, a, b, 0..a.len() + b.len() - 1, context)
}

/// The coefficients in `range` of `a * b`. Here operands and result may end in zeros.
pub(crate) fn mul_range<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    range: Range<usize>,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let (a, b) = (&a[..a.len().min(range.end)], &b[..b.len().min(range.end)]);
    let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if let Some(sample) = b.last() {
        check_elements(field, 4 * (range.end + b.len()), sample, context)?;
    }
    let mut out;
    if bits::suits(field, a.len()) {
        let product = Bits::pack(field, a).mul(&Bits::pack(field, b), context)?;
        out = product.unpack(field);
        out.drain(..range.start.min(out.len()));
    } else if packed_binary::suits(field, a.len().min(range.len())) {
        return packed_binary::mul_range(field, a, b, range, context);
    } else if a.len() >= 8
        && least_len(field).is_some_and(|len| a.len().min(range.len()) >= ONE_USE * len)
    {
        // What wraps around may land below the range.
        let size =
            size_for(field, range.end.max((a.len() + b.len() - 1).saturating_sub(range.start)));
        let other = (!std::ptr::eq(a, b)).then_some(b);
        return Transform::new(field, size, context)?.mul(a, other, size, range);
    } else if field.as_word_prime().is_none() && a.len().min(range.len()) >= karatsuba_len::<F>() {
        out = field.zeros(a.len() + b.len() - 1);
        karatsuba(field, &mut out, a, b, context)?;
        out.drain(..range.start.min(out.len()));
    } else {
        return schoolbook_range(field, a, b, range, context);
    }
    out.resize(range.len(), field.zero());
    Ok(out)
}

fn schoolbook_range<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    range: Range<usize>,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let mut out = field.zeros(range.len());
    schoolbook(field, &mut out, a, b, range.start, &mut Vec::new(), context)?;
    Ok(out)
}

/// Sets `out` to the coefficients of `a * b` from `start` on.
pub(super) fn schoolbook<F: FiniteField>(
    field: &F,
    out: &mut [F::Elem],
    a: &[F::Elem],
    b: &[F::Elem],
    start: usize,
    scratch: &mut Vec<F::Elem>,
    context: &Context,
) -> Result<()> {
    if size_of::<F::Elem>() > size_of::<u64>() {
        return by_dot_products(field, out, a, b, start, scratch, context);
    }
    if !has_lanes::<F>() || a.len() * b.len() <= SCALAR_PRODUCTS {
        let mut sum = field.empty_sum();
        for (k, out) in (start..).zip(out) {
            let rows = contributors(k..k + 1, a.len(), b.len());
            poll_step::<F>(k, context)?;
            rows.for_each(|i| field.add_product(&mut sum, &a[i], &b[k - i]));
            *out = field.take_sum(&mut sum);
        }
        return Ok(());
    }
    // `a` reversed, then `b` between zeros, so that each row is a window.
    let padding = BLOCK.min(out.len());
    scratch.clear();
    scratch.reserve(a.len() + b.len() + 2 * padding);
    scratch.extend(a.iter().rev().cloned());
    scratch.resize(a.len() + padding, field.zero());
    scratch.extend_from_slice(b);
    scratch.resize(scratch.len() + padding, field.zero());
    let (weights, padded) = scratch.split_at(a.len());
    for (block, out) in out.chunks_mut(BLOCK).enumerate() {
        poll_step::<F>(16 * block + 15, context)?;
        let first = start + block * BLOCK;
        let rows = contributors(first..first + out.len(), a.len(), b.len());
        if rows.is_empty() {
            out.fill(field.zero());
        } else {
            let weights = &weights[a.len() - rows.end..a.len() - rows.start];
            field.combine_rows(out, weights, &padded[padding + first + 1 - rows.end..], 1);
        }
    }
    Ok(())
}

/// The schoolbook for long elements. A reversed copy of `a` buys one dynamic call for each sum
/// and half the products in a square; for short elements the copy would cost more than that saves.
fn by_dot_products<F: FiniteField>(
    field: &F,
    out: &mut [F::Elem],
    a: &[F::Elem],
    b: &[F::Elem],
    start: usize,
    weights: &mut Vec<F::Elem>,
    context: &Context,
) -> Result<()> {
    let (is_square, mut doubled) = (std::ptr::eq(a, b), 0);
    weights.clear();
    weights.extend(a.iter().rev().cloned());
    for (k, out) in (start..).zip(out) {
        context.poll()?;
        let mut rows = contributors(k..k + 1, a.len(), b.len());
        if is_square {
            // Each product below the diagonal stands for its mirror image too.
            rows.end = rows.end.min(k / 2 + 1);
            while doubled < k.div_ceil(2).min(a.len()) {
                weights[a.len() - 1 - doubled] = field.add(&a[doubled], &a[doubled]);
                doubled += 1;
            }
        }
        *out = match rows.is_empty() {
            true => field.zero(),
            false => field
                .dot(&weights[a.len() - rows.end..a.len() - rows.start], &b[k + 1 - rows.end..]),
        };
    }
    Ok(())
}

/// `out += a * b`. The recursion is logarithmic in depth.
fn karatsuba<F: FiniteField>(
    field: &F,
    out: &mut [F::Elem],
    a: &[F::Elem],
    b: &[F::Elem],
    context: &Context,
) -> Result<()> {
    let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let half = b.len().div_ceil(2);
    if a.len() < karatsuba_len::<F>() {
        field.add_each(out, &schoolbook_range(field, a, b, 0..a.len() + b.len() - 1, context)?);
        return context.poll();
    }
    if a.len() <= half {
        karatsuba(field, out, a, &b[..half], context)?;
        return karatsuba(field, &mut out[half..], a, &b[half..], context);
    }
    let ((a0, a1), (b0, b1)) = (a.split_at(half), b.split_at(half));
    for (x, y, shift) in [(a0, b0, 0), (a1, b1, 2 * half)] {
        let mut part = field.zeros(x.len() + y.len() - 1);
        karatsuba(field, &mut part, x, y, context)?;
        field.add_each(&mut out[shift..], &part);
        field.sub_each(&mut out[half..], &part);
    }
    let (mut x, mut y) = (a0.to_vec(), b0.to_vec());
    field.add_each(&mut x, a1);
    field.add_each(&mut y, b1);
    karatsuba(field, &mut out[half..], &x, &y, context)
}

pub(super) fn pow<F: FiniteField>(
    field: &F,
    base: &[F::Elem],
    exponent: u32,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let mut power = vec![field.one()];
    for bit in (0..32 - exponent.leading_zeros()).rev() {
        power = mul(field, &power, &power, context)?;
        if exponent >> bit & 1 == 1 {
            power = mul(field, &power, base, context)?;
        }
    }
    Ok(power)
}
