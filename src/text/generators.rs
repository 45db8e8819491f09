//! The generators in which the elements of a field are read and written.

use std::cmp::Ordering;
use std::sync::Arc;

use super::coordinates::{Coordinates, Fraction};
use super::root::Root;
use crate::arith::Int;
use crate::control::{Error, ErrorKind, Result};
use crate::tower::{ChangeOfBasis, Radicals};

/// A monic polynomial: the coordinates of each coefficient, the constant one first.
pub(crate) type Modulus = Vec<Vec<Fraction>>;

#[derive(Clone, Debug)]
pub(crate) struct Generator {
    /// A name, or the spelling of `root`.
    pub name: String,
    /// What it is, if it has no name.
    pub root: Option<Root>,
    /// Its degree over the generators before it.
    pub degree: usize,
    /// Its coordinates, less any zeros at their end.
    pub value: Vec<Fraction>,
    pub modulus: Modulus,
}

/// An element's coordinates are on the products of the generators' powers below their degrees, the
/// first generator running fastest.
#[derive(Clone, Debug, Default)]
pub(crate) struct Generators {
    pub list: Vec<Generator>,
    /// What finds a radical in the field.
    pub radicals: Radicals,
    /// For a finite tower, which computes in powers of one element.
    pub change: Option<Arc<ChangeOfBasis>>,
    /// Whether the library chose the modulus of the first generator, from several.
    pub has_default_modulus: bool,
}

impl Generators {
    /// Appends the coordinates of `a`, in lowest terms with positive denominators.
    #[inline]
    pub fn split<R: Coordinates>(&self, ring: &R, a: &R::Elem, coordinates: &mut Vec<Fraction>) {
        let start = coordinates.len();
        ring.split(a, coordinates);
        if let Some(change) = &self.change {
            let own: Vec<_> = coordinates.drain(start..).map(|(residue, _)| residue).collect();
            coordinates.extend(whole(change.on_generators(&own)));
        }
    }

    /// The element with these coordinates and then zeros, unless a quotient does not exist.
    #[inline]
    pub fn join<R: Coordinates>(&self, ring: &R, coordinates: &[Fraction]) -> Option<R::Elem> {
        let element = match coordinates {
            [] => return Some(ring.zero()),
            _ => ring.join(coordinates)?,
        };
        let Some(change) = &self.change else { return Some(element) };
        // The field has reduced each coordinate, though it took them for its own.
        let mut reduced = Vec::new();
        ring.split(&element, &mut reduced);
        let residues: Vec<_> = reduced.into_iter().map(|(residue, _)| residue).collect();
        ring.join(&whole(change.on_powers(&residues)).collect::<Vec<_>>())
    }

    pub fn split_each<R: Coordinates>(&self, ring: &R, elements: &[R::Elem]) -> Vec<Vec<Fraction>> {
        let mut all = vec![Vec::new(); elements.len()];
        elements.iter().zip(&mut all).for_each(|(a, coordinates)| self.split(ring, a, coordinates));
        all
    }

    /// The coefficients of a modulus, from their coordinates.
    pub fn join_each<R: Coordinates>(
        &self,
        ring: &R,
        all: &[Vec<Fraction>],
    ) -> Result<Vec<R::Elem>> {
        let elements: Option<_> =
            all.iter().map(|coordinates| self.join(ring, coordinates)).collect();
        elements.ok_or_else(|| {
            Error::new(ErrorKind::InvalidField, "the characteristic divides a denominator")
        })
    }

    /// The documented order of coefficients: by their coordinates, the last first.
    pub fn compare<R: Coordinates>(&self, ring: &R, a: &R::Elem, b: &R::Elem) -> Ordering {
        if self.change.is_none() {
            return ring.compare(a, b);
        }
        let both = self.split_each(ring, &[a.clone(), b.clone()]);
        both[0].iter().rev().cmp(both[1].iter().rev())
    }

    /// The value of each generator.
    pub fn values<R: Coordinates>(&self, ring: &R) -> Vec<R::Elem> {
        let value = |generator: &Generator| self.join(ring, &generator.value);
        self.list.iter().map(|generator| value(generator).expect("it lies in the field")).collect()
    }

    /// The generators in the element of the basis at `place`, each as its index and its exponent.
    pub fn monomial(&self, mut place: usize) -> impl Iterator<Item = (usize, usize)> {
        let exponents = self.list.iter().map(move |generator| {
            let exponent = place % generator.degree;
            place /= generator.degree;
            exponent
        });
        exponents.enumerate().filter(|(_, exponent)| *exponent > 0)
    }

    /// Appends the exponent of each generator in the element of the basis at `place`.
    pub fn push_exponents(&self, place: usize, exponents: &mut Vec<u32>) {
        let start = exponents.len();
        exponents.resize(start + self.list.len(), 0);
        self.monomial(place).for_each(|(index, e)| exponents[start + index] = e as u32);
    }

    /// Whether this is Q, or a field over it that is named by radicals alone.
    pub fn has_principal_roots(&self) -> bool {
        self.radicals.field.is_some()
            && self.radicals.generators.iter().all(|(radical, _)| radical.is_some())
    }

    /// Whether text over this field can hold roots.
    pub fn has_radicals(&self) -> bool {
        self.radicals.generators.iter().any(|(radical, _)| radical.is_some())
    }
}

fn whole(integers: Vec<Int>) -> impl Iterator<Item = Fraction> {
    integers.into_iter().map(|integer| (integer, Int::ONE))
}
