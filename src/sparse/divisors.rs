//! The exact check of candidate factors: division, or multiplication if they leave no quotient.
//!
//! The order of the divisors matters. One at a time, the factors of each `x^n - y^n` in a product
//! would leave quotients exponentially longer than the input and the factors. So a quotient may
//! grow only so far; past that, other divisors go first, then pairs, and only then does the bound
//! rise.

use std::borrow::Cow;

use super::kronecker::ExponentBox;
use super::{Coefficients, Poly, Powers, Quotient};
use crate::arith::Arrange;
use crate::control::{Context, Phase, Result};
use crate::field::Ring;

/// Divisors this short are multiplied together on trial.
const TRIAL_TERMS: usize = 32;
/// No partial product can be much longer than a polynomial with a term in every so many cells.
const CELLS_PER_TERM: f64 = 32.0;
/// How many times as long as the input a quotient may be at first, and how the bound rises.
const GROWTH: usize = 4;

/// The quickest means that a ring has.
pub(crate) struct Arithmetic<R: Ring, P = Poly<<R as Ring>::Elem>> {
    /// As [`Poly::div_within`], without a screen of the caller's.
    #[allow(clippy::type_complexity)]
    pub quotient: fn(&R, &P, &P, usize, &Context) -> Result<Quotient<R::Elem>>,
    /// The quotient by a product of powers; `None` leaves that to single quotients or to products.
    #[allow(clippy::type_complexity)]
    pub quotient_by_all: fn(&R, &P, &[(&P, u64)], &Context) -> Result<Option<Quotient<R::Elem>>>,
}

impl<R: Ring> Arithmetic<R> {
    /// Term by term.
    pub const SPARSE: Self = Self {
        quotient: |ring, f, g, terms, context| f.div_within(ring, g, terms, &|| Ok(true), context),
        quotient_by_all: |_, _, _, _| Ok(None),
    };
}

/// `f` over the product of `powers`, if that is exact.
pub(crate) fn divide_out<R: Coefficients>(
    ring: &R,
    f: &Poly<R::Elem>,
    powers: &Powers<R::Elem>,
    arithmetic: &Arithmetic<R>,
    context: &Context,
) -> Result<Option<Poly<R::Elem>>> {
    let step = context.step("exact check", || format!("{} of the factors", powers.len()));
    let all: Vec<_> = powers.iter().map(|(g, e)| (g, *e)).collect();
    let quotient = match (arithmetic.quotient_by_all)(ring, f, &all, context)? {
        Some(quotient) => quotient.exact(),
        None if is_quicker_to_multiply(ring, f, powers) => {
            by_multiplying(ring, f, powers, context)?
        }
        None => by_dividing(ring, f, powers, arithmetic, context)?,
    };
    step.end(|| match &quotient {
        Some(quotient) => format!("a quotient of {} terms", quotient.len()),
        None => "a remainder".to_owned(),
    });
    Ok(quotient)
}

fn is_quicker_to_multiply<R: Ring>(ring: &R, f: &Poly<R::Elem>, powers: &Powers<R::Elem>) -> bool {
    if f.len() <= TRIAL_TERMS || matches!(powers[..], [] | [(_, 1)]) {
        return false;
    }
    let degrees = f.degrees();
    let mut sums = vec![0; degrees.len()];
    for (g, e) in powers {
        sums.iter_mut().zip(g.degrees()).for_each(|(sum, own)| *sum += e * u64::from(own));
    }
    let longest = match &powers[..] {
        [(g, e)] => match ring.characteristic().to_u64().filter(|p| (2..=*e).contains(p)) {
            // A p-th power is no longer than its base, so only the exponent's digits count.
            Some(p) => (0..=e.ilog(p)).map(|i| g.terms_of_power(e / p.pow(i) % p)).product(),
            None => g.terms_of_power(*e),
        }
        .min(g.terms_of_power(*e)),
        _ => ExponentBox::cells(&degrees),
    };
    longest <= CELLS_PER_TERM * f.len() as f64 && degrees.into_iter().map(u64::from).eq(sums)
}

