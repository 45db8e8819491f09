//! Reads the name of a field. Whether it is one is for the field constructors to say.

use super::characters::{Cursor, continues_name, locate, quoted, subscript_digit, syntax};
use super::expand::Expander;
use super::names::{Names, checked_name};
use super::parser::Parser;
use super::program::{Instruction, Op};
use crate::arith::Int;
use crate::control::{Context, Error, Result};
use crate::field::Integers;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Base {
    Integers,
    Rationals,
    /// `Z/n`, a field only for a prime.
    Residues(Int),
    /// `GF(n^k)`. The power is not worked out, as it may be far over the limits.
    Order(Int, u64),
}

#[derive(Debug)]
pub(crate) struct FieldText {
    pub base: Base,
    /// The generator's name, and the offset at which the modulus starts.
    pub extension: Option<(String, usize)>,
}

impl FieldText {
    pub fn parse(text: &str, context: &Context) -> Result<Self> {
        let mut reader = Reader { cursor: Cursor { text, offset: 0 }, context };
        Ok(Self { base: reader.base()?, extension: reader.extension()? })
    }
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    context: &'a Context,
}

impl Reader<'_> {
    fn base(&mut self) -> Result<Base> {
        self.cursor.skip_spaces();
        let start = self.cursor;
        let word = self.take_while(char::is_alphabetic).to_lowercase();
        match word.as_str() {
            "q" | "qq" | "ℚ" | "rationals" => Ok(Base::Rationals),
            "z" | "zz" | "ℤ" | "integers" if self.cursor.eat_spaced("/") => {
                let (base, exponent) = self.size()?;
                self.take_while(|c| matches!(c, 'Z' | 'z' | 'ℤ'));
                match exponent {
                    1 => Ok(Base::Residues(base)),
                    _ => Err(self.error("Z/n is a field only for a prime n: write `GF(p^k)`")),
                }
            }
            "z" | "zz" | "ℤ" | "integers" => Ok(Base::Integers),
            "gf" | "f" | "𝔽" | "finitefield" => {
                self.cursor.eat('_');
                self.size().map(|(base, exponent)| Base::Order(base, exponent))
            }
            _ => {
                self.cursor = start;
                Err(self.error(format!(
                    "unknown field {}: write Z, Q, GF(7), GF(2^8), GF(2)[a]/(a^2+a+1) or \
                     Q[a]/(a^2-2)",
                    quoted(start.text)
                )))
            }
        }
    }

    /// `7`, `(7)`, `(2^8)`, `(2, 8)` or `(2^127 - 1)`, as a base and an exponent.
    fn size(&mut self) -> Result<(Int, u64)> {
        self.cursor.skip_spaces();
        if !self.cursor.eat('(') {
            let digits = self.take_while(|c| subscript_digit(c).unwrap_or(c).is_ascii_digit());
            if digits.is_empty() {
                return Err(self.error("expected the number of elements, as in `GF(7)`"));
            }
            let digits: String = digits.chars().map(|c| subscript_digit(c).unwrap_or(c)).collect();
            return power(&digits, 0, false, self.context);
        }
        let (start, mut comma, mut depth) = (self.cursor.offset, None, 1);
        let end = loop {
            let before = self.cursor.offset;
            self.context.poll_at(before)?;
            match self.cursor.next() {
                Some('(') => depth += 1,
                Some(')') if depth == 1 => break before,
                Some(')') => depth -= 1,
                Some(',') if depth == 1 && comma.is_none() => {
                    comma = Some((before, self.cursor.offset));
                }
                Some(_) => {}
                None => return Err(self.error("expected `)`")),
            }
        };
        let part = |start, end, split| power(&self.cursor.text[..end], start, split, self.context);
        let Some((before, after)) = comma else { return part(start, end, true) };
        let (base, degree) = (part(start, before, false)?.0, part(after, end, false)?.0);
        if degree.is_negative() {
            return Err(self.error("the degree of a field cannot be negative"));
        }
        Ok((base, degree.to_u64().unwrap_or(u64::MAX)))
    }

    fn extension(&mut self) -> Result<Option<(String, usize)>> {
        self.cursor.skip_spaces();
        let close = match self.cursor.peek() {
            None => return Ok(None),
            Some('[') => "]/",
            Some('(') => ")/",
            Some(_) => return Err(self.error("expected `[a]/(modulus)` or the end of the field")),
        };
        self.cursor.next();
        self.cursor.skip_spaces();
        let name = checked_name(&self.take_while(continues_name)).ok();
        match name.filter(|_| self.cursor.eat_spaced(close)) {
            Some(name) => Ok(Some((name, self.cursor.offset))),
            None => Err(self.error("expected one generator and its modulus, as in `[a]/(a^2+1)`")),
        }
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
    let names = Names::new([""; 0], None)?;
    let mut parser = Parser::new(text, start, &names, Int::ZERO, context);
    let mut expander = Expander::new(&Integers, 0, None, context);
    let mut last = None;
    while let Some(mut batch) = parser.next_batch()? {
        if let Some(newest) = batch.next_back() {
            expander.run(last.replace(newest).into_iter().chain(batch), text)?;
        }
    }
    let exponent = match last {
        Some(Instruction { op: Op::Power(exponent), .. }) if split => exponent,
        _ => expander.run(last.into_iter(), text).map(|()| 1)?,
    };
    let base = expander.pop_poly()?.coefficients().first().cloned().unwrap_or(Int::ZERO);
    Ok((base, exponent))
}
