//! The safe face of the kernels: the slice operations of one field, on the arithmetic that suits
//! it. Each method has the contract of its namesake in the `Field` trait.

use super::lanes::{Arithmetic, Job, Single};
use super::loops::{ADD, ADD_SCALED, Columns, Dots, Each, MUL, Matrices, SCALE, SUB, SmallColumns};
use super::scalar::Prime;
use super::{BinaryModulus, Kernel};
#[cfg(target_arch = "x86_64")]
use super::{
    fma::Floating,
    ifma::{OneDigit, TwoDigits},
    narrow::{BinaryField, SmallPrime},
    x86::{Avx2, Avx512, on_avx2, on_avx512},
};
use crate::arith::Modulus;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slices(Path);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Path {
    ShortPrime(Modulus),
    LongPrime(Modulus),
    Binary(BinaryModulus),
    #[cfg(target_arch = "x86_64")]
    SmallAvx2(SmallPrime),
    #[cfg(target_arch = "x86_64")]
    SmallAvx512(SmallPrime),
    #[cfg(target_arch = "x86_64")]
    Floating(Floating),
    #[cfg(target_arch = "x86_64")]
    OneDigit(OneDigit),
    #[cfg(target_arch = "x86_64")]
    TwoDigits(TwoDigits),
    #[cfg(target_arch = "x86_64")]
    BinaryAvx2(BinaryModulus),
    #[cfg(target_arch = "x86_64")]
    BinaryAvx512(BinaryModulus),
}

#[inline(never)]
fn on_any_cpu<A: Arithmetic<Lanes = Single>>(constants: &A::Constants, job: impl Job) {
    job.run(A::new(Single, constants));
}

impl Slices {
    pub fn of_prime(modulus: &Modulus, kernel: Kernel) -> Self {
        let bits = modulus.get().ilog2() + 1;
        Self(match (kernel.min(Kernel::best()), bits) {
            #[cfg(target_arch = "x86_64")]
            (Kernel::Avx512, _) => match bits {
                ..=26 => Path::SmallAvx512(SmallPrime::of(modulus.get())),
                27..=50 => Path::OneDigit(OneDigit::of(modulus)),
                _ => Path::TwoDigits(TwoDigits::of(modulus)),
            },
            #[cfg(target_arch = "x86_64")]
            (Kernel::Avx2, ..=50) => match bits {
                ..=26 => Path::SmallAvx2(SmallPrime::of(modulus.get())),
                _ => Path::Floating(Floating::of(modulus)),
            },
            (_, ..=50) => Path::ShortPrime(*modulus),
            _ => Path::LongPrime(*modulus),
        })
    }

    pub fn of_binary(modulus: &BinaryModulus) -> Self {
        Self(match modulus.multiplier().kernel() {
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512 => Path::BinaryAvx512(*modulus),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2 => Path::BinaryAvx2(*modulus),
            _ => Path::Binary(*modulus),
        })
    }

    #[inline(always)]
    fn run(&self, job: impl Job) {
        // SAFETY: the constructors choose a path only if the CPU has its instructions.
        #[cfg_attr(not(target_arch = "x86_64"), allow(unused_unsafe))]
        unsafe {
            match &self.0 {
                Path::ShortPrime(c) => on_any_cpu::<Prime<true>>(c, job),
                Path::LongPrime(c) => on_any_cpu::<Prime<false>>(c, job),
                Path::Binary(c) => on_any_cpu::<BinaryModulus>(c, job),
                #[cfg(target_arch = "x86_64")]
                Path::SmallAvx2(c) => on_avx2::<SmallPrime<Avx2>>(c, job),
                #[cfg(target_arch = "x86_64")]
                Path::SmallAvx512(c) => on_avx512::<SmallPrime<Avx512>>(c, job),
                #[cfg(target_arch = "x86_64")]
                Path::Floating(c) => on_avx2::<Floating<Avx2>>(c, job),
                #[cfg(target_arch = "x86_64")]
                Path::OneDigit(c) => on_avx512::<OneDigit<Avx512>>(c, job),
                #[cfg(target_arch = "x86_64")]
                Path::TwoDigits(c) => on_avx512::<TwoDigits<Avx512>>(c, job),
                #[cfg(target_arch = "x86_64")]
                Path::BinaryAvx2(c) => on_avx2::<BinaryField<Avx2>>(c, job),
                #[cfg(target_arch = "x86_64")]
                Path::BinaryAvx512(c) => on_avx512::<BinaryField<Avx512>>(c, job),
            }
        }
    }

    #[inline(always)]
    fn run_columns<const SERIES: bool>(&self, job: Columns<SERIES>) {
        if job.is_small() { self.run(SmallColumns(job)) } else { self.run(job) }
    }

    pub fn dot_rows(&self, out: &mut [u64], rows: &[u64], stride: usize, vector: &[u64]) {
        self.run(Dots::new(out, rows, stride, vector));
    }

    pub fn combine_rows(&self, out: &mut [u64], weights: &[u64], rows: &[u64], stride: usize) {
        self.run_columns(Columns::<false>::new(out, weights, rows, weights.len(), stride));
    }

    pub fn convolve_rows(
        &self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        count: usize,
        stride: usize,
    ) {
        self.run_columns(Columns::<true>::new(out, a, b, count, stride));
    }

    /// `shape` is the rows, the inner length and the columns.
    pub fn mul_matrices(&self, out: &mut [u64], a: &[u64], b: &[u64], shape: [usize; 3]) {
        let [rows, inner, columns] = shape;
        let tiled = rows - rows % Matrices::ROWS;
        if tiled > 0 {
            self.run(Matrices::new(out, a, b, [tiled, inner, columns]));
        }
        for r in tiled..rows {
            self.combine_rows(
                &mut out[r * columns..][..columns],
                &a[r * inner..][..inner],
                b,
                columns,
            );
        }
    }

    pub fn mul_each(&self, a: &mut [u64], b: &[u64]) {
        self.run(Each::<MUL> { a, b, factor: 0 });
    }

    pub fn add_each(&self, a: &mut [u64], b: &[u64]) {
        self.run(Each::<ADD> { a, b, factor: 0 });
    }

    pub fn sub_each(&self, a: &mut [u64], b: &[u64]) {
        self.run(Each::<SUB> { a, b, factor: 0 });
    }

    pub fn scale(&self, a: &mut [u64], factor: u64) {
        self.run(Each::<SCALE> { a, b: &[], factor });
    }

    pub fn add_scaled(&self, a: &mut [u64], factor: u64, b: &[u64]) {
        self.run(Each::<ADD_SCALED> { a, b, factor });
    }
}
