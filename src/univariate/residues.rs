//! The ring of polynomials modulo a monic `f` of degree `n`, prepared for many products.
//!
//! A residue has exactly `n` coefficients, so it may end in zeros.

use super::basic::{check_elements, poll_after, poll_step};
use super::divide::reciprocal;
use super::multiply::{mul_range, schoolbook};
use super::transform::Transform;
use super::{rem, tiny};
use crate::arith::ntt::{Ntt, Spectrum};
use crate::arith::{Int, limbs};
use crate::control::{Context, Result};
use crate::field::FiniteField;

/// Measured: up to this degree one pass over a table beats two half products.
const TABLE_DEGREE: usize = 96;

pub(super) struct Residues<'a, F: FiniteField> {
    pub field: &'a F,
    pub context: &'a Context,
    f: Vec<F::Elem>,
    reduction: Reduction<'a, F::Elem>,
    product: Vec<F::Elem>,
    scratch: Vec<F::Elem>,
}

enum Reduction<'a, E> {
    /// The residues of `x^n` to `x^(2n - 1)`.
    Table(Vec<E>),
    /// The reciprocal of `f`.
    Barrett(Vec<E>),
    Transform(Box<Transforms<'a, E>>),
}

struct Transforms<'a, E> {
    transform: Transform<'a, E>,
    /// Holds a product. A remainder is known from its value modulo `x^(size / 2) - 1`.
    size: usize,
    reciprocal: Spectrum,
    negated_modulus: Spectrum,
}

/// The transforms of a residue `b` and of the quotient of `b x^n` by `f`, which halve the cost of a
/// product with `b` (Shoup). Both are linear in `b`.
pub(super) struct Prepared {
    value: Spectrum,
    quotient: Spectrum,
}

impl<'a, F: FiniteField> Residues<'a, F> {
    pub fn new(field: &'a F, f: &[F::Elem], context: &'a Context) -> Result<Self> {
        let n = f.len() - 1;
        // With vector kernels the table wins to its limit; a long prime leaves it sooner.
        let in_lanes = n <= TABLE_DEGREE && field.as_word_prime().is_some();
        let reduction = match field.transformable() {
            Some(prime) if n >= prime.least_len() && !in_lanes => {
                let size = Ntt::size_for(2 * n);
                let transform = Transform::new(prime, size, context)?;
                let reciprocal = transform.forward(&reciprocal(field, f, n, context)?, size)?;
                let negated = wrap(field, f.iter().map(|c| field.neg(c)).collect(), size / 2);
                let negated_modulus = transform.forward(&negated, size / 2)?;
                Reduction::Transform(Box::new(Transforms {
                    transform,
                    size,
                    reciprocal,
                    negated_modulus,
                }))
            }
            _ if n <= TABLE_DEGREE => {
                let first = f[..n].iter().map(|c| field.neg(c)).collect();
                Reduction::Table(shifts(field, first, f, context)?)
            }
            _ => Reduction::Barrett(reciprocal(field, f, n, context)?),
        };
        Ok(Self { field, context, f: f.to_vec(), reduction, product: vec![], scratch: vec![] })
    }

    pub fn degree(&self) -> usize {
        self.f.len() - 1
    }

    pub fn modulus(&self) -> &[F::Elem] {
        &self.f
    }

    /// The residue of any polynomial, which may end in zeros.
    pub fn residue(&self, a: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let mut residue = rem(self.field, a, &self.f, self.context)?;
        residue.resize(self.degree(), self.field.zero());
        Ok(residue)
    }

    /// `a *= b`.
    pub fn mul(&mut self, a: &mut [F::Elem], b: &[F::Elem]) -> Result<()> {
        self.multiply(a, Some(b), false)
    }

