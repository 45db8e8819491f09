//! Exact factorization of sparse multivariate polynomials.

mod arith;
mod bivariate;
mod control;
mod extension;
mod factor;
mod field;
mod sparse;
mod univariate;
