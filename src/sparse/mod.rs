//! Sparse polynomials with packed exponents, and their arithmetic.

mod layout;
mod poly;
mod sort;

pub(crate) use layout::Layout;
pub(crate) use poly::Poly;
