//! The exact check of candidate factors: division.

use std::borrow::Cow;

use super::{Poly, Powers};
use crate::control::{Context, Phase, Result};
use crate::field::Ring;

/// A division's own pass over its dividend costs about as much as this many divisor terms.
const PASS_TERMS: usize = 6;
/// Divisors this short are multiplied together on trial.
const TRIAL_TERMS: usize = 32;

/// An exact division of the first polynomial by the second.
type Divide<R, P = Poly<<R as Ring>::Elem>> = fn(&R, &P, &P, &Context) -> Result<Option<P>>;

/// `f` over the product of `powers`, if that is exact.
pub(crate) fn divide_out<R: Ring>(
    ring: &R,
    f: &Poly<R::Elem>,
    powers: &Powers<R::Elem>,
    divide: Divide<R>,
    context: &Context,
) -> Result<Option<Poly<R::Elem>>> {
    // Factors that overlap, such as those of x^n - 1, go together: one at a time they would leave
    // quotients far longer than `f`.
    let mut divisors: Vec<Cow<Poly<R::Elem>>> = Vec::new();
    for g in powers.iter().flat_map(|(g, e)| std::iter::repeat_n(g, *e as usize)) {
        if let Some(last) =
            divisors.last_mut().filter(|last| last.len().max(g.len()) <= TRIAL_TERMS)
        {
            let product = last.mul(ring, g, context)?;
            if product.len() <= last.len() + g.len() + PASS_TERMS {
                *last = Cow::Owned(product);
                continue;
            }
        }
        divisors.push(Cow::Borrowed(g));
    }
    let step = context.step("exact division", || format!("{} divisors", divisors.len()));
    let mut rest = Cow::Borrowed(f);
    for (done, divisor) in divisors.iter().enumerate() {
        context.report(Phase::Verify, done, divisors.len())?;
        let Some(quotient) = divide(ring, &rest, divisor, context)? else {
            step.end(|| "a remainder");
            return Ok(None);
        };
        rest = Cow::Owned(quotient);
    }
    step.end(|| format!("a quotient of {} terms", rest.len()));
    Ok(Some(rest.into_owned()))
}
