//! The operations that take one pass over the terms.

use std::cmp::Ordering;

use super::Poly;
use crate::control::{Context, Result};
use crate::field::Ring;

impl<E: Clone> Poly<E> {
    pub fn add<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        other: &Self,
        context: &Context,
    ) -> Result<Self> {
        let layout = self.layout.wider(other.layout);
        let (a, b) = (self.repacked(layout), other.repacked(layout));
        let mut sum = Self::empty(layout);
        sum.reserve(a.len() + b.len(), context)?;
        let (mut i, mut j) = (0, 0);
        while i < a.len() && j < b.len() {
            context.poll_at(sum.len())?;
            let order = a.monomial(i).cmp(b.monomial(j));
            match order {
                Ordering::Greater => sum.push(a.monomial(i), a.coefficients[i].clone()),
                Ordering::Less => sum.push(b.monomial(j), b.coefficients[j].clone()),
                Ordering::Equal => {
                    let total = ring.add(&a.coefficients[i], &b.coefficients[j]);
                    if !ring.is_zero(&total) {
                        sum.push(a.monomial(i), total);
                    }
                }
            }
            i += usize::from(order.is_ge());
            j += usize::from(order.is_le());
        }
        for (rest, start) in [(a, i), (b, j)] {
            sum.monomials.extend_from_slice(&rest.monomials[start * layout.words()..]);
            sum.coefficients.extend_from_slice(&rest.coefficients[start..]);
        }
        Ok(sum)
    }

    pub fn sub<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        other: &Self,
        context: &Context,
    ) -> Result<Self> {
        self.add(ring, &other.neg(ring), context)
    }

    pub fn neg<R: Ring<Elem = E>>(&self, ring: &R) -> Self {
        self.map(ring, |c| ring.neg(c))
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
        let mut derivative = Self::empty(self.layout);
        for (monomial, c) in self.terms() {
            let c = ring.mul(c, &ring.integer(&slot.get(monomial).into()));
            if !ring.is_zero(&c) {
                let start = derivative.monomials.len();
                derivative.push(monomial, c);
                derivative.monomials[start + slot.word] -= 1 << slot.shift;
            }
        }
        derivative
    }

    /// The mean size of a term in bytes, from a sample.
    pub fn term_bytes<R: Ring<Elem = E>>(&self, ring: &R) -> usize {
        let sample = self.coefficients.iter().step_by(self.len() / 16 + 1);
        let count = sample.len().max(1);
        8 * self.layout.words() + sample.map(|c| ring.bytes(c)).sum::<usize>() / count
    }
}
