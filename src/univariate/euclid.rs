//! Greatest common divisors and modular inverses.
//!
//! A step scales the dividend instead of inverting the divisor's leading coefficient, so a
//! remainder sequence without gaps needs one inversion in all. Cost: O(n^2), and O(M(n) log n) by
//! the half-gcd at high degrees (Thull and Yap, 1990).

use std::mem::{swap, take};

use super::basic::{add, check_elements, poll_after, subtract};
use super::binary::{self, Bits};
use super::{div_rem, make_monic, mul, rem, trim};
use crate::control::{Context, Result};
use crate::field::FiniteField;

/// Measured: from this length three vector passes beat one scalar pass.
const VECTOR_LEN: usize = 20;
/// The half-gcd stops recursing at this length, and pays from eight times it. Tests use less.
const HALF_GCD_LEN: usize = if cfg!(test) { 32 } else { 768 };

/// Two consecutive remainders, or their multipliers of one input.
type Pair<E> = [Vec<E>; 2];

/// The monic gcd; zero if both are zero.
pub(crate) fn gcd<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if binary::suits(field, a.len()) {
        return Ok(Bits::pack(field, a).gcd(Bits::pack(field, b), context)?.unpack(field));
    }
    let mut pair = [a.to_vec(), b.to_vec()];
    finish(field, &mut pair, &mut [], context)?;
    let [mut divisor, mut unit] = pair;
    if let Some(unit) = unit.first_mut() {
        *unit = field.one();
    } else {
        make_monic(field, &mut divisor);
        unit = divisor;
    }
    Ok(unit)
}

/// The inverse of `a` modulo `m` of positive degree, if they are coprime.
pub(crate) fn inverse_mod<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    m: &[F::Elem],
    context: &Context,
) -> Result<Option<Vec<F::Elem>>> {
    let mut pair = [m.to_vec(), rem(field, a, m, context)?];
    let mut cofactors = [[Vec::with_capacity(m.len()), Vec::with_capacity(m.len())]];
    cofactors[0][1].push(field.one());
    finish(field, &mut pair, &mut cofactors, context)?;
    let [[_, mut inverse]] = cofactors;
    Ok(pair[1].first().map(|unit| {
        field.scale(&mut inverse, &field.inv(unit));
        inverse
    }))
}

/// Steps until the second remainder is constant.
fn finish<F: FiniteField>(
    field: &F,
    pair: &mut Pair<F::Elem>,
    cofactors: &mut [Pair<F::Elem>],
    context: &Context,
) -> Result<()> {
    while pair[1].len() >= 8 * HALF_GCD_LEN && field.as_word_prime().is_some() {
        check_elements(field, 12 * pair[0].len(), &pair[0][0], context)?;
        step(field, pair, cofactors, context)?;
        let matrix = half_gcd(field, pair, 0, context)?;
        for pair in cofactors.iter_mut().chain([&mut *pair]) {
            apply(field, &matrix, pair, context)?;
        }
    }
    while pair[1].len() > 1 {
        step(field, pair, cofactors, context)?;
    }
    Ok(())
}

/// Replaces `(a, b)` by `b` and a multiple of `a mod b`, for `a` not shorter than the nonzero `b`.
#[inline]
fn step<F: FiniteField>(
    field: &F,
    pair: &mut Pair<F::Elem>,
    cofactors: &mut [Pair<F::Elem>],
    context: &Context,
) -> Result<()> {
    let [a, b] = pair;
    let n = b.len() - 1;
    poll_after::<F>(n, context)?;
    if a.len() > n + 2 || n == 0 {
        let (quotient, rest) = div_rem(field, a, b, context)?;
        *a = std::mem::replace(b, rest);
        for [s, t] in cofactors {
            subtract(field, s, &mul(field, &quotient, t, context)?);
            swap(s, t);
        }
        return Ok(());
    }
    let weights = match a.get(n + 1) {
        None => [b[n].clone(), field.neg(&a[n]), field.zero()],
        Some(top) => {
            let constant = field.sub(&field.mul(top, &b[n - 1]), &field.mul(&a[n], &b[n]));
            [field.mul(&b[n], &b[n]), constant, field.neg(&field.mul(top, &b[n]))]
        }
    };
    a.truncate(n);
    combine(field, a, &b[..n], &weights);
    swap(a, b);
    for [s, t] in cofactors {
        s.resize(s.len().max(t.len() + 1), field.zero());
        t.resize(s.len(), field.zero());
        combine(field, s, t, &weights);
        trim(field, t);
        swap(s, t);
    }
    Ok(())
}

/// `a = u a + (v + w x) b` in the length that they share.
#[inline]
fn combine<F: FiniteField>(
    field: &F,
    a: &mut Vec<F::Elem>,
    b: &[F::Elem],
    [u, v, w]: &[F::Elem; 3],
) {
    if a.len() >= VECTOR_LEN && field.as_word_prime().is_some() {
        field.scale(a, u);
        field.add_scaled(a, v, b);
        field.add_scaled(&mut a[1..], w, b);
    } else {
        let mut sum = field.empty_sum();
        // From the top, because the next step's weights wait for those coefficients.
        for i in (0..a.len()).rev() {
            field.add_product(&mut sum, u, &a[i]);
            field.add_product(&mut sum, v, &b[i]);
            if i > 0 {
                field.add_product(&mut sum, w, &b[i - 1]);
            }
            a[i] = field.take_sum(&mut sum);
        }
    }
    trim(field, a);
}

/// The columns of the matrix that takes `pair`, without its low `shift` coefficients, to the
/// remainders on either side of half its degree. The recursion is logarithmic in depth.
fn half_gcd<F: FiniteField>(
    field: &F,
    pair: &Pair<F::Elem>,
    shift: usize,
    context: &Context,
) -> Result<[Pair<F::Elem>; 2]> {
    let mut pair = pair.each_ref().map(|a| a[shift.min(a.len())..].to_vec());
    let half = pair[0].len() / 2;
    let mut matrix = [[vec![field.one()], Vec::new()], [Vec::new(), vec![field.one()]]];
    let recurse = pair[0].len() > HALF_GCD_LEN;
    if recurse && pair[1].len() > half {
        matrix = half_gcd(field, &pair, half, context)?;
        apply(field, &matrix, &mut pair, context)?;
    }
    while pair[1].len() > half {
        step(field, &mut pair, &mut matrix, context)?;
        if recurse && pair[1].len() > half {
            let later = half_gcd(field, &pair, 2 * half + 1 - pair[0].len(), context)?;
            matrix.iter_mut().try_for_each(|column| apply(field, &later, column, context))?;
            break;
        }
    }
    Ok(matrix)
}

fn apply<F: FiniteField>(
    field: &F,
    matrix: &[Pair<F::Elem>; 2],
    pair: &mut Pair<F::Elem>,
    context: &Context,
) -> Result<()> {
    for (column, weight) in matrix.iter().zip(take(pair)) {
        for (sum, entry) in pair.iter_mut().zip(column) {
            add(field, sum, &mul(field, entry, &weight, context)?);
        }
    }
    Ok(())
}
