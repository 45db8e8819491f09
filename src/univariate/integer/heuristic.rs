//! The gcd over Z from that of two integers: the values at a power of two.
//!
//! Above twice the coefficients, the primitive part of the digits of that gcd is the gcd of the
//! polynomials, if it divides both. It seldom fails to, and failing proves nothing.
//! Cost: the square of the bits of a value.
//! Source: Char, Geddes and Gonnet, "GCDHEU: heuristic polynomial GCD algorithm based on integer
//! GCD computation" (1989).

use super::modular::{height, make_primitive};
use crate::arith::{Int, limbs};

/// Digits are this much longer than they must be, for a chance factor of both values and for the
/// estimate that proves a product.
const SPARE_BITS: u64 = 5;

/// The bits of a digit.
pub(super) fn width(a: &[Int], b: &[Int]) -> u64 {
    height(a).max(height(b)) + u64::from(a.len().max(b.len()).ilog2()) / 2 + SPARE_BITS
}

/// The primitive gcd of nonzero polynomials, with a positive leading coefficient, and unless that is
/// 1, the quotients by it.
pub(super) fn gcd(a: &[Int], b: &[Int], width: u64) -> Option<[Vec<Int>; 3]> {
    let values = [a, b].map(|f| value(f, width));
    let mut common = values[0].gcd(&values[1]);
    let mut divisor = digits(&common, width);
    if divisor.len() == 1 {
        return Some([vec![Int::ONE], Vec::new(), Vec::new()]);
    }
    let leading = divisor[divisor.len() - 1].clone();
    make_primitive(&mut divisor);
    if divisor[divisor.len() - 1] != leading {
        common = common.quotient(&leading.quotient(&divisor[divisor.len() - 1]));
    }
    // Equal values are equal polynomials if each coefficient of the product is a digit.
    let room = (width - 1) as f64 - norm_bits(&divisor);
    let cofactor = |value: &Int| {
        Some(digits(&value.quotient(&common), width)).filter(|rest| norm_bits(rest) < room)
    };
    Some([cofactor(&values[0])?, cofactor(&values[1])?]).map(|[a, b]| [divisor, a, b])
}

/// A bound on the logarithm of the Euclidean norm.
fn norm_bits(f: &[Int]) -> f64 {
    let shift = height(f).saturating_sub(64);
    f.iter().map(|c| c.to_f64(shift).powi(2)).sum::<f64>().log2() / 2.0 + shift as f64 + 1e-6
}

/// `f(2^width)`, for coefficients shorter than that.
fn value(f: &[Int], width: u64) -> Int {
    let len = (f.len() * width as usize) / 64 + 2;
    let mut parts = vec![0; 2 * len];
    for (c, start) in f.iter().zip((0..).step_by(width as usize)) {
        let part = &mut parts[usize::from(c.is_negative()) * len + start / 64..];
        let mut place = |index: usize, word: u64| {
            let moved = u128::from(word) << (start % 64);
            part[index] |= moved as u64;
            part[index + 1] |= (moved >> 64) as u64;
        };
        c.magnitude().iter().enumerate().for_each(|(i, &word)| place(i, word));
    }
    &Int::from_limbs(false, &parts[..len]) - &Int::from_limbs(false, &parts[len..])
}

/// The polynomial with this `value` at `2^width`, and coefficients of at most half that size.
fn digits(value: &Int, width: u64) -> Vec<Int> {
    let (size, negative) = (value.to_limbs(), value.is_negative());
    let (words, mask) = (width.div_ceil(64), u64::MAX >> (width.wrapping_neg() % 64));
    let (mut digits, mut carry) = (Vec::with_capacity((value.bits() / width) as usize + 1), false);
    let mut digit = vec![0; words as usize];
    for start in (0..=value.bits()).step_by(width as usize) {
        // A digit with its top bit set stands for a negative one, and a carry.
        let borrows = limbs::word_at(&size, start + width - 1) & 1 == 1;
        let word =
            |i: u64| limbs::word_at(&size, start + 64 * i) ^ u64::from(borrows).wrapping_neg();
        let one = u64::from(std::mem::replace(&mut carry, borrows) != borrows);
        if width < 64 {
            let size = ((word(0) & mask) + one) as i64;
            digits.push(Int::from(if negative != borrows { -size } else { size }));
            continue;
        }
        digit.iter_mut().zip(0..).for_each(|(to, i)| *to = word(i));
        digit[words as usize - 1] &= mask;
        let mut more = one;
        for limb in &mut digit {
            *limb = limb.wrapping_add(more);
            more &= u64::from(*limb == 0);
        }
        digits.push(Int::from_limbs(negative != borrows, &digit));
    }
    while digits.pop_if(|c| c.is_zero()).is_some() {}
    digits
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::control::Context;

    #[test]
    fn digits_undo_values_up_to_half_the_base() {
        let mut random = Context::default().random();
        for width in [3, 17, 62, 63, 64, 65, 128, 200] {
            let most = &Int::from(2).pow(width - 1) - &Int::ONE;
            let sizes = [Int::ZERO, Int::ONE, most.div_mod(&3.into()).0, most];
            for len in 0..40 {
                let mut draw = |least| {
                    &sizes[random.random_range(least..4)]
                        * &[1, -1][random.random_range(0..2)].into()
                };
                let f: Vec<_> = (0..=len).map(|i| draw(usize::from(i == len))).collect();
                let base = Int::from(2).pow(width);
                let expected = f.iter().rev().fold(Int::ZERO, |sum, c| &(&sum * &base) + c);
                assert_eq!(value(&f, width.into()), expected);
                assert_eq!(digits(&expected, width.into()), f);
            }
        }
    }

    #[test]
    fn a_divisor_of_the_values_alone_is_refused() {
        // At 256 both are multiples of 257, and only the first has the factor x + 1.
        let [a, b] = [&[1, 2, 1][..], &[100, -100, 57]]
            .map(|f| f.iter().map(|&c| c.into()).collect::<Vec<Int>>());
        assert_eq!(value(&a, 8).gcd(&value(&b, 8)), 257.into());
        assert_eq!(gcd(&a, &b, 8), None);
    }
}
