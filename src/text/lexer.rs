//! Splits text into tokens. Plain ASCII names and word-sized numbers allocate nothing.

use super::characters::{
    Cursor, continues_name, locate, quoted, starts_name, superscript_digit, syntax,
};
use super::decimal::{Decimal, vulgar_fraction};
use super::dialect::Products;
use super::program::Op;
use super::root::Root;
use super::subscript;
use super::wide::{Divisor, Wide};
use super::words::is_wrapper;
use crate::arith::Int;
use crate::control::{Context, Error, Result};

/// Reading this many digits takes seconds.
const MAX_DIGITS: usize = 10_000_000;
/// The most digits that always fit a signed word.
const WORD_DIGITS: usize = 18;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Number(Int),
    /// Its spelling is [`Lexer::name`].
    Name,
    Superscript(Int),
    /// Its value is [`Lexer::root`].
    Root,
    /// A decimal or `½`, in the wide grammar. Its value is [`Lexer::constant`].
    Constant,
    /// LaTeX's `\frac`.
    Fraction,
    /// TeX's `\over`.
    Over,
    /// One of `+ - * / ^ ( ) [ ] , ;`, or in the wide grammar `{ }`. Python's `**` arrives as `^`.
    Symbol(u8),
    /// Julia's `//`.
    Ratio,
    End,
}

/// The functions of the wide grammar that are worked out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Call {
    /// Its value is its one argument.
    Same,
    Quotient,
    Power,
    Residue,
    /// It takes two arguments or more.
    Divisor(Divisor),
}

impl Call {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "Rational" | "rat" | "Fraction" | "MPQ" | "mpq" | "QQ" => Self::Quotient,
            "pow" | "Pow" | "Power" => Self::Power,
            "Mod" => Self::Residue,
            "gcd" | "Gcd" | "GCD" | "PolynomialGCD" => Self::Divisor(Divisor::Gcd),
            "lcm" | "Lcm" | "LCM" | "PolynomialLCM" => Self::Divisor(Divisor::Lcm),
            _ if is_wrapper(name) || name == "Integer" => Self::Same,
            _ => return None,
        })
    }
}

