//! Reads and spells roots of rational numbers: `sqrt(2)`, `Sqrt[2]`, `√2`, `2^(1/3)` and `%i`.

use std::ops::Range;

use super::characters::{Cursor, continues_name, locate};
use crate::arith::Int;
use crate::control::{Error, Result};
use crate::field::{Rational, Rationals, Ring};
use crate::tower::Radical;

/// The gcds and integer roots that relate radicals take milliseconds at this length.
const MAX_RADICAND_DIGITS: usize = 1000;
/// The longest rational power of a radical: it is a coefficient of a modulus.
const MAX_POWER_BITS: u64 = 1 << 20;

/// A radical as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Root {
    pub radical: Radical,
    /// Whether it was a square root, and not a power.
    pub square: bool,
}

impl Root {
    pub fn imaginary() -> Self {
        let (radicand, exponent) = (Int::from(-1).into(), Rational::new(Int::ONE, 2.into()));
        Self { radical: Radical { radicand, exponent }, square: true }
    }

    /// The text of a power of it. A square root has only its first.
    pub fn spelling(&self, power: usize) -> String {
        let Radical { radicand, exponent } = &self.radical;
        let exponent = fraction(&Rationals.mul(exponent, &Int::from(power as u64).into()));
        match fraction(radicand) {
            radicand if self.square => format!("sqrt({radicand})"),
            radicand if radicand.contains(['-', '/']) => format!("({radicand})^({exponent})"),
            radicand => format!("{radicand}^({exponent})"),
        }
    }

    /// Reads the root that starts at `cursor`, if one does.
    pub(super) fn read(cursor: &mut Cursor<'_>) -> Result<Option<Self>> {
        Self::read_shape(cursor, shape)
    }

    /// Reads a root in one of the spellings that only the wide grammar has, such as LaTeX's.
    pub(super) fn read_wide(cursor: &mut Cursor<'_>) -> Result<Option<Self>> {
        Self::read_shape(cursor, wide_shape)
    }

    fn read_shape(
        cursor: &mut Cursor<'_>,
        shape: fn(&mut Cursor<'_>) -> Option<Shape>,
    ) -> Result<Option<Self>> {
        let mut ahead = *cursor;
        let found = (!is_plain_number(cursor)).then(|| shape(&mut ahead));
        let Some((radicand, exponent)) = found.flatten() else { return Ok(None) };
        let limit = |message: &str| locate(Error::limit(message), cursor.text, cursor.offset);
        let value = |digits: &Digits| {
            digits.value(cursor.text).ok_or_else(|| {
                limit(&format!("a radicand is over the limit of {MAX_RADICAND_DIGITS} digits"))
            })
        };
        let (square, (above, below)) = match &exponent {
            Exponent::Root(index) => (*index == 2, (Int::ONE, Int::from(*index))),
            Exponent::Written(digits) => (false, value(digits)?),
        };
        // What is left here is no radical, and the parser has an answer or an error for it.
        if below.is_zero() || above.div_exact(&below).is_some() {
            return Ok(None);
        }
        let (numerator, denominator) = match &radicand {
            Some(digits) => value(digits)?,
            None => (Int::from(-1), Int::ONE),
        };
        if numerator.is_zero() || denominator.is_zero() {
            return Ok(None);
        }
        let bits = numerator.bits() + denominator.bits();
        let (radicand, exponent) =
            (Rational::new(numerator, denominator), Rational::new(above, below));
        if exponent.denominator().bits() > 31
            || &exponent.numerator().abs() * &bits.into() > MAX_POWER_BITS.into()
        {
            return Err(limit(
                "a radical is over the limit of index 2^31, or of 2^20 bits in its power",
            ));
        }
        *cursor = ahead;
        Ok(Some(Self { radical: Radical { radicand, exponent }, square }))
    }
}

fn fraction(value: &Rational) -> String {
    match value.denominator().is_one() {
        true => value.numerator().to_string(),
        false => format!("{}/{}", value.numerator(), value.denominator()),
    }
}

enum Exponent {
    Root(u32),
    Written(Digits),
}

/// The radicand, unless it is the -1 of `%i`, and the exponent.
type Shape = (Option<Digits>, Exponent);

/// Whether a number, perhaps in brackets, stands here with no power after it, as most do.
fn is_plain_number(cursor: &Cursor<'_>) -> bool {
    /// Looking further ahead at each bracket could take quadratic time.
    const REACH: usize = 200;
    let bytes = &cursor.text.as_bytes()[cursor.offset..];
    let is_inside = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'(' | b')' | b'/' | b'-');
    let length = bytes.iter().take(REACH).take_while(is_inside).count();
    let after = |byte: &u8| *byte == b'(' || byte.is_ascii_alphanumeric();
    length > 0
        && match &bytes[length..] {
            [] | [b'+' | b',' | b';', ..] => true,
            [b'*', next, ..] => after(next),
            _ => false,
        }
}

