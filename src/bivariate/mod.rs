//! Dense bivariate polynomials over a finite field: factoring, gcd, and the lifts of the engine.
//!
//! `x` is the main variable, and `y` the variable that is lifted. There are two Hensel lifts. The
//! engine needs many small ones with known factors, and has a large field: [`Lifter`] holds them as
//! values on a [`Grid`], in `t = y - 1`. A bivariate input needs one large lift over whatever field
//! it has, which [`factor()`] does in coefficient form.

mod brown;
mod factor;
mod grid;
mod image;
mod lift;
mod primitive;
mod recombine;
mod relaxed;
mod series;

pub(crate) use brown::gcd;
pub(crate) use factor::{Candidates, Start, choose_center, factor};
pub(crate) use grid::Grid;
pub(crate) use image::Image;
pub(crate) use lift::{Lifted, Lifter, LocalFactor};
pub(crate) use primitive::{Shape, shortest_recurrence};
pub(crate) use series::inverse_series;
