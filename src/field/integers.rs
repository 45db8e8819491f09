//! The ring Z.

use std::cmp::Ordering;

use super::Ring;
use crate::arith::{Int, IntSum};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Integers;

impl Ring for Integers {
    type Elem = Int;
    type Sum = IntSum;

    fn characteristic(&self) -> Int {
        Int::ZERO
    }

    #[inline]
    fn zero(&self) -> Int {
        Int::ZERO
    }

    #[inline]
    fn one(&self) -> Int {
        Int::ONE
    }

    #[inline]
    fn integer(&self, value: &Int) -> Int {
        value.clone()
    }

    #[inline]
    fn is_zero(&self, a: &Int) -> bool {
        a.is_zero()
    }

    #[inline]
    fn add(&self, a: &Int, b: &Int) -> Int {
        a + b
    }

    #[inline]
    fn sub(&self, a: &Int, b: &Int) -> Int {
        a - b
    }

    #[inline]
    fn mul(&self, a: &Int, b: &Int) -> Int {
        a * b
    }

    #[inline]
    fn neg(&self, a: &Int) -> Int {
        -a
    }

    #[inline]
    fn empty_sum(&self) -> IntSum {
        IntSum::default()
    }

    #[inline]
    fn add_product(&self, sum: &mut IntSum, a: &Int, b: &Int) {
        sum.add_product(a, b);
    }

    #[inline]
    fn take_sum(&self, sum: &mut IntSum) -> Int {
        sum.take()
    }

    #[inline]
    fn add_products_at(&self, sums: &mut [IntSum], places: &[u32], factor: &Int, values: &[Int]) {
        let mut done = 0;
        if let Some(factor) = factor.to_i64() {
            // No call in these loops, so everything stays in registers.
            done = add_while(sums, places, values, |sum, c| sum.try_add_short_product(factor, c));
            let (places, values) = (&places[done..], &values[done..]);
            done += add_while(sums, places, values, |sum, c| sum.try_add_product(factor, c));
        }
        for (&place, value) in places[done..].iter().zip(&values[done..]) {
            sums[place as usize].add_product(factor, value);
        }
    }

    fn divider(&self, divisor: &Int) -> impl Fn(&Int) -> Option<Int> {
        move |a| a.div_exact(divisor)
    }

    fn normalize(&self, coefficients: &mut [Int]) -> Int {
        // Neighbours in a product share large factors, but its two ends mostly share only the content.
        let with_next = |gcd: Int, c: &Int| if gcd.is_one() { gcd } else { gcd.gcd(c) };
        let places = [0, coefficients.len() - 1, coefficients.len() / 2];
        let mut content = places.iter().map(|&i| &coefficients[i]).fold(Int::ZERO, with_next);
        for index in 0..coefficients.len() {
            if content.is_one() {
                break;
            }
            let (done, rest) = coefficients.split_at_mut(index);
            rest[0] = rest[0].div_exact(&content).unwrap_or_else(|| {
                // The rest at once, so that no coefficient is scaled twice.
                let smaller = rest.iter().fold(content.clone(), with_next);
                let excess = std::mem::replace(&mut content, smaller).quotient(&content);
                done.iter_mut().for_each(|c| *c = &*c * &excess);
                rest[0].quotient(&content)
            });
        }
        if coefficients[0].is_negative() {
            coefficients.iter_mut().chain([&mut content]).for_each(Int::negate);
        }
        content
    }

    #[inline]
    fn products_may_be_equal(&self, [a, b]: [&Int; 2], [c, d]: [&Int; 2]) -> bool {
        if let [Some(a), Some(b), Some(c), Some(d)] = [a, b, c, d].map(Int::to_i64) {
            return i128::from(a) * i128::from(b) == i128::from(c) * i128::from(d);
        }
        let low = |a: &Int, b: &Int| a.low_word().wrapping_mul(b.low_word());
        // The leading bits of a product, and its length within one.
        let high =
            |a: &Int, b: &Int| (a.to_f64(a.bits()) * b.to_f64(b.bits()), a.bits() + b.bits());
        low(a, b) == low(c, d) && {
            let ((left, left_bits), (right, right_bits)) = (high(a, b), high(c, d));
            let scale = 2f64.powi((left_bits as i64 - right_bits as i64).clamp(-4, 4) as i32);
            (left * scale - right).abs() < 1e-14
        }
    }

    fn compare(&self, a: &Int, b: &Int) -> Ordering {
        a.cmp(b)
    }

    #[inline]
    fn bytes(&self, a: &Int) -> usize {
        size_of::<Int>() + a.heap_bytes()
    }
}

/// Gives `add` each value with the sum at its place while both succeed, and counts how often.
#[inline(always)]
fn add_while(
    sums: &mut [IntSum],
    places: &[u32],
    values: &[Int],
    add: impl Fn(&mut IntSum, i64) -> bool,
) -> usize {
    let fits = |(&place, value): (&u32, &Int)| {
        value.to_i64().is_some_and(|value| add(&mut sums[place as usize], value))
    };
    places.iter().zip(values).map(fits).position(|fits| !fits).unwrap_or(values.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_content_is_found_wherever_it_shows() {
        let content = Int::from(7).pow(40);
        for (place, sign) in (0..6).flat_map(|place| [(place, 1), (place, -1)]) {
            let mut primitive = [30, 0, -60, 30, 90, -30].map(Int::from);
            primitive[place] = &primitive[place] + &Int::ONE;
            let unit = &content * &Int::from(sign);
            let mut coefficients = primitive.each_ref().map(|c| c * &unit);
            assert_eq!(Integers.normalize(&mut coefficients), unit);
            assert_eq!(coefficients, primitive);
        }
    }
}
