//! The steps of the parser for what only the wide grammar has. Without it, each is an error.

use super::{Enclosure, Parser, Pending, SUM, State};
use crate::control::Result;
use crate::text::characters::{GREEK, continues_name, quoted, syntax};
use crate::text::joined::{Split, split};
use crate::text::lexer::{NO_ROOT, Token};
use crate::text::names::{Meaning, is_function};
use crate::text::program::Op;
use crate::text::warning::WarningKind;

impl Enclosure {
    fn closer(self) -> u8 {
        match self {
            Self::Square => b']',
            Self::Brace | Self::Numerator | Self::Denominator => b'}',
            Self::Dividend | Self::Residue => b',',
            Self::Divisor => b')',
        }
    }
}

impl Parser<'_> {
    pub(super) fn wide_operand(&mut self, token: Token) -> Result<()> {
        match token {
            Token::Constant => {
                self.state = State::AfterOperand;
                let program = std::mem::take(&mut self.lexer.constant);
                program.into_iter().try_for_each(|op| self.emit(op, self.lexer.start))
            }
            Token::Fraction => self.argument(Enclosure::Numerator),
            Token::Symbol(b'{') => self.open(Enclosure::Brace),
            Token::Symbol(b'[') if self.lexer.wide.is_some() => self.open(Enclosure::Square),
            _ => Err(self.expected("a number, a variable or `(`")),
        }
    }

    pub(super) fn wide_operator(&mut self, token: Token) -> Result<()> {
        let before = &self.lexer.cursor.text[..self.lexer.start];
        match token {
            Token::Symbol(b'}') | Token::Over => {
                self.reduce(SUM)?;
                match (self.pending.last_mut(), token) {
                    (Some((brace @ Pending::Enclosed(Enclosure::Brace), _)), Token::Over) => {
                        *brace = Pending::Enclosed(Enclosure::Denominator);
                        self.state = State::BeforeOperand;
                        Ok(())
                    }
                    (_, Token::Over) => Err(self.lexer.error("`\\over` needs braces around it")),
                    (Some(&mut (Pending::Enclosed(enclosure), _)), _) => {
                        self.close(enclosure, b'}')
                    }
                    _ => Err(self.lexer.error("this `}` closes no brace")),
                }
            }
            Token::Fraction if is_mixed_number(before, &self.lexer.cursor.text[before.len()..]) => {
                Err(self.lexer.error("a number before a fraction needs `+` or `\\cdot`"))
            }
            // Directly after a name, a square bracket is an index or a call.
            Token::Symbol(b'[')
                if self.lexer.wide.is_none()
                    || self.lexer.starts_line
                    || before
                        .trim_end_matches(|c: char| c.is_ascii_digit())
                        .ends_with(continues_name) =>
            {
                Err(self.expected("an operator"))
            }
            Token::Fraction | Token::Symbol(b'{' | b'[') => {
                self.unwritten_product()?;
                self.wide_operand(token)
            }
            _ => Err(self.expected("an operator")),
        }
    }

    fn open(&mut self, enclosure: Enclosure) -> Result<()> {
        self.state = State::BeforeOperand;
        self.push(Pending::Enclosed(enclosure))
    }

    /// Opens an argument of `\frac`, which is in braces or is one digit.
    fn argument(&mut self, enclosure: Enclosure) -> Result<()> {
        self.open(enclosure)?;
        self.lexer.cursor.skip_spaces();
        match self.lexer.cursor.next().map(|c| (c, c.to_digit(10))) {
            Some(('{', _)) => Ok(()),
            Some((_, Some(digit))) => {
                self.emit(Op::Integer(digit.into()), self.lexer.start)?;
                self.close(enclosure, b'}')
            }
            _ => Err(self.lexer.error("a fraction is written `\\frac{a}{b}`")),
        }
    }

    /// Ends `enclosure`, which is on top, at `symbol`.
    pub(super) fn close(&mut self, enclosure: Enclosure, symbol: u8) -> Result<()> {
        if symbol != enclosure.closer() {
            return Err(self.expected(&format!("`{}`", char::from(enclosure.closer()))));
        }
        self.pop();
        self.state = State::AfterOperand;
        match enclosure {
            Enclosure::Square | Enclosure::Brace => Ok(()),
            Enclosure::Numerator => self.argument(Enclosure::Denominator),
            Enclosure::Dividend => self.open(Enclosure::Divisor),
            Enclosure::Denominator | Enclosure::Divisor => self.emit(Op::Divide, self.lexer.start),
            Enclosure::Residue => self.skip_modulus(),
        }
    }

    fn skip_modulus(&mut self) -> Result<()> {
        let mut depth = 0usize;
        loop {
            match self.lexer.next()? {
                Token::Symbol(b')') if depth == 0 => break,
                Token::Symbol(b'(' | b'[' | b'{') => depth += 1,
                Token::Symbol(b')' | b']' | b'}') if depth > 0 => depth -= 1,
                Token::End | Token::Symbol(b']' | b'}') => return Err(self.expected("`)`")),
                _ => {}
            }
        }
        self.lexer.raised = None;
        Ok(())
    }

    /// A name that the ring does not have as it is spelled.
    pub(super) fn wide_name(&mut self) -> Result<()> {
        let (name, names, exponent) =
            (self.lexer.name().to_owned(), self.names, self.lexer.raised.take());
        match name.as_str() {
            "Mod" if self.open_powers == 0 && self.lexer.cursor.eat('(') => {
                return self.open(Enclosure::Residue);
            }
            "Rational" if self.lexer.cursor.eat('(') => return self.open(Enclosure::Dividend),
            _ if name.eq_ignore_ascii_case("sqrt") || name.starts_with("sqrt(") => {
                return Err(self
                    .lexer
                    .error(format!("{} is a function: {NO_ROOT}", quoted(&name))));
            }
            _ => {}
        }
        if let Some(meaning) = self.other_alphabet(&name) {
            return self.name(meaning, exponent);
        }
        let longest = self.lexer.wide.and_then(|wide| wide.longest_name);
        let pieces = match longest.filter(|_| !is_function(&name)) {
            Some(longest) => split(&name, longest, |piece| names.exact_meaning(piece)),
            None => Split::None,
        };
        let is_raised = exponent.is_some()
            || ["^", "**"].iter().any(|power| { self.lexer.cursor }.eat_spaced(power));
        match pieces {
            // `x2^3` is a power of a variable that was not declared.
            Split::One(pieces) if !(is_raised && pieces[pieces.len() - 1].1 > 1) => {
                for (index, &(meaning, own)) in pieces.iter().enumerate() {
                    if index > 0 {
                        self.unwritten_product()?;
                    }
                    let outer = exponent.filter(|_| index + 1 == pieces.len());
                    self.name(meaning, outer.or((own > 1).then_some(own)))?;
                }
                Ok(())
            }
            Split::Several => Err(self.lexer.error(format!(
                "{} can be split into the variables in several ways: write it with `*` and `^`",
                quoted(&name)
            ))),
            _ => self.undeclared_name().map(drop),
        }
    }

    /// The declared `α_1` for `alpha_1`, or the declared `alpha_1` for `α_1`.
    fn other_alphabet(&self, name: &str) -> Option<Meaning> {
        let (stem, index) =
            name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
        self.lexer.wide?.longest_name?;
        let small = ('α'..='ω').zip(GREEK.map(|spelled| (spelled, true)));
        let mut letters = small.chain(('Α'..='Ω').zip(GREEK.map(|spelled| (spelled, false))));
        let other = letters.find_map(|(letter, (spelled, is_small))| {
            let case = |word: &str| if is_small { word.to_lowercase() } else { word.to_owned() };
            if stem.chars().eq([letter]) {
                Some(case(spelled))
            } else {
                (stem.eq_ignore_ascii_case(spelled) && stem == case(spelled)).then(|| letter.into())
            }
        })?;
        self.names.meaning(&(other + index))
    }

    /// The unwritten product after a divisor that started when `before` variables had been read.
    pub(super) fn wide_product_after_division(&mut self, before: usize) -> Pending {
        let is_spaced = self.lexer.cursor.text[..self.lexer.start].ends_with(char::is_whitespace);
        if before < self.variables_read {
            // The wide grammar only warns.
            let _ = self.doubt_division(self.lexer.start);
        } else if !is_spaced {
            return Pending::ProductAfterDivision(self.variables_read);
        }
        Pending::Multiply
    }

    /// Systems differ on where the divisor ends in `1/2a`.
    pub(super) fn doubt_division(&self, offset: usize) -> Result<()> {
        let message = "a product without `*` after a division is ambiguous: add brackets";
        let wide = self.lexer.wide.ok_or_else(|| self.located(syntax(message), offset))?;
        wide.note(WarningKind::Division, offset, || {
            format!("{message}; `a/b c` is read as `(a/b)*c`")
        });
        Ok(())
    }
}

/// Whether the `\frac` that `rest` starts with ends a mixed number such as `2\frac{1}{2}`.
fn is_mixed_number(before: &str, rest: &str) -> bool {
    let before = before.trim_end();
    let stem = before.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_whole = stem.len() < before.len() && !stem.ends_with(|c| c == '^' || continues_name(c));
    let arguments = rest[1..].trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let arguments: String = arguments.chars().take(64).collect();
    let is_numeric = |argument: &str| argument.trim_matches([' ', '{']).parse::<u64>().is_ok();
    is_whole && arguments.splitn(3, '}').take(2).all(is_numeric)
}
