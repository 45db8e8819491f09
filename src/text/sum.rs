//! A sum whose terms are still arriving, in any order.
//!
//! Adding a term, scaling, and multiplying by a monomial each take time independent of the number
//! of terms, so expanded text and Horner forms are both read in linear time. Terms are packed as
//! they arrive, in the vectors that the finished polynomial takes over.

use super::coordinates::Coordinates;
use super::program::Terms;
use crate::arith::Int;
use crate::control::{Context, Error, Result};
use crate::field::Ring;
use crate::sparse::{Layout, Monomial, Poly};

/// A product of this size takes seconds and cannot be interrupted. The longest number fits.
const MAX_COEFFICIENT_BYTES: usize = 1 << 22;
/// Holds an element of the largest finite field.
const LONGEST_SCALE: usize = 1 << 16;

/// A monomial as pairs of variable and exponent. A variable may repeat.
pub(crate) type Powers = [(u32, u32)];

pub(crate) struct Sum<E> {
    layout: Layout,
    /// A term's true monomial is the stored one plus `shift`, in wrapping words.
    monomials: Vec<u64>,
    shift: Monomial,
    /// A true coefficient is the stored one, negated if `negated`, times each later scale.
    coefficients: Vec<E>,
    /// Constants, each with the number of terms that were here when the sum was multiplied by it.
    scales: Vec<(E, usize)>,
    negated: bool,
    /// A monomial that each true monomial divides.
    ceiling: Monomial,
    coefficient_bytes: usize,
    /// The length when no monomial was known to repeat.
    distinct: usize,
}

