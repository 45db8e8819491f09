//! A polynomial that products are added to, with each coefficient at hand by its monomial.
//!
//! Terms enter a hash table from the top, as far as they are asked for, so a caller that stops early
//! pays for few. Cost: a look-up for each product.

use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::Poly;
use crate::field::Ring;

/// New monomials may be one for so many terms. They stand for products that cancel.
const TERMS_PER_CANCELLATION: usize = 4;
/// Terms that enter the table together.
const BATCH: usize = 32;

pub(crate) type Monomial = SmallVec<[u64; 2]>;

/// Terms in any order.
pub(crate) struct Terms<E> {
    pub monomials: Vec<u64>,
    pub coefficients: Vec<E>,
}

/// `f` plus some products. Each monomial that it has met has a place. A product here is divided by
/// the leading monomial of `f`.
pub(crate) struct Rest<'a, R: Ring> {
    ring: &'a R,
    f: &'a Poly<R::Elem>,
    monomials: Vec<u64>,
    sums: Vec<R::Sum>,
    /// A hash table of places plus 1, with linear probing.
    slots: Vec<u32>,
    /// The places of the first terms of `f`, and how many of those are zero for good.
    places: Vec<u32>,
    passed: usize,
    /// The monomials that `f` lacks and that may not be zero yet, with their places.
    cancelled: BinaryHeap<(Monomial, usize)>,
}

impl<'a, R: Ring> Rest<'a, R> {
    /// About what one term of `f` takes; too much if places would not fit their words.
    pub fn bytes_per_term(ring: &R, f: &Poly<R::Elem>) -> usize {
        let own = size_of::<R::Sum>() + 2 * ring.bytes(&f.coefficients[0]) + 8 * f.layout.words();
        if f.len() < 1 << 29 { 2 * own + 32 } else { usize::MAX }
    }

    /// The leading term of the nonzero `f` has the place 0.
    pub fn new(ring: &'a R, f: &'a Poly<R::Elem>) -> Self {
        let most = Self::most_places(f);
        let mut rest = Self {
            ring,
            f,
            monomials: Vec::with_capacity(most * f.layout.words()),
            sums: Vec::with_capacity(most),
            slots: vec![0; (2 * most).next_power_of_two()],
            places: Vec::with_capacity(f.len()),
            passed: 0,
            cancelled: BinaryHeap::new(),
        };
        rest.enter_batch();
        rest
    }

    fn most_places(f: &Poly<R::Elem>) -> usize {
        f.len() + f.len() / TERMS_PER_CANCELLATION + 4
    }

    /// How many terms of `f` it has looked at.
    pub fn reach(&self) -> usize {
        self.places.len()
    }

    /// How many products had a monomial that `f` lacks.
    pub fn cancellations(&self) -> usize {
        self.sums.len() - self.places.len()
    }

    pub fn monomial(&self, place: usize) -> &[u64] {
        &self.monomials[place * self.f.layout.words()..][..self.f.layout.words()]
    }

    /// The place of `monomial` in the table, or else the slot for it.
    #[inline(always)]
    fn probe(&self, monomial: &[u64]) -> Result<usize, usize> {
        let mix = |hash: u64, word: &u64| {
            let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
            (product as u64 ^ (product >> 64) as u64).wrapping_mul(0xbf58_476d_1ce4_e5b9)
        };
        let (mask, words) = (self.slots.len() - 1, monomial.len());
        let mut slot = (monomial.iter().fold(0, mix) >> 32) as usize & mask;
        while let Some(place) = (self.slots[slot] as usize).checked_sub(1) {
            if self.monomials[place * words..][..words].iter().eq(monomial) {
                return Ok(place);
            }
            slot = (slot + 1) & mask;
        }
        Err(slot)
    }

    /// The same once all terms down to `monomial` have entered.
    #[inline(always)]
    fn find(&mut self, monomial: &[u64]) -> Result<usize, usize> {
        loop {
            let (found, next) = (self.probe(monomial), self.places.len());
            if found.is_ok() || next == self.f.len() || self.f.monomial(next) < monomial {
                return found;
            }
            self.enter_batch();
        }
    }

    #[inline(always)]
    fn insert(&mut self, monomial: &[u64], slot: usize) -> usize {
        self.monomials.extend(monomial.iter().copied());
        self.sums.push(self.ring.empty_sum());
        self.slots[slot] = self.sums.len() as u32;
        self.sums.len() - 1
    }

