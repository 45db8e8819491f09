//! An irreducible of a denominator, and the test of how often it may divide.
//!
//! Modulo a word prime, each variable `x_j` becomes a fixed multiple `w_j` of one, but for a main
//! variable that becomes `w_j x`. A divisor's image then divides the image. The values of the terms
//! serve every main variable, so all letters are tested in one pass and a short division each.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::{Domain, Shared};
use crate::arith::Modulus;
use crate::control::{Context, Result};
use crate::exponents::scrambled;
use crate::sparse::{Layout, Poly};

/// A dense image may have so many coefficients for each term, and so many more.
const CELLS_PER_TERM: usize = 16;
const FREE_CELLS: usize = 1024;

pub(super) struct Letter<E> {
    /// In the normal form of a factor.
    pub poly: Shared<E>,
    pub hash: u64,
    /// Each variable that it has, with its degree.
    pub degrees: Vec<(usize, u32)>,
    /// The main variable, and the negated lower coefficients of the monic image.
    image: Option<(usize, Vec<u64>)>,
}

/// Equal polynomials in one layout have equal hashes.
pub(super) fn hash_of<E: Clone + std::hash::Hash>(poly: &Poly<E>) -> u64 {
    FxBuildHasher.hash_one((poly.packed(), poly.coefficients()))
}

impl<E: Clone + std::hash::Hash> Letter<E> {
    pub fn new<D: Domain<Elem = E>>(
        ring: &D,
        poly: &Poly<E>,
        context: &Context,
    ) -> Result<Arc<Self>> {
        let degrees: Vec<_> =
            poly.degrees().into_iter().enumerate().filter(|(_, d)| *d > 0).collect();
        let largest = degrees.iter().map(|(_, degree)| *degree).max().unwrap_or(0);
        let poly = Arc::new(poly.repacked(Layout::new(poly.variables(), largest)).into_owned());
        let main = degrees.iter().min_by_key(|(_, degree)| *degree).map(|(variable, _)| *variable);
        let image = Images::of(ring, &poly, context)?.zip(main).and_then(|(mut images, main)| {
            let (modulus, mut image) = (images.modulus?, images.image(main).to_vec());
            let scale = modulus.neg(modulus.inv(image.pop()?)?);
            image.iter_mut().for_each(|c| *c = modulus.mul(*c, scale));
            (!image.is_empty()).then_some((main, image))
        });
        Ok(Arc::new(Self { hash: hash_of(&poly), poly, degrees, image }))
    }

    /// An order in which only equal letters tie.
    #[inline]
    pub fn compare<D: Domain<Elem = E>>(&self, ring: &D, other: &Self) -> Ordering {
        self.hash.cmp(&other.hash).then_with(|| match std::ptr::eq(self, other) {
            true => Ordering::Equal,
            false => self.poly.compare(ring, &other.poly),
        })
    }
}

/// The univariate images of one polynomial, as far as they have been needed.
pub(super) struct Images<'a> {
    layout: Layout,
    monomials: &'a [u64],
    degrees: Vec<u32>,
    /// `None` if only the degrees can rule a letter out.
    modulus: Option<Modulus>,
    values: Vec<u64>,
    images: Vec<(usize, Vec<u64>)>,
    scratch: Vec<u64>,
}

impl<'a> Images<'a> {
    /// `None` for a constant.
    pub fn of<D: Domain>(
        ring: &D,
        f: &'a Poly<D::Elem>,
        context: &Context,
    ) -> Result<Option<Self>> {
        if f.is_constant() {
            return Ok(None);
        }
        context.check_memory(f.len(), 8 * CELLS_PER_TERM)?;
        let degrees = f.degrees();
        let fits = degrees.iter().all(|&d| d as usize <= FREE_CELLS + CELLS_PER_TERM * f.len());
        let (modulus, values) =
            fits.then(|| ring.word_residues(f.coefficients())).flatten().unzip();
        let (layout, monomials, values) = (f.layout(), f.packed(), values.unwrap_or_default());
        let mut images =
            Self { layout, monomials, degrees, modulus, values, images: vec![], scratch: vec![] };
        images.scale_by_monomials(context)?;
        Ok(Some(images))
    }

    fn scale_by_monomials(&mut self, context: &Context) -> Result<()> {
        // With no other variable, the multiple can be 1.
        let Some(modulus) = self.modulus.filter(|_| self.degrees.len() > 1) else { return Ok(()) };
        for (variable, &degree) in self.degrees.iter().enumerate().filter(|(_, d)| **d > 0) {
            context.poll()?;
            let powers = &mut self.scratch;
            powers.clear();
            powers.extend([1, 1 + scrambled(variable as u64 + 1) % (modulus.get() - 1)]);
            (2..=degree as usize)
                .for_each(|i| powers.push(modulus.mul(powers[i / 2], powers[i - i / 2])));
            let (slot, words) = (self.layout.slot(variable), self.layout.words());
            for (term, value) in self.values.iter_mut().enumerate() {
                let exponent = slot.in_word(self.monomials[term * words + slot.word]);
                *value = modulus.mul(*value, powers[exponent as usize]);
            }
        }
        Ok(())
    }

    /// The constant first, with no leading zero.
    fn image(&mut self, main: usize) -> &[u64] {
        let known = self.images.iter().position(|(variable, _)| *variable == main);
        if let (None, Some(modulus)) = (known, self.modulus) {
            let (slot, words) = (self.layout.slot(main), self.layout.words());
            let mut image = vec![0; self.degrees[main] as usize + 1];
            for (term, &value) in self.values.iter().enumerate() {
                let c = &mut image[slot.in_word(self.monomials[term * words + slot.word]) as usize];
                *c = modulus.add(*c, value);
            }
            while image.pop_if(|c| *c == 0).is_some() {}
            self.images.push((main, image));
        }
        &self.images[known.unwrap_or(self.images.len() - 1)].1
    }

    /// A bound of at most `most` on how often `letter` divides, and whether it is likely to be exact.
    pub fn multiplicity<E>(
        &mut self,
        letter: &Letter<E>,
        most: u64,
        context: &Context,
    ) -> Result<(u64, bool)> {
        let fits = letter.degrees.iter().map(|&(variable, degree)| self.degrees[variable] / degree);
        let most = most.min(fits.min().unwrap_or(0).into());
        let (Some(modulus), Some((main, tail)), 1..) = (self.modulus, &letter.image, most) else {
            return Ok((most, most == 0));
        };
        let mut rest = std::mem::take(&mut self.scratch);
        rest.clear();
        rest.extend_from_slice(self.image(*main));
        let (mut count, mut dividend) = (0, &mut rest[..]);
        let is_telling = !dividend.is_empty();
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
        self.scratch = rest;
        Ok((if is_telling { count } else { most }, is_telling))
    }
}
