//! Greatest common divisors and modular inverses.
//!
//! A step scales the dividend instead of inverting the divisor's leading coefficient, so a
//! remainder sequence without gaps needs one inversion in all. Cost: O(n^2), and O(M(n) log n) by
//! the half-gcd at high degrees (Thull and Yap, 1990).

use std::mem::{swap, take};

use super::basic::{add, check_elements, poll_after, subtract};
use super::bits::{self, Bits};
use super::multiply::mul_range;
use super::transform::{Transform, least_len, size_for, wrap};
use super::{div_rem, make_monic, mul, rem, tiny, trim};
use crate::arith::short_prime::{ShortPrime, pack, unpack};
use crate::control::{Context, Result};
use crate::field::FiniteField;

/// Measured: from this length a vector pass beats a scalar one.
const VECTOR_LEN: usize = 14;
/// Measured: the half-gcd pays from this many times the length at which it stops recursing.
const HALF_GCD_FACTOR: usize = 6;
/// Measured: steps in vector lanes keep up with even the cheapest transforms to this length.
const LEAST_IN_LANES: usize = 220;
/// Measured: the lengths at which coefficients of 16 bits are quickest. Below, copying costs more
/// than it saves; above, the half-gcd catches up.
const SHORT_PRIME_LENS: std::ops::Range<usize> = 12..16_384;

/// Two consecutive remainders, or their multipliers of one input.
type Pair<E> = [Vec<E>; 2];

/// A sum of three products, times a nonzero constant, to which remainders are indifferent.
trait Dot<E>: Fn([[&E; 2]; 3]) -> E + Copy {}

impl<E, T: Fn([[&E; 2]; 3]) -> E + Copy> Dot<E> for T {}

/// The monic gcd; zero if both are zero.
pub(crate) fn gcd<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if bits::suits(field, a.len()) {
        return Ok(Bits::pack(field, a).gcd(Bits::pack(field, b), context)?.unpack(field));
    }
    if let Some(view) = field.as_word_prime()
        && SHORT_PRIME_LENS.contains(&a.len())
        && let Some(prime) = ShortPrime::new(view.field.modulus())
    {
        let [a, b] = [a, b].map(|f| pack((view.words)(f)));
        return Ok((view.elements)(unpack(&prime.gcd(&a, &b, context)?)));
    }
    let ([mut divisor, mut unit], _) = last_remainders(field, a, b, false, context)?;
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
    let a = if a.len() > m.len() { &rem(field, a, m, context)? } else { a };
    let (pair, mut inverse) = last_remainders(field, m, a, true, context)?;
    Ok(pair[1].first().map(|unit| {
        field.scale(&mut inverse, &field.inv(unit));
        inverse
    }))
}

/// The first pair of remainders of which the second is constant, and, if `extended`, the multiplier
/// of `b` in that one. `a` is not shorter than `b`.
#[allow(clippy::type_complexity)]
fn last_remainders<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    extended: bool,
    context: &Context,
) -> Result<(Pair<F::Elem>, Vec<F::Elem>)> {
    if let Some(view) = field.as_word_prime()
        && let Some(dot) = tiny::scaled_dot(view.field)
    {
        let (pair, multiplier) =
            finish(view.field, dot, (view.words)(a), (view.words)(b), extended, context)?;
        return Ok((pair.map(view.elements), (view.elements)(multiplier)));
    }
    let dot = |terms: [[&F::Elem; 2]; 3]| {
        let mut sum = field.empty_sum();
        terms.iter().for_each(|[a, b]| field.add_product(&mut sum, a, b));
        field.take_sum(&mut sum)
    };
    finish(field, dot, a, b, extended, context)
}

#[allow(clippy::type_complexity)]
fn finish<F: FiniteField>(
    field: &F,
    dot: impl Dot<F::Elem>,
    a: &[F::Elem],
    b: &[F::Elem],
    extended: bool,
    context: &Context,
) -> Result<(Pair<F::Elem>, Vec<F::Elem>)> {
    if let Some(sample) = a.first() {
        check_elements(field, 4 * a.len(), sample, context)?;
    }
    let (pair, mut multipliers) = (&mut [a.to_vec(), b.to_vec()], [Pair::default()]);
    let cofactors = &mut multipliers[..usize::from(extended)];
    for [s, t] in cofactors.iter_mut() {
        (*s, *t) = (Vec::with_capacity(a.len() + 1), Vec::with_capacity(a.len() + 1));
        t.push(field.one());
    }
    while pair[1].len() >= 64 && pair[1].len() / HALF_GCD_FACTOR >= half_gcd_len(field) {
        check_elements(field, 12 * pair[0].len(), &pair[0][0], context)?;
        step(field, dot, pair, cofactors, context)?;
        // At 31/32 of a power of two, the transforms at each depth of the recursion are nearly full,
        // with room for its extra terms. The top is the longest such within 7/8 of the whole.
        let top = 31 << ((pair[0].len() - pair[0].len() / 8) / 31).max(1).ilog2();
        let matrix = half_gcd(field, dot, pair, pair[0].len().saturating_sub(top), context)?;
        apply(field, &matrix, cofactors, None, context)?;
        shorten(field, &matrix, pair, context)?;
    }
    while pair[1].len() > 1 {
        step(field, dot, pair, cofactors, context)?;
    }
    Ok((take(pair), take(&mut multipliers[0][1])))
}

/// The half-gcd stops recursing where transforms stop paying. Tests use less.
fn half_gcd_len<F: FiniteField>(field: &F) -> usize {
    let in_lanes = field.as_word_prime().is_some_and(|view| view.field.modulus().get() >> 50 == 0);
    let least = if in_lanes { LEAST_IN_LANES } else { 32 };
    let usual = least_len(field).map_or(usize::MAX, |len| len.max(least));
    if cfg!(test) { usual.min(32) } else { usual }
}

