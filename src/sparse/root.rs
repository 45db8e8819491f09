//! Roots of powers over a finite field, of an order that is not zero in it, and over Z from those.
//!
//! A sparse root grows from its leading term: the leading terms of `f - g^e` are `e * lt(g)^(e-1)`
//! times the next terms of `g`. Once that has cost what a dense root would, the root is taken as a
//! power series in one variable, by Kronecker's substitution and Newton's iteration.
//! Cost: one power of the partial root for each term, or a few fast products of the root's box.
//! Source: Giesbrecht and Roche, "Detecting lacunary perfect powers and computing their roots"
//! (2011).

use super::Poly;
use super::chunks::first_difference;
use super::kronecker::ExponentBox;
use crate::control::{Context, Result};
use crate::field::{FiniteField, Ring};
use crate::univariate;

/// What a cell of the root's box costs for each bit of the order, in products of terms.
const PRODUCTS_PER_CELL: f64 = 150.0;
/// What a term of a partial power costs for each term of the root, with its share of the
/// difference.
const PRODUCTS_PER_TERM: f64 = 8.0;

impl<E: Clone + PartialEq> Poly<E> {
    /// A monic candidate for the root of this `order` of a multiple of `self`, which divides each
    /// degree. `None` if there is none, or if it would take more than `budget` products.
    pub fn root<F: FiniteField<Elem = E>>(
        &self,
        field: &F,
        order: u32,
        budget: f64,
        context: &Context,
    ) -> Result<Option<Self>> {
        let (f, degrees) = (self.clone().normalized(field), self.degrees());
        let (first, last) = (f.exponents(0), f.exponents(f.len() - 1));
        if first.iter().chain(&last).chain(&degrees).any(|e| e % order != 0) {
            return Ok(None);
        }
        let room: Vec<_> = degrees.iter().map(|degree| degree / order).collect();
        let dense = ExponentBox::cells(&degrees) / f64::from(order)
            * (PRODUCTS_PER_CELL * f64::from(order.ilog2()));
        let share = field.inv(&field.integer(&order.into()));
        let lead: Vec<_> = first.iter().map(|e| e / order).collect();
        let (mut root, mut spent) = (Self::term(field, &lead, field.one()), 0.0);
        let reach = |g: &Self| g.exponents(g.len() - 1).into_iter().map(|e| e * order);
        while reach(&root).gt(last.iter().copied()) {
            let terms = root.terms_of_power(order.into());
            spent += PRODUCTS_PER_TERM * (terms * root.len() as f64 + f.len() as f64);
            if spent > budget.min(dense) {
                return match dense <= budget {
                    true => f.dense_root(field, order, &share, &degrees, context),
                    false => Ok(None),
                };
            }
            let error = f.sub(field, &root.pow(field, order.into(), context)?, context)?;
            let gap = |g: &Self, term: usize| -> Vec<i64> {
                let pairs = g.exponents(0).into_iter().zip(g.exponents(term));
                pairs.map(|(a, b)| i64::from(a) - i64::from(b)).collect()
            };
            // From this far below, the error holds products with the second term of the root.
            let window = (root.len() > 1).then(|| gap(&root, 1));
            let is_clean = |&term: &usize| {
                term == 0 || window.as_ref().is_some_and(|w| gap(&error, term) < *w)
            };
            let (mut exponents, mut coefficients) = (Vec::new(), Vec::new());
            for term in (0..error.len()).take_while(is_clean) {
                for (j, e) in error.exponents(term).into_iter().enumerate() {
                    let own = e.checked_sub(first[j] - lead[j]).filter(|&own| own <= room[j]);
                    let Some(own) = own else { return Ok(None) };
                    exponents.push(own);
                }
                coefficients.push(field.mul(&error.coefficients[term], &share));
            }
            let more = Self::from_exponents(field, room.len(), &exponents, coefficients, context)?;
            root = root.add(field, &more, context)?;
        }
        Ok(reach(&root).eq(last.iter().copied()).then_some(root))
    }

