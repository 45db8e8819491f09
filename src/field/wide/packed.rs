//! GF(p^k) for a very small odd `p`, four 16-bit coefficients to a word.
//!
//! The coefficients of a product stay within their 16 bits, so one word multiplication does 16 of
//! their multiplications (Kronecker's substitution). Reduction is by Barrett's method.

use super::arithmetic::{Arithmetic, Length};
use super::polynomial::{Polynomials, Word};
use super::words::Scratch;
use crate::arith::{Int, Modulus, limbs};
use crate::control::Random;

const ONES: u64 = 0x0001_0001_0001_0001;
const EVEN: u64 = 0x0000_ffff_0000_ffff;

pub(super) struct Packed<N> {
    len: N,
    p: u64,
    /// `2^16 / p`.
    fraction: u64,
    degree: usize,
    /// The negated modulus, and `x^(2k)` divided by the modulus, each without its `x^k`.
    tail: Vec<u64>,
    reciprocal: Vec<u64>,
    /// The same field with a word for each coefficient, for the rare operations.
    plain: Polynomials<Word<true>, usize>,
}

/// How many products a sum holds, leaving room for the one that reduces it.
pub(super) fn capacity(p: u64, degree: usize) -> usize {
    let largest = (p - 1).saturating_pow(2).saturating_mul(degree as u64);
    (0xffff / largest).saturating_sub(1) as usize
}

fn pack(out: &mut [u64], coefficients: &[u64]) {
    for (out, four) in out.iter_mut().zip(coefficients.chunks(4)) {
        *out = four.iter().rev().fold(0, |word, c| word << 16 | c);
    }
}

/// `sum += a * b`, where no coefficient carries into the next.
#[inline(always)]
fn add_product(sum: &mut [u64], a: &[u64], b: &[u64]) {
    for (i, &a) in a.iter().enumerate() {
        let (sum, mut high) = (&mut sum[i..=i + b.len()], 0);
        for (sum, &b) in sum.iter_mut().zip(b) {
            let product = u128::from(a) * u128::from(b);
            *sum += product as u64 + high;
            high = (product >> 64) as u64;
        }
        sum[b.len()] += high;
    }
}

impl<N: Length> Packed<N> {
    pub fn new(len: N, p: u64, modulus: &[Int]) -> Self {
        let (degree, prime) = (modulus.len() - 1, Modulus::new(p));
        let tail: Vec<_> = modulus[..degree].iter().map(|c| prime.neg(c.residue(&prime))).collect();
        let mut reciprocal = tail.clone();
        for i in (1..degree).rev() {
            for j in 0..i {
                let term = prime.mul(reciprocal[i], tail[degree + j - i]);
                reciprocal[j] = prime.add(reciprocal[j], term);
            }
        }
        let [tail, reciprocal] = [tail, reciprocal].map(|coefficients| {
            let mut words = vec![0; len.get()];
            pack(&mut words, &coefficients);
            words.truncate(limbs::bits(&words).div_ceil(64) as usize);
            words
        });
        let plain = Polynomials::new(Word::new(p), degree, modulus);
        Self { len, p, fraction: (1 << 16) / p, degree, tail, reciprocal, plain }
    }

    /// Brings coefficients below `2 p` below `p`.
    #[inline(always)]
    fn lower(&self, word: u64) -> u64 {
        word - ((word + (0x8000 - self.p) * ONES) >> 15 & ONES) * self.p
    }

    #[inline(always)]
    fn residues(&self, word: u64) -> u64 {
        let (even, odd) = ((word & EVEN) * self.fraction, (word >> 16 & EVEN) * self.fraction);
        self.lower(word - (even >> 16 & EVEN | odd & !EVEN) * self.p)
    }

    /// `out += value / x^k`.
    #[inline(always)]
    fn add_high_part(&self, out: &mut [u64], value: &[u64]) {
        let (value, shift) = (&value[self.len() - 1..], 16 * (self.degree + 4 - 4 * self.len()));
        for i in 0..self.len() {
            let pair = u128::from(value[i + 1]) << 64 | u128::from(value[i]);
            out[i] = self.residues(out[i] + (pair >> shift) as u64);
        }
    }

    fn unpack(&self, a: &[u64]) -> Vec<u64> {
        let mut words = vec![0; self.degree];
        self.unpack_into(&mut words, a);
        words
    }

    fn by_plain(&self, out: &mut [u64], fill: impl FnOnce(&mut [u64])) {
        let mut coefficients = Scratch::new(self.degree);
        fill(&mut coefficients);
        pack(out, &coefficients);
    }
}

impl<N: Length> Arithmetic for Packed<N> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.len.get()
    }

    #[inline(always)]
    fn sum_len(&self) -> usize {
        2 * self.len()
    }

    fn capacity(&self) -> usize {
        capacity(self.p, self.degree)
    }

    #[inline(always)]
    fn add_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        for i in 0..self.len() {
            out[i] = self.lower(a[i] + b[i]);
        }
    }

    #[inline(always)]
    fn sub_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        for i in 0..self.len() {
            out[i] = self.lower(a[i] + self.p * ONES - b[i]);
        }
    }

    #[inline(always)]
    fn accumulate(&self, sum: &mut [u64], a: &[u64], b: &[u64]) {
        add_product(sum, a, b);
    }

    #[inline(always)]
    fn reduce_into(&self, out: &mut [u64], sum: &mut [u64]) {
        let (quotient, mut estimate) = (&mut *out, Scratch::new(self.sum_len()));
        self.add_high_part(quotient, sum);
        add_product(&mut estimate, &self.reciprocal, quotient);
        self.add_high_part(quotient, &estimate);
        add_product(sum, &self.tail, quotient);
        for i in 0..self.len() {
            out[i] = self.residues(sum[i]);
        }
        out[self.len() - 1] &= u64::MAX >> (16 * (4 * self.len() - self.degree));
    }

    fn invert_into(&self, out: &mut [u64], a: &[u64]) {
        self.by_plain(out, |out| self.plain.invert_into(out, &self.unpack(a)));
    }

    fn element_into(&self, out: &mut [u64], coordinates: &[Int]) {
        self.by_plain(out, |out| self.plain.element_into(out, coordinates));
    }

    fn random_into(&self, out: &mut [u64], random: &mut Random) {
        self.by_plain(out, |out| self.plain.random_into(out, random));
    }

    fn unpack_into(&self, words: &mut [u64], a: &[u64]) {
        words.iter_mut().enumerate().for_each(|(i, c)| *c = a[i / 4] >> (16 * (i % 4)) & 0xffff);
    }

    fn pack_into(&self, out: &mut [u64], words: &[u64]) {
        pack(out, words);
    }

    fn coordinates(&self, a: &[u64]) -> Vec<Int> {
        self.unpack(a).into_iter().map(Int::from).collect()
    }
}
