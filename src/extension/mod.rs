//! Checked construction of fields, extensions of finite fields, and the maps into them.

mod construct;
mod default_modulus;
mod embedding;

pub(crate) use construct::{
    MAX_DEGREE, check_size, extend, field_of_degree, field_of_order, field_with_modulus,
    prime_field, represent,
};
pub(crate) use embedding::Embedding;

use crate::field::{Binary, Wide, WordPrime, Zech};

/// A finite field in the fastest representation that its order allows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum AnyFiniteField {
    Word(WordPrime),
    Binary(Binary),
    Zech(Zech),
    Wide(Wide),
}

/// Evaluates `$body` with `$field` bound to the field inside an [`AnyFiniteField`], or to a
/// reference to that field if `$value` is a reference.
macro_rules! with_finite_field {
    ($value:expr, $field:pat => $body:expr) => {
        match $value {
            $crate::extension::AnyFiniteField::Word($field) => $body,
            $crate::extension::AnyFiniteField::Binary($field) => $body,
            $crate::extension::AnyFiniteField::Zech($field) => $body,
            $crate::extension::AnyFiniteField::Wide($field) => $body,
        }
    };
}
pub(crate) use with_finite_field;

/// As [`with_finite_field`], for an extension of a field of type `$base`. `$body` is compiled only for
/// the kinds that such an extension can have.
macro_rules! with_extension {
    (@arms $base:ty, $value:expr, $field:pat, $body:expr, $($kind:ident)*) => {
        match $value {
            $($crate::extension::AnyFiniteField::$kind($field) => {
                if const { <$base>::REPRESENTATION.extends_to($crate::field::Representation::$kind) } {
                    $body
                } else {
                    unreachable!("an extension keeps its characteristic and is no smaller")
                }
            })*
        }
    };
    ($base:ty, $value:expr, $field:pat => $body:expr) => {
        $crate::extension::with_extension!(@arms $base, $value, $field, $body, Word Binary Zech Wide)
    };
}
pub(crate) use with_extension;
