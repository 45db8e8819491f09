//! Sparse polynomials with packed exponents, and their arithmetic.

mod accumulator;
mod arithmetic;
mod chunks;
mod divide;
mod evaluate;
mod layout;
mod multiply;
mod poly;
mod power;
mod reshape;
mod sort;
#[cfg(test)]
pub(crate) mod testing;

pub(crate) use layout::Layout;
pub(crate) use poly::Poly;
