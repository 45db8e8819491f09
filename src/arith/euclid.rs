//! The Euclidean algorithm on long integers, about 30 bits to a pass over the limbs.
//!
//! Cost: O(n^2) word operations for n limbs.
//! Source: Lehmer's method, with the exit test of Jebelean, "Improving the multiprecision
//! Euclidean algorithm" (1993).

use super::binary_gcd::word_gcd;
use super::limbs::{self, Limbs};
use super::{Int, binary_gcd};

impl Int {
    /// The greatest common divisor, never negative.
    pub fn gcd(&self, other: &Int) -> Int {
        let (a, b) = (self.magnitude(), other.magnitude());
        match (&*a, &*b) {
            ([], _) => other.abs(),
            (_, []) => self.abs(),
            ([1], _) | (_, [1]) => Int::ONE,
            // One division brings the longer to the length of the shorter.
            (&[word], long) | (long, &[word]) => {
                let reduce = |rest: u64, &limb: &u64| match rest {
                    0 => limb % word,
                    _ => ((u128::from(rest) << 64 | u128::from(limb)) % u128::from(word)) as u64,
                };
                word_gcd(word, long.iter().rev().fold(0, reduce)).into()
            }
            _ => binary_gcd::gcd(&a, &b),
        }
    }

    /// The inverse in `0..modulus`, if this is coprime to the positive `modulus`.
    pub fn inverse_mod(&self, modulus: &Int) -> Option<Int> {
        Euclid::inverse(modulus, &self.div_mod(modulus).1)
    }
}

/// Two consecutive remainders of `(modulus, residue)`, and their multipliers of `residue`.
pub(super) struct Euclid {
    remainders: [Limbs; 2],
    /// Sizes only, as the signs alternate.
    cofactors: [Limbs; 2],
    odd_steps: bool,
}

impl Euclid {
    /// Requires `0 <= residue <= modulus`.
    pub fn new(modulus: &Int, residue: &Int) -> Self {
        Self {
            remainders: [modulus.to_limbs(), residue.to_limbs()],
            cofactors: [Limbs::new(), Limbs::from_slice(&[1])],
            odd_steps: false,
        }
    }

    /// The last remainder as `(n, d)` with `n = d * residue` and `d` positive.
    pub fn fraction(&self) -> (Int, Int) {
        let size = Int::from_limbs(false, &self.remainders[1]);
        (if self.odd_steps { -&size } else { size }, Int::from_limbs(false, &self.cofactors[1]))
    }

    /// The inverse of `residue` in `0..modulus`, if they are coprime.
    pub fn inverse(modulus: &Int, residue: &Int) -> Option<Int> {
        let mut euclid = Self::new(modulus, residue);
        euclid.advance(&[], u64::MAX);
        let size = Int::from_limbs(false, &euclid.cofactors[0]);
        (euclid.remainders[0][..] == [1])
            .then(|| if euclid.odd_steps || size.is_zero() { size } else { modulus - &size })
    }

    /// Steps until the last remainder is at most `floor`, or is more than `gap` bits shorter than
    /// the one before it. Returns whether the second is the case.
    pub fn advance(&mut self, floor: &[u64], gap: u64) -> bool {
        loop {
            let [r0, r1] = &self.remainders;
            if limbs::bits(r0) - limbs::bits(r1) > gap {
                return true;
            }
            if limbs::compare(r1, floor).is_le() {
                return false;
            }
            if !self.step_on_leading_words(floor, gap) {
                self.step_by_division();
            }
        }
    }

    /// Takes the steps that the leading 63 bits decide, and returns whether there was one.
    fn step_on_leading_words(&mut self, floor: &[u64], gap: u64) -> bool {
        let shift = limbs::bits(&self.remainders[0]).saturating_sub(63);
        let [r0, r1] = &self.remainders;
        let (mut x0, mut x1) = (limbs::word_at(r0, shift), limbs::word_at(r1, shift));
        let (floor, exact) = (limbs::word_at(floor, shift), shift == 0);
        let (mut u0, mut v0, mut u1, mut v1, mut odd) = (1, 0, 0, 1, false);
        while x1 > floor + if exact { 0 } else { v1 } {
            let quotient = x0 / x1;
            let (x2, u2, v2) = (x0 - quotient * x1, u0 + quotient * u1, v0 + quotient * v1);
            let certain = exact || (x2 >= v2 && x1 - x2 >= v2 + v1);
            if !certain || (v0 != 0 && quotient >> gap.min(63) != 0) {
                break;
            }
            (x0, u0, v0, x1, u1, v1, odd) = (x1, u1, v1, x2, u2, v2, !odd);
        }
        if v0 == 0 {
            return false;
        }
        transform(&mut self.cofactors, [[u0, v0], [v1, u1]], |[u, v], a, b, carry| {
            wide(u, a) + wide(v, b) + u128::from(carry)
        });
        // After an odd number of steps the signs are the other way round.
        if odd {
            self.remainders.swap(0, 1);
            (u0, v0, u1, v1) = (v0, u0, v1, u1);
        }
        transform(&mut self.remainders, [[u0, v0], [v1, u1]], |[u, v], a, b, carry| {
            wide(u, a).wrapping_sub(wide(v, b)).wrapping_add(carry as i64 as u128)
        });
        self.odd_steps ^= odd;
        true
    }

    fn step_by_division(&mut self) {
        let [r0, r1] = [0, 1].map(|i| Int::from_limbs(false, &self.remainders[i]));
        let (quotient, rest) = r0.div_mod(&r1);
        let shift_in = |pair: &mut [Limbs; 2], new: Int| {
            pair.swap(0, 1);
            pair[1] = new.to_limbs();
        };
        shift_in(&mut self.remainders, rest);
        let [t0, t1] = [0, 1].map(|i| Int::from_limbs(false, &self.cofactors[i]));
        shift_in(&mut self.cofactors, &t0 + &(&quotient * &t1));
        self.odd_steps ^= true;
    }
}

#[inline(always)]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// Combines each of a pair with the other, by weights below 2^63 that leave it nonnegative.
/// `combine` takes its weights, a limb of its own, one of the other, and the carry.
#[inline(always)]
fn transform(
    [a, b]: &mut [Limbs; 2],
    weights: [[u64; 2]; 2],
    combine: impl Fn([u64; 2], u64, u64, u64) -> u128,
) {
    let (len, mut carries) = (a.len().max(b.len()), [0; 2]);
    a.resize(len, 0);
    b.resize(len, 0);
    for (a, b) in a.iter_mut().zip(b.iter_mut()) {
        let first = combine(weights[0], *a, *b, carries[0]);
        let second = combine(weights[1], *b, *a, carries[1]);
        (*a, *b) = (first as u64, second as u64);
        carries = [(first >> 64) as u64, (second >> 64) as u64];
    }
    for (number, carry) in [(a, carries[0]), (b, carries[1])] {
        if carry != 0 {
            number.push(carry);
        }
        limbs::trim(number);
    }
}