    /// Multiplies `a` by `b` or by itself, and then by `x` if `shift` is set.
    pub fn multiply(
        &mut self,
        a: &mut [F::Elem],
        b: Option<&[F::Elem]>,
        shift: bool,
    ) -> Result<()> {
        let (field, context, n) = (self.field, self.context, self.degree());
        poll_after::<F>(4 * n, context)?;
        if let Reduction::Table(table) = &self.reduction {
            self.product.resize(2 * n, field.zero());
            self.product[if shift { 0 } else { 2 * n - 1 }] = field.zero();
            let product = &mut self.product[usize::from(shift)..][..2 * n - 1];
            schoolbook(field, product, a, b.unwrap_or(a), 0, &mut self.scratch, context)?;
            field.combine_rows(a, &self.product[n..], table, n);
            field.add_each(a, &self.product);
            return Ok(());
        }
        if let Some(Transforms { transform, size, reciprocal, negated_modulus }) = self.transforms()
        {
            let mut product = transform.mul(a, b, *size, 0..2 * n)?;
            product.rotate_right(usize::from(shift));
            let top = transform.forward(&product[n..], *size)?;
            let quotient = transform.products(&[[&top, reciprocal]], *size, n - 1..2 * n - 1)?;
            let quotient = transform.forward(&quotient, size / 2)?;
            a.clone_from_slice(&transform.products(
                &[[&quotient, negated_modulus]],
                size / 2,
                0..n,
            )?);
            field.add_each(a, &wrap(field, product, size / 2));
        } else if let Reduction::Barrett(reciprocal) = &self.reduction {
            let mut product = mul_range(field, a, b.unwrap_or(a), 0..2 * n, context)?;
            product.rotate_right(usize::from(shift));
            let quotient = mul_range(field, &product[n..], reciprocal, n - 1..2 * n - 1, context)?;
            a.clone_from_slice(&product[..n]);
            field.sub_each(a, &mul_range(field, &quotient, &self.f, 0..n, context)?);
        }
        Ok(())
    }

    fn transforms(&self) -> Option<&Transforms<'a, F::Elem>> {
        let Reduction::Transform(transforms) = &self.reduction else { return None };
        Some(transforms)
    }

    /// The size of what `prepare` returns.
    pub fn prepared_bytes(&self) -> usize {
        self.transforms().map_or(0, |tables| 2 * tables.transform.spectrum_bytes(tables.size))
    }

    /// Prepares `b` for many products, if this ring multiplies by transforms.
    pub fn prepare(&self, b: &[F::Elem]) -> Result<Option<Prepared>> {
        let Some(Transforms { transform, size, reciprocal, .. }) = self.transforms() else {
            return Ok(None);
        };
        let (n, value) = (b.len(), transform.forward(b, *size)?);
        let quotient = transform.products(&[[&value, reciprocal]], *size, n - 1..2 * n - 1)?;
        Ok(Some(Prepared { quotient: transform.forward(&quotient, *size)?, value }))
    }

    /// `a *= b`, where `b` is the sum of the one or two `parts`, if any were prepared.
    pub fn mul_prepared(
        &mut self,
        a: &mut [F::Elem],
        b: &[F::Elem],
        parts: &[&Prepared],
    ) -> Result<()> {
        let Some(transforms) = self.transforms().filter(|_| !parts.is_empty()) else {
            return self.mul(a, b);
        };
        let (n, Transforms { transform, size, negated_modulus, .. }) = (a.len(), transforms);
        self.context.poll()?;
        let x = transform.forward(a, *size)?;
        let terms: Vec<_> = parts.iter().map(|b| [&x, &b.quotient]).collect();
        let quotient =
            transform.forward(&transform.products(&terms, *size, n..2 * n)?, size / 2)?;
        let terms: Vec<_> =
            parts.iter().map(|b| [&x, &b.value]).chain([[&quotient, negated_modulus]]).collect();
        a.clone_from_slice(&transform.products(&terms, size / 2, 0..n)?);
        Ok(())
    }

    /// `base`, or `x` if there is none, to a positive power.
    pub fn pow(&mut self, base: Option<&[F::Elem]>, exponent: &Int) -> Result<Vec<F::Elem>> {
        let exponent = limbs::of(exponent);
        if let (Some(view), Reduction::Table(table)) = (self.field.as_word_prime(), &self.reduction)
            && let Some(power) =
                tiny::pow(view.field, (view.words)(table), base.map(view.words), &exponent)
        {
            return Ok((view.elements)(power));
        }
        let Some(base) = base else {
            let (degree, bits) = leading_part(&exponent, self.degree());
            let mut power = vec![self.field.zero(); self.degree().max(degree + 1)];
            power[degree] = self.field.one();
            power = self.residue(&power)?;
            for bit in (0..bits).rev() {
                self.multiply(&mut power, None, limbs::word_at(&exponent, bit) & 1 == 1)?;
            }
            return Ok(power);
        };
        by_windows(base.to_vec(), &exponent, |a, b| self.multiply(a, b.map(|b| &b[..]), false))
    }
}

