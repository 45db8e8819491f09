//! A factorization in its normal form and order.

use crate::arith::Arrange;
use crate::field::Ring;
use crate::sparse::Powers;

/// `unit` times the product of the powers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Factored<E: Clone> {
    pub unit: E,
    pub factors: Powers<E>,
}

impl<E: Clone + PartialEq> Factored<E> {
    /// The factorization of a polynomial whose leading coefficient is `leading`.
    pub fn sorted<R: Ring<Elem = E>>(ring: &R, leading: &E, factors: Powers<E>) -> Self {
        let factors = Self::distinct(ring, factors);
        let leads =
            factors.iter().map(|(g, multiplicity)| ring.pow(&g.coefficients()[0], *multiplicity));
        let product = leads.fold(ring.one(), |product, lead| ring.mul(&product, &lead));
        let unit = match product == ring.one() {
            true => leading.clone(),
            false => ring.divider(&product)(leading).expect("the factors divide the input"),
        };
        Self { unit, factors }
    }

    /// Normalizes and orders factors, and joins equal ones.
    pub fn distinct<R: Ring<Elem = E>>(ring: &R, factors: Powers<E>) -> Powers<E> {
        let mut keyed: Vec<_> =
            factors.into_iter().map(|(g, e)| (g.total_degree(), g.normalized(ring), e)).collect();
        keyed.arrange_by(|(d, g, _), (e, h, _)| {
            (d, g.len()).cmp(&(e, h.len())).then_with(|| g.compare(ring, h))
        });
        let mut factors = Powers::with_capacity(keyed.len());
        for (_, g, multiplicity) in keyed {
            match factors.last_mut() {
                Some((last, total)) if *last == g => *total += multiplicity,
                _ => factors.push((g, multiplicity)),
            }
        }
        factors
    }
}
