//! Finds the content of a polynomial without factoring an image.
//!
//! A factor that is free of a variable divides each coefficient of that variable's powers. So it is
//! among the factors of the shortest coefficient, which cost next to nothing at low degrees. For a
//! variable of degree 1 it is the gcd of two coefficients, and the rest is irreducible.

use super::gcd::{Factor, kronecker_load, primitive_gcd};
use super::quadratic;
use super::verdict::{Factorer, Verdict};
use crate::arith::Arrange;
use crate::control::{Context, Random, Result};
use crate::modular::Reducible;
use crate::sparse::Poly;

/// On longer inputs, the grouping finds a content at little extra cost.
const SHORT_TERMS: usize = 32;
const SHORT_DEGREE: usize = 8;
/// A quadratic splits by a square root; a cubic already costs as much as a grouping.
const COEFFICIENT_DEGREE: u32 = 2;
/// Only a linear variable proves anything by having no content. For the others, factoring a longer
/// coefficient costs as much as the lift that it may save.
const GAMBLED_TERMS: usize = 4;
/// Measured: in a smaller field square roots are cheap and contents common, so that gamble pays even
/// where the school formula follows.
const CHEAP_ROOT_BITS: f64 = 12.0;

pub(super) fn is_short<E: Clone>(f: &Poly<E>, degrees: &[u32]) -> bool {
    f.len() <= SHORT_TERMS && degrees.iter().all(|&degree| degree as usize <= SHORT_DEGREE)
}

/// `f` has no monomial content. `None` proves nothing.
pub(super) fn split<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
    context: &Context,
    irreducibles: &mut Factorer<D::Elem>,
) -> Result<Option<Verdict<D::Elem>>> {
    if !is_short(f, degrees) {
        return Ok(None);
    }
    // The school formula factors an end too, and takes out a content itself.
    let has_formula =
        ring.prices().bits > CHEAP_ROOT_BITS && quadratic::variable(ring, f, degrees).is_some();
    // In a dear field, a square root costs more than [`by_gcd`] does.
    let has_rival = degrees.contains(&1) && ring.prices().is_dear();
    let factored_degree = if has_rival { 1 } else { COEFFICIENT_DEGREE };
    for variable in (0..degrees.len()).filter(|&variable| degrees[variable] > 0) {
        let mut lengths = [0; SHORT_DEGREE + 1];
        f.exponents_of(variable).for_each(|exponent| lengths[exponent as usize] += 1);
        let powers = (0..=degrees[variable]).filter(|&power| lengths[power as usize] > 0);
        let power = powers.min_by_key(|&power| lengths[power as usize]).unwrap_or(0);
        if degrees[variable] > 1 && lengths[power as usize] > GAMBLED_TERMS {
            continue;
        } else if lengths[power as usize] > 1 {
            let mut shortest = Poly::empty(f.layout());
            let terms = f.terms().zip(f.exponents_of(variable)).filter(|(_, e)| *e == power);
            terms.for_each(|((monomial, c), _)| shortest.push(monomial, c.clone()));
            let shortest = shortest.without_monomial_content();
            // One that is dear to factor is tried whole: it is the content if the other factors
            // give this power of the variable in one term.
            let dear = shortest.degrees().iter().any(|&degree| degree > factored_degree);
            if has_formula && degrees[variable] > 1 && shortest.degrees().contains(&2) && !dear {
                continue;
            }
            let candidates = if dear { vec![(shortest, 1)] } else { irreducibles(&shortest)? };
            for (g, _) in candidates {
                let g = g.normalized(ring);
                if let Some(rest) = ring.quotient(f, &g, usize::MAX, context)?.exact() {
                    return Ok(Some(Verdict::Divisors(vec![(g, 1), (rest, 1)])));
                }
            }
            if dear {
                continue;
            }
        }
        if degrees[variable] == 1 {
            return Ok(Some(Verdict::Irreducible));
        }
    }
    Ok(None)
}

/// The split of `f`, which has no monomial content, by a variable of degree 1, if it has one and
/// a gcd costs less than factoring an image: in a dear field, or in a small box of exponents.
pub(super) fn by_gcd<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
    factor: Factor<D>,
    context: &Context,
    random: &mut Random,
) -> Result<Option<Verdict<D::Elem>>> {
    let shorter = |&j: &usize| {
        let count = f.exponents_of(j).filter(|&exponent| exponent > 0).count();
        count.min(f.len() - count)
    };
    let Some(variable) = (0..degrees.len()).filter(|&j| degrees[j] == 1).min_by_key(shorter) else {
        return Ok(None);
    };
    let mut others = degrees.to_vec();
    others[variable] = 0;
    if !ring.prices().is_dear() && kronecker_load(ring, f, &others) > 1.0 {
        return Ok(None);
    }
    let split = in_variable(ring, f, variable, factor, context, random)?;
    Ok(Some(split.unwrap_or(Verdict::Irreducible)))
}

/// The content of `f` in a `variable` that it has, and the rest; `None` if that is constant.
pub(super) fn in_variable<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    variable: usize,
    factor: Factor<D>,
    context: &Context,
    random: &mut Random,
) -> Result<Option<Verdict<D::Elem>>> {
    let mut parts = f.collected(variable, &|_| true, context)?;
    parts.arrange_by_key(|(_, part)| part.len());
    let mut content = parts.remove(0).1;
    for (index, (_, part)) in parts.iter().enumerate() {
        content = primitive_gcd(ring, [&content, part], factor, context, random)?.gcd;
        if content.is_constant() {
            return Ok(None);
        }
        // Two coefficients mostly settle it.
        if (index == 0 || index + 1 == parts.len())
            && let Some(rest) = ring.quotient(f, &content, usize::MAX, context)?.exact()
        {
            return Ok(Some(Verdict::Divisors(vec![(content, 1), (rest, 1)])));
        }
    }
    unreachable!("without a monomial content there are two coefficients, and their gcd divides")
}
