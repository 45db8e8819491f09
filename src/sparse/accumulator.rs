//! Sums the products of terms that fall in one chunk: in an array where the chunk is nearly
//! dense, and in a hash table elsewhere.

use std::ops::Range;

use super::layout::Slot;
use super::{Layout, Poly};
use crate::control::{Context, Result, meter};
use crate::field::Ring;

/// An array of this many sums stays in the second-level cache.
const ARRAY_CELLS: u64 = 1 << 13;

/// Making each anew is quicker than cloning one.
pub(super) fn empty_sums<R: Ring>(ring: &R, count: usize) -> Vec<R::Sum> {
    meter::claim(count, size_of::<R::Sum>());
    (0..count).map(|_| ring.empty_sum()).collect()
}

/// A run of terms, with the array cell of each term of the polynomial.
pub(super) struct Run<'a, E> {
    monomials: &'a [u64],
    coefficients: &'a [E],
    cells: &'a [u32],
}

impl<'a, E: Clone> Run<'a, E> {
    /// `cells` is empty for a hash table, or else covers all of `poly`.
    pub fn new(poly: &'a Poly<E>, cells: &'a [u32], terms: Range<usize>) -> Self {
        let words = poly.layout.words();
        Self {
            monomials: &poly.monomials[terms.start * words..terms.end * words],
            coefficients: &poly.coefficients[terms.clone()],
            cells: cells.get(terms).unwrap_or_default(),
        }
    }
}

/// The trailing variables whose box of exponents fits an array.
pub(super) struct ArrayShape {
    /// The first variable of the box.
    pub first: usize,
    pub cells: u64,
}

impl ArrayShape {
    /// The largest box that starts at `earliest` or later.
    pub fn new(degrees: &[u32], earliest: usize) -> Self {
        let (mut first, mut cells) = (degrees.len(), 1);
        while first > earliest {
            let wider = cells * (u64::from(degrees[first - 1]) + 1);
            if wider > if cells == 1 { ARRAY_CELLS << 7 } else { ARRAY_CELLS } {
                break;
            }
            (first, cells) = (first - 1, wider);
        }
        Self { first, cells }
    }
}

#[derive(Clone)]
pub(super) struct Accumulator<'a, R: Ring> {
    ring: &'a R,
    layout: Layout,
    sums: Vec<R::Sum>,
    /// The monomial of each sum; in an array, without the chunk's prefix.
    monomials: Vec<u64>,
    /// For an array, each variable's place and stride. Empty for a hash table.
    strides: Vec<(Slot, u32)>,
    touched: Range<usize>,
    /// The hash table proper: 0, or an index into `sums` plus 1.
    table: Vec<u32>,
    places: Vec<u32>,
}

