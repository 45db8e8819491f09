//! Polynomials over GF(2) as bits: products, and remainders modulo one of degree up to 64.
//!
//! A remainder takes two more products, by Barrett's method, which is exact for polynomials.

use super::cpu::Kernel;

/// Multiplies without carries, by PCLMULQDQ or PMULL if the CPU has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Carryless {
    kernel: Kernel,
}

/// Returns `$call` from the enclosing function if `$this` may use such an instruction.
macro_rules! try_hardware {
    ($this:expr, $call:expr) => {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if $this.kernel != Kernel::Portable {
            // SAFETY: `Carryless::new` keeps only a kernel that the CPU has.
            return unsafe { $call };
        }
    };
}

impl Carryless {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel: kernel.min(Kernel::best()) }
    }

    /// A kernel that this CPU can run.
    pub fn kernel(self) -> Kernel {
        self.kernel
    }

    #[inline]
    pub fn product(self, a: u64, b: u64) -> u128 {
        try_hardware!(self, hardware::product(a, b));
        portable_product(a, b)
    }

    /// `sum += a * b`, where `sum` is at least as long as both together.
    #[inline]
    pub fn add_product(self, sum: &mut [u64], a: &[u64], b: &[u64]) {
        try_hardware!(self, hardware::add_product(sum, a, b));
        add_long_product(sum, a, b, portable_product);
    }
}

fn portable_product(a: u64, b: u64) -> u128 {
    let mut multiples = [0u128; 16];
    for i in 1..16 {
        multiples[i] = multiples[i / 2] << 1 ^ (u128::from(a) * (i as u128 & 1));
    }
    let digits = 16 - b.leading_zeros() / 4;
    (0..digits).rev().fold(0, |sum, i| sum << 4 ^ multiples[(b >> (4 * i) & 15) as usize])
}

#[inline(always)]
fn add_long_product(sum: &mut [u64], a: &[u64], b: &[u64], product: impl Fn(u64, u64) -> u128) {
    for (i, &a) in a.iter().enumerate() {
        let mut carry = 0;
        for (sum, &b) in sum[i..].iter_mut().zip(b) {
            let product = product(a, b);
            *sum ^= product as u64 ^ carry;
            carry = (product >> 64) as u64;
        }
        sum[i + b.len()] ^= carry;
    }
}

/// A monic polynomial of degree 1 to 64, stored times the power of x that makes its degree 64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BinaryModulus {
    pub(super) shift: u32,
    /// The shifted modulus, and `x^128` divided by it, each without its `x^64`.
    pub(super) tail: u64,
    pub(super) reciprocal: u64,
    multiplier: Carryless,
}

impl BinaryModulus {
    pub fn new(bits: u128, kernel: Kernel) -> Self {
        let shift = 64 - bits.ilog2();
        let tail = (bits << shift) as u64;
        let (mut rest, mut reciprocal) = (tail, 0);
        for _ in 0..64 {
            reciprocal = reciprocal << 1 | rest >> 63;
            rest = rest << 1 ^ (tail * (rest >> 63));
        }
        Self { shift, tail, reciprocal, multiplier: Carryless::new(kernel) }
    }

    pub fn degree(&self) -> u32 {
        64 - self.shift
    }

    pub fn bits(&self) -> u128 {
        (1 << 64 | u128::from(self.tail)) >> self.shift
    }

    #[inline]
    pub fn multiplier(&self) -> Carryless {
        self.multiplier
    }

    /// The remainder of a `value` whose degree is below 64 plus that of the modulus.
    #[inline]
    pub fn reduce(&self, value: u128) -> u64 {
        let value = value << (self.shift % 64);
        try_hardware!(self.multiplier, hardware::reduce(self, value));
        let high = (value >> 64) as u64;
        let quotient = high ^ (portable_product(self.reciprocal, high) >> 64) as u64;
        (value ^ portable_product(self.tail, quotient)) as u64 >> self.shift
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        try_hardware!(self.multiplier, hardware::mul(self, a, b));
        self.reduce(portable_product(a, b))
    }

