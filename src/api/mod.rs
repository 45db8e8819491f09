//! The safe Rust API, and the one place that dispatches on the coefficient domain.

mod domain;
mod factorization;
mod field;
mod integer;
mod poly;
mod ring;
mod terms;

pub use factorization::Factorization;
pub use field::Field;
pub use integer::Integer;
pub use poly::Poly;
pub use ring::Ring;
