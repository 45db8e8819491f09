//! Finds the content of a short polynomial without images.
//!
//! A factor that is free of a variable divides each coefficient of that variable's powers. So it is
//! among the factors of the shortest coefficient, which cost next to nothing at low degrees.

use super::verdict::{Factorer, Verdict};
use crate::control::{Context, Result};
use crate::modular::Reducible;
use crate::sparse::Poly;

/// On longer inputs, the grouping finds a content at little extra cost.
const SHORT_TERMS: usize = 32;
const SHORT_DEGREE: usize = 8;
/// A quadratic splits by a square root; a cubic already costs as much as a grouping.
const COEFFICIENT_DEGREE: u32 = 2;

/// `f` has no monomial content. `None` proves nothing.
pub(super) fn split<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
    context: &Context,
    irreducibles: &mut Factorer<D::Elem>,
) -> Result<Option<Verdict<D::Elem>>> {
    if f.len() > SHORT_TERMS || degrees.iter().any(|&degree| degree as usize > SHORT_DEGREE) {
        return Ok(None);
    }
    for variable in (0..degrees.len()).filter(|&variable| degrees[variable] > 0) {
        let mut lengths = [0; SHORT_DEGREE + 1];
        f.exponents_of(variable).for_each(|exponent| lengths[exponent as usize] += 1);
        let powers = (0..=degrees[variable]).filter(|&power| lengths[power as usize] > 0);
        let power = powers.min_by_key(|&power| lengths[power as usize]).unwrap_or(0);
        if lengths[power as usize] > 1 {
            let mut shortest = Poly::empty(f.layout());
            let terms = f.terms().zip(f.exponents_of(variable)).filter(|(_, e)| *e == power);
            terms.for_each(|((monomial, c), _)| shortest.push(monomial, c.clone()));
            let shortest = shortest.without_monomial_content();
            if shortest.degrees().iter().any(|&degree| degree > COEFFICIENT_DEGREE) {
                continue;
            }
            for (g, _) in irreducibles(&shortest)? {
                let g = g.normalized(ring);
                if let Some(rest) = ring.quotient(f, &g, usize::MAX, context)?.exact() {
                    return Ok(Some(Verdict::Divisors(vec![(g, 1), (rest, 1)])));
                }
            }
        }
        if degrees[variable] == 1 {
            return Ok(Some(Verdict::Irreducible));
        }
    }
    Ok(None)
}
