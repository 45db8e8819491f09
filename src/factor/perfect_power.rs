//! Finds that a polynomial is a power, of an order that is not zero in the field.
//!
//! The order divides the degrees and the exponents of the first and last terms, which rules out
//! most inputs. So is a short face at either end, and a univariate image, which rule out the rest.

use num_integer::Integer;

use super::divisor_images::DivisorImages;
use crate::control::{Context, Result};
use crate::exponents::scrambled;
use crate::field::FiniteField;
use crate::sparse::{Poly, Powers, Prefix};
use crate::univariate;

/// A face or an image of higher degree is worth its gcds only if they cost less than a pass.
const FREE_DEGREE: usize = 64;
/// Once an image is a power, a lift would only lead to the same root, at several times the cost.
const CONFIRMED_BUDGET: f64 = 8.0;

pub(super) struct PerfectPower {
    /// A multiple of the order.
    pub multiple: u32,
    /// In products of the field.
    pub budget: f64,
}

/// What the exponents of `f` allow as the order, without the powers of a positive `characteristic`.
pub(super) fn multiple_of_order<E: Clone>(
    f: &Poly<E>,
    degrees: &[u32],
    characteristic: Option<u64>,
) -> u32 {
    let mut multiple = degrees.iter().fold(0, |gcd, degree| gcd.gcd(degree));
    for term in [0, f.len() - 1] {
        f.layout()
            .for_each_power(f.monomial(term), |_, exponent| multiple = multiple.gcd(&exponent));
    }
    while let Some(p) = characteristic.filter(|&p| u64::from(multiple) % p == 0) {
        multiple /= p as u32;
    }
    multiple
}

impl DivisorImages for PerfectPower {
    fn images<F: FiniteField>(
        &self,
        field: &F,
        f: &Poly<F::Elem>,
        _: &[F::Elem],
        context: &Context,
    ) -> Result<Powers<F::Elem>> {
        let (mut multiple, mut budget, degrees) = (self.multiple, self.budget, f.degrees());
        let most = FREE_DEGREE + 4 * f.len().isqrt();
        for face in [1, f.len() - 1].into_iter().filter_map(|term| face(field, f, term, most)) {
            multiple = multiple.gcd(&order_of(field, face, context)?);
            if multiple == 1 {
                return Ok(Vec::new());
            }
        }
        let variables = (0..degrees.len()).filter(|&j| (1..=most).contains(&(degrees[j] as usize)));
        if let Some(main) = variables.min_by_key(|&j| degrees[j]) {
            let units = field.order().to_u64().unwrap_or(u64::MAX) - 1;
            let value = |j| field.nth(1 + scrambled(j) % units.min(1 << 62));
            let point: Vec<_> = (0..degrees.len() as u64).map(value).collect();
            let image = f.univariate_image(field, main, &point, context)?;
            multiple = multiple.gcd(&order_of(field, image, context)?);
            budget *= CONFIRMED_BUDGET;
        }
        // A power has more terms than its order, unless the characteristic is below that.
        for order in (2..=multiple.min(f.len() as u32 - 1)).rev() {
            if multiple.is_multiple_of(order)
                && let Some(root) = f.root(field, order, budget, context)?
            {
                return Ok(vec![(root, order.into())]);
            }
        }
        Ok(Vec::new())
    }
}

/// The highest order of which `dense` is a power, but for a monomial factor; 0 for a monomial.
fn order_of<F: FiniteField>(field: &F, mut dense: Vec<F::Elem>, context: &Context) -> Result<u32> {
    univariate::trim(field, &mut dense);
    dense.drain(..dense.iter().take_while(|c| field.is_zero(c)).count());
    if dense.len() < 2 {
        return Ok(0);
    }
    univariate::make_monic(field, &mut dense);
    let parts = univariate::squarefree(field, &dense, context)?;
    Ok(parts.iter().fold(0, |order, (_, multiplicity)| order.gcd(multiplicity)))
}

/// The least chunk that holds `term` and the one before it, with its later variables at 1, unless
/// its degree passes `most`.
fn face<F: FiniteField>(
    field: &F,
    f: &Poly<F::Elem>,
    term: usize,
    most: usize,
) -> Option<Vec<F::Elem>> {
    let variable = f.first_new_variable(term);
    let (prefix, slot) = (Prefix::new(&f.layout(), variable), f.layout().slot(variable));
    let inside = |other: &usize| prefix.agree(f.monomial(term), f.monomial(*other));
    let start = (0..term).rev().take_while(inside).last().unwrap_or(term);
    let end = (term..f.len()).take_while(inside).last().unwrap_or(term);
    let exponent = |term| (slot.get(f.monomial(term)) - slot.get(f.monomial(end))) as usize;
    if exponent(start) > most {
        return None;
    }
    let mut face = field.zeros(exponent(start) + 1);
    for term in start..=end {
        face[exponent(term)] = field.add(&face[exponent(term)], &f.coefficients()[term]);
    }
    Some(face)
}