/// The constant quotient.
fn by_multiplying<R: Coefficients>(
    ring: &R,
    f: &Poly<R::Elem>,
    powers: &Powers<R::Elem>,
    context: &Context,
) -> Result<Option<Poly<R::Elem>>> {
    let [first, last] = [0, usize::MAX].map(|term| {
        let end = |g: &Poly<R::Elem>| g.coefficients[term.min(g.len() - 1)].clone();
        (end(f), powers.iter().fold(ring.one(), |c, (g, e)| ring.mul(&c, &ring.pow(&end(g), *e))))
    });
    // As in a division, a false candidate should fail at once.
    let unit = ring.divider(&first.1)(&first.0).filter(|unit| ring.mul(unit, &last.1) == last.0);
    let Some(unit) = unit else { return Ok(None) };
    if let [(g, e)] = &powers[..]
        && let Some(is_power) = f.is_multiple_of_power(ring, g, *e, context)?
    {
        return Ok(is_power.then(|| Poly::constant(ring, f.variables(), unit)));
    }
    let mut powers: Vec<_> = powers.iter().collect();
    powers.arrange_by_key(|(g, e)| std::cmp::Reverse((*e, g.len())));
    let (base, exponent) = powers[0];
    let mut product = base.pow(ring, *exponent, context)?;
    for (done, (g, e)) in powers.iter().enumerate().skip(1) {
        context.report(Phase::Verify, done, powers.len())?;
        for _ in 0..*e {
            product = product.mul(ring, g, context)?;
        }
    }
    if unit != ring.one() {
        product = product.scaled(ring, &unit);
    }
    let is_equal = product.coefficients == f.coefficients && product.compare_monomials(f).is_eq();
    Ok(is_equal.then(|| Poly::constant(ring, f.variables(), unit)))
}

fn by_dividing<R: Coefficients>(
    ring: &R,
    f: &Poly<R::Elem>,
    powers: &Powers<R::Elem>,
    arithmetic: &Arithmetic<R>,
    context: &Context,
) -> Result<Option<Poly<R::Elem>>> {
    let mut divisors: Vec<Cow<Poly<R::Elem>>> = Vec::new();
    // Divisors in the same variables are the likeliest to have a short product.
    let mut powers: Vec<_> = powers.iter().collect();
    if powers.len() > 2 {
        powers.sort_by_cached_key(|(g, _)| Vec::from_iter(g.degrees().iter().map(|&d| d > 0)));
    }
    let most = (TRIAL_TERMS * TRIAL_TERMS).max(f.len() / 16);
    for g in powers.iter().flat_map(|(g, e)| std::iter::repeat_n(g, *e as usize)) {
        if let Some(last) = divisors.last_mut().filter(|last| last.len() * g.len() <= most) {
            let product = last.mul(ring, g, context)?;
            // Measured: a division costs about in proportion to its divisor's terms.
            if product.len() <= last.len() + g.len() {
                *last = Cow::Owned(product);
                continue;
            }
        }
        divisors.push(Cow::Borrowed(g));
    }
    let (mut rest, mut bound, total) = (Cow::Borrowed(f), GROWTH * (f.len() + 64), divisors.len());
    while !divisors.is_empty() {
        let (mut put_off, count) = (Vec::new(), divisors.len());
        for (index, divisor) in divisors.into_iter().enumerate() {
            context.report(Phase::Verify, total - count + index - put_off.len(), total)?;
            let is_last = index + 1 == count && put_off.is_empty();
            let bound = if is_last { usize::MAX } else { bound };
            match (arithmetic.quotient)(ring, &rest, &divisor, bound, context)? {
                Quotient::Exact(quotient) => rest = Cow::Owned(quotient),
                Quotient::Remainder => return Ok(None),
                Quotient::TooLong => put_off.push(divisor),
            }
        }
        divisors = put_off;
        let is_stuck = divisors.len() == count;
        if !join_overlapping(ring, &mut divisors, bound, context)? && is_stuck {
            bound = bound.saturating_mul(GROWTH);
            context.note(|| format!("each quotient is long: allowing {bound} terms"));
        }
    }
    Ok(Some(rest.into_owned()))
}

/// Multiplies divisors whose product is no longer than the longer of them; says whether any were.
fn join_overlapping<R: Coefficients>(
    ring: &R,
    divisors: &mut Vec<Cow<Poly<R::Elem>>>,
    bound: usize,
    context: &Context,
) -> Result<bool> {
    let (count, mut index) = (divisors.len(), 1);
    while index < divisors.len() {
        let mut joined = None;
        for (earlier, g) in divisors[..index].iter().enumerate() {
            let h = &divisors[index];
            if joined.is_none() && g.len().saturating_mul(h.len()) <= bound {
                let product = g.mul(ring, h, context)?;
                joined = (product.len() <= g.len().max(h.len())).then_some((earlier, product));
            }
        }
        match joined {
            Some((earlier, product)) => {
                divisors[earlier] = Cow::Owned(product);
                divisors.remove(index);
            }
            None => index += 1,
        }
    }
    Ok(divisors.len() < count)
}
