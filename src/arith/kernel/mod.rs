//! Vector kernels, and the choice among them at run time.
//!
//! | file | holds |
//! | --- | --- |
//! | `lanes` | the one abstraction of a vector of words |
//! | `arithmetic` | the traits of a field on such vectors |
//! | `scalar`, `narrow`, `fma`, `ifma` | arithmetics, each for any vectors that have its operations |
//! | `loops`, `slices` | each slice operation once, for any arithmetic; and their safe face |
//! | `planes`, `long_prime`, `extension` | sums of products of elements that take several words |
//! | `pieces` | sums of products modulo the longest word primes, where lanes multiply 32 bits |
//! | `exact` | convolutions with no reduction, in doubles |
//! | `portable`, `neon`, `avx2`, `avx512` | an instruction set: its vectors and its arithmetics |
//!
//! A new instruction set is one more such file, a row in `sets`, and its detection in `cpu`. The
//! slice operations and the transforms of `ntt` then run on it.

#![allow(unsafe_code)]
// Only x86-64 has an instruction set for each of the vector arithmetics.
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, unused_imports, unused_macros))]

mod arithmetic;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
pub(crate) mod carries;
mod carryless;
mod cpu;
mod elimination;
mod exact;
mod extension;
mod fma;
mod ifma;
mod lanes;
mod long_prime;
mod loops;
mod narrow;
#[cfg(target_arch = "aarch64")]
mod neon;
mod pieces;
mod planes;
mod portable;
mod scalar;
mod sets;
mod slices;

pub(crate) use arithmetic::{InstructionSet, Lazy, VectorLoop};
pub(crate) use carryless::{BinaryModulus, Carryless};
pub(crate) use cpu::Kernel;
pub(crate) use exact::add_product_in_doubles;
pub(crate) use extension::MAX_PLANAR_DEGREE;
pub(crate) use lanes::Lanes;
pub(crate) use long_prime::LongPrime;
pub(crate) use planes::{Element, Strided, Sums, row_len};
pub(crate) use sets::dispatch;
pub(crate) use slices::Slices;
