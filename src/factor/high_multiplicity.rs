//! Finds factors whose multiplicity is at least a power `q` of the characteristic.
//!
//! Such a power of a factor is a polynomial `H` in the `q`-th powers of the variables. Sort the
//! terms of `f` into classes by their exponents modulo `q`: then `H` divides each class. So it
//! comes from a factor of the shortest class, whose degrees are `q` times lower. This takes a
//! multiplicity apart digit by digit, from the top, and never lifts at the full degree.

use rustc_hash::FxHashMap;

use super::cost::Budget;
use super::verdict::Factorer;
use crate::control::{Context, Result};
use crate::exponents::scrambled;
use crate::modular::Reducible;
use crate::sparse::{Poly, Powers, Quotient};

/// The time to find the class of a term, in nanoseconds for each variable.
const CLASS_TIME: f64 = 12.0;
/// Below this power a long class costs a good part of a lift, which finds such multiplicities too.
const LIFTED_MULTIPLICITY: u32 = 7;
const SHORT_CLASS: usize = 32;

/// Proper divisors whose product is `f`, which is no `p`-th power. `None` proves nothing.
pub(super) fn split<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    (degrees, p): (&[u32], u64),
    budget: &mut Budget,
    context: &Context,
    irreducibles: &mut Factorer<D::Elem>,
) -> Result<Option<Powers<D::Elem>>> {
    let largest = degrees.iter().copied().max().unwrap_or(1);
    for q in (1..=u64::from(largest).ilog(p)).rev().map(|digits| p.pow(digits) as u32) {
        if !budget.spend_on_terms(CLASS_TIME * degrees.len() as f64) {
            break;
        }
        let Some(class) = shortest_class(f, q) else { continue };
        if q < LIFTED_MULTIPLICITY && class.len() > SHORT_CLASS {
            continue;
        }
        if !budget.spend_on_factoring(ring, &class) {
            break;
        }
        for (h, _) in irreducibles(&class)? {
            let power = h.normalized(ring).relabelled(f.layout(), |j, e| (j, e * q));
            let (mut rest, mut count) = (None, 0);
            while let Quotient::Exact(quotient) =
                ring.quotient(rest.as_ref().unwrap_or(f), &power, 4 * (f.len() + 64), context)?
            {
                (rest, count) = (Some(quotient), count + 1);
            }
            if let Some(rest) = rest {
                return Ok(Some(vec![(power, count), (rest, 1)]));
            }
        }
    }
    Ok(None)
}

/// The shortest class, with its exponents divided by `q`, unless that is a single term.
fn shortest_class<E: Clone>(f: &Poly<E>, q: u32) -> Option<Poly<E>> {
    let layout = f.layout();
    // Classes whose keys agree by chance only give factors that fail their division.
    let key = |monomial| {
        let mut key = 0u64;
        layout.for_each_power(monomial, |j, e| {
            key = key.wrapping_add(scrambled(j as u64).wrapping_mul((e % q).into()));
        });
        key
    };
    let keys: Vec<_> = f.monomials().map(key).collect();
    let mut sizes = FxHashMap::default();
    keys.iter().for_each(|key| *sizes.entry(*key).or_insert(0usize) += 1);
    let first = (0..f.len()).min_by_key(|&term| sizes[&keys[term]])?;
    let residues = |term| f.exponents(term).into_iter().map(|e| e % q);
    let mut class = Poly::empty(layout);
    for term in
        (first..f.len()).filter(|&t| keys[t] == keys[first] && residues(t).eq(residues(first)))
    {
        class.push(f.monomial(term), f.coefficients()[term].clone());
    }
    (class.len() > 1)
        .then(|| class.without_monomial_content().relabelled(layout, |j, e| (j, e / q)))
}
