//! Products over finite fields, and over the fields that go through Z.

use super::kernel::{Plain, Price};
use super::pairs::Plan;
use super::{Coefficients, Product};
use crate::arith::Int;
use crate::control::Result;
use crate::field::{Algebraic, FiniteField, Integers, NumberField, Rational, Rationals, Ring};
use crate::sparse::{Layout, Poly};
use crate::univariate;

/// From this many products for each term, one of numerators repays clearing the denominators.
const CLEARED_PRODUCTS: usize = 3;

impl<F: FiniteField> Coefficients for F {
    fn product(&self, job: &Product<F::Elem>) -> Result<Poly<F::Elem>> {
        let words = (self.bytes(&job.coefficients[0][0]) / 8) as f64;
        let product = if words <= 1.0 { 1.2 } else { 5.0 + 0.4 * words * words };
        let price = Price { product, empty: product, sum_bytes: size_of::<F::Sum>() };
        let plan = Plan::new(job.shape, price, job.context);
        let is_dense =
            |&length: &usize| length as f64 * products_per_cell(self, length) * product < plan.time;
        match (plan.time > 2e3).then(|| job.shape.dense_length().filter(is_dense)).flatten() {
            Some(_) => dense_product(self, job),
            None => job.by_pairs(&plan, &Plain(self), job.coefficients),
        }
    }
}

/// What a coefficient of a dense product of this length costs, in products of elements.
fn products_per_cell<F: FiniteField>(field: &F, length: usize) -> f64 {
    let length = length as f64;
    match (field.as_word_prime(), univariate::transform::least_len(field)) {
        // The schoolbook in vector lanes, and then one to three transforms.
        (Some(view), _) => {
            let bits = view.field.modulus().get().ilog2();
            (4.0 + length / 12.0).min(f64::from(14 + bits))
        }
        (_, Some(least)) => least.max(24) as f64,
        // Karatsuba's method.
        (_, None) => 2.0 * length.powf(0.585),
    }
}

pub(super) fn dense_product<F: FiniteField>(
    field: &F,
    job: &Product<F::Elem>,
) -> Result<Poly<F::Elem>> {
    let flatten = |side: usize| {
        let places = job.shape.places(side, 0);
        let mut dense = job.context.filled(places[0] as usize + 1, field.zero())?;
        places.iter().zip(job.coefficients[side]).for_each(|(&i, c)| dense[i as usize] = c.clone());
        Ok(dense)
    };
    let (a, b) = (flatten(0)?, (!job.shape.is_square).then(|| flatten(1)).transpose()?);
    job.unflattened(field, univariate::mul(field, &a, b.as_ref().unwrap_or(&a), job.context)?)
}

/// In the ring's own sums, at this price for a product.
fn plainly<R: Ring>(ring: &R, job: &Product<R::Elem>, product: f64) -> Result<Poly<R::Elem>> {
    let price = Price { product, empty: product / 4.0, sum_bytes: 2 * size_of::<R::Sum>() };
    job.by_pairs(&Plan::new(job.shape, price, job.context), &Plain(ring), job.coefficients)
}

impl Coefficients for Rationals {
    fn product(&self, job: &Product<Rational>) -> Result<Poly<Rational>> {
        let [Some((a, below)), Some((b, other))] = job.coefficients.map(Self::cleared) else {
            return plainly(self, job, 100.0);
        };
        let (product, below) = (Integers.product(&job.over([&a, &b]))?, &below * &other);
        Ok(product.map(self, |c| Rational::new(c.clone(), below.clone())))
    }
}

impl Coefficients for NumberField {
    /// The generator becomes a last variable over Z, so a product of coordinates is one of words.
    fn product(&self, job: &Product<Algebraic>) -> Result<Poly<Algebraic>> {
        let (shape, context, degree) = (job.shape, job.context, self.degree());
        let common =
            |side: &[Algebraic]| Rationals::short_multiple(side.iter().map(Algebraic::denominator));
        let is_long = shape.terms[0] > CLEARED_PRODUCTS && self.tower().is_none();
        let Some([Some(left), Some(right)]) = is_long.then(|| job.coefficients.map(common)) else {
            return plainly(self, job, 20.0 + 3.0 * (degree * degree) as f64);
        };
        let (narrow, variables) = (shape.layout, shape.layout.variables());
        let wide = Layout::new(variables + 1, shape.largest_exponent().max(2 * degree as u32));
        let generator = wide.slot(variables);
        let flatten = |side: usize, common: &Int| {
            let (mut flat, mut monomial) = (Poly::empty(wide), vec![0; wide.words()]);
            for (term, c) in job.coefficients[side].iter().enumerate() {
                flat.reserve(degree, context)?;
                monomial.fill(0);
                narrow.for_each_power(shape.monomial(side, term), |j, e| {
                    wide.slot(j).set(&mut monomial, e)
                });
                let scale = common.quotient(c.denominator());
                for (power, c) in
                    c.numerators().iter().enumerate().rev().filter(|(_, c)| !c.is_zero())
                {
                    generator.set(&mut monomial, power as u32);
                    flat.push(&monomial, c * &scale);
                }
            }
            Ok(flat)
        };
        let (a, b) =
            (flatten(0, &left)?, (!shape.is_square).then(|| flatten(1, &right)).transpose()?);
        let (flat, below) = (a.mul(&Integers, b.as_ref().unwrap_or(&a), context)?, &left * &right);
        let (mut product, mut monomial) = (Poly::empty(narrow), vec![0; narrow.words()]);
        let (mut numerators, generator) =
            (vec![Int::ZERO; 2 * degree - 1], flat.layout.slot(variables));
        for (term, (whole, c)) in flat.terms().enumerate() {
            numerators[generator.get(whole) as usize] = c.clone();
            if term + 1 < flat.len() && flat.first_new_variable(term + 1) == variables {
                continue;
            }
            context.poll()?;
            let c = self.element(&numerators, &below);
            numerators.fill(Int::ZERO);
            if !self.is_zero(&c) {
                (0..variables).for_each(|j| {
                    narrow.slot(j).set(&mut monomial, flat.layout.slot(j).get(whole))
                });
                product.reserve(1, context)?;
                product.push(&monomial, c);
            }
        }
        Ok(product)
    }
}