pub(super) struct Lexer<'a> {
    pub cursor: Cursor<'a>,
    /// Where the last token starts.
    pub start: usize,
    /// Where the token before it ends.
    previous_end: usize,
    /// Whether `sqrt(2)` and `2^(1/3)` are tokens.
    pub reads_roots: bool,
    /// The last of those.
    pub root: Option<Box<Root>>,
    /// Turns on the wide grammar.
    pub wide: Option<Wide<'a>>,
    /// The letter before the exponent of the last decimal.
    pub marker: Option<char>,
    /// The program of the last [`Token::Constant`].
    pub constant: Vec<Op>,
    /// The exponent within the last name, as in `x^2_1`.
    pub raised: Option<u64>,
    /// The last name or number, where it is not a plain slice of the text; otherwise empty.
    spelling: String,
    context: &'a Context,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, context: &'a Context) -> Self {
        let cursor = Cursor { text, offset: 0 };
        let spelling = String::new();
        Self {
            cursor,
            start: 0,
            previous_end: 0,
            reads_roots: false,
            root: None,
            wide: None,
            marker: None,
            constant: Vec::new(),
            raised: None,
            spelling,
            context,
        }
    }

    /// The spelling of the name just read.
    #[inline]
    pub fn name(&self) -> &str {
        if self.spelling.is_empty() { self.source() } else { &self.spelling }
    }

    /// The last token as it was written.
    #[inline]
    pub fn source(&self) -> &'a str {
        &self.cursor.text[self.start..self.cursor.offset]
    }

    /// The white space before the last token.
    pub fn gap(&self) -> Cursor<'a> {
        Cursor { text: &self.cursor.text[..self.start], offset: self.previous_end }
    }

    /// A syntax error at the last token.
    #[cold]
    pub fn error(&self, message: impl Into<String>) -> Error {
        locate(syntax(message), self.cursor.text, self.start)
    }

    #[inline]
    pub fn next(&mut self) -> Result<Token> {
        self.previous_end = self.cursor.offset;
        let first = loop {
            self.start = self.cursor.offset;
            self.context.poll_at(self.start)?;
            match self.cursor.next() {
                None => return Ok(Token::End),
                Some(c) if c.is_whitespace() => {}
                Some(c) => break c,
            }
        };
        if self.reads_roots && self.read_root(first)? {
            return Ok(Token::Root);
        }
        Ok(match first {
            '0'..='9' => self.number()?,
            '*' if self.cursor.eat('*') => Token::Symbol(b'^'),
            '/' if self.cursor.eat('/') => Token::Ratio,
            '+' | '-' | '*' | '/' | '^' | '(' | ')' | '[' | ']' | ',' | ';' => {
                Token::Symbol(first as u8)
            }
            _ if starts_name(first)
                || first == '%' && self.cursor.peek().is_some_and(char::is_alphabetic) =>
            {
                self.read_name(first)?;
                if self.wide.is_some()
                    && matches!(self.name(), "sp" | "sym" | "sympy")
                    && self.cursor.eat('.')
                {
                    return self.after_module();
                }
                if self.wide.is_some() && subscript::may_follow(&self.cursor) {
                    let name = self.name().to_owned();
                    return self.composite_name(name);
                }
                Token::Name
            }
            _ if self.wide.is_some() => self.wide_token(first)?,
            _ => self.unusual(first)?,
        })
    }

    /// The token after Python's `sympy.`.
    fn after_module(&mut self) -> Result<Token> {
        let rest = &self.cursor.text[self.cursor.offset..];
        match rest.starts_with(char::is_alphabetic)
            && !rest.starts_with("sp.")
            && !rest.starts_with("sym")
            || rest.starts_with("sympify")
        {
            true => self.next(),
            false => Err(self.error("expected the name of a function after this module")),
        }
    }

    fn read_root(&mut self, first: char) -> Result<bool> {
        match first {
            '0'..='9' | '(' | 's' | 'S' | 'c' | '%' | '√' | '∛' | '∜' | 'ⅈ' | '\\' => {}
            _ => return Ok(false),
        }
        let mut ahead = Cursor { offset: self.start, ..self.cursor };
        let mut root = Root::read(&mut ahead)?;
        if root.is_none() && self.wide.is_some() {
            root = Root::read_wide(&mut ahead)?;
        }
        let Some(root) = root else { return Ok(false) };
        (self.cursor, self.root) = (ahead, Some(Box::new(root)));
        Ok(true)
    }

    /// Moves past what other systems print before a result: `f :=`, PARI's `%1 =`, Mathematica's
    /// `Out[1]=`, and FORM's `F =` at the end of a line. Any other `=` is an equation.
    pub fn skip_label(&mut self) {
        let mut ahead = self.cursor;
        ahead.skip_spaces();
        let numbered = ahead.eat('%') || ahead.eat_spaced("Out[");
        let mut named = false;
        while ahead.next_if(continues_name).is_some() {
            named = true;
        }
        let found = if numbered {
            ahead.eat_spaced("=") || ahead.eat_spaced("]=")
        } else {
            ahead.eat_spaced(":=")
                || ahead.eat_spaced("=") && matches!(ahead.peek(), Some('\n' | '\r'))
        };
        if named && found {
            self.cursor = ahead;
        }
    }

    /// Whether the next byte might carry on a token whose plain part has ended.
    #[inline]
    fn may_continue(&self) -> bool {
        matches!(self.cursor.byte(), Some(b'\\' | b'(' | b'[' | b'$' | b'%' | 0x80..))
    }

    /// Reads the token again into `spelling`, taking characters while `convert` accepts them.
    fn respell(&mut self, convert: impl Fn(char) -> Option<char>) -> Result<()> {
        self.cursor.offset = self.start;
        self.spelling.clear();
        while let Some(c) = self.cursor.next_if(|c| convert(c).is_some()) {
            self.context.poll_at(self.spelling.len())?;
            self.spelling.extend(convert(c));
        }
        Ok(())
    }

    #[inline]
    fn read_name(&mut self, first: char) -> Result<()> {
        self.cursor.offset = self.start;
        self.spelling.clear();
        while self.cursor.byte().is_some_and(|b| b.is_ascii_alphanumeric() || b == b'_') {
            self.cursor.offset += 1;
        }
        if !self.may_continue() {
            return Ok(());
        }
        self.cursor.offset = self.start;
        self.spelling.extend(self.cursor.next_if(|_| first == '%'));
        loop {
            self.context.poll_at(self.spelling.len())?;
            let mut ahead = self.cursor;
            // Mathematica's local names are `x$123`.
            let is_inner = ahead.text[ahead.offset..]
                .strip_prefix('$')
                .is_some_and(|rest| rest.starts_with(continues_name));
            let Some(c) = ahead.next().filter(|&c| continues_name(c) || is_inner) else { break };
            self.spelling.push(c);
            self.cursor = ahead;
        }
        if self.wide.is_none() || Call::named(self.name()).is_none() {
            while self.read_index('[', ']') || self.read_index('(', ')') {}
        }
        Ok(())
    }

    /// Adds an index such as `[1]`, `[1, 2]` or `(1)` to the name, if one follows.
    fn read_index(&mut self, open: char, close: char) -> bool {
        let (mut ahead, length) = (self.cursor, self.spelling.len());
        let mut separator = open;
        let mut more = ahead.eat(open);
        while more {
            self.spelling.push(separator);
            ahead.skip_spaces();
            while let Some(digit) = ahead.next_if(|c| c.is_ascii_digit()) {
                self.spelling.push(digit);
            }
            ahead.skip_spaces();
            if self.spelling.ends_with(separator) {
                break;
            }
            if ahead.eat(close) {
                self.spelling.push(close);
                self.cursor = ahead;
                return true;
            }
            (more, separator) = (ahead.eat(','), ',');
        }
        self.spelling.truncate(length);
        false
    }

    #[inline]
    fn number(&mut self) -> Result<Token> {
        self.cursor.offset = self.start;
        self.spelling.clear();
        while self.cursor.byte().is_some_and(|b| b.is_ascii_digit()) {
            self.cursor.offset += 1;
        }
        if self.may_continue() {
            self.respell(|c| c.is_ascii_digit().then_some(c))?;
        }
        match (self.cursor.peek(), self.wide) {
            // In Singular's short form, `3e2` has the variable `e`.
            (Some('e' | 'E' | 'd' | 'D'), Some(wide))
                if wide.source.given() == Some(Products::Short) => {}
            (Some('.' | 'e' | 'E' | 'd' | 'D'), Some(wide)) => return self.decimal(wide),
            (Some('.' | '_' | 'e' | 'E' | 'x' | 'X'), _) => self.refuse_other_notation()?,
            _ => {}
        }
        self.spelled_number().map(Token::Number)
    }

    fn decimal(&mut self, wide: Wide<'_>) -> Result<Token> {
        self.cursor.offset = self.start;
        let mut decimal = Decimal::read(&mut self.cursor);
        if self.source().bytes().all(|b| b.is_ascii_digit()) {
            return self.spelled_number().map(Token::Number);
        }
        self.marker = decimal.marker;
        if self
            .marker
            .is_some_and(|c| !"eE".contains(c) && !wide.source.rules().exponents.contains(c))
        {
            return Err(self.doubtful_exponent());
        }
        // Singular writes `3e2x` for `3*e^2*x`.
        let is_short = self.marker == Some('e') && !self.source().contains('.');
        if is_short
            && self.cursor.peek().is_some_and(char::is_alphabetic)
            && wide.source.given().is_none()
        {
            return Err(self.doubtful_exponent());
        }
        let mut ahead = self.cursor;
        if ahead.eat('(') && ahead.next_if(|c| c.is_ascii_digit()).is_some() {
            while ahead.next_if(|c| c.is_ascii_digit()).is_some() {}
            if ahead.eat(')') {
                return Err(self.error("write a repeating decimal as a fraction, such as `1/3`"));
            }
        }
        decimal.trim();
        if decimal.looks_cut_off() {
            return Err(self.error(format!(
                "{} may be exact, or cut off from a number such as `1/3` or `sqrt(2)`: write the \
                 fraction or the root that you mean",
                quoted(self.source())
            )));
        }
        self.spelling.clone_from(&decimal.digits);
        self.constant = decimal.program(self.spelled_number()?);
        Ok(Token::Constant)
    }

    pub fn doubtful_exponent(&self) -> Error {
        self.error(format!(
            "{} may be one number, or hold the variable `{}`: write `10^`, or `*` before the variable",
            quoted(self.source()),
            self.marker.unwrap_or('e')
        ))
    }

    /// A token that starts with a character that the strict grammar refuses, or a superscript.
    fn wide_token(&mut self, first: char) -> Result<Token> {
        match (first, self.wide) {
            ('.', Some(wide)) if self.cursor.peek().is_some_and(|c| c.is_ascii_digit()) => {
                self.decimal(wide)
            }
            // Octave's operators.
            ('.', _) => match self.cursor.next_if(|c| matches!(c, '*' | '/' | '^')) {
                Some(operator) => Ok(Token::Symbol(operator as u8)),
                None => {
                    Err(self.error("a point must be part of a number: write `*` for a product"))
                }
            },
            ('─' | '━', _) => Err(self.error(DRAWN)),
            ('{', _) => match subscript::braced_stem(&mut self.cursor) {
                Some(stem) => self.composite_name(stem),
                None => Ok(Token::Symbol(b'{')),
            },
            ('}', _) => Ok(Token::Symbol(b'}')),
            ('√' | '∛' | '∜', _) => Err(self.error(NO_ROOT)),
            ('\\', _) => match subscript::command(&mut self.cursor).as_str() {
                "frac" | "dfrac" | "tfrac" | "cfrac" => Ok(Token::Fraction),
                "over" => Ok(Token::Over),
                "sqrt" => Err(self.error(NO_ROOT)),
                "" => self.unusual(first),
                command => match subscript::of_command(command, &mut self.cursor) {
                    Some(name) => self.composite_name(name),
                    None => {
                        Err(self.error(format!("LaTeX's `\\{command:.60}` is not supported here")))
                    }
                },
            },
            _ => {
                let Some((above, below)) = vulgar_fraction(first) else {
                    return self.unusual(first);
                };
                self.constant =
                    vec![Op::Integer(above.into()), Op::Integer(below.into()), Op::Divide];
                Ok(Token::Constant)
            }
        }
    }

    /// The name that starts with `stem`, which has been read.
    fn composite_name(&mut self, mut stem: String) -> Result<Token> {
        self.raised = subscript::extend(&mut stem, &mut self.cursor);
        // Such a name has lost its letter or its subscript.
        if stem.starts_with('_') && self.source().starts_with("_{")
            || stem.ends_with('_') && self.cursor.peek() == Some('{')
        {
            return Err(self.error("a subscript must follow a name, and hold letters and digits"));
        }
        self.spelling = stem;
        Ok(Token::Name)
    }

    #[inline]
    fn spelled_number(&self) -> Result<Int> {
        integer(self.name().as_bytes(), self.context)
            .map_err(|error| locate(error, self.cursor.text, self.start))
    }

    /// `1e5` and `0x1f` must not be taken for products.
    fn refuse_other_notation(&self) -> Result<()> {
        let mut ahead = self.cursor;
        let cause = match ahead.next() {
            Some('.') => DECIMAL,
            Some('_') => "a number cannot contain `_`",
            Some('e' | 'E') => {
                ahead.next_if(|c| c == '+' || c == '-');
                if !ahead.peek().is_some_and(|c| c.is_ascii_digit()) {
                    return Ok(());
                }
                "scientific notation is not supported: write an exact number such as `10^5`, or \
                 put `*` before a variable"
            }
            _ if self.name() == "0" && ahead.peek().is_some_and(|c| c.is_ascii_hexdigit()) => {
                "hexadecimal numbers are not supported"
            }
            _ => return Ok(()),
        };
        Err(self.error(cause))
    }

    #[cold]
    fn unusual(&mut self, first: char) -> Result<Token> {
        let (start, signed) = (self.start, first == '⁻' || first == '⁺');
        if signed && self.cursor.peek().and_then(superscript_digit).is_some() {
            self.start = self.cursor.offset;
        } else if superscript_digit(first).is_none() {
            return Err(self.error(match first {
                '.' => DECIMAL.to_owned(),
                '=' => "`=` makes this an equation: give the polynomial alone".to_owned(),
                _ => {
                    let shown = quoted(first.encode_utf8(&mut [0; 4]));
                    format!("unexpected character {shown} (U+{:04X})", first as u32)
                }
            }));
        }
        self.respell(superscript_digit)?;
        self.start = start;
        let size = self.spelled_number()?;
        Ok(Token::Superscript(if first == '⁻' { -&size } else { size }))
    }
}

pub(super) const NO_ROOT: &str = "only a nonzero rational number can stand under a root";
pub(super) const DRAWN: &str = "exponents and fractions that are drawn over several lines are not \
    read: write `^` and `/` on one line (`display2d: false`, `InputForm`, `lprint`, `toString`, \
    `off nat` or `print`)";
const DECIMAL: &str = "a decimal point is not supported: write an exact fraction such as `3/2`";

/// The number with these ASCII digits.
#[inline]
pub(super) fn integer(digits: &[u8], context: &Context) -> Result<Int> {
    if digits.len() <= WORD_DIGITS { Ok(word(digits)) } else { long_number(digits, context) }
}

#[inline]
fn word(digits: &[u8]) -> Int {
    digits.iter().fold(0, |value, digit| value * 10 + i64::from(digit - b'0')).into()
}

fn long_number(digits: &[u8], context: &Context) -> Result<Int> {
    if digits.len() > MAX_DIGITS {
        return Err(Error::limit(format!("a number is over the limit of {MAX_DIGITS} digits")));
    }
    context.poll()?;
    context.check_memory(digits.len(), 4)?;
    Ok(Int::from_decimal(digits))
}
