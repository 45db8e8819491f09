//! Expands text that divides only by single terms, at the cost of a polynomial.
//!
//! Each variable gets a twin that stands for its inverse. The twins are cancelled once, at the end,
//! so a Horner form in `1/x` takes linear time.

use super::coordinates::Coordinates;
use super::expand::Expander;
use super::names::Names;
use super::program::Instruction;
use super::sum::{Sum, exponent_limit};
use crate::control::{Context, Result};
use crate::sparse::Poly;

/// A numerator and a monomial, which may share a factor, whose quotient `program` leaves.
pub(crate) fn expand_laurent<R: Coordinates>(
    ring: &R,
    text: &str,
    program: &[Instruction],
    names: &Names,
    context: &Context,
) -> Result<[Poly<R::Elem>; 2]> {
    let count = names.variables().len();
    let mut expander = Expander::new(ring, 2 * count, names.generators().values(ring), context);
    expander.has_twins = true;
    let twinned = expander.run_all(program, text)?;

    let mut exponents = vec![0i64; count];
    let add = |monomial: &[u64], exponents: &mut [i64]| {
        twinned.layout().for_each_power(monomial, |variable, exponent| {
            exponents[variable % count] +=
                if variable < count { 1 } else { -1 } * i64::from(exponent);
        });
    };
    let mut shift = vec![0i64; count];
    for (step, (monomial, _)) in twinned.terms().enumerate() {
        context.poll_at(step)?;
        exponents.fill(0);
        add(monomial, &mut exponents);
        shift.iter_mut().zip(&exponents).for_each(|(shift, e)| *shift = (*shift).max(-e));
    }
    let powers = |exponents: &[i64]| -> Result<Vec<(u32, u32)>> {
        let present = (0..).zip(exponents).filter(|(_, e)| **e != 0);
        present.map(|(v, &e)| Ok((v, u32::try_from(e).map_err(|_| exponent_limit())?))).collect()
    };
    let (mut numerator, mut denominator) = (Sum::new(count), Sum::new(count));
    for (step, (monomial, coefficient)) in twinned.terms().enumerate() {
        context.poll_at(step)?;
        exponents.copy_from_slice(&shift);
        add(monomial, &mut exponents);
        numerator.add_term(ring, &powers(&exponents)?, coefficient.clone(), context)?;
    }
    denominator.add_term(ring, &powers(&shift)?, ring.one(), context)?;
    Ok([numerator.into_poly(ring, context)?, denominator.into_poly(ring, context)?])
}
