//! The list of instruction sets, and the step from a [`Kernel`] to code that is generic over them.

use super::arithmetic::{FieldLoop, InstructionSet, Modulo, VectorLoop};
use super::carryless::BinaryModulus;
use super::cpu::Kernel;
use super::lanes::Lanes;
use crate::arith::Modulus;

/// The modulus of a field of words.
#[derive(Clone, Copy)]
pub(super) enum WordField<'a> {
    Prime(&'a Modulus),
    Binary(&'a BinaryModulus),
}

/// The arithmetic of one field on the instruction set `L`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Choice<L: InstructionSet> {
    Small(L::SmallPrime),
    Medium(L::MediumPrime),
    Large(L::LargePrime),
    Binary(L::Binary),
}

impl<L: InstructionSet> Choice<L> {
    fn new(lanes: L, field: WordField) -> Self {
        match field {
            WordField::Prime(modulus) => match modulus.get().ilog2() + 1 {
                ..=26 => Self::Small(Modulo::new(lanes, modulus)),
                27..=50 => Self::Medium(Modulo::new(lanes, modulus)),
                _ => Self::Large(Modulo::new(lanes, modulus)),
            },
            WordField::Binary(modulus) => Self::Binary(Modulo::new(lanes, modulus)),
        }
    }

    #[inline(always)]
    fn run(&self, lanes: L, body: impl FieldLoop) {
        match self {
            Self::Small(arithmetic) => run(lanes, arithmetic, body),
            Self::Medium(arithmetic) => run(lanes, arithmetic, body),
            Self::Large(arithmetic) => run(lanes, arithmetic, body),
            Self::Binary(arithmetic) => run(lanes, arithmetic, body),
        }
    }
}

#[inline(always)]
fn run<L: Lanes, M>(lanes: L, arithmetic: &impl Modulo<L, M>, body: impl FieldLoop) {
    // Moving the body into the closure would copy it, which costs a short body a tenth of its time.
    let body = &mut Some(body);
    lanes.enter(
        #[inline(always)]
        move || body.take().expect("it runs once").run(*arithmetic),
    );
}

macro_rules! instruction_sets {
    ($($(#[$only:meta])? $kernel:ident => $lanes:ty,)*) => {
        /// The arithmetic of one field on any instruction set.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum AnyChoice {
            $($(#[$only])? $kernel($lanes, Choice<$lanes>),)*
        }

        impl AnyChoice {
            pub fn new(kernel: Kernel, field: WordField) -> Self {
                $($(#[$only])? if let Some(lanes) = proof::<$lanes>(Kernel::$kernel, kernel) {
                    return Self::$kernel(lanes, Choice::new(lanes, field));
                })*
                unreachable!("each kernel that is detected has a row")
            }

            #[inline(always)]
            pub fn run(&self, body: impl FieldLoop) {
                match self {
                    $($(#[$only])? Self::$kernel(lanes, choice) => choice.run(*lanes, body),)*
                }
            }
        }

        /// Runs `body` on `kernel`, or on the best one available if that is lower.
        #[inline]
        pub(crate) fn dispatch<T: VectorLoop>(kernel: Kernel, body: T) -> T::Output {
            $($(#[$only])? if let Some(lanes) = proof::<$lanes>(Kernel::$kernel, kernel) {
                return lanes.enter(#[inline(always)] move || body.run(lanes));
            })*
            unreachable!("each kernel that is detected has a row")
        }
    };
}

instruction_sets! {
    #[cfg(target_arch = "x86_64")]
    Avx512 => super::avx512::Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2 => super::avx2::Avx2,
    #[cfg(target_arch = "aarch64")]
    Neon => super::neon::Neon,
    Portable => super::lanes::Single,
}

/// The lanes of the row for the kernel `own`, if that is the one to run when `wanted` is asked for.
#[inline]
fn proof<L: Lanes>(own: Kernel, wanted: Kernel) -> Option<L> {
    // SAFETY: the CPU has the instructions of the best kernel, and of those below it.
    (own == wanted.min(Kernel::best())).then(|| unsafe { L::new() })
}
