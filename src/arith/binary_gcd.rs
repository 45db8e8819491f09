//! The gcd of long integers by subtractions and shifts, 62 shifts to a pass over the limbs.
//!
//! The leading words of both numbers decide which is the smaller, and the lowest how far to shift.
//! A wrong guess at the order only makes a number negative. Cost: O(n^2) for n limbs, in about half
//! the time of Lehmer's method, whose steps wait for divisions.
//! Source: Pornin, "Optimized binary GCD for modular inversion" (2020).

use std::hint::select_unpredictable;

use super::Int;
use super::exact_division::{divide_from_below, without_twos};
use super::limbs::{self, Scratch, negate};
use crate::control::meter;

/// Weights stay below `2^SHIFTS`, and two of their products with limbs fit a signed double word.
const SHIFTS: u32 = 62;
/// Where lengths differ by so many bits, a division gains as much as a pass does, at less cost.
const DIVISION_BITS: u64 = 40;

/// Stein's algorithm, with no branch but its loop.
#[inline]
pub(crate) fn word_gcd(mut a: u64, mut b: u64) -> u64 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a != b && b != 1 {
        (a, b) = (a.abs_diff(b) >> a.wrapping_sub(b).trailing_zeros(), a.min(b));
    }
    b << twos
}

/// The gcd of nonzero numbers.
pub(super) fn gcd(a: &[u64], b: &[u64]) -> Int {
    let (mut a, mut b) = (Scratch::from_slice(a), Scratch::from_slice(b));
    let twos = without_twos(&mut a).min(without_twos(&mut b));
    let (mut a, mut b) = (&mut a, &mut b);
    // `b` is odd throughout.
    while !a.is_empty() {
        meter::spend(4 * (a.len() + b.len()));
        let (m, n) = (limbs::bits(a), limbs::bits(b));
        if m.max(n) <= 64 {
            b[0] = word_gcd(a[0], b[0]);
            break;
        } else if m + DIVISION_BITS <= n {
            without_twos(a);
            (a, b) = (b, a);
        } else if n + DIVISION_BITS <= m {
            let count = divide_from_below(a, b);
            a.drain(..count);
        } else {
            let len = a.len().max(b.len());
            a.resize(len, 0);
            b.resize(len, 0);
            let shift = m.max(n) - 64;
            let tops = [limbs::word_at(a, shift), limbs::word_at(b, shift)];
            let ([first, second], is_swapped) = steps(tops, [a[0], b[0]]);
            combine(a, b, select_unpredictable(is_swapped, [second, first], [first, second]));
            (a, b) = if is_swapped { (b, a) } else { (a, b) };
        }
        for number in [&mut *a, &mut *b] {
            number.truncate(limbs::trimmed(number).len());
        }
    }
    let odd = Int::from_limbs(false, b);
    if twos == 0 { odd } else { &odd * &Int::from(2).pow(twos as u32) }
}

/// `[[u, v], [s, t]]` such that the next numbers are `u a - v b` and `t b - s a` over `2^SHIFTS`,
/// and whether both signs are the other way round.
#[inline(always)]
fn steps([mut top_a, mut top_b]: [u64; 2], [mut a, mut b]: [u64; 2]) -> ([[u64; 2]; 2], bool) {
    // The one bit of `end` is as many places up as there are shifts left.
    let mut end = 1u64 << SHIFTS;
    let shift = (a | end).trailing_zeros();
    let ([mut u, mut v], [mut s, mut t], mut is_swapped) = ([1, 0], [0, 1 << shift], false);
    (a, top_a, end) = (a >> shift, top_a >> shift, end >> shift);
    while end != 1 {
        let (difference, swap) = (a.wrapping_sub(b), top_a < top_b);
        let shift = (difference | end).trailing_zeros();
        b = select_unpredictable(swap, a, b);
        a = select_unpredictable(swap, difference.wrapping_neg(), difference) >> shift;
        (top_a, top_b) = (top_a.abs_diff(top_b) >> shift, top_a.min(top_b));
        (u, s) = (u + s, select_unpredictable(swap, u, s) << shift);
        (v, t) = (v + t, select_unpredictable(swap, v, t) << shift);
        (end, is_swapped) = (end >> shift, is_swapped ^ swap);
    }
    ([[u, v], [s, t]], is_swapped)
}

/// Replaces numbers of one length by the sizes of `u a - v b` and `t b - s a` over `2^SHIFTS`.
#[inline(always)]
fn combine(a: &mut [u64], b: &mut [u64], [[u, v], [s, t]]: [[u64; 2]; 2]) {
    let wide = |weight: u64, limb: u64| (u128::from(weight) * u128::from(limb)) as i128;
    let next = |[x, y]: [u64; 2], carries: [i128; 2]| {
        [wide(u, x) - wide(v, y) + (carries[0] >> 64), wide(t, y) - wide(s, x) + (carries[1] >> 64)]
    };
    let joined = |low: i128, high: i128| low as u64 >> SHIFTS | (high as u64) << (64 - SHIFTS);
    let (len, mut sums) = (a.len(), next([a[0], b[0]], [0; 2]));
    let b = &mut b[..len];
    for i in 1..len {
        let above = next([a[i], b[i]], sums);
        (a[i - 1], b[i - 1]) = (joined(sums[0], above[0]), joined(sums[1], above[1]));
        sums = above;
    }
    for (number, sum) in [(a, sums[0]), (b, sums[1])] {
        number[len - 1] = (sum >> SHIFTS) as u64;
        if sum < 0 {
            negate(number);
        }
    }
}
