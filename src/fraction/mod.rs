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
use crate::sparse::Poly;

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
        let (mut factors, mut single) = (Vec::new(), None::<Shared<D::Elem>>);
        for (base, exponent) in powers {
            let (base, copies) = match exponent > REPEATED_POWER || exponent > 1 && base.len() == 1
            {
                true => (Arc::new(base.pow(ring, exponent, context)?), 1),
                false => (base.clone(), exponent as usize),
            };
            match (base.len(), &single) {
                (1, Some(term)) if copies > 0 => single = Some(times(term, &base)?),
                (1, None) if copies > 0 => single = Some(base),
                _ => factors.extend(std::iter::repeat_n(base, copies)),
            }
        }
        factors.sort_by_key(|factor| factor.len());
        let longest = factors.pop();
        loop {
            let (count, mut joined) = (factors.len(), Vec::<Shared<_>>::new());
            let mut is_new = false;
            for factor in factors {
                match joined.last_mut().filter(|last| !is_new && have_short_product(last, &factor))
                {
                    Some(last) => (*last, is_new) = (times(last, &factor)?, true),
                    None => {
                        joined.push(factor);
                        is_new = false;
                    }
                }
            }
            factors = joined;
            if factors.len() == count || factors.len() == 1 {
                break;
            }
        }
        if *scalar != ring.one() || single.is_none() && longest.is_none() {
            single = Some(Arc::new(match single {
                Some(term) => term.scaled(ring, scalar),
                None => Poly::constant(ring, self.variables, scalar.clone()),
            }));
        }
        // A scalar lengthens each product that it is in, so it joins the last.
        match (single, factors.last_mut()) {
            (Some(term), Some(last)) => *last = times(last, &term)?,
            (term, _) => factors.extend(term),
        }
        let mut factors = longest.into_iter().chain(factors);
        let first = factors.next().expect("there is a term, or a longest factor");
        factors.try_fold(first, |product, factor| times(&product, &factor))
    }
}

/// Whether one pass with the product is quicker than one with each.
fn have_short_product<E: Clone>(a: &Poly<E>, b: &Poly<E>) -> bool {
    let room = a.len() + b.len() + PASS_TERMS;
    a.len() * b.len() <= room || {
        let sums = a.degrees().into_iter().zip(b.degrees());
        sums.map(|(a, b)| f64::from(a) + f64::from(b) + 1.0).product::<f64>() <= 1.5 * room as f64
    }
}
