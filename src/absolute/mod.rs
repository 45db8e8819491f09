//! How a polynomial that is irreducible over its field splits over the algebraic closure.
//!
//! It is a product of `r` distinct conjugates, each with coefficients in a field of degree `r`.
//! This layer finds `r` and that field; ordinary factoring over the field then finds a factor.
//! Source: Bertone, Chèze and Galligo, "Modular Las Vegas algorithms for polynomial absolute
//! factorization" (2010), for the tests by vertices and by reduction modulo a prime.

mod conjugates;
mod field_of_definition;
mod support;

pub(crate) use conjugates::{count_conjugates, irreducible_of_degree};
pub(crate) use field_of_definition::field_of_definition;
pub(crate) use support::{Segment, vertex_gcd};
