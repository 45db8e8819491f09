//! A polynomial as one in some of its variables, whose coefficients hold the others.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Poly;
use crate::control::{Context, Result};
use crate::field::Ring;

impl<E: Clone> Poly<E> {
    /// The nonzero coefficients of those powers of `variable` that are `wanted`, each after its
    /// exponent, the highest first.
    pub fn collected<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        variable: usize,
        wanted: &dyn Fn(u32) -> bool,
        context: &Context,
    ) -> Result<Vec<(u32, Self)>> {
        context.check_memory(self.len(), 2 * self.term_bytes(ring))?;
        let (slot, mut parts) = (self.layout.slot(variable), BTreeMap::new());
        for (term, (monomial, c)) in self.terms().enumerate() {
            context.poll_at(term)?;
            let exponent = slot.get(monomial);
            if wanted(exponent) {
                if term % 1024 == 1023 {
                    context.check_memory(parts.len(), 4 * size_of::<Self>())?;
                }
                let part = parts.entry(exponent).or_insert_with(|| Self::empty(self.layout));
                let start = part.monomials.len();
                part.push(monomial, c.clone());
                slot.set(&mut part.monomials[start..], 0);
            }
        }
        Ok(parts.into_iter().rev().collect())
    }
}

/// The terms of a polynomial that agree in all but some variables.
pub(crate) struct Coefficient<'a, E> {
    whole: &'a Poly<E>,
    terms: SmallVec<[usize; 4]>,
}

impl<E: Clone> Coefficient<'_, E> {
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// Their sum, without its monomial content.
    pub fn primitive(&self) -> Poly<E> {
        let mut sum = Poly::empty(self.whole.layout);
        for &term in &self.terms {
            sum.push(self.whole.monomial(term), self.whole.coefficients[term].clone());
        }
        sum.without_monomial_content()
    }
}

impl<E: Clone> Poly<E> {
    /// The coefficients of `self`, which are in the variables `inner`, as a polynomial in the others.
    pub fn coefficients_over(
        &self,
        inner: &[usize],
        context: &Context,
    ) -> Result<Vec<Coefficient<'_, E>>> {
        let words = self.layout.words();
        context.check_memory(self.len(), 8 * words + 64)?;
        let mut mask = vec![u64::MAX; words];
        inner.iter().for_each(|&variable| self.layout.slot(variable).set(&mut mask, 0));
        let outer: Vec<_> =
            self.monomials.iter().zip(mask.iter().cycle()).map(|(a, b)| a & b).collect();
        let (mut indices, mut all) = (FxHashMap::default(), Vec::new());
        for (term, monomial) in outer.chunks_exact(words).enumerate() {
            context.poll_at(term)?;
            let index = *indices.entry(monomial).or_insert(all.len());
            if index == all.len() {
                all.push(Coefficient { whole: self, terms: SmallVec::new() });
            }
            all[index].terms.push(term);
        }
        Ok(all)
    }
}
