//! The value of a polynomial at one point.

use super::Poly;
use super::power::coefficient_power;
use crate::control::{Context, Result};
use crate::field::Ring;

/// Powers up to this exponent are kept, once computed; higher ones are too rare to meet again.
const CACHED_EXPONENTS: usize = 1 << 10;

impl<E: Clone> Poly<E> {
    pub fn evaluate<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        point: &[E],
        context: &Context,
    ) -> Result<E> {
        let mut total = ring.zero();
        self.for_each_term_value(ring, point, context, |_, value| {
            total = ring.add(&total, &value)
        })?;
        Ok(total)
    }

    /// The dense polynomial in `variable` that is left when the others take their value in `point`.
    pub fn univariate_image<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        variable: usize,
        point: &[E],
        context: &Context,
    ) -> Result<Vec<E>> {
        let mut point = point.to_vec();
        point[variable] = ring.one();
        let slot = self.layout.slot(variable);
        let degree = self.exponents_of(variable).max().unwrap_or(0);
        let mut image = context.filled(degree as usize + 1, ring.zero())?;
        self.for_each_term_value(ring, &point, context, |monomial, value| {
            let cell = &mut image[slot.get(monomial) as usize];
            *cell = ring.add(cell, &value);
        })?;
        while image.pop_if(|c| ring.is_zero(c)).is_some() {}
        Ok(image)
    }

    fn for_each_term_value<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        point: &[E],
        context: &Context,
        mut visit: impl FnMut(&[u64], E),
    ) -> Result<()> {
        let mut cache: Vec<Vec<Option<E>>> = vec![Vec::new(); point.len()];
        let mut powers = Vec::new();
        for (monomial, c) in self.terms() {
            context.poll()?;
            self.layout.for_each_power(monomial, |variable, e| powers.push((variable, e as usize)));
            let mut value = c.clone();
            for (variable, e) in powers.drain(..) {
                let compute = || coefficient_power(ring, &point[variable], e as u64, context);
                if e >= CACHED_EXPONENTS {
                    value = ring.mul(&value, &compute()?);
                    continue;
                }
                let known = &mut cache[variable];
                known.resize(known.len().max(e + 1), None);
                let power = match &mut known[e] {
                    Some(power) => power,
                    empty => empty.insert(compute()?),
                };
                value = ring.mul(&value, power);
            }
            visit(monomial, value);
        }
        Ok(())
    }
}
