//! Residues modulo a power of an odd word `P` below 2^50, as digits in base `P`, the lowest first.
//!
//! A product is a convolution of digits followed by carries, so it allocates no big integer.

use crate::arith::convolve::add_exact_product;
use crate::arith::inverse_of_odd;
use crate::arith::{Int, limbs};
use crate::control::{Context, Result};
use crate::field::WordPrime;

/// From this length, halving a number with big-integer division beats peeling digits off it.
const LONG_DIGITS: usize = 48;

/// A polynomial by planes: plane `j` holds digit `j` of each coefficient.
pub(super) type Planes = Vec<Vec<u64>>;

#[derive(Clone, Copy)]
pub(in crate::univariate) struct Adic {
    /// Arithmetic modulo `P`. That is a prime power, so only units may be inverted.
    pub ring: WordPrime,
    /// The inverse of `P` modulo 2^128.
    inverse: u128,
}

impl Adic {
    pub fn new(base: u64) -> Self {
        let low = u128::from(inverse_of_odd(base));
        let inverse = low.wrapping_mul(2u128.wrapping_sub(low * u128::from(base)));
        Self { ring: WordPrime::new(base), inverse }
    }

    pub fn base(&self) -> u64 {
        self.ring.modulus().get()
    }

    /// A lower bound on the logarithm of `P^digits`.
    pub fn bits(&self, digits: usize) -> u64 {
        (digits as f64 * self.digit_bits()) as u64
    }

    /// Enough digits for `P^digits >= 2^bits`.
    pub fn digits_for(&self, bits: u64) -> usize {
        (bits as f64 / self.digit_bits()) as usize + 1
    }

    fn digit_bits(&self) -> f64 {
        (self.base() as f64).log2() - 1e-6
    }

    #[inline]
    pub fn low_digit(&self, sum: u128) -> u64 {
        let modulus = self.ring.modulus();
        modulus.reduce_pair(modulus.reduce((sum >> 64) as u64), sum as u64)
    }

    /// Divides `sum` by `P`, given the remainder.
    #[inline]
    pub fn carry(&self, sum: u128, digit: u64) -> u128 {
        (sum - u128::from(digit)).wrapping_mul(self.inverse)
    }

    /// Removes the low digit of `sum` and returns it.
    #[inline]
    pub fn pop_digit(&self, sum: &mut u128) -> u64 {
        let digit = self.low_digit(*sum);
        *sum = self.carry(*sum, digit);
        digit
    }

    #[inline]
    pub fn add_product(&self, sums: &mut [u128], a: &[u64], b: &[u64]) {
        add_exact_product(self.ring.kernel(), sums, a, b);
    }

    /// The product of two numbers, to as many digits as `a` has.
    pub fn product(&self, a: &[u64], b: &[u64], context: &Context) -> Result<Vec<u64>> {
        let mut sums = vec![0; a.len()];
        self.add_long_product(&mut sums, a, b, context)?;
        Ok(self.normalize(sums))
    }

    /// The digits of a number whose digits have grown past the base.
    pub fn normalize(&self, sums: impl IntoIterator<Item = u128>) -> Vec<u64> {
        let mut carry = 0;
        let digit = |sum| {
            carry += sum;
            self.pop_digit(&mut carry)
        };
        sums.into_iter().map(digit).collect()
    }

    pub fn negated(&self, a: &[u64]) -> Vec<u64> {
        let complement = |(i, digit)| u128::from(self.base() - 1 - digit + u64::from(i == 0));
        self.normalize(a.iter().enumerate().map(complement))
    }

    /// The low `count` digits. Long numbers are halved, to a logarithmic depth.
    pub fn expand(&self, value: &Int, count: usize) -> Vec<u64> {
        if count > LONG_DIGITS && value.bits() > 50 * LONG_DIGITS as u64 {
            let half = count.min(self.digits_for(value.bits())) / 2;
            let (high, low) = value.div_mod(&Int::from(self.base()).pow(half as u32));
            return [self.expand(&low, half), self.expand(&high, count - half)].concat();
        }

        if count == 1 {
            return vec![value.residue(self.ring.modulus())];
        }
        let (mut words, mut digits) = (value.to_limbs(), vec![0; count]);
        for digit in &mut digits {
            for word in words.iter_mut().rev() {
                *digit = self.ring.modulus().reduce_pair(*digit, *word);
                *word = word.wrapping_sub(*digit).wrapping_mul(self.inverse as u64);
            }
            limbs::trim(&mut words);
        }
        if value.is_negative() { self.negated(&digits) } else { digits }
    }

