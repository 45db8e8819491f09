//! The choice between sparse and dense division over a finite field.

use super::simplex::{self, DenseImage};
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::sparse::{Poly, Quotient};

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
