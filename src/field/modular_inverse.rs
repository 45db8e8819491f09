//! The inverse of an integer polynomial modulo an irreducible one, from its images modulo primes.
//!
//! One combination of the coordinates is reconstructed first, as a fraction. Its denominator is
//! theirs but for a small factor, so the coordinates themselves need only half of the primes.
//! Cost, in degree `d` and for a result of `n` words a coordinate: O(d^2 n + d n^2) word operations,
//! however long the resultant is.

use super::{Field, Ring, WordPrime};
use crate::arith::{Crt, Int, word_primes};
use crate::control::meter;

/// Room for a factor that the combination hides, and for a sum that cancels.
const SPARE_BITS: u64 = 128;

/// Guesses at the inverse of `a` modulo `m`, each as numerators and a denominator. The first is
/// almost always right, and from some point on all are. `a` is shorter than `m`.
pub(super) fn candidates<'a>(a: &'a [Int], m: &'a [Int]) -> impl Iterator<Item = (Vec<Int>, Int)> {
    let mut source = word_primes().map(WordPrime::new).filter_map(|prime| {
        let image = inverse_modulo(&prime, a, m)?;
        let charge = meter::Charge::new(2 * size_of_val(&image[..]));
        Some((prime, image, charge))
    });
    let (mut images, mut combination, mut doubt) = (Vec::new(), Crt::new(1), 0);
    let attempt = move || {
        for (prime, image, charge) in source.by_ref().take(2 + images.len() / 4) {
            let weights: Vec<_> = (1..=image.len() as u64).map(|i| i * i).collect();
            combination.push(prime.modulus(), &[prime.dot(&weights, &image)]);
            images.push((prime, image, charge));
        }
        let (above, scale) = combination.fractions(u64::MAX)?;
        // Each guess that fails takes more of the primes, and in the end all of them.
        let bits = (above[0].bits() + SPARE_BITS).saturating_mul(1 << doubt.min(32));
        let length = above[0].bits() + scale.bits();
        if length + SPARE_BITS / 2 > combination.modulus().bits() {
            return None;
        }
        doubt += 1;
        let mut scaled = Crt::new(m.len() - 1);
        for (prime, image, _) in &images {
            if scaled.modulus().bits() > bits {
                break;
            }
            meter::spend(image.len() * scaled.modulus().bits() as usize / 32);
            let mut image = image.clone();
            prime.scale(&mut image, &prime.integer(&scale));
            scaled.push(prime.modulus(), &image);
        }
        let (numerators, hidden) = scaled.fractions(u64::MAX)?;
        Some((numerators, &scale * &hidden))
    };
    std::iter::repeat_with(attempt).flatten()
}

/// Euclid's algorithm, in which each remainder is its cofactor times `a`. `None` if the prime
/// divides the leading coefficient of `m` or the resultant.
fn inverse_modulo(prime: &WordPrime, a: &[Int], m: &[Int]) -> Option<Vec<u64>> {
    let degree = m.len() - 1;
    meter::spend(degree * degree + a.iter().map(|c| c.bits() as usize / 64).sum::<usize>());
    let trim = |r: &mut Vec<u64>| r.truncate(r.iter().rposition(|&c| c != 0).map_or(0, |i| i + 1));
    let [mut r0, mut r1] = [m, a].map(|f| f.iter().map(|c| prime.integer(c)).collect::<Vec<_>>());
    if r0[degree] == 0 {
        return None;
    }
    trim(&mut r1);
    let (mut s0, mut s1) = (vec![0; degree], vec![0; degree]);
    s1[0] = 1;
    while r1.len() > 1 {
        let inverse = prime.neg(&prime.inv(&r1[r1.len() - 1]));
        let cofactor = &s1[..degree + 2 - r0.len()];
        while r0.len() >= r1.len() {
            let (shift, factor) = (r0.len() - r1.len(), prime.mul(&r0[r0.len() - 1], &inverse));
            prime.add_scaled(&mut r0[shift..], &factor, &r1);
            prime.add_scaled(&mut s0[shift..], &factor, cofactor);
            trim(&mut r0);
        }
        (r0, s0, r1, s1) = (r1, s1, r0, s0);
    }
    prime.scale(&mut s1, &prime.inv(r1.first()?));
    Some(s1)
}
