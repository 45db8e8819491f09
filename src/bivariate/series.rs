//! Arithmetic on an [`Image`] as a polynomial or a power series in its second variable.
//!
//! Short operands go through the field's matrix operations, and long ones through fast univariate
//! products: a column at a time, or all at once by Kronecker's substitution.

use std::ops::Range;

use super::Image;
use crate::control::{Context, Result};
use crate::field::{FiniteField, Ring};
use crate::sparse::{Layout, Poly, dense_length};
use crate::univariate;

/// A series this many times as long as a row is multiplied column by column.
const ROWS_PER_COLUMN: usize = 8;
/// Up to this many rows, or four times the width, Pascal's matrix beats halving a Taylor shift.
const PASCAL_ROWS: usize = 128;

/// The length of `row` without its leading zeros.
pub(super) fn length<R: Ring>(ring: &R, row: &[R::Elem]) -> usize {
    row.iter().rposition(|c| !ring.is_zero(c)).map_or(0, |last| last + 1)
}

impl<E: Clone + PartialEq> Image<E> {
    /// The terms of `f`, which has no variables but `x` and `y`.
    pub fn of_poly<F: FiniteField<Elem = E>>(
        field: &F,
        f: &Poly<E>,
        [x, y]: [usize; 2],
        degrees: &[u32],
        context: &Context,
    ) -> Result<Self> {
        let (height, width) = (dense_length(degrees[y])?, dense_length(degrees[x])?);
        let mut image = Self::zero(field, height, width, context)?;
        for ((i, k), c) in f.exponents_of(x).zip(f.exponents_of(y)).zip(f.coefficients()) {
            image.cells[k as usize * width + i as usize] = c.clone();
        }
        Ok(image)
    }

