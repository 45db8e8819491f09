//! The storage of an element of a [`Wide`](super::Wide) field, and of working space.

use std::ops::{Deref, DerefMut};

use crate::arith::kernel::Element;
use crate::control::Charge;

/// Enough for a 320-bit residue, or an element of GF(p^5) or of GF(3^20).
const INLINE: usize = 5;

/// An element of a [`Wide`](super::Wide) field. Inline words beyond the field's length are zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Words {
    Inline([u64; INLINE]),
    Heap(Box<[u64]>, Charge),
}

impl Words {
    /// `len` words that start as zero and are then set by `fill`.
    #[inline(always)]
    pub(super) fn build(len: usize, fill: impl FnOnce(&mut [u64])) -> Self {
        let (mut inline, mut heap) = ([0; INLINE], Box::default());
        fill(if len <= INLINE {
            &mut inline[..len]
        } else {
            // As in `meter::filled`, this avoids `calloc`.
            let mut zeros = Vec::with_capacity(len);
            std::hint::black_box(&mut zeros).resize(len, 0);
            heap = zeros.into_boxed_slice();
            &mut heap
        });
        if len <= INLINE {
            Self::Inline(inline)
        } else {
            Self::Heap(heap, Charge::new(8 * len + 16))
        }
    }

    #[inline(always)]
    pub(super) fn first(&self, len: usize) -> &[u64] {
        match (self, len <= INLINE) {
            (Self::Inline(words), true) => &words[..len],
            (Self::Heap(words, _), false) => &words[..len],
            _ => unreachable!("an element has the length of its field"),
        }
    }

    #[inline(always)]
    pub(super) fn first_mut(&mut self, len: usize) -> &mut [u64] {
        match (self, len <= INLINE) {
            (Self::Inline(words), true) => &mut words[..len],
            (Self::Heap(words, _), false) => &mut words[..len],
            _ => unreachable!("an element has the length of its field"),
        }
    }
}

impl Element for Words {
    #[inline(always)]
    fn words(&self, len: usize) -> &[u64] {
        self.first(len)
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
