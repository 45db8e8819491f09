//! Primality tests, and the primes that the library picks for itself.
//!
//! Words get Miller–Rabin with bases known to expose every composite of their size. Longer
//! integers get Baillie–PSW, which no known composite passes. Neither draws a random bit.
//! Source: Baillie and Wagstaff, "Lucas pseudoprimes" (1980).

use dashu_int::UBig;
use dashu_int::ops::{BitTest, SquareRoot};

use super::{Int, Modulus, jacobi};
use crate::control::{Context, Result};

const SMALL_PRIMES: [u64; 18] =
    [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];

/// How far below 2^50 the nearest primes lie.
const OFFSETS: [u16; 64] = [
    27, 35, 51, 71, 113, 117, 131, 161, 195, 233, 267, 341, 351, 377, 423, 447, 545, 591, 603, 611,
    651, 653, 665, 675, 681, 707, 723, 741, 765, 813, 821, 873, 911, 951, 971, 1001, 1011, 1077,
    1085, 1091, 1121, 1125, 1163, 1197, 1205, 1227, 1247, 1323, 1361, 1401, 1443, 1463, 1485, 1493,
    1505, 1511, 1527, 1553, 1611, 1617, 1715, 1727, 1791, 1821,
];

/// The primes below 2^50, falling. The first 64 come from a table.
pub(crate) fn word_primes() -> impl Iterator<Item = u64> + Clone {
    let tabled = OFFSETS.map(|offset| (1 << 50) - u64::from(offset));
    let rest = (2..tabled[OFFSETS.len() - 1]).rev().filter(|&n| is_prime_word(n));
    tabled.into_iter().chain(rest)
}

pub(crate) fn is_prime_word(n: u64) -> bool {
    if let Some(&divisor) = SMALL_PRIMES.iter().find(|&&p| n.is_multiple_of(p)) {
        return n == divisor;
    }
    if n < 67 * 67 {
        return n > 1;
    }
    let bases: &[u64] = if n >> 32 == 0 {
        &[2, 7, 61]
    } else {
        &[2, 325, 9375, 28178, 450775, 9780504, 1795265022]
    };
    let (modulus, twos) = (Modulus::new(n), (n - 1).trailing_zeros());
    bases.iter().map(|&base| modulus.reduce(base)).filter(|&base| base != 0).all(|base| {
        let first = modulus.pow(base, (n - 1) >> twos);
        let squares = std::iter::successors(Some(first), |&x| Some(modulus.mul(x, x)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

pub(crate) fn is_prime(n: &Int, context: &Context) -> Result<bool> {
    if let Some(word) = n.to_u64() {
        return Ok(is_prime_word(word));
    }
    if n.is_negative() || SMALL_PRIMES.iter().any(|&p| n.residue(&Modulus::new(p)) == 0) {
        return Ok(false);
    }
    let n = UBig::from_words(&n.magnitude());
    Ok(passes_base_two(&n, context)? && passes_lucas(&n, context)?)
}

/// The strong Fermat test of an odd `n`.
fn passes_base_two(n: &UBig, context: &Context) -> Result<bool> {
    let minus_one = n - 1u32;
    let twos = minus_one.trailing_zeros().unwrap_or(0);
    let mut power = UBig::ONE;
    for bit in (1..minus_one.bit_len()).rev() {
        context.poll()?;
        power = ((&power * &power) << usize::from(minus_one.bit(bit))) % n;
        if (bit == twos && power.is_one()) || (bit <= twos && power == minus_one) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The strong Lucas test, with Selfridge's parameters, of an `n` with no small factor.
fn passes_lucas(n: &UBig, context: &Context) -> Result<bool> {
    if n.sqrt().pow(2) == *n {
        return Ok(false);
    }
    // D runs through 5, -7, 9, ..., all 1 modulo 4, so (D / n) is (n / |D|).
    let mut size = 5u64;
    loop {
        match jacobi(&(n % size).into(), &size.into()) {
            -1 => break,
            0 => return Ok(false),
            _ => size += 2,
        }
    }
    let times_q = |x: &UBig| match size % 4 {
        1 => (n - x) * (size / 4) % n,
        _ => x * (size / 4 + 1) % n,
    };
    let plus_one = n + 1u32;
    let twos = plus_one.trailing_zeros().unwrap_or(0);
    let double = |v: &UBig, power: &UBig| (v * v + ((n - power) << 1)) % n;
    // V(k), V(k + 1) and Q^k, where k is the part of n + 1 read so far.
    let (mut v, mut next, mut power) = (UBig::from(2u32), UBig::ONE, UBig::ONE);
    for bit in (1..plus_one.bit_len()).rev() {
        context.poll()?;
        let middle = (&v * &next + n - &power) % n;
        (v, next, power) = if plus_one.bit(bit) {
            let raised = times_q(&power);
            (middle, double(&next, &raised), power * raised % n)
        } else {
            (double(&v, &power), middle, &power * &power % n)
        };
        // D U(k) = 2 V(k + 1) - V(k).
        if (bit == twos && (&next << 1) % n == v) || (bit <= twos && v.is_zero()) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The distinct primes that divide `n`, rising, by trial division.
pub(crate) fn prime_divisors(mut n: u64) -> Vec<u64> {
    let (mut primes, mut p) = (Vec::new(), 2);
    while n > 1 {
        if p * p > n {
            p = n;
        }
        if n.is_multiple_of(p) {
            primes.push(p);
            while n.is_multiple_of(p) {
                n /= p;
            }
        }
        p += 1;
    }
    primes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_agree_with_trial_division() {
        for n in 0..20_000 {
            assert_eq!(is_prime_word(n), prime_divisors(n) == [n], "{n}");
        }
        for pseudoprime in [3_215_031_751, 4_759_123_141, 3_825_123_056_546_413_051] {
            assert!(!is_prime_word(pseudoprime));
        }
        assert!(is_prime_word(u64::MAX - 58));
        let searched = (0..1 << 50).rev().filter(|&n| is_prime_word(n));
        assert!(word_primes().take(70).eq(searched.take(70)));
    }

    #[test]
    fn each_half_of_the_long_test_has_its_known_pseudoprimes() {
        let context = Context::default();
        let liars = |test: fn(&UBig, &Context) -> Result<bool>| -> Vec<u64> {
            let differs = |&n: &u64| test(&n.into(), &context).unwrap() != is_prime_word(n);
            (101..11_000).step_by(2).filter(differs).collect()
        };
        assert_eq!(liars(passes_base_two), [2047, 3277, 4033, 4681, 8321]);
        assert_eq!(liars(passes_lucas), [5459, 5777, 10877]);
        // Each composite Mersenne number of prime exponent passes the first half.
        let mersenne = |e: &u32| is_prime(&(&Int::from(2).pow(*e) - &Int::ONE), &context).unwrap();
        assert_eq!((60..530).filter(mersenne).collect::<Vec<_>>(), [61, 89, 107, 127, 521]);
        assert!(is_prime(&(&Int::from(2).pow(255) - &Int::from(19)), &context).unwrap());
    }
}
