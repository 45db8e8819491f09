//! What a representation inside [`Wide`](super::Wide) supplies, and the loops built on that.
//!
//! A representation works on slices of words. Where its lengths are constants, inlining turns the
//! slices into registers. The provided methods are compiled once for each representation, so a
//! slice operation pays for one dynamic call.

use super::words::{Scratch, Words};
use crate::arith::Int;
use crate::arith::kernel::Strided;
use crate::control::Random;

/// A length that is either a `usize` or a [`Fixed`] constant.
pub(super) trait Length: Copy + Send + Sync + 'static {
    fn get(self) -> usize;

    /// Where a loop over `0..len`, with `len` at most this length, should stop if the entries from
    /// `len` on are zero: a constant bound unrolls.
    fn loop_bound(self, len: usize) -> usize;

    /// Runs `body(0..count)`, for at most twice this length. For a constant the loop is unrolled,
    /// which the compiler would not do by itself for a long body.
    fn repeat(self, count: usize, body: impl FnMut(usize));
}

#[derive(Clone, Copy)]
pub(super) struct Fixed<const N: usize>;

impl<const N: usize> Length for Fixed<N> {
    #[inline(always)]
    fn get(self) -> usize {
        N
    }

    #[inline(always)]
    fn loop_bound(self, _: usize) -> usize {
        N
    }

    #[inline(always)]
    fn repeat(self, count: usize, mut body: impl FnMut(usize)) {
        macro_rules! unrolled {
            ($($i:literal)*) => { $(if const { $i < 2 * N } && $i < count { body($i) })* };
        }
        const { assert!(N <= 9) };
        if cfg!(debug_assertions) {
            (0..count).for_each(body);
        } else {
            unrolled!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17);
        }
    }
}

impl Length for usize {
    #[inline(always)]
    fn get(self) -> usize {
        self
    }

    #[inline(always)]
    fn loop_bound(self, len: usize) -> usize {
        len
    }

    #[inline(always)]
    fn repeat(self, count: usize, mut body: impl FnMut(usize)) {
        for i in 0..count {
            body(i);
        }
    }
}

