//! The primes of the transforms, found and proved while compiling.
//!
//! By Proth's theorem, `p = k 2^32 + 1` with `k < 2^32` is prime if `3^((p - 1) / 2) = -1` modulo
//! `p`, and then `3^k` has order 2^32. Of the primes, those with `k = 1` modulo 3 pass.

use crate::arith::{Modulus, word_primes};

/// Enough for a modulus of 1,536 bits.
pub(super) const COUNT: usize = 64;

/// Falling primes just below 2^50, each with a root of unity of order 2^32.
pub(super) static PRIMES: [(u64, u64); COUNT] = {
    let (mut primes, mut found, mut k) = ([(0, 0); COUNT], 0, (1 << 18) - 3);
    while found < COUNT {
        let p = k << 32 | 1;
        let root = power(3, k, p);
        if power(root, 1 << 31, p) == p - 1 {
            primes[found] = (p, root);
            found += 1;
        }
        k -= 3;
    }
    primes
};

/// Whether a prime `p` is of the kind in [`PRIMES`].
pub(super) fn is_fourier(p: u64) -> bool {
    p as u32 == 1 && p >> 49 == 1 && (p >> 32) % 3 == 1
}

/// The root of order 2^32, if `n` is such a prime.
pub(super) fn root_of_unity(n: u64) -> Option<u64> {
    let modulus = is_fourier(n).then(|| Modulus::new(n))?;
    Some(modulus.pow(3, n >> 32)).filter(|&root| modulus.pow(root, 1 << 31) == n - 1)
}

/// Falling primes below 2^50, modulo which a product takes one transform rather than three. There
/// are a few thousand, and all are 1 modulo 2^32 and 2 modulo 3.
pub(crate) fn fourier_primes() -> impl Iterator<Item = u64> + Clone {
    let rest = (1 << 17..PRIMES[COUNT - 1].0 >> 32).rev().map(|k| k << 32 | 1);
    let is_prime = |&n: &u64| {
        [5, 7, 11, 13, 17, 19, 23].iter().all(|p| n % p != 0) && root_of_unity(n).is_some()
    };
    PRIMES.iter().map(|&(p, _)| p).chain(rest.filter(is_prime))
}

/// All primes below 2^50, but first the Fourier primes, which are in few residue classes.
pub(crate) fn transform_primes() -> impl Iterator<Item = u64> + Clone {
    fourier_primes().chain(word_primes())
}

const fn power(base: u64, mut exponent: u64, p: u64) -> u64 {
    let (mut power, mut square) = (1, base as u128);
    while exponent > 0 {
        if exponent % 2 == 1 {
            power = power * square % p as u128;
        }
        (square, exponent) = (square * square % p as u128, exponent / 2);
    }
    power as u64
}

#[test]
fn any_first_primes_lose_less_than_a_bit() {
    assert!(PRIMES.iter().all(|&(p, _)| p < 1 << 50 && crate::arith::is_prime_word(p)));
    assert!(PRIMES[..4].iter().all(|&(p, _)| p > (1023 << 40) + (1 << 20)));
    assert!(PRIMES.iter().map(|&(p, _)| 50.0 - (p as f64).log2()).sum::<f64>() < 1.0);
}
