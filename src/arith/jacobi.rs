//! The Jacobi symbol, by subtractions and shifts.
//!
//! Cost: O(n^2) for n limbs, where Euler's criterion takes O(n^3).
//! Source: Shallit and Sorenson, "A binary algorithm for the Jacobi symbol" (1993).

use super::Int;
use super::exact_division::without_twos;
use super::limbs::{self, Scratch};

/// `(a / n)`, for `a >= 0` and an odd `n > 0`.
pub(crate) fn jacobi(a: &Int, n: &Int) -> i32 {
    let [mut a, mut n] = [a, n].map(|number| Scratch::from_slice(&number.magnitude()));
    // The lowest bit tells whether the sign has changed.
    let mut flips = 0;
    let mut twos = if a.is_empty() { 0 } else { without_twos(&mut a) };
    while !a.is_empty() {
        // Two is no square just if `n` is 3 or 5 modulo 8.
        flips ^= twos & (n[0] >> 1 ^ n[0] >> 2);
        if limbs::compare(&a, &n).is_lt() {
            flips ^= (a[0] & n[0]) >> 1;
            (a, n) = (n, a);
        }
        twos = odd_difference(&mut a, &n);
    }
    if n[..] == [1] { 1 - 2 * (flips & 1) as i32 } else { 0 }
}

/// Replaces `a >= b`, both odd, by the odd part of `a - b`, and returns the twos that it had.
fn odd_difference(a: &mut Scratch, b: &[u64]) -> u64 {
    let mut borrow = false;
    for (i, limb) in a.iter_mut().enumerate() {
        let (difference, first) = limb.overflowing_sub(b.get(i).copied().unwrap_or(0));
        let (difference, second) = difference.overflowing_sub(borrow.into());
        (*limb, borrow) = (difference, first | second);
    }
    while a.last() == Some(&0) {
        a.pop();
    }
    match a.first() {
        None => 0,
        Some(0) => without_twos(a),
        Some(lowest) => {
            let (twos, top) = (lowest.trailing_zeros(), a.len() - 1);
            (0..top).for_each(|i| a[i] = a[i] >> twos | a[i + 1] << (64 - twos));
            a[top] >>= twos;
            a.truncate(top + usize::from(a[top] != 0));
            twos.into()
        }
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_traits::{One, Signed, Zero};

    use super::super::int::tests::awkward_numbers;
    use super::*;

    fn euler(a: &BigInt, p: &BigInt) -> i32 {
        let power = a.modpow(&(p >> 1), p);
        if power.is_one() { 1 } else { -i32::from(!power.is_zero()) }
    }

    #[test]
    fn is_the_product_of_eulers_criteria() {
        let two = BigInt::from(2);
        let long = [two.pow(64) + 13, two.pow(127) - 1, two.pow(255) - 19, two.pow(130) - 5];
        let primes: Vec<_> = [3, 5, 7, 17].map(BigInt::from).into_iter().chain(long).collect();
        let numbers = awkward_numbers(60);
        for (p, q) in primes.iter().flat_map(|p| primes.iter().map(move |q| (p, q))) {
            let n = p * q;
            let near = [BigInt::zero(), p.clone(), n.clone(), &n - 1, &n + two.pow(128)];
            for a in numbers.iter().map(Signed::abs).chain(near) {
                let symbol = |n: &BigInt| jacobi(&a.clone().into(), &n.clone().into());
                assert_eq!(symbol(p), euler(&a, p), "{a} and {p}");
                assert_eq!(symbol(&n), euler(&a, p) * euler(&a, q), "{a} and {n}");
            }
        }
    }
}
