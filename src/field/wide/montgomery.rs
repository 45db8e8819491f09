//! GF(p) for a prime of `n >= 2` words. An element is its residue times `R = 2^(64 (n + 1))`.
//!
//! `R` has one word more than usual, so that one reduction serves a sum of up to 2^64 products.
//! Source: Montgomery, "Modular multiplication without trial division" (1985).

use rand::Rng;

use super::arithmetic::{Arithmetic, Length, Scratch};
use crate::arith::{Int, WordSum, inverse_of_odd, limbs};
use crate::control::Random;

pub(super) struct Montgomery<N> {
    len: N,
    p: Int,
    words: Vec<u64>,
    /// `-1 / p` modulo 2^64.
    inverse: u64,
    /// `R^2` modulo `p`.
    square: Vec<u64>,
}

impl<N: Length> Montgomery<N> {
    pub fn new(len: N, p: &Int) -> Self {
        let padded = |value: &Int| {
            let mut words = limbs::of(value).into_vec();
            words.resize(len.get(), 0);
            words
        };
        let words = padded(p);
        let inverse = inverse_of_odd(words[0]).wrapping_neg();
        let square = padded(&Int::from(2).pow(128 * (len.get() as u32 + 1)).div_mod(p).1);
        Self { len, p: p.clone(), words, inverse, square }
    }

    /// `a + b * c + carry`, whose high word becomes the carry.
    #[inline(always)]
    fn multiply_add(a: u64, b: u64, c: u64, carry: &mut u64) -> u64 {
        let sum = u128::from(b) * u128::from(c) + u128::from(a) + u128::from(*carry);
        *carry = (sum >> 64) as u64;
        sum as u64
    }

    /// `sum[..=n] += factor * b + overflow * 2^(64 n)`; returns the carry out.
    #[inline(always)]
    fn add_row(&self, sum: &mut [u64], factor: u64, b: &[u64], overflow: bool) -> bool {
        let (n, mut carry) = (self.len(), 0);
        for j in 0..n {
            sum[j] = Self::multiply_add(sum[j], factor, b[j], &mut carry);
        }
        let overflowed;
        (sum[n], overflowed) = add_carrying(sum[n], carry, overflow);
        overflowed
    }

    /// Brings `value + overflow * 2^(64 n)`, which is below `2 p`, below `p`.
    #[inline(always)]
    fn lower(&self, value: &mut [u64], overflow: bool) {
        let (p, mut borrow) = (&self.words[..self.len()], false);
        for j in 0..self.len() {
            (value[j], borrow) = sub_borrowing(value[j], p[j], borrow);
        }
        self.add_modulus_if(value, borrow & !overflow);
    }

    #[inline(always)]
    fn add_modulus_if(&self, value: &mut [u64], condition: bool) {
        let (p, mut carry) = (&self.words[..self.len()], false);
        let mask = std::hint::select_unpredictable(condition, u64::MAX, 0);
        for j in 0..self.len() {
            (value[j], carry) = add_carrying(value[j], p[j] & mask, carry);
        }
    }
}

#[inline(always)]
fn add_carrying(a: u64, b: u64, carry: bool) -> (u64, bool) {
    let (sum, first) = a.overflowing_add(b);
    let (sum, second) = sum.overflowing_add(carry.into());
    (sum, first | second)
}

#[inline(always)]
fn sub_borrowing(a: u64, b: u64, borrow: bool) -> (u64, bool) {
    let (difference, first) = a.overflowing_sub(b);
    let (difference, second) = difference.overflowing_sub(borrow.into());
    (difference, first | second)
}

impl<N: Length> Arithmetic for Montgomery<N> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.len.get()
    }

    #[inline(always)]
    fn sum_len(&self) -> usize {
        2 * self.len() + 1
    }

    #[inline(always)]
    fn add_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        let mut carry = false;
        for j in 0..self.len() {
            (out[j], carry) = add_carrying(a[j], b[j], carry);
        }
        self.lower(out, carry);
    }

    #[inline(always)]
    fn sub_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        let mut borrow = false;
        for j in 0..self.len() {
            (out[j], borrow) = sub_borrowing(a[j], b[j], borrow);
        }
        self.add_modulus_if(out, borrow);
    }

    #[inline(always)]
    fn accumulate(&self, sum: &mut [u64], a: &[u64], b: &[u64]) {
        // By columns, each product costs three additions in one carry chain.
        let (n, mut carries) = (self.len(), [0u64; 2]);
        for column in 0..2 * n {
            let (low, carry) = carries[0].overflowing_add(sum[column]);
            let mut total = WordSum::from_words([low, carries[1] + u64::from(carry), 0]);
            for i in (column + 1).saturating_sub(n)..n.min(column + 1) {
                total.add_product(a[i], b[column - i]);
            }
            [sum[column], carries[0], carries[1]] = total.words();
        }
        sum[2 * n] += carries[0];
    }

    #[inline(always)]
    fn reduce_into(&self, out: &mut [u64], sum: &mut [u64]) {
        let (p, mut overflow) = (&self.words[..self.len()], false);
        for i in 0..self.len() + 1 {
            let factor = sum[i].wrapping_mul(self.inverse);
            overflow = self.add_row(&mut sum[i..], factor, p, overflow);
        }
        out.copy_from_slice(&sum[self.len() + 1..]);
        self.lower(out, overflow);
    }

    fn invert_into(&self, out: &mut [u64], a: &[u64]) {
        let inverse = self.coordinates(a)[0].inverse_mod(&self.p);
        self.element_into(
            out,
            &[inverse.expect("a nonzero residue modulo a prime has an inverse")],
        );
    }

    fn element_into(&self, out: &mut [u64], coordinates: &[Int]) {
        let Some(value) = coordinates.first() else { return };
        if value.bits() > 64 * self.len() as u64 {
            return self.element_into(out, &[value.div_mod(&self.p).1]);
        }
        let (mut size, mut sum) = (limbs::of(value), Scratch::new(self.sum_len()));
        size.resize(self.len(), 0);
        self.accumulate(&mut sum, &size, &self.square);
        self.reduce_into(out, &mut sum);
        if value.is_negative() {
            size.copy_from_slice(out);
            self.sub_into(out, &Scratch::new(self.len()), &size);
        }
    }

    fn random_into(&self, out: &mut [u64], random: &mut Random) {
        let top = (self.p.bits() as usize - 1) / 64;
        loop {
            random.fill(&mut out[..=top]);
            out[top] >>= self.words[top].leading_zeros();
            if limbs::compare(out, &self.words).is_lt() {
                return;
            }
        }
    }

    fn coordinates(&self, a: &[u64]) -> Vec<Int> {
        let (mut sum, mut plain) = (Scratch::new(self.sum_len()), Scratch::new(self.len()));
        sum[..self.len()].copy_from_slice(a);
        self.reduce_into(&mut plain, &mut sum);
        vec![limbs::to_int(&plain)]
    }
}
