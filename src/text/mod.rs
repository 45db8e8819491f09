//! Text in and out: polynomials, names and fields. docs/grammar.md gives the language.
//!
//! The lexer feeds the parser, which writes a postfix program, which the expander runs. None of
//! them recurses.

mod characters;
mod coordinates;
mod determinant;
mod expand;
mod exponent;
mod field;
mod generators;
mod lexer;
mod names;
mod parser;
mod print;
mod program;
mod root;
mod sum;

pub(crate) use characters::{from_utf8, locate};
pub(crate) use coordinates::{Coordinates, Fraction};
pub(crate) use determinant::determinant;
pub(crate) use expand::{expand, parse};
pub(crate) use field::{Adjoined, Base, FieldText};
pub(crate) use generators::{Generator, Generators, Modulus};
pub(crate) use names::{Names, check_count, variables_in};
pub(crate) use parser::compile;
pub(crate) use print::print;
pub(crate) use program::{Instruction, Op};
pub(crate) use root::Root;
