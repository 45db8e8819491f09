//! Integers: words, big integers, and arithmetic modulo a word.

mod arrange;
mod binary_gcd;
pub(crate) mod byte_matrix;
pub(crate) mod convolve;
mod euclid;
mod exact_division;
mod int;
mod int_sum;
mod integral_lll;
mod jacobi;
pub(crate) mod kernel;
pub(crate) mod limbs;
pub(crate) mod lll;
mod modulus;
pub(crate) mod multimodular;
pub(crate) mod ntt;
mod primes;
mod reconstruct;
pub(crate) mod short_prime;

pub(crate) use arrange::Arrange;
pub(crate) use binary_gcd::word_gcd;
pub(crate) use exact_division::twos;
pub(crate) use int::{Int, height};
pub(crate) use int_sum::IntSum;
pub(crate) use jacobi::jacobi;
pub(crate) use modulus::{Modulus, WordSum, inverse_of_odd};
pub(crate) use ntt::transform_primes;
pub(crate) use primes::{is_prime, is_prime_word, prime_divisors, word_primes};
pub(crate) use reconstruct::{Crt, Reducer, common_denominator};
