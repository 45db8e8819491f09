//! Squarefree decomposition by gcds, in every characteristic.
//!
//! For each variable, Musser's algorithm peels off the factors that have a nonzero derivative in
//! it and a multiplicity that is not zero in the field. What survives all variables is a power of
//! the characteristic, whose root starts over. No factor is split further, so this is quick even
//! where the irreducible factors are long.

use std::collections::BTreeMap;

use super::gcd::{Common, primitive_gcd};
use super::strategy::irreducibles;
use crate::control::{Context, Random, Result};
use crate::exponents;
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
            let [mut repeated, remaining] =
                gcd_and_cofactor(ring, &rest, &derivative, context, random)?;
            let mut remaining = remaining.normalized(ring);
            let mut multiplicity = scale;
            while !remaining.is_constant() {
                if let Some(fewer) =
                    ring.quotient(&repeated, &remaining, usize::MAX, context)?.exact()
                {
                    repeated = fewer;
                } else {
                    let [higher, part] =
                        gcd_and_cofactor(ring, &remaining, &repeated, context, random)?;
                    found.push((part, multiplicity));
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

/// The gcd, and `a` over it.
fn gcd_and_cofactor<D: Reducible>(
    ring: &D,
    a: &Poly<D::Elem>,
    b: &Poly<D::Elem>,
    context: &Context,
    random: &mut Random,
) -> Result<[Poly<D::Elem>; 2]> {
    let Common { gcd, cofactors: [known, _] } =
        primitive_gcd(ring, [a, b], irreducibles, context, random)?;
    let cofactor = known.map_or_else(|| quotient(ring, a, &gcd, context), Ok)?;
    Ok([gcd, cofactor])
}

fn quotient<R: Reducible>(
    ring: &R,
    multiple: &Poly<R::Elem>,
    gcd: &Poly<R::Elem>,
    context: &Context,
) -> Result<Poly<R::Elem>> {
    Ok(ring
        .quotient(multiple, gcd, usize::MAX, context)?
        .exact()
        .expect("a gcd divides its arguments"))
}
