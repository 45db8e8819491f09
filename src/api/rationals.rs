//! What a polynomial over Q holds.
//!
//! Arithmetic, gcds and factoring run over Z on its [`Cleared`] form; code that is generic over the
//! field reads a fraction for each coefficient. Where one denominator
//! for all would swell the polynomial, only the fractions serve.

use std::any::Any;
use std::sync::Arc;

use super::domain::Domain;
use super::{Poly, Ring};
use crate::arith::Int;
use crate::field;
use crate::sparse::{self, Cleared, Forms};

impl Ring {
    /// Whether the field is Q itself.
    pub(super) fn is_rational(&self) -> bool {
        matches!(self.field().domain(), Domain::Rationals) && self.flat().is_none()
    }

    pub(super) fn wrap_cleared(&self, cleared: impl Into<Cleared>) -> Poly {
        self.hold(Forms::from(cleared.into()))
    }

    /// `numerator / scale` in lowest terms, from the domain that `with_integral!` gives.
    pub(super) fn wrap_integral<E: Any + Send + Sync>(
        &self,
        numerator: Arc<sparse::Poly<E>>,
        scale: &E,
    ) -> Poly {
        let numerator: Arc<dyn Any + Send + Sync> = numerator;
        match (scale as &dyn Any).downcast_ref::<Int>().filter(|_| self.is_rational()) {
            Some(scale) => {
                let numerator = numerator.downcast().expect("it is over Z");
                self.wrap_cleared(Cleared { numerator, denominator: scale.clone() })
            }
            None => self.share(numerator),
        }
    }
}

impl Poly {
    pub(super) fn forms(&self) -> Option<&Forms> {
        self.ring().is_rational().then(|| self.held())
    }

    /// `None` unless it is over Q, and one denominator serves.
    pub(super) fn cleared(&self) -> Option<&Cleared> {
        self.forms()?.cleared()
    }

    pub(super) fn cleared_with<'a>(&'a self, other: &'a Self) -> Option<[&'a Cleared; 2]> {
        Some([self.cleared()?, other.cleared()?])
    }

    /// The inverse of [`Ring::wrap_integral`].
    pub(super) fn integral<R: field::Ring<Elem: Any>>(
        &self,
        domain: &R,
    ) -> (Arc<sparse::Poly<R::Elem>>, R::Elem) {
        let (mut terms, mut scale) = (self.shared(), domain.one());
        if let Some(forms) = self.forms() {
            let cleared =
                self.cleared().cloned().unwrap_or_else(|| Cleared::of_any(forms.fractions()));
            (terms, scale) = (cleared.numerator, domain.integer(&cleared.denominator));
        }
        (terms.downcast().expect("equal fields have one representation"), scale)
    }
}
