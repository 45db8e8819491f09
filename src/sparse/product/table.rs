//! A hash table that numbers the products of monomials as they arrive.

use crate::control::{Context, Result};

/// Up to this many monomials, a table is kept an eighth full, which makes its first probe
/// predictable. A larger one would leave the cache.
const SPARSE_COUNT: usize = 1 << 14;

pub(super) struct Table {
    words: usize,
    /// 0, or a monomial's number plus 1.
    slots: Vec<u32>,
    capacity: usize,
    count: usize,
    monomials: Vec<u64>,
}

impl Table {
    pub fn new(words: usize) -> Self {
        Self { words, slots: Vec::new(), capacity: 0, count: 0, monomials: Vec::new() }
    }

    /// The monomials, in the order of their numbers.
    pub fn monomials(&self) -> &[u64] {
        &self.monomials
    }

    pub fn clear(&mut self) {
        (self.capacity, self.count) = (0, 0);
        self.monomials.clear();
    }

    /// Makes room for `more` monomials. Returns how many it can hold, if that has changed.
    #[inline]
    pub fn make_room(&mut self, more: usize, context: &Context) -> Result<Option<usize>> {
        match self.count + more <= self.capacity {
            true => Ok(None),
            false => self.grow((self.count + more).max(2 * self.capacity), context).map(Some),
        }
    }

    fn grow(&mut self, capacity: usize, context: &Context) -> Result<usize> {
        let size = (capacity * if capacity <= SPARSE_COUNT { 6 } else { 2 }).next_power_of_two();
        self.slots.clear();
        context.reserve(&mut self.slots, size)?;
        context.reserve(&mut self.monomials, (capacity - self.count) * self.words)?;
        self.slots.resize(size, 0);
        for (index, monomial) in self.monomials.chunks_exact(self.words).enumerate() {
            let mut place = hash(monomial.iter().copied()) & (size - 1);
            while self.slots[place] != 0 {
                place = (place + 1) & (size - 1);
            }
            self.slots[place] = index as u32 + 1;
        }
        self.capacity = capacity;
        Ok(capacity)
    }

    /// Sets `numbers` to those of `shift` times each of `run`, for which there is room.
    pub fn locate(&mut self, shift: &[u64], run: &[u64], numbers: &mut Vec<u32>) {
        numbers.clear();
        // A literal width lets the compiler drop the loops over words.
        match self.words {
            1 => self.locate_with(1, shift, run, numbers),
            2 => self.locate_with(2, shift, run, numbers),
            words => self.locate_with(words, shift, run, numbers),
        }
    }

    #[inline(always)]
    fn locate_with(&mut self, words: usize, shift: &[u64], run: &[u64], numbers: &mut Vec<u32>) {
        let (shift, slots, mut count) = (&shift[..words], &mut self.slots[..], self.count as u32);
        let (mask, known) = (slots.len() - 1, &mut self.monomials);
        numbers.extend(run.chunks_exact(words).map(|monomial| {
            let product = || shift.iter().zip(monomial).map(|(a, b)| a + b);
            let mut place = hash(product()) & mask;
            while let Some(index) = slots[place].checked_sub(1) {
                if known[index as usize * words..][..words].iter().copied().eq(product()) {
                    return index;
                }
                place = (place + 1) & mask;
            }
            known.extend(product());
            count += 1;
            slots[place] = count;
            count - 1
        }));
        self.count = count as usize;
    }
}

/// Folds the halves of a wide product, so that each field of each word reaches the low bits.
#[inline(always)]
fn hash(words: impl Iterator<Item = u64>) -> usize {
    words.fold(0, |state, word| {
        let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ (product as u64).rotate_left(32)
    }) as usize
}
