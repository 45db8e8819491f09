//! The step from a field chosen at run time to code that is generic over it.

use crate::extension::AnyFiniteField;
use crate::field::NumberField;

/// For a field with parameters, that of its constants.
#[derive(Clone)]
pub(super) enum Domain {
    Integers,
    Rationals,
    Number(NumberField),
    Finite(AnyFiniteField),
}

/// Evaluates `$body` with `$domain` bound to the ring of coefficients that a `Field` stands for.
macro_rules! with_domain {
    ($field:expr, $domain:ident => $body:expr) => {
        match $field.domain() {
            $crate::api::domain::Domain::Integers => {
                let $domain = &$crate::field::Integers;
                $body
            }
            $crate::api::domain::Domain::Rationals => {
                let $domain = &$crate::field::Rationals;
                $body
            }
            $crate::api::domain::Domain::Number($domain) => $body,
            $crate::api::domain::Domain::Finite(finite) => {
                $crate::extension::with_finite_field!(finite, $domain => $body)
            }
        }
    };
}
pub(super) use with_domain;

/// As [`with_domain`] for the field of a `Poly`, with `$terms` bound to its `sparse::Poly`.
macro_rules! with_terms {
    ($poly:expr, $domain:ident, $terms:ident => $body:expr) => {
        $crate::api::domain::with_domain!($poly.ring().field(), $domain => {
            let $terms = $poly.terms($domain);
            $body
        })
    };
}
pub(super) use with_terms;

/// As [`with_terms`] for a `$body` that reads only the monomials, which over Q spares the fractions.
macro_rules! with_support {
    ($poly:expr, $terms:ident => $body:expr) => {
        match $poly.forms().and_then($crate::sparse::Forms::known) {
            Some(cleared) => {
                let $terms = &*cleared.numerator;
                $body
            }
            None => $crate::api::domain::with_terms!($poly, domain, $terms => $body),
        }
    };
}
pub(super) use with_support;

/// As [`with_domain`], but with Z for Q.
macro_rules! with_integral {
    ($field:expr, $domain:ident => $body:expr) => {
        match $field.domain() {
            $crate::api::domain::Domain::Integers | $crate::api::domain::Domain::Rationals => {
                let $domain = &$crate::field::Integers;
                $body
            }
            $crate::api::domain::Domain::Number($domain) => $body,
            $crate::api::domain::Domain::Finite(finite) => {
                $crate::extension::with_finite_field!(finite, $domain => $body)
            }
        }
    };
}
pub(super) use with_integral;
