//! Fields as people name them: by several generators, by radicals, or by Conway's moduli.
//!
//! Each is built as one of the fields that the engine knows. Outside, an element is its coordinates
//! on the products of powers of the generators, the first generator running fastest. So an element
//! of a field lower in the tower only needs zeros after its coordinates.

mod conway;
mod finite;
mod number;
mod radical;
mod radicals;

pub(crate) use conway::conway_polynomial;
pub(crate) use finite::{ChangeOfBasis, extend_finite_field};
pub(crate) use number::{MAX_TOWER_DEGREE, check_degree, extend_number_field};
pub(crate) use radical::Radical;
pub(crate) use radicals::{Radicals, least_degree};
