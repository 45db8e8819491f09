//! Polynomials over GF(2), 64 coefficients to a word.

use std::mem::swap;

use crate::arith::convolve::{add_carryless_product, has_wide_carryless};
use crate::arith::kernel::Kernel;
use crate::arith::{Int, limbs};
use crate::control::{Context, Result};
use crate::field::FiniteField;

/// Karatsuba's passes repay a saved quarter from about this many words, which is more where several
/// products take one instruction. Tests use less.
fn karatsuba_words() -> usize {
    match Kernel::best() {
        _ if cfg!(test) => 6,
        Kernel::Avx512 => 96,
        kernel if has_wide_carryless(kernel) => 48,
        _ => 28,
    }
}

/// The words have no trailing zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Bits(pub Vec<u64>);

impl Bits {
    pub fn new(mut words: Vec<u64>) -> Self {
        words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |top| top + 1));
        Self(words)
    }

    pub fn pack<F: FiniteField>(field: &F, a: &[F::Elem]) -> Self {
        let word = |bits: &[F::Elem]| {
            bits.iter().rev().fold(0, |w, c| w << 1 | u64::from(!field.is_zero(c)))
        };
        Self::new(a.chunks(64).map(word).collect())
    }

    pub fn unpack<F: FiniteField>(&self, field: &F) -> Vec<F::Elem> {
        let values = [field.zero(), field.one()];
        (0..self.len()).map(|i| values[(self.0[i / 64] >> (i % 64) & 1) as usize].clone()).collect()
    }

    /// One more than the degree.
    pub fn len(&self) -> usize {
        limbs::bits(&self.0) as usize
    }

    /// The product with `x^shift`, for a shift below 64.
    pub fn shifted(&self, shift: usize) -> Self {
        let mut words = vec![0; self.0.len() + 1];
        add_carryless_product(Kernel::best(), &mut words, &[1 << shift], &self.0, 0);
        Self::new(words)
    }

    /// The shift that leaves the leading coefficient alone in its word.
    pub fn alignment(&self) -> usize {
        (self.len() - 1).wrapping_neg() % 64
    }

    pub fn mul(&self, other: &Self, context: &Context) -> Result<Self> {
        let mut words = context.filled(self.0.len() + other.0.len(), 0)?;
        add_product(&mut words, &self.0, &other.0, 0, context)?;
        Ok(Self::new(words))
    }

    /// Long division by the nonzero `divisor`, a word of the quotient at a time.
    pub fn div_rem(&self, divisor: &Self, context: &Context) -> Result<(Self, Self)> {
        if self.len() < divisor.len() {
            return Ok((Self(Vec::new()), self.clone()));
        }
        let shift = divisor.alignment();
        let (mut rest, divisor) = (self.shifted(shift).0, divisor.shifted(shift).0);
        let (n, kernel) = (divisor.len() - 1, Kernel::best());
        // The low word of x^128 over the top 65 bits of the divisor.
        let second = if n == 0 { 0 } else { divisor[n - 1] };
        let (mut reciprocal, mut error) = (0u64, second);
        for _ in 0..64 {
            (reciprocal, error) =
                (reciprocal << 1 | error >> 63, error << 1 ^ (second * (error >> 63)));
        }
        for i in (n..rest.len()).rev() {
            if i % 16 == 15 {
                context.poll()?;
            }
            let mut digit = [0, rest[i]];
            add_carryless_product(kernel, &mut digit, &[rest[i]], &[reciprocal], 0);
            add_carryless_product(kernel, &mut rest[i - n..i], &digit[1..], &divisor[..n], 0);
            rest[i] = digit[1];
        }
        let quotient = rest.split_off(n);
        let rest = (0..n).map(|i| limbs::word_at(&rest, (64 * i + shift) as u64)).collect();
        Ok((Self::new(quotient), Self::new(rest)))
    }

    /// Lehmer's algorithm: the top 128 bits decide a word's worth of Euclid's steps.
    pub fn gcd(self, other: Self, context: &Context) -> Result<Self> {
        let (mut a, mut b) = (self, other);
        loop {
            if a.len() < b.len() {
                swap(&mut a, &mut b);
            }
            if b.0.is_empty() {
                return Ok(a);
            }
            context.poll()?;
            let shift = a.len().saturating_sub(128) as u64;
            let top = |a: &Self| {
                u128::from(limbs::word_at(&a.0, shift + 64)) << 64
                    | u128::from(limbs::word_at(&a.0, shift))
            };
            // Multipliers fit a word while the divisor is within 63 bits of the top.
            let floor = 1 << (a.len().min(128).saturating_sub(64));
            let (mut x, mut y, mut rows) = (top(&a), top(&b), [[1u64, 0], [0, 1]]);
            if y < floor {
                a = a.div_rem(&b, context)?.1;
                continue;
            }
            while y >= floor {
                while let Some(gap) = y.leading_zeros().checked_sub(x.leading_zeros()) {
                    x ^= y << gap;
                    rows[0] = [rows[0][0] ^ rows[1][0] << gap, rows[0][1] ^ rows[1][1] << gap];
                }
                (x, y, rows) = (y, x, [rows[1], rows[0]]);
            }
            [a, b] = rows.map(|[s, t]| {
                let mut words = vec![0; a.0.len()];
                add_carryless_product(Kernel::best(), &mut words, &[s], &a.0, 0);
                add_carryless_product(Kernel::best(), &mut words, &[t], &b.0, 0);
                Self::new(words)
            });
        }
    }
}

pub(super) fn is_gf2<F: FiniteField>(field: &F) -> bool {
    field.degree() == 1 && field.characteristic() == Int::from(2)
}

/// Whether an operation on `len` coefficients repays packing them.
#[inline]
pub(super) fn suits<F: FiniteField>(field: &F, len: usize) -> bool {
    len >= 24 && is_gf2(field)
}

pub(super) fn add(a: &mut [u64], b: &[u64]) {
    a.iter_mut().zip(b).for_each(|(a, b)| *a ^= b);
}

/// Adds to `out` the words of `a * b` from `start` on; the first is exact only if `start` is zero.
/// The recursion is logarithmic in depth.
pub(super) fn add_product(
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
    start: usize,
    context: &Context,
) -> Result<()> {
    let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let whole = start == 0 && out.len() >= a.len() + b.len();
    // The schoolbook skips the unwanted half of a partial product.
    if a.len() < karatsuba_words() * if whole { 1 } else { 4 } {
        add_carryless_product(Kernel::best(), out, a, b, start);
        return Ok(());
    }
    context.poll()?;
    let half = b.len().div_ceil(2);
    if !whole {
        let mut product = vec![0; a.len() + b.len()];
        add_product(&mut product, a, b, 0, context)?;
        add(out, &product[start..]);
        return Ok(());
    }
    if a.len() <= half {
        add_product(out, a, &b[..half], 0, context)?;
        return add_product(&mut out[half..], a, &b[half..], 0, context);
    }
    let ((a0, a1), (b0, b1)) = (a.split_at(half), b.split_at(half));
    for (x, y, shift) in [(a0, b0, 0), (a1, b1, 2 * half)] {
        let mut part = vec![0; x.len() + y.len()];
        add_product(&mut part, x, y, 0, context)?;
        add(&mut out[shift..], &part);
        add(&mut out[half..], &part);
    }
    let (mut x, mut y) = (a0.to_vec(), b0.to_vec());
    add(&mut x, a1);
    add(&mut y, b1);
    add_product(&mut out[half..], &x, &y, 0, context)
}
