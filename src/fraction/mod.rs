//! Rational functions whose denominators stay factored.
//!
//! In real tables the denominators are products of the same few short irreducibles, the *letters*
//! of an [`Alphabet`]. A sum then takes the greater exponent of each letter, and needs no gcd. Only
//! a letter can cancel, which one pass modulo a prime mostly rules out. A denominator that does not
//! factor quickly stays whole, and is cancelled by gcds. Both ways give the same lowest terms.
//!
//! Q is computed as Z, with an integer in the denominator.

mod alphabet;
mod letter;
mod sum;
mod term;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use alphabet::Alphabet;
pub(crate) use term::{Lowest, Term};

use crate::control::{Context, Result};
use crate::factor;
use crate::modular::Reducible;
use crate::sparse::{Monomial, Poly, coefficient_power, exponent_limit};

/// A pass over a polynomial costs as much as this many more terms in the other factor.
const PASS_TERMS: usize = 12;
/// A higher power is computed by itself.
const REPEATED_POWER: u64 = 8;

/// A ring whose rational functions can be computed.
pub(crate) trait Domain: factor::Domain + Reducible<Elem: 'static> {}

impl<D: factor::Domain + Reducible<Elem: 'static>> Domain for D {}

type Shared<E> = Arc<Poly<E>>;

/// The arithmetic of one ring's rational functions, for one job.
pub(crate) struct Fractions<'a, D: Domain> {
    pub ring: &'a D,
    pub variables: usize,
    pub alphabet: &'a Alphabet<D::Elem>,
    pub context: &'a Context,
}

impl<D: Domain> Fractions<'_, D> {
    /// `scalar` times the product of `powers`.
    ///
    /// Short factors are multiplied together for as long as that spares the longest one work, which
    /// in one variable gives a product tree.
    fn expanded<'p>(
        &self,
        scalar: &D::Elem,
        powers: impl Iterator<Item = (&'p Shared<D::Elem>, u64)>,
    ) -> Result<Shared<D::Elem>> {
        let Self { ring, context, .. } = *self;
        let times = |a: &Poly<_>, b: &Poly<_>| a.mul(ring, b, context).map(Arc::new);
        let (mut factors, mut scalar, mut monomial) = (Vec::new(), scalar.clone(), Vec::new());
        for (base, exponent) in powers {
            if let [c] = base.coefficients() {
                scalar = ring.mul(&scalar, &coefficient_power(ring, c, exponent, context)?);
                monomial.resize(self.variables, 0u64);
                base.layout().for_each_power(base.monomial(0), |variable, own| {
                    monomial[variable] =
                        monomial[variable].saturating_add(exponent.saturating_mul(own.into()));
                });
            } else if exponent > REPEATED_POWER {
                factors.push(Arc::new(base.pow(ring, exponent, context)?));
            } else {
                factors.extend(std::iter::repeat_n(base, exponent as usize).cloned());
            }
        }
        factors.sort_unstable_by_key(|factor| factor.len());
        let mut longest = factors.pop();
        // Rounds of products of neighbours, which take the places at the front.
        while factors.len() > 1 {
            let (mut kept, mut next) = (0, 0);
            while next < factors.len() {
                let joins = factors
                    .get(next + 1)
                    .is_some_and(|other| have_short_product(&factors[next], other));
                factors[kept] = if joins {
                    times(&factors[next], &factors[next + 1])?
                } else {
                    factors[next].clone()
                };
                (kept, next) = (kept + 1, next + 1 + usize::from(joins));
            }
            if kept == factors.len() {
                break;
            }
            factors.truncate(kept);
        }
        // A scalar lengthens each product that it is in, so it joins the last.
        match factors.last_mut().or(longest.as_mut()) {
            Some(last) if monomial.is_empty() && scalar != ring.one() => {
                *last = Arc::new(last.scaled(ring, &scalar))
            }
            Some(_) if monomial.is_empty() => {}
            last => {
                monomial.resize(self.variables, 0);
                let exponents =
                    monomial.into_iter().map(exponent_limit).collect::<Result<Vec<_>>>()?;
                let term = Poly::term(ring, &exponents, scalar);
                let Some(last) = last else { return Ok(Arc::new(term)) };
                *last = times(last, &term)?;
            }
        }
        let mut factors = longest.into_iter().chain(factors);
        let first = factors.next().expect("there is a longest factor");
        factors.try_fold(first, |product, factor| times(&product, &factor))
    }
}

/// Whether one pass with the product is quicker than one with each.
fn have_short_product<E: Clone>(a: &Poly<E>, b: &Poly<E>) -> bool {
    let room = a.len() + b.len() + PASS_TERMS;
    a.len() * b.len() <= room
        || a.layout() == b.layout() && {
            let (mut cells, [(high, _), (more, _)]) = (1.0, [a.packed_bounds(), b.packed_bounds()]);
            let sums: Monomial = high.iter().zip(&more).map(|(a, b)| a + b).collect();
            a.layout().for_each_power(&sums, |_, degree| cells *= f64::from(degree) + 1.0);
            cells <= 1.5 * room as f64
        }
}
