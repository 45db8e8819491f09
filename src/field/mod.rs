//! Coefficient rings. A ring is a value that holds its constants; an element is plain data.

mod binary;
mod integers;
#[cfg(test)]
mod laws;
pub(crate) mod linear;
mod modular_inverse;
mod number_field;
mod rationals;
mod tower;
mod traits;
mod vectorized;
mod wide;
mod word_prime;
mod zech;

pub(crate) use binary::Binary;
pub(crate) use integers::Integers;
pub(crate) use number_field::{Algebraic, NumberField};
pub(crate) use rationals::{Rational, Rationals};
pub(crate) use tower::Tower;
pub(crate) use traits::{Field, FiniteField, Representation, Ring, Transformable};
pub(crate) use wide::Wide;
pub(crate) use word_prime::WordPrime;
pub(crate) use zech::Zech;
