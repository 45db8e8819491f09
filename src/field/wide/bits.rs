//! GF(2^k) for k above 64, one coefficient to a bit.
//!
//! Cost: one carry-less product for a multiplication and two for a reduction, by Barrett's method.
//! Those two are short when the modulus has only low terms after its first, as the default does.

use rand::Rng;

use super::arithmetic::Arithmetic;
use super::words::Scratch;
use crate::arith::Int;
use crate::arith::kernel::{Carryless, Kernel};
use crate::arith::limbs::{self, Limbs};
use crate::control::Random;

pub(super) struct Bits {
    degree: usize,
    /// The modulus, and `x^(2k)` divided by it, each without its `x^k`.
    tail: Limbs,
    reciprocal: Limbs,
    multiplier: Carryless,
}

fn pack(out: &mut [u64], coordinates: &[Int]) {
    for (i, c) in coordinates.iter().enumerate() {
        out[i / 64] |= u64::from(c.is_odd()) << (i % 64);
    }
}

/// `target += x^shift * source`, cut to the length of `target`.
fn add_shifted(target: &mut [u64], source: &[u64], shift: u64) {
    let mut carry = 0;
    for (target, &word) in target[shift as usize / 64..].iter_mut().zip(source.iter().chain(&[0])) {
        let shifted = u128::from(word) << (shift % 64);
        *target ^= shifted as u64 | carry;
        carry = (shifted >> 64) as u64;
    }
}

impl Bits {
    pub fn new(modulus: &[Int]) -> Self {
        let degree = modulus.len() - 1;
        let [mut tail, mut reciprocal] = [(); 2].map(|()| Limbs::from_elem(0, degree.div_ceil(64)));
        pack(&mut tail, &modulus[..degree]);
        limbs::trim(&mut tail);
        let mut rest = vec![0; 2 * reciprocal.len()];
        add_shifted(&mut rest, &tail, degree as u64);
        for i in (0..degree).rev() {
            if limbs::word_at(&rest, (degree + i) as u64) & 1 == 1 {
                reciprocal[i / 64] |= 1 << (i % 64);
                add_shifted(&mut rest, &tail, i as u64);
            }
        }
        limbs::trim(&mut reciprocal);
        Self { degree, tail, reciprocal, multiplier: Carryless::new(Kernel::best()) }
    }

    /// `out += value / x^k`.
    fn add_high_part(&self, out: &mut [u64], value: &[u64]) {
        for (i, out) in out.iter_mut().enumerate() {
            *out ^= limbs::word_at(value, (self.degree + 64 * i) as u64);
        }
    }

    fn drop_high_part(&self, value: &mut [u64]) {
        value[self.len() - 1] &= u64::MAX >> (64 * self.len() - self.degree);
    }
}

impl Arithmetic for Bits {
    fn len(&self) -> usize {
        self.degree.div_ceil(64)
    }

    fn sum_len(&self) -> usize {
        2 * self.len()
    }

    fn add_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        out.iter_mut().zip(a.iter().zip(b)).for_each(|(out, (a, b))| *out = a ^ b);
    }

    fn sub_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        self.add_into(out, a, b);
    }

    fn accumulate(&self, sum: &mut [u64], a: &[u64], b: &[u64]) {
        self.multiplier.add_product(sum, a, b);
    }

    fn reduce_into(&self, out: &mut [u64], sum: &mut [u64]) {
        let (quotient, mut estimate) = (&mut *out, Scratch::new(self.sum_len()));
        self.add_high_part(quotient, sum);
        self.accumulate(&mut estimate, &self.reciprocal, quotient);
        self.add_high_part(quotient, &estimate);
        self.accumulate(sum, &self.tail, quotient);
        out.copy_from_slice(&sum[..self.len()]);
        self.drop_high_part(out);
    }

    fn invert_into(&self, out: &mut [u64], a: &[u64]) {
        let [mut r0, mut r1, mut s0, mut s1] = [(); 4].map(|()| vec![0; self.len() + 1]);
        add_shifted(&mut r0, &self.tail, 0);
        add_shifted(&mut r0, &[1], self.degree as u64);
        add_shifted(&mut r1, a, 0);
        s1[0] = 1;
        let (mut d0, mut d1) = (limbs::bits(&r0), limbs::bits(&r1));
        while d1 > 1 {
            add_shifted(&mut r0, &r1, d0 - d1);
            add_shifted(&mut s0, &s1, d0 - d1);
            d0 = limbs::bits(&r0);
            if d0 < d1 {
                (r0, s0, d0, r1, s1, d1) = (r1, s1, d1, r0, s0, d0);
            }
        }
        assert!(d1 == 1, "a nonzero element is coprime to the modulus");
        out.copy_from_slice(&s1[..self.len()]);
    }

    fn element_into(&self, out: &mut [u64], coordinates: &[Int]) {
        pack(out, coordinates);
    }

    fn random_into(&self, out: &mut [u64], random: &mut Random) {
        random.fill(out);
        self.drop_high_part(out);
    }

    fn unpack_into(&self, words: &mut [u64], a: &[u64]) {
        words.iter_mut().enumerate().for_each(|(i, bit)| *bit = a[i / 64] >> (i % 64) & 1);
    }

    fn pack_into(&self, out: &mut [u64], words: &[u64]) {
        words.iter().enumerate().for_each(|(i, bit)| out[i / 64] |= bit << (i % 64));
    }

    fn coordinates(&self, a: &[u64]) -> Vec<Int> {
        (0..self.degree).map(|i| Int::from(a[i / 64] >> (i % 64) & 1)).collect()
    }
}
