//! The brackets and calls that only the wide grammar has, and what it refuses to multiply.

use super::{Enclosure, Parser, Pending, SUM, State};
use crate::arith::Int;
use crate::control::{Context, Error, Result};
use crate::text::ambiguity::settle;
use crate::text::characters::{BLANK, continues_name};
use crate::text::dialect::Products;
use crate::text::lexer::{Call, Token};
use crate::text::names::Names;
use crate::text::program::{Instruction, Op};
use crate::text::wide::{Joined, Survey, Wide};
use crate::text::words::after_pattern;

/// PARI nests one residue for each step of a tower, and one for the prime.
const MAX_NESTED_MODULI: usize = 16;
const COLUMNS: &str = "this may be a second column, or go on with the formula: put `;` between \
                       columns, or take out the tab or the spaces";

/// The program of one entry. Its variables are those of `names`, and then those of the survey.
pub(crate) fn compile_widely(
    text: &str,
    names: &Names,
    characteristic: &Int,
    wide: Wide<'_>,
    context: &Context,
) -> Result<(Vec<Instruction>, Survey)> {
    let mut joined = Joined::default();
    loop {
        let mut parser = Parser::new(text, 0, names, characteristic.clone(), context);
        (parser.lexer.wide, parser.lexer.reads_roots) = (Some(wide), true);
        let is_settled = !joined.is_empty();
        parser.joined = joined;
        let program = parser.program()?;
        if let Some((letter, error)) = parser.marker.take()
            && parser.is_variable(letter.encode_utf8(&mut [0; 4]))
        {
            return Err(error);
        }
        joined = match is_settled {
            true => Joined::default(),
            false => settle(text, &parser.survey, wide, &|name| parser.is_known(name))?,
        };
        if joined.is_empty() {
            parser.survey.bytes =
                parser.scratch.bytes + program.capacity() * size_of::<Instruction>();
            return Ok((program, parser.survey));
        }
    }
}

