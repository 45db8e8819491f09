//! Reads a decimal exactly, and judges whether it was cut off.

use super::characters::Cursor;
use super::program::Op;
use crate::arith::Int;

/// Python, Maple, Mathematica and C print at least this many digits of a rounded number.
const ROUNDED_DIGITS: usize = 6;
/// Covers the decimals that a binary floating-point number can print.
const CANCELLED_FACTORS: u64 = 1100;

/// `digits * 10^exponent`.
pub(super) struct Decimal {
    pub digits: String,
    exponent: i64,
    /// How many of the digits were written after the point.
    places: usize,
    /// The letter before a written exponent.
    pub marker: Option<char>,
}

impl Decimal {
    /// Reads `1.5`, `.5`, `2.`, `2.5e-1`, PARI's `2.5 E-1`, Mathematica's ``2.5`20.*^-1``, Fortran's
    /// `2.5d-1`, Maxima's `2.5b-1` or Macaulay2's `2.5p53`.
    pub fn read(cursor: &mut Cursor<'_>) -> Self {
        let run = |cursor: &mut Cursor<'_>| -> String {
            std::iter::from_fn(|| cursor.next_if(|c| c.is_ascii_digit())).collect()
        };
        let (mut digits, pointed) = (run(cursor), cursor.eat('.'));
        let fractional = if pointed { run(cursor) } else { String::new() };
        digits += &fractional;
        if pointed && cursor.eat('`') {
            while cursor.next_if(|c| matches!(c, '`' | '.' | '0'..='9')).is_some() {}
        }
        let places = fractional.len();
        let mut decimal = Self { digits, exponent: -(places as i64), places, marker: None };
        let mut ahead = *cursor;
        let marker = match ahead.next() {
            Some('*') if ahead.eat('^') => None,
            Some(' ') if pointed && ahead.eat('E') => Some('E'),
            Some(letter @ ('e' | 'E')) => Some(letter),
            Some(letter @ ('b' | 'd' | 'D' | 'p')) if pointed => Some(letter),
            Some(letter @ ('d' | 'D')) if ahead.peek() == Some('0') => Some(letter),
            _ => return decimal,
        };
        let negative = ahead.next_if(|c| c == '+' || c == '-') == Some('-');
        let written = run(&mut ahead);
        if written.is_empty() {
            return decimal;
        }
        decimal.marker = marker;
        let size = written.parse::<u32>().unwrap_or(u32::MAX);
        decimal.exponent += if negative { -i64::from(size) } else { size.into() };
        *cursor = ahead;
        decimal
    }

    /// Drops the zeros at the end of the digits, which is cheaper before they are a number.
    pub fn trim(&mut self) {
        let kept = self.digits.trim_end_matches('0').len();
        let dropped = self.digits.len() - kept;
        self.digits.truncate(kept);
        self.places = self.places.saturating_sub(dropped);
        self.exponent += dropped as i64;
        if kept == 0 {
            (self.digits, self.exponent) = ("0".to_owned(), 0);
        }
    }

    /// The program of its value, given that of its digits. The quotient is in lowest terms, so
    /// `0.5` exists in characteristic 5.
    pub fn program(&self, mut digits: Int) -> Vec<Op> {
        let (size, mut ops) = (self.exponent.unsigned_abs(), Vec::new());
        for prime in [Int::from(2), Int::from(5)] {
            let mut power = size;
            while self.exponent < 0
                && power > size.saturating_sub(CANCELLED_FACTORS)
                && let Some(quotient) = digits.div_exact(&prime)
            {
                (digits, power) = (quotient, power - 1);
            }
            if power > 0 {
                let operation = if self.exponent < 0 { Op::Divide } else { Op::Multiply };
                ops.extend([Op::Integer(prime), Op::Power(power), operation]);
            }
        }
        ops.insert(0, Op::Integer(digits));
        ops
    }

    /// Whether it has as many digits as a rounded number.
    pub fn looks_cut_off(&self) -> bool {
        let significant = self.digits.trim_start_matches('0').len();
        // 0.0009765625 is 1/1024: digits that were cut off are seldom a multiple of 5^5.
        let is_dyadic = (5..=30).contains(&self.places)
            && self.digits.parse::<u128>().is_ok_and(|n| n % 5u128.pow(self.places as u32) == 0);
        match self.exponent {
            ..-2 => significant >= ROUNDED_DIGITS && !is_dyadic,
            -2..0 => significant >= 2 * ROUNDED_DIGITS,
            // Beyond 15 digits, even a whole number in scientific notation has been rounded.
            _ => self.marker.is_some() && significant >= 15,
        }
    }
}

/// The numerator and the denominator of a character such as `½`.
pub(super) fn vulgar_fraction(c: char) -> Option<(u32, u32)> {
    let index = "¼½¾⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞".chars().position(|fraction| fraction == c)?;
    let digit = |digits: &[u8]| u32::from(digits[index] - b'0');
    Some((digit(b"113121234151357"), digit(b"424335555668888")))
}