impl<'a, R: Ring> Accumulator<'a, R> {
    pub fn hashed(ring: &'a R, layout: Layout) -> Self {
        let (sums, monomials, strides) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            ring,
            layout,
            sums,
            monomials,
            strides,
            touched: 0..0,
            table: vec![],
            places: vec![],
        }
    }

    pub fn array(ring: &'a R, layout: Layout, degrees: &[u32], shape: &ArrayShape) -> Self {
        let words = layout.words();
        meter::claim(shape.cells as usize, 16 * words + size_of::<R::Sum>());
        let mut array = Self::hashed(ring, layout);
        array.monomials = vec![0; words];
        for variable in (shape.first..degrees.len()).rev() {
            let (slot, stride) = (layout.slot(variable), array.monomials.len() / words);
            array.strides.push((slot, stride as u32));
            for cell in 0..stride * degrees[variable] as usize {
                array.monomials.extend_from_within(cell * words..(cell + 1) * words);
                array.monomials[(cell + stride) * words + slot.word] += 1 << slot.shift;
            }
        }
        array.sums = empty_sums(ring, shape.cells as usize);
        array
    }

    /// Extends `cells` to all terms of `poly`, if this is an array.
    pub fn locate(&self, poly: &Poly<R::Elem>, cells: &mut Vec<u32>) {
        if !self.strides.is_empty() {
            cells.extend(poly.monomials().skip(cells.len()).map(|monomial| {
                self.strides.iter().map(|(slot, stride)| slot.get(monomial) * stride).sum::<u32>()
            }));
        }
    }

    /// Adds each product of a term of `a` and a term of `b`.
    pub fn add_products(
        &mut self,
        a: &Run<R::Elem>,
        b: &Run<R::Elem>,
        context: &Context,
    ) -> Result<()> {
        let (a, b) = if a.coefficients.len() <= b.coefficients.len() { (a, b) } else { (b, a) };
        let long = b.coefficients.len() >= 64;
        if let (Some(high), Some(low)) = (a.cells.first(), a.cells.last()) {
            let end = (high + b.cells[0]) as usize + 1;
            let start = (low + b.cells[b.cells.len() - 1]) as usize;
            let earlier = if self.touched.is_empty() { start } else { self.touched.start };
            self.touched = start.min(earlier)..end.max(self.touched.end);
        }
        let words = self.layout.words();
        for (term, c) in a.coefficients.iter().enumerate() {
            if long || term == 0 {
                context.poll()?;
            }
            if let Some(&cell) = a.cells.get(term) {
                self.ring.add_products_at(
                    &mut self.sums[cell as usize..],
                    b.cells,
                    c,
                    b.coefficients,
                );
                continue;
            }
            self.make_room(b.coefficients.len(), context)?;
            // A literal width lets the compiler drop the loops over words.
            match words {
                1 => self.hash_row(1, &a.monomials[term..], c, b),
                2 => self.hash_row(2, &a.monomials[2 * term..], c, b),
                _ => self.hash_row(words, &a.monomials[term * words..], c, b),
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn hash_row(&mut self, words: usize, shift: &[u64], c: &R::Elem, run: &Run<R::Elem>) {
        let (shift, mask) = (&shift[..words], self.table.len() - 1);
        for (monomial, d) in run.monomials.chunks_exact(words).zip(run.coefficients) {
            let product = || shift.iter().zip(monomial).map(|(a, b)| a + b);
            let mut place = hash(product()) & mask;
            let index = loop {
                let Some(index) = (self.table[place] as usize).checked_sub(1) else {
                    self.places.push(place as u32);
                    self.table[place] = self.places.len() as u32;
                    self.monomials.extend(product());
                    break self.places.len() - 1;
                };
                if self.monomials[index * words..][..words].iter().copied().eq(product()) {
                    break index;
                }
                place = (place + 1) & mask;
            };
            self.ring.add_product(&mut self.sums[index], c, d);
        }
    }

    #[inline]
    fn make_room(&mut self, more: usize, context: &Context) -> Result<()> {
        let needed = self.places.len() + more;
        if needed <= self.sums.len() { Ok(()) } else { self.grow(needed, context) }
    }

    fn grow(&mut self, needed: usize, context: &Context) -> Result<()> {
        let capacity = needed.next_power_of_two().max(32);
        context.check_memory(capacity, 2 * (40 + 8 * self.layout.words() + size_of::<R::Sum>()))?;
        self.sums.resize_with(capacity, || self.ring.empty_sum());
        // A table at most an eighth full makes the first probe predictable.
        self.table = vec![0; if capacity <= 1 << 14 { 8 * capacity } else { 2 * capacity }];
        let mask = self.table.len() - 1;
        for (index, monomial) in self.monomials.chunks_exact(self.layout.words()).enumerate() {
            let mut place = hash(monomial.iter().copied()) & mask;
            while self.table[place] != 0 {
                place = (place + 1) & mask;
            }
            (self.table[place], self.places[index]) = (index as u32 + 1, place as u32);
        }
        Ok(())
    }

    /// Removes and returns the chunk, whose monomials begin with `prefix`.
    pub fn take(&mut self, prefix: &[u64], context: &Context) -> Result<Poly<R::Elem>> {
        let (ring, words) = (self.ring, self.layout.words());
        let in_array = !self.strides.is_empty();
        let used = if in_array { std::mem::take(&mut self.touched) } else { 0..self.places.len() };
        let (mut monomials, mut coefficients) = (Vec::new(), Vec::new());
        for index in used.rev() {
            let c = ring.take_sum(&mut self.sums[index]);
            if !ring.is_zero(&c) {
                let monomial = &self.monomials[index * words..][..words];
                monomials.extend(monomial.iter().zip(prefix).map(|(rest, prefix)| rest | prefix));
                coefficients.push(c);
            }
        }
        if !in_array {
            self.places.drain(..).for_each(|place| self.table[place as usize] = 0);
            self.monomials.clear();
        }
        Poly::from_terms(ring, self.layout, monomials, coefficients, context)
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