    /// The inverse of [`of_poly`](Self::of_poly); `layout` must hold the degrees.
    pub fn to_poly<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        layout: Layout,
        [x, y]: [usize; 2],
    ) -> Poly<E> {
        let mut axes =
            [(layout.slot(x), self.width, 1), (layout.slot(y), self.height(), self.width)];
        if y < x {
            axes.reverse();
        }
        let [(outer, rows, row_stride), (inner, columns, stride)] = axes;
        let (mut poly, mut monomial) = (Poly::empty(layout), vec![0; layout.words()]);
        for i in (0..rows).rev() {
            outer.set(&mut monomial, i as u32);
            for j in (0..columns).rev() {
                let c = &self.cells[i * row_stride + j * stride];
                if !ring.is_zero(c) {
                    inner.set(&mut monomial, j as u32);
                    poly.push(&monomial, c.clone());
                }
            }
        }
        poly
    }

    /// The coefficient of `x^c`, as a polynomial.
    pub fn coefficient<R: Ring<Elem = E>>(&self, ring: &R, c: usize) -> Vec<E> {
        let mut column = self.column(c).cloned().collect();
        univariate::trim(ring, &mut column);
        column
    }

    /// Drops the leading rows that are zero.
    pub fn trim<R: Ring<Elem = E>>(&mut self, ring: &R) {
        self.cells.truncate(length(ring, &self.cells).next_multiple_of(self.width));
    }

    /// `height` rows, whose columns are `change` of these, cut or padded.
    pub fn map_columns<F: FiniteField<Elem = E>>(
        &self,
        field: &F,
        height: usize,
        context: &Context,
        change: impl Fn(Vec<E>) -> Result<Vec<E>>,
    ) -> Result<Self> {
        let mut result = Self::zero(field, height, self.width, context)?;
        for c in 0..self.width {
            let cells = result.cells.iter_mut().skip(c).step_by(self.width);
            cells.zip(change(self.coefficient(field, c))?).for_each(|(cell, new)| *cell = new);
        }
        Ok(result)
    }

    /// The first `height` rows of the product with a nonzero `series` in the second variable.
    pub fn times<F: FiniteField<Elem = E>>(
        &self,
        field: &F,
        series: &[E],
        height: usize,
        context: &Context,
    ) -> Result<Self> {
        if series.len().min(self.height()) > ROWS_PER_COLUMN * self.width.max(4) {
            let times = |mut column: Vec<E>| {
                column.truncate(height);
                univariate::mul(field, &column, series, context)
            };
            return self.map_columns(field, height, context, times);
        }
        let mut product = Self::zero(field, height, self.width, context)?;
        let reversed: Vec<_> = series.iter().rev().cloned().collect();
        for k in 0..height.min(self.height() + series.len() - 1) {
            context.poll()?;
            let rows = (k + 1).saturating_sub(series.len())..self.height().min(k + 1);
            let weights = &reversed[series.len() + rows.start - k - 1..][..rows.len()];
            let cells = &self.cells[rows.start * self.width..];
            field.combine_rows(product.row_mut(k), weights, cells, self.width);
        }
        Ok(product)
    }

    /// The `wanted` rows of the product of some rows of this and of `other`, each run as a
    /// polynomial of its own.
    pub(super) fn product_of_rows<F: FiniteField<Elem = E>>(
        &self,
        field: &F,
        rows: Range<usize>,
        (other, other_rows): (&Self, Range<usize>),
        wanted: Range<usize>,
        context: &Context,
    ) -> Result<Self> {
        let widest = |image: &Self, rows: &Range<usize>| {
            rows.clone().map(|k| length(field, image.row(k))).max().unwrap_or(0).max(1)
        };
        let widths = [widest(self, &rows), widest(other, &other_rows)];
        let width = widths[0] + widths[1] - 1;
        let flatten = |image: &Self, rows: Range<usize>, own: usize| -> Result<Vec<E>> {
            let mut flat = context.filled(rows.len() * width, field.zero())?;
            for (out, k) in flat.chunks_exact_mut(width).zip(rows) {
                out[..own].clone_from_slice(&image.row(k)[..own]);
            }
            flat.truncate(length(field, &flat));
            Ok(flat)
        };
        let (a, b) = (flatten(self, rows, widths[0])?, flatten(other, other_rows, widths[1])?);
        let range = wanted.start * width..(wanted.end * width).min((a.len() + b.len()).max(1) - 1);
        let mut cells = match a.is_empty() || b.is_empty() || range.is_empty() {
            true => Vec::new(),
            false => univariate::mul_range(field, &a, &b, range, context)?,
        };
        cells.resize(wanted.len() * width, field.zero());
        Ok(Self { width, cells })
    }

    /// The Taylor shift, which replaces `y` by `y + by`.
    pub fn shifted<F: FiniteField<Elem = E>>(
        mut self,
        field: &F,
        by: &E,
        context: &Context,
    ) -> Result<Self> {
        let (height, width) = (self.height(), self.width);
        if field.is_zero(by) || height < 2 {
            return Ok(self);
        }
        let block = height.min(PASCAL_ROWS.max(4 * width));
        // Column `k` of Pascal's matrix, and in the end `power`, is `(y + by)^k`.
        let mut pascal = context.filled(block * block, field.zero())?;
        let (mut power, mut lower) = (vec![field.one()], Vec::new());
        for k in 0..block {
            context.poll()?;
            pascal.iter_mut().skip(k).step_by(block).zip(&power).for_each(|(c, p)| c.clone_from(p));
            power.clone_into(&mut lower);
            power.insert(0, field.zero());
            field.add_scaled(&mut power, by, &lower);
        }
        self.cells.resize(height.next_multiple_of(block) * width, field.zero());
        for cells in self.cells.chunks_exact_mut(block * width) {
            cells[..].clone_into(&mut lower);
            // The matrix is triangular, and a band of its rows is short enough between polls.
            for (band, out) in cells.chunks_mut(32 * width).enumerate() {
                context.poll()?;
                let (first, rows) = (32 * band, out.len() / width);
                let lines = pascal.chunks_exact(block).skip(first).take(rows);
                let weights: Vec<_> = lines.flat_map(|line| &line[first..]).cloned().collect();
                field.mul_matrices(
                    out,
                    &weights,
                    &lower[first * width..],
                    rows,
                    block - first,
                    width,
                );
            }
        }
        self.cells.truncate(height * width);
        if height == block {
            return Ok(self);
        }
        let mut powers = vec![power];
        while block << powers.len() < height {
            let last = &powers[powers.len() - 1];
            powers.push(univariate::mul(field, last, last, context)?);
        }
        self.map_columns(field, height, context, |mut column| {
            for (level, power) in powers.iter().enumerate() {
                let half = block << level;
                for pair in column.chunks_mut(2 * half).filter(|pair| pair.len() > half) {
                    let high = univariate::mul(field, &pair[half..], power, context)?;
                    pair[half..].fill(field.zero());
                    field.add_each(pair, &high);
                }
            }
            Ok(column)
        })
    }

    /// The monic gcd of `multiple`, which is not zero, and all coefficients of powers of `x`.
    pub fn content_within<F: FiniteField<Elem = E>>(
        &self,
        field: &F,
        mut multiple: Vec<E>,
        context: &Context,
    ) -> Result<Vec<E>> {
        for c in 0..self.width {
            if multiple.len() > 1 {
                multiple = univariate::gcd(field, &self.coefficient(field, c), &multiple, context)?;
            }
        }
        univariate::make_monic(field, &mut multiple);
        Ok(multiple)
    }

    /// Divides by the content, which divides the nonzero `multiple`.
    pub fn primitive<F: FiniteField<Elem = E>>(
        self,
        field: &F,
        multiple: &[E],
        context: &Context,
    ) -> Result<Self> {
        let mut content = multiple.to_vec();
        // Most often the first column settles it, and one product with a series then divides all.
        for c in 0..self.width {
            if content.len() == 1 {
                break;
            }
            let fewer = univariate::gcd(field, &self.coefficient(field, c), &content, context)?;
            if c > 0 && fewer.len() == content.len() {
                continue;
            }
            content = fewer;
            if content.len() > 1 && !field.is_zero(&content[0]) {
                let inverse = inverse_series(field, &content, self.height(), context)?;
                let mut quotient = self.times(field, &inverse, self.height(), context)?;
                quotient.trim(field);
                if quotient.height() + content.len() == self.height() + 1 {
                    return Ok(quotient);
                }
            }
        }
        if content.len() == 1 {
            return Ok(self);
        }
        let divide = |column: Vec<E>| univariate::quotient(field, &column, &content, context);
        self.map_columns(field, self.height() + 1 - content.len(), context, divide)
    }
}

/// `1 / series` to this precision, without leading zeros. The constant term is not zero.
pub(crate) fn inverse_series<F: FiniteField>(
    field: &F,
    series: &[F::Elem],
    precision: usize,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    if series.len() == 1 {
        return Ok(vec![field.inv(&series[0])]);
    }
    let reversed: Vec<_> = series.iter().take(precision).rev().cloned().collect();
    let mut power = field.zeros(reversed.len() + precision - 2);
    power.push(field.one());
    let mut inverse = univariate::quotient(field, &power, &reversed, context)?;
    inverse.reverse();
    univariate::trim(field, &mut inverse);
    Ok(inverse)
}
