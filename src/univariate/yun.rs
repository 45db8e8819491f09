//! Yun's squarefree decomposition, in any ring that has a polynomial gcd.
//!
//! Source: Yun, "On square-free decomposition algorithms" (1976).

use super::basic::{poll_after, subtract};
use super::{Factors, derivative};
use crate::control::{Context, Result};
use crate::field::Ring;

/// Groups the irreducible factors of `f` by multiplicity, which in characteristic `p` is taken
/// modulo `p`, leaving out the multiples of `p`. `divide` gives a gcd and the two cofactors, or
/// `None` for coprime arguments.
pub(super) fn yun<R: Ring>(
    ring: &R,
    f: Vec<R::Elem>,
    mut divide: impl FnMut(&[R::Elem], &[R::Elem]) -> Result<Option<[Vec<R::Elem>; 3]>>,
    context: &Context,
) -> Result<Factors<R::Elem>> {
    poll_after::<R>(f.len(), context)?;
    let slope = derivative(ring, &f);
    poll_after::<R>(f.len(), context)?;
    let Some([_, mut radical, mut weighted]) = divide(&f, &slope)? else {
        return Ok(vec![(f, 1)]);
    };
    let (mut parts, mut multiplicity) = (Vec::new(), 0);
    while radical.len() > 1 {
        context.poll()?;
        multiplicity += 1;
        subtract(ring, &mut weighted, &derivative(ring, &radical));
        if let Some([part, rest, next]) = divide(&radical, &weighted)? {
            parts.push((part, multiplicity));
            (radical, weighted) = (rest, next);
        }
    }
    Ok(parts)
}
