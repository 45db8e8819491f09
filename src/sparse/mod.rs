//! Sparse polynomials with packed exponents, and their arithmetic.

mod accumulator;
mod arithmetic;
mod chunks;
mod cleared;
mod collect;
mod compose;
mod divide;
mod divisors;
mod evaluate;
mod geometric;
mod kronecker;
mod layout;
mod partners;
mod poly;
mod power;
mod product;
mod remainder;
mod reshape;
pub(crate) mod rest;
mod root;
mod small_box;
mod sort;
#[cfg(test)]
pub(crate) mod testing;
mod vandermonde;

pub(crate) use chunks::{Prefix, chunk_counts};
pub(crate) use cleared::{Cleared, Forms};
pub(crate) use compose::Value;
pub(crate) use divide::Quotient;
pub(crate) use divisors::{Arithmetic, divide_out};
pub(crate) use evaluate::scale_by_monomials;
pub(crate) use geometric::Buckets;
pub(crate) use kronecker::ExponentBox;
pub(crate) use layout::{Layout, Monomial, Slot};
pub(crate) use partners::{BURST, PartnerWalk};
pub(crate) use poly::{Poly, Powers};
pub(crate) use power::coefficient_power;
pub(crate) use product::{Coefficients, exponent_limit};
pub(crate) use reshape::dense_length;
pub(crate) use vandermonde::{solve_vandermonde, vanishing_polynomial};
