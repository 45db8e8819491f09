//! The integers that cross the API, kept apart from any big-integer crate.

use std::fmt;

use crate::arith::Int;

/// An integer of any size, for moving coefficients in and out without text.
///
/// ```
/// use sparsefac::Integer;
///
/// let n = Integer::from_limbs(true, &[0, 1]);
/// assert_eq!(n.to_string(), "-18446744073709551616");
/// assert_eq!(n, Integer::from(-(1i128 << 64)));
/// assert_eq!(n.limbs().collect::<Vec<_>>(), [0, 1]);
/// assert_eq!(n.to_i64(), None);
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Integer(pub(super) Int);

impl Integer {
    /// The integer with this sign and these digits in base 2^64, the least significant first.
    pub fn from_limbs(negative: bool, limbs: &[u64]) -> Self {
        Self(Int::from_limbs(negative, limbs))
    }

    /// The digits of the absolute value in base 2^64, the least significant first. Zero has none.
    pub fn limbs(&self) -> impl Iterator<Item = u64> {
        let size = self.0.magnitude();
        (0..size.len()).map(move |index| size[index])
    }

    /// Whether it is below zero.
    pub fn is_negative(&self) -> bool {
        self.0.is_negative()
    }

    /// The value, if it fits.
    pub fn to_i64(&self) -> Option<i64> {
        self.0.to_i64()
    }

    /// The value, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.to_u64()
    }
}

macro_rules! from_machine_integer {
    ($($machine:ty),*) => {$(
        impl From<$machine> for Integer {
            fn from(value: $machine) -> Self {
                Self(value.into())
            }
        }
    )*};
}
from_machine_integer!(i32, u32, i64, u64, i128);

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
