//! A step of Euclid's algorithm in one pass, with one reduction for three products.

use super::arithmetic::{Arithmetic, FieldLoop, Vector};
use super::lanes::Lanes;

/// `a[i] = u * a[i] + v * b[i + 1] + w * b[i]`.
pub(super) struct Elimination<'a> {
    a: &'a mut [u64],
    weights: [u64; 3],
    b: &'a [u64],
}

impl<'a> Elimination<'a> {
    pub fn new(a: &'a mut [u64], weights: [u64; 3], b: &'a [u64]) -> Self {
        assert!(a.len() < b.len());
        Self { a, weights, b }
    }

    /// # Safety
    /// `count` is in `1..=COUNT`, and `start + count` is within `a`.
    #[inline(always)]
    unsafe fn step<A: Arithmetic>(
        &mut self,
        field: A,
        [u, v, w]: [Vector<A>; 3],
        start: usize,
        count: usize,
    ) {
        let lanes = field.lanes();
        let mask = if count < A::Lanes::COUNT { Some(lanes.mask(count)) } else { None };
        // SAFETY: the caller vouches for the range, and `b` is longer than `a`.
        unsafe {
            let (a, b) = (self.a.as_mut_ptr().add(start), self.b.as_ptr().add(start));
            let (own, above, level) =
                (lanes.load(a, mask), lanes.load(b.add(1), mask), lanes.load(b, mask));
            lanes.store(a, field.three_products([[u, own], [v, above], [w, level]]), count);
        }
    }
}

impl FieldLoop for Elimination<'_> {
    #[inline(always)]
    fn run<A: Arithmetic>(mut self, field: A) {
        let (lanes, len, width, [u, v, w]) =
            (field.lanes(), self.a.len(), A::Lanes::COUNT, self.weights);
        let weights = [lanes.splat(u), lanes.splat(v), lanes.splat(w)];
        // From the top, because the next step's weights wait for those coefficients.
        // SAFETY: each step ends within `len`.
        unsafe {
            if len % width != 0 {
                self.step(field, weights, len - len % width, len % width);
            }
            for i in (0..len / width).rev() {
                self.step(field, weights, i * width, width);
            }
        }
    }
}
