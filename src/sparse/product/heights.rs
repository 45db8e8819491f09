//! How long the coefficients of a product over Z can be.

use crate::arith::Int;

/// The bits of the longest coefficient.
pub(crate) fn height(coefficients: &[Int]) -> u64 {
    let (mut short, mut long) = (0, 0);
    for c in coefficients {
        match c.to_i128() {
            Some(c) => short |= c.unsigned_abs(),
            None => long = c.bits().max(long),
        }
    }
    long.max(u64::from(128 - short.leading_zeros()))
}

/// The bits of the coefficients of both sides, and a bound on those of the product.
#[derive(Clone, Copy)]
pub(super) struct Heights {
    pub sides: [u64; 2],
    pub product: u64,
}

impl Heights {
    pub fn of(coefficients: [&[Int]; 2]) -> Self {
        let sides = coefficients.map(height);
        let carries = coefficients[0].len().next_power_of_two().ilog2();
        Self { sides, product: sides[0] + sides[1] + u64::from(carries) }
    }
}
