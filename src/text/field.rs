//! Reads the name of a field. Whether it is one is for the field constructors to say.

use std::ops::Range;

use super::characters::{Cursor, continues_name, locate, quoted, subscript_digit, syntax};
use super::expand::Expander;
use super::names::{Names, checked_name};
use super::parser::Parser;
use super::program::{Instruction, Op};
use super::root::Root;
use crate::arith::Int;
use crate::control::{Context, Error, Result};
use crate::field::{Integers, Rational};
use crate::tower::Radical;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Base {
    Integers,
    Rationals,
    /// `Z/n`, a field only for a prime.
    Residues(Int),
    /// `GF(n^k)`. The power is not worked out, as it may be far over the limits.
    Order(Int, u64),
    Conway(Int, u64),
    /// A finite field in the words of Sage, Magma or Oscar: Conway's, unless it is a prime field.
    Standard(Int, u64),
    Cyclotomic(Int),
}

/// One thing that is adjoined to the field before it.
#[derive(Debug)]
pub(crate) enum Adjoined {
    /// A generator, and where its modulus stands in the text.
    Algebraic(String, Range<usize>),
    Root(Root),
    /// `i` or `I`.
    Imaginary(String),
    Parameter(String),
}

#[derive(Debug)]
pub(crate) struct FieldText {
    pub base: Base,
    /// The name for the generator of the base, as in `GF(4, 't')`.
    pub generator: Option<String>,
    pub adjoined: Vec<Adjoined>,
}

impl FieldText {
    pub fn parse(text: &str, context: &Context) -> Result<Self> {
        let cursor = Cursor { text, offset: 0 };
        let mut reader = Reader { cursor, generator: None, adjoined: Vec::new(), context };
        let base = reader.base()?;
        while reader.extension()? {}
        Ok(Self { base, generator: reader.generator, adjoined: reader.adjoined })
    }
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    generator: Option<String>,
    adjoined: Vec<Adjoined>,
    context: &'a Context,
}

