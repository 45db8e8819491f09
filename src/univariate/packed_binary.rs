//! Products over a small GF(2^k), as one product over GF(2) with `2k - 1` bits for a coefficient.
//!
//! Cost: `(64 / (2k - 1))^2` times fewer carry-less products than with a word for each.

use std::ops::Range;

use super::bits::add_product;
use crate::arith::{Int, limbs};
use crate::control::{Context, Result};
use crate::field::FiniteField;

/// Up to this degree a word holds two coefficients.
const MOST_DEGREE: usize = 16;

/// Whether a product of `len` coefficients repays packing them.
#[inline]
pub(super) fn suits<F: FiniteField>(field: &F, len: usize) -> bool {
    let k = field.degree();
    (2..=MOST_DEGREE).contains(&k) && len >= 16 + k && field.characteristic() == Int::from(2)
}

/// The coefficients in `range` of `a * b`.
pub(super) fn mul_range<F: FiniteField>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    range: Range<usize>,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let (k, slot) = (field.degree(), 2 * field.degree() - 1);
    let [a, b] = [a, b].map(|a| {
        let mut words = vec![0; (a.len() * slot).div_ceil(64) + 1];
        for (bit, c) in (0..).step_by(slot).zip(a) {
            let shifted = u128::from(field.index(c).expect("the field is small")) << (bit % 64);
            words[bit / 64] |= shifted as u64;
            words[bit / 64 + 1] |= (shifted >> 64) as u64;
        }
        words.pop();
        words
    });
    // The first word of a partial product is not exact.
    let start = (range.start * slot / 64).saturating_sub(1).min(a.len() + b.len());
    let mut product = vec![0; (range.end * slot).div_ceil(64) - start];
    add_product(&mut product, &a, &b, start, context)?;
    let part = |skip: usize, bits: usize| -> Vec<_> {
        let word = |i| limbs::word_at(&product, (i * slot + skip - 64 * start) as u64);
        range.clone().map(|i| field.nth(word(i) % (1 << bits))).collect()
    };
    let (mut low, overflow) = (part(0, k), field.mul(&field.nth(1 << (k - 1)), &field.nth(2)));
    field.add_scaled(&mut low, &overflow, &part(k, k - 1));
    Ok(low)
}
