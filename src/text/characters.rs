//! Reads text one character at a time, undoing what typesetting and line wrapping did to it.

use crate::control::{Error, ErrorKind, Result};

/// Mathematica's names, as in `\[Alpha]`, of the letters from α to ω.
pub(super) const GREEK: [&str; 25] = [
    "Alpha",
    "Beta",
    "Gamma",
    "Delta",
    "Epsilon",
    "Zeta",
    "Eta",
    "Theta",
    "Iota",
    "Kappa",
    "Lambda",
    "Mu",
    "Nu",
    "Xi",
    "Omicron",
    "Pi",
    "Rho",
    "FinalSigma",
    "Sigma",
    "Tau",
    "Upsilon",
    "Phi",
    "Chi",
    "Psi",
    "Omega",
];

/// Stands where the splitter has taken out a comment, a label or LaTeX's layout. It is white space,
/// but not the writer's.
pub(super) const BLANK: char = '\u{c}';

/// A place in a text. Copying it gives look-ahead.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl Cursor<'_> {
    #[inline]
    pub fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.offset).copied()
    }

    /// The next character in its plain form. Line continuations and invisible marks are skipped.
    #[inline]
    pub fn next(&mut self) -> Option<char> {
        match self.byte()? {
            b'\\' | 0x80.. => self.next_unusual(),
            byte => {
                self.offset += 1;
                Some(byte.into())
            }
        }
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        { *self }.next()
    }

    #[inline]
    pub fn next_if(&mut self, wanted: impl FnOnce(char) -> bool) -> Option<char> {
        let mut ahead = *self;
        let found = ahead.next().filter(|&c| wanted(c))?;
        *self = ahead;
        Some(found)
    }

    #[inline]
    pub fn eat(&mut self, wanted: char) -> bool {
        self.next_if(|c| c == wanted).is_some()
    }

    /// The characters that are left.
    pub fn chars(mut self) -> impl Iterator<Item = char> {
        std::iter::from_fn(move || self.next())
    }

    pub fn skip_spaces(&mut self) {
        while self.next_if(char::is_whitespace).is_some() {}
    }

    /// Consumes `symbols`, with any white space before each, or else nothing.
    pub fn eat_spaced(&mut self, symbols: &str) -> bool {
        let mut ahead = *self;
        let found = symbols.chars().all(|c| {
            ahead.skip_spaces();
            ahead.eat(c)
        });
        if found {
            *self = ahead;
        }
        found
    }

    fn next_unusual(&mut self) -> Option<char> {
        let after_digit =
            self.text.as_bytes()[..self.offset].last().is_some_and(u8::is_ascii_digit);
        loop {
            let c = self.text[self.offset..].chars().next()?;
            self.offset += c.len_utf8();
            let rest = &self.text[self.offset..];
            match c {
                _ if is_invisible(c) => {}
                '\\' => {
                    if let Some((letter, length)) = named_letter(rest) {
                        self.offset += length;
                        return Some(letter);
                    }
                    let Some(next_line) = continued(rest, after_digit) else { return Some(c) };
                    self.offset = self.text.len() - next_line.len();
                }
                _ => return Some(plain(c)),
            }
        }
    }
}

pub(super) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// What follows the line break that `rest` starts with.
fn continued(rest: &str, after_digit: bool) -> Option<&str> {
    let rest = rest.trim_start_matches([' ', '\t']);
    let line = rest.strip_prefix("\r\n").or_else(|| rest.strip_prefix(['\n', '\r']))?;
    // FORM indents the rest of a long number.
    let unindented = line.trim_start_matches([' ', '\t']);
    let joins_digits = after_digit && unindented.starts_with(|c: char| c.is_ascii_digit());
    Some(if joins_digits { unindented } else { line })
}

