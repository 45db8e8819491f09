//! A polynomial as one in a single variable, whose coefficients hold the others.

use std::collections::BTreeMap;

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