    #[inline(never)]
    fn enter_batch(&mut self) {
        let (f, one) = (self.f, self.ring.one());
        for term in self.places.len()..f.len().min(self.places.len() + BATCH) {
            // A literal width lets the compiler drop the loops over words.
            let place = match *f.monomial(term) {
                [word] => self.probe(&[word]).unwrap_or_else(|slot| self.insert(&[word], slot)),
                ref words => self.probe(words).unwrap_or_else(|slot| self.insert(words, slot)),
            };
            self.ring.add_product(&mut self.sums[place], &f.coefficients[term], &one);
            self.places.push(place as u32);
        }
    }

    /// False if an exponent of the product is out of range.
    #[inline(always)]
    fn multiply(&self, product: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        (0..product.len()).all(|i| {
            product[i] = (a[i] + b[i]).wrapping_sub(self.monomials[i]);
            product[i] & self.f.layout.guards() == 0
        })
    }

    /// Adds `factor` times the monomial at `place` times `terms`. No product may be above the
    /// [`leading`](Self::leading) term. False if one is impossible, or if too many cancel.
    pub fn add_products(&mut self, place: usize, factor: &R::Elem, terms: &Terms<R::Elem>) -> bool {
        let monomial = Monomial::from_slice(self.monomial(place));
        match monomial[..] {
            [word] => self.add_each(&mut [0], (&[word], factor), terms),
            _ => self.add_each(&mut monomial.clone(), (&monomial, factor), terms),
        }
    }

    #[inline(always)]
    fn add_each(
        &mut self,
        product: &mut [u64],
        (monomial, factor): (&[u64], &R::Elem),
        terms: &Terms<R::Elem>,
    ) -> bool {
        for (other, c) in terms.monomials.chunks_exact(product.len()).zip(&terms.coefficients) {
            if !self.multiply(product, monomial, other) {
                return false;
            }
            let place = match self.find(product) {
                Ok(place) => place,
                Err(_) if self.f.len() + self.cancellations() == Self::most_places(self.f) => {
                    return false;
                }
                Err(slot) => {
                    self.cancelled.push((Monomial::from_slice(product), self.sums.len()));
                    self.insert(product, slot)
                }
            };
            self.ring.add_product(&mut self.sums[place], factor, c);
        }
        true
    }

    #[inline]
    fn value(&mut self, place: usize) -> R::Elem {
        let (ring, sum) = (self.ring, &mut self.sums[place]);
        let value = ring.take_sum(sum);
        if !ring.is_zero(&value) {
            ring.add_product(sum, &value, &ring.one());
        }
        value
    }

    /// The coefficient of the monomial at `place` times that of one of `terms`; `None` if that is
    /// impossible.
    pub fn at_product(
        &mut self,
        place: usize,
        terms: &Terms<R::Elem>,
        term: usize,
    ) -> Option<R::Elem> {
        let found = match self.f.layout.words() {
            1 => self.find_product(&mut [0], place, &terms.monomials[term..]),
            words => {
                let product = &mut Monomial::from_elem(0, words);
                self.find_product(product, place, &terms.monomials[term * words..])
            }
        };
        Some(found?.map_or(self.ring.zero(), |place| self.value(place)))
    }

    #[inline(always)]
    fn find_product(
        &mut self,
        product: &mut [u64],
        place: usize,
        other: &[u64],
    ) -> Option<Option<usize>> {
        let own = &self.monomials[place * product.len()..];
        self.multiply(product, own, other).then(|| self.find(product).ok())
    }

    /// The place and the coefficient of the leading term, unless all are zero.
    pub fn leading(&mut self) -> Option<(usize, R::Elem)> {
        loop {
            if self.passed == self.places.len() {
                self.enter_batch();
            }
            let own = self.places.get(self.passed).map(|&place| place as usize);
            let is_above =
                |(other, _): &&(Monomial, _)| own.is_none_or(|own| other[..] > *self.monomial(own));
            let place = self.cancelled.peek().filter(is_above).map(|(_, place)| *place).or(own)?;
            let value = self.value(place);
            if !self.ring.is_zero(&value) {
                return Some((place, value));
            } else if own == Some(place) {
                self.passed += 1;
            } else {
                self.cancelled.pop();
            }
        }
    }
}
