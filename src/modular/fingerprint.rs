//! Univariate images at one fixed point, which rule out a divisor or a common factor at little cost.
//!
//! Modulo a word prime, each variable `x_j` becomes a fixed number `w_j`, but for a main variable
//! that becomes `w_j x`. A divisor's image then divides the image. The values of the terms serve
//! every main variable. What the images rule out is proved, so an input that is built against the
//! point costs only time. Cost: a product for each term and variable, with next to no set-up.

use super::Reducible;
use crate::arith::Modulus;
use crate::control::{Context, Result};
use crate::exponents::scrambled;
use crate::sparse::{Layout, Poly};

/// A dense image may have so many coefficients for each term, and so many more.
const CELLS_PER_TERM: usize = 16;
const FREE_CELLS: usize = 2048;
/// Past this many steps for each cell, and so many more, a gcd is quicker in vector lanes.
const STEPS_PER_CELL: usize = 6;
const FREE_STEPS: usize = 600;

pub(crate) struct Fingerprint<'a> {
    layout: Layout,
    monomials: &'a [u64],
    degrees: &'a [u32],
    modulus: Modulus,
    values: Vec<u64>,
    images: Vec<(usize, Vec<u64>)>,
    scratch: Vec<u64>,
}

/// The monic image of a divisor: its main variable, and its lower coefficients negated.
pub(crate) struct Probe(usize, Vec<u64>);

impl<'a> Fingerprint<'a> {
    /// `None` if the ring has no word prime, or the `degrees` of `f` are too high.
    pub fn of<D: Reducible>(
        ring: &D,
        f: &'a Poly<D::Elem>,
        degrees: &'a [u32],
        context: &Context,
    ) -> Result<Option<Self>> {
        if degrees.iter().any(|&d| d as usize > FREE_CELLS + CELLS_PER_TERM * f.len()) {
            return Ok(None);
        }
        context.check_memory(f.len(), 16)?;
        let Some((modulus, values)) = ring.word_residues(f.coefficients()) else { return Ok(None) };
        let (layout, monomials, images, scratch) = (f.layout(), f.packed(), Vec::new(), Vec::new());
        let mut this = Self { layout, monomials, degrees, modulus, values, images, scratch };
        // With no other variable, the number can be 1.
        if degrees.len() > 1 {
            this.scale_by_monomials(context)?;
        }
        Ok(Some(this))
    }

    fn scale_by_monomials(&mut self, context: &Context) -> Result<()> {
        let (modulus, words, powers) = (self.modulus, self.layout.words(), &mut self.scratch);
        for (variable, &degree) in self.degrees.iter().enumerate().filter(|(_, d)| **d > 0) {
            context.poll()?;
            let (slot, base) =
                (self.layout.slot(variable), modulus.reduce(scrambled(variable as u64 + 1)).max(1));
            let exponent = |term: usize| slot.in_word(self.monomials[term * words + slot.word]);
            let terms = self.values.iter_mut().enumerate();
            if degree as usize > CELLS_PER_TERM * terms.len() {
                terms
                    .for_each(|(i, c)| *c = modulus.mul(*c, modulus.pow(base, exponent(i).into())));
                continue;
            }
            powers.clear();
            context.reserve(powers, degree as usize + 16)?;
            powers.extend([1, base]);
            (2..=degree as usize)
                .for_each(|i| powers.push(modulus.mul(powers[i / 2], powers[i - i / 2])));
            terms.for_each(|(i, c)| *c = modulus.mul(*c, powers[exponent(i) as usize]));
        }
        Ok(())
    }

    /// Sets `image`, the constant first and with no leading zero.
    fn write_image(&self, main: usize, image: &mut Vec<u64>) {
        let (slot, words) = (self.layout.slot(main), self.layout.words());
        image.clear();
        image.resize(self.degrees[main] as usize + 1, 0);
        for (term, &value) in self.values.iter().enumerate() {
            let c = &mut image[slot.in_word(self.monomials[term * words + slot.word]) as usize];
            *c = self.modulus.add(*c, value);
        }
        trim(image);
    }

    /// The image in a variable of least degree, unless it is constant.
    pub fn probe(&self) -> Option<Probe> {
        let used = (0..self.degrees.len()).filter(|&j| self.degrees[j] > 0);
        let (main, mut image) = (used.min_by_key(|&j| self.degrees[j])?, Vec::new());
        self.write_image(main, &mut image);
        let scale = self.modulus.neg(self.modulus.inv(image.pop()?)?);
        image.iter_mut().for_each(|c| *c = self.modulus.mul(*c, scale));
        (!image.is_empty()).then_some(Probe(main, image))
    }

