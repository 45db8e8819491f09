//! The ring of polynomials modulo a monic `f` of degree `n`, prepared for many products.
//!
//! A residue has exactly `n` coefficients, so it may end in zeros.

use super::basic::{check_elements, poll_after, poll_step};
use super::divide::reciprocal;
use super::long_residues::LongResidues;
use super::multiply::{mul_range, schoolbook};
use super::transform::{Spectra, Transform, least_len, size_for, wrap};
use super::windows::{by_windows, leading_part};
use super::{packed_binary, rem, tiny};
use crate::arith::multimodular::Multimodular;
use crate::arith::{Int, limbs};
use crate::control::{Context, Result};
use crate::field::FiniteField;

/// Measured: up to this degree one pass over a table beats two half products.
const TABLE_DEGREE: usize = 96;
/// Measured: up to this degree, powers come fastest from a matrix of multiplication, which then
/// fits the second-level cache.
const MATRIX_DEGREE: usize = 160;
/// Measured: the multimodular schoolbook beats transforms up to about this degree for each vector that
/// a number takes.
const MULTIMODULAR_DEGREE: usize = 48;
/// What a product by transforms costs for each byte of a residue, from profiles at degree 1,500.
/// Tests use more, and so threads sooner.
const WORK_PER_BYTE: usize = if cfg!(test) { 1000 } else { 12 };

pub(super) struct Residues<'a, F: FiniteField> {
    pub field: &'a F,
    pub context: &'a Context,
    f: Vec<F::Elem>,
    reduction: Reduction<'a, F>,
    product: Vec<F::Elem>,
    scratch: Vec<F::Elem>,
    /// The same ring for other threads, once they have had work.
    copies: Vec<Self>,
}

enum Reduction<'a, F: FiniteField> {
    /// The residues of `x^n` to `x^(2n - 1)`.
    Table(Vec<F::Elem>),
    /// The reciprocal of `f`.
    Barrett(Vec<F::Elem>),
    Transform(Box<Transforms<'a, F>>),
    Long(Box<LongResidues<'a>>),
}

struct Transforms<'a, F: FiniteField> {
    transform: Transform<'a, F>,
    /// Holds a product. A remainder is known from its value modulo `x^(size / 2) - 1`.
    size: usize,
    reciprocal: Spectra,
    negated_modulus: Spectra,
}

/// The transforms of a residue `b` and of the quotient of `b x^n` by `f`, which halve the cost of a
/// product with `b` (Shoup). Both are linear in `b`.
pub(super) struct Prepared {
    value: Spectra,
    quotient: Spectra,
}

impl<'a, F: FiniteField> Residues<'a, F> {
    pub fn new(field: &'a F, f: &[F::Elem], context: &'a Context) -> Result<Self> {
        let n = f.len() - 1;
        // With vector kernels the table wins to its limit; a long prime leaves it sooner.
        let in_lanes = n <= TABLE_DEGREE && field.as_word_prime().is_some();
        let suits = |basis: &&Multimodular| {
            let most = if field.transformable().is_some() {
                MULTIMODULAR_DEGREE * basis.width() - 32
            } else {
                n
            };
            n <= most && n * field.degree() < Multimodular::TERMS
        };
        let reduction = match field.multimodular().filter(suits) {
            Some(basis) => {
                let reciprocal = reciprocal(field, f, n, context)?;
                Reduction::Long(Box::new(LongResidues::new(field, basis, f, &reciprocal, context)?))
            }
            _ if !in_lanes && least_len(field).is_some_and(|len| n >= len) => {
                let size = size_for(field, 2 * n);
                let transform = Transform::new(field, size, context)?;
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
            _ if n <= TABLE_DEGREE && !packed_binary::suits(field, n / 2) => {
                let first = f[..n].iter().map(|c| field.neg(c)).collect();
                Reduction::Table(shifts(field, first, f, context)?)
            }
            _ => Reduction::Barrett(reciprocal(field, f, n, context)?),
        };
        let (product, scratch, copies) = (Vec::new(), Vec::new(), Vec::new());
        Ok(Self { field, context, f: f.to_vec(), reduction, product, scratch, copies })
    }

    /// About how many word multiplications this many products take.
    pub fn work(&self, products: usize) -> u64 {
        (products * self.degree() * WORK_PER_BYTE * self.field.bytes(&self.f[0])) as u64
    }

    /// Runs `task` on each of `items`, which take this much `work` in all, with a thread for each.
    pub fn share<I: Send>(
        &mut self,
        items: &mut [I],
        work: u64,
        task: impl Fn(&mut Self, &mut I) -> Result<()> + Sync,
    ) -> Result<()> {
        if let [item] = items {
            return task(self, item);
        }
        let (context, mut copies) = (self.context, std::mem::take(&mut self.copies));
        while copies.len() + 1 < items.len() {
            copies.push(Self::new(self.field, &self.f, context)?);
        }
        let mut pairs: Vec<_> = std::iter::once(&mut *self).chain(&mut copies).zip(items).collect();
        context.map_mut(&mut pairs, work, |(ring, item)| task(ring, item))?;
        self.copies = copies;
        Ok(())
    }

    pub fn degree(&self) -> usize {
        self.f.len() - 1
    }

    /// Whether a product costs more than two passes over a matrix of this size.
    pub fn prefers_matrices(&self) -> bool {
        match self.reduction {
            Reduction::Long(_) => self.degree() <= 8,
            Reduction::Transform(_) if self.field.as_word_prime().is_none() => false,
            _ if packed_binary::suits(self.field, self.degree() / 3) => false,
            _ => self.degree() <= MATRIX_DEGREE,
        }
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
        if let Reduction::Long(ring) = &mut self.reduction {
            let (mut planes, b) = (ring.enter(field, a), b.map(|b| ring.enter(field, b)));
            ring.multiply(&mut planes, b.as_ref(), shift)?;
            a.swap_with_slice(&mut ring.leave(field, &planes));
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

    fn transforms(&self) -> Option<&Transforms<'a, F>> {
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
        let exponent = exponent.to_limbs();
        if let (Some(view), Reduction::Table(table)) = (self.field.as_word_prime(), &self.reduction)
            && let Some(power) =
                tiny::pow(view.field, (view.words)(table), base.map(view.words), &exponent)
        {
            return Ok((view.elements)(power));
        }
        // A power of `x` starts from the highest one that needs no reduction.
        let (start, bits) = match base {
            Some(base) => (base.to_vec(), None),
            None => {
                let (degree, bits) = leading_part(&exponent, self.degree());
                let mut power = self.field.zeros(self.degree());
                power[degree] = self.field.one();
                (power, Some(bits))
            }
        };
        if let Reduction::Long(ring) = &mut self.reduction {
            let start = ring.enter(self.field, &start);
            let power = raise(start, &exponent, bits, |a, b, shift| ring.multiply(a, b, shift))?;
            return Ok(ring.leave(self.field, &power));
        }
        raise(start, &exponent, bits, |a, b, shift| self.multiply(a, b.map(|b| &b[..]), shift))
    }
}

/// `power` to the `exponent` or, if it is a power of `x`, continued by that many low `bits`.
fn raise<T: Clone>(
    mut power: T,
    exponent: &[u64],
    bits: Option<u64>,
    mut multiply: impl FnMut(&mut T, Option<&T>, bool) -> Result<()>,
) -> Result<T> {
    let Some(bits) = bits else { return by_windows(power, exponent, |a, b| multiply(a, b, false)) };
    for bit in (0..bits).rev() {
        multiply(&mut power, None, limbs::word_at(exponent, bit) & 1 == 1)?;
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
