//! Finds the factors that are polynomials in a single monomial, such as binomials and contents in
//! one variable.
//!
//! The Newton polytope of such a factor is a segment, so the polygon of `f` has two opposite edges
//! along it. The factor divides both, and the terms of `f` on any other line in that direction.
//! Cost: a univariate gcd for each pair of opposite edges; if that is not 1, a pass over the terms.

use super::divisor_images::DivisorImages;
use crate::control::{Context, Result};
use crate::exponents::{Edge, Polygon, fingerprint, scrambled};
use crate::field::{FiniteField, Ring};
use crate::modular::Reducible;
use crate::sparse::{Poly, Powers};
use crate::univariate;

/// No line of terms is made dense beyond this length.
const MOST_LENGTH: u64 = 1 << 16;
/// A sum of the lines misses a line with a chance of about 2^-this.
const CHANCE_BITS: u64 = 12;

pub(super) struct Segments<'a> {
    polygon: &'a Polygon,
    pairs: Vec<[&'a Edge; 2]>,
}

impl<'a> Segments<'a> {
    /// `None` if the polygon has no opposite edges.
    pub fn new<E: Clone>(f: &'a Poly<E>, polygon: &'a Polygon) -> Option<Self> {
        let is_short = |pair: &[&Edge; 2]| pair.iter().all(|edge| edge.length <= MOST_LENGTH);
        let pairs: Vec<_> = polygon.opposite_edges(f).filter(is_short).collect();
        (!pairs.is_empty()).then_some(Self { polygon, pairs })
    }

    /// About how many products in vector lanes the gcds of the edges take.
    pub fn products(&self) -> f64 {
        self.pairs.iter().map(|[a, b]| 4.0 * (a.length * b.length) as f64).sum()
    }

    /// The gcds of the pairs of edges that have one. A factor along two edges divides theirs, and
    /// mostly is it. `None` if the ring has no way of its own, or if they cannot all divide `f`.
    pub fn gcds_of_edges<D: Reducible>(
        &self,
        ring: &D,
        f: &Poly<D::Elem>,
        context: &Context,
    ) -> Result<Option<Powers<D::Elem>>> {
        let (mut found, mut room) = (Vec::new(), f.degrees());
        for pair in &self.pairs {
            let [a, b] = self.edge_polynomials(ring, f, pair);
            let Some([gcd, ..]) = ring.gcd_dense(&a, &b, context)? else { return Ok(None) };
            if gcd.len() > 1 {
                let direction: Vec<_> = self.polygon.direction(f, pair[0]).collect();
                let g = along(ring, &direction, gcd, context)?;
                let left = room.iter().zip(g.degrees()).map(|(left, own)| left.checked_sub(own));
                let Some(left) = left.collect() else { return Ok(None) };
                room = left;
                found.push((g, 1));
            }
        }
        Ok(Some(found))
    }

    /// Both in the direction of the first.
    fn edge_polynomials<R: Ring>(
        &self,
        ring: &R,
        f: &Poly<R::Elem>,
        pair: &[&Edge; 2],
    ) -> [Vec<R::Elem>; 2] {
        let [a, mut b] = pair.map(|edge| self.polygon.edge_polynomial(ring, f, edge));
        b.reverse();
        [a, b]
    }
}

impl DivisorImages for Segments<'_> {
    fn images<F: FiniteField>(
        &self,
        field: &F,
        f: &Poly<F::Elem>,
        _: &[F::Elem],
        context: &Context,
    ) -> Result<Powers<F::Elem>> {
        let (mut found, degrees) = (Vec::new(), f.degrees());
        for pair in &self.pairs {
            let [a, b] = self.edge_polynomials(field, f, pair);
            let mut content = univariate::gcd(field, &a, &b, context)?;
            let direction: Vec<_> = self.polygon.direction(f, pair[0]).collect();
            let pivot = (0..degrees.len()).max_by_key(|&j| direction[j].abs()).unwrap_or(0);
            let length = u64::from(degrees[pivot]) / direction[pivot].unsigned_abs();
            for round in 0..CHANCE_BITS.div_ceil(field.order().bits() - 1) {
                if content.len() > 1 && length <= MOST_LENGTH {
                    let mut sum = field.zeros(length as usize + 1);
                    sum_of_lines(field, f, (&direction, pivot), round, &mut sum, context)?;
                    content = univariate::gcd(field, &sum, &content, context)?;
                }
            }
            if content.len() > 1 {
                found.push((along(field, &direction, content, context)?, 1));
            }
        }
        Ok(found)
    }
}

/// A `dense` polynomial in the monomial of `direction`, in the normal form of a factor.
fn along<R: Ring>(
    ring: &R,
    direction: &[i64],
    dense: Vec<R::Elem>,
    context: &Context,
) -> Result<Poly<R::Elem>> {
    let steps = dense.len() as i64 - 1;
    let power = |k| direction.iter().map(move |&v| (k * v - (steps * v).min(0)) as u32);
    let exponents: Vec<_> = (0..=steps).flat_map(power).collect();
    Ok(Poly::from_exponents(ring, direction.len(), &exponents, dense, context)?.normalized(ring))
}

/// Adds up the lines of terms along `direction`, each times a pseudorandom element.
fn sum_of_lines<F: FiniteField>(
    field: &F,
    f: &Poly<F::Elem>,
    (direction, pivot): (&[i64], usize),
    round: u64,
    sum: &mut Vec<F::Elem>,
    context: &Context,
) -> Result<()> {
    let order = field.order().to_u64().unwrap_or(u64::MAX);
    let weights: Vec<_> = (0..64).map(|i| field.nth(scrambled(i) % order)).collect();
    let (step, slot) = (direction[pivot].unsigned_abs() as u32, f.layout().slot(pivot));
    let forward = fingerprint(direction.iter().map(|v| v * direction[pivot].signum()));
    let keys: Vec<_> = (0..direction.len() as u64).map(scrambled).collect();
    for (term, (monomial, c)) in f.terms().enumerate() {
        context.poll_at(term)?;
        let place = slot.get(monomial) / step;
        let mut line = round.wrapping_sub(forward.wrapping_mul(place.into()));
        f.layout().for_each_power(monomial, |j, e| {
            line = line.wrapping_add(keys[j].wrapping_mul(e.into()));
        });
        let cell = &mut sum[place as usize];
        *cell = field.add(cell, &field.mul(c, &weights[(scrambled(line) >> 58) as usize]));
    }
    if direction[pivot] < 0 {
        sum.reverse();
    }
    univariate::trim(field, sum);
    Ok(())
}
