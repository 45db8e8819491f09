//! Sums of products of long integers, as convolutions of 50-bit digits in vector lanes.
//!
//! Each factor is cut into digits once, and carries wait until a sum is complete.

use super::heights::Heights;
use super::kernel::Kernel;
use crate::arith::convolve::add_exact_product;
use crate::arith::{Int, kernel, limbs};
use crate::control::Charge;

const BITS: u64 = 50;
/// The bits of the shorter side that repay the padding of the vectors, up to those at which dashu-int
/// catches up.
const SHORTER_BITS: std::ops::RangeInclusive<u64> = 700..=30_000;

#[derive(Default)]
pub(super) struct Digits;

impl Digits {
    /// Whether they pay, and whether no column can overflow.
    pub fn suit(heights: Heights) -> bool {
        let shorter = heights.sides[0].min(heights.sides[1]);
        let carries = heights.product - heights.sides[0] - heights.sides[1];
        SHORTER_BITS.contains(&shorter)
            && carries <= 16
            && kernel::Kernel::best() != kernel::Kernel::Portable
    }

    pub fn of(c: &Int) -> (bool, Vec<u64>) {
        let size = c.magnitude();
        let digit = |index: u64| limbs::word_at(&size, BITS * index) % (1 << BITS);
        (c.is_negative(), (0..c.bits().div_ceil(BITS)).map(digit).collect())
    }
}

impl Kernel for Digits {
    type Factor = (bool, Vec<u64>);
    /// The columns of the positive products, and of the negative ones.
    type Sum = [(Vec<u128>, Charge); 2];
    type Elem = Int;

    fn doubled(&self, (negative, digits): &Self::Factor) -> Self::Factor {
        let digit = |index: usize| digits.get(index).copied().unwrap_or(0);
        let doubled =
            |i: usize| (digit(i) << 1 | digit(i.wrapping_sub(1)) >> (BITS - 1)) % (1 << BITS);
        (*negative, (0..=digits.len()).map(doubled).collect())
    }

    fn empty_sum(&self) -> Self::Sum {
        Default::default()
    }

    fn add_product(&self, sum: &mut Self::Sum, a: &Self::Factor, b: &Self::Factor) {
        let ((columns, charge), len) =
            (&mut sum[usize::from(a.0 != b.0)], a.1.len() + b.1.len() - 1);
        if columns.len() < len {
            *charge = Charge::new(16 * len.max(columns.capacity()));
            columns.resize(len, 0);
        }
        add_exact_product(kernel::Kernel::best(), &mut columns[..len], &a.1, &b.1);
    }

    fn take(&self, [(plus, _), (minus, _)]: &mut Self::Sum) -> Int {
        let len @ 1.. = plus.len().max(minus.len()) else { return Int::ZERO };
        let mut number = Vec::with_capacity(len + 4);
        // `pending` holds the `filled` bits that make no word yet. Four more digits hold the last carry.
        let (mut carry, mut pending, mut filled) = (0i128, 0u128, 0);
        for index in 0..len + 4 {
            let column = |columns: &[u128]| columns.get(index).map_or(0, |&sum| sum as i128);
            carry += column(plus) - column(minus);
            pending |= (carry as u128 % (1 << BITS)) << filled;
            (carry, filled) = (carry >> BITS, filled + BITS);
            if filled >= 64 {
                number.push(pending as u64);
                (pending, filled) = (pending >> 64, filled - 64);
            }
        }
        plus.clear();
        minus.clear();
        Int::from_complement(&mut number)
    }

    #[inline]
    fn is_zero(&self, a: &Int) -> bool {
        a.is_zero()
    }
}
