//! Natural numbers as slices of words, the least significant first.

use std::cmp::Ordering;

use dashu_int::UBig;
use smallvec::SmallVec;

use super::kernel::carries;
use crate::control::meter;

/// Four words stay off the heap: a 256-bit residue, or an element of GF(p^4).
pub(crate) type Limbs = SmallVec<[u64; 4]>;
/// A number that is changed in place. Beyond this length, an allocation hardly counts.
pub(super) type Scratch = SmallVec<[u64; 12]>;

/// Up to this many limbs in the shorter operand, our loops beat a copy to dashu-int and back.
pub(super) const SCHOOLBOOK: usize = 10;

pub(crate) fn trim(limbs: &mut Limbs) {
    limbs.truncate(trimmed(limbs).len());
}

#[inline]
pub(super) fn trimmed(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}

#[inline]
pub(crate) fn bits(limbs: &[u64]) -> u64 {
    let limbs = trimmed(limbs);
    limbs.last().map_or(0, |top| 64 * limbs.len() as u64 - u64::from(top.leading_zeros()))
}

/// Orders numbers that have equal lengths or no leading zero limb.
#[inline]
pub(crate) fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// The 64 bits from position `shift` upward.
#[inline]
pub(crate) fn word_at(limbs: &[u64], shift: u64) -> u64 {
    let limb = |offset| u128::from(limbs.get((shift / 64) as usize + offset).copied().unwrap_or(0));
    ((limb(1) << 64 | limb(0)) >> (shift % 64)) as u64
}

/// `a += b`, modulo the length of `a`, which is not the shorter.
#[inline]
pub(super) fn add_assign(a: &mut [u64], b: &[u64]) {
    ripple(a, b, carries::add);
}

/// `a -= b`, likewise.
#[inline]
pub(super) fn sub_assign(a: &mut [u64], b: &[u64]) {
    ripple(a, b, carries::sub);
}

#[inline(always)]
fn ripple(a: &mut [u64], b: &[u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) {
    let (low, high) = a.split_at_mut(b.len());
    // Within a block the carry stays in the flag.
    let ((blocks, rest), (others, last)) = (low.as_chunks_mut::<4>(), b.as_chunks::<4>());
    let mut carry = false;
    for (block, other) in blocks.iter_mut().zip(others) {
        (0..4).for_each(|i| (block[i], carry) = step(block[i], other[i], carry));
    }
    rest.iter_mut().zip(last).for_each(|(a, &b)| (*a, carry) = step(*a, b, carry));
    for limb in high {
        if !carry {
            break;
        }
        (*limb, carry) = step(*limb, 0, true);
    }
}

/// Sets `sum`, which has one limb more than `a`, to `a + b`. `b` is not the longer.
#[inline]
pub(super) fn add(sum: &mut [u64], a: &[u64], b: &[u64]) {
    combine(sum, a, b, carries::add);
}

/// Likewise for `a - b`, which is not negative.
#[inline]
pub(super) fn sub(difference: &mut [u64], a: &[u64], b: &[u64]) {
    combine(difference, a, b, carries::sub);
}

#[inline(always)]
fn combine(out: &mut [u64], a: &[u64], b: &[u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) {
    let (whole, mut carry) = (b.len() / 4 * 4, false);
    let blocks = a.as_chunks::<4>().0.iter().zip(b.as_chunks::<4>().0);
    for (out, (a, b)) in out.as_chunks_mut::<4>().0.iter_mut().zip(blocks) {
        (0..4).for_each(|i| (out[i], carry) = step(a[i], b[i], carry));
    }
    for i in whole..a.len() {
        (out[i], carry) = step(a[i], b.get(i).copied().unwrap_or(0), carry);
    }
    out[a.len()] = carry.into();
}

/// The two's complement.
#[inline]
pub(crate) fn negate(number: &mut [u64]) {
    let mut carry = true;
    number.iter_mut().for_each(|limb| (*limb, carry) = (!*limb).overflowing_add(carry.into()));
}

/// `sum += a * b` by the schoolbook, for a `sum` that holds the result.
#[inline]
pub(super) fn add_rows(sum: &mut [u64], a: &[u64], b: &[u64]) {
    let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    for (i, &a) in a.iter().enumerate() {
        let (row, above) = sum[i..].split_at_mut(b.len());
        let mut carry = 0;
        for (limb, &b) in row.iter_mut().zip(b) {
            let total = u128::from(a) * u128::from(b) + u128::from(*limb) + u128::from(carry);
            (*limb, carry) = (total as u64, (total >> 64) as u64);
        }
        for limb in above {
            let overflow;
            (*limb, overflow) = limb.overflowing_add(carry);
            if !overflow {
                break;
            }
            carry = 1;
        }
    }
}

/// `a * b`, unless [`add_rows`] is quicker.
#[inline]
pub(super) fn long_product(a: &[u64], b: &[u64]) -> Option<UBig> {
    announce(a, b);
    (a.len().min(b.len()) > SCHOOLBOOK).then(|| match std::ptr::eq(a, b) {
        true => UBig::from_words(a).sqr(),
        false => UBig::from_words(a) * UBig::from_words(b),
    })
}

/// Lets the job stop before a product, a quotient or a gcd of these numbers.
#[inline]
pub(super) fn announce(a: &[u64], b: &[u64]) {
    if a.len() + b.len() > 2 * SCHOOLBOOK {
        // A long operation works in about eight times the room of its operands.
        meter::claim(a.len() + b.len(), 64);
        meter::spend(a.len() * b.len());
    }
}
