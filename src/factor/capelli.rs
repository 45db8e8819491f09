//! Proves that an irreducible `g(x)` stays irreducible in a power of `x`, whatever the power.
//!
//! By Capelli's theorem `g(x^p)` splits, for a prime `p`, only if a root of `g` is a `p`-th power
//! in its field. Then so is its norm from each residue field. In a finite field with a root of
//! unity of order `p`, a power of the norm tells. With a root of order 4, `p = 2` also covers
//! `g(x^4)`.

use crate::arith::Int;
use crate::control::{Context, Random, Result};
use crate::field::{FiniteField, Ring};
use crate::modular::{Effort, ModularAlgorithm, ModularResult, Reducible, Reduction};
use crate::sparse::Poly;
use crate::univariate;

/// A root that is no power is one modulo a prime with a chance of about 1 in `p`, or 1 in 2 at
/// worst.
const PRIMES: u32 = 6;

/// True only if `g(x^order)` is irreducible. `order` is a prime or 4, and `g(0)` is not zero.
pub(super) fn stays_irreducible<D: Reducible>(
    ring: &D,
    g: &[D::Elem],
    order: u64,
    context: &Context,
    random: &mut Random,
) -> Result<bool> {
    for attempt in 0..if ring.characteristic().is_zero() { PRIMES } else { 1 } {
        let effort = Effort { attempt, roots_of_unity: order, ..Effort::IN_PLACE };
        if ring.solve(&mut PowerResidue { g, order }, &effort, context, random)? == Some(true) {
            return Ok(true);
        }
    }
    Ok(false)
}

struct PowerResidue<'a, E> {
    g: &'a [E],
    order: u64,
}

impl<D: Ring> ModularAlgorithm<D> for PowerResidue<'_, D::Elem> {
    type Answer = bool;
    const NEEDS_POINTS: bool = false;

    fn in_field<F: FiniteField>(
        &mut self,
        reduction: &dyn Reduction<D::Elem, F>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<bool, F::Elem>> {
        let (field, p) = (reduction.field(), if self.order == 4 { 2 } else { self.order });
        let Some(g) = reduction.monic(self.g) else { return Ok(ModularResult::BadPrime) };
        let units = &field.order() - &Int::ONE;
        if units.div_exact(&self.order.into()).is_none() {
            return Ok(ModularResult::Answer(false));
        }
        let exponent = units.quotient(&p.into());
        // Only a simple factor is sure to be a residue field.
        let proves = univariate::factor(field, &g, context, random)?.iter().any(|(u, e)| {
            let norm = if u.len() % 2 == 0 { field.neg(&u[0]) } else { u[0].clone() };
            *e == 1 && !field.is_zero(&norm) && field.pow_integer(&norm, &exponent) != field.one()
        });
        Ok(ModularResult::Answer(proves))
    }

    fn accept(&mut self, _: Vec<Poly<D::Elem>>, _: &Context) -> Result<Option<bool>> {
        Ok(None)
    }
}
