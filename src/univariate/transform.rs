//! Number-theoretic transforms on the elements of a finite field.
//!
//! An [`Ntt`] takes and gives words. Over GF(p^k) each coordinate has a transform of its own or,
//! once their `k^2` products cost too much, all go in one sequence by Kronecker's substitution.
//! Cost: that of the `Ntt`, and one reduction for each coefficient of a product.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use crate::arith::ntt::{Ntt, Spectrum};
use crate::control::{Context, Result};
use crate::field::{Field, FiniteField, Ring, Transformable, WordPrime};

/// From this degree one long transform is less work than `k^2` products of short ones.
const KRONECKER_DEGREE: usize = 22;
/// What a cell of two transforms costs, in vector multiplications.
const CELL_WORK: u64 = 30;

/// The transforms of a polynomial: one, or one for each coordinate.
pub(crate) type Spectra = SmallVec<[Spectrum; 1]>;

pub(crate) struct Transform<'a, F: FiniteField> {
    field: &'a F,
    ntt: Ntt,
    context: &'a Context,
    /// Over an extension: its prime field, and the generator's powers below `2k - 1` in rows or, if
    /// the coordinates are apart, in columns.
    extension: Option<(WordPrime, Vec<u64>)>,
}

/// The operand length from which a transform with ready tables is the quickest product.
#[inline]
pub(crate) fn least_len<F: FiniteField>(field: &F) -> Option<usize> {
    if let Some(prime) = field.transformable() {
        return Some(prime.least_len());
    }
    // Characteristic 2 has its carry-less products.
    let (k, p) = (field.degree(), field.characteristic().to_u64().filter(|&p| p > 2)?);
    // Measured. The schoolbook gains from tables, and from packing very short coordinates.
    let packed = p < 256 && (p - 1).pow(2) * (k as u64) < 1 << 14;
    Some(match (packed, k) {
        _ if size_of::<F::Elem>() <= 8 => 17 * k,
        (true, ..KRONECKER_DEGREE) => 64,
        (true, _) | (false, ..=4) => 40,
        (false, ..=8) => 24,
        (false, ..KRONECKER_DEGREE) => 17,
        (false, _) => 5,
    })
}

/// How far apart the coefficients lie in a transform.
fn stride<F: FiniteField>(field: &F) -> usize {
    if field.degree() < KRONECKER_DEGREE { 1 } else { (2 * field.degree() - 1).next_power_of_two() }
}

/// The least size of a transform that holds `len` coefficients.
pub(crate) fn size_for<F: FiniteField>(field: &F, len: usize) -> usize {
    Ntt::size_for(len * stride(field)) / stride(field)
}

impl<'a, F: FiniteField> Transform<'a, F> {
    /// For transforms up to this size, over a field that has a [`least_len`].
    pub fn new(field: &'a F, size: usize, context: &'a Context) -> Result<Self> {
        Self::for_sums(field, size, 2 * size, context)
    }

    /// The same where a coefficient is a sum of up to `terms` products, rather than of two products
    /// of polynomials.
    pub fn for_sums(field: &'a F, size: usize, terms: usize, context: &'a Context) -> Result<Self> {
        if let Some(prime) = field.transformable() {
            let ntt = prime.tables(size, terms, context)?;
            return Ok(Self { field, ntt, context, extension: None });
        }
        let prime = WordPrime::new(field.characteristic().to_u64().expect("it is a word"));
        let k = field.degree();
        context.check_memory(k * (k + 4 * size), 16)?;
        let tail: Vec<_> = field.modulus().iter().map(|c| prime.neg(&prime.integer(c))).collect();
        let mut powers = vec![0; (2 * k - 1) * k];
        (0..k).for_each(|i| powers[i * k + i] = 1);
        for start in (k * k..powers.len()).step_by(k) {
            let top = powers[start - 1];
            powers.copy_within(start - k..start - 1, start + 1);
            prime.add_scaled(&mut powers[start..start + k], &top, &tail);
        }
        if stride(field) == 1 {
            powers = transposed(&powers, k);
        }
        let ntt = prime.tables(size * stride(field), terms * k, context)?;
        Ok(Self { field, ntt, context, extension: Some((prime, powers)) })
    }

    pub fn spectrum_bytes(&self, size: usize) -> usize {
        self.ntt.spectrum_bytes(size * stride(self.field).max(self.field.degree()))
    }

