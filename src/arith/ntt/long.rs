//! Takes residues of several words to the primes of a transform, and back.
//!
//! Cost for each coefficient: the number of words times the number of primes.

use std::ops::RangeInclusive;

use super::primes::{COUNT, PRIMES};
use crate::arith::{Int, limbs};
use crate::control::{Context, Result};

/// A modulus of several words.
#[derive(Clone)]
pub(crate) struct LongModulus {
    pub(super) bits: usize,
    pub(super) words: usize,
    /// Word `j` of the product of the first `k` primes, reduced, is at `[j][k]`.
    weights: Vec<[u64; COUNT]>,
}

impl LongModulus {
    /// The sizes that are served. The primes hold 2^33 products of the longest.
    pub const BITS: RangeInclusive<u64> = 65..=1536;

    pub fn new(modulus: &Int) -> Self {
        // A sum has at most twice the terms of the largest transform, which has 2^32.
        let bits = modulus.bits() as usize;
        let (count, words) = (super::primes_for_bits(bits, 1 << 33), bits.div_ceil(64));
        let (mut weights, mut weight) = (vec![[0; COUNT]; words], Int::ONE);
        for (k, &(p, _)) in PRIMES[..count].iter().enumerate() {
            weights.iter_mut().zip(weight.to_limbs()).for_each(|(row, word)| row[k] = word);
            weight = (&weight * &p.into()).div_mod(modulus).1;
        }
        Self { bits, words, weights }
    }

    /// Rows of `len` digits in base 2^50, the most significant row first.
    pub(super) fn split(&self, a: &[u64], len: usize, context: &Context) -> Result<Vec<u64>> {
        let mut rows = vec![0; self.bits.div_ceil(50) * len];
        for (row, shift) in rows.chunks_exact_mut(len).rev().zip((0..).step_by(50)) {
            context.poll()?;
            for (digit, a) in row.iter_mut().zip(a.chunks_exact(self.words)) {
                *digit = limbs::word_at(a, shift) % (1 << 50);
            }
        }
        Ok(rows)
    }

    /// Numbers of `words + 1` words, congruent to those with these rows of mixed-radix `digits`.
    pub(super) fn recombine(&self, digits: &[&[u64]], context: &Context) -> Result<Vec<u64>> {
        let mut numbers = vec![0; digits[0].len() * (self.words + 1)];
        let column = &mut [0; COUNT][..digits.len()];
        for (i, number) in numbers.chunks_exact_mut(self.words + 1).enumerate() {
            context.poll_at(i)?;
            column.iter_mut().zip(digits).for_each(|(digit, row)| *digit = row[i]);
            // 64 products of a digit and a word stay below 2^120.
            let mut total = 0u128;
            for (word, weights) in number.iter_mut().zip(&self.weights) {
                for (&digit, &weight) in column.iter().zip(weights) {
                    total += u128::from(digit) * u128::from(weight);
                }
                (*word, total) = (total as u64, total >> 64);
            }
            number[self.words] = total as u64;
        }
        Ok(numbers)
    }
}
