//! Natural numbers as slices of words, the least significant first.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};
use smallvec::SmallVec;

use super::Int;

/// Four words stay off the heap: a 256-bit residue, or an element of GF(p^4).
pub(crate) type Limbs = SmallVec<[u64; 4]>;

/// The absolute value, with no leading zero limb.
pub(crate) fn of(value: &Int) -> Limbs {
    match value {
        Int::Small(0) => Limbs::new(),
        Int::Small(a) => Limbs::from_slice(&[a.unsigned_abs()]),
        Int::Big(a) if a.iter_u64_digits().len() <= 4 => a.iter_u64_digits().collect(),
        // A plain vector is filled by one copy.
        Int::Big(a) => Limbs::from_vec(a.magnitude().to_u64_digits()),
    }
}

pub(crate) fn to_big(limbs: &[u64]) -> BigUint {
    let mut halves: SmallVec<[u32; 64]> = smallvec::smallvec![0; 2 * limbs.len()];
    for (pair, &limb) in halves.as_chunks_mut().0.iter_mut().zip(limbs) {
        *pair = [limb as u32, (limb >> 32) as u32];
    }
    BigUint::from_slice(&halves)
}

pub(crate) fn to_int(limbs: &[u64]) -> Int {
    to_signed(false, limbs)
}

#[inline]
pub(crate) fn to_signed(negative: bool, limbs: &[u64]) -> Int {
    match limbs {
        [] => Int::ZERO,
        [word] => (if negative { -1 } else { 1 } * i128::from(*word)).into(),
        _ => BigInt::from_biguint(if negative { Sign::Minus } else { Sign::Plus }, to_big(limbs))
            .into(),
    }
}

pub(crate) fn trim(limbs: &mut Limbs) {
    while limbs.last() == Some(&0) {
        limbs.pop();
    }
}

pub(crate) fn bits(limbs: &[u64]) -> u64 {
    let top = limbs.iter().rposition(|&limb| limb != 0);
    top.map_or(0, |top| 64 * (top as u64 + 1) - u64::from(limbs[top].leading_zeros()))
}

/// Orders numbers that have equal lengths or no leading zero limb.
pub(crate) fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// The 64 bits from position `shift` upward.
#[inline]
pub(crate) fn word_at(limbs: &[u64], shift: u64) -> u64 {
    let limb = |offset| u128::from(limbs.get((shift / 64) as usize + offset).copied().unwrap_or(0));
    ((limb(1) << 64 | limb(0)) >> (shift % 64)) as u64
}
