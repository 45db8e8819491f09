//! Squarefree decomposition by gcds, in every characteristic.
//!
//! For each variable, Musser's algorithm peels off the factors that have a nonzero derivative in
//! it and a multiplicity that is not zero in the field. What survives all variables is a power of
//! the characteristic, whose root starts over. No factor is split further, so this is quick even
//! where the irreducible factors are long.

use std::collections::BTreeMap;

use super::gcd::primitive_gcd;
use crate::control::{Context, Random, Result};
use crate::exponents;
use crate::field::Ring;
use crate::modular::Reducible;
use crate::sparse::{Poly, Powers};

pub(super) fn parts<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    context: &Context,
    random: &mut Random,
) -> Result<Powers<D::Elem>> {
    let (mut found, rest) = exponents::split_monomial(ring, f);
    let (mut rest, mut scale) = (rest.into_owned(), 1);
    while !rest.is_constant() {
        for variable in 0..f.variables() {
            let derivative = rest.derivative(ring, variable);
            if derivative.is_zero() {
                continue;
            }
            let mut repeated = primitive_gcd(ring, &rest, &derivative, context, random)?;
            let mut remaining = quotient(ring, &rest, &repeated, context)?.normalized(ring);
            let mut multiplicity = scale;
            while !remaining.is_constant() {
                if let Some(fewer) = repeated.div_exact(ring, &remaining, context)? {
                    repeated = fewer;
                } else {
                    let higher = primitive_gcd(ring, &remaining, &repeated, context, random)?;
                    found.push((quotient(ring, &remaining, &higher, context)?, multiplicity));
                    (repeated, remaining) = (quotient(ring, &repeated, &higher, context)?, higher);
                }
                multiplicity += scale;
            }
            rest = repeated;
        }
        if let Some((root, p)) = exponents::characteristic_root(ring, &rest) {
            (rest, scale) = (root, scale.saturating_mul(p));
        }
    }
    let mut products: BTreeMap<u64, Poly<D::Elem>> = BTreeMap::new();
    for (part, multiplicity) in found {
        let product = match products.remove(&multiplicity) {
            Some(product) => product.mul(ring, &part, context)?,
            None => part,
        };
        products.insert(multiplicity, product);
    }
    Ok(products.into_iter().map(|(multiplicity, product)| (product, multiplicity)).collect())
}

fn quotient<R: Ring>(
    ring: &R,
    multiple: &Poly<R::Elem>,
    gcd: &Poly<R::Elem>,
    context: &Context,
) -> Result<Poly<R::Elem>> {
    Ok(multiple.div_exact(ring, gcd, context)?.expect("a gcd divides its arguments"))
}