/// The letter and the length of a leading `[Alpha]` or `[CapitalGamma]`.
pub(super) fn named_letter(rest: &str) -> Option<(char, usize)> {
    let inner = rest.strip_prefix('[')?;
    let (name, alpha) = inner.strip_prefix("Capital").map_or((inner, 'α'), |name| (name, 'Α'));
    let index = GREEK
        .iter()
        .position(|greek| name.strip_prefix(greek).is_some_and(|end| end.starts_with(']')))?;
    let length = rest.len() - name.len() + GREEK[index].len() + 1;
    Some((char::from_u32(alpha as u32 + index as u32)?, length))
}

pub(super) fn plain(c: char) -> char {
    let nth = |first: char, index: u32| char::from_u32(first as u32 + index).unwrap_or(c);
    match c {
        '−' | '\u{2010}'..='\u{2014}' | '﹣' => '-',
        '×' | '·' | '⋅' | '∗' | '∙' | '•' | '✕' | '⨯' | '\u{2062}' => '*',
        '÷' | '∕' | '⁄' => '/',
        'ˆ' => '^',
        '\u{b5}' => 'μ',
        '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        // Full-width forms, then the bold and italic alphabets of equation editors.
        '！'..='～' => nth('!', c as u32 - '！' as u32),
        'ℎ' => 'h',
        '𝐀'..='𝒛' => match (c as u32 - '𝐀' as u32) % 52 {
            index @ ..26 => nth('A', index),
            index => nth('a', index - 26),
        },
        '𝛼'..='𝜔' => nth('α', c as u32 - '𝛼' as u32),
        _ => c,
    }
}

/// Raised letters are left out, or `xⁿ` would pass for a name.
pub(super) fn starts_name(c: char) -> bool {
    let raised = matches!(c, 'ª' | 'º' | 'ʰ'..='˿' | 'ᴬ'..='ᶿ' | '⁰'..='ⁿ');
    c == '_' || c.is_alphabetic() && !raised && c != 'ⅈ'
}

pub(super) fn continues_name(c: char) -> bool {
    let is_accent = matches!(c, '\u{300}'..='\u{36f}' | '\u{20d0}'..='\u{20ef}');
    c.is_ascii_digit() || starts_name(c) || subscript_digit(c).is_some() || is_accent
}

/// Whether `c` neither controls a terminal nor reorders the text around it.
pub(super) fn is_printable(c: char) -> bool {
    !c.is_control()
        && !matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub(super) fn subscript_digit(c: char) -> Option<char> {
    char::from_digit((c as u32).wrapping_sub('₀' as u32), 10)
}

pub(super) fn superscript_digit(c: char) -> Option<char> {
    char::from_digit("⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == c)? as u32, 10)
}

/// Gives a fault in `text` its line and column. A stopped job has no place.
#[cold]
pub(crate) fn locate(error: Error, text: &str, offset: usize) -> Error {
    match error.kind() {
        ErrorKind::Parse | ErrorKind::Limit => place(error, text, offset),
        _ => error,
    }
}

/// As [`locate`], also for a field or a ring that a text implies.
pub(crate) fn place(error: Error, text: &str, offset: usize) -> Error {
    if matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Cancelled) {
        return error;
    }
    let (line, column) = position(text, offset);
    error.at(line, column)
}

/// The line and column of `offset`.
pub(super) fn position(text: &str, offset: usize) -> (usize, usize) {
    let before = text[..offset].trim_start_matches('\u{feff}');
    let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    let last_line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    (breaks + 1, last_line.chars().count() + 1)
}

/// `bytes` as text, or an error at the first byte that is not UTF-8.
pub(crate) fn from_utf8(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|_| {
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        locate(syntax("the text is not valid UTF-8"), valid, valid.len())
    })
}

#[cold]
pub(super) fn syntax(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Parse, message)
}

/// `text` in backquotes, cut short enough for a message.
pub(crate) fn quoted(text: &str) -> String {
    let show = |c: char| match c {
        BLANK => " ".to_owned(),
        '"' | '\'' | '\\' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    let shown: String = text.chars().take(60).map(show).collect();
    format!("`{shown}{}`", if text.chars().nth(60).is_some() { "..." } else { "" })
}
