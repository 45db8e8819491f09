//! Exact division of nearly dense polynomials, as univariate ones.
//!
//! Numbering the cells of the dividend's box of exponents is a ring homomorphism to one variable,
//! one to one within the box. So a univariate quotient is the quotient if its product with the
//! divisor stays in the box. Cost: a few fast multiplications of the size of the box.

use super::Poly;
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::univariate;

/// What a cell costs in transforms, counted in products of terms; measured for a 62-bit prime.
const PRODUCTS_PER_CELL: f64 = 300.0;

impl<E: Clone> Poly<E> {
    /// Whether [`div_exact_dense`](Self::div_exact_dense) should beat division term by term.
    pub fn is_dense_multiple_of(&self, divisor: &Self) -> bool {
        if (divisor.len() as f64) < PRODUCTS_PER_CELL {
            return false;
        }
        let (mut cells, mut quotient_share) = (1.0, 1.0);
        for (whole, part) in self.degrees().into_iter().zip(divisor.degrees()) {
            cells *= f64::from(whole) + 1.0;
            quotient_share *=
                (f64::from(whole.saturating_sub(part)) + 1.0) / (f64::from(whole) + 1.0);
        }
        divisor.len() as f64 * self.len() as f64 * quotient_share > PRODUCTS_PER_CELL * cells
    }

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
        let flatten = |f: &Self| -> Result<Vec<E>> {
            let cell = |monomial: &[u64]| {
                let exponent = |variable| f.layout.slot(variable).get(monomial) as usize;
                (0..degrees.len()).fold(0, |cell, j| cell * (degrees[j] as usize + 1) + exponent(j))
            };
            let mut dense = context.filled(cell(f.monomial(0)) + 1, field.zero())?;
            f.terms().for_each(|(monomial, c)| dense[cell(monomial)] = c.clone());
            Ok(dense)
        };
        let (dense, remainder) =
            univariate::div_rem(field, &flatten(self)?, &flatten(divisor)?, context)?;
        if !remainder.is_empty() {
            return Ok(None);
        }
        let (mut quotient, mut exponents) = (Self::empty(self.layout), vec![0; degrees.len()]);
        for (mut cell, c) in dense.into_iter().enumerate().rev().filter(|(_, c)| !field.is_zero(c))
        {
            for (exponent, &degree) in exponents.iter_mut().zip(&degrees).rev() {
                (cell, *exponent) =
                    (cell / (degree as usize + 1), (cell % (degree as usize + 1)) as u32);
            }
            if exponents.iter().zip(&room).any(|(exponent, room)| exponent > room) {
                return Ok(None);
            }
            self.layout.pack_onto(&exponents, &mut quotient.monomials);
            quotient.coefficients.push(c);
        }
        Ok(Some(quotient))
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
