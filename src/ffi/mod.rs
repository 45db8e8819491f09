//! The C interface: thin guarded calls into `api`. `scripts/header` turns this folder, doc comments
//! included, into include/sparsefac.h, in the order of the modules below.
//!
//! Each function has one safety contract, stated at the head of the header (see cbindgen.toml):
//! a pointer is NULL or points to what its type and description say, alive for the call.

#![allow(unsafe_code, non_camel_case_types)]

mod handle;

mod guard;
pub use guard::guarded;

mod several;

mod status;

mod options;

mod field;

mod presentation;

mod ring;

mod poly;

mod restore;

mod arithmetic;

mod terms;
mod trace;

mod parts;

mod substitute;

mod divisors;

mod factor;

mod reading;

mod fraction;

mod fraction_factors;

mod absolute;

mod pattern;

mod black_box;

mod polytope;
