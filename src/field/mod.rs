//! Coefficient rings. A ring is a value that holds its constants; an element is plain data.

mod integers;
pub(crate) mod linear;
mod traits;
mod word_prime;

pub(crate) use integers::Integers;
pub(crate) use traits::{Field, FiniteField, Ring};
pub(crate) use word_prime::WordPrime;
