//! Exact factorization of sparse multivariate polynomials.

mod arith;
#[cfg(feature = "bench-internals")]
#[doc(hidden)]
pub mod bench_internals;
mod bivariate;
mod control;
mod extension;
mod factor;
mod field;
mod sparse;
mod univariate;
