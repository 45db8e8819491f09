//! Nearly dense polynomials as univariate ones, by Kronecker's substitution.
//!
//! Numbering the cells of a box of exponents is a ring homomorphism to one variable, one to one
//! within the box. So a univariate quotient is a candidate for the quotient, and a univariate
//! product checks it. Cost: a few fast multiplications of the size of the box.

use super::{Layout, Poly};
use crate::control::{Context, Result};
use crate::field::{FiniteField, Ring};
use crate::univariate;

/// The exponents up to these degrees.
pub(crate) struct ExponentBox<'a>(pub &'a [u32]);

impl ExponentBox<'_> {
    pub fn cells(degrees: &[u32]) -> f64 {
        degrees.iter().map(|&degree| f64::from(degree) + 1.0).product()
    }

    /// The cell of each term of `f`.
    pub fn places<E: Clone>(&self, f: &Poly<E>) -> Vec<usize> {
        let used = (0..self.0.len()).filter(|&j| self.0[j] > 0);
        let digits: Vec<_> = used.map(|j| (f.layout.slot(j), self.0[j] as usize + 1)).collect();
        let cell = |monomial: &[u64]| {
            digits.iter().fold(0, |cell, (slot, base)| cell * base + slot.get(monomial) as usize)
        };
        f.monomials().map(cell).collect()
    }

    /// The cells of the exponents up to `room`.
    pub fn places_within(&self, room: &[u32]) -> Vec<usize> {
        self.0.iter().zip(room).fold(vec![0], |rows, (&degree, &own)| {
            let starts = rows.into_iter().map(|row| row * (degree as usize + 1));
            starts.flat_map(|start| start..start + own as usize + 1).collect()
        })
    }

    /// The image of a nonzero `f` that lies in the box.
    pub fn flatten<R: Ring>(
        &self,
        ring: &R,
        f: &Poly<R::Elem>,
        context: &Context,
    ) -> Result<Vec<R::Elem>> {
        let places = self.places(f);
        let mut dense = context.filled(places[0] + 1, ring.zero())?;
        places.into_iter().zip(&f.coefficients).for_each(|(place, c)| dense[place] = c.clone());
        Ok(dense)
    }

    /// The image of any `f`. Variables that the box lacks are at 1.
    fn folded<R: Ring>(
        &self,
        ring: &R,
        f: &Poly<R::Elem>,
        context: &Context,
    ) -> Result<Vec<R::Elem>> {
        let places = self.places(f);
        let mut dense =
            context.filled(places.iter().max().map_or(0, |top| top + 1), ring.zero())?;
        places
            .into_iter()
            .zip(&f.coefficients)
            .for_each(|(i, c)| dense[i] = ring.add(&dense[i], c));
        univariate::trim(ring, &mut dense);
        Ok(dense)
    }

    /// The polynomial with this image, if its degrees are within `room`, which `layout` holds.
    pub fn unflatten<R: Ring>(
        &self,
        ring: &R,
        layout: Layout,
        dense: Vec<R::Elem>,
        room: &[u32],
    ) -> Option<Poly<R::Elem>> {
        let Some(last) = self.0.iter().rposition(|&degree| degree > 0) else {
            return Some(Poly::from_dense(ring, layout, 0, dense));
        };
        let (width, slot) = (self.0[last] as usize + 1, layout.slot(last));
        let (mut poly, mut monomial) = (Poly::empty(layout), vec![0; layout.words()]);
        let mut current = usize::MAX;
        for (cell, c) in dense.into_iter().enumerate().rev().filter(|(_, c)| !ring.is_zero(c)) {
            if cell < current {
                let mut row = cell / width;
                current = row * width;
                for j in (0..last).rev() {
                    let base = self.0[j] as usize + 1;
                    let exponent = Some((row % base) as u32).filter(|&e| e <= room[j])?;
                    layout.slot(j).set(&mut monomial, exponent);
                    row /= base;
                }
            }
            slot.set(&mut monomial, Some((cell - current) as u32).filter(|&e| e <= room[last])?);
            poly.push(&monomial, c);
        }
        Some(poly)
    }
}

impl<E: Clone + PartialEq> Poly<E> {
    /// As [`div_exact`](Self::div_exact), for nonzero polynomials whose box fits in memory.
    pub fn div_exact_dense<F: FiniteField<Elem = E>>(
        &self,
        field: &F,
        divisor: &Self,
        context: &Context,
    ) -> Result<Option<Self>> {
        let degrees = self.degrees();
        let room =
            degrees.iter().zip(divisor.degrees()).map(|(whole, part)| whole.checked_sub(part));
        let Some(room) = room.collect::<Option<Vec<_>>>() else { return Ok(None) };
        // The numbering of the quotient's own box is a homomorphism too, and a much shorter one.
        let (cells, tight) = (ExponentBox(&degrees), ExponentBox(&room));
        let [f, g] = [self, divisor].map(|f| tight.folded(field, f, context));
        let (mut f, mut g, mut numbering) = (f?, g?, &tight);
        let whole = cells.flatten(field, self, context)?;
        let part = cells.flatten(field, divisor, context)?;
        if g.is_empty() {
            (f, g, numbering) = (whole.clone(), part.clone(), &cells);
        }
        let dense = univariate::quotient(field, &f, &g, context)?;
        let fits = (1.0..=ExponentBox::cells(numbering.0)).contains(&(dense.len() as f64));
        let quotient = fits.then(|| numbering.unflatten(field, self.layout, dense, &room));
        let Some(quotient) = quotient.flatten() else { return Ok(None) };
        let product =
            univariate::mul(field, &cells.flatten(field, &quotient, context)?, &part, context)?;
        Ok((product == whole).then_some(quotient))
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{random_poly, seeded};
    use super::*;
    use crate::field::WordPrime;

    #[test]
    fn agrees_with_division_term_by_term() {
        let (field, context, mut random) = (&WordPrime::new(32003), &Context::default(), seeded(5));
        for variables in 1..4 {
            let [a, b] = [(); 2].map(|()| random_poly(field, variables, 200, 7, &mut random));
            let product = a.mul(field, &b, context).unwrap();
            assert_eq!(product.div_exact_dense(field, &a, context).unwrap(), Some(b.clone()));
            let spoiled = product.add(field, &b, context).unwrap();
            assert_eq!(spoiled.div_exact_dense(field, &a, context).unwrap(), None);
        }
        // x + y becomes z^2 + z, which y + 1 divides only by carrying into x.
        let poly = |exponents: &[u32]| {
            Poly::from_exponents(field, 2, exponents, vec![1, 1], context).unwrap()
        };
        assert_eq!(
            poly(&[1, 0, 0, 1]).div_exact_dense(field, &poly(&[0, 1, 0, 0]), context).unwrap(),
            None
        );
    }
}