/// A finite field whose elements are `len` words, all zero for zero. An `out` starts as zero.
pub(super) trait Arithmetic: Send + Sync + 'static {
    fn len(&self) -> usize;
    /// The words of an unreduced sum, all zero for an empty one.
    fn sum_len(&self) -> usize;
    /// How many products a sum can hold; at least 2.
    fn capacity(&self) -> usize {
        usize::MAX
    }

    fn add_into(&self, out: &mut [u64], a: &[u64], b: &[u64]);
    fn sub_into(&self, out: &mut [u64], a: &[u64], b: &[u64]);
    fn accumulate(&self, sum: &mut [u64], a: &[u64], b: &[u64]);
    /// Leaves anything in `sum`.
    fn reduce_into(&self, out: &mut [u64], sum: &mut [u64]);
    fn invert_into(&self, out: &mut [u64], a: &[u64]);
    fn element_into(&self, out: &mut [u64], coordinates: &[Int]);
    fn random_into(&self, out: &mut [u64], random: &mut Random);
    fn coordinates(&self, a: &[u64]) -> Vec<Int>;

    /// As [`FiniteField::to_words`](crate::field::FiniteField::to_words), for one element.
    fn unpack_into(&self, words: &mut [u64], a: &[u64]) {
        words.copy_from_slice(a);
    }

    fn pack_into(&self, out: &mut [u64], words: &[u64]) {
        out.copy_from_slice(words);
    }

    /// Makes an element of the first words of a `row` that a vector kernel wrote.
    #[inline(always)]
    fn finish_row(&self, _row: &mut [u64]) {}

    /// Sets each of `out` to the next of `rows`, or adds that to it.
    fn take_rows(&self, out: &mut [Words], rows: &mut [u64], row_len: usize, add: bool) {
        for (out, row) in out.iter_mut().zip(rows.chunks_exact_mut(row_len)) {
            self.finish_row(row);
            if add {
                self.add_to(out, &row[..self.len()]);
            } else {
                out.first_mut(self.len()).copy_from_slice(&row[..self.len()]);
            }
        }
    }

    #[inline(always)]
    fn add(&self, a: &Words, b: &Words) -> Words {
        let len = self.len();
        Words::build(
            len,
            #[inline(always)]
            |out| self.add_into(out, a.first(len), b.first(len)),
        )
    }

    #[inline(always)]
    fn sub(&self, a: &Words, b: &Words) -> Words {
        let len = self.len();
        Words::build(
            len,
            #[inline(always)]
            |out| self.sub_into(out, a.first(len), b.first(len)),
        )
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut [u64], a: &Words, b: &Words) {
        self.accumulate(&mut sum[..self.sum_len()], a.first(self.len()), b.first(self.len()));
    }

    #[inline(always)]
    fn reduce(&self, sum: &mut [u64]) -> Words {
        let sum = &mut sum[..self.sum_len()];
        Words::build(
            self.len(),
            #[inline(always)]
            |out| self.reduce_into(out, sum),
        )
    }

    #[inline(always)]
    fn mul(&self, a: &Words, b: &Words) -> Words {
        let mut sum = Scratch::new(self.sum_len());
        self.add_product(&mut sum, a, b);
        self.reduce(&mut sum)
    }

    /// `out[j]` becomes the sum of the products of the first `count` terms of sum `j`.
    fn dots(&self, out: &mut [Words], a: &Strided<Words>, b: &Strided<Words>, count: usize) {
        let (a, b, capacity, mut start) = (a.skip(0), b.skip(0), self.capacity(), 0);
        loop {
            let end = start + capacity.min(count - start);
            for (j, out) in out.iter_mut().enumerate() {
                let mut scratch = Scratch::new(self.sum_len());
                let sum = &mut *scratch;
                for i in start..end {
                    self.add_product(sum, a.get(i, j), b.get(i, j));
                }
                let mut value = Scratch::new(self.len());
                self.reduce_into(&mut value, sum);
                if start == 0 {
                    out.first_mut(self.len()).copy_from_slice(&value);
                } else {
                    self.add_to(out, &value);
                }
            }
            if end == count {
                return;
            }
            start = end;
        }
    }

    #[inline(always)]
    fn add_to(&self, a: &mut Words, b: &[u64]) {
        let (a, mut value) = (a.first_mut(self.len()), Scratch::new(self.len()));
        self.add_into(&mut value, a, b);
        a.copy_from_slice(&value);
    }

    #[inline(always)]
    fn product(&self, a: &Words, b: &Words) -> Scratch {
        let (mut sum, mut value) = (Scratch::new(self.sum_len()), Scratch::new(self.len()));
        self.add_product(&mut sum, a, b);
        self.reduce_into(&mut value, &mut sum);
        value
    }

    /// `a[i] *= b[i * step]`.
    fn mul_each(&self, a: &mut [Words], b: &[Words], step: usize) {
        for (i, a) in a.iter_mut().enumerate() {
            let value = self.product(a, &b[i * step]);
            a.first_mut(self.len()).copy_from_slice(&value);
        }
    }

    fn add_each(&self, a: &mut [Words], b: &[Words]) {
        for (a, b) in a.iter_mut().zip(b) {
            self.add_to(a, b.first(self.len()));
        }
    }

    fn sub_each(&self, a: &mut [Words], b: &[Words]) {
        for (a, b) in a.iter_mut().zip(b) {
            let (a, mut value) = (a.first_mut(self.len()), Scratch::new(self.len()));
            self.sub_into(&mut value, a, b.first(self.len()));
            a.copy_from_slice(&value);
        }
    }

    fn add_scaled(&self, a: &mut [Words], factor: &Words, b: &[Words]) {
        for (a, b) in a.iter_mut().zip(b) {
            self.add_to(a, &self.product(factor, b));
        }
    }
}
