//! Tells printed text from text that asks for a computation, in time linear in its length.
//!
//! Printed text is multiplied out: only names have exponents, a generator's is below its degree,
//! and a term has at most one bracket. Reading it therefore expands nothing. The order of terms and
//! the spaces are free. Whatever any release has printed must pass.

use rustc_hash::FxHashMap;

use super::characters::{locate, syntax};
use super::field::{Adjoined, FieldText};
use super::generators::Generators;
use super::root::Root;
use crate::control::{Context, Error, Result};
use crate::tower::MAX_TOWER_DEGREE;

/// As in `(((a + 1)*t + 1)*x + 1)/t`, with generators and parameters.
const MAX_DEPTH: usize = 3;

/// What a spelling stands for.
#[derive(Clone, Copy)]
struct Atom {
    generator: Option<usize>,
    /// The greatest exponent that it may have.
    highest: u64,
}

#[derive(Default)]
struct Checker {
    atoms: FxHashMap<String, Atom>,
    may_divide: bool,
    /// The greatest exponent that a variable has had.
    degree: u64,
}

/// `variables` includes any parameters, by a polynomial in which the text may divide once.
pub(crate) fn check_printed_poly<'a>(
    text: &str,
    variables: impl Iterator<Item = &'a String>,
    generators: &Generators,
    has_parameters: bool,
) -> Result<()> {
    let mut checker = Checker { may_divide: has_parameters, ..Checker::default() };
    variables.for_each(|name| checker.add_variable(name));
    for (index, generator) in generators.list.iter().enumerate() {
        match &generator.root {
            Some(root) => checker.add_root(index, root, generator.degree as u64),
            None => checker.add_generator(index, &generator.name, generator.degree as u64),
        }
    }
    checker.sum(text, 0).map_err(|part| refusal(text, part))
}

pub(crate) fn check_printed_field(text: &str, context: &Context) -> Result<()> {
    let (base, rest) = text.split_at(text.find(['(', '[']).unwrap_or(text.len()));
    let arguments = rest.strip_prefix('(').and_then(|rest| Some(rest.split_once(')')?.0));
    let arguments = arguments.unwrap_or("");
    let (order, name) = arguments.split_once(',').unwrap_or((arguments, ""));
    let mut checker = Checker::default();
    let unknown_degree = MAX_TOWER_DEGREE as u64;
    match base {
        "Z" | "Q" => {}
        "GF" if is_number(arguments) => {}
        "CyclotomicField" if is_number(order) => {
            let name = if name.is_empty() { format!("zeta{order}") } else { name.to_owned() };
            checker.add_generator(0, &name, unknown_degree);
        }
        _ => return Err(refusal(text, text)),
    }
    for (index, step) in (1..).zip(FieldText::parse(text, context)?.adjoined) {
        context.poll()?;
        match step {
            Adjoined::Algebraic(name, span) => {
                checker.add_variable(&name);
                checker.degree = 0;
                checker.sum(&text[span], 0).map_err(|part| refusal(text, part))?;
                checker.add_generator(index, &name, checker.degree);
            }
            Adjoined::Root(root) => {
                let degree = root.radical.index().min(unknown_degree);
                checker.add_root(index, &root, degree);
            }
            Adjoined::Imaginary(name) => checker.add_generator(index, &name, 2),
            Adjoined::Parameter(_) => {}
        }
    }
    Ok(())
}

/// `part` is a stretch of `text`.
fn refusal(text: &str, part: &str) -> Error {
    let message = "a stored value must be text as sparsefac prints it, with nothing to expand";
    locate(syntax(message), text, part.as_ptr().addr() - text.as_ptr().addr())
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The stretches of `text` between the operators outside brackets, each with the one before it.
fn factors(text: &str) -> impl Iterator<Item = (u8, &str)> {
    let mut next = Some((b'+', text));
    std::iter::from_fn(move || {
        let ((operator, rest), mut depth) = (next?, 0isize);
        let end = rest.bytes().position(|byte| {
            depth += isize::from(matches!(byte, b'(' | b'[' | b'{'));
            depth -= isize::from(matches!(byte, b')' | b']' | b'}'));
            depth == 0 && matches!(byte, b'+' | b'-' | b'*' | b'/')
        });
        next = end.map(|end| (rest.as_bytes()[end], &rest[end + 1..]));
        Some((operator, rest[..end.unwrap_or(rest.len())].trim()))
    })
}

impl Checker {
    fn add_variable(&mut self, name: &str) {
        self.atoms.insert(name.to_owned(), Atom { generator: None, highest: u64::MAX });
    }

    fn add_generator(&mut self, index: usize, name: &str, degree: u64) {
        let atom = Atom { generator: Some(index), highest: degree.saturating_sub(1) };
        self.atoms.insert(name.to_owned(), atom);
    }

    /// Each power of a root has a spelling of its own.
    fn add_root(&mut self, index: usize, root: &Root, degree: u64) {
        for power in 1..degree {
            let atom = Atom { generator: Some(index), highest: 1 };
            self.atoms.entry(root.spelling(power as usize)).or_insert(atom);
        }
    }

    /// The atom that `factor` is a power of, and the exponent.
    fn power(&self, factor: &str) -> Option<(Atom, u64)> {
        let (base, exponent) = match factor.rsplit_once('^') {
            Some((base, digits)) if is_number(digits) => (base, digits.parse().ok()?),
            _ => (factor, 1),
        };
        self.atoms.get(base).filter(|atom| exponent <= atom.highest).map(|&atom| (atom, exponent))
    }

    /// Fails with the first factor that is not as printed.
    fn sum<'a>(&mut self, text: &'a str, depth: usize) -> std::result::Result<(), &'a str> {
        let (mut has_bracket, mut generators) = (false, Vec::new());
        let text = text.trim_start();
        for (operator, factor) in factors(text.strip_prefix('-').unwrap_or(text)) {
            if matches!(operator, b'+' | b'-') {
                has_bracket = false;
                generators.clear();
            }
            if is_number(factor) {
                continue;
            }
            let divides = operator == b'/';
            if divides && (depth > 0 || !std::mem::take(&mut self.may_divide)) {
                return Err(factor);
            }
            match self.power(factor) {
                Some((Atom { generator: None, .. }, exponent)) => {
                    self.degree = self.degree.max(exponent);
                }
                Some((Atom { generator: Some(index), .. }, _)) if !generators.contains(&index) => {
                    generators.push(index);
                }
                None if depth < MAX_DEPTH && (divides || !has_bracket) => {
                    let inner = factor.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
                    has_bracket |= !divides;
                    self.sum(inner.ok_or(factor)?, depth + 1)?;
                }
                _ => return Err(factor),
            }
        }
        Ok(())
    }
}
