//! Factors over Z that stay irreducible modulo the prime, read as fractions at a low precision.
//!
//! Recombination lifts beyond the leading coefficient of the whole, and further for each modular
//! factor. A product of many short factors needs neither.

use super::modular::{exact_quotient, make_primitive, product};
use crate::arith::{Int, common_denominator};
use crate::control::{Context, Result};
use crate::univariate::padic::Lifting;

/// With a smaller share of the degree gone, starting again costs more than it saves.
const LEAST_SHARE: usize = 5;
/// A fraction takes twice a factor's length, so at a third of the precision fewer factors of equal
/// length never settle. Past the first digit they are tried up to a ninth, where a failure is cheap.
const MANY_FACTORS: usize = 6;

/// Irreducible factors of `f` and their cofactor, if enough of its `count` modular factors settle
/// well below the precision of `digits`.
#[allow(clippy::type_complexity)]
pub(super) fn short_factors(
    f: &[Int],
    lifting: &mut Lifting,
    (count, digits): (usize, usize),
    context: &Context,
) -> Result<Option<(Vec<Vec<Int>>, Vec<Int>)>> {
    let (adic, mut precision) = (lifting.adic, 1);
    while 3 * precision <= digits {
        lifting.lift_to(precision, f)?;
        let modulus = Int::from(adic.base()).pow(precision as u32);
        let mut found = Vec::new();
        for index in 0..count {
            context.poll()?;
            let monic = lifting.coefficients(index).map(|digits| adic.symmetric(&digits));
            // The constant alone refutes most.
            let mut monic = monic.peekable();
            let constant = std::slice::from_ref(monic.peek().expect("a factor has a constant"));
            if !common_denominator(constant, &modulus).is_some_and(|(c, _)| divides(&c[0], &f[0])) {
                continue;
            }
            let Some((mut g, _)) = common_denominator(&monic.collect::<Vec<_>>(), &modulus) else {
                continue;
            };
            make_primitive(&mut g);
            if divides(&g[0], &f[0]) && divides(&g[g.len() - 1], &f[f.len() - 1]) {
                found.push(g);
            }
        }
        if LEAST_SHARE * found.iter().map(|g| g.len() - 1).sum::<usize>() >= f.len()
            && let Some(rest) = exact_quotient(f, &product(&found, context)?, context)?
        {
            return Ok(Some((found, rest)));
        }
        precision *= 3;
        if count < MANY_FACTORS && 9 * precision > digits {
            break;
        }
    }
    Ok(None)
}

fn divides(a: &Int, b: &Int) -> bool {
    b.div_exact(a).is_some()
}