/// Replaces `(a, b)` by `b` and a multiple of `a mod b`, for `a` not shorter than the nonzero `b`.
#[inline]
fn step<F: FiniteField>(
    field: &F,
    dot: impl Dot<F::Elem>,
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
    let zero = &field.zero();
    let [u, v, w] = &match a.get(n + 1) {
        None => [b[n].clone(), field.neg(&a[n]), field.zero()],
        Some(top) => {
            let (lead, negated, nothing) = (&b[n], &field.neg(&b[n]), [zero, zero]);
            let constant = dot([[top, &b[n - 1]], [&a[n], negated], nothing]);
            [
                dot([[lead, lead], nothing, nothing]),
                constant,
                dot([[top, negated], nothing, nothing]),
            ]
        }
    };
    // `a = u a + (v + w x) b` in the length that they share. The two ways differ by a constant, so
    // one of them serves the whole step.
    let vector = n + cofactors.first().map_or(0, |[_, t]| t.len()) >= VECTOR_LEN;
    let combine = |a: &mut Vec<F::Elem>, b: &[F::Elem]| {
        if vector {
            field.eliminate(&mut a[1..], [u, v, w], b);
            let mut sum = field.empty_sum();
            field.add_product(&mut sum, u, &a[0]);
            field.add_product(&mut sum, v, &b[0]);
            a[0] = field.take_sum(&mut sum);
        } else {
            // From the top, because the next step's weights wait for those coefficients.
            for (a, b) in a[1..].iter_mut().zip(b.windows(2)).rev() {
                *a = dot([[u, a], [v, &b[1]], [w, &b[0]]]);
            }
            a[0] = dot([[u, &a[0]], [v, &b[0]], [zero, zero]]);
        }
        trim(field, a);
    };
    a.truncate(n);
    combine(a, &b[..n]);
    swap(a, b);
    for [s, t] in cofactors {
        s.resize(s.len().max(t.len() + 1), field.zero());
        t.resize(s.len(), field.zero());
        combine(s, t);
        trim(field, t);
        swap(s, t);
    }
    Ok(())
}

/// The columns of the matrix that takes `pair`, without its low `shift` coefficients, to the
/// remainders on either side of half its degree. The recursion is logarithmic in depth.
fn half_gcd<F: FiniteField>(
    field: &F,
    dot: impl Dot<F::Elem>,
    pair: &Pair<F::Elem>,
    shift: usize,
    context: &Context,
) -> Result<[Pair<F::Elem>; 2]> {
    let mut pair = pair.each_ref().map(|a| a[shift.min(a.len())..].to_vec());
    let half = pair[0].len() / 2;
    let mut matrix = [[vec![field.one()], Vec::new()], [Vec::new(), vec![field.one()]]];
    let recurse = pair[0].len() > half_gcd_len(field);
    if recurse && pair[1].len() > half {
        matrix = half_gcd(field, dot, &pair, half, context)?;
        shorten(field, &matrix, &mut pair, context)?;
    }
    while pair[1].len() > half {
        step(field, dot, &mut pair, &mut matrix, context)?;
        if recurse && pair[1].len() > half {
            let later = half_gcd(field, dot, &pair, 2 * half + 1 - pair[0].len(), context)?;
            apply(field, &later, &mut matrix, None, context)?;
            break;
        }
    }
    Ok(matrix)
}

/// Takes `pair` to the later remainders that `matrix` gives, whose length is known beforehand.
fn shorten<F: FiniteField>(
    field: &F,
    matrix: &[Pair<F::Elem>; 2],
    pair: &mut Pair<F::Elem>,
    context: &Context,
) -> Result<()> {
    let len = pair[0].len() + 1 - matrix[1][1].len();
    apply(field, matrix, std::slice::from_mut(pair), Some(len), context)
}

/// Multiplies each of `pairs` by `matrix`. With a bound on the length of the results, a transform
/// need hold only that, since all above it cancels.
fn apply<F: FiniteField>(
    field: &F,
    matrix: &[Pair<F::Elem>; 2],
    pairs: &mut [Pair<F::Elem>],
    bound: Option<usize>,
    context: &Context,
) -> Result<()> {
    let longest = |all: &[Pair<F::Elem>]| all.iter().flatten().map(Vec::len).max().unwrap_or(0);
    let (short, long) = (longest(matrix), longest(pairs));
    let len = bound.unwrap_or(short + long - 1);
    // Each transform serves two products.
    if least_len(field).is_none_or(|least| 3 * short.min(long) < 2 * least) {
        for pair in pairs {
            for (column, weight) in matrix.iter().zip(take(pair)) {
                for (sum, entry) in pair.iter_mut().zip(column).filter(|(_, a)| !a.is_empty()) {
                    let end = len.min(entry.len() + weight.len() - 1);
                    add(field, sum, &mul_range(field, entry, &weight, 0..end, context)?);
                }
            }
        }
        return Ok(());
    }
    let size = size_for(field, len.max(short).max(long.div_ceil(2)));
    let transform = Transform::new(field, size, context)?;
    let forward = |a: &Vec<F::Elem>| transform.forward(&wrap(field, a.clone(), size), size);
    let entries: Vec<_> = matrix.iter().flatten().map(forward).collect::<Result<_>>()?;
    for pair in pairs {
        let (first, second) = (forward(&pair[0])?, forward(&pair[1])?);
        for (row, out) in pair.iter_mut().enumerate() {
            let terms = [[&entries[row], &first], [&entries[2 + row], &second]];
            *out = transform.products(&terms, size, 0..len)?;
            trim(field, out);
        }
    }
    Ok(())
}
