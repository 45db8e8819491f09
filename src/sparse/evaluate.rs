//! The value of a polynomial at one point.

use super::Poly;
use super::power::coefficient_power;
use crate::control::{Context, Result};
use crate::field::{Field, Ring};

/// Powers up to this exponent are kept, once computed; higher ones are too rare to meet again.
const CACHED_EXPONENTS: usize = 1 << 10;
/// Powers gathered for one call of a vector kernel; they stay in the first-level cache.
const GATHERED_TERMS: usize = 512;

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

impl<E: Clone> Poly<E> {
    /// Multiplies each term's entry of `values` by the value of its monomial, in which each listed
    /// variable takes the given value and the others are 1. `degrees` are those of `self`.
    pub fn scale_by_monomials<F: Field<Elem = E>>(
        &self,
        field: &F,
        values: &mut [E],
        point: &[(usize, E)],
        degrees: &[u32],
        context: &Context,
    ) -> Result<()> {
        let mut gathered = Vec::with_capacity(self.len().min(GATHERED_TERMS));
        let words = self.layout.words();
        for (variable, base) in point.iter().filter(|(variable, _)| degrees[*variable] > 0) {
            let (slot, degree) = (self.layout.slot(*variable), degrees[*variable] as usize);
            // A table is no longer than the powers that it saves.
            let table = (degree <= 16 * self.len()).then(|| field.powers(base, degree + 1));
            let blocks = self.monomials.chunks(GATHERED_TERMS * words);
            for (monomials, values) in blocks.zip(values.chunks_mut(GATHERED_TERMS)) {
                context.poll()?;
                gathered.clear();
                let exponents = monomials.chunks_exact(words).map(|monomial| slot.get(monomial));
                match &table {
                    Some(table) => gathered.extend(exponents.map(|e| table[e as usize].clone())),
                    None => gathered.extend(exponents.map(|e| field.pow(base, e.into()))),
                }
                field.mul_each(values, &gathered);
            }
        }
        Ok(())
    }
}
