//! The one product of polynomials, and its choice of method.
//!
//! A [`Shape`] knows the monomials. It prices the ways to meet each pair of terms, in an array or in
//! a hash table ([`pairs`]). A domain knows its coefficients: it gives the [`Kernel`] that sums their
//! products, and the price of a dense product in one variable, which Kronecker's substitution
//! reaches. The cheapest runs. Prices are nanoseconds on one core of an AMD Zen.

mod digits;
mod domains;
mod heights;
mod integers;
mod kernel;
mod pairs;
mod shape;
mod table;
#[cfg(test)]
mod tests;
mod transform;

use kernel::{Kernel, Summer};
use pairs::Plan;
use shape::Shape;

use super::{Layout, Poly};
use crate::control::{Context, Error, Result};
use crate::field::Ring;

pub(crate) fn exponent_limit(exponent: u64) -> Result<u32> {
    u32::try_from(exponent)
        .map_err(|_| Error::limit("an exponent of the result would pass the limit of 2^32 - 1"))
}

/// A ring whose polynomials can be multiplied.
pub(crate) trait Coefficients: Ring {
    fn product(&self, job: &Product<Self::Elem>) -> Result<Poly<Self::Elem>>;
}

/// Two polynomials of several terms, the shorter first, in a layout that holds their product.
pub(crate) struct Product<'a, E> {
    coefficients: [&'a [E]; 2],
    shape: &'a Shape<'a>,
    context: &'a Context,
}

impl<E: Clone + PartialEq> Poly<E> {
    /// The product. That of a polynomial with its very self takes half the time.
    pub fn mul<R: Coefficients<Elem = E>>(
        &self,
        ring: &R,
        other: &Self,
        context: &Context,
    ) -> Result<Self> {
        self.with_product(ring, other, context, &|job| ring.product(job))
    }

    fn with_product<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        other: &Self,
        context: &Context,
        method: &dyn Fn(&Product<E>) -> Result<Self>,
    ) -> Result<Self> {
        let (a, b) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        if a.is_zero() {
            return Ok(a.clone());
        }
        let (layout, bounds) = (a.layout, [a.packed_bounds(), b.packed_bounds()]);
        let mut highest = bounds[0].0.iter().zip(&bounds[1].0);
        if layout != b.layout || highest.any(|(a, b)| (a + b) & layout.guards() != 0) {
            let sums = a.degrees().into_iter().zip(b.degrees());
            let largest = sums.map(|(a, b)| u64::from(a) + u64::from(b)).max().unwrap_or(0);
            let layout = Layout::new(a.variables(), exponent_limit(largest)?);
            let short = a.repacked(layout);
            return match std::ptr::eq(a, b) {
                true => short.with_product(ring, &short, context, method),
                false => short.with_product(ring, &b.repacked(layout), context, method),
            };
        }
        context.check_memory(b.len(), 8 * layout.words() + size_of::<E>())?;
        if let [c] = &a.coefficients[..] {
            let mut product = if *c == ring.one() { b.clone() } else { b.scaled(ring, c) };
            product.multiply_by_monomial(a.monomial(0));
            return Ok(product);
        }
        let shape = &Shape::new(layout, [&a.monomials, &b.monomials], bounds);
        method(&Product { coefficients: [&a.coefficients, &b.coefficients], shape, context })
    }
}

impl<E: Clone> Poly<E> {
    /// Appends lower terms, each of about `term_bytes`.
    pub(super) fn append(
        &mut self,
        mut lower: Self,
        term_bytes: usize,
        context: &Context,
    ) -> Result<()> {
        if self.len() + lower.len() > self.coefficients.capacity() {
            context.check_memory(self.len() + lower.len(), 2 * term_bytes)?;
            self.reserve(lower.len(), context)?;
        }
        self.monomials.append(&mut lower.monomials);
        self.coefficients.append(&mut lower.coefficients);
        Ok(())
    }
}

impl<E: Clone + Send> Product<'_, E> {
    /// The same monomials with other coefficients.
    fn over<'a, T>(&'a self, coefficients: [&'a [T]; 2]) -> Product<'a, T> {
        Product { coefficients, shape: self.shape, context: self.context }
    }

    /// Meets each pair of terms. `factors` are the coefficients as `kernel` takes them.
    fn by_pairs<K: Kernel<Elem = E>>(
        &self,
        plan: &Plan,
        kernel: &K,
        [rows, columns]: [&[K::Factor]; 2],
    ) -> Result<Poly<E>> {
        let Self { shape, context, .. } = *self;
        // Off the diagonal of a square, each product stands for its mirror image too.
        let doubled: Vec<_> =
            rows.iter().take_while(|_| shape.is_square).map(|c| kernel.doubled(c)).collect();
        let run = |share: usize| {
            let mut sums = Summer::new(kernel, [rows, &doubled], columns);
            let monomials = plan.run(shape, share, &mut sums, context)?;
            Ok(Poly::from_sorted(shape.layout, monomials, sums.into_coefficients()))
        };
        if plan.shares() == 1 {
            return run(0);
        }
        let parts = context.map(plan.shares(), plan.work(), run)?;
        let mut product = Poly::empty(shape.layout);
        product.reserve(parts.iter().map(Poly::len).sum(), context)?;
        parts.into_iter().try_for_each(|part| product.append(part, 0, context))?;
        Ok(product)
    }

    /// The polynomial with this dense image, whose cells are those of the whole box.
    fn unflattened<R: Ring<Elem = E>>(&self, ring: &R, mut dense: Vec<E>) -> Result<Poly<E>> {
        let mut cells = Vec::new();
        self.context.reserve(&mut cells, dense.len())?;
        cells.extend((0..dense.len() as u32).rev().filter(|&i| !ring.is_zero(&dense[i as usize])));
        dense.retain(|c| !ring.is_zero(c));
        dense.reverse();
        dense.shrink_to_fit();
        let mut monomials = Vec::new();
        self.shape.push_monomials(0, &[], &cells, &mut monomials, self.context)?;
        Ok(Poly::from_sorted(self.shape.layout, monomials, dense))
    }
}
