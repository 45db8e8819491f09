//! Sparse Hensel lifting over a finite field, from bivariate images alone.
//!
//! [`group`] finds how the factors of one univariate image group into true factors, and the
//! degrees of those; [`sparse_hensel_lift`] then recovers the chosen ones, a variable at a time.
//! Both may be unlucky, which they report as `None`. Of what they find only
//! [`Grouping::most_factors`] is a proof: a factor is a candidate until it has divided.

mod explicit;
mod grouping;
mod known_support;
mod shard;
mod source;
mod sparse_hensel;
mod specialization;

pub(crate) use explicit::Explicit;
pub(crate) use grouping::{Group, Grouping, group, measure};
pub(crate) use known_support::Supports;
pub(crate) use source::{Center, ImageSequence, ImageSource};
pub(crate) use sparse_hensel::sparse_hensel_lift;
pub(crate) use specialization::{Specialization, separable_local_factors};
