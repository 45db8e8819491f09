//! Text in and out: polynomials, names and fields. docs/grammar.md gives the language.
//!
//! The lexer feeds the parser, which writes a postfix program, which the expander runs. None of
//! them recurses. A wide reading first cuts the text into entries. The parser then finds an entry's
//! variables as it compiles it, and only radicals, residues or joined names take a second pass.

mod ambiguity;
mod atom;
mod characters;
mod coordinates;
mod decimal;
mod determinant;
mod dialect;
mod entries;
mod expand;
mod exponent;
mod field;
mod field_spellings;
mod generators;
mod joined;
mod laurent;
mod lexer;
mod names;
mod parser;
mod print;
mod printed;
mod program;
mod rational;
mod root;
mod subscript;
mod sum;
mod warning;
mod wide;
mod words;

pub(crate) use characters::{from_utf8, locate, place, quoted};
pub(crate) use coordinates::{Coordinates, Fraction};
pub use dialect::Dialect;
pub(crate) use dialect::Source;
pub use entries::{Entry, Splitter};
pub(crate) use expand::{expand, parse};
pub(crate) use field::{Adjoined, Base, FieldText};
pub(crate) use field_spellings::respelled;
pub(crate) use generators::{Generator, Generators, Modulus};
pub(crate) use laurent::expand_laurent;
pub(crate) use names::{Names, check_count, natural_key, variables_in};
pub(crate) use parser::{compile, compile_widely};
pub(crate) use print::print;
pub(crate) use printed::{check_printed_field, check_printed_poly};
pub(crate) use program::{Instruction, Op, plain, renumber};
pub(crate) use rational::{Expand, Expression};
pub(crate) use root::Root;
pub use warning::{Warning, WarningKind};
pub(crate) use wide::{Declared, Divisor, Survey, Wide};
