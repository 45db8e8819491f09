//! A hash and a total order, so that polynomials can be keys.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::domain::with_terms;
use super::{Field, Poly, Ring};
use crate::sparse;
use crate::text::{Coordinates, Generators};

impl Hash for Field {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.to_string().hash(state);
    }
}

impl Hash for Ring {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.field(), self.variables()).hash(state);
    }
}

/// A later release may hash differently.
impl Hash for Poly {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

/// Within a ring, the greatest monomial whose coefficients differ decides, by the order of
/// coefficients that sorts factors. So over Z and Q, `f < g` if `g - f` has a positive leading
/// coefficient. With parameters the denominators decide, and then the numerators. Rings are ordered
/// by the text of their fields, then by their names.
impl Ord for Poly {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.ring() != other.ring() {
            let key = |ring: &Ring| (ring.field().to_string(), ring.variables().to_vec());
            return key(self.ring()).cmp(&key(other.ring()));
        }
        if let Some([f, g]) = self.parametric_with(other) {
            return f.quotient.compare(&g.quotient);
        }
        with_terms!(self, domain, terms => compare(domain, self.ring().field().notation(), terms, other.terms(domain)))
    }
}

impl PartialOrd for Poly {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Poly {
    pub(crate) fn digest(&self) -> u64 {
        match self.parametric() {
            Some(_) => self.numerator().digest() ^ self.denominator().digest().rotate_left(32),
            None => with_terms!(self, domain, terms => digest(terms)),
        }
    }
}

/// Equal polynomials can be packed differently, so this reads the exponents, not their words.
fn digest<E: Clone + Hash>(poly: &sparse::Poly<E>) -> u64 {
    let mut state = rustc_hash::FxHasher::default();
    state.write_usize(poly.len());
    for (monomial, c) in poly.terms() {
        poly.layout().for_each_power(monomial, |variable, e| (variable, e).hash(&mut state));
        c.hash(&mut state);
    }
    state.finish()
}

fn compare<R: Coordinates>(
    ring: &R,
    notation: &Generators,
    a: &sparse::Poly<R::Elem>,
    b: &sparse::Poly<R::Elem>,
) -> Ordering {
    for term in 0..a.len().max(b.len()) {
        let monomials = match (term < a.len(), term < b.len()) {
            (true, true) if a.layout() == b.layout() => a.monomial(term).cmp(b.monomial(term)),
            (true, true) => a.exponents(term).cmp(&b.exponents(term)),
            (in_a, in_b) => in_a.cmp(&in_b),
        };
        let order = match monomials {
            Ordering::Equal => {
                notation.compare(ring, &a.coefficients()[term], &b.coefficients()[term])
            }
            Ordering::Greater => notation.compare(ring, &a.coefficients()[term], &ring.zero()),
            Ordering::Less => notation.compare(ring, &ring.zero(), &b.coefficients()[term]),
        };
        if order.is_ne() {
            return order;
        }
    }
    Ordering::Equal
}
