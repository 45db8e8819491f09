//! The choice between sparse and dense arithmetic over a finite field.

use super::simplex::{self, DenseImage};
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::sparse::{ExponentBox, Layout, Poly, Quotient};
use crate::univariate;

/// What a cell of the box costs in a product, counted in products of words, for each prime of the
/// transforms and once more for the conversions.
const PRODUCTS_PER_CELL: f64 = 12.0;
/// A univariate quotient takes about this many products of its own length.
const PRODUCTS_PER_QUOTIENT: f64 = 5.0;
/// A shorter operand never repays a transform.
const LEAST_TERMS: usize = 32;
/// Measured: values on a simplex cost this much more modulo a prime past 2^50.
const LONG_PRIME_WEIGHT: f64 = 1.6;
/// A divisor vanishes somewhere on the simplex about once in this many times, or less.
const POINTS_TO_SPARE: f64 = 8.0;

/// How many products of terms there are for each product that a cell of the box costs.
pub(super) struct Density(f64);

impl Density {
    pub fn of_product<E: Clone>(a: &Poly<E>, b: &Poly<E>) -> Self {
        if a.len().min(b.len()) < LEAST_TERMS {
            return Self(0.0);
        }
        let sums = a.degrees().into_iter().zip(b.degrees());
        let cells: f64 = sums.map(|(a, b)| f64::from(a) + f64::from(b) + 1.0).product();
        Self(a.len() as f64 * b.len() as f64 / (cells * PRODUCTS_PER_CELL))
    }

    pub fn of_quotient<E: Clone>(f: &Poly<E>, g: &Poly<E>) -> Self {
        if g.len() < LEAST_TERMS {
            return Self(0.0);
        }
        let (mut cells, mut room) = (1.0, 1.0);
        for (whole, part) in f.degrees().into_iter().zip(g.degrees()) {
            cells *= f64::from(whole) + 1.0;
            room *= f64::from(whole.saturating_sub(part)) + 1.0;
        }
        // The quotient fills its box about as the dividend does.
        let products = g.len() as f64 * room * (f.len() as f64 / cells);
        Self(products / ((cells + room * PRODUCTS_PER_QUOTIENT) * PRODUCTS_PER_CELL))
    }

    pub fn suits_field<F: FiniteField>(&self, field: &F) -> bool {
        self.0 > 2.0 && self.gain(field) > 1.0
    }

    /// How many times as quick as sparse arithmetic the transforms are.
    fn gain<F: FiniteField>(&self, field: &F) -> f64 {
        let primes = match field.characteristic().bits() {
            ..=15 => 1.0,
            16..=40 => 2.0,
            _ => 3.0,
        };
        if field.transformable().is_some() { self.0 / (1.0 + primes) } else { 0.0 }
    }
}

/// `f / g` by values on a simplex; `None` if the field or the shape suits another way.
pub(super) fn quotient_on_simplex<F: FiniteField>(
    field: &F,
    f: &Poly<F::Elem>,
    g: &Poly<F::Elem>,
    context: &Context,
) -> Result<Option<Quotient<F::Elem>>> {
    let Some(view) = field.as_word_prime().filter(|_| g.len() >= LEAST_TERMS) else {
        return Ok(None);
    };
    let Some(degrees) = simplex::Degrees::new(f, &f.degrees(), &[(g, 1)]) else { return Ok(None) };
    let (p, [once, each]) = (view.field.modulus().get(), degrees.times());
    let pairs = g.len() as f64 * f.len() as f64 * degrees.share();
    let time = once + each * if p >> 50 == 0 { 1.0 } else { LONG_PRIME_WEIGHT };
    let other = degrees.pair_time() * pairs / Density::of_quotient(f, g).gain(field).max(1.0);
    if time > other || (p as f64) < POINTS_TO_SPARE * degrees.cells() {
        return Ok(None);
    }
    context.note(|| "by values on a simplex");
    let division = simplex::Division::new(degrees, f, &[(g, 1)], context)?;
    Ok(
        match division.image(
            view.field,
            &[f, g].map(|f| (view.words)(f.coefficients())),
            context,
        )? {
            DenseImage::Quotient(dense) => {
                let dense = (view.elements)(dense);
                Some(Quotient::Exact(division.quotient(field, f.layout(), dense, context)?))
            }
            DenseImage::Remainder => Some(Quotient::Remainder),
            DenseImage::Unlucky => None,
        },
    )
}

pub(super) fn field_product<F: FiniteField>(
    field: &F,
    a: &Poly<F::Elem>,
    b: &Poly<F::Elem>,
    context: &Context,
) -> Result<Poly<F::Elem>> {
    let degrees: Vec<_> = a.degrees().into_iter().zip(b.degrees()).map(|(a, b)| a + b).collect();
    let layout = Layout::new(degrees.len(), degrees.iter().copied().max().unwrap_or(0));
    let cells = ExponentBox(&degrees);
    let (a, b) = (cells.flatten(field, a, context)?, cells.flatten(field, b, context)?);
    let product = univariate::mul(field, &a, &b, context)?;
    Ok(cells.unflatten(field, layout, product, &degrees).expect("a product lies in its box"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::WordPrime;
    use crate::sparse::testing::{random_poly, seeded};

    #[test]
    fn dense_products_agree_with_sparse() {
        let (context, mut random, field) = (&Context::default(), seeded(5), &WordPrime::new(101));
        for variables in 1..4 {
            let [a, b] = [(); 2].map(|()| random_poly(field, variables, 40, 4, &mut random));
            let product = a.mul(field, &b, context).unwrap();
            assert_eq!(field_product(field, &a, &b, context).unwrap(), product);
        }
    }
}