fn shape(ahead: &mut Cursor<'_>) -> Option<Shape> {
    let mut called = |name: &str, close| {
        let mut inner = *ahead;
        let digits =
            name.chars().all(|c| inner.eat(c)).then(|| Digits::enclosed(&mut inner, close))??;
        *ahead = inner;
        Some(digits)
    };
    let square =
        called("sqrt(", ")").or_else(|| called("Sqrt[", "]")).or_else(|| called("√(", ")"));
    if square.is_some() {
        return Some((square, Exponent::Root(2)));
    }
    // Systems take the real cube root of a negative number here, which is not the principal one.
    if let Some(cube) = called("cbrt(", ")") {
        return (!cube.negative).then_some((Some(cube), Exponent::Root(3)));
    }
    if ahead.eat('%') {
        let alone = ahead.eat('i') && !ahead.peek().is_some_and(continues_name);
        return alone.then_some((None, Exponent::Root(2)));
    }
    let sign = ahead.next_if(|c| matches!(c, '√' | '∛' | '∜'));
    let radicand = match ahead.eat('(') {
        true => Digits::enclosed(ahead, ")").filter(|digits| sign.is_none() || !digits.negative)?,
        false => Digits { negative: false, above: run(ahead)?, below: None },
    };
    let exponent = match sign {
        Some(sign) => Exponent::Root(2 + sign as u32 - '√' as u32),
        None if ahead.eat_spaced("^(") || ahead.eat_spaced("**(") => {
            Exponent::Written(Digits::enclosed(ahead, ")")?)
        }
        None => return None,
    };
    // In `2^(1/2)^2` the exponent goes on, and in `√2.5` the radicand.
    let goes_on = ["^", "**", "."].iter().any(|symbol| { *ahead }.eat_spaced(symbol));
    (!goes_on).then_some((Some(radicand), exponent))
}

/// `\sqrt{2}`, `\sqrt[3]{2}`, `2^{1/3}`, `2**Rational(1, 3)`, `Sqrt(2)`, `sqrt 2` and their kin.
fn wide_shape(ahead: &mut Cursor<'_>) -> Option<Shape> {
    if ahead.peek()?.is_ascii_digit() {
        let radicand = Digits { negative: false, above: run(ahead)?, below: None };
        (ahead.eat_spaced("^") || ahead.eat_spaced("**")).then_some(())?;
        let exponent = match ahead.eat_spaced("Rational(") {
            true => Digits::separated(ahead, ",", ")")?,
            false => ahead.eat_spaced("{").then(|| Digits::braced(ahead))??,
        };
        let goes_on = ["^", "**"].iter().any(|symbol| { *ahead }.eat_spaced(symbol));
        return (!goes_on).then_some((Some(radicand), Exponent::Written(exponent)));
    }
    let latex = ahead.eat('\\');
    if ahead.eat('ⅈ') || latex && ahead.eat_spaced("[ImaginaryI]") {
        return Some((None, Exponent::Root(2)));
    }
    "sqrt"
        .chars()
        .all(|c| ahead.next_if(|found| found.eq_ignore_ascii_case(&c)).is_some())
        .then_some(())?;
    let mut index = 2;
    if latex && ahead.eat_spaced("[") {
        index = ahead.text[run(ahead)?].parse().ok().filter(|&index| index > 1)?;
        ahead.eat_spaced("]").then_some(())?;
    }
    let radicand = if ahead.eat_spaced("{") {
        Digits::braced(ahead)?
    } else if ahead.eat_spaced("(") {
        Digits::enclosed(ahead, ")")?
    } else {
        // `sqrt2` is a name, and LaTeX takes one digit of `\sqrt23`.
        (latex || ahead.eat(' ')).then(|| ahead.skip_spaces())?;
        let above = run(ahead).filter(|digits| !latex || digits.len() == 1)?;
        (ahead.peek() != Some('.')).then_some(Digits { negative: false, above, below: None })?
    };
    // A typeset odd root of a negative number is the real one, which is not the principal one.
    (index == 2 || !radicand.negative).then_some((Some(radicand), Exponent::Root(index)))
}

/// Where a written fraction stands. It is worked out only once it is known to be part of a root.
struct Digits {
    negative: bool,
    above: Range<usize>,
    below: Option<Range<usize>>,
}

impl Digits {
    /// Reads `-2/3` and then `close`.
    fn enclosed(ahead: &mut Cursor<'_>, close: &str) -> Option<Self> {
        let negative = ahead.eat_spaced("-");
        let spaced_run = |ahead: &mut Cursor<'_>| {
            ahead.skip_spaces();
            run(ahead)
        };
        let above = spaced_run(ahead)?;
        let divided = ahead.eat_spaced("//") || ahead.eat_spaced("/");
        let below = if divided { Some(spaced_run(ahead)?) } else { None };
        ahead.eat_spaced(close).then_some(Self { negative, above, below })
    }

    /// Reads the rest of `{2/3}` or `{\frac{2}{3}}`.
    fn braced(ahead: &mut Cursor<'_>) -> Option<Self> {
        match ahead.eat_spaced("\\frac{") {
            true => Self::separated(ahead, "}{", "}}"),
            false => Self::enclosed(ahead, "}"),
        }
    }

    /// Reads two integers with `separator` between them, and then `close`.
    fn separated(ahead: &mut Cursor<'_>, separator: &str, close: &str) -> Option<Self> {
        let above = Self::enclosed(ahead, separator).filter(|above| above.below.is_none())?;
        let below = Self::enclosed(ahead, close).filter(|b| b.below.is_none() && !b.negative)?;
        Some(Self { below: Some(below.above), ..above })
    }

    /// The numerator and the denominator, unless one is too long.
    fn value(&self, text: &str) -> Option<(Int, Int)> {
        let number = |range: &Range<usize>| {
            let mut cursor = Cursor { text: &text[..range.end], offset: range.start };
            let digits = std::iter::from_fn(|| cursor.next()?.to_digit(10));
            (range.len() <= MAX_RADICAND_DIGITS)
                .then(|| digits.fold(Int::ZERO, |n, digit| &(&n * &Int::from(10)) + &digit.into()))
        };
        let (above, below) =
            (number(&self.above)?, self.below.as_ref().map_or(Some(Int::ONE), number)?);
        Some((if self.negative { -&above } else { above }, below))
    }
}

fn run(ahead: &mut Cursor<'_>) -> Option<Range<usize>> {
    let start = ahead.offset;
    while ahead.next_if(|c| c.is_ascii_digit()).is_some() {}
    (ahead.offset > start).then_some(start..ahead.offset)
}
