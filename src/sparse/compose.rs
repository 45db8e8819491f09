//! Substitution of polynomials for all variables at once.
//!
//! Values of at most one term (constants, variables, monomials) act term by term, in one pass and a
//! sort. The others go through Horner's rule, from the last variable to the first, in a loop rather
//! than a recursion, since a ring can have more variables than the stack has frames.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::multiply::exponent_limit;
use super::power::coefficient_power;
use super::sort::falling_order;
use super::{Layout, Poly};
use crate::control::{Context, Result};
use crate::field::Ring;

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
    pub fn composed<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        values: &[Value<&Self>],
        variables: usize,
        context: &Context,
    ) -> Result<Self> {
        context.check_memory(self.len(), 64 + 3 * self.term_bytes(ring))?;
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
        let key = |term: usize| &keys[term * mask.len()..][..mask.len()];
        let mut order = falling_order(&keys, mask.len(), context)?;
        let mut terms = TermByTerm::new(self, ring, &monomials, variables);
        let mut groups = Vec::new();
        for group in order.chunk_by_mut(|&a, &b| key(a) == key(b)) {
            group.sort_unstable();
            context.reserve(&mut groups, 1)?;
            groups.push((key(group[0]).to_vec(), terms.sum_of(group, context)?));
        }
        for (variable, value) in sums.into_iter().rev() {
            groups = self.horner(ring, groups, variable, value, context)?;
        }
        Ok(groups.pop().map_or_else(|| Self::zero(variables), |(_, sum)| sum))
    }

    /// Joins the groups whose monomials differ only in `variable`, the last that they have.
    fn horner<R: Ring<Elem = E>>(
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
    fn sum_of(&mut self, terms: &[usize], context: &Context) -> Result<Poly<R::Elem>> {
        let (ring, mut sum, mut powers) = (self.ring, Poly::empty(self.layout), Vec::new());
        sum.reserve(terms.len(), context)?;
        let mut monomial = vec![0; self.layout.words()];
        for &term in terms {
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
