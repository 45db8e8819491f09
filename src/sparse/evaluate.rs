//! The value of a polynomial at one point.

use super::chunks::first_difference;
use super::power::coefficient_power;
use super::{Layout, Poly};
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
        let mut total = ring.empty_sum();
        self.for_each_run(ring, point, context, &mut |_, c, value| {
            ring.add_product(&mut total, c, value)
        })?;
        Ok(ring.take_sum(&mut total))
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
        let mut sums = context.filled(degree as usize + 1, ring.empty_sum())?;
        self.for_each_run(ring, &point, context, &mut |monomial, c, value| {
            ring.add_product(&mut sums[slot.get(monomial) as usize], c, value);
        })?;
        let mut image: Vec<_> = sums.iter_mut().map(|sum| ring.take_sum(sum)).collect();
        while image.pop_if(|c| ring.is_zero(c)).is_some() {}
        Ok(image)
    }

    /// Gives `visit` a monomial and two factors of the value of its term, or of a run of terms that
    /// differ only in a variable whose value is not 1. Neighbouring terms share their first powers,
    /// whose products are kept on a stack.
    fn for_each_run<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        point: &[E],
        context: &Context,
        visit: &mut dyn FnMut(&[u64], &E, &E),
    ) -> Result<()> {
        let mut cache: Vec<Vec<Option<E>>> = vec![Vec::new(); point.len()];
        let ones: Vec<_> =
            point.iter().map(|value| ring.is_zero(&ring.sub(value, &ring.one()))).collect();
        let last = self.degrees().iter().rposition(|&degree| degree > 0).filter(|&j| !ones[j]);
        let (one, mut powers, mut products) = (ring.one(), Vec::new(), Vec::<(usize, E)>::new());
        let (mut run, mut first) = (ring.empty_sum(), 0);
        for (term, (monomial, c)) in self.terms().enumerate() {
            context.poll()?;
            while products.pop_if(|(variable, _)| *variable >= first).is_some() {}
            self.layout.for_each_power(monomial, |variable, e| powers.push((variable, e as usize)));
            if powers.last().is_none_or(|&(variable, _)| Some(variable) != last) {
                ring.add_product(&mut run, c, &one);
            }
            for (variable, e) in powers.drain(..).filter(|&(j, _)| j >= first && !ones[j]) {
                let (known, mut uncached) = (&mut cache[variable], None);
                if e < CACHED_EXPONENTS {
                    known.resize(known.len().max(e + 1), None);
                }
                let power = match known.get_mut(e).unwrap_or(&mut uncached) {
                    Some(power) => power,
                    empty => {
                        empty.insert(coefficient_power(ring, &point[variable], e as u64, context)?)
                    }
                };
                let product = products.last().map_or(&one, |(_, product)| product);
                match Some(variable) == last {
                    true => ring.add_product(&mut run, c, power),
                    false => products.push((variable, ring.mul(product, power))),
                }
            }
            let next = (term + 1 < self.len()).then(|| self.first_new_variable(term + 1));
            if next.is_none() || next != last {
                let product = products.last().map_or(&one, |(_, product)| product);
                visit(monomial, &ring.take_sum(&mut run), product);
            }
            first = next.unwrap_or(0);
        }
        Ok(())
    }

    /// The first variable in which `term` differs from the term before it; 0 for the first term.
    #[inline]
    pub fn first_new_variable(&self, term: usize) -> usize {
        term.checked_sub(1).map_or(0, |before| {
            first_difference(&self.layout, self.monomial(before), self.monomial(term))
        })
    }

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
        scale_by_monomials(field, self.layout, &self.monomials, values, point, degrees, context)
    }
}

/// As [`Poly::scale_by_monomials`], for packed monomials in any order.
pub(crate) fn scale_by_monomials<F: Field>(
    field: &F,
    layout: Layout,
    monomials: &[u64],
    values: &mut [F::Elem],
    point: &[(usize, F::Elem)],
    degrees: &[u32],
    context: &Context,
) -> Result<()> {
    let mut gathered = field.zeros(values.len().min(GATHERED_TERMS));
    let (words, terms) = (layout.words(), values.len());
    for (variable, base) in point.iter().filter(|(variable, _)| degrees[*variable] > 0) {
        let (slot, degree) = (layout.slot(*variable), degrees[*variable] as usize);
        // A table is no longer than the powers that it saves.
        let table = (degree <= 16 * terms).then(|| field.powers(base, degree + 1));
        for (block, values) in
            monomials.chunks(GATHERED_TERMS * words).zip(values.chunks_mut(GATHERED_TERMS))
        {
            context.poll()?;
            let entries = gathered.iter_mut().zip(block.chunks_exact(words));
            match &table {
                Some(table) => {
                    entries.for_each(|(power, m)| power.clone_from(&table[slot.get(m) as usize]))
                }
                None => entries.for_each(|(power, m)| *power = field.pow(base, slot.get(m).into())),
            }
            field.mul_each(values, &gathered);
        }
    }
    Ok(())
}
