//! Sizes in a number field, and the exact check of a product that they allow.
//!
//! The house of a number is the largest absolute value of its conjugates. An algebraic integer that
//! is divisible by more than its house is zero, so a few word primes prove an identity.

use super::reduced::Reduced;
use crate::arith::{Int, IntSum, word_primes};
use crate::control::{Context, Result};
use crate::field::{Algebraic, NumberField};

/// The least common denominator.
pub(super) fn denominator(f: &[Algebraic]) -> Int {
    let denominators = f.iter().map(Algebraic::denominator);
    denominators.fold(Int::ONE, |common, next| match common == *next {
        true => common,
        false => &common * &next.quotient(&common.gcd(next)),
    })
}

/// Bounds the houses of elements from their coordinates.
pub(super) struct Houses<'a> {
    field: &'a NumberField,
    /// At least the logarithm of the generator's house, and not negative.
    generator: f64,
}

impl<'a> Houses<'a> {
    /// Fujiwara's bound is within a bit, which the `d`-th power would make `d` bits, so Graeffe's
    /// method first squares the roots a few times.
    pub fn new(field: &'a NumberField, context: &Context) -> Result<Self> {
        let (d, mut m) = (field.degree(), field.modulus().to_vec());
        let squarings = d.ilog2().saturating_sub(1).min(5);
        for _ in 0..squarings {
            let mirrored: Vec<_> = m
                .iter()
                .enumerate()
                .map(|(i, c)| if i % 2 == 1 { -c } else { c.clone() })
                .collect();
            let even = |k: usize| {
                let (low, high) = ((2 * k).saturating_sub(d), d.min(2 * k));
                context.poll().map(|()| IntSum::dot(&m[low..], mirrored[low..=high].iter().rev()))
            };
            m = (0..=d).map(even).collect::<Result<_>>()?;
        }
        let ratio = |i: usize| (m[d - i].bits() + 1).saturating_sub(m[d].bits()) as f64 / i as f64;
        let bound = 1.0 + (1..=d).map(ratio).fold(0.0, f64::max);
        Ok(Self { field, generator: bound / f64::from(1 << squarings) })
    }

    /// A length in bits above the house of the number with these coordinates; 0 for zero.
    pub fn bits(&self, coordinates: &[Int]) -> u64 {
        let terms = coordinates.iter().enumerate().filter(|(_, c)| !c.is_zero());
        let sizes = terms.map(|(i, c)| c.bits() as f64 + i as f64 * self.generator);
        let (count, top) = sizes.fold((0, 0.0), |(count, top), size| (count + 1, size.max(top)));
        if count == 0 { 0 } else { (top + f64::from(count).log2() + 1e-3).ceil() as u64 }
    }

    /// An integer that makes each coefficient of `f` an algebraic integer with integer coordinates.
    pub fn multiplier(&self, f: &[Algebraic]) -> Int {
        let top = f.iter().filter_map(|c| c.numerators().iter().rposition(|c| !c.is_zero())).max();
        &denominator(f) * &self.field.modulus()[self.field.degree()].pow(top.unwrap_or(0) as u32)
    }

    /// A length above the sum of the houses of the coefficients of `f`, times its multiplier.
    pub fn total_bits(&self, f: &[Algebraic]) -> u64 {
        let scale = self.multiplier(f).bits() + 1;
        let size = |c: &Algebraic| self.bits(c.numerators()) + scale - c.denominator().bits();
        f.iter().map(size).max().unwrap_or(0) + u64::from(f.len().next_power_of_two().ilog2())
    }

    /// Whether `f` is a constant times the product of the nonzero `factors`.
    pub fn is_product(
        &self,
        f: &[Algebraic],
        factors: &[&[Algebraic]],
        context: &Context,
    ) -> Result<bool> {
        if factors.iter().map(|g| g.len() - 1).sum::<usize>() + 1 != f.len() {
            return Ok(false);
        }
        // The identity is that of each side times the leading coefficient of the other.
        let bits = 1 + factors.iter().chain([&f]).map(|g| self.total_bits(g)).sum::<u64>();
        context.check_memory(f.len() * self.field.degree(), 64)?;
        let (mut primes, mut proved) = (word_primes(), 0);
        while proved < bits {
            let p = primes.next().expect("the primes do not run out");
            let Some(ring) = Reduced::new(self.field, p, context)? else { continue };
            let images: Option<Vec<_>> = factors.iter().map(|g| ring.image(g)).collect();
            let (Some(images), Some(f)) = (images, ring.image(f)) else { continue };
            let product = ring.product(images)?;
            if ring.scaled(&product, ring.leading(&f))?
                != ring.scaled(&f, ring.leading(&product))?
            {
                return Ok(false);
            }
            proved += u64::from(p.ilog2());
        }
        Ok(true)
    }
}
