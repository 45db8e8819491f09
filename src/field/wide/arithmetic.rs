//! What a representation inside [`Wide`](super::Wide) supplies, and the loops built on that.
//!
//! A representation works on slices of words. Where its lengths are constants, inlining turns the
//! slices into registers. The provided methods are compiled once for each representation, so a
//! slice operation pays for one dynamic call.

use std::ops::{Deref, DerefMut};

use crate::arith::Int;
use crate::control::Random;

/// Enough for a 256-bit residue or an element of GF(p^4).
const INLINE: usize = 4;

/// An element of a [`Wide`](super::Wide) field. Inline words beyond the field's length are zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Words {
    Inline([u64; INLINE]),
    Heap(Box<[u64]>),
}

impl Words {
    /// `len` words that start as zero and are then set by `fill`.
    #[inline(always)]
    pub(super) fn build(len: usize, fill: impl FnOnce(&mut [u64])) -> Self {
        let (mut inline, mut heap) = ([0; INLINE], Box::default());
        fill(if len <= INLINE {
            &mut inline[..len]
        } else {
            heap = vec![0; len].into_boxed_slice();
            &mut heap
        });
        if len <= INLINE { Self::Inline(inline) } else { Self::Heap(heap) }
    }

    #[inline(always)]
    pub(super) fn first(&self, len: usize) -> &[u64] {
        match (self, len <= INLINE) {
            (Self::Inline(words), true) => &words[..len],
            (Self::Heap(words), false) => &words[..len],
            _ => unreachable!("an element has the length of its field"),
        }
    }

    #[inline(always)]
    fn first_mut(&mut self, len: usize) -> &mut [u64] {
        match (self, len <= INLINE) {
            (Self::Inline(words), true) => &mut words[..len],
            (Self::Heap(words), false) => &mut words[..len],
            _ => unreachable!("an element has the length of its field"),
        }
    }
}

/// Zeroed working space, on the stack if it is short.
#[derive(Clone)]
pub(super) struct Scratch {
    stack: [u64; 24],
    heap: Vec<u64>,
    len: usize,
}

impl Scratch {
    #[inline(always)]
    pub fn new(len: usize) -> Self {
        Self { stack: [0; 24], heap: if len > 24 { vec![0; len] } else { Vec::new() }, len }
    }
}

impl Deref for Scratch {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        self.stack.get(..self.len).unwrap_or(&self.heap)
    }
}

impl DerefMut for Scratch {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u64] {
        self.stack.get_mut(..self.len).unwrap_or(&mut self.heap)
    }
}

/// A length that is either a `usize` or a [`Fixed`] constant.
pub(super) trait Length: Copy + Send + Sync + 'static {
    fn get(self) -> usize;

    /// Where a loop over `0..len`, with `len` at most this length, should stop if the entries from
    /// `len` on are zero: a constant bound unrolls.
    fn loop_bound(self, len: usize) -> usize;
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
}

/// A matrix within a slice: term `i` of sum `j` is at `start + i * step + j * shift`.
#[derive(Clone, Copy)]
pub(super) struct Strided<'a> {
    pub items: &'a [Words],
    pub start: usize,
    pub step: isize,
    pub shift: usize,
}

impl Strided<'_> {
    #[inline(always)]
    fn get(&self, i: usize, j: usize) -> &Words {
        &self.items[(self.start + j * self.shift).wrapping_add_signed(i as isize * self.step)]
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
    fn dots(&self, out: &mut [Words], a: &Strided, b: &Strided, count: usize) {
        let (a, b, capacity, mut start) = (*a, *b, self.capacity(), 0);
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
