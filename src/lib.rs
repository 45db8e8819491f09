//! Exact factorization of sparse multivariate polynomials over Z, Q, finite fields and number
//! fields.
//!
//! Name a [`Field`], make a [`Ring`] over it, read a [`Poly`], and [factor](Poly::factor) it:
//!
//! ```
//! use sparsefac::{Options, Ring};
//!
//! let options = Options::new();
//! let ring = Ring::new(&"Z".parse()?, ["x", "y", "z"])?;
//! let result = ring.parse("x^3 + y^3 + z^3 - 3*x*y*z", &options)?.factor(&options)?;
//! for (factor, multiplicity) in result.factors() {
//!     println!("{factor}, {multiplicity} times");
//! }
//! assert_eq!(result.factors()[0].0.to_string(), "x + y + z");
//! # Ok::<(), sparsefac::Error>(())
//! ```
//!
//! Each call that can run long takes [`Options`], which carry its time-out, memory budget, cancel
//! handle and threads. Values are immutable, and can be shared between threads.
//!
//! The default feature `command` builds the `sparsefac` command; a library user can turn it off.

mod absolute;
mod api;
mod arith;
#[cfg(feature = "bench-internals")]
#[doc(hidden)]
pub mod bench_internals;
mod bivariate;
mod blackbox;
mod control;
mod deterministic;
mod engine;
mod exponents;
mod extension;
mod factor;
mod ffi;
mod field;
mod fraction;
mod modular;
mod polytope;
mod sparse;
mod text;
mod tower;
mod univariate;

pub use api::{
    AbsoluteFactor, AbsoluteFactorization, BlackBox, CallbackOptions, FactorOracle, Factorization,
    Field, FieldKind, Fraction, FractionFactorization, Integer, Irreducibility, Pattern, Poly,
    Reader, Reading, Ring,
};
pub use control::{
    Cancel, Error, ErrorKind, Method, Options, Phase, Progress, TraceEvent, TraceKind,
};
pub use ffi::guarded;
pub use text::{Dialect, Entry, Splitter, Warning, WarningKind};
