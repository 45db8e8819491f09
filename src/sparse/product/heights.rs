//! How long the coefficients of a product over Z can be.

use crate::arith::{Int, height};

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
