//! Integers: words, big integers, and arithmetic modulo a word.

mod int;
mod modulus;

pub(crate) use int::{Int, IntSum};
pub(crate) use modulus::{Modulus, WordSum};
