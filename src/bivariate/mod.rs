//! Dense bivariate images: Hensel lifting, recombination, and the way back to polynomials.
//!
//! `x` is the main variable, and `y` the variable that is lifted, always around `y = 1`. Series are
//! in `t = y - 1`.

mod grid;
mod image;
mod lift;
mod primitive;
mod recombine;

pub(crate) use grid::Grid;
pub(crate) use image::Image;
pub(crate) use lift::{Lifted, Lifter, LocalFactor};
pub(crate) use primitive::{Shape, shortest_recurrence};
