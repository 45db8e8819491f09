//! Factors modulo a prime, lifted to its powers and recombined: what Z and number fields share.

mod columns;
mod digits;
mod hensel;
mod van_hoeij;
mod zassenhaus;

pub(super) use columns::{Column, LEAST_SPARE, LogarithmicDerivatives, column_bits, envelope};
pub(super) use digits::Adic;
pub(super) use hensel::Lifting;
pub(super) use zassenhaus::{Factoring, first_spare, recombine};
