//! Exact factorization of sparse multivariate polynomials.

mod arith;
mod control;
mod field;
mod sparse;
mod univariate;