    /// The integer of least size with these digits.
    pub fn symmetric(&self, digits: &[u64]) -> Int {
        let half = self.base() / 2;
        if digits.iter().rfind(|&&digit| digit != half).is_some_and(|&digit| digit > half) {
            return -&self.symmetric(&self.negated(digits));
        }
        self.natural(digits)
    }

    fn natural(&self, digits: &[u64]) -> Int {
        if digits.len() > 8 * LONG_DIGITS {
            let (low, high) = digits.split_at(digits.len() / 2);
            return &self.natural(low)
                + &(&self.natural(high) * &Int::from(self.base()).pow(low.len() as u32));
        }
        let mut words = limbs::Limbs::new();
        for &digit in digits.iter().rev() {
            let mut carry = digit;
            for word in &mut words {
                let sum = u128::from(*word) * u128::from(self.base()) + u128::from(carry);
                (*word, carry) = (sum as u64, (sum >> 64) as u64);
            }
            words.extend((carry != 0).then_some(carry));
        }
        Int::from_limbs(false, &words)
    }

    /// The inverse of a unit.
    pub fn invert(&self, a: &[u64], context: &Context) -> Result<Vec<u64>> {
        let modulus = self.ring.modulus();
        let first = modulus.inv(a[0]).expect("the prime does not divide the leading coefficient");
        let (mut inverse, mut sum) = (Vec::with_capacity(a.len()), 0);
        for j in 0..a.len() {
            context.poll_at(j)?;
            for (x, y) in inverse.iter().zip(a[1..=j].iter().rev()) {
                sum += u128::from(*x) * u128::from(*y);
            }
            let digit = modulus.mul(modulus.sub(u64::from(j == 0), self.low_digit(sum)), first);
            sum = self.carry(sum + u128::from(digit) * u128::from(a[0]), u64::from(j == 0));
            inverse.push(digit);
        }
        Ok(inverse)
    }

    /// Reads `a / P^len` as a fraction below 1, and returns its first `count` words, the most
    /// significant first. The last may be too low by one.
    pub fn binary(&self, a: &[u64], count: usize) -> Vec<u64> {
        let (modulus, mut words) = (self.ring.modulus(), vec![0; count]);
        // Horner's rule from the lowest digit that matters, with a long division at each.
        for &digit in &a[a.len().saturating_sub(self.digits_for(64 * count as u64))..] {
            let mut rest = digit;
            for word in &mut words {
                rest = modulus.reduce_pair(rest, *word);
                *word = word.wrapping_sub(rest).wrapping_mul(self.inverse as u64);
            }
        }
        words
    }

    /// The product of two polynomials, to as many digits as `a` has.
    pub fn mul(&self, a: &[Vec<u64>], b: &[Vec<u64>], context: &Context) -> Result<Planes> {
        let mut sums = vec![0; a[0].len() + b[0].len() - 1];
        let plane = |j: usize| {
            for (a, b) in a[..=j].iter().zip(b[..=j].iter().rev()) {
                self.add_long_product(&mut sums, a, b, context)?;
            }
            Ok(sums.iter_mut().map(|sum| self.pop_digit(sum)).collect())
        };
        (0..a.len()).map(plane).collect()
    }

    /// `add_product` with polls, for operands of any length.
    #[inline]
    pub fn add_long_product(
        &self,
        sums: &mut [u128],
        a: &[u64],
        b: &[u64],
        context: &Context,
    ) -> Result<()> {
        for (i, a) in a.chunks(512).enumerate() {
            if a.len() * b.len() >= 4096 {
                context.poll()?;
            }
            self.add_product(&mut sums[512 * i..], a, b);
        }
        Ok(())
    }
}

/// The digits of coefficient `index`. Planes after the first may omit trailing zeros.
pub(super) fn coefficient(planes: &[Vec<u64>], index: usize) -> Vec<u64> {
    planes.iter().map(|plane| plane.get(index).copied().unwrap_or(0)).collect()
}
