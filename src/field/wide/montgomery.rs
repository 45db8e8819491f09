//! GF(p) for a prime of `n >= 2` words. An element is its residue times `R = 2^(64 (n + 1))`.
//!
//! `R` has one word more than usual, so that one reduction serves a sum of up to 2^64 products.
//! Source: Montgomery, "Modular multiplication without trial division" (1985).

use rand::Rng;

use super::arithmetic::{Arithmetic, Length};
use super::words::Scratch;
use crate::arith::kernel::carries;
use crate::arith::{Int, inverse_of_odd, limbs};
use crate::control::Random;

pub(super) struct Montgomery<N> {
    len: N,
    p: Int,
    words: Vec<u64>,
    /// The words of 0, then those of `p`.
    multiples: Vec<u64>,
    /// `-1 / p` modulo 2^64.
    inverse: u64,
    /// `R^2` modulo `p`.
    square: Vec<u64>,
}

impl<N: Length> Montgomery<N> {
    pub fn new(len: N, p: &Int) -> Self {
        let padded = |value: &Int| {
            let mut words = value.to_limbs().into_vec();
            words.resize(len.get(), 0);
            words
        };
        let words = padded(p);
        let multiples = [padded(&Int::ZERO), padded(p)].concat();
        let inverse = inverse_of_odd(words[0]).wrapping_neg();
        let square = padded(&Int::from(2).pow(128 * (len.get() as u32 + 1)).div_mod(p).1);
        Self { len, p: p.clone(), words, multiples, inverse, square }
    }

    /// Brings `value + overflow * 2^(64 n)`, which is below `2 p`, below `p`.
    #[inline(always)]
    fn lower(&self, value: &mut [u64], overflow: bool) {
        let (p, mut borrow) = (&self.words[..self.len()], false);
        for j in 0..self.len() {
            (value[j], borrow) = carries::sub(value[j], p[j], borrow);
        }
        self.add_modulus_if(value, carries::sub(overflow.into(), 0, borrow).1);
    }

    /// `lower` after a reduction, which the spare word of `R` leaves hardly ever above `p`.
    #[inline(always)]
    fn lower_if_needed(&self, value: &mut [u64], overflow: bool) {
        if overflow || value[self.len() - 1] >= self.words[self.len() - 1] {
            self.lower(value, overflow);
        }
    }

    #[inline(always)]
    fn add_modulus_if(&self, value: &mut [u64], condition: bool) {
        let (n, mut carry) = (self.len(), false);
        // Masking the words of `p` one by one would break the chain of carries.
        let addend = &self.multiples[..2 * n][usize::from(condition) * n..][..n];
        for j in 0..self.len() {
            (value[j], carry) = carries::add(value[j], addend[j], carry);
        }
    }
}

/// What `total` carries into the next column, plus the `word` there.
#[inline(always)]
fn next_column(total: [u64; 3], word: u64) -> [u64; 3] {
    let (low, carry) = total[1].overflowing_add(word);
    [low, total[2] + u64::from(carry), 0]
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
            (out[j], carry) = carries::add(a[j], b[j], carry);
        }
        self.lower(out, carry);
    }

    #[inline(always)]
    fn sub_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        let mut borrow = false;
        for j in 0..self.len() {
            (out[j], borrow) = carries::sub(a[j], b[j], borrow);
        }
        self.add_modulus_if(out, borrow);
    }

    #[inline(always)]
    fn accumulate(&self, sum: &mut [u64], a: &[u64], b: &[u64]) {
        // By columns, each product costs three additions in one carry chain.
        let (n, mut total) = (self.len(), [0; 3]);
        self.len.repeat(
            2 * n,
            #[inline(always)]
            |column| {
                total = next_column(total, sum[column]);
                for i in (column + 1).saturating_sub(n)..n.min(column + 1) {
                    carries::add_product(&mut total, a[i], b[column - i]);
                }
                sum[column] = total[0];
            },
        );
        sum[2 * n] += total[1];
    }

    /// By columns too. The words of the quotient take the places in `sum` that they clear.
    #[inline(always)]
    fn reduce_into(&self, out: &mut [u64], sum: &mut [u64]) {
        let (n, p, mut total) = (self.len(), &self.words[..self.len()], [0; 3]);
        self.len.repeat(
            2 * n,
            #[inline(always)]
            |column| {
                total = next_column(total, sum[column]);
                for i in (column + 1).saturating_sub(n)..column.min(n + 1) {
                    carries::add_product(&mut total, sum[i], p[column - i]);
                }
                if column <= n {
                    sum[column] = total[0].wrapping_mul(self.inverse);
                    carries::add_product(&mut total, sum[column], p[0]);
                } else {
                    out[column - n - 1] = total[0];
                }
            },
        );
        total = next_column(total, sum[2 * n]);
        out[n - 1] = total[0];
        self.lower_if_needed(out, total[1] != 0);
    }

    #[inline(always)]
    fn finish_row(&self, row: &mut [u64]) {
        let overflow = row[self.len()] != 0;
        self.lower_if_needed(&mut row[..self.len()], overflow);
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
        let (mut size, mut sum) = (value.to_limbs(), Scratch::new(self.sum_len()));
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
        vec![Int::from_limbs(false, &plain)]
    }
}