    /// How often a divisor divides the image, up to `most`; `None` if the image is zero.
    pub fn multiplicity(
        &mut self,
        Probe(main, tail): &Probe,
        most: u64,
        context: &Context,
    ) -> Result<Option<u64>> {
        let known =
            self.images.iter().position(|(variable, _)| variable == main).unwrap_or_else(|| {
                let mut image = Vec::new();
                self.write_image(*main, &mut image);
                self.images.push((*main, image));
                self.images.len() - 1
            });
        self.scratch.clone_from(&self.images[known].1);
        let (modulus, mut count, mut dividend) = (self.modulus, 0, &mut self.scratch[..]);
        // The quotient takes the places above the remainder.
        while count < most && dividend.len() > tail.len() {
            for top in (tail.len()..dividend.len()).rev() {
                context.poll_at(top)?;
                let digit = dividend[top];
                for (c, &t) in dividend[top - tail.len()..].iter_mut().zip(tail) {
                    *c = modulus.add(*c, modulus.mul(digit, t));
                }
            }
            let (remainder, quotient) = dividend.split_at_mut(tail.len());
            if remainder.iter().any(|&c| c != 0) {
                break;
            }
            (count, dividend) = (count + 1, quotient);
        }
        Ok((!self.scratch.is_empty()).then_some(count))
    }

    /// True only if no common factor has this variable: the images are coprime, and one keeps its
    /// degree. It gives up on a long gcd.
    pub fn is_coprime_in(&mut self, other: &mut Self, main: usize) -> bool {
        let (mut a, mut b) =
            (std::mem::take(&mut self.scratch), std::mem::take(&mut other.scratch));
        self.write_image(main, &mut a);
        other.write_image(main, &mut b);
        let keeps = a.len() > self.degrees[main] as usize || b.len() > other.degrees[main] as usize;
        let is_coprime = keeps && are_coprime(&self.modulus, &mut a, &mut b);
        (self.scratch, other.scratch) = (a, b);
        is_coprime
    }
}

fn trim(f: &mut Vec<u64>) {
    while f.pop_if(|c| *c == 0).is_some() {}
}

/// Euclid's algorithm. A short step scales the dividend, which is quicker than an inversion.
fn are_coprime<'a>(modulus: &Modulus, mut a: &'a mut Vec<u64>, mut b: &'a mut Vec<u64>) -> bool {
    /// An inversion costs as much as this many products.
    const INVERSION: usize = 60;
    let mut steps = FREE_STEPS + STEPS_PER_CELL * (a.len() + b.len());
    let terms = |f: &[u64]| f.iter().filter(|&&c| c != 0).count();
    if a.len() * b.len() > steps && terms(a) * terms(b) > steps / 4 {
        return false;
    }
    while b.len() > 1 {
        let mut lead = b.pop().unwrap_or(1);
        let digits = a.len().saturating_sub(b.len());
        let Some(left) = steps.checked_sub(digits * b.len()) else { return false };
        if digits * a.len() > INVERSION + b.len() {
            let inverse =
                modulus.inv(std::mem::replace(&mut lead, 1)).expect("the modulus is prime");
            b.iter_mut().filter(|c| **c != 0).for_each(|c| *c = modulus.mul(*c, inverse));
        }
        while let Some(start) = a.len().checked_sub(b.len() + 1) {
            let digit = a.pop().unwrap_or(0);
            if lead != 1 {
                a.iter_mut().for_each(|c| *c = modulus.mul(*c, lead));
            }
            let row = a[start..].iter_mut().zip(b.iter()).filter(|(_, t)| **t != 0);
            row.for_each(|(c, &t)| *c = modulus.sub(*c, modulus.mul(digit, t)));
            trim(a);
        }
        b.push(lead);
        (a, b, steps) = (b, a, left);
    }
    b.len() == 1 || a.len() == 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{Integers, WordPrime};
    use crate::sparse::testing::{random_poly, seeded};

    /// Counts the pairs without a planted factor that are shown coprime.
    fn never_misses_a_factor<D: Reducible>(ring: &D, variables: usize, degree: u32) -> usize {
        let (context, mut random, mut shown) = (&Context::default(), seeded(3), 0);
        for _ in 0..100 {
            let [a, b, g] = [4, 5, 2].map(|terms| {
                let one = Poly::constant(ring, variables, ring.one());
                random_poly(ring, variables, terms, degree, &mut random)
                    .add(ring, &one, context)
                    .unwrap()
            });
            let [ag, bg] = [&a, &b].map(|f| f.mul(ring, &g, context).unwrap());
            let polys = [&a, &b, &g, &ag, &bg];
            let degrees = polys.map(Poly::degrees);
            let [mut a, mut b, g, mut ag, mut bg] = [0, 1, 2, 3, 4]
                .map(|i| Fingerprint::of(ring, polys[i], &degrees[i], context).unwrap().unwrap());
            shown += usize::from((0..variables).all(|j| a.is_coprime_in(&mut b, j)));
            for j in (0..variables).filter(|&j| degrees[2][j] > 0 && !polys[3].is_zero()) {
                assert!(!ag.is_coprime_in(&mut bg, j));
            }
            if let Some(probe) = g.probe() {
                assert_ne!(ag.multiplicity(&probe, 5, context).unwrap(), Some(0));
            }
        }
        shown
    }

    #[test]
    fn images_rule_out_only_what_is_not_there() {
        assert!(never_misses_a_factor(&Integers, 1, 12) > 90);
        assert!(never_misses_a_factor(&Integers, 3, 4) > 90);
        assert!(never_misses_a_factor(&WordPrime::new(3), 2, 3) > 5);
        never_misses_a_factor(&WordPrime::new(5), 2, 200);
    }
}
