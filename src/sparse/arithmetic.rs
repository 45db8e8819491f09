//! The operations that take one pass over the terms.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::mem::take;

use super::{Layout, Poly};
use crate::control::{Context, Result, meter};
use crate::field::Ring;

impl<E: Clone> Poly<E> {
    pub fn add<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        other: &Self,
        context: &Context,
    ) -> Result<Self> {
        self.merged(ring, other, false, context)
    }

    pub fn sub<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        other: &Self,
        context: &Context,
    ) -> Result<Self> {
        self.merged(ring, other, true, context)
    }

    /// The sum, or the difference.
    pub fn merged<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        other: &Self,
        subtracts: bool,
        context: &Context,
    ) -> Result<Self> {
        let layout = self.layout.wider(other.layout);
        let (a, b) = (self.repacked(layout), other.repacked(layout));
        // Dense operands mostly have the same monomials.
        if a.monomials == b.monomials {
            let mut others = b.coefficients.iter();
            return Ok(a.map(ring, |c| {
                let d = others.next().expect("they have as many terms");
                if subtracts { ring.sub(c, d) } else { ring.add(c, d) }
            }));
        }
        let mut sum = Self::empty(layout);
        sum.reserve(a.len() + b.len(), context)?;
        // A literal width lets the compiler drop the loops over words.
        let [i, j] = match layout.words() {
            1 => sum.merge(1, ring, [&a, &b], subtracts, context)?,
            words => sum.merge(words, ring, [&a, &b], subtracts, context)?,
        };
        sum.monomials.extend_from_slice(&a.monomials[i * layout.words()..]);
        sum.monomials.extend_from_slice(&b.monomials[j * layout.words()..]);
        sum.coefficients.extend_from_slice(&a.coefficients[i..]);
        let rest = b.coefficients[j..].iter();
        sum.coefficients.extend(rest.map(|c| if subtracts { ring.neg(c) } else { c.clone() }));
        Ok(sum)
    }

    /// Appends terms until one side ends, and returns how many of each it has used.
    #[inline(always)]
    fn merge<R: Ring<Elem = E>>(
        &mut self,
        words: usize,
        ring: &R,
        [a, b]: [&Self; 2],
        subtracts: bool,
        context: &Context,
    ) -> Result<[usize; 2]> {
        let (mut monomials, mut coefficients) =
            (take(&mut self.monomials), take(&mut self.coefficients));
        let ([left, right], [xs, ys]) = ([a, b].map(Self::coefficients), [a, b].map(Self::packed));
        let (mut i, mut j) = (0, 0);
        while let (Some(c), Some(d)) = (left.get(i), right.get(j)) {
            context.poll_at(coefficients.len())?;
            let (x, y) = (&xs[i * words..][..words], &ys[j * words..][..words]);
            let order = if words == 1 { x[0].cmp(&y[0]) } else { x.cmp(y) };
            // Which side is next is as good as random, so only a tie is a branch.
            let (monomial, next) = select_unpredictable(order.is_gt(), (x, c), (y, d));
            (i, j) = (i + usize::from(order.is_ge()), j + usize::from(order.is_le()));
            let total = match (order, subtracts) {
                (Ordering::Equal, _) => {
                    let total = if subtracts { ring.sub(c, d) } else { ring.add(c, d) };
                    if ring.is_zero(&total) {
                        continue;
                    }
                    total
                }
                _ if subtracts && order.is_lt() => ring.neg(next),
                _ => next.clone(),
            };
            monomials.extend_from_slice(&monomial[..words]);
            coefficients.push(total);
        }
        (self.monomials, self.coefficients) = (monomials, coefficients);
        Ok([i, j])
    }

    pub fn neg<R: Ring<Elem = E>>(&self, ring: &R) -> Self {
        self.with_coefficients(self.coefficients.iter().map(|c| ring.neg(c)).collect())
    }

    pub fn scaled<R: Ring<Elem = E>>(&self, ring: &R, factor: &E) -> Self {
        self.map(ring, |c| ring.mul(c, factor))
    }

    /// Divides a nonzero polynomial into the normal form of a factor, and returns the divisor.
    pub fn normalize<R: Ring<Elem = E>>(&mut self, ring: &R) -> E {
        ring.normalize(&mut self.coefficients)
    }

    pub fn normalized<R: Ring<Elem = E>>(mut self, ring: &R) -> Self {
        self.normalize(ring);
        self
    }

    pub fn derivative<R: Ring<Elem = E>>(&self, ring: &R, variable: usize) -> Self {
        let slot = self.layout.slot(variable);
        let (words, mut factor) = (self.layout.words(), (0, ring.zero()));
        meter::claim(self.len(), 8 + 8 * words + size_of::<E>());
        let exponent = |term: usize| slot.in_word(self.monomials[term * words + slot.word]);
        // The terms without the first variable are the last.
        let count = (0..self.len()).rposition(|term| exponent(term) > 0).map_or(0, |last| last + 1);
        let mut monomials = self.monomials[..count * words].to_vec();
        let lower = |word: &mut u64| *word = word.wrapping_sub(1 << slot.shift);
        match words {
            1 => monomials.iter_mut().for_each(lower),
            _ => monomials.iter_mut().skip(slot.word).step_by(words).for_each(lower),
        }
        let coefficients = self.coefficients[..count].iter().enumerate().map(|(term, c)| {
            if exponent(term) != factor.0 {
                factor = (exponent(term), ring.integer(&exponent(term).into()));
            }
            if size_of::<E>() > 16 && factor.0 <= 1 {
                return if factor.0 == 0 { ring.zero() } else { c.clone() };
            }
            ring.mul(c, &factor.1)
        });
        Self::without_zeros(ring, self.layout, monomials, coefficients.collect())
    }

    /// Takes terms that are in order already.
    fn without_zeros<R: Ring<Elem = E>>(
        ring: &R,
        layout: Layout,
        mut monomials: Vec<u64>,
        mut coefficients: Vec<E>,
    ) -> Self {
        if let Some(first) = coefficients.iter().position(|c| ring.is_zero(c)) {
            let (words, mut kept) = (layout.words(), first);
            for term in first..coefficients.len() {
                if !ring.is_zero(&coefficients[term]) {
                    coefficients.swap(kept, term);
                    (0..words)
                        .for_each(|i| monomials[kept * words + i] = monomials[term * words + i]);
                    kept += 1;
                }
            }
            monomials.truncate(kept * words);
            coefficients.truncate(kept);
            if 4 * kept < coefficients.capacity() {
                monomials.shrink_to_fit();
                coefficients.shrink_to_fit();
            }
        }
        Self::from_sorted(layout, monomials, coefficients)
    }

    /// The mean size of a term in bytes, from a sample.
    pub fn term_bytes<R: Ring<Elem = E>>(&self, ring: &R) -> usize {
        let sample = self.coefficients.iter().step_by(self.len() / 16 + 1);
        let count = sample.len().max(1);
        8 * self.layout.words() + sample.map(|c| ring.bytes(c)).sum::<usize>() / count
    }
}
