//! A dense bivariate polynomial, or a truncated series: one row of coefficients for each power of
//! the second variable.

use crate::control::{Context, Random, Result};
use crate::field::{Field, FiniteField};
use crate::univariate;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Image<E> {
    /// The length of a row: the degree in `x` plus 1.
    pub width: usize,
    pub cells: Vec<E>,
}

impl<E: Clone> Image<E> {
    pub fn zero<F: Field<Elem = E>>(
        field: &F,
        height: usize,
        width: usize,
        context: &Context,
    ) -> Result<Self> {
        Ok(Self { width, cells: context.filled(height.saturating_mul(width), field.zero())? })
    }

    pub fn height(&self) -> usize {
        self.cells.len() / self.width
    }

    #[inline]
    pub fn row(&self, k: usize) -> &[E] {
        &self.cells[k * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, k: usize) -> &mut [E] {
        &mut self.cells[k * self.width..][..self.width]
    }

    pub fn column(&self, c: usize) -> impl Iterator<Item = &E> {
        self.cells.iter().skip(c).step_by(self.width)
    }

    /// The coefficient of the highest power of `x`.
    pub fn leading<F: FiniteField<Elem = E>>(&self, field: &F) -> Vec<E> {
        let mut leading = self.column(self.width - 1).cloned().collect();
        univariate::trim(field, &mut leading);
        leading
    }

    /// A bound on the degree in `y` of the leading coefficient times the sum of any factor's roots.
    /// No root grows faster than the steepest edge at the leading corner of the Newton polygon.
    pub fn trace_bound<F: Field<Elem = E>>(&self, field: &F) -> usize {
        let degree =
            |c: usize| (0..self.height()).rfind(|&k| !field.is_zero(&self.row(k)[c])).unwrap_or(0);
        let top = degree(self.width - 1);
        let slopes =
            (1..self.width).map(|step| degree(self.width - 1 - step).saturating_sub(top) / step);
        top + slopes.max().unwrap_or(0)
    }

    /// Rewrites a polynomial in `y` as one in `t = y - 1`.
    pub fn center<F: Field<Elem = E>>(&mut self, field: &F, context: &Context) -> Result<()> {
        self.shift(|a, b| field.add_each(a, b), context)
    }

    /// Rewrites a polynomial in `t` as one in `y = t + 1`.
    pub fn uncenter<F: Field<Elem = E>>(&mut self, field: &F, context: &Context) -> Result<()> {
        self.shift(|a, b| field.sub_each(a, b), context)
    }

    /// Horner's rule, in which each step is one long addition and nothing is multiplied.
    fn shift(&mut self, combine: impl Fn(&mut [E], &[E]), context: &Context) -> Result<()> {
        let mut above = Vec::with_capacity(self.cells.len());
        for k in (1..self.height()).rev() {
            context.poll()?;
            self.cells[k * self.width..].clone_into(&mut above);
            combine(&mut self.cells[(k - 1) * self.width..], &above);
        }
        Ok(())
    }

    /// A multiple of the content in `x`, and almost always the content itself.
    pub fn content<F: FiniteField<Elem = E>>(
        &self,
        field: &F,
        context: &Context,
        random: &mut Random,
    ) -> Result<Vec<E>> {
        let leading = self.leading(field);
        if leading.len() == 1 {
            return Ok(leading);
        }
        let weights = field.powers(&field.random_nonzero(random), self.width);
        let mut mixed = field.zeros(self.height());
        field.dot_rows(&mut mixed, &self.cells, self.width, &weights);
        univariate::trim(field, &mut mixed);
        univariate::gcd(field, &mixed, &leading, context)
    }
}
