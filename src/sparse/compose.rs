//! Substitution of polynomials for all variables at once.
//!
//! Values of at most one term (constants, variables, monomials) act term by term, in one pass and a
//! sort. The others go through Horner's rule, from the last variable to the first, in a loop rather
//! than a recursion, since a ring can have more variables than the stack has frames.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::power::coefficient_power;
use super::product::exponent_limit;
use super::sort::falling_order;
use super::{Coefficients, Layout, Poly};
use crate::control::{Context, Result};
use crate::field::Ring;

/// The exponents in a block of Horner's rule. Powers of a small number stay within a word or two.
const BLOCK: u32 = 32;
/// All powers up to a block are computed only of an element this short.
const TABLED_BYTES: usize = 256;

/// What takes the place of a variable.
pub(crate) enum Value<P> {
    /// A variable of the result, which as a polynomial would take room for all the others.
    Variable(usize),
    Poly(P),
}

/// A value of at most one term.
struct Monomial<E> {
    /// `None` for 1.
    coefficient: Option<E>,
    powers: Vec<(usize, u32)>,
}

impl<E: Clone + PartialEq> Poly<E> {
    /// The polynomial in `variables` variables that has `values[j]` in the place of variable `j`.
    pub fn composed<R: Coefficients<Elem = E>>(
        &self,
        ring: &R,
        values: &[Value<&Self>],
        variables: usize,
        context: &Context,
    ) -> Result<Self> {
        context.check_memory(self.len(), 64 + 3 * self.term_bytes(ring))?;
        let is_plain = |(variable, value): (usize, &Value<&Self>)| match value {
            Value::Variable(index) => *index == variable,
            Value::Poly(poly) => poly.is_constant(),
        };
        if variables == self.variables() && values.iter().enumerate().all(is_plain) {
            return self.with_constants(ring, values, context);
        }
        let (mut monomials, mut sums) = (Vec::new(), Vec::new());
        let mut mask = vec![0; self.layout.words()];
        for (variable, value) in values.iter().enumerate() {
            let mut monomial = Monomial { coefficient: None, powers: Vec::new() };
            match value {
                Value::Variable(index) => monomial.powers.push((*index, 1)),
                Value::Poly(zero) if zero.is_zero() => monomial.coefficient = Some(ring.zero()),
                Value::Poly(term) if term.len() == 1 => {
                    monomial.coefficient = Some(term.coefficients[0].clone());
                    monomial.coefficient.take_if(|c| *c == ring.one());
                    let visit = |index, exponent| monomial.powers.push((index, exponent));
                    term.layout.for_each_power(term.monomial(0), visit);
                }
                Value::Poly(sum) => {
                    self.layout.slot(variable).set(&mut mask, self.layout.capacity());
                    sums.push((variable, *sum));
                }
            }
            monomials.push(monomial);
        }
        // Terms with the same powers of the variables that become sums form a group.
        let keys: Vec<_> =
            self.monomials.iter().zip(mask.iter().cycle()).map(|(m, k)| m & k).collect();
        let key = |term: u32| &keys[term as usize * mask.len()..][..mask.len()];
        let order = falling_order(&keys, mask.len(), context)?;
        let mut terms = TermByTerm::new(self, ring, &monomials, variables);
        let mut groups = Vec::new();
        for group in order.chunk_by(|&a, &b| key(a) == key(b)) {
            context.reserve(&mut groups, 1)?;
            groups.push((key(group[0]).to_vec(), terms.sum_of(group, context)?));
        }
        for (variable, value) in sums.into_iter().rev() {
            groups = self.horner(ring, groups, variable, value, context)?;
        }
        Ok(groups.pop().map_or_else(|| Self::zero(variables), |(_, sum)| sum))
    }

