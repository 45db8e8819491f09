//! Sparse Hensel lifting over a finite field, from bivariate images alone.
//!
//! [`survey`] finds how the factors of one univariate image group into true factors, and the
//! degrees of those; [`interpolate`] then recovers the chosen ones, a variable at a time. Both may
//! be unlucky, which they report as `None`. Of what they find only
//! [`Survey::most_factors`] is a proof: a factor is a candidate until it has divided.

mod explicit;
mod shard;
mod source;
mod stages;
mod survey;

pub(crate) use explicit::{Explicit, dense_length};
pub(crate) use source::{Center, ImageSequence, ImageSource};
pub(crate) use stages::{from_line, interpolate};
pub(crate) use survey::{Group, Survey, measure, survey};
