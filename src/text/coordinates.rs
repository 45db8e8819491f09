//! Coefficients as the outside sees them: the multipliers of 1, `a`, `a^2`, ... for a generator `a`.

use crate::arith::Int;
use crate::field::{
    Binary, FiniteField, Integers, NumberField, Rational, Rationals, Ring, Wide, WordPrime, Zech,
};

/// A numerator and a denominator.
pub(crate) type Fraction = (Int, Int);

pub(crate) trait Coordinates: crate::sparse::Coefficients {
    /// How many coordinates an element has.
    fn dimension(&self) -> usize {
        1
    }

    /// Appends the coordinates of `a`, in lowest terms with positive denominators.
    fn split(&self, a: &Self::Elem, coordinates: &mut Vec<Fraction>);

    /// The element with these coordinates and then zeros, unless a quotient does not exist.
    fn join(&self, coordinates: &[Fraction]) -> Option<Self::Elem> {
        quotient(self, &coordinates[0])
    }
}

fn quotient<R: Ring>(ring: &R, (numerator, denominator): &Fraction) -> Option<R::Elem> {
    if denominator.is_one() {
        return Some(ring.integer(numerator));
    }
    let divisor = Some(ring.integer(denominator)).filter(|divisor| !ring.is_zero(divisor))?;
    ring.divider(&divisor)(&ring.integer(numerator))
}

impl Coordinates for Integers {
    fn split(&self, a: &Int, coordinates: &mut Vec<Fraction>) {
        coordinates.push((a.clone(), Int::ONE));
    }
}

impl Coordinates for Rationals {
    fn split(&self, a: &Rational, coordinates: &mut Vec<Fraction>) {
        coordinates.push((a.numerator().clone(), a.denominator().clone()));
    }

    #[inline]
    fn join(&self, coordinates: &[Fraction]) -> Option<Rational> {
        let (above, below) = &coordinates[0];
        (!below.is_zero()).then(|| Rational::new(above.clone(), below.clone()))
    }
}

impl Coordinates for WordPrime {
    fn split(&self, a: &u64, coordinates: &mut Vec<Fraction>) {
        coordinates.push(((*a).into(), Int::ONE));
    }
}

impl Coordinates for NumberField {
    fn dimension(&self) -> usize {
        self.degree()
    }

    fn split(&self, a: &Self::Elem, coordinates: &mut Vec<Fraction>) {
        for numerator in a.numerators() {
            Rationals
                .split(&Rational::new(numerator.clone(), a.denominator().clone()), coordinates);
        }
    }

    fn join(&self, coordinates: &[Fraction]) -> Option<Self::Elem> {
        let common = coordinates.iter().try_fold(Int::ONE, |common, (_, denominator)| {
            let extra = denominator.quotient(&denominator.gcd(&common));
            (!extra.is_zero()).then(|| &common * &extra)
        })?;
        let numerators: Vec<_> = coordinates.iter().map(|(n, d)| n * &common.quotient(d)).collect();
        Some(self.element(&numerators, &common))
    }
}

macro_rules! finite_coordinates {
    ($($field:ty),*) => {$(
        impl Coordinates for $field {
            fn dimension(&self) -> usize {
                self.degree()
            }

            fn split(&self, a: &Self::Elem, coordinates: &mut Vec<Fraction>) {
                coordinates.extend(self.coordinates(a).into_iter().map(|c| (c, Int::ONE)));
            }

            fn join(&self, coordinates: &[Fraction]) -> Option<Self::Elem> {
                let residues = coordinates.iter().map(|fraction| match fraction {
                    (numerator, denominator) if denominator.is_one() => Some(numerator.clone()),
                    _ => Some(self.coordinates(&quotient(self, fraction)?).swap_remove(0)),
                });
                Some(self.element(&residues.collect::<Option<Vec<_>>>()?))
            }
        }
    )*};
}
finite_coordinates!(Binary, Zech, Wide);
