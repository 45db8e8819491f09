//! Spells a call, an indexed name or a dot product that stands for one variable, such as `log(m)`,
//! `G["t", {1, 0}]` or `p1.p2`. Spacing makes no difference to the spelling.

use super::characters::{Cursor, continues_name, is_printable, starts_name};

/// Bounds the search for a closing bracket, which keeps nested products such as `x(1 + x(…))` linear.
const LONGEST: usize = 1024;

pub(super) struct Atom<'a> {
    pub spelling: String,
    /// Where it ends.
    pub end: Cursor<'a>,
    /// `(`, `[` or `.`.
    pub opener: char,
    /// Whether a space stands before that.
    pub is_spaced: bool,
    pub has_comma: bool,
    /// Whether an operator stands between two of its operands, or a number against a letter.
    pub has_formula: bool,
    pub has_name: bool,
}

impl<'a> Atom<'a> {
    /// The atom that `head` starts, if the text at `cursor` goes on as one.
    pub fn read(head: &str, mut cursor: Cursor<'a>) -> Option<Self> {
        let start = cursor.offset;
        while cursor.next_if(|c| c.is_whitespace() && !"\t\n\r".contains(c)).is_some() {}
        let is_spaced = cursor.text[start..cursor.offset].contains(' ');
        let opener = cursor.peek().filter(|c| matches!(c, '(' | '[' | '.'))?;
        let (spelling, has_comma, has_formula, has_name) = (head.to_owned(), false, false, false);
        let mut atom =
            Self { spelling, end: cursor, opener, is_spaced, has_comma, has_formula, has_name };
        if opener == '.' {
            atom.spelling.extend(atom.end.next());
            (!is_spaced || atom.end.eat(' ')).then_some(())?;
            atom.spelling.push(atom.end.next_if(starts_name)?);
            atom.spelling.extend(std::iter::from_fn(|| atom.end.next_if(continues_name)));
            return Some(atom);
        }
        atom.group(start)?;
        while atom.end.peek() == Some('[') {
            atom.group(start)?;
        }
        Some(atom)
    }

    /// Reads from an opening bracket to the one that closes it.
    fn group(&mut self, start: usize) -> Option<()> {
        let (mut closers, mut follows_space) = (Vec::new(), false);
        while self.end.offset - start < LONGEST {
            let c = self.end.next()?;
            let follows_operand =
                self.spelling.ends_with(|c| continues_name(c) || ")]}".contains(c));
            match c {
                '(' => closers.push(')'),
                '[' => closers.push(']'),
                '{' => closers.push('}'),
                ')' | ']' | '}' => closers.pop_if(|closer| *closer == c).map(drop)?,
                ',' => self.has_comma |= closers.len() == 1,
                '+' | '-' | '*' | '/' | '^' => self.has_formula |= follows_operand,
                '.' | '$' | '%' | '"' => {}
                _ if c.is_whitespace() => {
                    follows_space = true;
                    continue;
                }
                _ => {
                    continues_name(c).then_some(())?;
                    if follows_space && follows_operand {
                        self.spelling.push('*');
                    }
                    let stem = self.spelling.trim_end_matches(|c: char| c.is_ascii_digit());
                    let follows_number =
                        stem.len() < self.spelling.len() && !stem.ends_with(continues_name);
                    self.has_name |= starts_name(c);
                    self.has_formula |=
                        follows_space && follows_operand || follows_number && starts_name(c);
                }
            }
            follows_space = false;
            self.spelling.push(c);
            if c == '"' {
                let rest = &self.end.text[self.end.offset..];
                let string = &rest[..string_length(rest)?];
                self.spelling.push_str(string);
                self.end.offset += string.len();
            } else if closers.is_empty() {
                return Some(());
            }
        }
        None
    }
}

/// The length of the rest of a string, with its closing `"`, if it has only printable characters.
pub(super) fn string_length(rest: &str) -> Option<usize> {
    let mut is_escaped = false;
    for (index, c) in rest.char_indices().take(LONGEST).take_while(|&(_, c)| is_printable(c)) {
        if c == '"' && !is_escaped {
            return Some(index + 1);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}
