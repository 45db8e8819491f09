//! Polynomials that are known only by their values: callbacks and unexpanded expressions. Explicit
//! polynomials come here too, for answers that must not depend on the size of their factors.
//!
//! Answers are Monte Carlo. Each is wrong with probability at most 2^-`error_bits`, provided that
//! the box is a polynomial within its degree bound, has coefficients of at most 2^24 bits, and
//! declines at most half of all points. docs/black-boxes.md derives the bound.

mod batch;
mod factors;
mod hilbert;
mod images;
mod irreducibility;
mod monte_carlo;
mod oracle;
mod pattern;
mod query;
mod race;
mod source;

pub(crate) use factors::factor;
pub(crate) use irreducibility::{Irreducibility, irreducibility, pattern, pattern_of_terms};
pub(crate) use oracle::FactorOracle;
pub(crate) use pattern::Pattern;
pub(crate) use source::{Callback, Source};