    /// Where each variable stays or becomes a constant, the terms that meet are one sum of products.
    fn with_constants<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        values: &[Value<&Self>],
        context: &Context,
    ) -> Result<Self> {
        let mut rest = Cow::Borrowed(self);
        // The last variable goes first, as the terms that it joins are neighbours.
        for (variable, value) in values.iter().enumerate().rev() {
            if let Value::Poly(value) = value {
                let value = value.coefficients.first().cloned().unwrap_or_else(|| ring.zero());
                rest = Cow::Owned(rest.with_constant(ring, variable, &value, context)?);
            }
        }
        Ok(rest.into_owned())
    }

    fn with_constant<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        variable: usize,
        value: &E,
        context: &Context,
    ) -> Result<Self> {
        let (slot, words, mut keys) =
            (self.layout.slot(variable), self.layout.words(), self.monomials.clone());
        keys.chunks_exact_mut(words).for_each(|key| slot.set(key, 0));
        let order = falling_order(&keys, words, context)?;
        let key = |term: u32| &keys[term as usize * words..][..words];
        let exponent = |term: u32| slot.in_word(self.monomials[term as usize * words + slot.word]);
        let agree = |&a: &u32, &b: &u32| {
            if words == 1 { keys[a as usize] == keys[b as usize] } else { key(a) == key(b) }
        };
        let (mut image, mut sum) = (Self::empty(self.layout), ring.empty_sum());
        image.reserve(order.chunk_by(agree).count(), context)?;
        let mut powers =
            PowersOf { ring, base: value, low: vec![ring.one()], high: FxHashMap::default() };
        for (step, run) in order.chunk_by(agree).enumerate() {
            context.poll_at(step)?;
            let c = |term: u32| &self.coefficients[term as usize];
            let total = match *run {
                [term] if exponent(term) == 0 => c(term).clone(),
                [term] => ring.mul(c(term), powers.get(exponent(term), context)?),
                // Horner's rule from block to block, so that no power is longer than it must be.
                _ => {
                    let mut block = exponent(run[0]) / BLOCK;
                    for &term in run {
                        let gap = std::mem::replace(&mut block, exponent(term) / BLOCK) - block;
                        if gap > 0 {
                            context.poll()?;
                            let above = ring.take_sum(&mut sum);
                            ring.add_product(&mut sum, &above, powers.get(gap * BLOCK, context)?);
                        }
                        ring.add_product(
                            &mut sum,
                            c(term),
                            powers.get(exponent(term) % BLOCK, context)?,
                        );
                    }
                    match block {
                        0 => ring.take_sum(&mut sum),
                        _ => {
                            ring.mul(&ring.take_sum(&mut sum), powers.get(block * BLOCK, context)?)
                        }
                    }
                }
            };
            if !ring.is_zero(&total) {
                image.push(key(run[0]), total);
            }
        }
        Ok(image)
    }

    /// Joins the groups whose monomials differ only in `variable`, the last that they have.
    fn horner<R: Coefficients<Elem = E>>(
        &self,
        ring: &R,
        mut groups: Vec<(Vec<u64>, Self)>,
        variable: usize,
        value: &Self,
        context: &Context,
    ) -> Result<Vec<(Vec<u64>, Self)>> {
        let (slot, mut powers) = (self.layout.slot(variable), FxHashMap::default());
        let exponents: Vec<_> = groups.iter().map(|(monomial, _)| slot.get(monomial)).collect();
        groups.iter_mut().for_each(|(monomial, _)| slot.set(monomial, 0));
        let mut groups = groups.into_iter().zip(exponents).peekable();
        let (mut joined, mut held) = (Vec::new(), 0);
        while let Some(((monomial, mut sum), mut exponent)) = groups.next() {
            loop {
                context.poll()?;
                let next = groups.next_if(|((other, _), _)| *other == monomial);
                let gap = exponent - next.as_ref().map_or(0, |(_, lower)| *lower);
                if gap > 0 && !sum.is_zero() {
                    let power = match powers.entry(gap) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(new) => new.insert(value.pow(ring, gap.into(), context)?),
                    };
                    sum = sum.mul(ring, power, context)?;
                }
                let Some(((_, addend), lower)) = next else { break };
                (sum, exponent) = (sum.add(ring, &addend, context)?, lower);
            }
            held += sum.len() * sum.term_bytes(ring);
            context.check_memory(held, 1)?;
            joined.push((monomial, sum));
        }
        Ok(joined)
    }
}

