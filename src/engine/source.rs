//! All that the engine knows of a polynomial `f`: its images around a center.
//!
//! A center is a main variable `x` and a nonzero value `a_j` for each other variable. Images are
//! those of `f(x, a_2 z_2, ..., a_n z_n)`, so that the center lies at `z = (1, ..., 1)`.

use std::ops::Range;

use crate::bivariate::Image;
use crate::control::{Context, Result};
use crate::field::FiniteField;

#[derive(Clone)]
pub(crate) struct Center<E> {
    pub main: usize,
    /// A nonzero value for each variable; 1 for the main one.
    pub point: Vec<E>,
}

pub(crate) trait ImageSource<F: FiniteField> {
    fn center(&self) -> &Center<F::Elem>;

    /// The degree of `f` in each variable.
    fn degrees(&self) -> &[u32];

    /// The polynomial in `x` at the center, without leading zeros.
    fn base(&self) -> &[F::Elem];

    /// True only if `f` is known, without images, to have no factor that is free of `x`.
    fn is_primitive(&self) -> bool;

    /// The image in `x` and `z_variable`, with every other `z` at 1.
    fn line(&mut self, variable: usize, context: &Context) -> Result<Image<F::Elem>>;

    /// The images in `x` and `z_variable` whose `k`-th has `z_j = b^k` for each `(j, b)` in
    /// `steps`, and the rest at 1. Each `j` is below `variable`, which never falls from call to
    /// call.
    fn sequence(
        &mut self,
        variable: usize,
        steps: &[(usize, F::Elem)],
        context: &Context,
    ) -> Result<Box<dyn ImageSequence<F::Elem> + '_>>;
}

pub(crate) trait ImageSequence<E>: Sync {
    /// Does the work that some of the first of `points` share, and says which. Only those may then
    /// be visited.
    fn prepare(&mut self, points: Range<usize>, _: &Context) -> Result<Range<usize>> {
        Ok(points)
    }
    /// About how many word multiplications a prepared image costs; `None` if only the calling
    /// thread may make images.
    fn work(&self) -> Option<u64>;

    /// Gives `visit` the images of `points` in order, until it returns false; says whether it
    /// never did.
    fn for_each(
        &self,
        points: Range<usize>,
        context: &Context,
        visit: &mut dyn FnMut(&mut Image<E>) -> Result<bool>,
    ) -> Result<bool>;
}
