//! Dense polynomials in one variable: arithmetic, gcd and factoring.
//!
//! A polynomial is a slice of coefficients, the constant one first, with no trailing zero.

pub(crate) mod algebraic;
mod basic;
mod bits;
mod divide;
mod euclid;
mod finite;
pub(crate) mod integer;
mod long_residues;
mod multiply;
mod packed_binary;
mod padic;
mod residues;
mod sieve;
#[cfg(test)]
mod tests;
mod tiny;
pub(crate) mod transform;
mod windows;
mod yun;

pub(crate) use algebraic::{factor_number_field, factor_number_field_deterministic};
pub(crate) use basic::{derivative, evaluate, make_monic, trim};
pub(crate) use divide::{div_rem, quotient, rem};
pub(crate) use euclid::{gcd, inverse_mod};
pub(crate) use finite::{factor, factor_deterministic, is_irreducible, squarefree};
pub(crate) use integer::{factor_integers, factor_integers_deterministic};
pub(crate) use multiply::{mul, mul_range};
pub(crate) use sieve::DegreeSieve;

/// Polynomials, each with its multiplicity.
pub(crate) type Factors<E> = Vec<(Vec<E>, u32)>;
