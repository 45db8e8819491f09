//! Puts the main variable first, and drops the variables that do not occur.
//!
//! The main variable may also be inverted, which makes the trailing coefficient the leading one.
//! The shorter of the two has at most half of the terms.

use crate::control::{Context, Result};
use crate::field::Ring;
use crate::sparse::Poly;

pub(super) struct Frame {
    /// The old index of each new variable.
    order: Vec<usize>,
    variables: usize,
    inverted: bool,
}

impl Frame {
    /// For a nonconstant `f` without monomial content.
    pub fn choose<E: Clone>(f: &Poly<E>, degrees: &[u32], context: &Context) -> Result<Self> {
        let mut order: Vec<_> = (0..degrees.len()).filter(|&j| degrees[j] > 0).collect();
        let mut choices = Vec::with_capacity(2 * order.len());
        for (position, &variable) in order.iter().enumerate() {
            context.poll()?;
            let degree = degrees[variable];
            for (end, inverted) in [(degree, false), (0, true)] {
                // Degree 1 needs no trial. Otherwise the leading coefficient multiplies the terms
                // to interpolate, whose cost is quadratic, and the degree their number of lists.
                let terms = f.exponents_of(variable).filter(|&e| e == end).count();
                if 2 * terms <= f.len() {
                    let cost = (terms as u128).pow(2) * u128::from(degree);
                    choices.push((degree > 1, cost, inverted, position));
                }
            }
        }
        let (_, _, inverted, position) = choices.into_iter().min().expect("a variable occurs");
        order[..=position].rotate_right(1);
        Ok(Self { order, variables: degrees.len(), inverted })
    }

    pub fn enter<R: Ring>(
        &self,
        ring: &R,
        f: &Poly<R::Elem>,
        context: &Context,
    ) -> Result<Poly<R::Elem>> {
        self.moved(ring, f, self.order.len(), |new, old| (old, new), context)
    }

    /// The factor of the original polynomial that corresponds to `g`.
    pub fn leave<R: Ring>(
        &self,
        ring: &R,
        g: &Poly<R::Elem>,
        context: &Context,
    ) -> Result<Poly<R::Elem>> {
        self.moved(ring, g, self.variables, |new, old| (new, old), context)
    }

    /// `route` turns a variable's new and old index into its index in `f` and in the result.
    fn moved<R: Ring>(
        &self,
        ring: &R,
        f: &Poly<R::Elem>,
        variables: usize,
        route: fn(usize, usize) -> (usize, usize),
        context: &Context,
    ) -> Result<Poly<R::Elem>> {
        let mut exponents = context.filled(f.len().saturating_mul(variables), 0)?;
        for (new, &old) in self.order.iter().enumerate() {
            context.poll()?;
            let (from, to) = route(new, old);
            let mirror = f.exponents_of(from).max().filter(|_| new == 0 && self.inverted);
            for (term, e) in f.exponents_of(from).enumerate() {
                exponents[term * variables + to] = mirror.map_or(e, |degree| degree - e);
            }
        }
        Poly::from_exponents(ring, variables, &exponents, f.coefficients().to_vec(), context)
    }
}

/// The leading coefficient of `f` in its first variable.
pub(super) fn leading_coefficient<E: Clone>(f: &Poly<E>) -> Poly<E> {
    let (slot, mut part) = (f.layout().slot(0), Poly::empty(f.layout()));
    let degree = slot.get(f.monomial(0));
    for (monomial, c) in f.terms().take_while(|(monomial, _)| slot.get(monomial) == degree) {
        part.push(monomial, c.clone());
    }
    part.with_exponent(0, |_| 0)
}