    /// The inverse of `a`, if it is coprime to the modulus.
    pub fn inv(&self, a: u64) -> Option<u64> {
        if a <= 1 {
            return (a == 1).then_some(1);
        }
        // The first step is apart because the modulus may not fit a word.
        let shift = self.degree() - a.ilog2();
        let (mut r0, mut s0) = (self.bits() as u64 ^ a << shift, 1u64 << shift);
        let (mut r1, mut s1) = (a, 1);
        while r0 > 1 {
            (r0, s0, r1, s1) =
                std::hint::select_unpredictable(r0 < r1, (r1, s1, r0, s0), (r0, s0, r1, s1));
            let shift = r1.leading_zeros() - r0.leading_zeros();
            (r0, s0) = (r0 ^ r1 << shift, s0 ^ s1 << shift);
        }
        (r0 == 1).then_some(s0)
    }
}

#[cfg(target_arch = "x86_64")]
mod hardware {
    use std::arch::x86_64::*;

    use super::BinaryModulus;

    #[inline]
    #[target_feature(enable = "pclmulqdq")]
    fn multiply(a: u64, b: u64) -> __m128i {
        _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64))
    }

    #[inline]
    #[target_feature(enable = "pclmulqdq")]
    fn remainder(modulus: &BinaryModulus, shifted: __m128i) -> u64 {
        let constants = _mm_set_epi64x(modulus.reciprocal as i64, modulus.tail as i64);
        let quotient = _mm_xor_si128(shifted, _mm_clmulepi64_si128::<0x11>(shifted, constants));
        let rest = _mm_xor_si128(shifted, _mm_clmulepi64_si128::<0x01>(quotient, constants));
        _mm_cvtsi128_si64(rest) as u64 >> modulus.shift
    }

    #[inline]
    #[target_feature(enable = "pclmulqdq")]
    pub fn product(a: u64, b: u64) -> u128 {
        let product = multiply(a, b);
        let halves = [product, _mm_srli_si128::<8>(product)];
        let [low, high] = halves.map(|half| u128::from(_mm_cvtsi128_si64(half) as u64));
        high << 64 | low
    }

    #[target_feature(enable = "pclmulqdq")]
    pub fn add_product(sum: &mut [u64], a: &[u64], b: &[u64]) {
        super::add_long_product(sum, a, b, |a, b| product(a, b));
    }

    #[target_feature(enable = "pclmulqdq")]
    pub fn reduce(modulus: &BinaryModulus, shifted: u128) -> u64 {
        remainder(modulus, _mm_set_epi64x((shifted >> 64) as i64, shifted as i64))
    }

    #[target_feature(enable = "pclmulqdq")]
    pub fn mul(modulus: &BinaryModulus, a: u64, b: u64) -> u64 {
        remainder(modulus, multiply(a << modulus.shift, b))
    }
}

#[cfg(target_arch = "aarch64")]
mod hardware {
    use std::arch::aarch64::vmull_p64;

    use super::BinaryModulus;

    #[inline]
    #[target_feature(enable = "neon,aes")]
    pub fn product(a: u64, b: u64) -> u128 {
        vmull_p64(a, b)
    }

    #[target_feature(enable = "neon,aes")]
    pub fn add_product(sum: &mut [u64], a: &[u64], b: &[u64]) {
        super::add_long_product(sum, a, b, |a, b| product(a, b));
    }

    #[inline]
    #[target_feature(enable = "neon,aes")]
    pub fn reduce(modulus: &BinaryModulus, shifted: u128) -> u64 {
        let quotient = (shifted ^ product((shifted >> 64) as u64, modulus.reciprocal)) >> 64;
        (shifted ^ product(quotient as u64, modulus.tail)) as u64 >> modulus.shift
    }

    #[target_feature(enable = "neon,aes")]
    pub fn mul(modulus: &BinaryModulus, a: u64, b: u64) -> u64 {
        reduce(modulus, product(a << modulus.shift, b))
    }
}
