//! Exact factorization of sparse multivariate polynomials.

mod arith;
mod control;
mod extension;
mod field;
mod sparse;
mod univariate;
