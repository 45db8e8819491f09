//! GF(p) for a prime below 2^64. An element is its residue in `0..p`.
//!
//! The field traits name this type, so its implementations of them stand apart.

mod operations;

use crate::arith::Modulus;
use crate::arith::kernel::{Kernel, Slices};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WordPrime {
    modulus: Modulus,
    kernel: Kernel,
    slices: Slices,
}

impl WordPrime {
    /// The caller knows that `p` is prime.
    pub fn new(p: u64) -> Self {
        let (modulus, kernel) = (Modulus::new(p), Kernel::best());
        Self { modulus, kernel, slices: Slices::of_prime(&modulus, kernel) }
    }

    /// This field on `kernel`, or on the best one available if that is lower.
    #[cfg(any(test, feature = "bench-internals"))]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        let kernel = kernel.min(Kernel::best());
        Self { kernel, slices: Slices::of_prime(&self.modulus, kernel), ..self }
    }

    /// A kernel that this CPU can run.
    #[inline]
    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    #[inline]
    pub fn modulus(&self) -> &Modulus {
        &self.modulus
    }
}
