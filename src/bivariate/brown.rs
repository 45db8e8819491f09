//! The gcd of dense bivariate polynomials, from univariate gcds.
//!
//! At each of enough values of `y`, the monic gcd is scaled by the gcd of the leading coefficients.
//! Interpolation gives a multiple of the gcd's primitive part.
//! Cost: for `N` values, `N` univariate gcds and two products of matrices.
//! Source: Brown, "On Euclid's algorithm and the computation of polynomial greatest common
//! divisors" (1971).

use rustc_hash::FxHashSet;

use super::Image;
use crate::control::{Context, Random, Result};
use crate::field::FiniteField;
use crate::sparse::vanishing_polynomial;
use crate::univariate;

/// Values of `y` that share one product of matrices.
const BATCH: usize = 64;

/// The primitive part of the gcd, given its degree in `x` and a bound on that in `y`. `None` if the
/// degree in `x` is lower, or the field has too few good values.
pub(crate) fn gcd<F: FiniteField>(
    field: &F,
    pair: [&Image<F::Elem>; 2],
    [degree, bound]: [usize; 2],
    context: &Context,
    random: &mut Random,
) -> Result<Option<Image<F::Elem>>> {
    let leading = pair.map(|f| f.leading(field));
    let scale = univariate::gcd(field, &leading[0], &leading[1], context)?;
    let spans = [0, 1].map(|side| pair[side].height() - leading[side].len());
    let count = scale.len() + bound.min(spans[0]).min(spans[1]);
    let mut values = Image::zero(field, count, degree + 1, context)?;
    let (mut points, mut seen) = (Vec::with_capacity(count), FxHashSet::default());
    let mut draws = 4 * count + 16;
    while points.len() < count {
        let mut batch = Vec::new();
        while batch.len() < BATCH.min(count - points.len()) {
            let Some(left) = draws.checked_sub(1) else { return Ok(None) };
            draws = left;
            batch.extend(Some(field.random(random)).filter(|point| seen.insert(point.clone())));
        }
        let images = pair.map(|f| {
            let powers: Vec<_> = batch.iter().flat_map(|a| field.powers(a, f.height())).collect();
            let mut cells = field.zeros(batch.len() * f.width);
            field.mul_matrices(&mut cells, &powers, &f.cells, batch.len(), f.height(), f.width);
            Image { width: f.width, cells }
        });
        let work = 4 * (batch.len() * pair[0].width * pair[1].width) as u64;
        let gcds = context.map(batch.len(), work, |index| {
            context.poll()?;
            let [a, b] = images.each_ref().map(|image| {
                let mut row = image.row(index).to_vec();
                univariate::trim(field, &mut row);
                row
            });
            let weight = univariate::evaluate(field, &scale, &batch[index]);
            if field.is_zero(&weight) {
                return Ok(None);
            }
            let mut gcd = univariate::gcd(field, &a, &b, context)?;
            field.scale(&mut gcd, &weight);
            Ok(Some(gcd))
        })?;
        for (point, gcd) in batch.into_iter().zip(gcds) {
            match gcd {
                Some(gcd) if gcd.len() <= degree => return Ok(None),
                Some(gcd) if gcd.len() == degree + 1 => {
                    values.row_mut(points.len()).clone_from_slice(&gcd);
                    points.push(point);
                }
                _ => {}
            }
        }
    }
    let mut multiple = interpolate(field, &points, &values, context)?;
    multiple.trim(field);
    multiple.primitive(field, &scale, context).map(Some)
}

/// Lagrange's formula: row `k` of the result has the coefficients of `y^k`.
fn interpolate<F: FiniteField>(
    field: &F,
    points: &[F::Elem],
    values: &Image<F::Elem>,
    context: &Context,
) -> Result<Image<F::Elem>> {
    let (count, vanishing) = (points.len(), vanishing_polynomial(field, points, context)?);
    // Column `j` is the vanishing polynomial without point `j`; `scales` ends as its value there.
    let mut basis = Image { width: count, cells: context.filled(count * count, field.one())? };
    let mut scales = vec![field.one(); count];
    for k in (1..count).rev() {
        context.poll()?;
        let mut row = basis.row(k).to_vec();
        field.mul_each(&mut row, points);
        basis.row_mut(k - 1).fill(vanishing[k].clone());
        field.add_each(basis.row_mut(k - 1), &row);
        field.mul_each(&mut scales, points);
        field.add_each(&mut scales, basis.row(k - 1));
    }
    field.invert_each(&mut scales);
    basis.cells.chunks_exact_mut(count).for_each(|row| field.mul_each(row, &scales));
    let mut result = Image::zero(field, count, values.width, context)?;
    for (out, rows) in
        result.cells.chunks_mut(BATCH * values.width).zip(basis.cells.chunks(BATCH * count))
    {
        context.poll()?;
        field.mul_matrices(out, rows, &values.cells, rows.len() / count, count, values.width);
    }
    Ok(result)
}