    /// As [`Ntt::forward`].
    pub fn forward(&self, a: &[F::Elem], size: usize) -> Result<Spectra> {
        let Self { field, ntt, context, .. } = self;
        if let Some(prime) = field.transformable() {
            return Ok(smallvec![ntt.forward(&prime.words(a), size, context)?]);
        }
        let (words, k, stride) = (field.to_words(a), field.degree(), stride(*field));
        if stride == 1 {
            let planes = transposed(&words, k);
            return (0..k)
                .map(|j| ntt.forward(&planes[j * a.len()..][..a.len()], size, context))
                .collect();
        }
        let mut spread = vec![0; a.len() * stride];
        let pairs = spread.chunks_exact_mut(stride).zip(words.chunks_exact(k));
        pairs.for_each(|(slot, c)| slot[..k].copy_from_slice(c));
        Ok(smallvec![ntt.forward(&spread, size * stride, context)?])
    }

    /// As [`Ntt::products`].
    pub fn products(
        &self,
        terms: &[[&Spectra; 2]],
        size: usize,
        range: Range<usize>,
    ) -> Result<Vec<F::Elem>> {
        let (Self { field, ntt, context, .. }, stride) = (self, stride(self.field));
        // Coordinate `t` of the unreduced product, or all in one.
        let coordinate = |t: usize| {
            let mut pairs = SmallVec::<[[&Spectrum; 2]; 8]>::new();
            for [a, b] in terms {
                let indices = (t + 1).saturating_sub(b.len())..a.len().min(t + 1);
                pairs.extend(indices.map(|i| [&a[i], &b[t - i]]));
            }
            ntt.products(&pairs, size * stride, range.start * stride..range.end * stride, context)
        };
        let (mut long, k) = (coordinate(0)?, field.degree());
        let Some((prime, powers)) = &self.extension else {
            return Ok(field.transformable().expect("it is a prime field").elements(long));
        };
        let mut words = vec![0; range.len() * k];
        if stride == 1 {
            (1..2 * k - 1).try_for_each(|t| coordinate(t).map(|plane| long.extend(plane)))?;
            prime.mul_matrices(&mut words, powers, &long, k, 2 * k - 1, range.len());
            return Ok(field.with_words(&transposed(&words, range.len())));
        }
        for (words, long) in words.chunks_mut(16 * k).zip(long.chunks(16 * stride)) {
            context.poll()?;
            let high: Vec<_> = long.chunks(stride).map(|c| &c[k..2 * k - 1]).collect();
            prime.mul_matrices(words, &high.concat(), &powers[k * k..], high.len(), k - 1, k);
            words
                .chunks_mut(k)
                .zip(long.chunks(stride))
                .for_each(|(c, low)| prime.add_each(c, low));
        }
        Ok(field.with_words(&words))
    }

    /// The coefficients in `range` of `a * b` modulo `x^size - 1`; of `a^2` if there is no `b`.
    pub fn mul(
        &self,
        a: &[F::Elem],
        b: Option<&[F::Elem]>,
        size: usize,
        range: Range<usize>,
    ) -> Result<Vec<F::Elem>> {
        let work = CELL_WORK * self.spectrum_bytes(size) as u64 / 8;
        if let Some(b) = b.filter(|_| self.context.threads_for(work) > 1) {
            let pair = self.context.map(2, work, |side| self.forward([a, b][side], size))?;
            return self.products(&[[&pair[0], &pair[1]]], size, range);
        }
        let (a, b) = (self.forward(a, size)?, b.map(|b| self.forward(b, size)).transpose()?);
        self.products(&[[&a, b.as_ref().unwrap_or(&a)]], size, range)
    }
}

pub(super) fn transposed(matrix: &[u64], columns: usize) -> Vec<u64> {
    let mut transposed = Vec::with_capacity(matrix.len());
    (0..columns).for_each(|j| transposed.extend(matrix.chunks_exact(columns).map(|row| row[j])));
    transposed
}

/// `a` modulo `x^size - 1`, for a length of at most twice `size`.
pub(super) fn wrap<F: Field>(field: &F, mut a: Vec<F::Elem>, size: usize) -> Vec<F::Elem> {
    if let Some((low, high)) = a.split_at_mut_checked(size) {
        field.add_each(low, high);
    }
    a.truncate(size);
    a
}
