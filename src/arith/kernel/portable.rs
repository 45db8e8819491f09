//! The instructions of any CPU.

use super::arithmetic::InstructionSet;
use super::carryless::BinaryModulus;
use super::lanes::Single;
use super::scalar::{LazyMontgomery, Prime};

impl InstructionSet for Single {
    type SmallPrime = Prime<true>;
    type MediumPrime = Prime<true>;
    type LargePrime = Prime<false>;
    type Binary = BinaryModulus;
    type Lazy = LazyMontgomery;
}