/// The powers of one element, each computed once.
struct PowersOf<'a, R: Ring> {
    ring: &'a R,
    base: &'a R::Elem,
    low: Vec<R::Elem>,
    high: FxHashMap<u32, R::Elem>,
}

impl<R: Ring> PowersOf<'_, R> {
    #[inline]
    fn get(&mut self, exponent: u32, context: &Context) -> Result<&R::Elem> {
        if (exponent as usize) < self.low.len() {
            Ok(&self.low[exponent as usize])
        } else {
            self.compute(exponent, context)
        }
    }

    #[inline(never)]
    fn compute(&mut self, exponent: u32, context: &Context) -> Result<&R::Elem> {
        if exponent <= BLOCK && self.ring.bytes(self.base) <= TABLED_BYTES {
            while self.low.len() <= exponent as usize {
                self.low.push(self.ring.mul(&self.low[self.low.len() - 1], self.base));
            }
            return Ok(&self.low[exponent as usize]);
        }
        Ok(match self.high.entry(exponent) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert(coefficient_power(self.ring, self.base, exponent.into(), context)?)
            }
        })
    }
}

/// Puts monomials for the variables of `source`.
struct TermByTerm<'a, R: Ring> {
    source: &'a Poly<R::Elem>,
    ring: &'a R,
    values: &'a [Monomial<R::Elem>],
    layout: Layout,
    /// By variable and exponent.
    coefficient_powers: FxHashMap<(usize, u32), R::Elem>,
    bytes: usize,
}

impl<'a, R: Ring> TermByTerm<'a, R> {
    fn new(
        source: &'a Poly<R::Elem>,
        ring: &'a R,
        values: &'a [Monomial<R::Elem>],
        variables: usize,
    ) -> Self {
        let mut bounds = vec![0u32; variables];
        for (value, degree) in values.iter().zip(source.degrees()) {
            for &(index, exponent) in &value.powers {
                bounds[index] = bounds[index].saturating_add(exponent.saturating_mul(degree));
            }
        }
        let layout = Layout::new(variables, bounds.into_iter().max().unwrap_or(0));
        Self { source, ring, values, layout, coefficient_powers: FxHashMap::default(), bytes: 0 }
    }

    /// The sum of what the terms with these indices become.
    fn sum_of(&mut self, terms: &[u32], context: &Context) -> Result<Poly<R::Elem>> {
        let (ring, mut sum, mut powers) = (self.ring, Poly::empty(self.layout), Vec::new());
        sum.reserve(terms.len(), context)?;
        let mut monomial = vec![0; self.layout.words()];
        for term in terms.iter().map(|&term| term as usize) {
            context.poll()?;
            let source = self.source;
            source.layout.for_each_power(source.monomial(term), |j, e| powers.push((j, e)));
            let mut c = source.coefficients[term].clone();
            monomial.fill(0);
            for (variable, exponent) in powers.drain(..) {
                let value = &self.values[variable];
                for &(index, times) in &value.powers {
                    let slot = self.layout.slot(index);
                    let total =
                        u64::from(exponent) * u64::from(times) + u64::from(slot.get(&monomial));
                    slot.set(&mut monomial, exponent_limit(total)?);
                }
                let Some(base) = &value.coefficient else { continue };
                let power = match self.coefficient_powers.entry((variable, exponent)) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => {
                        let power = coefficient_power(ring, base, exponent.into(), context)?;
                        self.bytes += ring.bytes(&power);
                        new.insert(power)
                    }
                };
                c = ring.mul(&c, power);
            }
            let before = self.bytes;
            self.bytes += 8 * monomial.len() + ring.bytes(&c);
            if before >> 20 != self.bytes >> 20 {
                context.check_memory(self.bytes, 1)?;
            }
            sum.push(&monomial, c);
        }
        Poly::from_terms(ring, sum.layout, sum.monomials, sum.coefficients, context)
    }
}