impl Parser<'_> {
    pub(super) fn wide_operand(&mut self, token: Token) -> Result<()> {
        match token {
            Token::Constant => {
                if let Some(letter) =
                    self.lexer.marker.filter(|_| self.marker.is_none() && self.system().is_none())
                {
                    self.marker = Some((letter, self.lexer.doubtful_exponent()));
                }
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
        let (before, rest) = self.lexer.cursor.text.split_at(self.lexer.start);
        match token {
            _ if self.lexer.wide.is_none() => Err(self.expected("an operator")),
            Token::Symbol(b'}') | Token::Over => {
                self.reduce(SUM)?;
                match (self.pending.last_mut(), token) {
                    (Some((brace @ Pending::Enclosed(Enclosure::Brace), _)), Token::Over) => {
                        *brace = Pending::Enclosed(Enclosure::Denominator);
                        self.state = State::BeforeSum;
                        Ok(())
                    }
                    (_, Token::Over) => Err(self.lexer.error("`\\over` needs braces around it")),
                    (Some(&mut (Pending::Enclosed(enclosure), _)), _) => {
                        self.close(enclosure, b'}')
                    }
                    _ => Err(self.lexer.error("this `}` closes no brace")),
                }
            }
            Token::Fraction if is_mixed_number(before, rest) => {
                Err(self.lexer.error("a number before a fraction needs `+` or `\\cdot`"))
            }
            Token::Symbol(b'[') if self.starts_line() => Err(self.expected("an operator")),
            Token::Fraction | Token::Symbol(b'{' | b'[') => {
                self.check_neighbours(&token)?;
                self.unwritten_product()?;
                self.wide_operand(token)
            }
            _ if self.is_column(2) => Err(self.lexer.error(COLUMNS)),
            _ => Err(self.expected("an operator")),
        }
    }

    /// Whether a tab or this many spaces, and nothing else, stand before the last token.
    fn is_column(&self, spaces: usize) -> bool {
        let has = |wanted| self.lexer.gap().chars().any(|c| c == wanted);
        (has('\t') || self.lexer.gap().chars().count() >= spaces && !has(BLANK)) && !has('\n')
    }

    /// A minus sign that is far from what comes before it, and against what follows, may start a column.
    pub(super) fn refuse_signed_column(&self) -> Result<()> {
        match self.is_column(3)
            && self.pending_brackets() == 0
            && !self.lexer.cursor.peek().is_none_or(char::is_whitespace)
        {
            true => Err(self.lexer.error(COLUMNS)),
            false => Ok(()),
        }
    }

    fn pending_brackets(&self) -> usize {
        self.pending.iter().take(4).filter(|(pending, _)| pending.precedence() == 0).count()
    }

    /// Looks at an operand that follows another without an operator.
    pub(super) fn check_neighbours(&mut self, token: &Token) -> Result<()> {
        let (before, rest) = self.lexer.cursor.text.split_at(self.lexer.start);
        let is_spaced = self.lexer.gap().peek().is_some();
        if *token == Token::Name {
            let operand = before.trim_end().trim_end_matches(char::is_numeric);
            self.survey.is_terse |= before.ends_with(char::is_numeric);
            self.survey.has_spaced_product |=
                before.ends_with(' ') && operand.ends_with(char::is_alphabetic);
        }
        let number = ["( # )", "( #.# )"].iter().find_map(|number| after_pattern(rest, number));
        if !is_spaced || self.system() == Some(Products::Spaced) && !before.ends_with('\t') {
            Ok(())
        } else if number.is_some_and(|after| after.trim_start().is_empty()) {
            Err(self.lexer.error(
                "this may be the number of an equation, or a factor: take it out, or write `*`",
            ))
        } else if self.is_column(2) {
            Err(self.lexer.error(COLUMNS))
        } else {
            Ok(())
        }
    }

    fn open(&mut self, enclosure: Enclosure) -> Result<()> {
        self.state = State::BeforeSum;
        self.push(Pending::Enclosed(enclosure))
    }

    /// Opens the first argument of `call`, if a bracket follows its name.
    pub(super) fn open_call(&mut self, call: Call) -> Result<bool> {
        let Some(closer) = [("(", b')'), ("[", b']')]
            .iter()
            .find(|(opener, _)| self.lexer.cursor.eat_spaced(opener))
            .map(|pair| pair.1)
        else {
            return Ok(false);
        };
        let is_divisor = matches!(call, Call::Divisor(_));
        if (call == Call::Residue || is_divisor) && self.open_powers > 0
            || is_divisor && !self.residues.is_empty()
        {
            return Err(self.lexer.error("this call cannot stand in an exponent or a modulus"));
        }
        self.open(Enclosure::Argument(call, closer, false)).map(|()| true)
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
        let closer = match enclosure {
            Enclosure::Square => b']',
            Enclosure::Argument(Call::Divisor(_), ..) if symbol == b',' => symbol,
            Enclosure::Brace | Enclosure::Numerator | Enclosure::Denominator => b'}',
            Enclosure::Argument(Call::Same, closer, _) | Enclosure::Argument(_, closer, true) => {
                closer
            }
            Enclosure::Argument(..) => b',',
        };
        if symbol != closer {
            return Err(self.expected(&format!("`{}`", char::from(closer))));
        }
        let offset = self.lexer.start;
        self.pop();
        self.state = State::AfterOperand;
        match enclosure {
            Enclosure::Square | Enclosure::Brace | Enclosure::Argument(Call::Same, ..) => Ok(()),
            Enclosure::Numerator => self.argument(Enclosure::Denominator),
            Enclosure::Argument(call, closer, false) => {
                self.open_powers += usize::from(call == Call::Power);
                if call == Call::Residue {
                    self.residues.push((self.lexer.cursor.offset, self.batch.len()));
                }
                if self.residues.len() > MAX_NESTED_MODULI {
                    let message =
                        format!("residues nest over the limit of {MAX_NESTED_MODULI} levels");
                    return Err(self.located(Error::limit(message), offset));
                }
                self.open(Enclosure::Argument(call, closer, true))
            }
            Enclosure::Denominator | Enclosure::Argument(Call::Quotient, ..) => {
                self.emit(Op::Divide, offset)
            }
            Enclosure::Argument(Call::Divisor(divisor), ..) => {
                self.survey.divisors.push((self.batch.len(), divisor));
                self.emit(Op::Add, offset)?;
                if symbol == b',' { self.open(enclosure) } else { Ok(()) }
            }
            Enclosure::Argument(Call::Power, ..) => self.apply(Pending::Power, offset),
            Enclosure::Argument(Call::Residue, ..) => {
                let (start, first) = self.residues.pop().expect("the comma has pushed it");
                let program = self.batch.split_off(first);
                if self.moduli.insert(&self.lexer.cursor.text[start..offset]) {
                    self.context.reserve(&mut self.survey.moduli, 1)?;
                    self.survey.moduli.push((start..offset, program));
                }
                Ok(())
            }
        }
    }
}

/// Whether the `\frac` that `rest` starts with ends a mixed number such as `2\frac{1}{2}`.
fn is_mixed_number(before: &str, rest: &str) -> bool {
    let before = before.trim_end();
    let stem = before.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_whole = stem.len() < before.len() && !stem.ends_with(|c| c == '^' || continues_name(c));
    let arguments = rest.trim_start_matches(|c: char| c == '\\' || c.is_ascii_alphabetic());
    is_whole
        && [" { # } { # }", " #"].iter().any(|numbers| after_pattern(arguments, numbers).is_some())
}
