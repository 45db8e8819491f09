//! The safe Rust API, and the one place that dispatches on the coefficient domain.

mod absolute;
mod adjoin;
mod black_box;
mod black_box_domain;
mod divisors;
mod domain;
mod factorization;
mod field;
mod fraction;
mod integer;
mod order;
mod parameters;
mod parts;
mod pattern;
mod poly;
mod polytope;
mod presentation;
mod quotient;
mod read_entry;
mod read_field;
mod read_quotient;
mod reader;
mod ring;
mod substitute;
mod terms;

pub use absolute::{AbsoluteFactor, AbsoluteFactorization};
pub use black_box::{BlackBox, CallbackOptions, FactorOracle};
pub use factorization::Factorization;
pub use field::Field;
pub use fraction::{Fraction, FractionFactorization};
pub use integer::Integer;
pub use pattern::{Irreducibility, Pattern};
pub use poly::Poly;
pub use presentation::FieldKind;
pub use reader::{Reader, Reading};
pub use ring::Ring;