impl<E: Clone + PartialEq> Sum<E> {
    pub fn new(variables: usize) -> Self {
        let layout = Layout::new(variables, 0);
        Self {
            layout,
            monomials: Vec::new(),
            shift: Monomial::from_elem(0, layout.words()),
            coefficients: Vec::new(),
            scales: Vec::new(),
            negated: false,
            ceiling: Monomial::from_elem(0, layout.words()),
            coefficient_bytes: 0,
            distinct: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn bytes(&self) -> usize {
        8 * (self.monomials.len() + 2 * self.layout.words()) + self.coefficient_bytes
    }

    pub fn negate(&mut self) {
        self.negated = !self.negated;
    }

    /// Whether [`scale`](Self::scale) takes `factor`. A long one may pass a limit, which a
    /// product of polynomials checks.
    pub fn scales_at_once<R: Ring<Elem = E>>(ring: &R, factor: &E) -> bool {
        !ring.is_zero(factor) && ring.bytes(factor) <= LONGEST_SCALE
    }

    pub fn scale<R: Ring<Elem = E>>(&mut self, ring: &R, factor: &E) {
        if ring.neg(factor) == ring.one() {
            self.negate();
        } else if *factor != ring.one() {
            self.coefficient_bytes += ring.bytes(factor);
            self.scales.push((factor.clone(), self.len()));
        }
    }

    /// Goes back through the terms with the product of the scales that came after each.
    fn apply_scales<R: Ring<Elem = E>>(&mut self, ring: &R, context: &Context) -> Result<()> {
        let (mut product, mut bytes, mut checked) = (ring.one(), 0, 0);
        while let Some((scale, end)) = self.scales.pop() {
            check_product(ring.bytes(&product) + ring.bytes(&scale))?;
            product = ring.mul(&product, &scale);
            context.poll()?;
            for c in &mut self.coefficients[self.scales.last().map_or(0, |(_, end)| *end)..end] {
                context.poll()?;
                let size = ring.bytes(&product) + ring.bytes(c);
                check_product(size)?;
                bytes += size;
                if bytes > checked {
                    context.check_memory(bytes, 1)?;
                    checked = bytes + bytes / 8;
                }
                *c = ring.mul(c, &product);
            }
        }
        Ok(())
    }

    #[inline]
    pub fn add_term<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        powers: &Powers,
        coefficient: E,
        context: &Context,
    ) -> Result<()> {
        if ring.is_zero(&coefficient) {
            return Ok(());
        }
        loop {
            let (start, words) = (self.monomials.len(), self.layout.words());
            context.reserve(&mut self.monomials, words)?;
            self.monomials.resize(start + words, 0);
            let Err(needed) = multiply(self.layout, &mut self.monomials[start..], powers) else {
                return self.complete_term(ring, coefficient, context);
            };
            self.monomials.truncate(start);
            self.widen(u32::try_from(needed).map_err(|_| exponent_limit())?, context)?;
        }
    }

    /// Adds a run of plain terms.
    pub fn add_terms<R: Coordinates<Elem = E>>(
        &mut self,
        ring: &R,
        terms: &Terms,
        context: &Context,
    ) -> Result<()> {
        context.poll()?;
        let largest = terms.powers.iter().fold(0, |largest, power| power.1.max(largest));
        if largest > self.layout.capacity() {
            self.widen(largest, context)?;
        }
        context.reserve(&mut self.monomials, terms.ends.len() * self.layout.words())?;
        context.reserve(&mut self.coefficients, terms.ends.len())?;
        let (layout, is_plain) = (self.layout, !self.negated && self.shift[..] == [0]);
        for (above, below, powers) in terms.iter() {
            let (c, mut word, mut seen) = (element(ring, above, below), 0u64, 0);
            if is_plain && self.layout.words() == 1 {
                // Only a repeated variable can overflow, which its guard bit then shows.
                for &(variable, exponent) in powers {
                    word = word
                        .wrapping_add(u64::from(exponent) << layout.slot(variable as usize).shift);
                    seen |= word;
                }
                if seen & layout.guards() == 0 && !ring.is_zero(&c) {
                    self.ceiling[0] = layout.max_min(self.ceiling[0], word).0;
                    self.coefficient_bytes += ring.bytes(&c);
                    self.monomials.push(word);
                    self.coefficients.push(c);
                    continue;
                }
            }
            self.add_term(ring, powers, c, context)?;
        }
        Ok(())
    }

    /// Gives the true monomial just appended its coefficient.
    #[inline]
    fn complete_term<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        coefficient: E,
        context: &Context,
    ) -> Result<()> {
        let monomial = &mut self.monomials[self.coefficients.len() * self.layout.words()..];
        for ((word, ceiling), shift) in monomial.iter_mut().zip(&mut self.ceiling).zip(&self.shift)
        {
            *ceiling = self.layout.max_min(*ceiling, *word).0;
            *word = word.wrapping_sub(*shift);
        }
        self.coefficient_bytes += ring.bytes(&coefficient);
        context.reserve(&mut self.coefficients, 1)?;
        self.coefficients.push(if self.negated { ring.neg(&coefficient) } else { coefficient });
        Ok(())
    }