impl Reader<'_> {
    fn base(&mut self) -> Result<Base> {
        self.cursor.skip_spaces();
        let start = self.cursor;
        let word =
            self.take_while(|c| c.is_alphabetic() || c == '_').replace('_', "").to_lowercase();
        self.cursor.eat_spaced("()");
        match word.as_str() {
            "q" | "qq" | "ℚ" | "rationals" | "rationalfield" => Ok(Base::Rationals),
            "z" | "zz" | "ℤ" | "integers" if self.cursor.eat_spaced("/") => {
                let modulus = self.modulus()?;
                self.take_while(|c| matches!(c, 'Z' | 'z' | 'ℤ'));
                Ok(Base::Residues(modulus))
            }
            "zmod" | "integermodring" => self.modulus().map(Base::Residues),
            "integers" | "integerring" if { self.cursor }.eat_spaced("(") => {
                self.modulus().map(Base::Residues)
            }
            "z" | "zz" | "ℤ" | "integers" | "integerring" => Ok(Base::Integers),
            "gf" | "f" | "𝔽" | "finitefield" | "galoisfield" => {
                let (base, exponent) = self.size()?;
                // `name='t'` is Sage's, and `:t` is Oscar's.
                let arguments = &start.text[start.offset..self.cursor.offset];
                Ok(match word.ends_with("field") || arguments.contains(['=', ':']) {
                    true => Base::Standard(base, exponent),
                    false => Base::Order(base, exponent),
                })
            }
            "conway" => self.size().map(|(base, exponent)| Base::Conway(base, exponent)),
            "cyclotomicfield" => self.integer().map(Base::Cyclotomic),
            "quadraticfield" => {
                let radicand = self.integer()?;
                if radicand.is_zero() || self.generator.is_some() {
                    return Err(
                        self.error("write `Q(sqrt(5))`, or `Q[a]/(a^2-5)` to name the root")
                    );
                }
                let exponent = Rational::new(Int::ONE, 2.into());
                let radical = Radical { radicand: radicand.into(), exponent };
                self.adjoined.push(Adjoined::Root(Root { radical, square: true }));
                Ok(Base::Rationals)
            }
            _ => {
                self.cursor = start;
                Err(self.error(format!(
                    "unknown field {}: write Z, Q, GF(7), GF(2^8), GF(2)[a]/(a^2+a+1), \
                     Q[a]/(a^2-2), Q(sqrt(2),i) or Q(t)",
                    quoted(start.text)
                )))
            }
        }
    }

    fn modulus(&mut self) -> Result<Int> {
        match self.size()? {
            (base, 1) => Ok(base),
            _ => Err(self.error("Z/n is a field only for a prime n: write `GF(p^k)`")),
        }
    }

    /// `(5)`, or `(5, 'z')` with a name for the generator.
    fn integer(&mut self) -> Result<Int> {
        match &self.arguments()?[..] {
            [only] => Ok(self.power(only, false)?.0),
            _ => Err(self.error("expected one integer in brackets")),
        }
    }

    /// `7`, `(7)`, `(2^8)`, `(2, 8)` or `(2^127 - 1)`, as a base and an exponent.
    fn size(&mut self) -> Result<(Int, u64)> {
        self.cursor.skip_spaces();
        if self.cursor.peek() != Some('(') {
            let digits = self.take_while(|c| subscript_digit(c).unwrap_or(c).is_ascii_digit());
            if digits.is_empty() {
                return Err(self.error("expected the number of elements, as in `GF(7)`"));
            }
            let digits: String = digits.chars().map(|c| subscript_digit(c).unwrap_or(c)).collect();
            return power(&digits, 0, false, self.context);
        }
        let (base, degree) = match &self.arguments()?[..] {
            [order] => return self.power(order, true),
            [base, degree] => (self.power(base, false)?.0, self.power(degree, false)?.0),
            _ => return Err(self.error("expected an order, or a prime and a degree")),
        };
        if degree.is_negative() {
            return Err(self.error("the degree of a field cannot be negative"));
        }
        Ok((base, degree.to_u64().unwrap_or(u64::MAX)))
    }

    /// A list in brackets, less a last entry such as `'t'`, `name="t"` or `:t`.
    fn arguments(&mut self) -> Result<Vec<Range<usize>>> {
        if !self.cursor.eat_spaced("(") {
            return Err(self.error("expected `(`"));
        }
        let mut entries = self.entries(')')?;
        if let [_, .., last] = &entries[..] {
            let value = self.cursor.text[last.clone()].trim();
            let keyword = value.split_once('=').filter(|(key, _)| key.trim().starts_with("name"));
            let value = keyword.map_or(value, |(_, value)| value.trim());
            self.generator = checked_name(value.trim_matches(['\'', '"', ':'])).ok();
            entries.pop_if(|_| self.generator.is_some());
        }
        Ok(entries)
    }

    /// Moves past `close`, and gives the stretches before it that commas separate.
    fn entries(&mut self, close: char) -> Result<Vec<Range<usize>>> {
        let (mut start, mut depth, mut entries) = (self.cursor.offset, 0, Vec::new());
        loop {
            let before = self.cursor.offset;
            self.context.poll_at(before)?;
            match self.cursor.next() {
                Some(c) if depth == 0 && (c == close || c == ',') => {
                    entries.push(std::mem::replace(&mut start, self.cursor.offset)..before);
                    if c == close {
                        return Ok(entries);
                    }
                }
                Some('(' | '[') => depth += 1,
                Some(')' | ']') => depth -= 1,
                Some(_) => {}
                None => return Err(self.error(format!("expected `{close}`"))),
            }
        }
    }

    /// Reads `(sqrt(2), t)` or `[a, b]/(a^2-2, b^2-a)`. False at the end of the text.
    fn extension(&mut self) -> Result<bool> {
        self.cursor.skip_spaces();
        let close = match self.cursor.next_if(|c| matches!(c, '[' | '(')) {
            Some('[') => ']',
            Some(_) => ')',
            None if self.cursor.peek().is_none() => return Ok(false),
            None => return Err(self.error("expected `[a]/(modulus)` or the end of the field")),
        };
        let entries = self.entries(close)?;
        if self.cursor.eat_spaced("/") {
            return self.generators(&entries).map(|()| true);
        }
        for entry in &entries {
            match self.element(entry)? {
                Some(Adjoined::Parameter(_)) if close == ']' => {
                    return Err(self.error(
                        "expected a modulus, as in `[a]/(a^2+1)`; a parameter takes round brackets",
                    ));
                }
                Some(element) => self.adjoined.push(element),
                None => {
                    let message = "expected a name, or a root of a nonzero rational number such as \
                                   `sqrt(2)` or `2^(1/3)`";
                    return Err(locate(syntax(message), self.cursor.text, entry.start));
                }
            }
        }
        Ok(true)
    }

    fn element(&self, entry: &Range<usize>) -> Result<Option<Adjoined>> {
        let mut cursor = Cursor { text: &self.cursor.text[..entry.end], offset: entry.start };
        cursor.skip_spaces();
        if let Some(root) = Root::read(&mut cursor)? {
            cursor.skip_spaces();
            return Ok(cursor.peek().is_none().then_some(Adjoined::Root(root)));
        }
        let name = checked_name(&self.cursor.text[entry.clone()]).ok();
        Ok(name.filter(|name| !super::words::is_function(name)).map(|name| match name.as_str() {
            "i" | "I" => Adjoined::Imaginary(name),
            _ => Adjoined::Parameter(name),
        }))
    }

    fn generators(&mut self, entries: &[Range<usize>]) -> Result<()> {
        let plain = |name: &String| name.chars().all(continues_name);
        let name = |entry: &Range<usize>| checked_name(&self.cursor.text[entry.clone()]).ok();
        let names: Option<Vec<_>> = entries.iter().map(|entry| name(entry).filter(plain)).collect();
        let mismatch = "expected one generator for each modulus, as in `[a]/(a^2+1)`";
        let names = names.ok_or_else(|| self.error(mismatch))?;
        let rest = self.cursor.offset..self.cursor.text.len();
        let listed = if self.cursor.eat_spaced("(") { self.entries(')').ok() } else { None };
        let moduli = match listed {
            Some(moduli) if moduli.len() > 1 || self.ends_modulus(&names[0]) => moduli,
            // A lone modulus needs no brackets, and may be a product of several.
            _ => {
                self.cursor.offset = rest.end;
                vec![rest]
            }
        };
        if moduli.len() != names.len() {
            return Err(self.error(mismatch));
        }
        let pairs = names.into_iter().zip(moduli);
        self.adjoined.extend(pairs.map(|(name, modulus)| Adjoined::Algebraic(name, modulus)));
        Ok(())
    }

    /// Whether the end of the text or another extension follows, and not more of a modulus.
    fn ends_modulus(&mut self, generator: &str) -> bool {
        let start = self.cursor;
        self.cursor.skip_spaces();
        let ends = match self.cursor.next() {
            None | Some('[') => true,
            Some('(') => self.entries(')').is_ok_and(|entries| match self.element(&entries[0]) {
                Ok(Some(Adjoined::Parameter(name) | Adjoined::Imaginary(name))) => {
                    name != generator
                }
                found => !matches!(found, Ok(None)),
            }),
            Some(_) => false,
        };
        self.cursor = start;
        ends
    }

    fn power(&self, entry: &Range<usize>, split: bool) -> Result<(Int, u64)> {
        power(&self.cursor.text[..entry.end], entry.start, split, self.context)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        std::iter::from_fn(|| self.cursor.next_if(&wanted)).collect()
    }

    fn error(&self, message: impl Into<String>) -> Error {
        locate(syntax(message), self.cursor.text, self.cursor.offset)
    }
}

/// The integer `text[start..]` as a base and an exponent, which is 1 unless `split` is set and the
/// whole expression is a power.
fn power(text: &str, start: usize, split: bool, context: &Context) -> Result<(Int, u64)> {
    let names = Names::new([""; 0], &Default::default())?;
    let mut parser = Parser::new(text, start, &names, Int::ZERO, context);
    let mut expander = Expander::new(&Integers, 0, Vec::new(), context);
    let mut last = None;
    while let Some(mut batch) = parser.next_batch()? {
        if let Some(newest) = batch.next_back() {
            expander.run(last.replace(newest).as_slice(), text)?;
            expander.run(batch.as_slice(), text)?;
        }
    }
    let exponent = match last {
        Some(Instruction { op: Op::Power(exponent), .. }) if split => exponent,
        _ => expander.run(last.as_slice(), text).map(|()| 1)?,
    };
    let base = expander.pop_poly()?.coefficients().first().cloned().unwrap_or(Int::ZERO);
    Ok((base, exponent))
}
