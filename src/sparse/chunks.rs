//! Cuts polynomials into chunks, the runs of terms that agree in the first few variables, and
//! walks the products of two polynomials' chunks from the greatest down.
//!
//! A product is then summed one output chunk at a time, in a table that fits the cache.
//! Source of the heap walk: Johnson, "Sparse polynomial arithmetic" (1974).

use std::ops::Range;

use super::{Layout, Poly};

/// The index of the first variable in which two different monomials differ.
#[inline]
pub(super) fn first_difference(layout: &Layout, a: &[u64], b: &[u64]) -> usize {
    let word = a.iter().zip(b).position(|(a, b)| a != b).expect("the monomials differ");
    layout.variable_at(word, a[word] ^ b[word])
}

/// Entry `k` is the number of chunks of sorted `monomials` when `k` variables are the prefix.
pub(crate) fn chunk_counts(layout: Layout, monomials: &[u64]) -> Vec<usize> {
    let mut counts = vec![0; layout.variables() + 1];
    let monomials = monomials.chunks_exact(layout.words());
    for (a, b) in monomials.clone().zip(monomials.skip(1)) {
        counts[first_difference(&layout, a, b) + 1] += 1;
    }
    let mut total = 1;
    for count in &mut counts {
        total += *count;
        *count = total;
    }
    counts
}

/// The bits of the first few variables.
pub(crate) struct Prefix(Vec<u64>);

impl Prefix {
    pub fn new(layout: &Layout, variables: usize) -> Self {
        let mut mask = vec![0; layout.words()];
        if let Some(last) = variables.checked_sub(1) {
            let slot = layout.slot(last);
            mask[..slot.word].fill(!0);
            mask[slot.word] = !0 << slot.shift;
        }
        Self(mask)
    }

    #[inline]
    pub fn of<'a>(&'a self, monomial: &'a [u64]) -> impl Iterator<Item = u64> + 'a {
        monomial.iter().zip(&self.0).map(|(word, mask)| word & mask)
    }

    /// Whether two monomials lie in one chunk.
    #[inline]
    pub fn agree(&self, a: &[u64], b: &[u64]) -> bool {
        match self.0[..] {
            [mask] => (a[0] ^ b[0]) & mask == 0,
            _ => self.of(a).eq(self.of(b)),
        }
    }

    /// The end of the chunk of `poly` that starts at term `start`.
    pub fn chunk_end<E: Clone>(&self, poly: &Poly<E>, start: usize) -> usize {
        self.end_in(poly.packed(), start)
    }

    fn end_in(&self, monomials: &[u64], start: usize) -> usize {
        let monomial = |term: usize| monomials.get(term * self.0.len()..(term + 1) * self.0.len());
        let first = monomial(start).expect("a chunk starts at a term");
        let inside = |term| monomial(term).is_some_and(|other| self.agree(other, first));
        let mut step = 1;
        while inside(start + step) {
            step *= 2;
        }
        let mut last = start + step / 2;
        step /= 4;
        while step > 0 {
            last += if inside(last + step) { step } else { 0 };
            step /= 2;
        }
        last + 1
    }

    pub fn chunks<E: Clone>(&self, poly: &Poly<E>) -> Vec<Range<usize>> {
        self.chunks_of(poly.packed())
    }

    pub fn chunks_of(&self, monomials: &[u64]) -> Vec<Range<usize>> {
        let (mut chunks, mut start) = (Vec::new(), 0);
        while start * self.0.len() < monomials.len() {
            let end = self.end_in(monomials, start);
            chunks.push(start..end);
            start = end;
        }
        chunks
    }
}

/// A heap of rows, each waiting with the prefix of its next product.
pub(super) struct Agenda {
    words: usize,
    keys: Vec<u64>,
    heap: Vec<usize>,
}

impl Agenda {
    pub fn new(rows: usize, words: usize) -> Self {
        Self { words, keys: vec![0; rows * words], heap: Vec::with_capacity(rows) }
    }

    #[inline]
    fn key(&self, row: usize) -> &[u64] {
        &self.keys[row * self.words..][..self.words]
    }

    #[inline]
    fn above(&self, a: usize, b: usize) -> bool {
        if self.words == 1 { self.keys[a] > self.keys[b] } else { self.key(a) > self.key(b) }
    }

    /// The greatest prefix that waits.
    pub fn top(&self) -> Option<&[u64]> {
        self.heap.first().map(|&row| self.key(row))
    }

    /// Queues `row` for the product of the monomials `a` and `b`.
    pub fn push(&mut self, row: usize, prefix: &Prefix, a: &[u64], b: &[u64]) {
        let key = &mut self.keys[row * self.words..][..self.words];
        key.iter_mut().zip(prefix.of(a).zip(prefix.of(b))).for_each(|(key, (a, b))| *key = a + b);
        let mut place = self.heap.len();
        self.heap.push(row);
        while place > 0 && self.above(row, self.heap[(place - 1) / 2]) {
            self.heap[place] = self.heap[(place - 1) / 2];
            place = (place - 1) / 2;
        }
        self.heap[place] = row;
    }

    /// Takes out a row that waits with exactly `key`, which is at least the top.
    pub fn pop_at(&mut self, key: &[u64]) -> Option<usize> {
        if !self.top()?.iter().eq(key) {
            return None;
        }
        let row = self.heap.swap_remove(0);
        let mut place = 0;
        loop {
            let mut child = 2 * place + 1;
            if child + 1 < self.heap.len() && self.above(self.heap[child + 1], self.heap[child]) {
                child += 1;
            }
            if child >= self.heap.len() || !self.above(self.heap[child], self.heap[place]) {
                return Some(row);
            }
            self.heap.swap(place, child);
            place = child;
        }
    }
}