/// The longest leading part of `exponent` that is below `bound`, and how many bits follow it.
pub(super) fn leading_part(exponent: &[u64], bound: usize) -> (usize, u64) {
    let mut bits = limbs::bits(exponent);
    while bits > 0 && limbs::word_at(exponent, bits - 1) < bound as u64 {
        bits -= 1;
    }
    (limbs::word_at(exponent, bits) as usize, bits)
}

/// A positive power by sliding windows. `multiply(a, None)` squares `a`.
#[inline]
pub(super) fn by_windows<T: Clone, E>(
    base: T,
    exponent: &[u64],
    mut multiply: impl FnMut(&mut T, Option<&T>) -> std::result::Result<(), E>,
) -> std::result::Result<T, E> {
    let mut bits = limbs::bits(exponent);
    let width = u64::from(bits.ilog2().saturating_sub(1).clamp(1, 4));
    let mut odd_powers = Vec::with_capacity(1 << (width - 1));
    odd_powers.push(base.clone());
    let mut power = base;
    if width > 1 {
        multiply(&mut power, None)?;
    }
    for i in 1..1 << (width - 1) {
        odd_powers.push(odd_powers[i - 1].clone());
        multiply(&mut odd_powers[i], Some(&power))?;
    }
    let mut started = false;
    while bits > 0 {
        let mut len = width.min(bits);
        let mut window = limbs::word_at(exponent, bits - len) % (1 << len);
        if window >> (len - 1) == 0 {
            (window, len) = (0, 1);
        } else {
            (window, len) =
                (window >> window.trailing_zeros(), len - u64::from(window.trailing_zeros()));
        }
        bits -= len;
        let odd_power = &odd_powers[window as usize / 2];
        if !std::mem::replace(&mut started, true) {
            power = odd_power.clone();
            continue;
        }
        (0..len).try_for_each(|_| multiply(&mut power, None))?;
        if window != 0 {
            multiply(&mut power, Some(odd_power))?;
        }
    }
    Ok(power)
}

/// The matrix of multiplication by the residue `first`: its products with `1, x, .. x^(n - 1)`.
pub(super) fn shifts<F: FiniteField>(
    field: &F,
    first: Vec<F::Elem>,
    f: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let (n, mut rows) = (first.len(), first);
    check_elements(field, n * n, &f[0], context)?;
    rows.reserve_exact(n * n - n);
    for start in (n..n * n).step_by(n) {
        poll_step::<F>(start / n, context)?;
        let top = field.neg(&rows[start - 1]);
        rows.push(field.zero());
        rows.extend_from_within(start - n..start - 1);
        field.add_scaled(&mut rows[start..], &top, f);
    }
    Ok(rows)
}

/// `a` modulo `x^size - 1`, for a length of at most twice `size`.
fn wrap<F: FiniteField>(field: &F, mut a: Vec<F::Elem>, size: usize) -> Vec<F::Elem> {
    if let Some((low, high)) = a.split_at_mut_checked(size) {
        field.add_each(low, high);
    }
    a.truncate(size);
    a
}