    /// In characteristic 0, a candidate for such a root that has the monomials of `support` and this
    /// `leading` coefficient; `None` if there is none.
    ///
    /// For `f = g^e` and the derivation `D = x d/dx` in any variable, `g Df = e f Dg`. The term of that
    /// at `f0 gk` has `gk` once, and otherwise earlier terms of `g`.
    pub fn root_with_monomials<R: Ring<Elem = E>, T: Clone>(
        &self,
        ring: &R,
        support: &Poly<T>,
        order: u64,
        leading: E,
        context: &Context,
    ) -> Result<Option<Self>> {
        let (support, layout) = (support.repacked(self.layout), self.layout);
        let (mut coefficients, mut sum) = (vec![leading], ring.empty_sum());
        let mut partner = vec![0; layout.words()];
        for k in 1..support.len() {
            context.poll()?;
            let own = support.monomial(k);
            let slot = layout.slot(first_difference(&layout, support.monomial(0), own));
            let weight = |i: usize, j: usize| {
                let [whole, part] =
                    [self.monomial(i), support.monomial(j)].map(|m| i128::from(slot.get(m)));
                ring.integer(&(i128::from(order) * part - whole).into())
            };
            for (j, c) in coefficients.iter().enumerate() {
                let words = self.monomial(0).iter().zip(own).zip(support.monomial(j));
                partner
                    .iter_mut()
                    .zip(words)
                    .for_each(|(to, ((a, b), c))| *to = (a + b).wrapping_sub(*c));
                if let Some(i) = self.position(&partner) {
                    ring.add_product(&mut sum, &ring.mul(c, &weight(i, j)), &self.coefficients[i]);
                }
            }
            let divisor = ring.neg(&ring.mul(&self.coefficients[0], &weight(0, k)));
            let next = ring.divider(&divisor)(&ring.take_sum(&mut sum));
            let Some(next) = next.filter(|c| !ring.is_zero(c)) else { return Ok(None) };
            coefficients.push(next);
        }
        Ok(Some(support.with_coefficients(coefficients)))
    }

    /// `share` is the inverse of the order.
    fn dense_root<F: FiniteField<Elem = E>>(
        &self,
        field: &F,
        order: u32,
        share: &E,
        degrees: &[u32],
        context: &Context,
    ) -> Result<Option<Self>> {
        let cells = ExponentBox(degrees);
        let mut series = cells.flatten(field, self, context)?;
        series.reverse();
        let length = (series.len() - 1) / order as usize + 1;
        let times = |a: &[E], b: &[E], length: usize| {
            let mut product = univariate::mul(field, &a[..a.len().min(length)], b, context)?;
            product.resize(length, field.zero());
            Ok(product)
        };
        // The series times a power of `w`.
        let weighted = |w: &[E], exponent: u32, length: usize| -> Result<Vec<E>> {
            let mut power = w.to_vec();
            for bit in (0..exponent.ilog2()).rev() {
                power = times(&power, &power, length)?;
                if exponent >> bit & 1 == 1 {
                    power = times(&power, w, length)?;
                }
            }
            times(&series, &power, length)
        };
        // The inverse of the root.
        let mut w = vec![field.one()];
        for halvings in (0..length.next_power_of_two().ilog2()).rev() {
            let (known, next) = (w.len(), length.div_ceil(1 << halvings));
            let mut step = times(&w, &weighted(&w, order, next)?[known..], next - known)?;
            field.scale(&mut step, &field.neg(share));
            w.extend(step);
        }
        let mut root = weighted(&w, order - 1, length)?;
        root.reverse();
        let room: Vec<_> = degrees.iter().map(|degree| degree / order).collect();
        Ok(cells.unflatten(field, self.layout, root, &room))
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{random_poly, seeded};
    use crate::control::Context;
    use crate::field::{Integers, WordPrime};

    #[test]
    fn known_monomials_give_the_root_over_the_integers() {
        let (ring, context, mut random) = (&Integers, &Context::default(), seeded(4));
        for (variables, degree, order) in [(1, 9, 2), (2, 2, 3), (3, 1000, 2), (20, 1, 4)] {
            let g = random_poly(ring, variables, 7, degree, &mut random);
            let f = g.pow(ring, order, context).unwrap().scaled(ring, &(-6).into());
            let root = |f: &super::Poly<_>| {
                f.root_with_monomials(ring, &g, order, g.coefficients()[0].clone(), context)
                    .unwrap()
            };
            assert_eq!(root(&f).unwrap(), *g.repacked(f.layout()));
            let mut spoilt = f.clone();
            spoilt.coefficients_mut()[0] = &f.coefficients()[0] + &1.into();
            assert_eq!(root(&spoilt), None);
        }
    }

    #[test]
    fn sparse_and_dense_roots_undo_powers() {
        let (context, mut random) = (&Context::default(), seeded(3));
        for (p, order) in [(2, 3), (3, 2), (5, 6), (32003, 2), (32003, 7)] {
            let field = &WordPrime::new(p);
            for (variables, terms, degree) in [(1, 30, 20), (2, 60, 5), (3, 5, 100_000)] {
                let g = random_poly(field, variables, terms, degree, &mut random);
                let f = g.pow(field, order.into(), context).unwrap();
                let root = f.root(field, order, 1e12, context).unwrap();
                assert_eq!(root, Some(g.normalized(field)));
            }
        }
    }
}
