//! Turns a monic lift back into a primitive polynomial factor.
//!
//! The lift of a factor `g` is `g / lc(g)`. The first image in a variable is lifted far enough to
//! measure `g`; later images have the same [`Shape`], and are lifted only as far as it needs.

use std::ops::Add;

use super::{Image, Lifted};
use crate::control::{Context, Result};
use crate::field::{Field, FiniteField};
use crate::univariate;

/// The degrees in `y` of a factor, whose leading coefficient is `y^valuation` times a polynomial
/// of degree `span`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shape {
    pub degree: usize,
    valuation: usize,
    span: usize,
}

impl Shape {
    pub fn new<F: Field>(field: &F, degree: usize, leading: &[F::Elem]) -> Self {
        let valuation = leading.iter().take_while(|c| field.is_zero(c)).count();
        Self { degree, valuation, span: leading.len() - 1 - valuation }
    }

    /// The precision at which a lift determines the factor.
    pub fn precision(&self) -> usize {
        self.degree + self.span + 1
    }
}

/// The shape of a product.
impl Add for Shape {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            degree: self.degree + other.degree,
            valuation: self.valuation + other.valuation,
            span: self.span + other.span,
        }
    }
}

impl<F: FiniteField> Lifted<'_, F> {
    /// A local factor's lift at the first grid point, up to a constant.
    fn sample(&self, local: usize, precision: usize) -> Vec<F::Elem> {
        (0..precision).map(|k| self.values(local, k)[0].clone()).collect()
    }

    /// The shape and the centered leading coefficient of the factor that `local` lifts to, in a
    /// centered image with this `leading` coefficient and `degree` in `y`. `None` proves that the
    /// local factor alone is no factor.
    #[allow(clippy::type_complexity)]
    pub fn shape(
        &self,
        local: usize,
        leading: &[F::Elem],
        degree: usize,
        context: &Context,
    ) -> Result<Option<(Shape, Vec<F::Elem>)>> {
        let field = self.lifter.field;
        let mut sample = self.sample(local, self.precision());
        univariate::trim(field, &mut sample);
        if sample.len() == 1 {
            return Ok(Some((Shape::default(), sample)));
        }
        let mut cleared = univariate::mul(field, &sample, leading, context)?;
        cleared.truncate(self.precision());
        univariate::trim(field, &mut cleared);
        if cleared.len() > degree + 1 {
            return Ok(None);
        }
        let foreign = univariate::gcd(field, &cleared, leading, context)?;
        let degree = cleared.len().max(leading.len()) - foreign.len();
        let own = univariate::quotient(field, leading, &foreign, context)?;
        let mut uncentered = Image { width: 1, cells: own.clone() };
        uncentered.uncenter(field, context)?;
        Ok(Some((Shape::new(field, degree, &uncentered.cells), own)))
    }

    /// The centered factor of this `shape`, scaled to `scale * local` at `t = 0`; `None` if the
    /// lift does not have the shape.
    pub fn factor(
        &self,
        local: usize,
        shape: Shape,
        scale: &F::Elem,
        context: &Context,
    ) -> Result<Option<Image<F::Elem>>> {
        let (field, height) = (self.lifter.field, shape.degree + 1);
        let mut leading = vec![field.one()];
        if shape.span > 0 {
            let mut sample = self.sample(local, shape.precision());
            times_power_of_y(field, &mut sample, shape.valuation, context)?;
            leading = shortest_recurrence(field, &sample[height - shape.span..], context)?;
            if leading.len() != shape.span + 1 {
                return Ok(None);
            }
        }
        field.scale(&mut leading, scale);
        leading.resize(shape.span + shape.valuation + 1, field.zero());
        times_power_of_y(field, &mut leading, shape.valuation, context)?;
        self.factor_with_leading(local, shape, &leading, context).map(Some)
    }

    /// The centered factor of this `shape`, given its centered `leading` coefficient.
    pub fn factor_with_leading(
        &self,
        local: usize,
        shape: Shape,
        leading: &[F::Elem],
        context: &Context,
    ) -> Result<Image<F::Elem>> {
        let (field, height) = (self.lifter.field, shape.degree + 1);

        let mut factor = Image::zero(field, height, self.lifter.locals[local].0.len(), context)?;
        let (stride, start) = (self.coefficients.width, self.lifter.offsets[local]);
        let reversed: Vec<_> = leading.iter().rev().cloned().collect();
        for k in 0..height {
            context.poll()?;
            let used = reversed.len().min(k + 1);
            let rows = &self.coefficients.cells[(k + 1 - used) * stride + start..];
            let (top, rest) =
                factor.row_mut(k).split_last_mut().expect("a local factor is not empty");
            field.combine_rows(rest, &reversed[reversed.len() - used..], rows, stride);
            *top = leading.get(k).map_or_else(|| field.zero(), Clone::clone);
        }
        Ok(factor)
    }
}

/// Multiplies a truncated series by `(1 + t)^exponent`.
fn times_power_of_y<F: Field>(
    field: &F,
    series: &mut [F::Elem],
    exponent: usize,
    context: &Context,
) -> Result<()> {
    let mut lower = Vec::new();
    for _ in 0..exponent {
        context.poll()?;
        series[..].clone_into(&mut lower);
        field.add_each(&mut series[1..], &lower);
    }
    Ok(())
}

/// The connection polynomial, with constant term 1, of the shortest recurrence for `sequence`.
/// Berlekamp–Massey, cross-multiplied so that it inverts once.
pub(crate) fn shortest_recurrence<F: Field>(
    field: &F,
    sequence: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let backwards: Vec<_> = sequence.iter().rev().cloned().collect();
    let (mut current, mut previous) = (vec![field.one()], vec![field.one()]);
    let (mut previous_miss, mut gap, mut saved) = (field.one(), 1, Vec::new());
    for index in 0..sequence.len() {
        context.poll()?;
        let miss = field.dot(&current, &backwards[sequence.len() - 1 - index..]);
        if field.is_zero(&miss) {
            gap += 1;
            continue;
        }
        let length = current.len() - 1;
        let grows = 2 * length <= index;
        if grows {
            current.clone_into(&mut saved);
            current.resize(index + 2 - length, field.zero());
        }
        field.scale(&mut current, &previous_miss);
        field.add_scaled(&mut current[gap..], &field.neg(&miss), &previous);
        if grows {
            std::mem::swap(&mut previous, &mut saved);
            (previous_miss, gap) = (miss, 0);
        }
        gap += 1;
    }
    field.normalize(&mut current);
    Ok(current)
}
