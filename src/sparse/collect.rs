//! A polynomial as one in some of its variables, whose coefficients hold the others.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Poly;
use super::layout::Monomial;
use super::sort::falling_order;
use crate::control::{Context, Result};

impl<E: Clone> Poly<E> {
    /// The nonzero coefficients of those powers of `variable` that are `wanted`, each after its
    /// exponent, the highest first.
    pub fn collected(
        &self,
        variable: usize,
        wanted: &dyn Fn(u32) -> bool,
        context: &Context,
    ) -> Result<Vec<(u32, Self)>> {
        let slot = self.layout.slot(variable);
        let parts =
            self.collected_by(&[variable], &|monomial| wanted(slot.get(monomial)), context)?;
        Ok(parts.into_iter().map(|(monomial, part)| (slot.get(&monomial), part)).collect())
    }

    /// The nonzero coefficients of those monomials in `variables` that are `wanted`, each after its
    /// packed monomial, the highest first.
    pub fn collected_by(
        &self,
        variables: &[usize],
        wanted: &dyn Fn(&[u64]) -> bool,
        context: &Context,
    ) -> Result<Vec<(Monomial, Self)>> {
        let (words, mut parts) = (self.layout.words(), Vec::new());
        context.check_memory(self.len(), 16 * words + size_of::<E>())?;
        let mut mask = vec![0; words];
        variables.iter().for_each(|&j| self.layout.slot(j).set(&mut mask, self.layout.capacity()));
        let keys: Vec<_> =
            self.monomials.iter().zip(mask.iter().cycle()).map(|(a, b)| a & b).collect();
        let key = |term: u32| &keys[term as usize * words..][..words];
        for run in falling_order(&keys, words, context)?.chunk_by(|&a, &b| key(a) == key(b)) {
            context.poll()?;
            if wanted(key(run[0])) {
                context.check_memory(parts.len(), 4 * size_of::<Self>())?;
                let mut part = Self::empty(self.layout);
                for &term in run {
                    part.push(
                        self.monomial(term as usize),
                        self.coefficients[term as usize].clone(),
                    );
                }
                part.divide_by_monomial(key(run[0]));
                parts.push((key(run[0]).into(), part));
            }
        }
        Ok(parts)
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