    pub fn add_poly<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        poly: &Poly<E>,
        context: &Context,
    ) -> Result<()> {
        let was_empty = self.len() == 0;
        let mut powers = Vec::new();
        for (step, (monomial, coefficient)) in poly.terms().enumerate() {
            context.poll_at(step)?;
            if poly.layout() == self.layout {
                context.reserve(&mut self.monomials, monomial.len())?;
                self.monomials.extend_from_slice(monomial);
                self.complete_term(ring, coefficient.clone(), context)?;
            } else {
                powers.clear();
                poly.layout().for_each_power(monomial, |v, e| powers.push((v as u32, e)));
                self.add_term(ring, &powers, coefficient.clone(), context)?;
            }
        }
        if was_empty {
            self.distinct = self.len();
        } else if self.len() > 2 * self.distinct + 1024 {
            // Expanded products overlap, and unlike single terms they can dwarf their text.
            self.collect_terms(ring, context)?;
        }
        Ok(())
    }

    fn collect_terms<R: Ring<Elem = E>>(&mut self, ring: &R, context: &Context) -> Result<()> {
        let terms = std::mem::replace(self, Self::new(self.layout.variables()));
        self.add_poly(ring, &terms.into_poly(ring, context)?, context)
    }

    pub fn multiply_by_monomial<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        powers: &Powers,
        context: &Context,
    ) -> Result<()> {
        let mut collected = false;
        while self.len() > 0 {
            let mut raised = self.ceiling.clone();
            match multiply(self.layout, &mut raised, powers).map_err(u32::try_from) {
                Ok(()) => {
                    for ((shift, new), old) in self.shift.iter_mut().zip(&raised).zip(&self.ceiling)
                    {
                        *shift = shift.wrapping_add(new - old);
                    }
                    self.ceiling = raised;
                    break;
                }
                Err(Ok(needed)) => self.widen(needed, context)?,
                Err(Err(_)) if collected => return Err(exponent_limit()),
                Err(Err(_)) => {
                    // The highest terms may cancel.
                    self.collect_terms(ring, context)?;
                    collected = true;
                }
            }
        }
        Ok(())
    }

    fn apply_shift(&mut self, context: &Context) -> Result<()> {
        if self.shift.iter().any(|&word| word != 0) {
            for (step, monomial) in self.monomials.chunks_mut(self.shift.len()).enumerate() {
                context.poll_at(step)?;
                monomial.iter_mut().zip(&self.shift).for_each(|(m, s)| *m = m.wrapping_add(*s));
            }
            self.shift.fill(0);
        }
        Ok(())
    }

    /// Repacks in place, so that `largest` fits. A sum does this at most 32 times.
    #[cold]
    fn widen(&mut self, largest: u32, context: &Context) -> Result<()> {
        self.apply_shift(context)?;
        let (old, new) = (self.layout, Layout::new(self.layout.variables(), largest));
        let repack = |from: &[u64], to: &mut [u64]| {
            to.fill(0);
            old.for_each_power(from, |variable, exponent| new.slot(variable).set(to, exponent));
        };
        let count = self.len();
        context.reserve(&mut self.monomials, count * (new.words() - old.words()))?;
        self.monomials.resize(count * new.words(), 0);
        let mut wide = Monomial::from_elem(0, new.words());
        for term in (0..count).rev() {
            context.poll_at(term)?;
            repack(&self.monomials[term * old.words()..][..old.words()], &mut wide);
            self.monomials[term * new.words()..][..new.words()].copy_from_slice(&wide);
        }
        repack(&self.ceiling, &mut wide);
        (self.layout, self.ceiling) = (new, wide);
        self.shift.resize(new.words(), 0);
        Ok(())
    }

    pub fn into_poly<R: Ring<Elem = E>>(mut self, ring: &R, context: &Context) -> Result<Poly<E>> {
        self.apply_shift(context)?;
        self.apply_scales(ring, context)?;
        if self.negated {
            for (step, coefficient) in self.coefficients.iter_mut().enumerate() {
                context.poll_at(step)?;
                *coefficient = ring.neg(coefficient);
            }
        }
        self.monomials.shrink_to_fit();
        self.coefficients.shrink_to_fit();
        Poly::from_terms(ring, self.layout, self.monomials, self.coefficients, context)
    }
}

/// The coefficient of a plain term.
#[inline]
pub(super) fn element<R: Coordinates>(ring: &R, above: &Int, below: Option<&Int>) -> R::Elem {
    match below {
        Some(below) => ring.join(&[(above.clone(), below.clone())]).expect("it has an inverse"),
        None => ring.integer(above),
    }
}

/// Multiplies `monomial` by `powers`, or returns an exponent that does not fit.
#[inline]
fn multiply(layout: Layout, monomial: &mut [u64], powers: &Powers) -> std::result::Result<(), u64> {
    for &(variable, exponent) in powers {
        let slot = layout.slot(variable as usize);
        let total = u64::from(slot.get(monomial)) + u64::from(exponent);
        if total > u64::from(layout.capacity()) {
            return Err(total);
        }
        slot.set(monomial, total as u32);
    }
    Ok(())
}

pub(super) fn check_product(bytes: usize) -> Result<()> {
    if bytes > MAX_COEFFICIENT_BYTES {
        return Err(Error::limit("a coefficient would be over the limit of 2^25 bits"));
    }
    Ok(())
}

pub(super) fn exponent_limit() -> Error {
    Error::limit("an exponent is over the limit of 2^32 - 1")
}
